"""The gaps of a typed timetable that are longer than the max headway."""

import math
from itertools import pairwise

from xlbus.model.clock import period_text
from xlbus.model.direction import Direction
from xlbus.model.timetable import Timetable
from xlbus.model.words import listed
from xlbus.planning.limits.windows import BREAK_MIN

_SECOND = 1 / 60


def long_gaps(direction: Direction, trips: Timetable) -> str | None:
    """A warning that names them, longest first. As in a plan, only full trips count."""
    full = [trip.departure for trip in trips if trip.pattern.calls == direction.full.calls]
    gaps = [
        gap
        for gap in pairwise(full or trips.departures.tolist())
        if _is_too_long(direction, *gap) and not _is_break(direction, *gap)
    ]
    if not gaps:
        return None
    gaps.sort(key=lambda gap: round(gap[0] - gap[1], 6))
    named = listed([f"{period_text(*gap)} ({round(gap[1] - gap[0], 2):g} min)" for gap in gaps])
    if 0 < len(full) < len(trips):
        return f"Gaps between full trips that are over the max headway: {named}."
    return f"Gaps between trips that are over the max headway: {named}."


def _is_too_long(direction: Direction, start: float, end: float) -> bool:
    """Whether it passes every limit that it meets, or one limit within that limit's own hours."""
    parts = [
        (inside, band.max_headway_min)
        for band in direction.standards
        if (inside := min(end, band.end) - max(start, band.start)) > 0
    ]
    if (outside := end - start - sum(inside for inside, _ in parts)) > _SECOND / 2 or not parts:
        parts.append((outside, direction.settings.max_headway_min or math.inf))
    whole = end - start, max(limit for _, limit in parts)
    return any(minutes > limit + _SECOND / 2 for minutes, limit in [whole, *parts])


def _is_break(direction: Direction, start: float, end: float) -> bool:
    """Whether a gap is the route's break in service, between two spells of riders."""
    demand, middle = direction.demand, (start + end) / 2
    stopped = demand.end[demand.start < middle].max(initial=-math.inf)
    resumed = demand.start[demand.end > middle].min(initial=math.inf)
    return bool(BREAK_MIN <= resumed - stopped < math.inf)
