"""The runs to and from the depot, and when a bus makes them."""

from typing import NamedTuple, Self

import numpy as np

from xlbus.model.arrays import Flags, Floats, Ints

TIE_MIN = 1e-6  # times that differ by less are the same


class DepotRuns(NamedTuple):
    """By trip: the minutes from the depot to its start, and from its end to the depot."""

    pull_out: Floats
    pull_in: Floats
    least_stay_min: float

    @classmethod
    def none(cls, trips: int) -> Self:
        """With no depot, a bus counts from its first departure to its last arrival."""
        return cls(np.zeros(trips), np.zeros(trips), np.inf)

    def goes_home(self, before: Ints, after: Ints, gap_min: Floats) -> Flags:
        """Whether a bus goes to the depot in the gap between each of these pairs of trips."""
        needed = self.pull_in[before] + self.least_stay_min + self.pull_out[after]
        return gap_min >= needed - TIE_MIN
