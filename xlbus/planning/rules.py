"""Plans a line by a rule that knows one direction at a time."""

from collections.abc import Sequence
from contextlib import suppress

from xlbus.model.errors import XlbusError
from xlbus.model.line import Line
from xlbus.planning.allocation import split_trips
from xlbus.planning.departures import timetable_of
from xlbus.planning.limits.dispatch import check_trips, limits_of
from xlbus.planning.methods import METHODS
from xlbus.planning.methods.ceder import fewest_within_capacity
from xlbus.planning.plans import Plan


def plan_by_rule(line: Line, method: str, trips: Sequence[int] = ()) -> Plan:
    """Plan with no `Fleet`, and within it only where the rule keeps it and takes too many buses.

    `trips` fixes each direction's; otherwise `Trips`, if it is set, is shared between them.
    """
    fleet, unlimited = line.settings.fleet, line.with_settings(fleet=None)
    if not fleet or not METHODS[method].keeps_fleet:
        return _each_direction(unlimited, method, trips)
    if method == "riano" and not line.is_two_way:  # its program has a fleet of its own
        with suppress(XlbusError):  # the second try refuses too, and allows for the fleet
            if (free := _each_direction(unlimited, method, trips)).fleet.size <= fleet:
                return free
        return _each_direction(line, method, trips)
    if (free := _each_direction(unlimited, method, trips)).fleet.size <= fleet:
        return free
    from xlbus.planning.search.nearest import nearest_within_fleet

    return nearest_within_fleet(line, free, trips)


def _each_direction(line: Line, method: str, trips: Sequence[int]) -> Plan:
    limits, total = limits_of(line), line.settings.trips
    keeps_capacity = METHODS[method].keeps_capacity
    if total and not trips and line.is_two_way:
        fewest = [fewest_within_capacity(own) if keeps_capacity else own.fewest for own in limits]
        trips = split_trips(limits, total, fewest)
    elif total and not trips:
        trips = [total]
    for count, own in zip(trips, limits, strict=False):
        if not keeps_capacity:  # which may need more than the limits do, and names that number
            check_trips(count, own)
    rule = METHODS[method].load()
    planned = [rule(own, trips[number] if trips else None) for number, own in enumerate(limits)]
    return Plan.made(line, method, timetable_of(limits, planned), limits, planned)
