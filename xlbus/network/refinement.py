"""Which routes are worth planning again, near a choice, and on how many buses and hours."""

import math
import sys
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Floats
from xlbus.network.budget import Budget
from xlbus.network.choice import Choice, Frontier, Option, year_of
from xlbus.network.year import fleets, weights

_NEARLY_SPENT = 0.01  # the share of a budget that may be left over
_BEYOND = 1.4  # how far a route is tried past the end of its frontier


class Aim(NamedTuple):
    """The most buses and platform hours for one route's day."""

    fleet: int | None
    platform_hours: float | None


def further_aims(
    frontiers: Sequence[Frontier], choice: Choice, budget: Budget, passed_over: Collection[int]
) -> dict[int, Aim]:
    """By frontier: a share of what is left over, or more where the choice is its largest plan.

    Those that are `passed_over` have shown that they can use no more.
    """
    gains = _gains(choice)
    gains[list(passed_over)] = 0
    growth = _growth(frontiers, choice, budget, gains)
    spare_buses = _spare_buses(frontiers, choice, budget, gains * (growth > 1))
    aims = {}
    for place, (frontier, chosen) in enumerate(zip(frontiers, choice, strict=True)):
        hours = chosen.day.platform_hours * growth[place]
        fleet = None if budget.fleet is None else chosen.day.fleet + spare_buses[place]
        if math.isinf(hours) and spare_buses[place]:
            aims[place] = Aim(fleet, None)
        elif 1 < growth[place] < math.inf:
            if budget.cost is not None:  # buses may be what costs
                fleet = min(math.ceil(chosen.day.fleet * growth[place]), fleet or sys.maxsize)
            aims[place] = Aim(fleet, math.floor(hours * 100) / 100)
        elif gains[place] and len(frontiers) > 1 and _is_largest(chosen, frontier):
            aims[place] = _beyond(chosen, budget)
    return aims


def saturated(aims: Mapping[int, Aim], before: Choice, after: Choice) -> set[int]:
    """The routes that were offered more, and took less than half of it.

    Those that were offered little are excused, where another has left plenty for them.
    """
    idle, plenty = set(), set()
    for place, (fleet, hours) in aims.items():
        old, new = before[place].day, after[place].day
        offered = hours / old.platform_hours if hours else (fleet or 0) / old.fleet
        taken = new.platform_hours / old.platform_hours if hours else new.fleet / old.fleet
        if taken - 1 < (offered - 1) / 2:
            idle.add(place)
            if offered >= _BEYOND:
                plenty.add(place)
    return plenty or idle


def _gains(choice: Choice) -> Floats:
    """What more service would lessen: riders left behind where targets are missed, else waiting."""
    if all(option.is_enough for option in choice):
        return np.array([option.day.waiting_min for option in choice], float)
    return np.array([option.day.riders_missed for option in choice], float)


def _growth(frontiers: Sequence[Frontier], choice: Choice, budget: Budget, gains: Floats) -> Floats:
    """By how many times each route could grow on the hours and money that are left."""
    year, days = year_of(frontiers, choice), np.array(weights([each.route for each in frontiers]))
    growth = np.full(len(choice), np.inf)
    for limit, spent, daily in [
        (budget.platform_hours, year.platform_hours_a_year, [o.day.platform_hours for o in choice]),
        (budget.cost, year.cost_a_year, [option.day.cost or 0 for option in choice]),
    ]:
        if limit is not None:
            is_spent = (spent or 0) >= limit * (1 - _NEARLY_SPENT) or not gains.any()
            own = 1 if is_spent else _shared(limit, days * daily, days * gains)
            growth = np.minimum(growth, own)
    return growth


def _shared(total: float, amounts: Floats, gains: Floats) -> Floats:
    """The growth that spends the total by the square-root rule, and takes from nobody."""
    pulls = np.sqrt(gains / np.maximum(amounts, 1e-9))
    growing = pulls > 0
    while True:
        level = (total - amounts[~growing].sum()) / max(amounts[growing] @ pulls[growing], 1e-9)
        still = growing & (level * pulls >= 1)
        if (still == growing).all():
            return np.where(growing, level * pulls, 1)
        growing = still


def _spare_buses(
    frontiers: Sequence[Frontier], choice: Choice, budget: Budget, gains: Floats
) -> list[int]:
    """Each day type's idle buses, handed one by one to the route that would gain most."""
    routes, buses = [each.route for each in frontiers], np.array([o.day.fleet for o in choice])
    more = np.zeros(len(choice), int)
    for day_type, used in fleets(routes, [option.day for option in choice]).items():
        own = gains * buses * [route.day_key == day_type for route in routes]
        for _ in range((budget.fleet or used) - used if own.any() else 0):
            more[np.argmax(own / (buses + more) / (buses + more + 1))] += 1
    return more.tolist()


def _is_largest(chosen: Option, frontier: Frontier) -> bool:
    most = max(option.day.platform_hours for option in frontier.options)
    return len(frontier.options) > 1 and chosen.day.platform_hours == most


def _beyond(chosen: Option, budget: Budget) -> Aim:
    fleet = budget.fleet and min(math.ceil(chosen.day.fleet * _BEYOND), budget.fleet)
    return Aim(
        fleet, None if budget.is_only_buses else round(chosen.day.platform_hours * _BEYOND, 2)
    )
