"""A timetable as a GTFS feed. The same timetable always gives the same bytes."""

import csv
import io
import zipfile
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from numpy.typing import ArrayLike

from xlbus.gtfs.publisher import Publisher
from xlbus.gtfs.services import WEEKDAYS
from xlbus.inputs.cells.names import trimmed
from xlbus.model.clock import clock
from xlbus.model.errors import InputError, Problem
from xlbus.model.line import Line
from xlbus.model.route import Route, Station
from xlbus.model.words import listed

_SIGNATURE = b"Written by xlbus"
_AGENCY, _SERVICE = "agency", "daily"
_BUS = 3
_SHORT_NAME_CHARACTERS = 12

_Table = Sequence[dict[str, object]]


def check_stops(route: Route) -> None:
    """Refuse a route that no valid feed could describe."""
    if causes := [*_lacking(route), *_misplaced(route)]:
        raise InputError(Problem(cause, "Route") for cause in causes)


def write_feed(line: Line, departures: ArrayLike, publisher: Publisher) -> bytes:
    check_stops(line.route)
    name = trimmed(line.name)
    trips = {f"{name}-{n}": times for n, times in enumerate(line.schedule(departures).tolist(), 1)}
    stations = line.route.stations
    exact = {0, *line.route.holding_stations}
    agency: dict[str, object] = {
        "agency_id": _AGENCY,
        "agency_name": trimmed(publisher.agency),
        "agency_url": publisher.url,
        "agency_timezone": publisher.timezone,
    }
    name_column = "route_short_name" if len(name) <= _SHORT_NAME_CHARACTERS else "route_long_name"
    dates = {"start_date": _date(publisher.start), "end_date": _date(publisher.end)}
    tables: dict[str, _Table] = {
        "agency": [agency],
        "routes": [{"route_id": name, "agency_id": _AGENCY, name_column: name, "route_type": _BUS}],
        "calendar": [{"service_id": _SERVICE, **dict.fromkeys(WEEKDAYS, 1), **dates}],
        "stops": [
            {"stop_id": key, "stop_name": trimmed(s.name), "stop_lat": s.lat, "stop_lon": s.lon}
            for key, s in _first_calls(line.route).items()
        ],
        "trips": [
            {"route_id": name, "service_id": _SERVICE, "trip_id": trip_id, "direction_id": 0}
            for trip_id in trips
        ],
        "stop_times": [
            {
                "trip_id": trip_id,
                "arrival_time": time,
                "departure_time": time,
                "stop_id": _stop_id(stations[index]),
                "stop_sequence": index + 1,
                "timepoint": int(index in exact),
            }
            for trip_id, times in trips.items()
            for index, time in enumerate(map(clock, times))
        ],
    }
    return _zipped(tables)


def is_exported(path: Path) -> bool:
    """Whether a file is an earlier export, and not the agency's own feed."""
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment == _SIGNATURE
    except (OSError, ValueError, RuntimeError, zipfile.BadZipFile):
        return False


def _lacking(route: Route) -> Iterator[str]:
    columns_by_stations: dict[tuple[str, ...], list[str]] = {}
    for column in ("stop_id", "lat", "lon"):
        if names := tuple(s.name for s in route.stations if getattr(s, column) in (None, "")):
            columns_by_stations.setdefault(names, []).append(column)
    for names, columns in columns_by_stations.items():
        where = "every station" if len(names) == len(route) else listed(names)
        yield f"a GTFS feed needs {', '.join(columns)}, missing for {where}."


def _misplaced(route: Route) -> Iterator[str]:
    first_calls = _first_calls(route)
    for station in route.stations:
        if not station.stop_id or station.lat is None or station.lon is None:
            continue
        first = first_calls[_stop_id(station)]
        if (first.lat, first.lon) != (station.lat, station.lon):
            yield (
                f"{first.name} and {station.name} share the stop_id {station.stop_id!r},"
                " but not their lat and lon."
            )
        # GTFS validators take a stop within a degree of 0, 0 or of a pole for a mistake.
        if max(abs(station.lat), abs(station.lon)) <= 1 or abs(station.lat) >= 89:
            yield f"{station.name} is at {station.lat:g}, {station.lon:g}, where no road runs."


def _first_calls(route: Route) -> dict[str, Station]:
    """A stop that the route calls at twice is still one stop."""
    stops: dict[str, Station] = {}
    for station in route.stations:
        stops.setdefault(_stop_id(station), station)
    return stops


def _stop_id(station: Station) -> str:
    return trimmed(station.stop_id or "")


def _date(day: date) -> str:
    return day.isoformat().replace("-", "")


def _zipped(tables: dict[str, _Table]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.comment = _SIGNATURE
        for name, rows in tables.items():
            text = io.StringIO()
            writer = csv.DictWriter(text, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
            part = zipfile.ZipInfo(f"{name}.txt")  # dated 1980, not now
            part.create_system, part.external_attr = 3, 0o644 << 16  # as on Unix, on any system
            archive.writestr(part, text.getvalue(), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
