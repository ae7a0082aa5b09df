"""Every bus carries the same load on its busiest segment."""

from xlbus.planning.allocation import allocate_trips, at_desired_load
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.loads import heaviest_load
from xlbus.planning.methods.riano import lp_trips
from xlbus.planning.periods import TripsByPeriod


def even_load(limits: DispatchLimits, trips: int | None) -> TripsByPeriod:
    """Send buses in proportion to the heaviest load, minute by minute."""
    minutes = limits.periods(1)
    load = heaviest_load(limits.direction, minutes.end)
    trips = trips or at_desired_load(limits, minutes, load) or lp_trips(limits)
    return TripsByPeriod(minutes, allocate_trips(limits, minutes, load, trips))
