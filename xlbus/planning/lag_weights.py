"""How a period's buses, or its riders, spread over later periods as they travel down the line."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from xlbus.model.arrays import Floats, Ints
from xlbus.model.compiled import compiled
from xlbus.model.travel import TravelTimes

_TAIL_SDS = 6


def weights(
    start: ArrayLike, end: ArrayLike, mean: ArrayLike, sd: ArrayLike, edges: ArrayLike
) -> Floats:
    """Of those who leave evenly in (start, end], the shares that arrive between the edges."""
    passed = np.vectorize(_passed)(*_as_floats(edges, start, end, mean, sd))
    shares: Floats = np.maximum(np.diff(passed), 0)
    return shares


def lag_weights(
    travel: TravelTimes, origin: int, start: Floats, end: Floats, period_min: float
) -> Iterator[tuple[Ints, Ints, Floats]]:
    """When those who leave `origin` in each (start, end] enter each segment from there on.

    For each segment, gives the weights that are not zero as (leaving period, clock period, weight).
    """
    middle = (start + end) / 2
    for time, variance in islice(travel.follow(middle, origin), travel.segments - origin):
        yield _nonzero_weights(start, end, time - middle, np.sqrt(variance), float(period_min))


def _as_floats(*values: ArrayLike) -> list[Floats]:
    return [np.asarray(value, dtype=float) for value in values]


@compiled
def loss(u: float, mean: float, sd: float) -> float:
    """The first-order loss function E(T − u)⁺ of a normal T."""
    if abs(u - mean) >= _TAIL_SDS * sd:
        return max(mean - u, 0.0)
    z = (u - mean) / sd
    return sd * (math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * math.erfc(z / 2**0.5) / 2)


@compiled
def _passed(u: float, start: float, end: float, mean: float, sd: float) -> float:
    """W(u): of those who leave evenly in (start, end], the share that has arrived by time u."""
    return 1 - (loss(u - end, mean, sd) - loss(u - start, mean, sd)) / (end - start)


@compiled
def _nonzero_weights(
    start: Floats, end: Floats, mean: Floats, sd: Floats, length: float
) -> tuple[Ints, Ints, Floats]:
    size = 0
    for s in range(len(start)):
        size += int((end[s] - start[s] + 2 * _TAIL_SDS * sd[s]) / length) + 3
    leaving, period, weight = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size)
    found = 0
    for s in range(len(start)):
        first = max(math.floor((start[s] + mean[s] - _TAIL_SDS * sd[s]) / length), 0)
        last = math.ceil((end[s] + mean[s] + _TAIL_SDS * sd[s]) / length)
        before = 0.0
        for t in range(first, last):
            passed = _passed((t + 1) * length, start[s], end[s], mean[s], sd[s])
            if passed > before:
                leaving[found], period[found], weight[found] = s, t, passed - before
                found, before = found + 1, passed
    return leaving[:found], period[:found], weight[:found]
