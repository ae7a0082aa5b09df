"""The stretches of the day in which buses run. Times here are whole seconds."""

import math
from dataclasses import dataclass, replace

import numpy as np

from xlbus.model import limits
from xlbus.model.clock import short_clock
from xlbus.model.direction import Direction
from xlbus.model.errors import ConflictError

BREAK_MIN = 60


@dataclass(frozen=True)
class ServiceWindow:
    """An unbroken stretch of service. A trip leaves at `end`; at `start`, only if asked for."""

    start: int
    end: int
    opens_with_trip: bool = False

    @property
    def seconds(self) -> int:
        """At least one, so that the trips of a window that is a single instant have a rate."""
        return max(self.end - self.start, 1)


def service_windows(direction: Direction) -> list[ServiceWindow]:
    """The windows that the demand calls for, with the planner's own first and last departure."""
    windows = _windows_of_demand(direction)
    first, last = (
        None if time is None else round(time * 60)
        for time in (direction.settings.first_departure, direction.settings.last_departure)
    )
    if last is not None:
        windows = [window for window in windows if window.start < last] or windows[:1]
        windows[-1] = replace(windows[-1], end=last)
    if first is not None:
        windows = [window for window in windows if window.end >= first] or windows[-1:]
        windows[0] = replace(windows[0], start=first, opens_with_trip=True)
    start, end = windows[0].start, windows[0].end
    if start > end:
        begins = "service must begin" if first is None else "First departure is"
        ends = "demand ends" if last is None else "Last departure is"
        raise ConflictError(
            f"Service would end before it starts: {begins} at {short_clock(start / 60)}, but"
            f" {ends} at {short_clock(end / 60)}. After midnight, write 24:30 for 0:30."
        )
    if start == end:
        windows[0] = ServiceWindow(end, end)
    return windows


def _windows_of_demand(direction: Direction) -> list[ServiceWindow]:
    demand, step = direction.demand, direction.settings.rounding_s
    order = np.argsort(demand.start, kind="stable")
    start, origin = demand.start[order], demand.origin[order]
    ended = np.maximum.accumulate(demand.end[order])
    breaks = np.flatnonzero(start[1:] - ended[:-1] >= BREAK_MIN - 1e-9) + 1
    windows: list[ServiceWindow] = []
    for rows in np.split(np.arange(len(start)), breaks):
        begins = np.full(len(direction.route), np.inf)
        np.minimum.at(begins, origin[rows], start[rows])
        opens = _latest_start(direction, begins.tolist())
        while windows and opens <= windows[-1].end:
            opens = min(opens, windows.pop().start)
        steps = min(math.ceil(round(ended[rows[-1]] * 60) / step), limits.HOURS * 3600 // step)
        windows.append(ServiceWindow(min(opens, steps * step), steps * step))
    return windows


def _latest_start(direction: Direction, demand_begins: list[float]) -> int:
    """The latest dispatch whose mean path reaches no station after its demand has begun."""
    travel, earliest = direction.scheduled_travel, min(demand_begins)
    longest_run = travel.mean_min.max(axis=1).sum()
    seconds = np.arange(max(math.floor((earliest - longest_run) * 60), 0), round(earliest * 60) + 1)
    in_time = np.ones(len(seconds), bool)
    for (time, _), begins in zip(travel.follow(seconds / 60), demand_begins, strict=True):
        in_time &= time <= begins + 1e-9
    return int(seconds[in_time].max(initial=0))
