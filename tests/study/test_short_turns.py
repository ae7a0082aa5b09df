"""`calibrated` runs short turns where they help, and only there."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import xlbus
from tests.support import both_ways, make_line, with_parts
from xlbus.model.route import Route

FRESH = {"replications": 300, "seed": 2026}


def route(demand, turnbacks=(1, 2, 3), **settings):
    """Five stations ten minutes apart, priced by the hour."""
    settings = {"capacity": 50, "minimise": "cost", "cost_per_bus_hour": 1} | settings
    line = make_line([(10, 0.3)] * 4, demand, replications=40, **settings)
    stations = line.directions[0].route.stations
    marked = (replace(each, turnback=number in turnbacks) for number, each in enumerate(stations))
    return with_parts(line, route=Route(tuple(marked)))


# The load from the second station to the third is twice that elsewhere, until 09:00.
MIDDLE = [(360, 720, 0, 4, 960), (370, 550, 1, 2, 480)]


@cache
def crowded_in_the_middle():
    line = route(MIDDLE)
    return line, xlbus.plan(line)


def test_short_trips_run_between_the_turnbacks_and_in_the_hours_that_are_crowded():
    _, plan = crowded_in_the_middle()
    short = [trip for trip in plan.timetable if len(trip.pattern.calls) < 5]
    assert {trip.pattern.calls for trip in short} == {(1, 2)}
    assert 370 <= short[0].departure < short[-1].departure <= 570


def test_they_save_most_of_what_they_could_and_keep_the_target():
    """A third of the full trips could give way to trips a quarter as long: 25% of the hours."""
    line, plan = crowded_in_the_middle()
    assert 0.15 < 1 - plan.fleet.bus_hours / plan.without_short_turns.fleet.bus_hours < 0.3
    assert xlbus.simulate(line, plan, **FRESH).total.missed.mean <= 0.05


def test_a_short_trip_runs_just_ahead_of_a_full_one():
    """There it has cleared the local riders, and the full one has room for the rest."""
    line, plan = crowded_in_the_middle()
    at_second = line.directions[0].schedule_of(plan.timetable)[:, 1]
    is_full = np.array([len(trip.pattern.calls) == 5 for trip in plan.timetable])
    full, short = at_second[is_full], at_second[~is_full]
    after = np.searchsorted(full, short).clip(1)
    assert np.median((full[after] - short) / (full[after] - full[after - 1])) < 0.35


def test_none_is_run_where_everyone_rides_the_whole_way():
    demand = [(360, 720, 0, 4, 1500)]
    plan, plain = xlbus.plan(route(demand)), xlbus.plan(route(demand, turnbacks=()))
    assert [trip.departure for trip in plan.timetable] == list(plain.departures)


@pytest.mark.parametrize("minimise", ["trips", "buses"])
def test_turnbacks_never_make_a_plan_worse(minimise):
    plan, plain = (xlbus.plan(route(MIDDLE, marks, minimise=minimise)) for marks in ((1, 3), ()))
    if minimise == "trips":
        assert plan.trips <= plain.trips
    else:
        assert plan.fleet.size < plain.fleet.size


def test_in_two_directions_they_save_buses():
    back = [(360, 720, 0, 4, 960), (380, 560, 2, 3, 480)]
    line = both_ways(route(MIDDLE, minimise="buses"), route(back))
    plan = xlbus.plan(line)
    assert plan.fleet.size < plan.without_short_turns.fleet.size
    outcome = xlbus.simulate(line, plan, **FRESH)
    assert max(each.total.missed.mean for each in outcome.directions) <= 0.05
