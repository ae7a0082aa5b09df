"""First estimates of how rough the street is: Departure sd, Group size and Day-to-day variation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlbus.fitting.mean_day import evened
from xlbus.fitting.missing import Service
from xlbus.model.arrays import Floats, Ints, ratio
from xlbus.model.settings import TYPICAL_STREET
from xlbus.visits.runs import Runs

_WILD_MIN = 15  # a bus further off its time than this was not on that trip
_NEARLY_NONE = 0.02  # of the trips missing, so that the days' totals can be compared


class Street(NamedTuple):
    """Named as in Settings."""

    departure_sd_min: float
    group_size: float
    daily_variation: float

    def scaled(self, factor: float) -> "Street":
        """With both kinds of unevenness within a day so many times as large, as sds."""
        group_size = min(1 + factor**2 * (self.group_size - 1), 100)
        sd = min(factor * self.departure_sd_min, 60)
        return Street(round(sd, 2), round(group_size, 2), round(self.daily_variation, 3))


def estimated(services: Sequence[Service]) -> Street:
    """Each value by itself, from all the directions together."""
    squares, expected = np.sum([dispersion(each.runs) for each in services], axis=0)
    variance_over_mean = max(float(ratio(squares, expected)), 1)
    errors = np.concatenate([_departure_errors(each) for each in services])
    errors = errors[abs(errors) <= _WILD_MIN]
    return Street(
        float(errors.std()) if len(errors) else 0.0,
        (variance_over_mean + 1) / 2,
        _daily_variation(services, variance_over_mean),
    )


def dispersion(runs: Runs) -> tuple[float, float]:
    """The squared errors of boardings, and what they would be if riders came one by one.

    Each bus expects its headway's share of the riders of its station, hour and day.
    """
    headways = runs.headways()
    run, station = np.nonzero(runs.calls & (headways > 0) & runs.is_counted[:, None])
    hour = np.maximum(runs.times[run, station] // 60, 0).astype(int)
    cell = (
        runs.days.searchsorted(runs.day[run]) * (hour.max(initial=0) + 1) + hour
    ) * runs.stations + station
    boardings, headway = runs.boardings[run, station], headways[run, station]
    share = headway / np.bincount(cell, headway)[cell]
    expected = share * np.bincount(cell, boardings)[cell]
    return float(((boardings - expected) ** 2).sum()), float((expected * (1 - share)).sum())


def _departure_errors(service: Service) -> Floats:
    """How far each trip left from its scheduled time, or else from even spacing."""
    runs = service.runs
    if service.is_scheduled:
        return np.asarray((runs.departed - runs.due)[runs.calls[:, 0] & runs.is_trip])
    runs, errors = runs.on_trunk(), [np.zeros(0)]
    for day in runs.days:
        own = np.flatnonzero(runs.day == day)
        own = own[runs.times[own, 0].argsort()]
        starts = runs.times[own, 0]
        errors.append((starts - evened(starts))[runs.calls[own, 0]])
    # A fifth of each error's variance goes into the mean of five that it is measured from.
    return np.asarray(np.concatenate(errors) / np.sqrt(0.8))


def _daily_variation(services: Sequence[Service], variance_over_mean: float) -> float:
    """The CV of the days' riders, less the part that chance gives any count."""
    days = np.unique(np.concatenate([each.runs.day for each in services]))
    if len(days) < 2:
        return float(TYPICAL_STREET["daily_variation"])
    sums = np.sum([like_for_like(each, days, variance_over_mean) for each in services], axis=0)
    counted, usual, chance = sums[:, sums[1] > 0]
    busyness = counted / usual
    variance = busyness.var(ddof=1) - np.mean(chance / usual**2) if len(usual) > 1 else 0
    return float(np.sqrt(np.clip(variance, 0, 1)))


def like_for_like(service: Service, days: Ints, variance_over_mean: float = 1) -> list[Floats]:
    """Each day's counted riders, the same trips' riders on a usual day, and chance's variance."""
    runs = service.runs[service.runs.is_counted]
    day, riders = days.searchsorted(runs.day), runs.boardings.sum(axis=1)
    counted = np.bincount(day, riders, len(days)).astype(float)
    if not runs.boardings.any() or service.share_missing <= _NEARLY_NONE:
        usual = (counted > 0) * counted.sum() / max(len(runs.days), 1)
        return [counted, usual, variance_over_mean * usual]
    when = runs.due if service.are_trips_known else runs.due // 30
    trip = np.unique([when, runs.pattern.sum(axis=1)], axis=1, return_inverse=True)[1].ravel()
    # A trip that is seen on one day only says nothing of that day.
    is_shared = np.bincount(trip)[trip] > 1
    if not riders[is_shared].any():
        return [np.zeros(len(days))] * 3
    day, riders = day[is_shared], riders[is_shared]
    trip = np.unique(trip[is_shared], return_inverse=True)[1]
    counted = np.bincount(day, riders, len(days)).astype(float)
    busyness = np.ones(len(days))
    for _ in range(50):  # riders ≈ the trip's usual number × the day's busyness
        by_trip = ratio(np.bincount(trip, riders), np.bincount(trip, busyness[day]))
        usual = np.bincount(day, by_trip[trip], len(days)).astype(float)
        busyness = ratio(counted, usual)
    # Single trips vary more than their day does, since each also has a headway of its own.
    expected = by_trip[trip] * busyness[day]
    freedom = max(len(riders) - len(by_trip) - len(days) + 1, 1)
    by_chance = ((riders - expected) ** 2).sum() / expected.mean() / freedom
    return [counted, usual, by_chance * usual]
