"""How often buses come, hour by hour, whatever their patterns."""

import numpy as np

from xlbus.model.arrays import Floats, ratio
from xlbus.model.direction import Direction
from xlbus.model.timetable import Timetable
from xlbus.planning.limits.windows import BREAK_MIN

_BREAK_HEADWAYS = 3  # a gap of this many usual headways, and over an hour, is a break in service


def hours_of(*timetables: Timetable) -> Floats:
    """The edges of the clock hours in which any of these trips leave."""
    departures = np.concatenate([each.departures for each in timetables])
    return np.arange(departures.min() // 60, departures.max() // 60 + 2) * 60


def headways_by_hour(direction: Direction, trips: Timetable, hours: Floats) -> Floats:
    """The mean gap that a rider comes in, at the stop with the most buses. NaN with no service.

    Hours are those in which a full trip leaves its first station.
    """
    if len(trips) < 2:
        return np.full(len(hours) - 1, np.nan)
    calls = np.isfinite(direction.schedule_of(trips)[:, :-1])
    times = np.sort(as_from_the_start(direction, trips)[calls[:, calls.sum(axis=0).argmax()]])
    gaps = np.diff(times)
    is_service = gaps <= max(BREAK_MIN, _BREAK_HEADWAYS * np.median(gaps) if len(gaps) else 0)
    overlap = np.minimum(times[1:], hours[1:, None]) - np.maximum(times[:-1], hours[:-1, None])
    overlap = overlap.clip(0) * is_service
    return ratio(overlap @ gaps, overlap.sum(axis=1), np.nan)


def as_from_the_start(direction: Direction, trips: Timetable) -> Floats:
    """When each trip would have left the first station, had it started there."""
    firsts = [trip.pattern.first for trip in trips]
    reached = direction.schedule(trips.departures)[np.arange(len(trips)), firsts]
    return np.asarray(2 * trips.departures - reached)
