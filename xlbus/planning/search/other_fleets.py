"""A plan's trips on more buses and on fewer, for the Trade-off tab."""

from collections.abc import Sequence

import numpy as np

from xlbus.model.line import Line
from xlbus.model.settings import WAIT
from xlbus.planning.plans import Plan
from xlbus.planning.search.budget import Budget
from xlbus.planning.search.builder import SETTLE, CandidateBuilder
from xlbus.planning.search.candidate import MISSED, WAIT_MIN
from xlbus.planning.search.forecast_tables import riders_by_group
from xlbus.planning.search.objective import Objective
from xlbus.planning.search.parameters import Worth
from xlbus.planning.search.start import average_trip, even_loads, on_the_grid, search_limits


def with_other_fleets(line: Line, plan: Plan, fleets: Sequence[int]) -> list[Plan]:
    """The plan's trips, timed to miss the fewest riders with each fleet that they can use."""
    budget = Budget(trips=plan.trips_by_direction)
    grid, short = on_the_grid(line, budget), []
    for way, direction in enumerate(line.directions):
        short.append([p for p in plan.timetable.in_direction(way).patterns if p != direction.full])
    limits = search_limits(grid)
    builder, first = CandidateBuilder(grid, limits, short), even_loads(grid, limits, budget)
    riders = np.concatenate([riders_by_group(each) for each in line.directions]) + 1
    objective = Objective(line, WAIT, budget, average_trip(line, first), len(riders))
    objective.price[WAIT_MIN:MISSED] *= Worth.WAITING
    objective.price[MISSED:] = plan.trips / len(riders) / riders / line.settings.allowed_missed / 10
    start, by_size = builder.candidate(first), {}
    for fleet in sorted(fleets, reverse=True):
        prices = objective.prices(fleet)
        built = builder.build(start, prices, SETTLE, objective.change_price, fleet)
        if built.can_run:
            start, other = (
                built.candidate,
                builder.plan(built.candidate),
            )
            by_size[other.fleet.size] = other
    return [each for size, each in sorted(by_size.items()) if size != plan.fleet.size]
