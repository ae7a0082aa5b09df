"""A timetable laid out as the arrays that the kernel runs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Flags, Floats, Ints
from xlbus.model.empty_runs import empty_runs
from xlbus.model.line import Line
from xlbus.model.settings import EVERY_HOUR
from xlbus.model.timetable import Pattern, Timetable
from xlbus.simulation.days import Day
from xlbus.simulation.kernel import Carried, Queues, Roads, TripArrays, carry_riders, move_buses


class Trace(NamedTuple):
    """One direction on one day."""

    leaving: Floats  # [trip, station]
    late: Flags  # by trip: it waited for its bus
    riders: Carried


class Headways(NamedTuple):
    """By trip of one direction: the one ahead on its pattern, and the printed minutes between."""

    ahead: Ints  # the first of a pattern has itself
    minutes: Floats


class Operation:
    """A timetable on its line, ready to be run on any day."""

    def __init__(
        self, line: Line, timetable: Timetable, capacity: int = 0, by_hour: bool = False
    ) -> None:
        self.line, self._capacity = line, capacity or line.settings.capacity
        groups = timetable.by_pattern()
        self.arrays = _trip_arrays(line, timetable)
        self.roads = _roads(line, list(groups))
        self.rows = [
            np.flatnonzero(self.arrays.direction == d) for d in range(len(line.directions))
        ]
        self.trips = max(map(len, self.rows))  # in the busier direction
        self._queues = [
            _queues(len(each.route), [pattern if d == number else None for d, pattern in groups])
            for number, each in enumerate(line.directions)
        ]
        self.headways = [_headways(self.arrays, rows) for rows in self.rows]
        by_hour = by_hour or line.settings.applies_to == EVERY_HOUR
        self.hours = [each.judged_hours if by_hour else np.empty(0) for each in line.directions]

    def run(self, day: Day) -> list[Trace]:
        """What happens in each direction."""
        everywhere, late = move_buses(self.arrays, self.roads, day.off_time_min, day.traffic)
        traces = []
        for number, rows in enumerate(self.rows):
            direction = self.line.directions[number]
            leaving = everywhere[rows, : len(direction.route)]
            carried = carry_riders(
                leaving,
                self.arrays.pattern[rows],
                self._queues[number],
                day.riders[number],
                self._capacity,
                self.hours[number],
            )
            traces.append(Trace(leaving, late[rows], carried))
        return traces


def _trip_arrays(line: Line, timetable: Timetable) -> TripArrays:
    trips, departures = len(timetable), np.array(timetable.departures)
    direction, row, pattern = np.zeros((3, trips), np.int64)
    not_before = np.full((trips, max(len(each.route) for each in line.directions)), -np.inf)
    for number, ((way, stops), rows) in enumerate(timetable.by_pattern().items()):
        direction[rows], pattern[rows] = way, number
        own = line.directions[way]
        if held := [
            station for station in stops.calls[1:-1] if own.route.stations[station].timepoint
        ]:
            not_before[np.ix_(rows, held)] = own.schedule(departures[rows], stops)[:, held]
    for way in range(len(line.directions)):
        row[direction == way] = np.arange((direction == way).sum())
    next_trip, empty_min = np.full(trips, -1), np.zeros(trips)
    if line.is_two_way:  # with one direction the way back is not simulated, so no bus is late
        next_trip[:], empty_min, *_ = empty_runs(line, timetable)
    return TripArrays(departures, direction, row, pattern, next_trip, empty_min.copy(), not_before)


def _headways(arrays: TripArrays, rows: Ints) -> Headways:
    ahead, patterns, departures = (
        np.arange(len(rows)),
        arrays.pattern[rows],
        arrays.departure[rows],
    )
    for pattern in np.unique(patterns):
        alike = np.flatnonzero(patterns == pattern)
        ahead[alike[1:]] = alike[:-1]
    return Headways(ahead, departures - departures[ahead])


def _roads(line: Line, patterns: Sequence[tuple[int, Pattern]]) -> Roads:
    """The directions' tables are padded to one size. A last step that never starts ends each."""
    tables = [each.travel for each in line.directions]
    segments, steps = np.max([each.mean_min.shape for each in tables], axis=0)
    starts = np.full((len(tables), steps + 1), np.inf)
    mean, sd = np.zeros((2, len(tables), segments, steps))
    for way, travel in enumerate(tables):
        starts[way, : len(travel.starts)] = travel.starts
        mean[way, : travel.segments, : len(travel.starts)] = travel.mean_min
        sd[way, : travel.segments, : len(travel.starts)] = travel.sd_min
    saved = np.zeros((len(patterns), segments))
    for number, (_, pattern) in enumerate(patterns):
        saved[number, [station - 1 for station in pattern.passed]] = line.settings.stop_time_s / 60
    ends: Ints = np.array([(pattern.first, pattern.last) for _, pattern in patterns], np.int64)
    return Roads(starts, mean, sd, ends, saved)


def _queues(stations: int, patterns: Sequence[Pattern | None]) -> Queues:
    """`patterns` has None for those of the other direction."""
    calls = np.zeros(stations, np.int64)  # a bit for each pattern
    for bit, pattern in enumerate(patterns):
        calls[list(pattern.calls if pattern else ())] |= 1 << bit
    origin, destination = np.indices((stations, stations))
    serving = calls[origin] & calls[np.where(destination > origin, destination, -1)]
    keys, of_journey = np.unique(origin << len(patterns) | serving, return_inverse=True)
    first = np.searchsorted(keys >> len(patterns), np.arange(stations + 1))
    served = (keys >> np.arange(len(patterns))[:, None] & 1).astype(bool)
    return Queues(first, of_journey.reshape(stations, stations), served)
