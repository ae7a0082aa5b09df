"""`Headways = bands` and `clock-face` give a few steady headways, and still meet the target."""

import numpy as np
import pytest

import xlbus
from tests.core.plain_limits import assert_within_limits
from tests.study.lines import peaked, warned
from tests.support import both_ways, make_line, with_parts
from xlbus.model.direction import Band


def headways(plan):
    """In seconds, for each direction and pattern."""
    trips = plan.timetable
    return [np.round(np.diff(trips.departures[rows]) * 60) for rows in trips.by_pattern().values()]


def changes(plan):
    return [np.count_nonzero(np.diff(each)) for each in headways(plan)]


def test_level_demand_gets_one_band():
    """Buses every 9 minutes would each meet 49 riders, so 8 is the longest that will do."""
    demand = [(360, 720, 0, 1, 360 * 5.4)]
    line = both_ways(make_line([(27, 0)], demand, capacity=50, replications=30, headways="bands"))
    plan = xlbus.plan(line)
    assert (plan.fleet.size, changes(plan)) == (8, [0, 0])
    assert {*np.concatenate(headways(plan))} == {480}


@pytest.mark.parametrize("style", ["bands", "clock-face"])
def test_a_peak_gets_a_few_bands_of_whole_minutes_that_meet_the_target(style):
    line = both_ways(peaked(riders=3000, headways=style, depot_run_min=10))
    plan, free = xlbus.plan(line), xlbus.plan(line.with_settings(headways="any"))
    seconds = np.concatenate(headways(plan))
    assert 2 <= min(changes(plan)) <= max(changes(plan)) <= 6 < min(changes(free))
    assert not (plan.timetable.departures % 1).any()
    assert style == "bands" or not (3600 % seconds).any()
    assert plan.fleet.platform_hours < 1.2 * free.fleet.platform_hours
    outcome = xlbus.simulate(line, plan, replications=300, seed=2026)
    assert max(each.total.missed.mean for each in outcome.directions) <= 0.05


def test_under_three_minutes_headways_are_quarter_minutes():
    (seconds,) = headways(xlbus.plan(peaked(riders=12000, replications=10, headways="bands")))
    assert (seconds % 60).any()
    assert not (seconds % np.where(seconds < 180, 15, 60)).any()


@pytest.mark.parametrize(
    "limits",
    [
        {"first_departure": 362, "last_departure": 603, "headways": "clock-face"},
        {"min_headway_min": 4.5, "rounding_s": 120, "max_headway_min": 13, "fleet": 9},
        {"trips": 37, "minimise": "wait"},
    ],
)
def test_bands_keep_every_limit(limits):
    line = peaked(riders=2500, replications=10, **{"headways": "bands"} | limits)
    line = with_parts(line, standards=(Band(520, 560, 8),))
    plan = xlbus.plan(line)
    assert_within_limits(line, plan)
    (seconds,) = headways(plan)
    assert not (3600 % seconds if "first_departure" in limits else seconds % 60).any()


def test_short_turns_run_in_bands_of_their_own():
    demand = [(360, 720, 0, 3, 960), (370, 610, 1, 2, 640)]
    settings = {"capacity": 50, "replications": 20, "headways": "bands", "minimise": "hours"}
    line = both_ways(make_line([(15, 0.3)] * 3, demand, **settings)).with_stations(turnback=True)
    plan = xlbus.plan(line)
    assert plan.fleet.platform_hours < plan.without_short_turns.fleet.platform_hours
    assert len(changes(plan)) > 2
    assert max(changes(plan)) <= 3


def test_a_gap_that_fixed_ends_force_is_warned_of():
    ends = {"first_departure": 360, "last_departure": 600.1}
    study = xlbus.run(peaked(riders=500, replications=5, headways="bands", **ends))
    assert warned(study, "Gaps that break the rule of Headways: 1.")


def test_limits_that_allow_no_such_headway_are_named():
    line = peaked(headways="clock-face", min_headway_min=7, max_headway_min=9)
    with pytest.raises(xlbus.ConflictError, match="Headways is clock-face, but no such headway"):
        xlbus.plan(line)
