"""The pages for the board, the public and the garage, on timetables that can be worked by hand."""

import re
from dataclasses import replace

import pytest

from tests.reports.support import (
    FEW,
    FULL,
    SHORT,
    abc,
    book_of,
    every,
    figures,
    prose,
    shown,
    tables,
)
from tests.support import make_line
from xlbus.model.timetable import Timetable, Trip
from xlbus.report.tabs.before_and_after import before_and_after
from xlbus.report.tabs.public_timetable import public_timetable
from xlbus.report.terminal import short_summary
from xlbus.study import run, score

STEADY = [(360, 600, 0, 2, 480)]  # 120 an hour


def beside(today, plan, **more):
    line = abc(today, STEADY, **more)
    return replace(line, kept_plan=Timetable(Trip(*trip) for trip in plan))


def test_the_board_sees_both_sides_and_who_loses():
    """From 07:00 to 09:00 the headway doubles, so the mean wait goes from 5 to 7.5 minutes."""
    plan = every(10, 370, 420) + every(20, 440, 540) + every(10, 550, 600)
    prices = {"cost_per_bus": 100, "return_min": 25, "capacity": 200}
    study = score(beside(every(10, 360, 610), plan, **prices))
    book = book_of(study)
    sheet = book["Before and after"]
    rows = figures(sheet, "A day")
    assert (rows["Trips"], rows["Buses (peak vehicles)"]) == ([26, 18, -8], [6, 6, 0])
    assert rows["Cost a year"] == [600 * 255, 600 * 255, 0]
    assert rows["Mean wait (min)"] == pytest.approx([5, 7.5, 2.5], abs=0.2)
    assert [time.strftime("%H:%M") for time in rows["Last bus"][:2]] == ["10:10", "10:00"]
    said = prose(sheet)
    assert "07:00–09:00: a bus every 20 min instead of every 10, for about 240 riders a day" in said
    assert "first bus leaves at 06:10, 10 min later" in said
    assert "last bus leaves at 10:00, 10 min earlier" in said
    assert "The wait is longer at 1 of 1 stop, and most of all at A" in said
    tab = before_and_after(study, study.today)
    source = tab.charts[0].source
    bars = [row[source.column :] for row in tab.values()[source.row + 1 : source.last_row]]
    assert bars == [["06:00", 10, 10], ["07:00", 10, 20], ["08:00", 10, 20], ["09:00", 10, 10]]
    assert (tab.pages_tall, tab.page_breaks) == (1, [])

    hours = [f"{value:.1f}" for value in rows["Platform hours"][:2]]
    assert re.search(r"Platform hours +{} +{} ".format(*hours), short_summary(study))
    assert "platform hours from {} to {}.".format(*hours) in book["Summary"]["A3"].value
    assert [cell.value for cell in book["Summary"]["B6:D6"][0]] == [18, 26, -8]


def test_nobody_is_worse_off_with_more_buses():
    sheet = book_of(score(beside(every(20, 360, 600), every(10, 360, 600))))["Before and after"]
    assert "No stop and no hour of the day is noticeably worse off." in prose(sheet)


def test_timepoints_leave_today_as_it_runs_and_the_terminal_has_no_rival_method():
    parts = {
        "timetable": range(365, 480, 5),
        "capacity": 30,
        "replications": 10,
        "method": "even-load",
    }
    road = [(10, 3)] * 3, [(360, 480, 0, 3, 200), (380, 480, 2, 3, 300)]
    plain, held = (run(make_line(*road, timepoints, **parts)) for timepoints in ((), (1, 2)))
    assert held.today.outcome.total == plain.today.outcome.total == score(plain.line).outcome.total
    assert held.today.plan.fleet.platform_hours == plain.today.plan.fleet.platform_hours
    assert not re.search("riano|ceder2", short_summary(held) + prose(book_of(held)["Summary"]))


def printed(line):
    """The lines of the Public timetable, with times as 06:00."""

    def text(cell):
        return (
            cell if isinstance(cell, str) else "{:02}:{:02}".format(*divmod(round(cell * 1440), 60))
        )

    rows = public_timetable(score(line.with_settings(replications=2))).values()
    return [" ".join(text(cell) for cell in row if cell is not None) for row in rows]


def test_a_band_is_one_line_and_the_clock_starts_again_at_midnight():
    trips = every(10, 360, 540) + every(17, 557, 574) + every(20, 1378, 1458)
    assert printed(abc(trips))[1:] == [
        *("To C", "Times are approximate.", "A B C"),
        *("06:00 06:15 06:30", "then every 10 minutes until", "09:00 09:15 09:30"),
        *("09:17 09:32 09:47", "09:34 09:49 10:04"),
        *("22:58 23:13 23:28", "then every 20 minutes until", "00:18 00:33 00:48"),
    ]


def test_short_and_full_trips_repeat_together_and_seconds_give_a_range():
    assert printed(abc(every(20, 360, 480) + every(20, 370, 490, pattern=SHORT)))[4:] == [
        *("06:00 06:15 06:30", "06:10 06:25 –"),
        "then every 20 minutes for each of the 2 trips above, until",
        *("08:00 08:15 08:30", "08:10 08:25 –"),
    ]
    frequent = [(0, FULL, 360 + 2.25 * trip) for trip in range(20)]
    assert printed(abc(frequent))[5:] == ["then every 2 to 3 minutes until", "06:42 06:57 07:12"]


def test_a_band_is_broken_where_the_running_time_changes():
    line = make_line([(20, 0)], [(360, 420, 0, 1, 9)], timetable=range(360, 601, 10), capacity=9)
    (direction,) = line.directions
    slower = replace(direction, travel=direction.travel.of([[(0, 20, 0), (480, 30, 0)]]))
    lines = printed(replace(line, directions=(slower,)))
    assert lines[4::2] == ["06:00 06:20", "08:00 08:30", "10:00 10:30"]


@pytest.mark.parametrize(
    ("timepoints", "stops"), [((), range(0, 22, 3)), ((5, 6, 16), (0, 5, 6, 16, 21))]
)
def test_the_stops_are_the_timepoints_or_else_eight_well_spread(timepoints, stops):
    line = make_line([(2, 0)] * 21, [(360, 420, 0, 1, 9)], timepoints, [360], capacity=9)
    assert printed(line)[3].split() == [f"S{stop}" for stop in stops]


def test_an_irregular_timetable_lists_every_trip_and_heads_every_page():
    times = [300 + 11 * trip + trip * trip % 7 for trip in range(100)]
    lines = printed(abc([(0, FULL, time) for time in times]))
    assert lines.count("A B C") == 2
    assert [line[:5] for line in lines if line[0].isdigit()] == [
        f"{t // 60:02}:{t % 60:02}" for t in times
    ]


def test_each_bus_has_a_page_with_its_pull_outs_and_pull_ins():
    trips = [(0, FULL, 360), (0, FULL, 370), (1, FULL, 395), (0, FULL, 960)]
    sheet = book_of(score(abc(trips, back=FEW, depot_run_min=10)))["Blocks"]
    totals, *pages = tables(sheet, "Vehicle")
    assert sum(row["Platform hours"] for row in totals) * 60 == pytest.approx(85 + 50 + 50)
    assert [sheet.cell(each.id + 1, 1).value for each in sheet.row_breaks.brk] == [
        "Bus 1: Route",
        "Bus 2: Route",
    ]
    columns = "From", "Departure", "To", "Arrival", "Layover (min)", "Pattern"
    assert [shown(run, *columns) for run in pages[0][:4]] == [
        ["Depot", "05:50", "A", "06:00", None, "pull-out"],
        ["A", "06:00", "C", "06:30", 5, "full"],
        ["C", "06:35", "A", "07:05", None, "full"],
        ["A", "07:05", "Depot", "07:15", None, "pull-in"],
    ]
    assert sum(run["Pattern"] == "pull-out" for page in pages for run in page) == 3


def test_a_driver_is_told_when_to_leave_each_timepoint():
    line = make_line([(10, 0)] * 3, [(360, 420, 0, 1, 9)], (1, 2), [360], capacity=9)
    cells = [cell.value for cell in book_of(score(line))["Blocks"]["C"] if cell.value]
    assert cells[-2:] == ["S0", "Do not leave before: S1 06:10; S2 06:20"]


def test_a_spell_with_more_left_behind_is_named():
    """From 08:00 to 09:00, 120 riders come for 60 places."""
    plan = every(5, 360, 480) + every(20, 500, 540) + every(5, 545, 600)
    sheet = book_of(score(beside(every(5, 360, 600), plan, capacity=20)))["Before and after"]
    assert re.search(
        r"More are left behind in .*08:00–09:00: \d\d\.\d% instead of 0\.\d%", prose(sheet)
    )
