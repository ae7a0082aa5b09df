"""The compiled simulation against a plain one, which follows each rider."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.core.plain_day import plain_day, plain_measures
from tests.core.strategies import LIMITS, lines, mixed, seeded
from xlbus.planning.plans import Plan
from xlbus.simulation import simulate_one
from xlbus.simulation.days import Days
from xlbus.simulation.operation import Operation

ANY_TIMETABLE = mixed(
    lines(
        ways=st.integers(1, 2),
        replications=st.just(2),
        applies_to=st.just("every hour"),
        layover_min=LIMITS["layover_min"],
        stop_time_s=st.sampled_from([30, 600]),
    )
)


def assert_same_measures(measures, riders, weight):
    assert measures.riders == pytest.approx(sum(rider.weight for rider in riders) / weight)
    for name, expected in plain_measures(riders).items():
        estimate = getattr(measures, name)
        assert (estimate and estimate.mean) == pytest.approx(expected), name


@seeded(70)
@given(ANY_TIMETABLE)
def test_every_measure_agrees_with_a_rider_by_rider_model(line):
    plan = Plan.given(line, line.own_timetable)
    days = [Days(line).sample(number, plan.trips) for number in range(2)]
    riders, buses = zip(*(plain_day(line, plan, day) for day in days), strict=True)
    riders, weights = [*riders[0], *riders[1]], [day.weight for day in days]
    outcome, traces = (
        simulate_one(line, plan.timetable),
        Operation(line, plan.timetable).run(days[0]),
    )

    for way, (own, trace) in enumerate(zip(outcome.directions, traces, strict=True)):
        ran = [[bus for bus in day if bus.trip.direction == way] for day in buses]
        for bus, leaving in zip(ran[0], trace.leaving, strict=True):
            assert leaving[list(bus.times)] == pytest.approx(list(bus.times.values()))
        loads = [[list(bus.loads.values()) for bus in day] for day in ran]
        assert own.calls.load[:-1] == pytest.approx(np.average(loads, 0, weights))
        if line.is_two_way:
            late = [np.mean([bus.late for bus in day]) for day in ran]
            assert own.late.mean == pytest.approx(np.average(late, 0, weights))

        here = [rider for rider in riders if rider.direction == way]
        assert_same_measures(own.total, here, sum(weights))
        for i, station in enumerate(own.stations):
            assert_same_measures(station, [r for r in here if r.origin == i], sum(weights))
        for start, end, missed in own.hours:
            expected = plain_measures([r for r in here if start <= r.arrival < end])["missed"]
            assert (missed and missed.mean) == pytest.approx(expected)

    assert_same_measures(outcome.total, riders, sum(weights))
    rides = [(r.alighted - r.boarded, r.weight) for r in riders if r.boarded is not None]
    minutes, shares = np.reshape(rides, (-1, 2)).T
    assert outcome.ride_min == pytest.approx(np.average(minutes, 0, shares) if rides else None)


@seeded(60)
@given(ANY_TIMETABLE)
def test_riders_are_conserved_and_buses_keep_their_calls_capacity_and_timepoints(line):
    timetable = Plan.given(line, line.own_timetable).timetable
    day = Days(line).sample(0, len(timetable))
    for way, (leaving, late, carried) in enumerate(Operation(line, timetable).run(day)):
        direction, trips = line.directions[way], timetable.in_direction(way)
        first, _, destination = day.riders[way]
        schedule = direction.schedule_of(trips)
        calls, stations = ~np.isnan(schedule), len(direction.route)

        assert list(carried.arrivals.sum(axis=0)) == list(np.diff(first))
        stranded = np.diff(first) - carried.boarded.sum(axis=0)
        assert np.all((carried.arrivals[-1] <= stranded) & (stranded <= carried.missed.sum(axis=0)))
        alighted = carried.boarded - np.diff(carried.load, prepend=0)
        unserved = np.bincount(destination, minlength=stations) - alighted.sum(axis=0)
        assert min(alighted.min(), unserved.min()) >= 0
        assert unserved.sum() == stranded.sum()

        assert not (carried.boarded + alighted)[~calls].any()
        assert not any(
            load[trip.pattern.last :].any() for trip, load in zip(trips, carried.load, strict=True)
        )
        assert np.all((carried.load >= 0) & (carried.load <= line.settings.capacity))
        assert np.all(carried.load[carried.missed[:-1] > 0] == line.settings.capacity)

        assert np.all(np.diff(leaving, axis=1) >= 0)
        for (_, pattern), rows in trips.by_pattern().items():
            in_order = leaving[rows][np.lexsort(leaving[rows].T[::-1])]
            assert np.all(np.diff(in_order, axis=0) >= 0)
            assert line.is_two_way or np.array_equal(in_order, leaving[rows])
            held = np.ix_(
                rows, [i for i in pattern.calls[1:-1] if i in direction.route.holding_stations]
            )
            assert np.all(leaving[held] >= schedule[held] - 1e-9)
        assert line.is_two_way or not late.any()
