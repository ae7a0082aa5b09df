"""A quick estimate of a candidate's blocks: each trip takes the bus that came last.

With two places that needs the fewest buses; with more it may need one too many. Its hours are
close to those of the exact blocks, which every plan is given in the end.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from xlbus.model.arrays import Floats, Ints
from xlbus.model.empty_runs import depot_runs, empty_run, start_of
from xlbus.model.line import Line
from xlbus.model.timetable import Timetable, Trip
from xlbus.planning.search.candidate import (
    KM,
    LATE_MIN,
    PATTERNS,
    PLATFORM_MIN,
    RUNNING_MIN,
    Patterns,
)
from xlbus.simulation.compiled import inner

_ROW_S = 10  # or the next multiple of the rounding
_NEVER = 10**7

# The columns of `Turns.times`: the run, the soonest that its bus can leave again anywhere, and
# from AT_PLACE on, the soonest at each place.
_RUN, _SOONEST, _AT_PLACE = range(3)
# The columns of a waiting bus: when it can first leave, and the trip that it ran last.
_FREE, _DEPARTURE, _ROW, _PATTERN = range(4)


class Turns(NamedTuple):
    """How long each pattern keeps its bus, by the time of day. Times are whole seconds."""

    row_s: int
    times: NDArray[np.int32]  # [pattern, row, column], from its departure
    place: Ints  # by pattern: where it starts
    pull_out: Ints  # by pattern: from the depot to its start
    pull_in: Ints
    km: Floats  # by pattern
    empty_km: Floats  # [pattern, place]
    layover: int
    least_stay: int  # in the depot

    @classmethod
    def of(cls, line: Line, patterns: Patterns, until: int) -> Self:
        settings, step = line.settings, line.settings.rounding_s
        row_s, layover = -(-_ROW_S // step) * step, round(settings.layover_min * 60)
        starts = [start_of(line, *each) for each in patterns]
        places = sorted(set(starts))
        # A row holds the longer of the times at its two ends, so that no bus is counted on early.
        ends = np.add.outer(sorted({0, row_s - step}), np.arange(0, until + 1, row_s)) / 60
        times = np.empty((len(patterns), ends.shape[1], _AT_PLACE + len(places)), np.int32)
        km, empty_km = np.empty(len(patterns)), np.empty((len(patterns), len(places)))
        for number, (way, pattern) in enumerate(patterns):
            direction = line.directions[way]
            run = direction.run_min(ends, pattern)
            times[number, :, _RUN] = np.round(run.max(axis=0) * 60)
            for column, place in enumerate(places):
                empty, empty_km[number, column] = empty_run(line, way, pattern, ends.ravel(), place)
                ready = (run + empty.reshape(run.shape)).max(axis=0) + settings.layover_min
                times[number, :, _AT_PLACE + column] = np.ceil(ready * 60 - 1e-6)
            km[number] = direction.route.km_between(pattern.first, pattern.last)
        times[..., _SOONEST] = times[..., _AT_PLACE:].min(axis=2)
        depot = depot_runs(line, Timetable(Trip(*each, 0) for each in patterns))
        pull_out, pull_in = (np.round(runs * 60).astype(np.int64) for runs in depot[:2])
        stay = round(min(depot.least_stay_min * 60, _NEVER))
        start = np.array([places.index(each) for each in starts])
        return cls(row_s, times, start, pull_out, pull_in, km, empty_km, layover, stay)


@inner
def measure_blocks(
    out: Ints, back: Ints, turns: Turns, fleet: int, room: Ints, measures: Floats
) -> None:
    """Measure the hours and km of two directions' trips, and how late a fleet would run them.

    `room` is to work in, as [2, trip, 4].
    """
    times, running, waiting = turns.times, room[0], room[1]
    head = tail = standing = buses = taken_out = taken_back = 0
    platform = empty = in_service = late = 0
    km = 0.0
    while taken_out < len(out) or taken_back < len(back):
        if taken_back == len(back) or (taken_out < len(out) and out[taken_out] < back[taken_back]):
            trip, taken_out = out[taken_out], taken_out + 1
        else:
            trip, taken_back = back[taken_back], taken_back + 1
        time, pattern = trip // PATTERNS, trip % PATTERNS
        place = turns.place[pattern]
        while head < tail and running[head, _FREE] <= time:
            _move(running, head, waiting, standing)
            head, standing = head + 1, standing + 1

        bus = standing - 1
        while bus >= 0 and _ready(waiting, bus, times, place) > time:
            bus -= 1
        if bus < 0 and buses == fleet:  # the trip takes the bus that will be there first
            soonest = _NEVER
            other = 0
            while other < standing or (head < tail and running[head, _FREE] < soonest):
                if other == standing:
                    _move(running, head, waiting, standing)
                    head, standing = head + 1, standing + 1
                ready = _ready(waiting, other, times, place)
                if ready < soonest:
                    bus, soonest = other, ready
                other += 1
            late += max(soonest - time, 0)

        if bus < 0:
            buses += 1
            platform += turns.pull_out[pattern]
            empty += turns.pull_out[pattern]
        else:
            last, row = waiting[bus, _PATTERN], waiting[bus, _ROW]
            gap = time - waiting[bus, _DEPARTURE] - times[last, row, _RUN]
            by_depot = turns.pull_in[last] + turns.pull_out[pattern]
            if gap >= by_depot + turns.least_stay:
                platform += by_depot
                empty += by_depot
            else:
                turn = times[last, row, _AT_PLACE + place] - times[last, row, _RUN]
                platform += max(gap, turn)
                empty += turn - turns.layover
                km += turns.empty_km[last, place]
            standing -= 1
            for later in range(bus, standing):
                _move(waiting, later + 1, waiting, later)

        row = np.uint32(time) // np.uint32(turns.row_s)
        in_service += times[pattern, row, _RUN]
        km += turns.km[pattern]
        free, bus = time + times[pattern, row, _SOONEST], tail
        while bus > head and running[bus - 1, _FREE] > free:
            _move(running, bus - 1, running, bus)
            bus -= 1
        running[bus, _FREE], running[bus, _DEPARTURE] = free, time
        running[bus, _ROW], running[bus, _PATTERN] = row, pattern
        tail += 1

    pull_ins = 0
    for bus in range(head, tail):
        pull_ins += turns.pull_in[running[bus, _PATTERN]]
    for bus in range(standing):
        pull_ins += turns.pull_in[waiting[bus, _PATTERN]]
    measures[PLATFORM_MIN] = (in_service + platform + pull_ins) / 60
    measures[RUNNING_MIN] = (in_service + empty + pull_ins) / 60
    measures[KM], measures[LATE_MIN] = km, late / 60


@inner
def _ready(buses: Ints, bus: int, times: NDArray[np.int32], place: int) -> int:
    """When a bus can leave a place."""
    turn = times[buses[bus, _PATTERN], buses[bus, _ROW], _AT_PLACE + place]
    return int(buses[bus, _DEPARTURE] + turn)


@inner
def _move(source: Ints, bus: int, target: Ints, to: int) -> None:
    for column in range(4):
        target[np.uint64(to), column] = source[np.uint64(bus), column]


@inner
def turn_seconds(turns: Turns, pattern: int, time: float) -> float:
    """How soon after a departure its bus can leave again."""
    return float(turns.times[pattern, int(time) // turns.row_s, _SOONEST])
