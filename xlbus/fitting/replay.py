"""What smaller buses would have left behind, on the recorded trips at their real times."""

import numpy as np

from xlbus.fitting.riders import balanced
from xlbus.model.arrays import Floats, Ints
from xlbus.model.compiled import compiled
from xlbus.visits.runs import Runs


class Replay:
    """Runs that call at every station, each with all its counts."""

    def __init__(self, runs: Runs) -> None:
        self._boardings, alightings, self._shares = balanced(runs)
        self._day = runs.day
        self._order = np.array([np.lexsort((times, runs.day)) for times in runs.times.T])
        self._missed: dict[float, float] = {}
        self.riders = float(self._boardings.sum())
        self.highest_load = float((self._boardings - alightings).cumsum(axis=1).max(initial=0))

    def missed(self, capacity: float) -> float:
        """The share of riders who would not have boarded their own bus."""
        if capacity not in self._missed:
            left = _left_behind(
                self._order, self._day, self._boardings, self._shares, float(capacity)
            )
            self._missed[capacity] = left / self.riders if self.riders else 0.0
        return self._missed[capacity]

    def capacity_for(self, missed: float) -> int:
        """The capacity that leaves most nearly this share behind."""
        low, high = 1, max(int(np.ceil(self.highest_load)), 1)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self.missed(middle) > missed else (low, middle)
        return min(low, high, key=lambda capacity: abs(self.missed(capacity) - missed))


@compiled
def _left_behind(
    order: Ints, day: Ints, boardings: Floats, shares: Floats, capacity: float
) -> float:
    """`order` is [station, turn]: the runs by day, and then as they left that station."""
    runs, stations = boardings.shape
    bound_for, load, missed = np.zeros((runs, stations)), np.zeros(runs), 0.0
    for station in range(stations - 1):
        queue = order[station]
        waiting = boardings[:, station].copy()  # by the run that they really took
        head = 0
        for turn, run in enumerate(queue):
            if day[run] != day[queue[head]]:
                head = turn
            load[run] -= bound_for[run, station]
            while head <= turn and load[run] < capacity - 1e-9:
                group = queue[head]
                boarding = min(waiting[group], capacity - load[run])
                waiting[group] -= boarding
                load[run] += boarding
                for later in range(station + 1, stations if boarding else 0):
                    alighting = boarding * shares[group, later]
                    bound_for[run, later] += alighting
                    boarding -= alighting
                if waiting[group] > 0:
                    break
                head += 1
            missed += waiting[run]
    return missed
