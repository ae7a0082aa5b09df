"""A timetable as a planner says it: every 10 minutes until 09:00, then every 15."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from xlbus.model.timetable import Pattern, Timetable


class HeadwayBand(NamedTuple):
    """A run of trips of one pattern at one headway. The next band starts with its last trip."""

    start: float  # the first departure, in minutes after midnight
    end: float  # the last
    pattern: Pattern
    headway_min: float | None  # None for a pattern's only trip


def bands_of(timetable: Timetable, direction: int) -> list[HeadwayBand]:
    """The bands of one direction, in order of their starts. Headways are compared to the second."""
    trips = timetable.in_direction(direction)
    bands = [
        band
        for (_, pattern), places in trips.by_pattern().items()
        for band in _bands(trips.departures[places].tolist(), pattern)
    ]
    return sorted(bands, key=lambda band: band.start)


def changes(timetable: Timetable, direction: int) -> int:
    """The trips of one direction whose headway differs from the one before on the same pattern."""
    bands = bands_of(timetable, direction)
    return len(bands) - len({band.pattern for band in bands})


def _bands(departures: list[float], pattern: Pattern) -> Iterator[HeadwayBand]:
    if len(departures) == 1:
        yield HeadwayBand(departures[0], departures[0], pattern, None)
    for seconds, run in groupby(pairwise(departures), key=_seconds_apart):
        gaps = list(run)
        yield HeadwayBand(gaps[0][0], gaps[-1][1], pattern, seconds / 60)


def _seconds_apart(gap: tuple[float, float]) -> int:
    return round((gap[1] - gap[0]) * 60)
