"""Who travels where, and when."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from xlbus.model import limits
from xlbus.model.arrays import Floats, Ints, frozen, ratio
from xlbus.model.errors import require


@dataclass(frozen=True, eq=False)
class Arrivals:
    """The riders who come to one station: `riders[period, destination]`, between `edges`."""

    origin: int
    edges: Floats
    riders: Floats

    @property
    def onward(self) -> Floats:
        """The riders who cross each segment, [period, segment]."""
        crossing = np.cumsum(self.riders[:, :0:-1], axis=1)[:, ::-1]
        crossing[:, : self.origin] = 0
        return crossing

    def between(self, start: float, end: float) -> "Arrivals":
        edges = np.clip(self.edges, start, max(start, end))
        share = ratio(np.diff(edges), np.diff(self.edges))
        return Arrivals(self.origin, edges, self.riders * share[:, None])

    def total_by(self, times: ArrayLike) -> Floats:
        """How many have come by each of the times."""
        so_far = np.append(0, np.cumsum(self.riders.sum(axis=1)))
        return np.asarray(np.interp(np.asarray(times), self.edges, so_far))


@dataclass(frozen=True, eq=False)
class Demand:
    """Expected riders on one day, as rows. Rows that repeat or overlap add up."""

    start: Floats
    end: Floats
    origin: Ints
    destination: Ints
    riders: Floats

    def __post_init__(self) -> None:
        require(np.all(self.riders >= 0), "Riders must be 0 or more.")
        require(np.all(self.end > self.start), "Each period must end after it starts.")
        require(np.all(self.start >= 0), "No period may start before 00:00.")
        along = (self.origin >= 0) & (self.destination > self.origin)
        require(np.all(along), "Riders must travel along the route.")
        require(self.total > 0, "There are no riders to plan for.")
        require(self.end.max() <= limits.HOURS * 60, f"The limit is {limits.HOURS} hours.")
        require(
            self.total <= limits.RIDERS,
            f"Found {self.total:,.0f} riders; the limit is {limits.RIDERS:,} riders a day.",
        )

    @classmethod
    def of(cls, rows: Iterable[tuple[float, float, int, int, float]] | Floats) -> Self:
        """From rows of (start, end, origin, destination, riders), in any order."""
        table = np.array(rows if isinstance(rows, np.ndarray) else list(rows), float).reshape(-1, 5)
        table = table[table[:, 4] != 0]
        start, end, origin, destination, riders = table[np.lexsort(table.T[[4, 3, 1, 0, 2]])].T
        stations = frozen(origin, np.int64), frozen(destination, np.int64)
        return cls(frozen(start), frozen(end), *stations, frozen(riders))

    @property
    def total(self) -> float:
        return float(self.riders.sum())

    def within(self, first: int, last: int) -> "Demand | None":
        """The riders who both board and alight between two stations, if there are any."""
        rows = (self.origin >= first) & (self.destination <= last)
        return (
            Demand(*(getattr(self, column.name)[rows] for column in fields(self)))
            if rows.any()
            else None
        )

    def by_origin(self, stations: int) -> Iterator[Arrivals]:
        """Each station's arrivals, in periods that don't overlap."""
        for origin in np.unique(self.origin):
            rows = slice(*np.searchsorted(self.origin, [origin, origin + 1]))
            start, end = self.start[rows], self.end[rows]
            edges = np.unique([start, end])
            first = np.searchsorted(edges, start)
            pieces = np.searchsorted(edges, end) - first
            row = np.repeat(np.arange(len(start)), pieces)
            period = first[row] + np.arange(len(row)) - (np.cumsum(pieces) - pieces)[row]
            share = np.diff(edges)[period] / (end - start)[row]
            riders = np.zeros((len(edges) - 1, stations))
            np.add.at(riders, (period, self.destination[rows][row]), self.riders[rows][row] * share)
            yield Arrivals(int(origin), edges, riders)
