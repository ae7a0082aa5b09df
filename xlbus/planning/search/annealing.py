"""Simulated annealing of a candidate, with penalties that adapt until it keeps its limits."""

import math
from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.model.compiled import compiled, inner
from xlbus.planning.search.candidate import TRIPS, Candidate, copy_cycles
from xlbus.planning.search.headway_options import DIRECTION
from xlbus.planning.search.neighbour import make_neighbour
from xlbus.planning.search.problem import Measured, Problem, measure, unmeasured

_ROUNDS = 400  # after each, the temperature falls and the penalties adapt
_RISE, _FALL = 1.04, 0.98  # of a penalty, where its limit is broken and where it is kept


class Prices(NamedTuple):
    """What a candidate costs, in trips. The arrays of floats are by measure."""

    price: Floats
    limit: Floats  # infinite where there is none
    penalty: Floats  # for a unit more, at the limit. The annealing adapts it
    softness: Floats  # the penalty starts so far under the limit
    dearest: Floats  # the most that a unit over the limit can be worth
    trips: Ints  # those that are fixed: none, the total, or each direction's
    fleet: int  # 0 where neither buses nor hours matter


class Schedule(NamedTuple):
    """How many moves are tried, and the first and last temperature, in trips."""

    moves: int
    hot: float
    cold: float


@compiled
def anneal(
    start: Candidate,
    problem: Problem,
    prices: Prices,
    schedule: Schedule,
    random: np.random.Generator,
) -> tuple[Candidate, Floats]:
    """The best candidate that is met on the way, and its measures."""
    size = len(prices.price)
    now, trial = unmeasured(start, problem, size), unmeasured(start, problem, size)
    best = unmeasured(start, problem, size)
    every_window, changed = np.arange(len(start.counts)), np.empty(2, np.int64)
    measure(now, every_window, problem, prices.trips, prices.fleet)
    _take(now, trial, every_window, problem)
    _take(now, best, every_window, problem)
    least = _cost(now.measures, prices, True)

    for number in range(_ROUNDS):
        temperature = schedule.hot * (schedule.cold / schedule.hot) ** (number / (_ROUNDS - 1))
        cost = _cost(now.measures, prices, False)
        for _ in range(schedule.moves // _ROUNDS):
            moved = changed[
                : make_neighbour(now.candidate, trial.candidate, problem, random, changed)
            ]
            if measure(trial, moved, problem, prices.trips, prices.fleet):
                if _cost(trial.measures, prices, True) < least:
                    least = _cost(trial.measures, prices, True)
                    _take(trial, best, every_window, problem)
                new_cost = _cost(trial.measures, prices, False)
                if new_cost <= cost - temperature * math.log(random.random()):
                    cost = new_cost
                    _take(trial, now, moved, problem)
                    continue
            _take(now, trial, moved, problem)
        for each, value in enumerate(now.measures):
            factor = _RISE if value > prices.limit[each] else _FALL
            prices.penalty[each] = min(prices.penalty[each] * factor, prices.dearest[each])
    return best.candidate, best.measures


@inner
def _cost(measures: Floats, prices: Prices, is_strict: bool) -> float:
    """In trips. Strictly, only what is over a limit is penalised, and at its dearest."""
    cost = 0.0
    for each, value in enumerate(measures):
        over, softness = value - prices.limit[each], prices.softness[each]
        cost += prices.price[each] * value
        if is_strict:
            cost += prices.dearest[each] * max(over, 0.0)
        elif over > -softness:
            cost += prices.penalty[each] * (over + softness) ** 2 / (2 * softness)
    return cost


@inner
def _take(source: Measured, target: Measured, windows: Ints, problem: Problem) -> None:
    """Make one state the same as another, from which it differs only in these windows."""
    for window in windows:
        count = target.candidate.counts[window] = source.candidate.counts[window]
        copy_cycles(source.candidate.cycles[window], target.candidate.cycles[window], count)
        way = problem.options.windows[window, DIRECTION]
        for trip in range(int(source.measures[TRIPS + way])):
            target.trips[way, trip] = source.trips[way, trip]
    for each, value in enumerate(source.measures):
        target.measures[each] = value
