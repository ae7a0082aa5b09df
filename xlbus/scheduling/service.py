"""A day's service to be scheduled: trips between places, and the way from one place to another."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.model.depot import DepotRuns
from xlbus.scheduling.rules import Rules
from xlbus.scheduling.trips import TripsToBlock

SAME_SPOT_KM = 0.3
_EARTH_RADIUS_KM = 6371


class Place(NamedTuple):
    name: str
    lat: float | None = None
    lon: float | None = None
    relief: bool = True  # drivers may change here
    stop_id: str | None = None  # in the agency's feed


class Trip(NamedTuple):
    name: str
    route: str
    origin: int  # its number among the places
    departure: float
    destination: int
    arrival: float
    block: str | None = None  # today's
    vehicle_type: str | None = None
    service_id: str | None = None  # in the agency's feed


@dataclass(frozen=True, eq=False, repr=False)
class Service:
    """Trips are in the order that they were given in. Times are minutes."""

    name: str
    trips: Sequence[Trip]
    places: Sequence[Place]
    empty_runs: Mapping[tuple[int, int], float] = field(default_factory=dict)
    rules: Rules = field(default_factory=Rules)
    warnings: tuple[str, ...] = ()
    source: object = None  # what it was read from, for `xlbus.write`; the core never looks at it

    @cached_property
    def depot(self) -> int:
        """The place that the rules name, or else the one where most trips start."""
        if self.rules.depot is not None:
            return [place.name for place in self.places].index(self.rules.depot)
        return Counter(trip.origin for trip in self.trips).most_common(1)[0][0]

    @cached_property
    def in_order(self) -> Ints:
        """The trips' numbers, by departure."""
        return np.lexsort(np.transpose([(trip.arrival, trip.departure) for trip in self.trips]))

    @cached_property
    def todays_links(self) -> list[tuple[int, int]]:
        """The pairs of trips that follow each other in one of today's blocks."""
        blocks: dict[str, list[int]] = {}
        for number in self.in_order.tolist():
            if (block := self.trips[number].block) is not None:
                blocks.setdefault(block, []).append(number)
        return [pair for trips in blocks.values() for pair in pairwise(trips)]

    @cached_property
    def empty_min(self) -> Floats:
        """From each place to each other; inf where nothing tells the way.

        A run that is given comes first, then the same run the other way, then the straight line,
        and last the quickest chain of such runs.
        """
        km = great_circles(self.places)
        minutes = np.ceil(km / self.rules.empty_speed_kmh * 60 - 1e-9)
        minutes[km < SAME_SPOT_KM] = 0
        for (here, there), given in self.empty_runs.items():
            minutes[here, there] = given
            minutes[there, here] = self.empty_runs.get((there, here), given)
        np.fill_diagonal(minutes, 0)
        return np.round(_chained(minutes) * 60) / 60

    def to_block(self, numbers: Ints) -> TripsToBlock:
        """Some of the trips, which must be in order of departure."""
        trips = [self.trips[number] for number in numbers]
        origin, destination = np.transpose([(trip.origin, trip.destination) for trip in trips])
        departure, arrival = np.transpose([(trip.departure, trip.arrival) for trip in trips])
        among = np.full(len(self.trips), -1)
        among[numbers] = np.arange(len(numbers))
        through = among[np.array(self.todays_links, np.int64).reshape(-1, 2)]
        pull_out = self.empty_min[self.depot, origin]
        pull_in = self.empty_min[destination, self.depot]
        return TripsToBlock(
            departure,
            arrival,
            origin,
            lambda place: self.empty_min[:, place][destination],
            self.rules.layover_min,
            DepotRuns(pull_out, pull_in, self.rules.least_depot_stay_min),
            through[(through >= 0).all(axis=1)],
        )


def great_circles(places: Sequence[Place]) -> Floats:
    """In km, by the haversine formula; nan where a place has no position."""
    lat, lon = np.radians(np.array([(each.lat, each.lon) for each in places], float)).T
    north, east = (np.sin(np.subtract.outer(each, each) / 2) ** 2 for each in (lat, lon))
    half_chord = np.sqrt(north + np.outer(np.cos(lat), np.cos(lat)) * east)
    km: Floats = 2 * _EARTH_RADIUS_KM * np.arcsin(np.minimum(half_chord, 1))
    return km


def _chained(minutes: Floats) -> Floats:
    """With each nan replaced by the quickest way through other places."""
    is_unknown = np.isnan(minutes)
    if not is_unknown.any():
        return minutes
    from scipy.sparse import csgraph

    roads = csgraph.csgraph_from_dense(np.where(is_unknown, np.inf, minutes), null_value=np.inf)
    return np.where(is_unknown, csgraph.shortest_path(roads), minutes)
