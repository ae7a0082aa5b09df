"""Ceder's four methods. Each sets a period's frequency from its loads, with no travel lag.

All four are F = max(design load / d, a least number), so they differ only in those two.
"""

import numpy as np

from xlbus.model.arrays import Floats
from xlbus.planning.allocation import allocate_trips, at_desired_load, trips_for
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.loads import loads_by
from xlbus.planning.methods.riano import lp_trips
from xlbus.planning.periods import Periods, TripsByPeriod


def ceder(number: int, limits: DispatchLimits, trips: int | None) -> TripsByPeriod:
    """Plan by Ceder's method of this number, from 1 to 4."""
    direction, settings = limits.direction, limits.settings
    periods = limits.periods(settings.period_min)
    loads = _loads(limits, periods)
    lengths = np.array(direction.route.segment_km or direction.travel.mean_min.mean(axis=1) + 1e-9)
    design = design_load(number, loads, lengths, settings.overload_share)
    at_least = loads.max(axis=1) / settings.capacity * (number >= 3)
    trips = trips or at_desired_load(limits, periods, design, at_least) or lp_trips(limits)
    return TripsByPeriod(periods, allocate_trips(limits, periods, design, trips, at_least))


def fewest_within_capacity(limits: DispatchLimits) -> int:
    """The fewest trips that Methods 3 and 4 can give."""
    periods = limits.periods(limits.settings.period_min)
    busloads = _loads(limits, periods).max(axis=1) / limits.settings.capacity
    return trips_for(limits, periods, busloads)


def design_load(number: int, loads: Floats, lengths: Floats, overload_share: float) -> Floats:
    """For each period of `loads[period, segment]`, the load that the desired load is applied to."""
    mean_load: Floats = loads @ lengths / lengths.sum()
    match number:
        case 1:
            return loads[:, np.argmax(loads.sum(axis=0))]
        case 2:
            return np.asarray(loads.max(axis=1))
        case 3:
            return mean_load
        case _:
            heaviest_first = np.argsort(-loads, axis=1)
            covered = np.cumsum(lengths[heaviest_first], axis=1) / lengths.sum()
            ranked = np.take_along_axis(loads, heaviest_first, axis=1)
            must_fit = np.where(covered > overload_share + 1e-9, ranked, 0).max(axis=1)
            return np.asarray(np.maximum(mean_load, must_fit))


def _loads(limits: DispatchLimits, periods: Periods) -> Floats:
    return loads_by(limits.direction, np.tile(periods.end[:, None], len(limits.direction.route)))
