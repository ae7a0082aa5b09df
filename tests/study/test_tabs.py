"""The tabs are read back from a file, and held against the JSON."""

from dataclasses import replace
from datetime import timedelta

import pytest

import xlbus
from tests.reports.support import book_of, clock, table
from tests.study.lines import peaked
from tests.support import make_line, with_parts
from xlbus.model.route import Route
from xlbus.report.data import as_json
from xlbus.study import score

NAMES = ["=1+1", "0067", "1-2", "@here", "Total", "A very long name " * 6]


@pytest.fixture(scope="module")
def study():
    line = peaked(timepoints=[2])
    plain = line.directions[0].route.stations
    stations = [replace(s, name=name) for s, name in zip(plain, NAMES, strict=True)]
    return xlbus.compare(with_parts(line, route=Route(tuple(stations))))


@pytest.fixture(scope="module")
def book(study):
    return book_of(study)


def test_nothing_is_a_formula(book):
    assert not [c for sheet in book for row in sheet.iter_rows() for c in row if c.data_type == "f"]


def test_departures_show_the_schedule_and_mark_timepoints(study, book):
    rows = table(book["Departures"], "Trip")
    assert [[clock(row[name]) for name in NAMES] for row in rows] == as_json(study)["schedule"]
    assert max(row["Vehicle"] for row in rows) == study.plan.fleet.size
    (mark,) = (c for row in book["Departures"].iter_rows() for c in row if c.value == "Timepoint")
    assert mark.offset(row=1).value == NAMES[2]
    assert book["Departures"]["B5"].number_format == "[h]:mm:ss"


def test_frequencies_add_up_to_the_trips(study, book):
    rows = table(book["Frequencies"], "Start")
    hours = [(row["End"] - row["Start"]) / timedelta(hours=1) for row in rows]
    sent = sum(row["Buses an hour"] * length for row, length in zip(rows, hours, strict=True))
    assert sent == pytest.approx(study.plan.trips)
    assert sum(row["Trips"] for row in rows) == study.plan.trips
    assert max(row["Buses out"] for row in rows) == study.plan.fleet.size


def test_stations_hold_the_intervals_and_leave_a_station_without_riders_empty(study, book):
    *rows, last, total = table(book["Stations"], "Station")
    data = as_json(study)
    for row, figures in zip([*rows, total], [*data["stations"][:-1], data["total"]], strict=True):
        for header, key in ("Missed", "missed"), ("Refused", "refused"), ("Wait", "wait_min"):
            shown = [row[header], row[f"{header} low"], row[f"{header} high"]]
            assert shown == pytest.approx(list(figures[key].values()))
    assert (last["Station"], last["Riders"], last["Missed"]) == (NAMES[-1], 0, None)


def test_paired_differences_are_those_of_the_means_and_tighter_than_unpaired(book):
    means = {row["Method"]: row for row in table(book["Comparison"], "Method")}
    ours = means["calibrated"]
    for row in table(book["Comparison"], "Method", skip=1):
        theirs = means[row["Method"]]
        assert row["Missed"] == pytest.approx(theirs["Missed"] - ours["Missed"])
        unpaired = theirs["Missed high"] - ours["Missed low"]
        assert row["Missed high"] < unpaired


def test_summary_shows_what_holding_buys(study, book):
    rows = {
        row["Holding at timepoints"]: row for row in table(book["Summary"], "Holding at timepoints")
    }
    free = xlbus.plan(study.line.with_stations(timepoint=False))
    assert (rows["Trips"]["With"], rows["Trips"]["Without"]) == (study.plan.trips, free.trips)
    assert rows["Time on board (min)"]["Change"] > 0


def test_summary_keeps_its_figures_in_the_same_cells_whatever_the_verdict(study, book):
    missed = book_of(xlbus.run(peaked(method="riano", last_departure=560)))["Summary"]
    assert missed["A2"].value.startswith("This plan misses the target of 95%")
    for sheet in missed, book["Summary"]:
        assert [sheet[f"A{row}"].value for row in (6, 7, 16)] == ["Trips", "Fleet", "Missed"]
    assert book["Summary"]["B6"].value == study.plan.trips


def test_the_load_factor_is_riders_over_places():
    demand = [(360, 420, 0, 1, 300), (420, 480, 0, 1, 120)]
    line = make_line([(5, 0)], demand, timetable=range(370, 481, 10), capacity=100)
    (row,) = table(book_of(score(line))["Loads"], "Station")
    assert list(row.values())[1:] == pytest.approx([0.5, 0.2], abs=0.01)


@pytest.mark.parametrize("riders", [1e-9, 50])
@pytest.mark.parametrize("timetable", [[0], [1500, 1500], [10, 2000]])
def test_every_tab_is_drawn_for_the_barest_of_lines(riders, timetable):
    line = make_line([(0, 0)], [(1, 2, 0, 1, riders)], timetable=timetable, capacity=9)
    line = line.with_settings(replications=2)
    assert len(book_of(score(line)).sheetnames) == 9
    assert len(book_of(xlbus.compare(line)).sheetnames) == 11
