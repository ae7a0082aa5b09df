"""The best departures for a given number of trips. It sees only the search's own days."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Floats
from xlbus.model.settings import EVERY_STATION
from xlbus.planning.allocation import allocate_trips
from xlbus.planning.calibration.by_trips.least_overflow import (
    DepartureGrid,
    GridLoads,
    least_overflow_path,
)
from xlbus.planning.calibration.goal import Goal
from xlbus.planning.calibration.overflow import Bus, CumulativeLoad
from xlbus.planning.calibration.parameters import Departures
from xlbus.planning.departures import departures_of, timetable_of
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.loads import meeting_times
from xlbus.planning.periods import TripsByPeriod
from xlbus.simulation import simulate_all
from xlbus.simulation.days import Days, Stream


class _Proposal(NamedTuple):
    planned: TripsByPeriod
    missed_over_allowed: Floats


class DepartureSearch:
    """Proposes better departures for a timetable's trips, and compares them in simulation."""

    def __init__(self, limits: DispatchLimits, days: Days, goal: Goal) -> None:
        self._limits, self._days, self._goal = limits, days, goal
        direction, windows = limits.direction, limits.windows
        self._load = CumulativeLoad(direction, windows[0].start / 60, windows[-1].end / 60)
        self._riders, self._variance, _ = self._load.of(direction.demand)
        wanted_days = Departures.RIDERS_SAMPLED / direction.demand.total
        self._day_count = int(np.clip(wanted_days, Departures.FEWEST_DAYS, Departures.MOST_DAYS))

    def improve(self, start: TripsByPeriod) -> TripsByPeriod:
        """The proposal that does best in simulation, which may be the one it began with."""
        first = self._simulated(start)
        proposals = [first, *self._flatter(start), *self._least_overflow(first)]
        return min(proposals, key=lambda proposal: proposal.missed_over_allowed.max()).planned

    def _flatter(self, start: TripsByPeriod) -> Iterator[_Proposal]:
        """Propose flatter peaks: with too few buses, an uneven start repeats every round trip."""
        limits, periods = self._limits, start.periods
        trips = round(start.trips.sum()) + limits.opening_trips
        for power in Departures.FLATTER_POWERS if limits.fleet else ():
            shape = periods.minutes * (start.trips / periods.minutes) ** power
            yield self._simulated(
                TripsByPeriod(periods, allocate_trips(limits, periods, shape, trips))
            )

    def _least_overflow(self, latest: _Proposal) -> Iterator[_Proposal]:
        """Propose the path of least overflow; for `every station`, again, favouring the worst."""
        limits, bus = self._limits, Bus.of(self._limits.settings)
        guide = departures_of(limits, latest.planned)[limits.opening_trips :]
        grid = DepartureGrid.near(limits, guide)
        loads = self._loads_at(grid.times)
        by_station = limits.settings.applies_to == EVERY_STATION
        if by_station:
            loads.weights[:] = self._station_weights(grid.times, guide)
        for _ in range(Departures.STATION_ROUNDS if by_station else 1):
            if by_station and (ratios := latest.missed_over_allowed).any():
                loads.weights[:] *= np.maximum(ratios / ratios.max(), Departures.LEAST_KEPT)
                loads.weights[:] /= loads.weights.max()
            path = least_overflow_path(grid, loads, bus, Departures.EVENNESS, len(guide))
            if not len(path):
                return
            latest = self._simulated(self._within_fleet(grid.times[path]))
            yield latest

    def _loads_at(self, times: Floats) -> GridLoads:
        riders, variance = (self._load.at(each, times) for each in (self._riders, self._variance))
        # Of those who are waiting as service starts, only a trip at that moment takes any away.
        room = self._limits.settings.capacity * self._limits.opening_trips
        riders[0] = np.minimum(riders[0], room)
        return GridLoads(riders, variance, np.ones_like(riders))

    def _simulated(self, planned: TripsByPeriod) -> _Proposal:
        timetable = timetable_of([self._limits], [planned])
        (outcome,) = simulate_all(self._days, [timetable], Stream.SEARCH, self._day_count)
        # The interval is scaled to what it will be on the reported days.
        margins = math.sqrt(self._day_count / self._limits.settings.replications)
        return _Proposal(planned, self._goal.missed_over_allowed(outcome, margins))

    def _station_weights(self, times: Floats, guide: Floats) -> Floats:
        """By [time, station]: the riders whom a bus meets, over the usual number there."""
        direction = self._limits.direction
        meeting = meeting_times(direction, guide)
        shares = np.zeros((len(times), direction.travel.segments))
        for arrivals in direction.arrivals():
            met = np.diff(arrivals.total_by(meeting[:, arrivals.origin]), prepend=0)
            shares[:, arrivals.origin] = np.interp(times, guide, met / arrivals.riders.sum())
        return shares * len(guide) + Departures.IDLE_WEIGHT

    def _within_fleet(self, departures: Floats) -> TripsByPeriod:
        limits = self._limits
        planned = TripsByPeriod.one_each(departures, limits.windows)
        if not limits.fleet:
            return planned
        trips = len(departures) + limits.opening_trips
        return TripsByPeriod(
            planned.periods, allocate_trips(limits, planned.periods, planned.trips, trips)
        )
