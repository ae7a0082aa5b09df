"""The least that meets the service level in simulation: trips, buses or cost."""

from collections.abc import Sequence
from dataclasses import replace

from xlbus.model.line import Line
from xlbus.model.settings import EVERY_HOUR, TRIPS
from xlbus.model.timetable import Pattern
from xlbus.planning.calibration.by_trips.trip_search import TripSearch
from xlbus.planning.plans import Plan
from xlbus.simulation.days import Days


def calibrated(line: Line, trips: Sequence[int] = ()) -> Plan:
    """The best plan of each search that suits the line. Short turns run only where they are better.

    `trips` fixes each direction's, for a plan that only stands beside another.
    """
    days, fixed = (
        Days(line, keep=True),
        trips or ([line.settings.trips] if line.settings.trips else []),
    )
    plans = []
    if not line.is_two_way and line.settings.applies_to != EVERY_HOUR:
        search = TripSearch(line, days)
        plans.append(search.with_trips(fixed[0], confirm=not trips) if fixed else search.fewest())
        if line.minimised == TRIPS:
            return plans[0]

    from xlbus.planning.calibration.by_fleet.fleet_search import FleetSearch, minimised
    from xlbus.planning.calibration.by_fleet.short_turns import short_patterns
    from xlbus.planning.limits.dispatch import DispatchLimits

    def rank(plan: Plan) -> tuple[float, ...]:
        return (plan.out_of_reach, *minimised(line, plan))

    none: list[list[Pattern]] = [[] for _ in line.directions]
    plans.append(FleetSearch(line, days, none, fixed).best(confirm=not trips))
    plain = min(plans, key=rank)
    if trips or not line.has_turnbacks:
        return plain
    short = short_patterns(line, [DispatchLimits(each) for each in line.directions])
    mixed = FleetSearch(line, days, short, fixed).best() if any(short) else plain
    return replace(min(plain, mixed, key=rank), without_short_turns=plain)


def with_other_fleets(line: Line, plan: Plan, fleets: Sequence[int]) -> list[Plan]:
    """The plan's trips, timed to miss the fewest riders with each fleet that they can use."""
    from xlbus.planning.calibration.by_fleet.fleet_search import FleetSearch

    short = [
        [each for each in plan.timetable.in_direction(number).patterns if each != direction.full]
        for number, direction in enumerate(line.directions)
    ]
    search = FleetSearch(line, Days(line), short, plan.trips_by_direction)
    by_size = {each.fleet.size: each for each in map(search.least_missed, fleets[::-1]) if each}
    return [each for size, each in sorted(by_size.items()) if size != plan.fleet.size]
