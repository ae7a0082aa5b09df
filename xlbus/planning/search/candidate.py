"""A timetable as the search holds it, and what is measured of it. Times are whole seconds."""

from collections.abc import Sequence
from typing import NamedTuple

from xlbus.model.arrays import Ints
from xlbus.model.compiled import inner
from xlbus.model.timetable import Pattern

# A cycle is a full trip with the short trips ahead of it: its departure, their number, their
# pattern, and the departure of the last of them less its own.
TIME, SHORTS, PATTERN, OFFSET = range(4)

# The measures. Those from TRIPS on are by direction, and MISSED is by group of riders. Trips astray
# are those over or under a fixed number, and an odd headway is one that no band may have.
PLATFORM_MIN, RUNNING_MIN, KM, LATE_MIN, TRIPS_ASTRAY = range(5)
TRIPS, CHANGES, ODD_HEADWAYS, WAIT_MIN, MISSED = range(5, 15, 2)

# A listed trip is one number, which sorts by departure: that times this, plus its pattern.
PATTERN_BASE = 256

# Each pattern with its direction, by its number. A direction's full pattern has its own number.
Patterns = Sequence[tuple[int, Pattern]]


class Candidate(NamedTuple):
    """The cycles of each window of service, in order."""

    cycles: Ints  # [window, cycle, field], with room for the most trips that a day may have
    counts: Ints  # by window


@inner
def short_departure(last_short: int, headway: int, shorts: int, ahead: int, step: int) -> int:
    """When one of a cycle's short trips leaves, if so many more of them follow it."""
    return last_short - ahead * (headway // (shorts * step) * step) if ahead else last_short


@inner
def copy_cycles(source: Ints, target: Ints, count: int) -> None:
    for place in range(4 * count):
        target.flat[place] = source.flat[place]
