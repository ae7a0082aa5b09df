"""The timetable of least expected overflow, as a shortest path through the day.

A bus's load depends mostly on when it leaves and when the one ahead left. So a step from one
departure to the next has a cost of its own, and dynamic programming places every bus at once.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.planning.calibration.overflow import Bus, overflow
from xlbus.planning.calibration.parameters import Departures
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.simulation.compiled import compiled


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

        # With the breaks cut out of the clock, a window starts at the last trip of the one before.
        starts, ends = np.array([[each.start, each.end] for each in windows]).T
        window = np.searchsorted(ends, times)
        clock = times - np.cumsum(starts - np.append(0, ends[:-1]))[window]
        opening = np.searchsorted(times, np.append(starts[0], ends[:-1]))[window]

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


@compiled
def least_overflow_path(
    grid: DepartureGrid, loads: GridLoads, bus: Bus, evenness: float, trips: int
) -> Ints:
    """Each trip's place in `grid.times`; or nothing, where no path exists."""
    times, earliest, latest, first_trip, width = grid
    cost = np.full((len(times), width), np.inf)
    ahead = np.zeros((len(times), width), np.int32)
    cost[0, 0] = 0
    for time in range(1, len(times)):
        for before in range(earliest[time], latest[time] + 1):
            headway = times[time] - times[before]
            step = _left_behind(loads, bus, before, time) + evenness * headway**2
            shift = first_trip[time] - first_trip[before] - 1
            for trip in range(max(-shift, 0), min(width - shift, width)):
                if cost[before, trip + shift] + step < cost[time, trip]:
                    cost[time, trip] = cost[before, trip + shift] + step
                    ahead[time, trip] = before

    path = np.full(trips, len(times) - 1)
    if cost[-1, trips - first_trip[-1]] == np.inf:
        return path[:0]
    for trip in range(trips, 1, -1):
        time = path[trip - 1]
        path[trip - 2] = ahead[time, trip - first_trip[time]]
    return path


@compiled
def _left_behind(loads: GridLoads, bus: Bus, before: int, time: int) -> float:
    """About how many riders a bus leaves behind on its whole trip.

    The same riders overflow on neighbouring segments, so these add as squares, not in full.
    """
    squares = 0.0
    for segment in range(loads.riders.shape[1]):
        load = max(loads.riders[time, segment] - loads.riders[before, segment], 0.0)
        # Half of the traffic's variance: what it adds to one bus, it takes from the next.
        traffic = (loads.variance[time, segment] + loads.variance[before, segment]) / 2
        squares += (loads.weights[time, segment] * overflow(load, traffic, bus)) ** 2
    return math.sqrt(squares)


def _grid_step(limits: DispatchLimits, trips: int) -> int:
    """Seconds: a multiple of the rounding, and where it can be, a divisor of the max headway."""
    rounding, longest = limits.headways.step, limits.headways.longest_rounded
    seconds = sum(window.end - window.start for window in limits.windows)
    times = min(trips * Departures.TIMES_A_HEADWAY, Departures.MOST_TIMES)
    wanted = max(seconds // times // rounding, 1)
    steps = [count * rounding for count in range(wanted, wanted // 2, -1)]
    return next((step for step in steps if longest % step == 0), steps[0])
