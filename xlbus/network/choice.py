"""One plan from each frontier, by an integer program."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from highspy import Highs, HighsModelStatus, HighsVarType

from xlbus.network.budget import Budget
from xlbus.network.year import Day, RouteDay, Year, weights
from xlbus.scheduling.solver import UnsolvedError, own_threads

_TIE = 1e-3  # what an hour or a bus weighs, in riders' minutes, where all else is equal
_MINUTE_OF_A_MISS = 1e-5  # and a minute of waiting, in riders left behind
_EXACT_UP_TO, _GAP = 30, 1e-4  # with more frontiers, a choice may trail the best by this share


class Option(NamedTuple):
    """A plan on a frontier."""

    day: Day
    target_met: bool = True
    is_enough: bool = True  # it meets the target, or comes as near as the route can
    timetable: Any = None  # as plain data, for whoever draws the plan

    @classmethod
    def from_plain(cls, plain: Sequence[Any]) -> Self:
        day, *rest = plain
        return cls(Day(*day), *rest)


class Frontier(NamedTuple):
    route: RouteDay
    options: Sequence[Option]


Choice = list[Option]


def year_of(frontiers: Sequence[Frontier], choice: Choice) -> Year:
    return Year.of([each.route for each in frontiers], [option.day for option in choice])


def least_waiting(frontiers: Sequence[Frontier], budget: Budget) -> Choice | None:
    """The plans that are enough and wait least over the year. None if the budget is too small."""
    return _choose(_enough(frontiers), budget, lambda day: day.waiting_min + _TIE * _size(day))


def fewest_missed(frontiers: Sequence[Frontier], budget: Budget) -> Choice | None:
    """The plans that leave the fewest riders behind over the year, whatever their targets."""

    def missed(day: Day) -> float:
        return day.riders_missed + _MINUTE_OF_A_MISS * (day.waiting_min + _TIE * _size(day))

    return _choose(frontiers, budget, missed)


def least_spending(frontiers: Sequence[Frontier], budget: Budget, enough: bool) -> Choice:
    """The plans that take least of what the budget limits, within its fleet if that can be."""
    if enough:
        frontiers = _enough(frontiers)

    def spent(day: Day) -> float:
        return (day.cost or 0) if budget.cost else day.platform_hours

    within_fleet = _choose(frontiers, Budget(budget.fleet), spent)
    return within_fleet or [
        min(each.options, key=lambda option: (option.day.fleet, spent(option.day)))
        for each in frontiers
    ]


def _enough(frontiers: Sequence[Frontier]) -> list[Frontier]:
    return [
        Frontier(route, [option for option in options if option.is_enough])
        for route, options in frontiers
    ]


def _size(day: Day) -> float:
    return day.platform_hours + day.fleet


def _choose(
    frontiers: Sequence[Frontier], budget: Budget, loss: Callable[[Day], float]
) -> Choice | None:
    """The choice within the budget with the least loss over the year."""
    options = [option for each in frontiers for option in each.options]
    owner = np.repeat(range(len(frontiers)), [len(each.options) for each in frontiers])
    days = np.array(weights([each.route for each in frontiers]))[owner]

    def daily(figure: Callable[[Day], float]) -> np.ndarray:
        return np.array([figure(option.day) for option in options], float)

    program = _Program(days / days.max() * daily(loss), len(frontiers))
    for number in range(len(frontiers)):
        program.require(owner == number, 1, 1)
    if budget.platform_hours is not None:
        program.require(days * daily(lambda day: day.platform_hours), 0, budget.platform_hours)
    if budget.cost is not None:
        program.require(days * daily(lambda day: day.cost or 0), 0, budget.cost)
    if budget.fleet is not None:
        day_types = np.array([each.route.day_key for each in frontiers])[owner]
        buses = daily(lambda day: day.fleet)
        for day_type in np.unique(day_types):
            program.require(buses * (day_types == day_type), 0, budget.fleet)
    taken = program.solve()
    return None if taken is None else [options[place] for place in taken]


class _Program:
    """Takes or leaves each of some options, for the least sum of their losses."""

    def __init__(self, losses: np.ndarray, frontiers: int) -> None:
        self._highs, count = Highs(), len(losses)
        gap = 0.0 if frontiers <= _EXACT_UP_TO else _GAP
        settings: dict[str, bool | int | float] = {"output_flag": False, "threads": 1}
        settings |= {"mip_rel_gap": gap, "mip_feasibility_tolerance": 1e-9}
        for name, value in settings.items():
            self._highs.setOptionValue(name, value)
        self._highs.addVars(count, np.zeros(count), np.ones(count))
        self._highs.changeColsCost(count, np.arange(count), losses)
        whole = np.full(count, HighsVarType.kInteger)
        self._highs.changeColsIntegrality(count, np.arange(count), whole)

    def require(self, factors: np.ndarray, low: float, high: float) -> None:
        places, scale = np.flatnonzero(factors), high or 1
        self._highs.addRow(low / scale, high / scale, len(places), places, factors[places] / scale)

    def solve(self) -> list[int] | None:
        with own_threads():
            self._highs.run()
        status = self._highs.getModelStatus()
        if status == HighsModelStatus.kInfeasible:
            return None
        if status != HighsModelStatus.kOptimal:
            found = self._highs.modelStatusToString(status)
            raise UnsolvedError(f'The solver failed, with "{found}". Your budget is not the cause.')
        taken: list[int] = np.flatnonzero(np.round(self._highs.getSolution().col_value)).tolist()
        return taken
