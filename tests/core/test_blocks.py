"""Blocks, against worked examples and against a matching on every pair of trips."""

from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from tests.core.plain_turns import Turns
from tests.core.strategies import LIMITS, lines, mixed, seeded
from tests.support import both_ways, full_trips, make_line, with_parts
from xlbus.model.demand import Demand
from xlbus.model.direction import Direction
from xlbus.model.line import Line
from xlbus.model.route import Route, Station
from xlbus.model.settings import Settings
from xlbus.model.timetable import Pattern, Timetable, Trip
from xlbus.model.travel import TravelTimes
from xlbus.planning.blocks import Fleet
from xlbus.planning.plans import Plan

EVERY_8, EVERY_10 = np.arange(360.0, 720, 8), np.arange(360.0, 720, 10)
LINE = make_line([(30, 4), (25, 4)], [(360, 720, 0, 2, 100)], capacity=50, layover_min=10)
HALF_HOUR_EACH_WAY = both_ways(make_line([(30, 4)], [(360, 720, 0, 1, 100)], capacity=50))
KM_POSTS = 1, 4, 9, 11, 16  # no post is halfway between two others, or between one and an end


def fleet_of(line, *departures):
    return Plan.given(line, full_trips(line, *departures)).fleet


def test_worked_fleet_for_a_bus_every_8_minutes_on_a_cycle_of_120():
    fleet = fleet_of(LINE, EVERY_8)
    assert fleet.size == 15
    assert fleet.vehicles[:17] == (*range(1, 16), 1, 2)
    assert fleet.peak_time == 360 + 14 * 8
    assert (fleet.most_busy(360, 380), fleet.most_busy(600, 660)) == (3, 15)
    assert (fleet.bus_hours, fleet.bus_km) == (pytest.approx(45 * 55 / 60), None)


def test_a_loop_needs_no_time_to_return():
    loop = Route((Station("A", 0), Station("B", 4), Station("A", 10)))
    fleet = fleet_of(with_parts(LINE, route=loop), EVERY_8)
    assert (fleet.size, fleet.bus_km) == (9, 450)  # a cycle of 65 minutes


def test_the_cycle_includes_the_slack_of_holding():
    held = make_line([(30, 4), (25, 4)], [(0, 9, 0, 2, 1)], [1], capacity=50, return_min=40)
    back = 360 + 55 + 2 + 40 + 5
    assert [fleet_of(held, [360, time]).size for time in (back - 1 / 60, back)] == [2, 1]


@pytest.mark.parametrize(("offset", "buses"), [(0, 8), (5, 7)])
def test_worked_fleet_for_a_bus_every_10_minutes_from_both_ends(offset, buses):
    fleet = fleet_of(HALF_HOUR_EACH_WAY, EVERY_10, EVERY_10 + offset)
    assert (fleet.size, fleet.bus_hours, fleet.empty_hours) == (buses, 36, 0)


@pytest.mark.parametrize("return_min", [None, 1, 90])
@pytest.mark.parametrize(("second", "buses", "empty_hours"), [(430, 1, 0.5), (420, 2, 0)])
def test_worked_empty_run_whatever_the_return_time(return_min, second, buses, empty_hours):
    fleet = fleet_of(HALF_HOUR_EACH_WAY.with_settings(return_min=return_min), [360, second])
    assert (fleet.size, fleet.empty_hours) == (buses, empty_hours)


def test_the_cost_counts_buses_and_the_hours_and_km_both_in_service_and_empty():
    route = Route((Station("A", 0), Station("B", 12)))
    line = both_ways(with_parts(make_line([(30, 0)], [(0, 9, 0, 1, 1)], capacity=9), route=route))
    assert fleet_of(line, [360, 430]).cost is None
    priced = line.with_settings(cost_per_bus=1000, cost_per_bus_hour=100, cost_per_bus_km=1)
    assert fleet_of(priced, [360, 430]).cost == 1000 + 1.5 * 100 + 36


def test_worked_bus_that_goes_home_between_the_peaks():
    peaks = [360, 960], [395, 995]
    stays = fleet_of(HALF_HOUR_EACH_WAY, *peaks)
    assert (stays.platform_hours * 60, stays.outings) == (665, ((1, 360, 1025, (0, 1, 2, 3)),))
    fleet = fleet_of(HALF_HOUR_EACH_WAY.with_settings(depot_run_min=10), *peaks)
    assert (fleet.size, fleet.platform_hours * 60, fleet.empty_hours * 60) == (1, 170, 40)
    assert fleet.outings == ((1, 350, 435, (0, 1)), (1, 950, 1035, (2, 3)))


def test_a_bus_that_goes_home_is_paid_for_its_depot_runs_and_makes_no_run_between_stations():
    route = Route((Station("A", 0), Station("B", 12, depot_min=4)))
    line = with_parts(make_line([(30, 0)], [(0, 9, 0, 1, 1)], capacity=9), route=route)
    line = line.with_settings(
        depot_run_min=10, cost_per_platform_hour=600, cost_per_bus_hour=60, cost_per_bus_km=1
    )
    fleet = fleet_of(line, [360, 430, 960])
    assert fleet.outings == ((1, 350, 464, (0, 1)), (1, 950, 994, (2,)))
    assert (fleet.empty_runs.minutes.tolist(), fleet.empty_km) == ([30, 14, 0], 12)
    assert fleet.cost == pytest.approx(10 * (114 + 44) + (90 + 30 + 28) + 48)
    assert fleet.cost_a_year == pytest.approx(255 * fleet.cost)
    assert fleet_of(line.with_settings(day_type="Market day"), [360]).cost_a_year is None


def test_a_planners_own_vehicles_are_counted_as_they_are():
    full = LINE.directions[0].full
    timetable = Timetable([Trip(0, full, 360, 7), Trip(0, full, 500, 3), Trip(0, full, 600, 7)])
    fleet = Fleet.of(LINE, timetable)
    assert (fleet.size, fleet.peak_time, fleet.platform_hours * 60) == (2, 500, 55 + 295)


def test_with_no_km_a_bus_turns_at_the_station_nearest_the_same_share_of_the_run():
    """It ends a quarter of the way out, and the way back has a station 6 minutes from its end."""
    out, back = (
        Direction(
            Route(tuple(map(Station, names))),
            TravelTimes.of([[(0, mean, 0)] for mean in means]),
            Demand.of([(0, 9, 0, 1, 1)]),
            Settings(capacity=9),
        )
        for names, means in [("ABZ", (10, 30)), ("ZYXA", (10, 14, 6))]
    )
    short = Pattern("short", (0, 1))
    timetable = Timetable([Trip(0, short, 360), Trip(0, short, 400)])
    assert Plan.given(Line((out, back)), timetable).fleet.empty_hours == 6 / 60


@st.composite
def roads(draw):
    """Lines or loops on one road, whose two directions may each have stations of their own."""
    settings = Settings(
        capacity=9,
        layover_min=draw(st.sampled_from([5, 0, 12])),
        return_min=draw(st.sampled_from([None, 10, 60])),
    )
    is_loop, directions = draw(st.sampled_from([False, False, True])), []
    for way in range(draw(st.sampled_from([2, 1, 2]))):
        posts = sorted({0, 27, *draw(st.sets(st.sampled_from(KM_POSTS), min_size=1))}, reverse=way)
        ends = {0: "Terminal", 27: "Terminal"} if is_loop else {0: f"A{way}", 27: f"Z{way}"}
        stations = [Station(ends.get(km, f"km {km}"), abs(km - posts[0])) for km in posts]
        paces = draw(st.lists(st.sampled_from([1, 2, 0.5]), min_size=1, max_size=3))
        travel = [
            [(60 * hour, pace * abs(there - here), 1) for hour, pace in enumerate(paces)]
            for here, there in pairwise(posts)
        ]
        parts = Route(tuple(stations)), TravelTimes.of(travel), Demand.of([(0, 9, 0, 1, 1)])
        directions.append(Direction(*parts, settings))
    return Line(tuple(directions))


ON_ONE_ROAD = mixed(roads(), st.integers(0, 240).map(float))


def assert_fewest_buses(plan, turns):
    """Gives each pair of trips that a bus runs in turn."""
    vehicles = [trip.vehicle for trip in plan.timetable]
    assert sorted(set(vehicles)) == list(range(1, plan.fleet.size + 1))
    blocks = (np.flatnonzero(np.equal(vehicles, vehicle)) for vehicle in set(vehicles))
    pairs = [pair for block in blocks for pair in pairwise(block)]
    assert all(turns.can_follow[pair] for pair in pairs)
    # Each pair of trips that one bus runs back to back saves a bus.
    most_pairs = (maximum_bipartite_matching(csr_array(turns.can_follow)) >= 0).sum()
    assert plan.fleet.size == plan.trips - most_pairs
    return pairs


@seeded(40)
@given(lines(return_min=LIMITS["return_min"]), st.lists(st.integers(0, 660), min_size=1))
def test_one_direction_needs_as_many_buses_as_are_ever_busy_at_once(line, departures):
    plan = Plan.given(line, full_trips(line, departures))
    assert_fewest_buses(plan, Turns(line, plan.timetable))
    assert plan.fleet.most_busy(0, max(departures)) == plan.fleet.size


@seeded(100)
@given(ON_ONE_ROAD, st.sampled_from([None, 15, 0, 4]), st.sampled_from([30, 1]))
def test_blocks_have_the_fewest_buses_then_platform_hours_then_empty_running(line, depot, stay):
    line = line.with_settings(depot_run_min=depot, least_depot_stay_min=stay)
    plan = Plan.given(line, line.own_timetable)
    assert [trip[:3] for trip in plan.timetable] == [trip[:3] for trip in line.own_timetable]
    turns = Turns(line, plan.timetable)
    pairs = assert_fewest_buses(plan, turns)

    gaps, there_and_back = plan.timetable.departures - turns.arrival[:, None], 2 * (depot or 0)
    home = (gaps >= there_and_back + stay - 1e-6) & (depot is not None)
    paid, empty = (np.where(home, there_and_back, each) for each in (gaps, turns.empty_min))
    costs = np.where(turns.can_follow, paid * 1e6 + empty - 1e11, 0)
    best = [pair for pair in zip(*linear_sum_assignment(costs), strict=True) if costs[pair]]
    fleet, at_ends = plan.fleet, plan.fleet.size * there_and_back
    between = (fleet.platform_hours - fleet.bus_hours) * 60 - at_ends
    assert between == pytest.approx(sum(paid[pair] for pair in best), abs=1e-6)
    assert fleet.empty_hours * 60 - at_ends == pytest.approx(sum(empty[pair] for pair in best))

    staying = [pair for pair in pairs if not home[pair]]
    for (one, its_next), (other, others_next) in permutations(staying, 2):
        if turns.start[its_next] == turns.start[others_next] and its_next < others_next:
            assert turns.ready[one, its_next] <= turns.ready[other, others_next] + 1e-6
