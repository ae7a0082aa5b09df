"""The compiled simulation against a plain one, which follows each rider."""

from bisect import bisect_right
from collections import Counter, deque
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given

from tests.core.strategies import lines, seeded, timetables
from xlbus.simulation.days import Days, earliest_times
from xlbus.study.scoring import simulate


@dataclass
class Rider:
    origin: int
    destination: int
    arrival: float
    refusals: int = 0
    boarded: float | None = None
    alighted: float | None = None


def plain_day(line, departures, day):
    """Every rider's fate, and each bus's time and load as it leaves each station."""
    first, arrival, destination = (column.tolist() for column in day.riders)
    stations, travel = range(len(line.route)), line.travel
    riders = [
        [Rider(i, destination[r], arrival[r]) for r in range(first[i], first[i + 1])]
        for i in stations
    ]
    queues = [deque(sorted(here, key=lambda rider: rider.arrival)) for here in riders]
    times, loads = np.zeros((2, len(departures), len(stations)))
    for trip, (now, schedule) in enumerate(zip(departures, line.schedule(departures), strict=True)):
        aboard = []
        for i, queue in enumerate(queues):
            if i:
                step = max(bisect_right(travel.starts, now + 1e-9) - 1, 0)
                mean, sd = travel.mean_min[i - 1, step], travel.sd_min[i - 1, step]
                now += max(mean + sd * day.traffic[trip, i - 1], 0)
                now = max(now, times[trip - 1, i] if trip else 0)
                if line.route.stations[i].timepoint and i != stations[-1]:
                    now = max(now, schedule[i])
            for rider in aboard:
                rider.alighted = now if rider.destination == i else None
            aboard = [rider for rider in aboard if rider.alighted is None]
            while queue and queue[0].arrival <= now and len(aboard) < line.settings.capacity:
                aboard.append(queue.popleft())
                aboard[-1].boarded = now
            for rider in queue:
                rider.refusals += rider.arrival <= now
            times[trip, i], loads[trip, i] = now, len(aboard)
    return [rider for here in riders for rider in here], times, loads


def plain_measures(riders):
    served = [rider for rider in riders if rider.boarded is not None]
    refusals = sum(rider.refusals for rider in riders)
    ratios = {
        "missed": (sum(r.refusals > 0 or r.boarded is None for r in riders), len(riders)),
        "refused": (refusals, refusals + len(served)),
        "wait_min": (sum(rider.boarded - rider.arrival for rider in served), len(served)),
        "stranded": (len(riders) - len(served), len(riders)),
    }
    return {name: top / bottom if bottom else None for name, (top, bottom) in ratios.items()}


@seeded(40)
@given(lines(), timetables)
def test_every_measure_agrees_with_a_rider_by_rider_model(line, departures):
    days = [Days(line).sample(number, len(departures)) for number in range(2)]
    riders, times, loads = zip(*(plain_day(line, departures, day) for day in days), strict=True)
    riders = [*riders[0], *riders[1]]
    outcome = simulate(line, departures, replications=2)

    assert days[0].run(earliest_times(line, departures)).leaving == pytest.approx(times[0])
    assert outcome.calls.load[:-1] == pytest.approx(np.mean(loads, axis=0))
    places = [[r for r in riders if r.origin == i] for i in range(len(line.route))]
    for measures, here in zip([outcome.total, *outcome.stations], [riders, *places], strict=True):
        assert measures.riders == len(here) / 2
        for name, expected in plain_measures(here).items():
            estimate = getattr(measures, name)
            assert (estimate and estimate.mean) == pytest.approx(expected)
    rides = [rider.alighted - rider.boarded for rider in riders if rider.boarded is not None]
    assert outcome.ride_min == pytest.approx(np.mean(rides) if rides else None)


@seeded(60)
@given(lines(), timetables)
def test_riders_are_conserved_and_buses_keep_their_order_capacity_and_timepoints(line, departures):
    day = Days(line).sample(0, len(departures))
    trace = day.run(earliest_times(line, departures))
    first, _, destination = day.riders

    boarded = trace.boarded[-1]
    alighted = Counter(goal for i, n in enumerate(boarded) for goal in destination[first[i] :][:n])
    aboard = np.cumsum([n - alighted[i] for i, n in enumerate(boarded)])
    assert list(trace.load.sum(axis=0)) == list(aboard)
    assert not trace.load[:, -1].any()
    assert np.all((trace.boarded <= trace.arrived) & (trace.arrived <= np.diff(first)))

    assert np.all((trace.load >= 0) & (trace.load <= line.settings.capacity))
    assert np.all(trace.load[trace.boarded < trace.arrived] == line.settings.capacity)
    assert np.all(np.diff(trace.leaving, axis=0) >= 0)
    assert np.all(np.diff(trace.leaving, axis=1) >= 0)
    held = [i for i, station in enumerate(line.route.stations[:-1]) if station.timepoint]
    assert np.all(trace.leaving[:, held] >= line.schedule(departures)[:, held] - 1e-9)
