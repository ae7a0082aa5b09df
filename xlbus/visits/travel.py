"""Travel times by hour, and the times that a run's record lacks."""

from dataclasses import replace

import numpy as np

from xlbus.model.arrays import Floats
from xlbus.model.settings import DEFAULTS
from xlbus.model.travel import TravelTimes
from xlbus.visits.runs import Flags, Runs, between

Step = tuple[float, float, float]  # from when it holds, the mean and the sd

_FEWEST_RUNS = 5  # an hour with fewer is pooled with the next
_BREAKDOWN_MIN = 20  # over a segment's median: a breakdown or a layover, and no travel time


def with_all_times(runs: Runs) -> Runs:
    """The runs with a time at every station: between their own, and at the usual pace beyond."""
    times = _interpolated(runs.times)
    travel = TravelTimes.of(_steps(times, np.diff(times)))

    def usual(segment: int, when: Floats) -> Floats:
        step = travel.starts.searchsorted(when) - 1
        return np.asarray(travel.mean_min[segment].take(step, mode="clip"))

    for segment in range(runs.stations - 1):
        here, there = times[:, segment], times[:, segment + 1]
        np.copyto(there, here + usual(segment, here), where=np.isnan(there))
    for segment in reversed(range(runs.stations - 1)):
        here, there = times[:, segment], times[:, segment + 1]
        np.copyto(here, there - usual(segment, there), where=np.isnan(here))
    return replace(runs, times=times)


def timed_stations(runs: Runs) -> Flags:
    """The stations that have times of their own, or lie between two that do."""
    timed = between(~np.isnan(runs.times))
    return np.asarray(timed[timed.sum(axis=1) > 1].any(axis=0))


def hourly_steps(runs: Runs, is_schedule: bool = False) -> list[list[Step]]:
    """Each segment's travel time, dwell included, by the hour in which buses leave.

    Expresses count only in hours with no other bus, and with the stop times that they save put
    back. A schedule has no breakdowns, and one bus is enough for an hour.
    """
    times, passed = np.where(runs.spans, runs.times, np.nan), between(runs.pattern) & ~runs.pattern
    minutes = np.diff(times) + passed[:, 1:] * DEFAULTS["stop_time_s"] / 60
    for segment, is_express in enumerate((passed[:, :-1] | passed[:, 1:]).T):
        hours = times[:, segment] // 60
        timed = hours[~is_express & (minutes[:, segment] >= 0)]
        minutes[is_express & np.isin(hours, timed), segment] = np.nan
    return _steps(times, minutes, is_schedule)


def _steps(times: Floats, durations: Floats, is_schedule: bool = False) -> list[list[Step]]:
    segments, fewest = [], 1 if is_schedule else _FEWEST_RUNS
    for leaving, minutes in zip(times.T, durations.T, strict=False):
        leaving, minutes = leaving[minutes >= 0], minutes[minutes >= 0]
        if not len(minutes):
            leaving, minutes = np.zeros(1), np.array([np.nanmean(durations)])
        is_travel = is_schedule | (minutes <= 2 * np.median(minutes) + _BREAKDOWN_MIN)
        hours, minutes = np.maximum(leaving[is_travel] // 60, 0), minutes[is_travel]
        firsts: list[float] = []
        pooled = fewest
        for hour, number in zip(*np.unique(hours, return_counts=True), strict=True):
            if pooled >= fewest:
                firsts, pooled = [*firsts, hour], 0
            pooled += number
        if pooled < fewest and len(firsts) > 1:
            firsts.pop()
        step = np.searchsorted(firsts, hours, side="right") - 1
        sizes = np.bincount(step)
        means = np.bincount(step, minutes) / sizes
        sds = np.sqrt(np.bincount(step, (minutes - means[step]) ** 2) / np.maximum(sizes - 1, 1))
        rows = np.column_stack([np.multiply(firsts, 60), means, sds]).round(4 if is_schedule else 3)
        segments.append(list(map(tuple, rows.tolist())))
    return segments


def _interpolated(times: Floats) -> Floats:
    """Times between a run's first and last, in proportion to each segment's usual share."""
    timed = ~np.isnan(times)
    stations, filled = np.arange(times.shape[1]), times.copy()
    segments = [minutes[minutes >= 0] for minutes in np.diff(times).T]
    usual = np.array([minutes.mean() if len(minutes) else np.nan for minutes in segments])
    usual[np.isnan(usual)] = 1 if np.isnan(usual).all() else np.nanmean(usual)
    along = np.append(0, np.cumsum(usual + 1e-6))
    inside = between(timed)
    for run in np.flatnonzero((inside & ~timed).any(axis=1)):
        known, wanted = timed[run], stations[inside[run]]
        filled[run, wanted] = np.interp(along[wanted], along[known], times[run, known])
    return filled
