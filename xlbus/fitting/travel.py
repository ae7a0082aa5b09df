"""Travel times by hour, and the times that a run's record lacks."""

from dataclasses import replace

import numpy as np

from xlbus.fitting.runs import Flags, Runs, between
from xlbus.model.arrays import Floats
from xlbus.model.travel import TravelTimes

Step = tuple[float, float, float]  # from when it holds, the mean and the sd

_FEWEST_RUNS = 5  # an hour with fewer is pooled with the next
_BREAKDOWN_MIN = 20  # over a segment's median: a breakdown or a layover, and no travel time


def with_all_times(runs: Runs) -> Runs:
    """The runs with a time at every station: between their own, and at the usual pace beyond."""
    times = _interpolated(runs.times)
    travel = TravelTimes.of(_steps(times))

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


def hourly_steps(runs: Runs) -> list[list[Step]]:
    """Each segment's travel time, dwell included, by the hour in which buses leave."""
    return _steps(np.where(runs.spans, runs.times, np.nan))


def _steps(times: Floats) -> list[list[Step]]:
    segments = []
    for leaving, minutes in zip(times.T, np.diff(times).T, strict=False):
        leaving, minutes = leaving[minutes >= 0], minutes[minutes >= 0]
        if not len(minutes):
            leaving, minutes = np.zeros(1), np.array([np.nanmean(np.diff(times))])
        is_travel = minutes <= 2 * np.median(minutes) + _BREAKDOWN_MIN
        hours, minutes = np.maximum(leaving[is_travel] // 60, 0), minutes[is_travel]
        firsts: list[float] = []
        pooled = _FEWEST_RUNS
        for hour, number in zip(*np.unique(hours, return_counts=True), strict=True):
            if pooled >= _FEWEST_RUNS:
                firsts, pooled = [*firsts, hour], 0
            pooled += number
        if pooled < _FEWEST_RUNS and len(firsts) > 1:
            firsts.pop()
        step = np.searchsorted(firsts, hours, side="right") - 1
        sizes = np.bincount(step)
        means = np.bincount(step, minutes) / sizes
        sds = np.sqrt(np.bincount(step, (minutes - means[step]) ** 2) / np.maximum(sizes - 1, 1))
        rows = np.column_stack([np.multiply(firsts, 60), means, sds]).round(3)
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
