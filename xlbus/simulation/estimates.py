"""Ratios of totals over replications, with Student t intervals by the delta method."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import stdtrit

from xlbus.model.arrays import Floats


@dataclass(frozen=True)
class Estimate:
    """A mean, with its confidence interval."""

    mean: float
    low: float
    high: float


def moments(top: Floats, bottom: Floats) -> Floats:
    """One day's terms of the five sums that an interval needs, along a new last axis."""
    return np.stack([top, bottom, top * top, top * bottom, bottom * bottom], axis=-1)


def ratio_estimate(sums: Floats, days: int, confidence: float) -> Estimate | None:
    """Top over bottom, from the sums of `moments`. None where the bottom is 0."""
    top, bottom, top_top, top_bottom, bottom_bottom = sums.tolist()
    if not bottom:
        return None
    mean = top / bottom
    residual = max(top_top - 2 * mean * top_bottom + mean**2 * bottom_bottom, 0)
    margin = _margin(residual / bottom**2, days, confidence)
    return Estimate(mean, max(mean - margin, 0.0), mean + margin)


def share_estimate(
    sums: Floats, days: int, confidence: float, one_chance: float = 1, is_skewed: bool = False
) -> Estimate | None:
    """As `ratio_estimate`, within 0 to 1. Seeing no case does not prove that there are none.

    `one_chance` is how much of the bottom is one independent chance of a case, such as a group.
    Where cases come in clumps, a low sample also has a narrow margin, so that is widened upwards.
    """
    estimate = ratio_estimate(sums, days, confidence)
    if estimate is None:
        return None
    chances = float(sums[1]) / one_chance
    high = estimate.high if estimate.mean else -math.log(1 - confidence) / chances
    if is_skewed and estimate.mean:
        margin = high - estimate.mean
        high += margin * min(margin / estimate.mean, 1) / 2  # the next term of a limit on log scale
    return Estimate(estimate.mean, estimate.low, min(high, 1.0))


def paired_difference(one: Floats, other: Floats, confidence: float) -> Estimate | None:
    """One ratio less another, each given as [day, (top, bottom)] over the same days."""
    (top, bottom), (other_top, other_bottom) = one.sum(axis=0), other.sum(axis=0)
    if not bottom or not other_bottom:
        return None
    mean, other_mean = top / bottom, other_top / other_bottom
    residuals = one @ [1, -mean] / bottom - other @ [1, -other_mean] / other_bottom
    margin = _margin(float(residuals @ residuals), len(one), confidence)
    difference = float(mean - other_mean)
    return Estimate(difference, difference - margin, difference + margin)


def _margin(squared_residuals: float, days: int, confidence: float) -> float:
    return _t_quantile(days, confidence) * math.sqrt(squared_residuals * days / (days - 1))


@cache
def _t_quantile(days: int, confidence: float) -> float:
    return float(stdtrit(days - 1, (1 + confidence) / 2))
