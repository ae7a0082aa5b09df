"""From a day's trips to each direction's stations, and the patterns that run along them."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import cached_property
from itertools import pairwise

from xlbus.gtfs.stops import Stop
from xlbus.gtfs.trips import Trip, starts_of
from xlbus.model import limits
from xlbus.model.timetable import FULL, Pattern
from xlbus.model.words import counted

# A plan's full trips call at every station, so a rare detour must not add its own. The route gains
# stations only where that lets it hold this share of the trips more.
_LEAST_GAIN = 0.05

Stops = tuple[Stop, ...]


@dataclass(frozen=True)
class Variant:
    """The trips that call at exactly the same stops."""

    stops: Stops
    trips: tuple[Trip, ...]

    @cached_property
    def starts(self) -> list[int]:
        return starts_of(self.trips)

    def opposes(self, other: "Variant") -> bool:
        """Whether it passes the other's stops, or those across the street, mostly in reverse."""
        if self.stops == other.stops:
            return False
        order = [other._nearest(stop) for stop in self.stops]
        return sum((b > a) - (b < a) for a, b in pairwise(order)) < 0

    def _nearest(self, stop: Stop) -> int:
        gaps = [(stop.km_to(own), stop.name != own.name) for own in self.stops]
        return gaps.index(min(gaps))

    def __str__(self) -> str:
        return f"{counted(len(self.starts), 'trip')} of {len(self.stops)} stops {ends(self.stops)}"


@dataclass(frozen=True)
class FeedDirection:
    """One direction of a feed's route. Each of its trips is on a pattern or on a branch."""

    id: int
    stops: Stops  # one for each station
    patterns: Mapping[Pattern, Sequence[Trip]]  # `full` first, if it runs, then the commonest
    branches: Sequence[Variant]

    @property
    def trips(self) -> list[Trip]:
        return [trip for trips in self.patterns.values() for trip in trips]

    @property
    def full_trips(self) -> Sequence[Trip]:
        return self.patterns.get(Pattern(FULL, tuple(range(len(self.stops)))), ())

    def variant(self, pattern: Pattern) -> Variant:
        stops = tuple(self.stops[index] for index in pattern.calls)
        return Variant(stops, tuple(self.patterns[pattern]))


def ends(stops: Stops) -> str:
    return f"from {stops[0].name} to {stops[-1].name}"


def variants(trips: Iterable[Trip], stops: Mapping[str, Stop]) -> list[Variant]:
    """The trips by their stops: the commonest first, then the longest, then the earliest."""
    groups: dict[tuple[str, ...], list[Trip]] = {}
    for trip in trips:
        if trip.calls and not trip.unusable:
            groups.setdefault(trip.stop_ids, []).append(trip)
    found = [
        Variant(tuple(stops[id] for id in ids), tuple(group))
        for ids, group in sorted(groups.items())
    ]
    on_any_bay: Counter[tuple[str, ...]] = Counter()
    for each in found:
        on_any_bay[_stations(each.stops)] += len(each.starts)
    return sorted(
        found,
        key=lambda v: (-on_any_bay[_stations(v.stops)], -len(v.starts), -len(v.stops), v.starts[0]),
    )


def with_directions(trips: Sequence[Trip], stops: Mapping[str, Stop]) -> list[Trip]:
    """Fill in blank directions by the trips that have one. If none has, the commonest is 0."""
    directed = variants((trip for trip in trips if trip.direction is not None), stops)
    blank = variants((trip for trip in trips if trip.direction is None), stops)
    filled: dict[str, Trip] = {}
    for variant in blank:
        guide = (directed or blank)[0]
        along = guide.trips[0].direction or 0
        direction = 1 - along if variant.opposes(guide) else along
        filled |= {trip.id: replace(trip, direction=direction) for trip in variant.trips}
    return [filled.get(trip.id, trip) for trip in trips]


def lay_out(direction: int, found: Sequence[Variant], is_export: bool) -> FeedDirection:
    """Find the stations that hold most of a direction's trips, and each trip's calls among them."""
    route = _as_numbered(found) if is_export else _route(found)
    by_calls: dict[tuple[int, ...], list[Trip]] = {}
    names = [{stop.name} for stop in route]
    branches = []
    for variant in found:
        if calls := _calls(variant.stops, route):
            by_calls.setdefault(calls, []).extend(variant.trips)
            for index, stop in zip(calls, variant.stops, strict=True):
                names[index].add(stop.name)
        else:
            branches.append(variant)
    stops = tuple(
        replace(stop, name=stop.station_name) if len(bays) > 1 else stop
        for stop, bays in zip(route, names, strict=True)
    )
    return FeedDirection(direction, stops, _named(by_calls, len(route)), branches)


def _as_numbered(found: Sequence[Variant]) -> Stops:
    """The stops by stop_sequence, which in an export is each station's place on Route."""
    places = {
        call.sequence: stop
        for variant in reversed(found)
        for trip in variant.trips
        for call, stop in zip(trip.calls, variant.stops, strict=True)
    }
    return tuple(places[place] for place in sorted(places))


def _route(found: Sequence[Variant]) -> Stops:
    """The commonest stops, with those of other trips worked in wherever their order is plain."""

    def held(route: Stops) -> int:
        return sum(len(each.starts) for each in found if _is_within(each.stops, route))

    route, before = found[0].stops, 0
    least_gain = _LEAST_GAIN * sum(len(each.starts) for each in found)
    while len(route) > before:  # stations that one variant adds may settle the order for another
        before = len(route)
        for variant in found[1:]:
            longer = _merged(route, variant.stops)
            is_longer = len(route) < len(longer) <= limits.STATIONS
            if is_longer and held(longer) - held(route) >= least_gain:
                route = longer
    return route


def _merged(route: Stops, other: Stops) -> Stops:
    """The route with the other's stations added. It is unchanged if the two go different ways."""
    if _is_within(other, route):
        return route
    if _is_within(route, other):
        return other
    known = set(_stations(route))
    merged: list[Stop] = []
    shared = 0
    matcher = SequenceMatcher(None, _stations(route), _stations(other), autojunk=False)
    for change, start, end, other_start, other_end in matcher.get_opcodes():
        added = other[other_start:other_end] if change == "insert" else ()
        if change == "replace" or not known.isdisjoint(_stations(added)):
            return route
        merged += [*route[start:end], *added]
        shared += end - start if change == "equal" else 0
    return tuple(merged) if shared >= 2 else route


def _stations(stops: Stops) -> tuple[str, ...]:
    return tuple(stop.station_id for stop in stops)


def _is_within(stops: Stops, route: Stops) -> bool:
    """Whether the route passes these stations, in this order."""
    ahead = iter(_stations(route))
    return all(station in ahead for station in _stations(stops))


def _calls(stops: Stops, route: Stops) -> tuple[int, ...] | None:
    """The places of a trip's stops along the route, or None if it leaves the route."""
    by_stop = _places([stop.id for stop in stops], [stop.id for stop in route])
    return by_stop or _places(_stations(stops), _stations(route))


def _places(wanted: Sequence[str], among: Sequence[str]) -> tuple[int, ...] | None:
    """Where the wanted come, in order. A route may pass a stop twice, so take the tightest fit."""
    fits = []
    for start in (index for index, item in enumerate(among) if item == wanted[0]):
        places = [start]
        for index in range(start + 1, len(among)):
            if len(places) < len(wanted) and among[index] == wanted[len(places)]:
                places.append(index)
        if len(places) == len(wanted):
            fits.append(tuple(places))
    return min(fits, key=lambda places: places[-1] - places[0], default=None)


def _named(
    by_calls: Mapping[tuple[int, ...], list[Trip]], stations: int
) -> dict[Pattern, list[Trip]]:
    """The trips by pattern: `full`, and then `Short 1`, `Express 1` and so on by their trips."""
    numbers: Counter[str] = Counter()
    patterns = {}
    for calls in sorted(by_calls, key=lambda c: (len(c) < stations, -len(starts_of(by_calls[c])))):
        kind = "Express" if calls[-1] - calls[0] >= len(calls) else "Short"
        numbers[kind] += len(calls) < stations
        name = FULL if len(calls) == stations else f"{kind} {numbers[kind]}"
        patterns[Pattern(name, calls)] = by_calls[calls]
    return patterns
