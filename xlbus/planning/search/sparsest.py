"""The sparsest service that keeps the limits: a last resort, and the floor of any budget."""

import math
from bisect import bisect_left
from functools import cache

from xlbus.model import limits as most
from xlbus.model.errors import ConflictError
from xlbus.model.settings import HOURS
from xlbus.planning.plans import Plan
from xlbus.planning.search.budget import Budget
from xlbus.planning.search.builder import SETTLE, Built, CandidateBuilder
from xlbus.planning.search.objective import AverageTrip, Objective
from xlbus.planning.search.start import even_headways


def sparsest_within(builder: CandidateBuilder, trip: AverageTrip, budget: Budget) -> Built:
    """A candidate within the budget, whoever it leaves behind. Raises ConflictError if none is."""
    start = builder.candidate(even_headways(builder.limits, budget.trips))
    objective = Objective(builder.line, HOURS, Budget(trips=budget.trips), trip, builder.groups)

    @cache
    def with_fleet(fleet: int | None) -> tuple[Built, Plan] | None:
        prices = objective.prices(fleet)
        built = builder.build(start, prices, SETTLE, objective.change_price, run=0)
        plan = builder.plan(built.candidate)
        return (built, plan) if built.can_run and Budget(fleet).allows(plan) else None

    cause = f"running {sum(budget.trips):,} trips" if budget.trips else builder.limits[0].floor_name
    if not (found := with_fleet(budget.fleet)):
        too_few = budget.fleet or most.TRIPS
        enough = too_few + 1
        while too_few < most.TRIPS and not with_fleet(enough):
            too_few, enough = enough, enough + 2 * (enough - too_few)
        if too_few >= most.TRIPS:
            raise ConflictError("No timetable keeps all of the limits, with any number of buses.")
        enough = bisect_left(range(enough), True, too_few + 1, key=lambda n: bool(with_fleet(n)))
        given = "Today's fleet" if budget.is_todays else "Fleet"
        raise ConflictError(
            f"{given} is {budget.fleet}, but {cause} needs at least {enough} buses."
        )
    built, plan = found
    while not budget.allows(plan) and plan.fleet.size > 1:  # fewer buses may stand for fewer hours
        fewer = with_fleet(plan.fleet.size - 1)
        if not fewer or fewer[1].fleet.platform_hours >= plan.fleet.platform_hours:
            break
        built, plan = fewer
    if not budget.allows(plan):
        given = "Today's platform hours are" if budget.is_todays else "Platform hours is"
        raise ConflictError(
            f"{given} {budget.platform_hours:,.6g}, but {cause} needs at least"
            f" {math.ceil(plan.fleet.platform_hours * 10) / 10:,.1f} hours."
        )
    return built
