"""The departures that the search may choose among, and the check that it keeps to them."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from xlbus.model import limits as most
from xlbus.model.arrays import Flags, Floats, Ints
from xlbus.model.compiled import compiled, inner
from xlbus.model.errors import ConflictError
from xlbus.model.line import Line
from xlbus.model.settings import ANY, CLOCK_FACE
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.limits.headways import HeadwayLimits
from xlbus.planning.search.candidate import (
    CHANGES,
    ODD_HEADWAYS,
    OFFSET,
    PATTERN,
    PATTERN_BASE,
    SHORTS,
    TIME,
    TRIPS,
    Candidate,
    Patterns,
    short_departure,
)

HOUR = 3600
FINE_UNDER, FINE_STEP = 180, 15  # a headway under three minutes need not be whole minutes

# A window of service: its direction, when it opens, and the bounds on
# its first and its last departure.
DIRECTION, OPENS, FIRST_FROM, FIRST_BY, LAST_FROM, LAST_BY = range(6)


class HeadwayOptions(NamedTuple):
    """The limits on a line's departures, as arrays. Times are whole seconds."""

    step: int  # departures are its multiples, except those that the planner fixed
    shortest: int
    banded: Ints  # the headways that a band may have, in order; none where any will do
    is_banded: Flags  # the same, by second
    latest_next: Ints  # [direction, second of a full trip]
    earliest_before: Ints
    windows: Ints  # [window, field]
    direction: Ints  # by pattern
    start: Ints  # by pattern: the first pattern that starts at the same station

    @classmethod
    def of(cls, line: Line, limits: Sequence[DispatchLimits], patterns: Patterns) -> Self:
        step, shortest = line.settings.rounding_s, limits[0].headways.shortest
        windows = np.vstack([_windows(line, way, each) for way, each in enumerate(limits)])
        longest_run = max(d.scheduled_travel.mean_min.max(axis=1).sum() for d in line.directions)
        until = min(windows[:, LAST_BY].max() + math.ceil(longest_run * 60), most.HOURS * HOUR)
        headways = [HeadwayLimits(each, until) for each in line.directions]
        latest_next = np.array([each.latest_next for each in headways])
        banded = banded_headways(line)
        starts = [(way, pattern.first) for way, pattern in patterns]
        return cls(
            step,
            shortest,
            banded,
            np.isin(np.arange(HOUR + 1), banded),
            latest_next,
            np.array([each.earliest_before for each in headways]),
            windows,
            np.array([way for way, _ in patterns]),
            np.array([starts.index(each) for each in starts]),
        )

    @property
    def until(self) -> int:
        """The last second at which any trip may leave."""
        return len(self.latest_next[0]) - 1


def banded_headways(line: Line) -> Ints:
    """The seconds that a band's headway may be. Raises ConflictError where there are none."""
    settings = line.settings
    if settings.headways == ANY:
        return np.empty(0, np.int64)
    standards = [band.max_headway_min for each in line.directions for band in each.standards]
    longest_min = [settings.max_headway_min or most.HOURS * 60, *standards]
    headways = np.arange(settings.rounding_s, max(longest_min) * 60 + 1e-6, settings.rounding_s)
    headways = headways.astype(np.int64)
    fits = headways % np.where(headways < FINE_UNDER, FINE_STEP, 60) == 0
    fits &= headways >= (settings.min_headway_min or 0) * 60 - 1e-6
    if settings.headways == CLOCK_FACE:
        fits &= HOUR % headways == 0
    if not (fits & (headways <= min(longest_min) * 60 + 1e-6)).any():
        raise ConflictError(
            f"Headways is {settings.headways}, but no such headway keeps Min headway, Max headway"
            " and Round departures to. Widen the headway limits, or set Headways to any."
        )
    return np.compress(fits, headways)


def _windows(line: Line, way: int, limits: DispatchLimits) -> Ints:
    """One direction's windows. A last trip may leave after demand ends, unless it is fixed."""
    settings, step, rows = line.settings, line.settings.rounding_s, []
    closes = [window.start - limits.headways.shortest for window in limits.windows[1:]]
    for window, close in zip(limits.windows, [*closes, most.HOURS * HOUR], strict=True):
        first_by = min(limits.headways.latest_next[window.start] // step * step, window.end)
        first_from = min(-(-window.start // step) * step, first_by)
        if window.opens_with_trip:
            first_by, is_fixed = window.start, settings.first_departure is not None
            first_from = first_by if is_fixed else max(first_by - HOUR, 0) // step * step
        last_by = min(limits.headways.latest_next[window.end], window.end + HOUR, close)
        last_by = max(last_by // step * step, window.end)
        rows.append([way, window.start, first_from, first_by, window.end, last_by])
    windows = np.array(rows)
    if settings.last_departure is not None:
        windows[-1, LAST_BY] = windows[-1, LAST_FROM]
    return windows


@inner
def keeps_window(cycles: Ints, count: int, window: int, options: HeadwayOptions) -> bool:
    """Whether a window's full trips start and end in time, and keep the max headway."""
    bounds = options.windows[window]
    latest_next = options.latest_next[bounds[DIRECTION]]
    if not count or not bounds[FIRST_FROM] <= cycles[0, TIME] <= bounds[FIRST_BY]:
        return False
    if not bounds[LAST_FROM] <= cycles[count - 1, TIME] <= bounds[LAST_BY]:
        return False
    for cycle in range(1, count):
        before = cycles[cycle - 1, TIME]
        if not before <= cycles[cycle, TIME] <= min(latest_next[before], bounds[LAST_BY]):
            return False
    return True


@compiled
def list_trips(candidate: Candidate, way: int, options: HeadwayOptions, trips: Ints) -> int:
    """Put one direction's trips into `trips`, in order, and give their number; or -1."""
    listed, until = 0, options.latest_next.shape[1]
    for window, count in enumerate(candidate.counts):
        cycles, before = candidate.cycles[window], options.windows[window, OPENS]
        for cycle in range(count if options.windows[window, DIRECTION] == way else 0):
            shorts = cycles[cycle, SHORTS]
            if listed + shorts >= len(trips):
                return -1
            for ahead in range(shorts - 1, -2, -1):
                time, pattern = cycles[cycle, TIME], way
                if ahead >= 0:
                    headway, last = max(time - before, 0), time + cycles[cycle, OFFSET]
                    time = short_departure(last, headway, shorts, ahead, options.step)
                    pattern = cycles[cycle, PATTERN]
                    if not 0 <= time < until:
                        return -1
                trip, place = time * PATTERN_BASE + pattern, listed
                while place and trips[place - 1] > trip:
                    trips[place] = trips[place - 1]
                    place -= 1
                trips[place] = trip
                listed += 1
            before = cycles[cycle, TIME]
    return listed


@inner
def measure_headways(
    trips: Ints, way: int, options: HeadwayOptions, latest: Ints, measures: Floats
) -> bool:
    """Count one direction's trips, changes and odd headways. False where two leave too close.

    `latest` is room to work in, as [3, pattern].
    """
    at_start, on_pattern, headways = latest[0], latest[1], latest[2]
    for pattern in range(len(headways)):
        at_start[pattern] = on_pattern[pattern] = headways[pattern] = -1
    changes = odd = 0
    for trip in trips:
        time, pattern = trip // PATTERN_BASE, trip % PATTERN_BASE
        start = options.start[pattern]
        if at_start[start] >= 0 and time - at_start[start] < options.shortest:
            return False
        if on_pattern[pattern] >= 0 and len(options.banded):
            headway = time - on_pattern[pattern]
            changes += 0 <= headways[pattern] != headway
            odd += headway % 60 != 0 if headway > HOUR else not options.is_banded[headway]
            headways[pattern] = headway
        at_start[start] = on_pattern[pattern] = time
    measures[TRIPS + way], measures[CHANGES + way] = len(trips), changes
    measures[ODD_HEADWAYS + way] = odd
    return True
