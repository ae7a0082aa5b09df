"""What is said of a timetable that the planner typed or edited."""

from dataclasses import replace

import pytest

from tests.reports.support import FEW, FULL, SHORT, abc, every
from xlbus.model.direction import Band
from xlbus.model.timetable import Timetable, Trip
from xlbus.model.words import counted
from xlbus.study.gaps import long_gaps
from xlbus.study.kept import kept_plan, vehicle_warnings


def kept(*trips):
    """Each trip takes 30 minutes, and 5 of layover. They are (direction, departure, vehicle)."""
    timetable = Timetable(Trip(way, FULL, time, bus) for way, time, bus in trips)
    line = replace(abc(back=FEW), kept_plan=timetable)
    plan = kept_plan(line)
    return [trip.vehicle for trip in plan.timetable], " ".join(vehicle_warnings(line, plan))


def test_own_buses_are_followed_even_where_fewer_would_do():
    assert kept((0, 360, 9), (1, 395, 9)) == ([9, 9], "")
    vehicles, said = kept((0, 360, 9), (1, 395, 4))
    assert (vehicles, "names 2 buses, and 1 could run" in said) == ([9, 4], True)
    assert kept((0, 360, 0), (1, 395, 0)) == ([1, 1], "")


def test_a_clash_that_costs_a_bus_names_both_ways_out():
    vehicles, said = kept((0, 360, 1), (1, 391, 1))
    assert vehicles == [1, 2]
    assert "the 06:31 from C 4 min later, at 06:35" in said
    assert "the 06:00 from A 4 min earlier, at 05:56" in said


def test_a_move_that_would_only_make_another_clash_is_not_advised():
    _, said = kept((0, 360, 1), (1, 395, 1), (0, 427.5, 1))
    assert (said.count("would save"), "2.5 min later, at 07:10" in said) == (1, True)


def test_a_clash_that_other_buses_can_take_costs_nothing():
    vehicles, said = kept((0, 360, 1), (0, 370, 2), (1, 396, 2), (1, 410, 1))
    assert (vehicles, "9 min too late" in said, "save" in said) == ([1, 2, 1, 2], True, False)


def test_an_added_trip_is_the_one_to_move():
    assert "the 06:33 from C 2 min later" in kept((0, 360, 1), (1, 393, 0))[1]


@pytest.mark.parametrize(
    ("trips", "standards", "gaps"),
    [
        (every(15, 360, 420) + every(15, 900, 960), (), None),
        ([(0, FULL, t) for t in (360, 376, 400)], (), "06:16–06:40 (24 min); 06:00–06:16 (16 min)"),
        ([(0, FULL, 360), (0, SHORT, 370), (0, FULL, 380)], (), "06:00–06:20 (20 min)"),
        (
            [(0, FULL, t) for t in (360, 380, 391)],
            (Band(300, 380, 20), Band(380, 480, 10)),
            "06:20–06:31 (11 min)",
        ),
        ([(0, FULL, t) for t in (370, 384)], (Band(380, 480, 5),), None),
    ],
)
def test_gaps_over_the_max_headway_are_named_but_not_a_break_in_service(trips, standards, gaps):
    line = abc(trips, [(360, 420, 0, 2, 9), (900, 960, 0, 2, 9)], standards=standards)
    said = long_gaps(line.directions[0], line.own_timetable)
    assert (said and said.partition("headway: ")[2].rstrip(".")) == gaps


def test_a_trace_of_a_rider_has_no_exponent():
    assert [counted(n, "rider") for n in (6.2e-7, 0, 0.4)] == [
        "under 0.1 riders",
        "0 riders",
        "0.4 riders",
    ]
