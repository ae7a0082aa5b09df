"""The timetable of least expected overflow, as a shortest path through the day.

A bus's load depends mostly on when it leaves and when the one ahead left. So a step from one
departure to the next has a cost of its own, and dynamic programming places every bus at once.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.planning.calibration.overflow import Bus, normal_overflow, standardised
from xlbus.planning.calibration.parameters import Departures
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.simulation.compiled import compiled
from xlbus.simulation.days import in_parallel

_TIMES_A_TASK = 500


class DepartureGrid(NamedTuple):
    """The times at which a bus may leave, of which the first is the start of service.

    The bus ahead of one at time t left at one of `earliest[t]` to `latest[t]`, and it is itself
    among the `width` trips from number `first_trip[t]`.
    """

    times: Floats
    earliest: Ints
    latest: Ints
    first_trip: Ints
    width: int

    @classmethod
    def near(cls, limits: DispatchLimits, guide: Floats) -> Self:
        """A fine grid around a timetable that keeps the limits, less its `First departure`."""
        headways, windows = limits.headways, limits.windows
        seconds = np.round(guide * 60).astype(np.int64)
        step = _grid_step(limits, len(guide))
        grids = [np.arange((each.start // step + 1) * step, each.end, step) for each in windows]
        times = np.unique(np.concatenate([[windows[0].start], seconds, *grids]))

        # `clock` has the breaks cut out, so a window starts at the last trip of the one before,
        # whose place in `times` is `opening`.
        starts, ends = np.array([[each.start, each.end] for each in windows]).T
        window = np.searchsorted(ends, times)
        clock = times - np.cumsum(starts - np.append(0, ends[:-1]))[window]
        opening = np.searchsorted(times, np.append(starts[0], ends[:-1]))[window]

        # The guide's trips so far, in fractions. A step of 1 in `sent` is one of its headways.
        guided = np.append(0, clock[np.searchsorted(times, seconds)])
        sent = np.interp(clock, guided, range(len(guided)))
        earliest = np.maximum.reduce(
            [
                opening,
                np.searchsorted(clock, clock - (times - headways.earliest_before[times])),
                np.searchsorted(sent, sent - Departures.STRETCH),
            ]
        )
        too_close = np.minimum(
            np.searchsorted(clock, clock - headways.shortest, side="right"),
            np.searchsorted(sent, sent - Departures.SHRINK, side="right"),
        )
        drift = Departures.DRIFT_TRIPS + int(Departures.DRIFT_SHARE * len(guide))
        first_trip = np.maximum(sent.astype(np.int64) - drift, 0)
        return cls(times / 60, earliest, too_close - 1, first_trip, 2 * drift + 1)


class GridLoads(NamedTuple):
    """The cumulative load at a grid's times, and how much overflow matters, by [time, segment]."""

    riders: Floats
    variance: Floats
    weights: Floats


def least_overflow_path(
    grid: DepartureGrid, loads: GridLoads, bus: Bus, evenness: float, trips: int
) -> Ints:
    """Each trip's place in `grid.times`; or nothing, where no path exists."""

    def work(times: Sequence[int]) -> Floats:
        return _left_behind(grid, loads, bus, times[0], times[-1] + 1)

    steps = in_parallel(work, range(1, len(grid.times)), a_task=_TIMES_A_TASK)
    return _shortest_path(grid, np.concatenate([np.empty(0), *steps]), evenness, trips)


@compiled
def _left_behind(grid: DepartureGrid, loads: GridLoads, bus: Bus, first: int, end: int) -> Floats:
    """About how many riders a bus leaves behind, for each step that leads to some of the times.

    The same riders overflow on neighbouring segments, so these add as squares, not in full.
    """
    steps, segments = 0, loads.riders.shape[1]
    for time in range(first, end):
        steps += max(grid.latest[time] + 1 - grid.earliest[time], 0)
    left, sd, z, step = np.empty(steps), np.empty(segments), np.empty(segments), 0
    for time in range(first, end):
        riders, variance, weights = loads.riders[time], loads.variance[time], loads.weights[time]
        for before in range(grid.earliest[time], grid.latest[time] + 1):
            riders_before, variance_before = loads.riders[before], loads.variance[before]
            for segment in range(segments):  # a loop of its own, which the processor vectorises
                load = max(riders[segment] - riders_before[segment], 0.0)
                # Half of the traffic's variance: what it adds to one bus, it takes from the next.
                traffic = (variance[segment] + variance_before[segment]) / 2
                sd[segment], z[segment] = standardised(load, traffic, bus)
            squares = 0.0
            for segment in range(segments):
                squares += (weights[segment] * normal_overflow(sd[segment], z[segment], bus)) ** 2
            left[step], step = math.sqrt(squares), step + 1
    return left


@compiled
def _shortest_path(grid: DepartureGrid, left: Floats, evenness: float, trips: int) -> Ints:
    times, earliest, latest, first_trip, width = grid
    cost = np.full((len(times), width), np.inf)
    ahead = np.zeros((len(times), width), np.int32)
    cost[0, 0], steps = 0, 0
    for time in range(1, len(times)):
        for before in range(earliest[time], latest[time] + 1):
            step, steps = left[steps] + evenness * (times[time] - times[before]) ** 2, steps + 1
            shift = first_trip[time] - first_trip[before] - 1
            for trip in range(max(-shift, 0), min(width - shift, width)):
                through = cost[before, np.uint64(trip + shift)] + step
                if through < cost[time, np.uint64(trip)]:
                    cost[time, trip], ahead[time, trip] = through, before

    path = np.full(trips, len(times) - 1)
    if cost[-1, trips - first_trip[-1]] == np.inf:
        return path[:0]
    for trip in range(trips, 1, -1):
        time = path[trip - 1]
        path[trip - 2] = ahead[time, trip - first_trip[time]]
    return path


def _grid_step(limits: DispatchLimits, trips: int) -> int:
    """Seconds: a multiple of the rounding, and where it can be, a divisor of the max headway."""
    rounding, longest = limits.headways.step, limits.headways.longest_rounded
    seconds = sum(window.end - window.start for window in limits.windows)
    times = min(trips * Departures.TIMES_A_HEADWAY, Departures.MOST_TIMES)
    wanted = max(seconds // times // rounding, 1)
    steps = [count * rounding for count in range(wanted, wanted // 2, -1)]
    return next((step for step in steps if longest % step == 0), steps[0])
