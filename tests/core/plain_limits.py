"""The limits on a timetable, read straight from the manual, to check every method by."""

import re
from itertools import pairwise

import numpy as np
import pytest

import xlbus
from xlbus.model.errors import ConflictError
from xlbus.planning.limits.windows import service_windows
from xlbus.planning.methods import METHODS


def keeps_max_headway(direction, leaves, next_leaves):
    """Each part of a gap keeps its own limit, and the whole keeps the largest that it touches."""
    bands = [
        (round(60 * start), round(60 * end), limit) for start, end, limit in direction.standards
    ]
    edges = sorted({0, 10**7, *(edge for band in bands for edge in band[:2])})
    kept, largest = True, 0
    for start, end in pairwise(edges):
        limits = [limit for low, high, limit in bands if low <= start < high]
        limit = 60 * (limits[0] if limits else direction.settings.max_headway_min or np.inf) + 1e-6
        inside = np.minimum(next_leaves, end) - np.maximum(leaves, start)
        kept, largest = (
            kept & (inside <= limit),
            np.maximum(largest, np.where(inside > 0, limit, 0)),
        )
    return kept & (next_leaves - leaves <= largest)


def plan_as_advised(line, method):
    """Plan, doing as each refusal says. No setting may need mending twice for the same reason."""
    mended = set()
    while True:
        try:
            return line, xlbus.plan(line, method)
        except ConflictError as conflict:
            advice = re.search(r"at (?:least|most) (\d+) (trip|bus)", str(conflict))
            setting = advice and {"trip": "trips", "bus": "fleet"}[advice[2]]
            if not setting or setting in mended:
                raise
            mended.add(setting)
            line = line.with_settings(**{setting: int(advice[1])})


def assert_keeps_limits_or_refuses_truly(line, method):
    try:
        assert_within_limits(*plan_as_advised(line, method))
    except ConflictError as conflict:
        if str(conflict).startswith("No timetable keeps Min headway"):
            assert np.inf in map(fewest_trips, line.directions)
        elif not str(conflict).startswith(("Min headway (", "No multiple", "Service would end")):
            raise


def assert_within_limits(line, plan):
    settings = line.settings
    assert plan.trips == (settings.trips or plan.trips)
    if settings.fleet and METHODS[plan.method].keeps_fleet:
        assert plan.fleet.size <= settings.fleet
    for number, direction in enumerate(line.directions):
        trips = plan.timetable.in_direction(number)
        seconds = np.round(trips.departures * 60)
        assert trips.departures * 60 == pytest.approx(seconds, abs=1e-6)
        starts = np.array([trip.pattern.first for trip in trips])
        for station in set(starts):
            gaps = np.diff(seconds[starts == station])
            assert np.all(gaps >= (settings.min_headway_min or 0) * 60 - 1e-6)

        is_full = np.array([trip.pattern == direction.full for trip in trips])
        _assert_full_trips(direction, seconds[is_full])
        assert not np.any(seconds[~is_full] % settings.rounding_s)
        for pattern in trips.patterns:
            assert not pattern.passed
            assert {pattern.first, pattern.last} <= set(direction.route.turnbacks)
        from_the_start = seconds[starts == 0]
        assert from_the_start[-1] == seconds[is_full][-1]
        assert settings.first_departure is None or from_the_start[0] == seconds[is_full][0]


def _assert_full_trips(direction, seconds):
    settings, windows = direction.settings, service_windows(direction)
    by_window = np.split(seconds, np.searchsorted(seconds, [each.start for each in windows[1:]]))
    for window, inside in zip(windows, by_window, strict=True):
        assert window.start <= inside[0]
        assert window.end <= inside[-1] <= window.end + 3600
        assert np.all(keeps_max_headway(direction, np.append(window.start, inside[:-1]), inside))

    fixed = {0: settings.first_departure, -1: settings.last_departure}
    fixed = {trip: round(time * 60) for trip, time in fixed.items() if time is not None}
    assert all(seconds[trip] == time for trip, time in fixed.items())
    assert set(seconds[seconds % settings.rounding_s != 0]) <= set(fixed.values())


def fewest_trips(direction):
    """Search every time at which a trip could leave. Infinite where the headways can't be kept."""
    step, shortest = (
        direction.settings.rounding_s,
        round((direction.settings.min_headway_min or 0) * 60),
    )
    earliest = total = 0
    for window in service_windows(direction):
        start, end = window.start, window.end
        times = np.append(np.arange(start + -start % step, end, step), end)
        if window.opens_with_trip:
            times = np.append(start, times[times > start])
            trips = np.where(times == start, 1, np.inf)
        else:
            trips = np.where(
                (times >= earliest) & keeps_max_headway(direction, start, times), 1, np.inf
            )
        for now, first in enumerate(np.searchsorted(times, times + shortest)):
            if trips[now] + 1 < trips[-1]:
                reached = first + np.flatnonzero(
                    keeps_max_headway(direction, times[now], times[first:])
                )
                trips[reached] = np.minimum(trips[reached], trips[now] + 1)
        earliest, total = end + shortest, total + trips[-1]
    return total
