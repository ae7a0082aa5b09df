"""A direction's scheduled travel times, by the hour in which a bus enters each segment."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlbus.gtfs.feed import HOUR_S, LATEST_S
from xlbus.gtfs.patterns import FeedDirection
from xlbus.gtfs.trips import Trip
from xlbus.model import limits
from xlbus.model.arrays import Floats
from xlbus.model.settings import DEFAULTS

DECIMALS = 4  # of a minute: rounding then adds up to under 2 seconds on the longest route


class Step(NamedTuple):
    """A segment's mean time, from an hour on."""

    segment: int
    start_min: float
    mean_min: float


class _Runs(NamedTuple):
    """Buses that go from one station to another without a call: when they leave, and seconds."""

    origin: int
    destination: int
    leaving: Floats
    seconds: Floats


def hourly_steps(direction: FeedDirection, km: Floats | None) -> Iterator[Step]:
    """Each segment's steps. An hour with no bus, or with the same mean as the last, has none.

    Buses that call at both ends of a segment time it. Expresses do so only in the other hours.
    """
    runs = list(_runs(direction, km))
    calling: list[list[_Runs]] = [[] for _ in direction.stops[1:]]
    passing: list[list[_Runs]] = [[] for _ in direction.stops[1:]]
    for each in runs:
        if each.destination == each.origin + 1:
            calling[each.origin].append(each)
    usual_s = np.array([np.mean([run.seconds.mean() for run in own] or 0) for own in calling])
    for each in runs:
        if each.destination > each.origin + 1:
            for part in _by_segment(each, usual_s):
                passing[part.origin].append(part)
    for segment in range(len(calling)):
        previous = None
        for hour, mean in sorted((_means(passing[segment]) | _means(calling[segment])).items()):
            if mean != previous:
                yield Step(segment, hour * 60, mean)
            previous = mean


def _runs(direction: FeedDirection, km: Floats | None) -> Iterator[_Runs]:
    for pattern, trips in direction.patterns.items():
        marks = None if km is None else km[list(pattern.calls)]
        times = np.vstack([np.add.outer(trip.starts, _elapsed_s(trip, marks)) for trip in trips])
        for ends, (leaving, reaching) in zip(
            pairwise(pattern.calls), pairwise(times.T), strict=True
        ):
            yield _Runs(*ends, leaving, reaching - leaving)


def _by_segment(express: _Runs, usual_s: Floats) -> Iterator[_Runs]:
    """Share an express's time among its segments, with the stop times that it saves put back."""
    weights = usual_s[express.origin : express.destination] + np.finfo(float).eps
    leaving = express.leaving
    for segment, share in enumerate(weights / weights.sum(), express.origin):
        saved = DEFAULTS["stop_time_s"] if segment + 1 < express.destination else 0
        yield _Runs(segment, segment + 1, leaving, share * express.seconds + saved)
        leaving = leaving + share * express.seconds


def _means(runs: Sequence[_Runs]) -> dict[float, float]:
    """The mean minutes, by the hour of leaving."""
    if not runs:
        return {}
    hours = np.concatenate([each.leaving for each in runs]) // HOUR_S
    seconds = np.concatenate([each.seconds for each in runs])
    return {
        float(hour): round(float(np.mean(seconds[hours == hour])) / 60, DECIMALS)
        for hour in np.unique(hours)
    }


def _elapsed_s(trip: Trip, km: Floats | None) -> Floats:
    """The seconds until the bus leaves each stop, and reaches the last. Blanks are filled in."""
    arrivals = np.array([call.arrival for call in trip.calls], dtype=float)
    elapsed = np.array([call.departure for call in trip.calls], dtype=float)
    elapsed[-1] = arrivals[-1]
    if trip.starts[-1] + elapsed[-1] > LATEST_S:
        raise trip.calls[-1].fault(f"the trip ends past the limit of {limits.HOURS} hours.")
    for before, after in pairwise(np.flatnonzero(~np.isnan(elapsed))):
        if after > before + 1:
            by_distance = km is not None and km[after] > km[before]
            marks = km if km is not None and by_distance else np.arange(len(elapsed))
            share = (marks[before + 1 : after] - marks[before]) / (marks[after] - marks[before])
            run = arrivals[after] - elapsed[before]
            elapsed[before + 1 : after] = elapsed[before] + share * run
    return elapsed
