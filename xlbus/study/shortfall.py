"""What a budget that is too small would have to be, to meet the target."""

from collections.abc import Iterator
from math import ceil
from typing import Any

from xlbus import planning
from xlbus.model.errors import ConflictError
from xlbus.model.line import Line
from xlbus.model.progress import Progress
from xlbus.model.settings import BUSES, HOURS
from xlbus.model.words import counted
from xlbus.planning.methods import METHODS
from xlbus.planning.plans import CALIBRATED, Plan
from xlbus.planning.search.budget import Budget
from xlbus.simulation import simulate_one
from xlbus.study.result import Scored


def shortfall(line: Line, plan: Plan, progress: Progress) -> Iterator[str]:
    """Name buses or hours that have been planned with and meet the target."""
    fleet = line.settings.fleet
    if plan.method == CALIBRATED and (budget := Budget.of(line)).platform_hours:
        progress("Finding the budget that would do")
        yield from _hours(line, budget, budget.platform_hours)
    elif fleet and METHODS[plan.method].keeps_fleet and plan.fleet.size >= fleet:
        progress("Finding the fleet that would do")
        yield from _fleet(line.with_settings(platform_hours=None), fleet, plan.method)


def _hours(line: Line, budget: Budget, hours: float) -> Iterator[str]:
    line = line.with_settings(minimise=HOURS, platform_hours=None)
    enough = _plan_that_meets(line, fleet=budget.fleet)
    if not enough and budget.fleet:
        enough = _plan_that_meets(line, minimise=BUSES, fleet=None)
    if budget.is_todays:
        buses = counted(budget.fleet or 0, "bus", "buses")
        limit = f"The budget is today's timetable: {hours:,.1f} platform hours on {buses}."
    else:
        limit = f"Platform hours limits the plan to {hours:,.6g}."
    if not enough:
        yield f"{limit} Even with no such limit, the target is out of reach."
    elif not budget.allows(enough):
        needed, buses = enough.fleet.platform_hours, counted(enough.fleet.size, "bus", "buses")
        yield f"{limit} Meeting the target takes {ceil(needed):,} platform hours on {buses}."


def _fleet(line: Line, fleet: int, method: str) -> Iterator[str]:
    limit = f"Fleet limits the plan to {counted(fleet, 'bus', 'buses')}."
    changes = [] if method == CALIBRATED else ["Method calibrated"]
    enough = _fleet_that_would_do(line, fleet)
    if enough is None and line.settings.trips:
        enough = _fleet_that_would_do(line.with_settings(trips=None), fleet)
        changes.append("Trips cleared")
    how = f" with {' and '.join(changes)}" if changes else ""
    if enough is None:
        yield f"{limit} Even with no such limit, the target is out of reach."
    elif enough > fleet:
        yield f"{limit} A fleet of {enough} would meet the target{how}."


def _fleet_that_would_do(line: Line, least: int) -> int | None:
    """The fewest buses found, from `least` up, with which `calibrated` meets the target."""
    if not (fewest := _plan_that_meets(line, minimise=BUSES, fleet=None)):
        return None
    if line.minimised == BUSES:
        return fewest.fleet.size
    first = max(fewest.fleet.size, least)
    fleets = (first + more for more in (0, 1, 2, 4, 8, first))
    return next((fleet for fleet in fleets if _plan_that_meets(line, fleet=fleet)), None)


def _plan_that_meets(line: Line, **changes: Any) -> Plan | None:
    try:
        plan = planning.plan_by(line.with_settings(**changes), CALIBRATED)
    except ConflictError:
        return None
    return plan if Scored.of(plan, simulate_one(line, plan.timetable)).outcome.target_met else None
