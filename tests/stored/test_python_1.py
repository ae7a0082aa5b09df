"""The Python that the manual of release 0.1.0 names. Never rewrite this file.

It is a user's program: it imports nothing of ours but `xlbus`, and must pass in every later
release. The expected figures follow from the cells below, not from any release's output.
"""

import openpyxl
import pytest

import xlbus

# 600 riders in an hour, on buses of 60 that take 4 + 6 minutes.
TABS = {
    "Settings": [
        ("setting", "value"),
        ("Route name", "Línea 1"),
        ("Capacity", 60),
        ("Replications", 40),
    ],
    "Route": [("station", "km"), ("Alder", 0), ("Birch", 1.5), ("Cedar", 4)],
    "Travel times": [
        ("from", "to", "mean_min", "sd_min"),
        ("Alder", "Birch", 4, 0),
        ("Birch", "Cedar", 6, 0),
    ],
    "Demand": [
        ("start", "end", "origin", "destination", "passengers"),
        ("6:00", "7:00", "Alder", "Cedar", 600),
    ],
    "Timetable": [("departure",), ("6:15",), ("6:30",), ("6:45",), ("7:00",)],
}


@pytest.fixture(scope="module")
def book():
    book = openpyxl.Workbook()
    for name, rows in TABS.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


@pytest.fixture(scope="module")
def line(book):
    return xlbus.read(book)


def test_read_takes_a_path_a_folder_or_a_workbook(book, tmp_path):
    book.save(tmp_path / "route.xlsx")
    for name, rows in TABS.items():
        text = "\n".join(",".join(map(str, row)) for row in rows)
        (tmp_path / f"{name.lower().replace(' ', '_')}.csv").write_text(text, encoding="utf-8")
    for source in book, tmp_path / "route.xlsx", str(tmp_path / "route.xlsx"), tmp_path:
        line = xlbus.read(source=source)
        assert (line.name, line.settings.capacity) == ("Línea 1", 60)
        assert (line.timetable, line.warnings) == ((375, 390, 405, 420), ())


def test_a_line(line):
    assert line.schedule(departures=[360, 367.5]).tolist() == [
        [360, 364, 370],
        [367.5, 371.5, 377.5],
    ]
    changed = line.with_settings(service_level=0.99, max_headway_min=None)
    assert (changed.settings.service_level, changed.settings.max_headway_min) == (0.99, None)
    assert (line.settings.service_level, changed.timetable) == (0.95, line.timetable)


def test_a_plan(line):
    plan = xlbus.plan(line=line, method="even-load", trips=12)
    assert (plan.method, plan.trips) == ("even-load", 12)
    assert list(plan.departures) == pytest.approx(range(365, 421, 5))
    trips = sum(each.per_hour * (each.end - each.start) / 60 for each in plan.frequencies)
    assert trips == pytest.approx(12)
    fleet = plan.fleet  # out, back and layover take 25 minutes
    assert (fleet.size, list(fleet.vehicles)) == (5, [1, 2, 3, 4, 5] * 2 + [1, 2])
    assert (fleet.bus_hours, fleet.bus_km) == pytest.approx((12 * 10 / 60, 12 * 4))


def test_a_plan_takes_its_defaults_from_the_settings(line):
    assert xlbus.plan(line).method == "calibrated"
    plan = xlbus.plan(line.with_settings(method="riano", trips=14))
    assert (plan.method, plan.trips) == ("riano", 14)
    assert xlbus.plan(line, "ceder2", 15).trips == 15


def test_an_outcome(line):
    ample = xlbus.simulate(line.with_settings(capacity=500), line.timetable)
    assert (ample.target_met, ample.total.missed.mean) == (True, 0)
    assert ample.total.wait_min.mean == pytest.approx(7.5, abs=0.2)
    assert [each.riders for each in ample.stations] == pytest.approx([600, 0, 0], abs=20)
    assert ample.stations[-1].missed is None

    full = xlbus.simulate(line=line, departures=[375, 390, 405, 420], replications=100, seed=1)
    assert (full.target_met, full.total.riders) == (False, pytest.approx(600, abs=10))
    assert full.total.stranded.mean == pytest.approx(1 - 4 * 60 / 600, abs=0.01)
    assert full.total.missed.mean == pytest.approx(1 - 60 / 600, abs=0.01)
    for measures in full.total, full.stations[0]:
        for figure in measures.missed, measures.refused, measures.wait_min, measures.stranded:
            assert figure.low < figure.mean < figure.high


def test_a_seed_repeats_an_outcome(line):
    one, same, other = (xlbus.simulate(line, line.timetable, 20, seed) for seed in (7, 7, 8))
    assert one.total.wait_min.mean == same.total.wait_min.mean != other.total.wait_min.mean


def test_run(line):
    study = xlbus.run(line=line)
    assert (study.line.name, study.target_met, list(study.trade_off)) == ("Línea 1", True, [])
    assert study.plan.trips > 600 / 60
    assert study.outcome.total.missed.high <= 0.05
    missed = {each.plan.method: each.outcome.total.missed.mean for each in study.comparison}
    assert missed.keys() == {"calibrated", "riano", "ceder2", "timetable"}
    assert missed["timetable"] == pytest.approx(0.9, abs=0.02)


def test_compare(line):
    study = xlbus.compare(line=line.with_settings(method="even-load", trips=10))
    assert not study.target_met
    assert any("95%" in warning for warning in study.warnings)
    methods = {
        "calibrated",
        "riano",
        "ceder1",
        "ceder2",
        "ceder3",
        "ceder4",
        "even-load",
        "min-wait",
    }
    assert {each.plan.method for each in study.comparison} == methods | {"timetable"}
    missed = {each.plan.trips: each.outcome.total.missed.mean for each in study.trade_off}
    assert missed[5] > missed[10] > missed[15]


def test_errors(line, tmp_path):
    with pytest.raises(xlbus.InputError, match="absent") as bad_input:
        xlbus.read(tmp_path / "absent.xlsx")
    with pytest.raises(xlbus.ConflictError, match="headway") as conflict:
        xlbus.plan(line.with_settings(min_headway_min=20, max_headway_min=10))
    assert isinstance(bad_input.value, xlbus.XlbusError)
    assert isinstance(conflict.value, xlbus.XlbusError)
