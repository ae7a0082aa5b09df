"""A day's trips: what a method makes, the simulator scores and the reports show."""

import reprlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from xlbus.model import limits
from xlbus.model.arrays import Floats, frozen
from xlbus.model.errors import InputError, require

FULL = "full"  # the name of the pattern that calls at every station


@dataclass(frozen=True)
class Pattern:
    """The stations at which a trip calls, by their places in its direction."""

    name: str
    calls: tuple[int, ...]

    def __post_init__(self) -> None:
        in_order = all(here < there for here, there in pairwise(self.calls))
        cause = f'The pattern "{self.name}" must call at 2 stations or more, in running order.'
        require(len(self.calls) >= 2 and in_order, cause)

    def __hash__(self) -> int:
        return hash(self.name)  # quicker than hashing every call, for each of many trips

    @property
    def first(self) -> int:
        return self.calls[0]

    @property
    def last(self) -> int:
        return self.calls[-1]

    @property
    def passed(self) -> list[int]:
        """The stations that an express runs through without calling."""
        return sorted(set(range(self.first, self.last)) - set(self.calls))


class Trip(NamedTuple):
    """One run of a bus in service."""

    direction: int  # its place in the line's directions
    pattern: Pattern
    departure: float  # from its own first station, in minutes after midnight
    vehicle: int = 0  # numbered from 1; 0 until the trips are chained into blocks


class Timetable:
    """Trips in order of departure. Those that leave together keep the order they were given in."""

    def __init__(self, trips: Iterable[Trip] = ()) -> None:
        self.trips = tuple(sorted(trips, key=attrgetter("departure")))
        require(len(self) <= limits.TRIPS, f"The limit is {limits.TRIPS:,} trips a day.")

    def __len__(self) -> int:
        return len(self.trips)

    def __iter__(self) -> Iterator[Trip]:
        return iter(self.trips)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Timetable) and self.trips == other.trips

    def __hash__(self) -> int:
        return hash(self.trips)

    def __repr__(self) -> str:
        return f"Timetable({len(self)} trips)"

    @cached_property
    def departures(self) -> Floats:
        return frozen([trip.departure for trip in self])

    @property
    def patterns(self) -> list[Pattern]:
        """The patterns that run, in the order of their first trips."""
        return list(dict.fromkeys(trip.pattern for trip in self))

    def has_trips_of(self, other: "Timetable") -> bool:
        """Whether the two make the same calls at the same seconds, on whichever buses."""
        ours, theirs = (
            sorted(
                (trip.direction, round(trip.departure * 60), trip.pattern.calls) for trip in each
            )
            for each in (self, other)
        )
        return ours == theirs

    def in_direction(self, direction: int) -> "Timetable":
        return Timetable(trip for trip in self if trip.direction == direction)

    def by_pattern(self) -> dict[tuple[int, Pattern], list[int]]:
        """The places of the trips that share each direction and pattern."""
        groups: dict[tuple[int, Pattern], list[int]] = {}
        for place, trip in enumerate(self):
            groups.setdefault((trip.direction, trip.pattern), []).append(place)
        return groups


def as_departures(given: object) -> Floats:
    """A script's departures as an array. Raises InputError unless they are numbers."""
    try:
        return np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError(
            f"departures: found {reprlib.repr(given)}; expected numbers of minutes after midnight,"
            " such as [360, 367.5] for 06:00 and 06:07:30."
        ) from None
