"""Trips as a scheduler sees them: a start and an end, in place and time."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from xlbus.model.arrays import Flags, Floats, Ints
from xlbus.model.depot import DepotRuns


@dataclass(frozen=True, eq=False)
class TripsToBlock:
    """Trips that any of one fleet's buses may run, in order of departure. Times are minutes."""

    departure: Floats
    arrival: Floats
    origin: Ints  # the number of the place where each starts
    empty_min: Callable[[int], Floats]  # from the end of each trip to a place
    layover_min: float
    depot: DepotRuns
    # Pairs of trips that one bus may run in turn, however short the gap: agencies run through.
    through: Ints = field(default_factory=lambda: np.empty((0, 2), np.int64))

    def __len__(self) -> int:
        return len(self.departure)

    def goes_home(self, before: Ints, after: Ints) -> Flags:
        """Whether a bus goes to the depot between each of these pairs of trips."""
        return self.depot.goes_home(before, after, self.departure[after] - self.arrival[before])
