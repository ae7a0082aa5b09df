"""A quick estimate of a candidate's blocks: each trip takes the bus that came last.

With two places that needs the fewest buses; with more it may need one too many. Its hours are
close to those of the exact blocks, which every plan is given in the end.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from xlbus.model.arrays import Floats, Ints
from xlbus.model.compiled import inner
from xlbus.model.empty_runs import depot_runs, empty_run, start_of
from xlbus.model.line import Line
from xlbus.model.timetable import Timetable, Trip
from xlbus.planning.search.candidate import (
    KM,
    LATE_MIN,
    PATTERN_BASE,
    PLATFORM_MIN,
    RUNNING_MIN,
    Patterns,
)

_ROW_S = 10  # or the next multiple of the rounding
_NEVER = 10**7

# The columns of `Turns.times`: the run, the soonest that its bus can leave again anywhere, and
# from AT_PLACE on, the soonest at each place.
_RUN, _SOONEST, _AT_PLACE = range(3)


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

    `room` is to work in, as [2, trip].
    """
    times, running, waiting = turns.times, room[0], room[1]  # both in order of coming free
    head = tail = standing = buses = taken_out = taken_back = 0
    in_service = between = empty = late = 0
    km = 0.0
    while taken_out < len(out) or taken_back < len(back):
        going = out[taken_out] if taken_out < len(out) else _NEVER * PATTERN_BASE
        coming = back[taken_back] if taken_back < len(back) else _NEVER * PATTERN_BASE
        taken_out, taken_back = taken_out + (going < coming), taken_back + (going >= coming)
        time, pattern = divmod(min(going, coming), PATTERN_BASE)
        place = turns.place[pattern]
        while head < tail and _free(running[head]) <= time:
            waiting[standing], head, standing = running[head], head + 1, standing + 1

        taken = standing - 1
        while taken >= 0 and _time(waiting[taken], times, _AT_PLACE + place) > time:
            taken -= 1
        if taken < 0 and buses == fleet:  # the trip waits for the bus that will be there first
            other, soonest = 0, _NEVER
            while other < standing or (head < tail and _free(running[head]) < soonest):
                if other == standing:
                    waiting[standing], head, standing = running[head], head + 1, standing + 1
                ready = _time(waiting[other], times, _AT_PLACE + place)
                if ready < soonest:
                    taken, soonest = other, ready
                other += 1
            late += max(soonest - time, 0)

        gap = by_road = turns.pull_out[pattern]
        if taken < 0:
            buses += 1
        else:
            bus, standing = waiting[taken], standing - 1
            for later in range(taken, standing):
                waiting[later] = waiting[later + 1]
            arrival, ready = _time(bus, times, _RUN), _time(bus, times, _AT_PLACE + place)
            gap = by_road = turns.pull_in[bus % PATTERN_BASE] + turns.pull_out[pattern]
            if time - arrival < gap + turns.least_stay:  # it does not go home
                gap, by_road = max(time, ready) - arrival, ready - arrival - turns.layover
                km += turns.empty_km[bus % PATTERN_BASE, place]
        between, empty, km = between + gap, empty + by_road, km + turns.km[pattern]

        row = int(np.int64(np.uint32(time) // np.uint32(turns.row_s)))
        in_service += times[pattern, row, _RUN]
        bus, slot = _bus(time + times[pattern, row, _SOONEST], row, time, pattern), tail
        while slot > head and running[slot - 1] > bus:
            running[slot], slot = running[slot - 1], slot - 1
        running[slot], tail = bus, tail + 1

    for number in range(buses):
        bus = waiting[number] if number < standing else running[head + number - standing]
        in_service += turns.pull_in[bus % PATTERN_BASE]
    measures[PLATFORM_MIN] = (in_service + between) / 60
    measures[RUNNING_MIN] = (in_service + empty) / 60
    measures[KM], measures[LATE_MIN] = km, late / 60


@inner
def _bus(free: int, row: int, departure: int, pattern: int) -> int:
    """A bus as one number, which sorts by when it is free, and holds the trip that it ran last."""
    return ((free << 16 | row) << 18 | departure) * PATTERN_BASE + pattern


@inner
def _free(bus: int) -> int:
    return bus // PATTERN_BASE >> 34


@inner
def _time(bus: int, times: NDArray[np.int32], column: int) -> int:
    """When a bus arrives, or is ready at a place: its departure, plus that column of `times`."""
    trip, pattern = divmod(bus, PATTERN_BASE)
    return int(trip % 2**18 + times[pattern, trip // 2**18 % 2**16, np.uint32(column)])


@inner
def turn_seconds(turns: Turns, pattern: int, time: float) -> float:
    """How soon after a departure its bus can leave again."""
    return float(turns.times[pattern, int(time) // turns.row_s, _SOONEST])
