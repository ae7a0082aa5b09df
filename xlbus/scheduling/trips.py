"""Trips as a scheduler sees them: a start and an end, in place and time."""

from collections.abc import Callable
from dataclasses import dataclass

from xlbus.model.arrays import Floats, Ints
from xlbus.model.depot import DepotRuns


@dataclass(frozen=True, eq=False)
class TripsToBlock:
    """Trips that any of one fleet's buses may run, in order of departure. Times are minutes."""

    departure: Floats
    arrival: Floats
    origin: Ints  # the number of the place where each starts
    empty_min: Callable[[int], Floats]  # from the end of each trip to a place; inf for no way
    layover_min: float
    depot: DepotRuns

    def __len__(self) -> int:
        return len(self.departure)
