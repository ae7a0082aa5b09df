"""Many routes and day types as one feed, in which a stop that they share stands once."""

from collections.abc import Iterator, Sequence

from xlbus.gtfs.exporting import feed_tables, plain_id, zipped
from xlbus.gtfs.publisher import Publisher
from xlbus.model.errors import InputError, Problem
from xlbus.model.line import Line
from xlbus.model.timetable import Timetable
from xlbus.network.year import RouteDay
from xlbus.scheduling.service import SAME_SPOT_KM, Place, great_circles

_Row = dict[str, object]
_IDS = {"agency": "agency_id", "routes": "route_id", "calendar": "service_id", "stops": "stop_id"}


def joined_feed(plans: Sequence[tuple[Line, Timetable]], publisher: Publisher) -> bytes:
    """The zip file. Raises InputError with every fault, each under its route's name."""
    routes = [RouteDay.of(line) for line, _ in plans]
    problems, route_ids = list(_repeated(routes)), _ids([each.route for each in routes])
    service_ids = _ids([each.day_type for each in routes])
    has_day_types = any(line.settings.day_type for line, _ in plans)
    tables: dict[str, list[_Row]] = {}
    stops: dict[object, tuple[str, _Row]] = {}
    for (line, timetable), route, *ids in zip(plans, routes, route_ids, service_ids, strict=True):
        if has_day_types:  # so that a route with none does not run beside its own Saturday
            line = line.with_settings(day_type=route.day_type)
        try:
            own = feed_tables(line, timetable, publisher, *ids)
        except InputError as error:
            problems += [Problem(each.cause, route.route) for each in error.problems]
            continue
        for stop in own["stops"]:
            other, first = stops.setdefault(stop["stop_id"], (route.route, stop))
            if _km(first, stop) > SAME_SPOT_KM:
                cause = (
                    f"found the stop_id {stop['stop_id']!r} at {stop['stop_name']}, which {other}"
                    f" has {_km(first, stop):,.1f} km away; expected a different id for each stop."
                )
                problems.append(Problem(cause, route.route))
        for name, rows in own.items():
            tables.setdefault(name, []).extend(rows)
    if problems:
        raise InputError(dict.fromkeys(problems))
    return zipped({name: _once(rows, _IDS.get(name)) for name, rows in tables.items()})


def _repeated(routes: Sequence[RouteDay]) -> Iterator[Problem]:
    seen = set()
    for route in routes:
        if route.key in seen:
            cause = f"found it twice on the day type {route.day_type}; expected it once."
            yield Problem(cause, route.route)
        seen.add(route.key)


def _ids(names: Sequence[str]) -> list[str]:
    """One id for each name, in any capitals, though two names may look alike in ASCII."""
    ids: dict[str, str] = {}
    for name in names:
        plain = plain_id(name)
        free = f"{plain}-{len(ids) + 1}" if plain in ids.values() else plain
        ids.setdefault(name.strip().casefold(), free)
    return [ids[name.strip().casefold()] for name in names]


def _km(*stops: _Row) -> float:
    places = [Place("", float(str(at["stop_lat"])), float(str(at["stop_lon"]))) for at in stops]
    return float(great_circles(places).max())


def _once(rows: list[_Row], id: str | None) -> list[_Row]:
    """The first row with each id."""
    firsts: dict[object, _Row] = {}
    for place, row in enumerate(rows):
        firsts.setdefault(row[id] if id else place, row)
    return list(firsts.values())
