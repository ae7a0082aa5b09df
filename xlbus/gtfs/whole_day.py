"""All of a feed's trips on one day, as a service to schedule."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date

from xlbus.gtfs.feed import Feed, Row
from xlbus.gtfs.services import day_text, other_days, read_services
from xlbus.gtfs.stops import read_stops
from xlbus.gtfs.trips import Trip as FeedTrip
from xlbus.gtfs.trips import read_trips
from xlbus.model import limits
from xlbus.model.clock import clock
from xlbus.model.errors import InputError, require
from xlbus.model.words import listed
from xlbus.scheduling.service import Place, Service, Trip

# One departure of a trip that frequencies.txt repeats, which has no id of its own in the feed.
REPEAT = "{trip} at {time}"
_MODES = {"0": "tram", "1": "metro", "2": "rail", "3": "bus", "4": "ferry", "11": "trolleybus"}


def service_in(feed: Feed, day: date, name: str) -> Service:
    rows = _rows_on(feed, day)
    found = read_trips(feed, list(rows.values()))
    usable = [trip for trip in found if not trip.unusable]
    if damage := [problem for trip in usable if trip.damage for problem in trip.damage.problems]:
        raise InputError(damage)
    left_out = Counter(trip.unusable for trip in found if trip.unusable)
    warnings = [f"Trips {why} are left out: {count:,} in all." for why, count in left_out.items()]
    count = sum(len(trip.starts) for trip in usable)
    require(count, " ".join([f"The feed has no trip to schedule on {day_text(day)}.", *warnings]))
    require(
        count <= limits.TRIPS, f"Found {count:,} trips that day; the limit is {limits.TRIPS:,}."
    )
    places = _places(feed, usable)
    trips = sorted(_trips(feed, usable, rows, places), key=lambda trip: trip.departure)
    service = Service(f"{name}, {day}", trips, places, warnings=tuple(warnings))
    return _without_impossible_blocks(service)


def _rows_on(feed: Feed, day: date) -> dict[str, Row]:
    """The rows of trips.txt that run, by id."""
    columns = "service_id", "route_id", "trip_id"
    services = read_services(feed, {row["service_id"] for row in feed.rows("trips.txt", *columns)})
    running = {id for id, service in services.items() if service.runs(day)}
    offer = "" if running else other_days(services.values(), day)
    require(running, f"The feed has no service on {day_text(day)}. {offer}")
    return {row["trip_id"]: row for row in feed.rows("trips.txt", *columns, among=running)}


def _places(feed: Feed, trips: Sequence[FeedTrip]) -> list[Place]:
    """The stops where trips start and end. Namesakes are told apart by their ids."""
    stops = read_stops(feed, [replace(t, calls=(t.calls[0], t.calls[-1])) for t in trips])
    if damage := [problem for s in stops.values() if s.damage for problem in s.damage.problems]:
        raise InputError(damage)
    require(
        len(stops) <= limits.PLACES,
        f"Trips start and end at {len(stops):,} stops; the limit is {limits.PLACES:,} places.",
    )
    uses = Counter(stop.station_name.casefold() for stop in stops.values())
    return [
        Place(name if uses[name.casefold()] == 1 else f"{name} ({id})", lat, lon, stop_id=id)
        for id, (name, lat, lon, *_) in stops.items()
    ]


def _trips(
    feed: Feed, trips: Sequence[FeedTrip], rows: Mapping[str, Row], places: Sequence[Place]
) -> Iterator[Trip]:
    route_ids = {row["route_id"] for row in rows.values()}
    routes = {row["route_id"]: row for row in feed.rows("routes.txt", "route_id", among=route_ids)}
    labels = {
        id: row.words("route_short_name") or row.words("route_long_name")
        for id, row in routes.items()
    }
    modes = {id: row["route_type"] for id, row in routes.items()}
    has_modes, uses = len(set(modes.values())) > 1, Counter(labels.values())
    numbers = {place.stop_id: number for number, place in enumerate(places)}
    for trip in trips:
        row, first, last = rows[trip.id], trip.calls[0], trip.calls[-1]
        label, mode = labels.get(row["route_id"]), modes.get(row["route_id"], "")
        is_repeated = len(trip.starts) > 1
        for start in trip.starts:
            yield Trip(
                REPEAT.format(trip=trip.id, time=clock(start / 60)) if is_repeated else trip.id,
                label if label and uses[label] == 1 else row["route_id"],
                numbers[first.stop_id],
                start / 60,
                numbers[last.stop_id],
                (start + (last.arrival or 0)) / 60,
                None if is_repeated else trip.block_id or None,
                _MODES.get(mode, f"route_type {mode}") if has_modes else None,
                row["service_id"],
            )


def _without_impossible_blocks(service: Service) -> Service:
    """Feeds do publish blocks that no bus could run, and a planner cannot well mend a feed."""
    pairs = ((service.trips[one], service.trips[other]) for one, other in service.todays_links)
    blocks = {one.block or "": None for one, other in pairs if other.departure < one.arrival}
    if not blocks:
        return service
    trips = [trip._replace(block=None) if trip.block in blocks else trip for trip in service.trips]
    warning = f"These blocks have two trips at once, so they are ignored: {listed([*blocks])}."
    return replace(service, trips=trips, warnings=(*service.warnings, warning))
