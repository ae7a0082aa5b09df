"""The square-root rule, no slower than the max headway and the service level require."""

import numpy as np

from xlbus.planning.allocation import allocate_trips, fill
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.loads import boardings, heaviest_load, safe_load
from xlbus.planning.methods.riano import lp_trips
from xlbus.planning.periods import TripsByPeriod


def min_wait(limits: DispatchLimits, trips: int | None) -> TripsByPeriod:
    """Send buses in proportion to the square root of the boardings, minute by minute."""
    direction, minutes = limits.direction, limits.periods(1)
    trips = trips or lp_trips(limits)
    total, ceiling = trips - limits.opening_trips, limits.ceiling(minutes)
    for_load = heaviest_load(direction, minutes.end) / safe_load(direction.settings)
    floor = np.clip(for_load, limits.floor(minutes), ceiling)
    if floor.sum() >= total:  # no trips to spare, so all go to carrying the load
        return TripsByPeriod(minutes, allocate_trips(limits, minutes, for_load, trips))
    root = np.sqrt((boardings(direction, minutes.end) + 1e-12) * minutes.minutes)
    return TripsByPeriod(
        minutes, allocate_trips(limits, minutes, fill(root, floor, ceiling, total), trips)
    )
