"""A line of two stations, solved exactly: the riders left by each bus are a Markov chain."""

from functools import cache

import numpy as np
from scipy.stats import binom, gamma, poisson

_STATES = 400  # a longer queue is counted as this long, which changes only `refused` and `stranded`
_FACTORS = 60


def exact_queue(loads: list[float], capacity: int, group_size: float = 1) -> dict[str, float]:
    """The shares missed, refused and stranded, where each bus meets so many riders on average."""
    counts = np.arange(_STATES)
    left = np.maximum(counts[:, None] + counts - capacity, 0)  # by [left before, newcomers]
    steps = {}
    for load in set(loads):
        new = _newcomers(load, group_size)
        moves = np.zeros((_STATES, _STATES))
        np.add.at(moves, (counts[:, None], np.minimum(left, _STATES - 1)), new)
        steps[load] = moves, np.minimum(left, counts) @ new
    chances, missed, refused, asked = np.eye(_STATES)[0], 0, 0, 0
    for load in loads:
        moves, missed_given_queue = steps[load]
        missed, asked = missed + chances @ missed_given_queue, asked + chances @ counts + load
        chances = chances @ moves
        refused += chances @ counts
    riders = sum(loads)
    stranded = chances @ counts
    return {"missed": missed / riders, "refused": refused / asked, "stranded": stranded / riders}


def exact_missed(
    loads: list[float], capacity: int, group_size: float = 1, variation: float = 0
) -> float:
    """The share missed over all days, by Gauss–Legendre quadrature over the gamma factor."""
    if not variation:
        return exact_queue(loads, capacity, group_size)["missed"]
    busyness = gamma(1 / variation**2, scale=variation**2)
    low, high = busyness.ppf([1e-6, 1 - 1e-8])
    nodes, widths = np.polynomial.legendre.leggauss(_FACTORS)
    factors = low + (high - low) * (nodes + 1) / 2
    shares = [
        exact_queue([load * factor for load in loads], capacity, group_size)["missed"]
        for factor in factors
    ]
    return float(np.average(shares, weights=widths * busyness.pdf(factors) * factors))


def _newcomers(mean: float, group_size: float) -> np.ndarray:
    """The chance of each count of riders: a Poisson number of groups, of geometric sizes."""
    counts = np.arange(_STATES)
    groups = poisson.pmf(counts, mean / group_size)
    if group_size == 1:
        return groups
    return np.append(groups[0], _given_groups(group_size) @ groups[1:])


@cache
def _given_groups(group_size: float) -> np.ndarray:
    """The chance that so many groups hold so many riders, by [riders − 1, groups − 1]."""
    counts = np.arange(_STATES - 1)
    # Of n riders in a row, each of the first n − 1 is the last of a group with chance 1/g.
    return binom.pmf(counts, counts[:, None], 1 / group_size) / group_size
