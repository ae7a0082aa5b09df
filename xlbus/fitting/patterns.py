"""Which runs are short turns or expresses, and which only have holes in their records."""

from dataclasses import replace

import numpy as np

from xlbus.model import limits
from xlbus.model.arrays import Floats, Ints
from xlbus.visits.runs import Flags, Runs, between

_STATIONS_TO_A_LOST_END = 12  # on a route of so many, a record may lack one station at each end
_SAME_TIME_MIN = 4
_RECURRING = 1 / 3  # of a pattern's runs must come at the same time on most days


def with_patterns(runs: Runs) -> Runs:
    """Each run on its own pattern if that recurs, or else on the shortest that holds its calls."""
    reach = runs.stations // _STATIONS_TO_A_LOST_END
    calls, spans = _to_the_ends(runs.calls, reach), _to_the_ends(runs.spans, reach)
    patterns = np.array(
        [*sorted(_recurring(runs, calls), key=np.sum), np.ones(runs.stations, bool)]
    )
    holds = np.array([~(runs.calls & ~pattern).any(axis=1) for pattern in patterns])
    pattern = patterns[holds.argmax(axis=0)]
    if lists_only_used_stops(runs):
        return replace(runs, pattern=pattern)
    covered = (spans & pattern).sum(axis=1) / pattern.sum(axis=1)
    return replace(runs, pattern=pattern & (covered > 0.5)[:, None], is_whole=covered == 1)


def lists_only_used_stops(runs: Runs) -> bool:
    """Whether the counter makes no record where nobody got on or off."""
    riders = runs.boardings + runs.alightings
    lacks_zeros = 10 * np.sum(riders == 0) < np.sum(riders == 1) > 0.05 * runs.calls.sum()
    return bool(lacks_zeros and runs.calls[runs.spans].mean() < 0.95)


def _to_the_ends(calls: Flags, reach: int) -> Flags:
    """Counters often miss a terminal, so calls that come close to one are taken to reach it."""
    stations, inside = np.arange(calls.shape[1]), between(calls)
    first, last = calls.argmax(axis=1), stations[-1] - calls[:, ::-1].argmax(axis=1)
    before = (stations < first[:, None]) & (first <= reach)[:, None]
    after = (stations > last[:, None]) & (last >= stations[-1] - reach)[:, None]
    return np.where(inside, calls, before | after)


def _recurring(runs: Runs, calls: Flags) -> list[Flags]:
    """The sets of calls, but for all, that are made at the same times on most days."""
    _, kinds, sizes = np.unique(
        np.packbits(calls, axis=1), axis=0, return_inverse=True, return_counts=True
    )
    # In a sample, most days are most of those on which any trip is seen.
    usual = np.median(_days_seen(runs.times[:, 0], runs.day))
    least = max(usual // 2 + 1, min(len(runs.days), 2))
    found = []
    for kind in np.argsort(-sizes, kind="stable")[: np.sum(sizes >= max(least, 3))]:
        own = np.flatnonzero(kinds.ravel() == kind)
        seen = _days_seen(runs.times[own, 0], runs.day[own])
        if not calls[own[0]].all() and np.mean(seen >= least) >= _RECURRING:
            found.append(calls[own[0]])
    return found[: limits.PATTERNS - 1]


def _days_seen(times: Floats, days: Ints) -> Ints:
    """For each run, the days that have one at nearly the same time."""
    some = np.sort(times[:: len(times) // 1000 + 1])
    seen = np.zeros(len(some), np.int64)
    for day in np.unique(days):
        that_day = np.sort(times[days == day])
        since, until = that_day.searchsorted([some - _SAME_TIME_MIN, some + _SAME_TIME_MIN])
        seen += until > since
    return seen
