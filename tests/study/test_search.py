"""The search for one direction's departures, and for their number."""

from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise

import numpy as np
import pytest
from scipy.stats import norm

import xlbus
from tests.study.lines import peaked
from tests.support import make_line, with_parts
from xlbus.model.travel import TravelTimes
from xlbus.planning.calibration.by_trips.departure_search import DepartureSearch
from xlbus.planning.calibration.by_trips.least_overflow import (
    DepartureGrid,
    GridLoads,
    least_overflow_path,
)
from xlbus.planning.calibration.by_trips.trip_count import cheapest_number, fewest_trips
from xlbus.planning.calibration.goal import Goal
from xlbus.planning.calibration.overflow import Bus
from xlbus.simulation.days import Days

FRESH = {"replications": 400, "seed": 2026}


@pytest.mark.parametrize("seed", range(20))
def test_the_path_of_least_overflow_is_the_best_of_all_timetables(seed):
    random, places, trips = np.random.default_rng(seed), np.arange(15), 4
    times, riders = (
        np.cumsum(random.uniform(1, 9, 15)),
        np.cumsum(random.uniform(2, 35, (15, 3)), 0),
    )
    variance, weights = random.uniform(0, 300, (15, 3)), random.uniform(0.1, 1, (15, 3))
    earliest = np.maximum(places - random.integers(3, 8, 15), 0)
    latest, first_trip = places - random.integers(1, 3, 15), np.maximum(places * trips // 14 - 1, 0)
    evenness = random.choice([0, 0.1])

    @cache
    def cost(before, time, trip):
        if not (earliest[time] <= before <= latest[time] and 0 <= trip - first_trip[time] < 3):
            return np.inf
        load = riders[time] - riders[before]
        sd = np.sqrt(3 * load + (0.2 * load) ** 2 + (variance[time] + variance[before]) / 2)
        z = (load - 70) / sd
        excess = norm.pdf(z) + z * norm.cdf(z)
        left = np.linalg.norm(weights[time] * sd * excess * (1 + 4 * excess))
        return left + evenness * (times[time] - times[before]) ** 2

    def total(path):
        return sum(cost(*step, trip) for trip, step in enumerate(pairwise([0, *path]), 1))

    best = min(total([*path, 14]) for path in combinations(range(1, 14), trips - 1))
    grid, loads = (
        DepartureGrid(times, earliest, latest, first_trip, 3),
        GridLoads(riders, variance, weights),
    )
    found = least_overflow_path(grid, loads, Bus(70.0, 3.0, 0.2, 4.0), evenness, trips)
    assert (total(found) if len(found) else np.inf) == pytest.approx(best, rel=0.003)
    too_short = grid._replace(earliest=np.maximum(places - 3, 0))
    assert not len(least_overflow_path(too_short, loads, Bus(70.0, 3.0, 0.2, 4.0), evenness, trips))


def test_the_search_beats_even_load_where_buses_are_punctual_for_only_half_of_the_day():
    """Demand is level, so even-load spaces buses evenly, but those that bunch need more room."""
    line = make_line([(10, 0), (5, 0)], [(360, 720, 1, 2, 4800)], capacity=80)
    line = with_parts(line, travel=TravelTimes.of([[(0, 10, 0), (530, 10, 2)], [(0, 5, 0)]]))
    plan = xlbus.plan(line)
    even = xlbus.plan(line, "even-load", plan.trips + 2)
    ours, theirs = (xlbus.simulate(line, each, **FRESH) for each in (plan, even))
    assert ours.total.missed.mean <= 0.05 < theirs.total.missed.mean
    headways = np.diff(plan.departures)
    assert headways[-20:-5].mean() < 0.9 * headways[5:20].mean()


def test_at_the_same_trips_every_station_favours_the_worst_station_and_route_the_total():
    """The few who board at the second station come early, and find the buses already full."""
    demand = [(360, 600, 0, 2, 3000), (365, 425, 1, 2, 60)]
    line = make_line([(5, 0), (5, 0)], demand, capacity=80, trips=44)
    route, station = (
        xlbus.simulate(line, xlbus.plan(line.with_settings(applies_to=each)), **FRESH)
        for each in ("route", "every station")
    )
    assert station.stations[1].missed.high < route.stations[1].missed.low / 2
    assert route.missed_beyond(station).high < 0


def test_the_search_the_reported_figures_and_the_confirmation_each_have_days_of_their_own(
    monkeypatch,
):
    step, seen = ["reported"], {"reported": set(), "search": set(), "confirmation": set()}

    def named(name, method):
        def within(*arguments):
            step.append(name)
            result = method(*arguments)
            step.pop()
            return result

        return within

    def sample(*arguments, sample=Days.sample):
        day = sample(*arguments)
        seen[step[-1]].add(day.riders[0].arrival[0])
        return day

    monkeypatch.setattr(DepartureSearch, "improve", named("search", DepartureSearch.improve))
    monkeypatch.setattr(Goal, "confirmation", named("confirmation", Goal.confirmation))
    monkeypatch.setattr(Days, "sample", sample)
    line = peaked(riders=1500, replications=10)
    xlbus.simulate(line, xlbus.plan(line))
    assert len(seen["reported"]) == 10
    assert min(len(seen["search"]), len(seen["confirmation"])) > 10
    assert all(one.isdisjoint(other) for one, other in combinations(seen.values(), 2))


def test_even_load_stands_where_it_meets_the_target_and_the_search_does_not(monkeypatch):
    def all_too_early(_, start):
        minutes = start.periods.minutes * np.where(start.periods.end <= 420, 9, 1)
        return replace(start, trips=minutes * start.trips.sum() / minutes.sum())

    monkeypatch.setattr(DepartureSearch, "improve", all_too_early)
    line = make_line([(10, 0)], [(360, 480, 0, 1, 800)], capacity=50, trips=20)
    assert xlbus.plan(line).departures == pytest.approx(np.linspace(366, 480, 20))


def test_the_cheapest_number_is_found_between_those_tried():
    assert cheapest_number(lambda n: abs(n - 47), [10, 40, 56, 200]) == 47


@pytest.mark.parametrize("answer", [10, 11, 57, 300, 2000])
@pytest.mark.parametrize("steepness", [1.5, 9, 60])
@pytest.mark.parametrize("guess", [10, 100, 1000])
def test_finds_the_fewest_that_will_do(answer, steepness, guess):
    assert fewest_trips(lambda n: ((answer - 0.5) / n) ** steepness, 10, 2000, guess) == answer


def test_gives_up_where_more_trips_stop_helping():
    tried = []
    assert fewest_trips(lambda n: tried.append(n) or 2 + (50 / n) ** 9, 10, 5000, 50) is None
    assert max(tried) < 500
