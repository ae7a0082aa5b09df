"""`calibrated` finds the fewest buses, or the least cost, with the target met each way."""

from functools import cache

import numpy as np
import pytest

import xlbus
from benchmarks.exact_queue import exact_missed
from tests.study.lines import peaked, warned
from tests.support import ROOT, both_ways, full_trips, make_line
from xlbus.planning.plans import Plan

FRESH = {"replications": 300, "seed": 2026}
RIVALS = "calibrated", "riano"


def level(per_min, **settings):
    """Six hours of level demand on a run of 25 minutes, so a bus is back in an hour."""
    settings = {"capacity": 50, "replications": 40} | settings
    return make_line([(25, 0)], [(360, 720, 0, 1, 360 * per_min)], **settings)


def truly_missed(per_min, buses):
    """With these buses evenly spaced, which is the best that they can do with level demand."""
    return exact_missed([per_min * 60 / buses] * 6 * buses, 50)


def worst_missed(line, plan):
    return max(each.total.missed.mean for each in xlbus.simulate(line, plan, **FRESH).directions)


@cache
def opposite_peaks():
    return xlbus.read(ROOT / "workbooks/two-way.xlsx")


def rush(**settings):
    """A sharp peak on a route that takes longer to run than the peak lasts."""
    demand = [(360, 600, 0, 1, 900), (450, 480, 0, 1, 420)]
    return make_line([(25, 1)], demand, capacity=50, replications=40, **settings)


@pytest.mark.parametrize(("out", "back", "buses"), [(5.7, 5.7, 8), (5.7, 0.5, 8), (1, 8.7, 12)])
def test_the_fleet_is_the_least_that_the_busier_direction_needs(out, back, buses):
    busier = max(out, back)
    assert truly_missed(busier, buses) < 0.045 < 0.055 < truly_missed(busier, buses - 1)
    line = both_ways(level(out), level(back))
    plan = xlbus.plan(line)
    assert plan.fleet.size == buses
    assert worst_missed(line, plan) <= 0.05


def test_with_the_fewest_buses_it_runs_no_more_hours_than_it_needs():
    """48 trips each way would keep all 8 buses busy, but fewer meet the target."""
    enough = next(n for n in range(40, 49) if exact_missed([5.7 * 360 / n] * n, 50) < 0.04)
    assert enough < 48
    line, even = both_ways(level(5.7)), 360 + np.arange(1, enough + 1) * 360 / enough
    steady = Plan.given(line, full_trips(line, even, even)).fleet
    assert steady.size == 8
    assert xlbus.plan(line).fleet.platform_hours <= 1.01 * steady.platform_hours


def test_a_longer_layover_takes_more_buses():
    """In a cycle of two hours, 14 buses are as far apart as the 7 that are too few for one."""
    assert xlbus.plan(both_ways(level(5.7, layover_min=35))).fleet.size in (15, 16)


def test_planned_together_the_directions_need_no_more_buses_than_their_own_plans_chained():
    alone = xlbus.plan(rush())
    line = both_ways(rush())
    chained = Plan.given(line, full_trips(line, alone.departures, alone.departures))
    together = xlbus.plan(line)
    assert together.fleet.size <= chained.fleet.size < 2 * alone.fleet.size
    assert worst_missed(line, together) <= 0.05


def test_in_one_direction_the_fewest_buses_are_not_the_fewest_trips():
    by_trips, by_buses = (xlbus.plan(rush(minimise=aim)) for aim in ("trips", "buses"))
    assert by_buses.fleet.size <= by_trips.fleet.size
    assert by_buses.trips >= by_trips.trips
    assert worst_missed(rush(), by_buses) <= 0.05


def test_the_least_cost_follows_the_prices_and_no_price_buys_a_missed_target():
    def cheapest(bus, hour):
        prices = {"cost_per_bus": bus, "cost_per_bus_hour": hour}
        line = opposite_peaks().with_settings(minimise="cost", **prices)
        plan = xlbus.plan(line)
        assert plan.fleet.cost == pytest.approx(bus * plan.fleet.size + hour * plan.fleet.hours)
        assert worst_missed(line, plan) <= 0.05
        return plan.fleet

    dear_buses, dear_hours = cheapest(1000, 1), cheapest(1, 1000)
    assert dear_buses.size < dear_hours.size
    assert dear_buses.hours > dear_hours.hours


def test_a_fleet_too_small_is_used_to_the_full_and_the_fleet_that_would_do_is_named():
    study = xlbus.run(both_ways(level(5.7, fleet=7)))
    assert (study.plan.fleet.size, study.target_met) == (7, False)
    assert worst_missed(study.line, study.plan) < truly_missed(5.7, 7) * 1.1
    assert warned(study, "A fleet of 8 would meet the target.")


def test_a_fleet_to_spare_changes_nothing():
    assert xlbus.plan(both_ways(level(5.7, fleet=30))).fleet.size == 8


def test_the_trade_off_shows_what_one_more_bus_would_buy():
    study = xlbus.compare(both_ways(rush()))
    missed = {each.plan.fleet.size: each.outcome.total.missed.mean for each in study.trade_off}
    fleet = study.plan.fleet.size
    assert missed[fleet + 1] < missed[fleet] < missed[fleet - 1]
    assert {each.plan.trips for each in study.trade_off} == {study.plan.trips}


def test_every_hour_meets_the_target_in_the_peak_that_the_whole_day_hides():
    hourly = peaked(riders=3000, applies_to="every hour")

    def worst_hour(line):
        outcome = xlbus.simulate(hourly, xlbus.plan(line), **FRESH)
        return max(hour.missed.mean for hour in outcome.directions[0].hours)

    assert (
        worst_hour(hourly)
        <= 0.05
        < worst_hour(hourly.with_settings(applies_to="route", minimise="buses"))
    )


def test_a_two_way_plan_that_passes_by_luck_is_not_kept():
    """Seven buses miss just over what is allowed, which a few days often fail to show."""
    line = both_ways(level(5.7, replications=3), level(0.5))
    allowed = 0.9 * truly_missed(5.7, 7)
    for seed in range(2):
        study = xlbus.run(line.with_settings(service_level=1 - allowed, seed=seed))
        assert study.target_met
        assert worst_missed(line, study.plan) <= allowed


def test_each_bus_of_a_fleet_too_small_is_used_and_saves_riders():
    """The peak is one way, so buses would run back empty beside trips at the max headway."""
    line = opposite_peaks().with_settings(replications=20)
    missed = []
    for fleet in 9, 10:
        ours, rule = (xlbus.plan(line.with_settings(fleet=fleet, period_min=15), m) for m in RIVALS)
        assert ours.fleet.size == fleet >= rule.fleet.size
        missed += [xlbus.simulate(line, each).total.missed.mean for each in (rule, ours)]
    assert missed[3] < missed[1] < missed[0]
    assert missed[3] < missed[2]


def test_a_target_that_one_more_trip_meets_is_not_given_up():
    line = xlbus.read(ROOT / "workbooks/template.xlsx").with_settings(applies_to="every hour")
    assert all(xlbus.run(line.with_settings(seed=seed)).target_met for seed in (1, 2))
