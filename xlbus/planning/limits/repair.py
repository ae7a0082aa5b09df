"""The nearest departures that keep every limit. Times here are whole seconds."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlbus.model.arrays import Floats, Ints
from xlbus.model.compiled import compiled


class Constraints(NamedTuple):
    """The limits on a day's departures, as arrays.

    Each trip leaves from `lower` to `upper`, on a multiple of its `step`. Each link says that
    trip `after` leaves no sooner than `tables[table, the departure of trip before]`.
    """

    lower: Ints
    upper: Ints
    step: Ints
    before: Ints
    after: Ints
    table: Ints
    tables: Ints


class TimetableRepair:
    """Collects the limits on a day's trips, and moves wanted times until they keep them all.

    Min headway, max headway and a bus's turn-round all read "this trip leaves no sooner than some
    time that rises with that trip's departure". So there is an earliest timetable that is no
    earlier than a given one, and a latest that is no later.
    """

    def __init__(self) -> None:
        self._bounds = np.empty((3, 0), np.int64)
        self._links = [np.empty((3, 0), np.int64)]
        self._tables: list[Ints] = []

    def add_trips(self, lower: Ints, upper: Ints, step: int) -> Ints:
        """Add trips that leave between these times, and give their numbers."""
        steps = np.where(lower == upper, 1, step)  # a fixed time stands, whatever the rounding
        self._bounds = np.hstack([self._bounds, [lower, upper, steps]])
        return np.arange(self._bounds.shape[1] - len(lower), self._bounds.shape[1])

    def link(self, before: ArrayLike, after: ArrayLike, earliest: Ints) -> None:
        """Have each trip `after` leave no sooner than `earliest[the departure of before]`."""
        columns = np.broadcast_arrays(before, after, len(self._tables))
        self._links.append(np.array(columns, np.int64))
        self._tables.append(earliest)

    def constraints(self) -> Constraints:
        links = np.hstack(self._links)
        links = links[:, np.argsort(links[0], kind="stable")].copy("C")
        seconds = self._bounds[1].max() + 1
        tables = np.empty((len(self._tables), seconds), np.int64)
        for row, table in zip(tables, self._tables, strict=True):
            row[: len(table)], row[len(table) :] = table[:seconds], table[-1]
        return Constraints._make([*self._bounds, *links, tables])

    @property
    def is_possible(self) -> bool:
        constraints = self.constraints()
        return bool(len(_no_earlier(constraints, constraints.lower)))

    def nearest(self, wanted: Floats) -> Ints | None:
        """The times nearest to those wanted that keep the limits; None where no times do."""
        constraints = self.constraints()
        times: Ints = np.round(wanted / constraints.step).astype(np.int64) * constraints.step
        times = np.clip(times, constraints.lower, constraints.upper)
        if np.array_equal(_no_earlier(constraints, times), times):
            return times
        if not len(earliest := _no_earlier(constraints, constraints.lower)):
            return None
        times = np.clip(times, earliest, _no_later(constraints, constraints.upper))
        return _no_earlier(
            constraints, (_no_earlier(constraints, times) + _no_later(constraints, times)) // 2
        )


@compiled
def _no_earlier(constraints: Constraints, wanted: Ints) -> Ints:
    """The earliest times that keep the constraints, from those wanted on; or none."""
    times = wanted + -wanted % constraints.step
    if (times > constraints.upper).any():
        return times[:0]
    links, moved = np.arange(len(constraints.before)), True
    while moved:
        links, moved = links[::-1].copy(), False  # delays travel both ways through the day
        for link in links:
            trip, least = (
                constraints.after[link],
                constraints.tables[constraints.table[link], times[constraints.before[link]]],
            )
            if times[trip] < least:
                times[trip], moved = least + -least % constraints.step[trip], True
                if times[trip] > constraints.upper[trip]:
                    return times[:0]
    return times


@compiled
def _no_later(constraints: Constraints, wanted: Ints) -> Ints:
    """The latest times that keep the constraints, up to those wanted. Some must exist."""
    times = wanted - wanted % constraints.step
    links, moved = np.arange(len(constraints.before)), True
    while moved:
        links, moved = links[::-1].copy(), False
        for link in links:
            trip, table = constraints.before[link], constraints.tables[constraints.table[link]]
            if table[times[trip]] > times[constraints.after[link]]:
                most = np.searchsorted(table, times[constraints.after[link]], side="right") - 1
                times[trip], moved = most - most % constraints.step[trip], True
    return times
