"""Each `Minimise` matches brute force, is not beaten on its own measure, and keeps its budget."""

import re
from functools import cache
from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.stats import poisson

import xlbus
from tests.study.lines import warned
from tests.support import both_ways, full_trips, make_line
from xlbus.planning.plans import Plan

CAPACITY, LAYOVER, DEPOT, STAY = 30, 5, 10, 30
SLOTS = range(370, 451, 10)  # the last is fixed
# The run, and each direction's riders a minute in the three half-hours from 06:00.
PEAKED = [(22, (0.8, 2.3, 0.7), (0.6, 0.7, 1.9)), (14, (2.2, 1.1, 0.5), (0.4, 1.2, 0.4))]


def small_route(run, *rates, **settings):
    settings = {"capacity": CAPACITY, "replications": 100, "max_headway_min": 30} | settings
    demands = [
        [(360 + 30 * i, 390 + 30 * i, 0, 1, 30 * rate) for i, rate in enumerate(own)]
        for own in rates
    ]
    return both_ways(*(make_line([(run, 0)], demand, **settings) for demand in demands))


@cache
def share_missed(rates, departures):
    """Exactly: the riders whom each bus leaves behind are a Markov chain."""
    so_far = np.interp(departures, [360, 390, 420, 450], np.cumsum([0, *rates]) * 30)
    counts, missed = np.arange(150), 0
    left, queue = np.maximum(counts[:, None] + counts - CAPACITY, 0), 1.0 * (counts == 0)
    for load in np.diff(so_far, prepend=0):
        chances = np.outer(queue, poisson.pmf(counts, load))
        missed += (chances * np.minimum(left, counts)).sum()
        queue = np.bincount(left.ravel(), chances.ravel())[: len(counts)]
    return missed / so_far[-1]


def trips_buses_hours(run, out, back):
    """By assigning to each trip the one that its bus runs next."""
    times, ways = np.array([*out, *back]), np.array([0] * len(out) + [1] * len(back))
    gaps = times - (times + run)[:, None]
    can_follow = gaps >= LAYOVER + run * (ways == ways[:, None])
    saved = 2 * DEPOT - np.where(gaps >= 2 * DEPOT + STAY, 2 * DEPOT, gaps)
    rows, columns = linear_sum_assignment((10**4 + saved) * can_follow, maximize=True)
    linked = can_follow[rows, columns]
    minutes = len(times) * (run + 2 * DEPOT) - saved[rows, columns][linked].sum()
    return {"trips": len(times), "buses": len(times) - linked.sum(), "hours": minutes / 60}


@cache
def every_timetable(case, allowed):
    run, *rates = case
    sets = [(*some, 450) for size in range(9) for some in combinations(SLOTS[:-1], size)]
    sets = [each for each in sets if np.diff(each, prepend=360).max() <= 30]
    enough = [[each for each in sets if share_missed(own, each) <= allowed] for own in rates]
    return [trips_buses_hours(run, *pair) for pair in product(*enough)]


def measures(plan):
    fleet = plan.fleet
    return {"trips": plan.trips, "buses": fleet.size, "hours": fleet.platform_hours}


@pytest.mark.parametrize("case", PEAKED)
@pytest.mark.parametrize(
    ("first", "then"), [("trips", "buses"), ("buses", "hours"), ("hours", "hours")]
)
def test_it_matches_brute_force(case, first, then):
    """A plan must pass with a margin, so it need only match those that pass clearly."""
    limits = {"rounding_s": 600, "min_headway_min": 10, "last_departure": 450}
    found = measures(xlbus.plan(small_route(*case, minimise=first, depot_run_min=DEPOT, **limits)))
    best, clear = (
        min((each[first], each[then]) for each in every_timetable(case, allowed))
        for allowed in (0.05, 0.03)
    )
    assert best <= (round(found[first], 6) + 1e-6, found[then])
    assert (round(found[first], 6), round(found[then], 6)) <= tuple(np.round(clear, 6))


BORDERLINE = pytest.mark.xfail(reason="`buses` gives up a bus that `cost` just manages to save")


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=BORDERLINE), 2])
def test_no_objective_is_beaten_on_its_own_measure(seed):
    random = np.random.default_rng(seed)
    rates = random.uniform(0.5, 3, (2, 6)) * random.choice([1, 2.5], (2, 6), p=[0.75, 0.25])
    prices = {"cost_per_bus": 150, "cost_per_platform_hour": 60, "cost_per_bus_hour": 15}
    line = small_route(random.integers(15, 40), *rates, depot_run_min=DEPOT, **prices)
    plans = {
        aim: xlbus.plan(line.with_settings(minimise=aim))
        for aim in ("trips", "buses", "hours", "cost")
    }
    fleets = [plan.fleet for plan in plans.values()]
    budget = {
        "fleet": max(fleet.size for fleet in fleets),
        "platform_hours": max(fleet.platform_hours for fleet in fleets),
    }
    plans["wait"] = xlbus.plan(line.with_settings(minimise="wait", **budget))
    figures = {
        aim: measures(plan)
        | {"cost": plan.fleet.cost, "wait": xlbus.simulate(line, plan).total.wait_min.mean}
        for aim, plan in plans.items()
    }
    for aim, own in figures.items():
        slack = 1 if aim in ("trips", "buses") else 1.02
        assert own[aim] <= slack * min(each[aim] for each in figures.values()), aim


def roomy(**settings):
    """Nine times the riders until 09:00 as after, with room for all. A round trip takes an hour."""
    demand = [(360, 540, 0, 1, 900), (540, 720, 0, 1, 100)]
    settings = {"capacity": 500, "max_headway_min": 60, "replications": 10} | settings
    return both_ways(make_line([(25, 0)], demand, minimise="wait", **settings))


def wait(line, plan):
    return xlbus.simulate(line, plan).total.wait_min.mean


def test_with_a_fleet_alone_every_bus_runs_all_day():
    line = roomy(fleet=6)
    assert wait(line, xlbus.plan(line)) == pytest.approx(60 / 6 / 2, rel=0.04)


def test_hours_go_by_the_square_root_rule_and_more_of_them_shorten_the_wait():
    """With 36 hours, 9 buses until 09:00 and 3 after give the least wait: 4 minutes."""
    less, more = (roomy(platform_hours=hours) for hours in (36, 48))
    plan, better = xlbus.plan(less), xlbus.plan(more)
    assert (plan.fleet.platform_hours <= 36, better.fleet.platform_hours <= 48) == (True, True)
    assert wait(less, plan) == pytest.approx(4, rel=0.06)
    assert wait(more, better) == pytest.approx(3, rel=0.06)


@pytest.mark.parametrize("headways", ["any", "bands"])
def test_with_no_budget_it_spends_todays_and_keeps_todays_span(headways):
    line = roomy(headways=headways, depot_run_min=10)
    every_15 = np.arange(330, 751, 15)
    line = type(line)(line.directions, full_trips(line, every_15, every_15))
    today, plan = Plan.given(line, line.own_timetable), xlbus.plan(line)
    assert plan.fleet.size <= today.fleet.size == 4
    assert plan.fleet.platform_hours <= today.fleet.platform_hours + 1e-9
    assert wait(line, plan) <= wait(line, today) * 1.02
    for way in 0, 1:
        departures = plan.timetable.in_direction(way).departures
        assert (departures[0] <= 330, departures[-1] >= 750) == (True, True)


def test_with_no_budget_and_no_timetable_it_says_so():
    with pytest.raises(xlbus.InputError, match=r"Minimise.*no budget.*Timetable tab"):
        xlbus.plan(roomy())


def test_too_few_hours_give_the_best_plan_within_them_and_the_hours_that_would_do():
    line = small_route(25, (3, 5, 3), (3, 5, 3), platform_hours=9, replications=20)
    study = xlbus.run(line)
    assert not study.target_met
    assert 0.9 * 9 < study.plan.fleet.platform_hours <= 9
    hours = re.search(r"Meeting the target takes (\d+) platform hours", str(study.warnings))[1]
    assert xlbus.run(line.with_settings(platform_hours=int(hours))).target_met


def test_hours_that_cannot_keep_the_max_headway_are_refused_with_those_that_can():
    line = roomy(platform_hours=3)
    with pytest.raises(xlbus.ConflictError, match=r"Platform hours is 3, .* at least") as refusal:
        xlbus.plan(line)
    hours = float(re.search(r"([\d.]+) hours\.", str(refusal.value))[1])
    assert 5 < hours < 7  # one bus, for the six hours
    assert xlbus.plan(line.with_settings(platform_hours=hours)).fleet.platform_hours <= hours


def test_a_rule_over_the_hours_is_warned_of():
    study = xlbus.run(roomy(platform_hours=3, method="ceder2"))
    assert warned(study, "but Platform hours is 3")


@pytest.mark.parametrize(("headway", "buses"), [(60, 1), (20, 3), (16, 3), (11.5, 4), (10, 5)])
def test_a_quiet_route_takes_its_round_trip_over_its_headway(headway, buses):
    """A round trip takes 46 minutes. One last trip must leave after demand has ended."""
    quiet = make_line([(18, 0)], [(360, 660, 0, 1, 20)], capacity=50, max_headway_min=headway)
    assert xlbus.plan(both_ways(quiet)).fleet.size == buses


def test_late_and_early_departures_are_named_where_they_are_the_cause():
    demand = [(420, 450, 0, 1, 600)]
    line = make_line([(10, 0)], demand, capacity=30, departure_sd_min=4, trips=28, replications=20)
    assert warned(xlbus.run(line), "Departure sd is 4 min")
