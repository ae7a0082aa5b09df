"""The stops that trips call at, the stations that they belong to, and the stations' names."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from xlbus.gtfs.feed import Feed, Row
from xlbus.gtfs.trips import Trip
from xlbus.model.errors import InputError
from xlbus.model.words import listed

EARTH_RADIUS_KM = 6371.0088

_STATION_KM = 0.3  # the bays of one station lie within this
_BAY = re.compile(
    r"[\s,:/(–-]+(bay|berth|gate|platform|stance|stand|stop|track|and[eé]n|bah[ií]a|d[aá]rsena"
    r"|plataforma|vag[oó]n|quai|steig)\s+#?([a-z]?\d+[a-z]?|[a-z])\)?$",
    re.IGNORECASE,
)
_SUFFIX = re.compile(r" \(\d+\)$")

Point = tuple[float, float]  # latitude, longitude


@dataclass(frozen=True)
class Stop:
    """A row of stops.txt. The bays of a station share its `station_id`."""

    id: str
    name: str
    point: Point | None
    station_id: str
    station_name: str
    damage: InputError | None = None  # to be raised only if the stop is needed

    def km_to(self, other: "Stop") -> float:
        """The distance in a straight line, which is infinite unless the feed places both."""
        if self.id == other.id:
            return 0
        if self.point is None or other.point is None:
            return math.inf
        lat, lon, other_lat, other_lon = map(math.radians, (*self.point, *other.point))
        across = math.cos(lat) * math.cos(other_lat) * math.sin((other_lon - lon) / 2) ** 2
        haversine = math.sin((other_lat - lat) / 2) ** 2 + across
        return 2 * EARTH_RADIUS_KM * math.asin(min(math.sqrt(haversine), 1))


def read_stops(feed: Feed, trips: Sequence[Trip]) -> dict[str, Stop]:
    """The stops of these trips, by id."""
    calls = {call.stop_id: call for trip in trips for call in trip.calls}
    rows: dict[str, list[Row]] = {}
    for row in feed.rows("stops.txt", "stop_id", among=calls):
        rows.setdefault(row["stop_id"], []).append(row)
    parent_ids = {first["parent_station"] for first, *_ in rows.values()} - {""}
    parents = feed.rows("stops.txt", "stop_id", among=parent_ids) if parent_ids else ()
    parent_names = {row["stop_id"]: row.words("stop_name") for row in parents}
    stops = _joined_by_name(_stop(rows[id], parent_names) for id in sorted(rows))
    for id in calls.keys() - stops.keys():
        missing = calls[id].fault(f"stop_id {id!r} is not in stops.txt.")
        stops[id] = Stop(id, id, None, id, id, missing)
    return stops


def _stop(rows: Sequence[Row], parent_names: dict[str, str]) -> Stop:
    """A stop from the rows that have its id, which must agree."""
    row, point, damage = rows[0], None, None
    id, name, parent = (
        row["stop_id"],
        row.words("stop_name") or row["stop_id"],
        row["parent_station"],
    )
    try:
        point = _point(row)
        for other in rows[1:]:
            if (other.words("stop_name"), _point(other)) != (row.words("stop_name"), point):
                raise other.repeats("stop_id", row)
    except InputError as error:
        damage = error
    station_name = parent_names.get(parent) or _BAY.sub("", name) or name
    return Stop(id, name, point, parent or id, station_name, damage)


def _point(row: Row) -> Point | None:
    point = row.point("stop") if row["stop_lat"] or row["stop_lon"] else None
    return None if point == (0, 0) else point  # feeds write 0, 0 for a place that they don't know


def _joined_by_name(stops: Iterable[Stop]) -> dict[str, Stop]:
    """The stops by id, with stations of one name that are close together made one."""
    namesakes: dict[str, list[Stop]] = {}
    station_ids: dict[str, str] = {}
    joined = {}
    for stop in stops:
        if stop.station_id not in station_ids:
            known = namesakes.setdefault(stop.station_name.casefold(), [])
            near = next((other for other in known if stop.km_to(other) <= _STATION_KM), stop)
            station_ids[stop.station_id] = near.station_id
            if near is stop:
                known.append(stop)
        joined[stop.id] = replace(stop, station_id=station_ids[stop.station_id])
    return joined


def is_loop(stops: Sequence[Stop]) -> bool:
    return len(stops) > 2 and stops[0].station_id == stops[-1].station_id


def station_names(stops: Sequence[Stop], warnings: list[str]) -> list[str]:
    """A name of its own for each call, except that a loop ends at the name it began with."""
    in_feed = {stop.name.casefold() for stop in stops}
    names: dict[str, str] = {}
    renamed = []
    for stop in stops[:-1] if is_loop(stops) else stops:
        name, visit = stop.name, 1
        while name.casefold() in names or (visit > 1 and name.casefold() in in_feed):
            visit += 1
            name = f"{stop.name} ({visit})"
        names[name.casefold()] = name
        if visit > 1:
            renamed.append(name)
    if renamed:
        warnings.append(f"Stops whose name comes more than once got a suffix: {listed(renamed)}.")
    return [*names.values(), stops[0].name] if is_loop(stops) else list(names.values())


def public_names(names: Sequence[str]) -> list[str]:
    """The stations' names without the suffixes that only tell namesakes apart."""
    known = {name.casefold() for name in names}
    plain = (_SUFFIX.sub("", name) for name in names)
    return [
        short if short.casefold() in known else name
        for name, short in zip(names, plain, strict=True)
    ]
