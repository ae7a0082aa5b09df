import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import xlbus
from benchmarks.exact_queue import exact_missed
from tests.core.strategies import seeded
from tests.study.lines import peaked, warned
from tests.support import ROOT, make_line, shared
from xlbus.examples import SCENARIOS
from xlbus.planning.limits.dispatch import DispatchLimits


def outcome_of(line, method, trips=None):
    return xlbus.simulate(line, xlbus.plan(line, method, trips).departures)


@pytest.mark.parametrize(
    ("name", "level"),
    [("geneva_5", 0.95), ("xiamen_239", 0.99), ("increasing", 0.95)],
)
def test_keeps_its_promise_on_fresh_days_with_no_more_trips_than_even_load(name, level):
    path = ROOT / f"workbooks/{name}.xlsx" if name in SCENARIOS else shared(f"lines/{name}")
    line = xlbus.read(path).with_settings(service_level=level)
    plan = xlbus.plan(line)
    assert plan.method == "calibrated"
    assert xlbus.simulate(line, plan.departures, replications=1000, seed=2026).target_met
    assert not outcome_of(line, "even-load", plan.trips - 1).target_met


def test_one_trip_fewer_would_not_do_and_the_same_seed_gives_the_same_plan():
    line = peaked()
    plan = xlbus.plan(line)
    assert xlbus.simulate(line, plan.departures).target_met
    assert not outcome_of(line, "calibrated", plan.trips - 1).target_met
    assert np.array_equal(xlbus.plan(line).departures, plan.departures)


def test_steady_demand_needs_the_trips_that_the_exact_queue_needs():
    """Two stations, so the riders left behind are a Markov chain, here with equal headways."""
    needed = next(n for n in range(120, 160) if exact_missed([2160 / n] * n, 20) <= 0.05)
    line = make_line([(10, 0)], [(360, 960, 0, 1, 2160)], capacity=20, replications=400)
    assert needed <= xlbus.plan(line).trips <= needed + 2


def test_trips_to_spare_go_where_riders_are():
    """With room for all, waiting is least where frequency goes as the square root of riders."""
    demand = [(360, 600, 0, 1, 900), (600, 840, 0, 1, 100)]
    line = make_line([(10, 0)], demand, capacity=500, max_headway_min=60, replications=5)
    departures = xlbus.plan(line, trips=48).departures
    assert (departures <= 601).sum() in (36, 37)


def test_every_station_is_held_to_the_target():
    by_route = xlbus.run(peaked())
    assert max(each.missed.high for each in by_route.outcome.stations if each.missed) > 0.05
    study = xlbus.run(peaked(applies_to="every station"))
    assert study.target_met
    assert all(each.missed.high <= 0.05 for each in study.outcome.stations[:-1])
    assert study.plan.trips > by_route.plan.trips


def test_a_station_too_quiet_to_judge_does_not_call_for_endless_buses():
    demand = [(360, 480, 0, 2, 600), (360, 480, 1, 2, 0.2)]
    line = make_line([(3, 0), (3, 0)], demand, capacity=60, applies_to="every station")
    study = xlbus.run(line)
    assert not study.target_met
    assert study.plan.trips < 2 * 600 / 60
    assert warned(study, "More Replications")


def test_a_day_of_one_trip_can_gain_a_second():
    assert exact_missed([44], 50) > 0.01 > exact_missed([22, 22], 50)
    settings = {"capacity": 50, "max_headway_min": None, "service_level": 0.99}
    assert xlbus.plan(make_line([(5, 0)], [(360, 420, 0, 1, 44)], **settings)).trips == 2


def test_hours_after_the_last_departure_are_judged_too():
    settings = {"capacity": 50, "applies_to": "every hour", "last_departure": 420}
    study = xlbus.run(make_line([(5, 0)], [(360, 720, 0, 1, 600)], replications=5, **settings))
    assert study.outcome.total.missed.mean == pytest.approx(5 / 6, abs=0.05)


def test_says_when_the_max_headway_sets_the_trips():
    study = xlbus.run(make_line([(5, 1)], [(360, 600, 0, 1, 100)], capacity=80))
    assert study.plan.trips == 240 / 15
    assert warned(study, "The max headway, not demand, sets the number of trips")


def test_riders_after_the_last_departure_put_the_target_out_of_reach():
    line = make_line([(5, 0)], [(360, 600, 0, 1, 2400)], capacity=80, last_departure=570)
    study = xlbus.run(line)
    assert not study.target_met
    assert study.outcome.total.missed.mean == pytest.approx(30 / 240, abs=0.008)
    assert study.plan.trips < 1.5 * 2100 / 80
    assert warned(study, "Set Last departure later")
    assert warned(study, "300 riders (12.50%), up to 30 min too late")


def test_riders_before_the_first_departure_are_counted():
    line = make_line([(5, 0)], [(360, 600, 0, 1, 2400)], capacity=80, first_departure=400)
    study = xlbus.run(line)
    assert not study.target_met
    assert study.plan.trips < 3 * 2400 / 80
    assert warned(study, "400 riders, who wait up to 40 min")
    assert warned(study, "Set First departure earlier")


def test_a_min_headway_that_puts_the_target_out_of_reach_is_named():
    study = xlbus.run(peaked(min_headway_min=4))
    assert not study.target_met
    assert np.diff(study.plan.departures).min() >= 4 - 1e-9
    assert warned(study, "Min headway keeps departures 4 min apart")


def test_a_fleet_too_small_gives_the_best_plan_within_it_and_the_fleet_that_would_do():
    line = peaked(fleet=10)
    study = xlbus.run(line)
    assert (study.target_met, study.plan.fleet.size) == (False, 10)
    assert study.outcome.total.missed.mean < outcome_of(line, "riano").total.missed.mean
    enough = int(re.search(r"A fleet of (\d+) would meet", " ".join(study.warnings))[1])
    assert enough <= xlbus.plan(peaked()).fleet.size
    plan = xlbus.plan(peaked(fleet=enough))
    assert plan.fleet.size <= enough
    assert xlbus.simulate(line, plan.departures).target_met


def test_groups_and_changing_days_call_for_more_trips():
    plain = xlbus.plan(peaked()).trips
    assert xlbus.plan(peaked(group_size=3)).trips > plain
    assert xlbus.plan(peaked(daily_variation=0.2)).trips > plain


def test_holding_saves_a_sixth_of_the_trips_on_a_dense_line():
    from benchmarks.lines import dense

    line = dense(hours=range(6, 11), timepoints=True).with_settings(replications=20)
    study = xlbus.run(line)
    free = study.without_holding
    assert study.target_met
    assert free.outcome.target_met
    assert np.median(np.sort(np.diff(free.plan.departures))[:40]) == pytest.approx(1.5, abs=0.4)
    assert study.plan.trips <= 0.85 * free.plan.trips
    assert study.outcome.ride_min > free.outcome.ride_min


@seeded(12)
@given(
    riders=st.sampled_from([30, 500, 1500]),
    gap=st.sampled_from([0, 20, 150]),
    limits=st.fixed_dictionaries(
        {},
        optional={
            "max_headway_min": st.sampled_from([None, 7.3, 20]),
            "min_headway_min": st.sampled_from([1, 3.5]),
            "rounding_s": st.sampled_from([7, 60, 300]),
            "first_departure": st.sampled_from([340, 371.5]),
            "last_departure": st.sampled_from([500.25, 700]),
            "fleet": st.integers(3, 9),
            "trips": st.integers(20, 60),
            "applies_to": st.just("every station"),
        },
    ),
)
def test_keeps_every_limit(riders, gap, limits):
    demand = [(360, 420, 0, 2, riders), (420 + gap, 480 + gap, 1, 2, riders / 2)]
    line = make_line([(6, 1), (4, 1)], demand, capacity=50, replications=5, **limits)
    try:
        plan = xlbus.plan(line)
    except xlbus.ConflictError:
        with pytest.raises(xlbus.ConflictError):
            xlbus.plan(line, "riano")
        return
    rules, seconds = line.settings, np.round(plan.departures * 60)
    assert plan.trips == (rules.trips or plan.trips)
    assert plan.fleet.size <= (rules.fleet or plan.fleet.size)
    assert plan.departures[0] == (rules.first_departure or plan.departures[0])
    assert plan.departures[-1] == (rules.last_departure or plan.departures[-1])
    assert not (seconds[1:-1] % rules.rounding_s).any()
    assert np.all(np.diff(seconds) >= 60 * (rules.min_headway_min or 0))
    breaks = len(DispatchLimits(line.directions[0]).windows) - 1
    assert (np.diff(seconds) > 60 * (rules.max_headway_min or np.inf)).sum() <= breaks
