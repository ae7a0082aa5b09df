"""How many riders cross each segment, and when."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from xlbus.model.arrays import Floats
from xlbus.model.direction import Direction
from xlbus.model.settings import Settings
from xlbus.planning.lag_weights import lag_weights


def minimum_supply(
    load: ArrayLike, service_level: float, dispersion: float = 1, variation: float = 0
) -> Floats:
    """θ = D + z σ: the places that hold a random load with the given probability."""
    mean = np.asarray(load, dtype=float)
    variance = dispersion * mean + (variation * mean) ** 2
    supply: Floats = mean + ndtri(service_level) * np.sqrt(variance)
    return supply


def safe_load(settings: Settings) -> float:
    """The mean load D of one bus whose minimum supply is its capacity K.

    It is the lesser root of (K − D)² = z² σ².
    """
    z, capacity = float(ndtri(settings.service_level)), settings.capacity
    a, b = 1 - (z * settings.daily_variation) ** 2, 2 * capacity + z**2 * settings.dispersion
    return 2 * capacity**2 / (b + math.sqrt(b**2 - 4 * a * capacity**2))


def lagged_loads(direction: Direction, since: ArrayLike = 0, until: ArrayLike = np.inf) -> Floats:
    """D[segment, t]: the riders who enter each segment in the t-th `Period` after midnight.

    Counts those who come to each station between its `since` and `until`.
    """
    segments = direction.travel.segments
    since, until = np.broadcast_to(since, segments + 1), np.broadcast_to(until, segments + 1)
    loads = np.zeros((segments, 1))
    for everyone in direction.arrivals():
        origin = everyone.origin
        arrivals = everyone.between(since[origin], until[origin])
        busy = arrivals.riders.any(axis=1)
        if not busy.any():
            continue
        start, end = arrivals.edges[:-1][busy], arrivals.edges[1:][busy]
        onward = arrivals.onward[busy].T
        reached = lag_weights(
            direction.scheduled_travel, origin, start, end, direction.settings.period_min
        )
        for segment, (boarding, t, weight) in enumerate(reached, origin):
            load = np.bincount(t, onward[segment][boarding] * weight)
            loads = widened(loads, len(load))
            loads[segment, : len(load)] += load
    return loads


def widened(loads: Floats, periods: int) -> Floats:
    """With columns of zeros added, up to so many periods."""
    missing = periods - loads.shape[1]
    return np.pad(loads, ((0, 0), (0, missing))) if missing > 0 else loads


def loads_by(direction: Direction, times: Floats) -> Floats:
    """[k, segment]: the riders who come between `times[k − 1, station]` and `times[k, station]`."""
    so_far = np.zeros((len(times), direction.travel.segments))
    for arrivals in direction.arrivals():
        onward = arrivals.onward
        place = np.interp(times[:, arrivals.origin], arrivals.edges, np.arange(len(onward) + 1))
        period = np.minimum(place.astype(int), len(onward) - 1)
        so_far += np.cumsum(onward, axis=0)[period] - (period + 1 - place)[:, None] * onward[period]
    return np.maximum(np.diff(so_far, axis=0, prepend=0), 0)


def meeting_times(direction: Direction, dispatch: ArrayLike) -> Floats:
    """The mean path of buses that leave at these times and don't overtake, [bus, station]."""
    return np.maximum.accumulate(direction.scheduled_travel.path(dispatch))


def heaviest_load(direction: Direction, ends: Floats) -> Floats:
    """For dispatch periods that end at these times: the load on the busiest segment."""
    heaviest: Floats = loads_by(direction, meeting_times(direction, ends)).max(axis=1)
    return heaviest


def boardings(direction: Direction, ends: Floats) -> Floats:
    """For dispatch periods that end at these times: the riders whom their buses meet."""
    times = meeting_times(direction, ends)
    so_far = sum(arrivals.total_by(times[:, arrivals.origin]) for arrivals in direction.arrivals())
    return np.maximum(np.diff(so_far, prepend=0), 0)
