"""The least that meets the service level in simulation: trips, buses or cost."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from xlbus.model.errors import ConflictError
from xlbus.model.line import Line
from xlbus.model.settings import EVERY_HOUR, TRIPS
from xlbus.planning.calibration.by_fleet.drafting import Drafter
from xlbus.planning.calibration.by_fleet.fleet_search import FleetSearch
from xlbus.planning.calibration.by_fleet.short_turns import short_patterns
from xlbus.planning.calibration.by_trips.trip_search import TripSearch
from xlbus.planning.calibration.goal import Goal, minimised
from xlbus.planning.calibration.parameters import Target
from xlbus.planning.lp.fleet_program import Allowance
from xlbus.planning.plans import Plan
from xlbus.simulation import simulate_all
from xlbus.simulation.days import Days


def calibrated(line: Line, trips: Sequence[int] = ()) -> Plan:
    """The best plan of the searches that suit the line, with short turns only where they help.

    `trips` fixes each direction's, for a rival, which needs neither short turns nor confirming.
    """
    days, total, is_rival = Days(line, keep=True), line.settings.trips, bool(trips)
    fixed, confirm = trips or ([total] if total else []), not is_rival
    if line.is_two_way or line.settings.applies_to == EVERY_HOUR:
        plain = FleetSearch(line, days, fixed).best(confirm)
    else:
        search = TripSearch(line, days)
        plain = search.with_trips(fixed[0], confirm) if fixed else search.fewest()
        if line.minimised != TRIPS:
            with suppress(ConflictError):
                plain = _better(days, plain, FleetSearch(line, days, fixed).best(confirm))
    if is_rival or not line.has_turnbacks:
        return plain

    best = plain
    if any(short := short_patterns(line)):
        with suppress(ConflictError):
            best = _better(days, plain, FleetSearch(line, days, fixed, short).best())
    return replace(best, without_short_turns=plain)


def with_other_fleets(line: Line, plan: Plan, fleets: Sequence[int]) -> list[Plan]:
    """The plan's trips, timed to miss the fewest riders with each fleet that they can use."""
    short = [
        [each for each in plan.timetable.in_direction(number).patterns if each != direction.full]
        for number, direction in enumerate(line.directions)
    ]
    drafter = Drafter(line, plan.trips_by_direction, short)
    # With no rider allowed, each one missed counts as a share of their group.
    price = (
        drafter.riders.max() / (drafter.riders + 1) / line.settings.capacity / Target.LEAST_SAVED
    )
    drafts = (
        drafter.draft(Allowance(0 * price, price), fleet) for fleet in sorted(fleets, reverse=True)
    )
    by_size = {draft.plan.fleet.size: draft.plan for draft in drafts if draft}
    return [each for size, each in sorted(by_size.items()) if size != plan.fleet.size]


def _better(days: Days, first: Plan, second: Plan) -> Plan:
    """The plan that meets the target, or misses it by clearly less; or else the cheaper."""
    line, ranks = days.line, []
    goal = Goal(line.settings.allowed_missed, line.settings.allowed_missed)
    outcomes = simulate_all(days, [first.timetable, second.timetable])
    worst = [goal.missed_over_allowed(outcome).max() for outcome in outcomes]
    for plan, own in zip((first, second), worst, strict=True):
        fails = bool(own > 1 or plan.refutation)
        ranks.append(
            (fails, fails and own > min(worst) + Target.NEAR_ENOUGH, minimised(line, plan))
        )
    return second if ranks[1] < ranks[0] else first
