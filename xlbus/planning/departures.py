"""Turns trips by period into departures that keep every limit."""

from collections.abc import Sequence

import numpy as np

from xlbus.model.arrays import Floats
from xlbus.model.errors import ConflictError
from xlbus.model.timetable import Timetable, Trip
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.limits.repair import TimetableRepair
from xlbus.planning.periods import TripsByPeriod


def timetable_of(limits: Sequence[DispatchLimits], planned: Sequence[TripsByPeriod]) -> Timetable:
    """The full trips of each direction, with no regard to the other's."""
    return Timetable(
        Trip(number, own.direction.full, time)
        for number, (own, trips) in enumerate(zip(limits, planned, strict=True))
        for time in departures_of(own, trips).tolist()
    )


def departures_of(limits: DispatchLimits, planned: TripsByPeriod) -> Floats:
    """One direction's departures: bus k leaves at X⁻¹(k), rounded and moved within the limits."""
    repair = TimetableRepair()
    limits.add_trips_to(repair, planned.by_window, limits.fleet)
    wanted = wanted_times(limits, planned)
    if (seconds := repair.nearest(wanted * 60)) is None:
        raise ConflictError(f"No timetable of {len(wanted)} trips keeps all of the limits.")
    return seconds / 60


def wanted_times(limits: DispatchLimits, planned: TripsByPeriod) -> Floats:
    """When the full trips would leave if there were no rounding, and no limits."""
    opening = [planned.periods.start[0]] * limits.opening_trips
    return np.append(opening, planned.periods.invert(planned.trips))
