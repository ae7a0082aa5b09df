"""Several plans for one line, along the trade-off between hours, buses and waiting."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from xlbus.model.errors import ConflictError
from xlbus.model.line import Line
from xlbus.model.settings import BUSES, HOURS, WAIT
from xlbus.planning.plans import CALIBRATED, Plan
from xlbus.planning.search.budget import Budget
from xlbus.planning.search.builder import SETTLE, CandidateBuilder
from xlbus.planning.search.candidate import MISSED, WAIT_MIN
from xlbus.planning.search.forecast_tables import riders_by_group
from xlbus.planning.search.objective import Objective
from xlbus.planning.search.parameters import Worth
from xlbus.planning.search.short_turns import short_patterns
from xlbus.planning.search.solve import Search, Trial
from xlbus.planning.search.start import average_trip, even_loads, on_the_grid, search_limits


def frontier(line: Line, prices: Sequence[float]) -> list[Trial]:
    """Plans that meet the target, of which none is beaten on hours, buses and waiting at once.

    Each price is the riders' minutes of waiting that a platform hour must save. Service spans
    today's, as for `Minimise = wait`, and the line's own budget is set aside.
    """
    search = Search(line.with_settings(minimise=WAIT), Budget())
    if line.has_turnbacks:
        search.offer(short_patterns(line))
    search.aim(BUSES, Budget())
    fewest = search.best(validate=False).fleet.size
    for price in sorted(prices, reverse=True):
        search.aim(HOURS, Budget(), price)
        buses = search.best(validate=False).fleet.size
        for fleet in sorted({buses - 1, (buses + fewest) // 2} - {buses, fewest - 1}, reverse=True):
            search.aim(HOURS, Budget(fleet), price)
            with suppress(ConflictError):
                search.best(validate=False)
    return list(_unbeaten(search))


def _unbeaten(search: Search) -> Iterator[Trial]:
    def figures(trial: Trial) -> tuple[float, float, float]:
        wait = trial.outcome.total.wait_min
        return trial.plan.fleet.platform_hours, trial.plan.fleet.size, wait.mean if wait else 0

    kept = np.empty((0, 3))
    for trial in sorted(search.trials, key=figures):
        if not (kept <= figures(trial)).all(axis=1).any() and search.is_valid(trial):
            kept = np.vstack([kept, figures(trial)])
            yield trial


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
        prices = objective.prices(riders, 0 * riders, fleet)
        built = builder.build(start, prices, SETTLE, objective.change_price, fleet)
        if built.can_run:
            start, other = (
                built.candidate,
                Plan.of(line, CALIBRATED, builder.timetable(built.candidate)),
            )
            by_size[other.fleet.size] = other
    return [each for size, each in sorted(by_size.items()) if size != plan.fleet.size]
