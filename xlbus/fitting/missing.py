"""Finds the trips that ran with no record, so that a sample is not taken for the whole service.

Where a schedule or the ids tell which runs are one trip, a trip is missing on the days that lack
it. Long gaps between runs show nothing, since bunching leaves them too.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.visits.runs import Runs

# Telling which runs are one trip
_SAME_TRIP_MIN = 6  # runs of one id are one trip if they leave within this of its usual time
_MOST = 0.8  # of the runs must have a scheduled time, or keep to their id's
_RECURRING = 0.2  # of the runs must share that time or id with another's
_ALIKE_MIN = 10  # failing both, the runs of so many minutes stand for one trip
# Finding trips in the timetable
_RENAMED = 0.55  # headways: a trip this close to one that it is never seen beside is the same
_RARE = 1 / 3  # a trip seen on less than this share of the usual days is an extra
_SAMPLE = 0.85  # records with less of the trips are a sample, which may lack some altogether
_LONG_GAP, _BREAK = 1.75, 3  # headways: room for a trip, and a break in service
_NEARBY_MIN = 45


@dataclass(frozen=True)
class Service:
    """All the trips of the recorded days, with or without a record."""

    runs: Runs
    is_scheduled: bool  # so that runs are `due` when a schedule says
    are_trips_known: bool  # from one day to the next

    @property
    def share_missing(self) -> float:
        """The share of the trips that have no counts."""
        return float(1 - self.runs.is_counted[self.runs.is_trip].mean())


def with_missing_trips(runs: Runs) -> Service:
    """The runs, each with the time that it was due, and one with no calls for each missing."""
    due = _scheduled(runs)
    is_scheduled = due is not None
    if due is None:
        due = _usual_times(runs)
    if due is None:
        return Service(replace(runs, due=runs.departed // _ALIKE_MIN * _ALIKE_MIN), False, False)
    runs = complete = _on_their_trips_patterns(replace(runs, due=due))
    for own in runs.by_pattern():
        complete = complete.joined(_missing_from_timetable(runs[own], runs.days))
    if len(runs) < _SAMPLE * len(complete):
        complete = complete.joined(_never_seen(runs, runs.days))
    return Service(complete, is_scheduled, True)


def _on_their_trips_patterns(runs: Runs) -> Runs:
    """A scheduled trip has one pattern, the longest of its runs'. The others were cut short."""
    order = np.lexsort((-runs.pattern.sum(axis=1), runs.due, runs.trip))
    is_first = np.append(True, (np.diff(runs.trip[order]) != 0) | (np.diff(runs.due[order]) != 0))
    longest = np.empty(len(runs), int)
    longest[order] = order[is_first][is_first.cumsum() - 1]
    pattern = runs.pattern[longest] & runs.is_trip[:, None]
    is_whole = runs.is_whole & (pattern == runs.pattern).all(axis=1)
    return replace(runs, pattern=pattern, is_whole=is_whole)


def _scheduled(runs: Runs) -> Floats | None:
    """Each run's scheduled departure, if nearly all have one and they are no real times."""
    has_any = ~np.isnan(runs.scheduled).all(axis=1)
    if has_any.mean() < _MOST:
        return None
    first = np.arange(len(runs)), np.isnan(runs.scheduled).argmin(axis=1)
    late = np.nan_to_num(runs.times[first] - runs.scheduled[first])
    due: Floats = np.round((runs.departed - late) * 60) / 60
    return due if len(runs.days) == 1 or np.mean(_times_seen(due) > 1) >= _RECURRING else None


def _usual_times(runs: Runs) -> Floats | None:
    """The median departure of each run's id, if an id is the same trip from day to day."""
    departed, usual = runs.departed, np.empty(len(runs))
    # One id may stand for several trips of a day, so its runs are split where their times part.
    kinds = runs.trip * runs.stations + runs.pattern.argmax(axis=1)
    recurring = _times_seen(kinds) > 1
    if recurring.mean() < _RECURRING or _are_counters(runs):
        return None
    order = np.lexsort((departed, kinds))
    is_reused = np.isin(kinds, kinds[_times_seen(kinds * 10**6 + runs.day) > 1])[order][1:]
    is_apart = np.diff(departed[order]) > 3 * _SAME_TRIP_MIN
    parts = (np.diff(kinds[order]) != 0) | (is_apart & is_reused)
    for same in np.split(order, np.flatnonzero(parts) + 1):
        usual[same] = np.round(np.median(departed[same]) * 60) / 60
    is_shared = _times_seen(kinds + usual / 1e4) > 1
    # Ids that count a day's runs, or name a bus, recur as well, but at any time.
    near = (abs(departed - usual) <= _SAME_TRIP_MIN) & is_shared
    return usual if near[recurring].mean() >= _MOST else None


def _are_counters(runs: Runs) -> bool:
    """Whether the ids only number each day's records, which says nothing of what is missing."""
    days = [set(runs.trip[runs.day == day].tolist()) for day in runs.days]
    days.sort(key=len)
    are_nested = all(fewer <= more for fewer, more in pairwise(days))
    return are_nested and len({len(ids) for ids in days}) > 2


def _times_seen(values: Floats | Ints) -> Ints:
    _, which, sizes = np.unique(values, return_inverse=True, return_counts=True)
    return sizes[which]


def _missing_from_timetable(runs: Runs, days: Ints) -> Runs:
    """For one pattern's runs: each regular trip, on the days that have no record of it."""
    times, trip = np.unique(runs.due, return_inverse=True)
    seen = np.zeros((len(times), len(days)), bool)
    seen[trip, days.searchsorted(runs.day)] = True
    too_close = _RENAMED * _headway(runs.due, runs.day, times)
    kept: list[int] = []
    for number in range(len(times)):
        is_close = kept and times[number] - times[kept[-1]] < too_close[number]
        if is_close and not (seen[number] & seen[kept[-1]]).any():
            seen[kept[-1]] |= seen[number]
        else:
            kept.append(number)
    times, seen = times[kept], seen[kept]
    often = seen.sum(axis=1)
    is_regular = often >= _RARE * np.median(np.repeat(often, often))
    times, seen = times[is_regular], seen[is_regular]
    trips, on = np.nonzero(~seen)
    return _unrecorded(runs, days[on], times[trips], runs.due)


def _never_seen(runs: Runs, days: Ints) -> Runs:
    """For a proven sample: trips in gaps of the timetable that are twice those on both sides."""
    runs, station = runs.on_trunk(), runs.busiest_station
    passing = runs.times[:, station]
    order = runs.due.argsort()
    trips = np.split(passing[order], np.flatnonzero(np.diff(runs.due[order])) + 1)
    times = np.sort([np.median(trip) for trip in trips])
    gaps = np.diff(times)
    room = gaps[1:-1] / np.maximum(np.maximum(gaps[:-2], gaps[2:]), 1)
    sizes = np.where((room >= _LONG_GAP) & (room < _BREAK), room.round(), 1).astype(int)
    unseen = [
        since + gap * nth / size
        for since, gap, size in zip(times[1:-2], gaps[1:-1], sizes, strict=True)
        for nth in range(1, size)
    ]
    return _unrecorded(runs, np.tile(days, len(unseen)), np.repeat(unseen, len(days)), passing)


def _headway(times: Floats, days: Ints, at: Floats) -> Floats:
    """The shorter gaps between runs of the same day, around each of the times `at`."""
    order = np.lexsort((times, days))
    gaps = np.diff(times[order])
    real = (np.diff(days[order]) == 0) & (gaps > 0)
    middles, gaps = (times[order][1:] - gaps / 2)[real], gaps[real]
    if not len(gaps):
        return np.full(len(at), 2.0 * _SAME_TRIP_MIN)
    marks, found = np.arange(times.min(), times.max() + 30, 30), []
    for mark in marks:
        away = abs(middles - mark)
        found.append(np.quantile(gaps[away.argsort()[: max(15, np.sum(away < _NEARBY_MIN))]], 0.1))
    return np.asarray(np.interp(at, marks, found))


def _unrecorded(runs: Runs, days: Ints, times: Floats, own_times: Floats) -> Runs:
    """Runs with no record, each moving like the run whose own time is nearest to its time."""
    like = nearest(own_times, times)
    models = runs[like]
    due = np.round((models.due + times - own_times[like]) * 60) / 60
    unknown = np.full(models.times.shape, np.nan)
    return replace(
        models,
        day=days,
        calls=np.zeros_like(models.calls),
        times=models.times + (due - models.departed)[:, None],
        scheduled=unknown,
        boardings=unknown,
        alightings=unknown,
        is_whole=np.ones(len(days), bool),
        due=due,
    )


def nearest(times: Floats, wanted: Floats) -> Ints:
    """Which of the times is nearest to each that is wanted."""
    order = times.argsort(kind="stable")
    return order[((times[order][1:] + times[order][:-1]) / 2).searchsorted(wanted)]
