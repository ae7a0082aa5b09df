"""The Python that came with two directions, `write` and `fit`. Never rewrite this file.

It is a user's program: it imports nothing of ours but `xlbus`, and must pass in every later
release. The expected figures follow from the cells below, not from any release's output.
"""

import random

import openpyxl
import pytest

import xlbus

# 30 minutes each way, with riders at both ends for an hour.
TABS = {
    "Settings": [
        ("setting", "value"),
        ("Capacity", 200),
        ("Replications", 40),
        ("Directions", "both"),
        ("Layover (min)", 5),
        ("Cost per bus", 100),
        ("Cost per bus-hour", 10),
    ],
    "Route": [
        ("direction", "station", "km"),
        ("Out", "Alder", 0),
        ("Out", "Birch", 10),
        ("Back", "Birch", 0),
        ("Back", "Alder", 10),
    ],
    "Travel times": [
        ("from", "to", "mean_min", "sd_min"),
        ("Alder", "Birch", 30, 0),
        ("Birch", "Alder", 30, 0),
    ],
    "Demand": [
        ("start", "end", "origin", "destination", "passengers"),
        ("6:00", "7:00", "Alder", "Birch", 600),
        ("6:00", "7:00", "Birch", "Alder", 600),
    ],
    "Timetable": [("direction", "departure"), ("Out", "6:30"), ("Out", "7:00"), ("Back", "7:10")],
}


@pytest.fixture
def book():
    book = openpyxl.Workbook()
    for name, rows in TABS.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


@pytest.fixture
def line(book):
    return xlbus.read(book).with_settings(method="even-load", trips=12)


def test_a_line_of_two_directions(line):
    assert [each.name for each in line.directions] == ["Out", "Back"]
    assert line.timetable == (390, 420)
    assert line.schedule([360]).tolist() == [[360, 390]]


def test_a_plan_of_two_directions(line):
    plan = xlbus.plan(line)
    times = pytest.approx(range(370, 421, 10))
    assert (plan.trips, len(plan.timetable), list(plan.departures)) == (12, 12, times)
    assert [trip.departure for trip in plan.timetable if trip.direction == 1] == times
    assert {trip.pattern.name for trip in plan.timetable} == {"full"}
    fleet = plan.fleet  # four leave each end before the first from the other has rested
    assert {trip.vehicle for trip in plan.timetable} == set(range(1, 9))
    assert list(fleet.vehicles) == [trip.vehicle for trip in plan.timetable if trip.direction == 0]
    assert (fleet.size, fleet.bus_hours, fleet.empty_hours) == pytest.approx((8, 6, 0))
    assert (fleet.bus_km, fleet.cost) == pytest.approx((120, 8 * 100 + 6 * 10))


def test_simulate_takes_a_plan(line):
    plan = xlbus.plan(line)
    outcome = xlbus.simulate(line, plan, replications=50, seed=2)
    assert (outcome.target_met, outcome.total.riders) == (True, pytest.approx(1200, abs=30))
    assert len(outcome.directions) == 2
    for each in outcome.directions:
        assert (each.target_met, each.total.missed.mean) == (True, 0)
        assert each.stations[0].wait_min.mean == pytest.approx(5, abs=0.2)
    assert outcome.stations[0].riders == outcome.directions[0].total.riders
    with pytest.raises(xlbus.InputError, match="plan"):
        xlbus.simulate(line, plan.departures)


def test_write(book, tmp_path):
    book.save(tmp_path / "route.xlsx")
    for source, path in (book, tmp_path / "copy.xlsx"), (tmp_path / "route.xlsx",) * 2:
        study = xlbus.run(xlbus.read(source).with_settings(method="even-load", trips=12))
        assert xlbus.write(study=study, path=path) is None
        written = openpyxl.load_workbook(path)
        assert (written["Summary"]["B6"].value, written["Summary"]["B7"].value) == (12, 8)
        assert list(written["Demand"].values) == TABS["Demand"]
    with pytest.raises(xlbus.InputError, match=r"\.xlsx"):
        xlbus.write(study, tmp_path / "route.csv")


def test_fit(tmp_path):
    """Ten weekdays of a bus every 10 minutes, which takes 12 and carries some 20 riders."""
    dice, rows = random.Random(1), ["date,trip,station,departed,Zustieg A,alightings"]
    for day in 2, 3, 4, 5, 6, 9, 10, 11, 12, 13:
        for start in range(360, 540, 10):
            riders = dice.randint(12, 28)
            for stop, time, ons, offs in [
                ("Alder", start, riders, 0),
                ("Birch", start + 5, 0, 0),
                ("Cedar", start + 12, 0, riders),
            ]:
                clock = f"{time // 60}:{time % 60:02}"
                rows.append(f"2026-03-{day:02},{start},{stop},{clock},{ons},{offs}")
    (tmp_path / "visits.csv").write_text("\n".join(rows))
    line = xlbus.fit(
        visits=tmp_path / "visits.csv",
        columns={"boardings": "Zustieg A"},
        capacity=60,
        method="even-load",
        replications=20,
    )
    assert (line.settings.capacity, line.timetable) == (60, tuple(range(360, 540, 10)))
    assert line.schedule([400]).tolist() == [[400, 405, 412]]
    study = xlbus.run(line)
    assert study.outcome.total.riders == pytest.approx(18 * 20, rel=0.1)
    xlbus.write(study, tmp_path / "fitted.xlsx")
    assert {"Route", "Backtest", "Summary"} <= set(
        openpyxl.load_workbook(tmp_path / "fitted.xlsx").sheetnames
    )
