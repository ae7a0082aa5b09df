"""The limits on the gap between two departures. Times here are whole seconds."""

import math
from functools import cached_property

import numpy as np

from xlbus.model import limits
from xlbus.model.arrays import Floats, Ints
from xlbus.model.clock import period_text
from xlbus.model.direction import Direction
from xlbus.model.errors import ConflictError
from xlbus.planning.limits.windows import ServiceWindow

_NO_LIMIT = 2 * limits.HOURS * 3600


class HeadwayLimits:
    """Min headway, the max headway at each time of day, and the rounding, up to a last second."""

    def __init__(self, direction: Direction, until: int) -> None:
        settings, bands = direction.settings, direction.standards
        self.step = settings.rounding_s
        self.shortest = math.ceil((settings.min_headway_min or 0) * 60 - 1e-6)
        self.shortest_rounded = math.ceil(self.shortest / self.step) * self.step
        self._seconds = np.arange(until + 1)

        # The day in pieces, each with its own max headway: a band's, or else the setting's.
        inner = {round(time * 60) for band in bands for time in (band.start, band.end)}
        self.edges = np.array(sorted({0, *inner, _NO_LIMIT}))
        self._longest = np.full(len(self.edges) - 1, self._checked(direction, None))
        for number, band in enumerate(bands):
            piece = np.searchsorted(self.edges, round(band.start * 60))
            self._longest[piece] = self._checked(direction, number)

    @cached_property
    def earliest_next(self) -> Ints:
        """By second of departure: the soonest that the next trip may leave."""
        return self._seconds + self.shortest

    @cached_property
    def latest_next(self) -> Ints:
        """By second of departure: the latest that the next trip may leave.

        A gap's part inside a piece keeps that piece's limit, and the whole gap keeps the largest
        limit that it touches.
        """
        latest, largest = np.zeros((2, len(self._seconds)), np.int64)
        for start, end, longest in zip(self.edges, self.edges[1:], self._longest, strict=False):
            reach = (self._seconds < end) & ((self._seconds >= start) | (latest >= start))
            leaves = self._seconds[reach]
            largest[reach] = np.maximum(largest[reach], longest)
            latest[reach] = np.minimum(leaves + largest[reach], np.maximum(leaves, start) + longest)
        return np.minimum.accumulate(latest[::-1])[::-1]

    @cached_property
    def earliest_before(self) -> Ints:
        """By second of departure: the soonest that the trip ahead may have left."""
        earliest: Ints = np.searchsorted(self.latest_next, self._seconds)
        return earliest

    def fewest_trips(self, window: ServiceWindow) -> int:
        """The trips that the max headway needs after the window's start."""
        time, trips = window.start, 1
        while self.latest_next[time] < window.end:
            time, trips = int(self.latest_next[time]) // self.step * self.step, trips + 1
        return trips

    def trips_at_max_headway(self, start_min: Floats, end_min: Floats) -> Floats:
        """The trips between these times, where each leaves a whole max headway after the last."""
        longest = self._longest // self.step * self.step
        trips = np.zeros(len(start_min))
        for start, end, seconds in zip(self.edges, self.edges[1:], longest, strict=False):
            if seconds < _NO_LIMIT - self.step:
                inside = np.minimum(end_min, end / 60) - np.maximum(start_min, start / 60)
                trips += 60 * (1 / seconds) * np.maximum(inside, 0)
        return trips

    def _checked(self, direction: Direction, band: int | None) -> int:
        """The max headway of a band, or of the setting, if any timetable can keep it."""
        low, high = direction.settings.min_headway_min, direction.settings.max_headway_min
        name = "Max headway"
        if band is not None:
            start, end, high = direction.standards[band]
            name = f"the max headway that Standards sets for {period_text(start, end)}"
        longest = _NO_LIMIT if high is None else math.floor(high * 60 + 1e-6)
        if self.shortest > longest:
            raise ConflictError(f"Min headway ({low:g} min) is above {name} ({high:g} min).")
        if max(self.shortest_rounded, self.step) > longest // self.step * self.step:
            raise ConflictError(
                f"No multiple of Round departures to ({self.step} s) is a headway from"
                f" {low or 0:g} to {high:g} min. Round more finely, or widen the headway limits."
            )
        return longest
