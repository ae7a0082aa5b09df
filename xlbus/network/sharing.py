"""Shares a budget: choose, have a few routes planned again near the choice, and choose again."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from xlbus.model.errors import ConflictError
from xlbus.network.budget import Budget
from xlbus.network.choice import (
    Choice,
    Frontier,
    Option,
    fewest_missed,
    least_spending,
    least_waiting,
    year_of,
)
from xlbus.network.refinement import Aim, further_aims, saturated
from xlbus.network.year import Year

_ROUNDS = 4
_SHARES = 0.8, 0.85, 0.9, 0.95, 1, 1.05, 1.1, 1.15, 1.2

# Plans some of the routes, by their places among the frontiers, and gives their new options.
Planner = Callable[[Mapping[int, Sequence[Any]]], Mapping[int, Sequence[Option]]]


class Planners(NamedTuple):
    """The ways to add to a frontier."""

    around: Planner  # plans near an Aim, given with its riders' minutes of waiting for each hour
    within: Planner  # the best plan for an Aim
    under: Planner  # plans that take less than an Aim, and so miss the target


class Shared(NamedTuple):
    """A budget, and what became of it."""

    budget: Budget
    choice: Choice
    needed: Budget | None  # what every target would take, where this is too little
    nearby: dict[float, Year | None]  # by share of the budget; None where that misses a target


def share(frontiers: Sequence[Frontier], budget: Budget, planners: Planners) -> Shared:
    """Raises ConflictError where even the sparsest service is over the budget."""
    frontiers = list(frontiers)
    if choice := least_waiting(frontiers, budget):
        _add(frontiers, planners.around(_surroundings(choice, budget)))
    else:
        _add(frontiers, planners.under(dict(enumerate(map(_least_that_is_enough, frontiers)))))
    choice = _best(frontiers, budget)
    passed_over: set[int] = set()
    for _ in range(_ROUNDS):
        if not (aims := further_aims(frontiers, choice, budget, passed_over)):
            break
        _add(frontiers, planners.within(aims))
        before, choice = choice, _best(frontiers, budget)
        passed_over |= saturated(aims, before, choice)
    is_short = not all(option.is_enough for option in choice)
    needed = _needed(frontiers, budget, enough=True) if is_short else None
    return Shared(budget, choice, needed, _nearby(frontiers, budget))


def _add(frontiers: list[Frontier], found: Mapping[int, Sequence[Option]]) -> None:
    for place, options in found.items():
        route, known = frontiers[place]
        frontiers[place] = Frontier(route, [*known, *(_judged(new, known) for new in options)])


def _judged(option: Option, known: Sequence[Option]) -> Option:
    """Where a route's target is out of reach, a plan is enough if one that misses more is."""
    nearest = [other.day for other in known if other.is_enough and not other.target_met]
    is_as_near = any(option.day.riders_missed <= day.riders_missed for day in nearest)
    return option._replace(is_enough=option.is_enough or is_as_near)


def _best(frontiers: Sequence[Frontier], budget: Budget) -> Choice:
    if choice := least_waiting(frontiers, budget) or fewest_missed(frontiers, budget):
        return choice
    raise ConflictError(
        f"The budget is {budget}, but keeping every route within its Max headway and Standards"
        f" takes at least {_needed(frontiers, budget, enough=False)}. Meeting every route's service"
        f" level takes {_needed(frontiers, budget, enough=True)}."
    )


def _surroundings(choice: Choice, budget: Budget) -> dict[int, tuple[int, float | None, float]]:
    days = {place: option.day for place, option in enumerate(choice) if option.day.waiting_min}
    return {
        place: (
            day.fleet,
            None if budget.is_only_buses else day.platform_hours,
            day.waiting_min / day.platform_hours,
        )
        for place, day in days.items()
    }


def _least_that_is_enough(frontier: Frontier) -> Aim:
    days = [option.day for option in frontier.options]
    return Aim(min(day.fleet for day in days), min(day.platform_hours for day in days))


def _needed(frontiers: Sequence[Frontier], budget: Budget, enough: bool) -> Budget:
    """A budget of the same kind that some choice is known to keep."""
    year = year_of(frontiers, least_spending(frontiers, budget, enough))
    fleet, hours, cost = (
        None if limit is None else math.ceil(spent or 0)
        for limit, spent in zip(budget, year[:3], strict=True)
    )
    return Budget(fleet, hours, cost)


def _nearby(frontiers: Sequence[Frontier], budget: Budget) -> dict[float, Year | None]:
    choices = {share: least_waiting(frontiers, budget.scaled(share)) for share in _SHARES}
    return {share: year_of(frontiers, each) if each else None for share, each in choices.items()}
