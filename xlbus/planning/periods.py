"""The periods of a day of service, and the trips that a method gives each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from xlbus.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Periods:
    """Dispatch periods (start, end], in minutes, and the window of service that each is in."""

    start: Floats
    end: Floats
    window: Ints

    @classmethod
    def cut(
        cls, windows: Sequence[Sequence[float]], length_min: float, also_at: ArrayLike = ()
    ) -> Self:
        """Cut each window at clock multiples of the length, and at any other times given."""
        rows = []
        for number, (start, end) in enumerate(windows):
            inner = np.arange(start // length_min, end // length_min + 1) * length_min
            others = np.asarray(also_at, dtype=float)
            inner = np.union1d(inner, others[abs(others - inner[:, None]).min(axis=0) > 1e-6])
            edges = [start, *inner[(inner > start + 1e-6) & (inner < end - 1e-6)], end]
            rows.append(np.array([edges[:-1], edges[1:], [number] * (len(edges) - 1)]))
        starts, ends, numbers = np.hstack(rows)
        return cls(starts, ends, numbers.astype(np.int64))

    def __len__(self) -> int:
        return len(self.start)

    @property
    def minutes(self) -> Floats:
        return self.end - self.start

    def by_window(self, values: Floats) -> Floats:
        """The sum of the periods' values in each window."""
        return np.bincount(self.window, values).astype(float)

    def dispatched(self, trips: Floats, times: ArrayLike) -> Floats:
        """X(u): the buses sent by each time, where each period's trips leave at an even rate."""
        so_far = np.cumsum(trips)
        edges, counts = (
            np.ravel([self.start, self.end], "F"),
            np.ravel([so_far - trips, so_far], "F"),
        )
        return np.asarray(np.interp(np.asarray(times), edges, counts))

    def invert(self, trips: Floats) -> Floats:
        """The departures of whole buses: bus k leaves at X⁻¹(k)."""
        so_far = np.cumsum(trips)
        bus = np.arange(1, np.floor(so_far[-1] + 1e-6) + 1)
        period = np.minimum(np.searchsorted(so_far, bus - 1e-6), len(self) - 1)
        unsent = np.clip((so_far[period] - bus) / trips[period], 0, 1)
        departures: Floats = self.end[period] - unsent * self.minutes[period]
        return departures


@dataclass(frozen=True)
class Binding:
    """A segment and period whose load sets the LP's trips, with its share by the duals."""

    segment: int
    start: float
    end: float
    share: float


@dataclass(frozen=True, eq=False)
class TripsByPeriod:
    """What a method decides for one direction: the trips in each of its own periods."""

    periods: Periods
    trips: Floats
    bindings: tuple[Binding, ...] = ()
    falls_short: bool = False  # the limits allow less than the loads call for

    @property
    def by_window(self) -> Ints:
        """The whole number of trips in each window."""
        return np.round(self.periods.by_window(self.trips)).astype(np.int64)
