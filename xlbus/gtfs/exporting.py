"""A timetable as a GTFS feed. The same timetable always gives the same bytes."""

import csv
import io
import re
import unicodedata
import zipfile
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from xlbus.gtfs.publisher import Publisher
from xlbus.gtfs.services import WEEKDAYS
from xlbus.gtfs.stops import public_names
from xlbus.inputs.cells.names import trimmed
from xlbus.model.clock import clock
from xlbus.model.day_types import usual_day_type
from xlbus.model.direction import Direction
from xlbus.model.errors import InputError, Problem
from xlbus.model.line import Line
from xlbus.model.route import Station
from xlbus.model.timetable import Timetable
from xlbus.model.words import listed

_SIGNATURE = b"Written by xlbus"
_AGENCY, _EVERY_DAY = "agency", "daily"
_BUS = 3
_SHORT_NAME_CHARACTERS = 12
_WORD_FOR_ROUTE = re.compile(r"(?i)^(route|line|bus|ruta|l[ií]nea|ligne)\s+(?=\S*\d|\S{1,3}$)")
_NUMBER_AND_NAME = re.compile(r"(\S*\d[^\s,:]*)[\s,:–-]+(.{3,})", re.DOTALL)

_Table = Sequence[dict[str, object]]


def check_stops(line: Line) -> None:
    """Refuse a line that no valid feed could describe."""
    stations = [station for each in line.directions for station in each.route.stations]
    if causes := dict.fromkeys([*_lacking(stations), *_misplaced(stations)]):
        raise InputError(Problem(cause, "Route") for cause in causes)


def write_feed(line: Line, timetable: Timetable, publisher: Publisher) -> bytes:
    """The zip file of a feed with one route, whose blocks are the timetable's vehicles."""
    return zipped(feed_tables(line, timetable, publisher))


def feed_tables(
    line: Line, timetable: Timetable, publisher: Publisher, route_id: str = "", day_id: str = ""
) -> dict[str, _Table]:
    """Each file's rows. Trips and blocks have ids that no other route or day type shares."""
    check_stops(line)
    route_id, service_id, prefix = feed_ids(line, route_id, day_id)
    agency: dict[str, object] = {
        "agency_id": _AGENCY,
        "agency_name": trimmed(publisher.agency),
        "agency_url": publisher.url,
        "agency_timezone": publisher.timezone,
    }
    route = {"route_id": route_id, "agency_id": _AGENCY, **_names(line.name), "route_type": _BUS}
    dates = {"start_date": _date(publisher.start), "end_date": _date(publisher.end)}
    trip_ids = [f"{prefix}-{number}" for number in range(1, len(timetable) + 1)]
    labels = [direction.label for direction in line.directions]
    direction_ids = (1, 0) if labels == ["1", "0"] else (0, 1)
    names = [_stop_names(direction) for direction in line.directions]
    return {
        "agency": [agency],
        "routes": [route],
        "calendar": [{"service_id": service_id, **_days(line.settings.day_type), **dates}],
        "stops": _stops(line, timetable),
        "trips": [
            {
                "route_id": route_id,
                "service_id": service_id,
                "trip_id": trip_id,
                "direction_id": direction_ids[trip.direction],
                "block_id": f"{prefix}-bus-{trip.vehicle}" if trip.vehicle else "",
                **(
                    {"trip_headsign": names[trip.direction][trip.pattern.last]}
                    if line.is_two_way
                    else {}
                ),
            }
            for trip_id, trip in zip(trip_ids, timetable, strict=True)
        ],
        "stop_times": _stop_times(line, timetable, trip_ids),
    }


def feed_ids(line: Line, route_id: str = "", day_id: str = "") -> tuple[str, str, str]:
    """The route's id, its service's, and what those of its trips and blocks start with."""
    route_id, day_type = route_id or plain_id(line.name), line.settings.day_type
    service_id = (day_id or plain_id(day_type)) if day_type else _EVERY_DAY
    prefix = f"{route_id}-{service_id}" if day_type else route_id
    return route_id, service_id, prefix


def calendar_warnings(line: Line) -> list[str]:
    day_type = line.settings.day_type
    if usual_day_type(day_type):
        return []
    return [
        f'The feed runs on every day, since the days of the Day type "{day_type}" are not known.'
        " Before you publish it, set them in its calendar.txt."
    ]


def is_exported(path: Path) -> bool:
    """Whether a file is an earlier export, and not the agency's own feed."""
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment == _SIGNATURE
    except (OSError, ValueError, RuntimeError, zipfile.BadZipFile):
        return False


def _names(route_name: str) -> dict[str, str]:
    """`2` for Route 2, since an app puts the short name on a badge; `10` and `Crosstown`."""
    name = trimmed(route_name)
    bare = _WORD_FOR_ROUTE.sub("", name)
    short, long = both.groups() if (both := _NUMBER_AND_NAME.fullmatch(bare)) else (bare, "")
    if len(short) > _SHORT_NAME_CHARACTERS:
        short, long = "", name
    return {"route_short_name": short, "route_long_name": long}


def _days(day_type: str | None) -> dict[str, int]:
    usual = usual_day_type(day_type) if day_type else None
    return {day: int(not usual or n in usual.weekdays) for n, day in enumerate(WEEKDAYS)}


def _stops(line: Line, timetable: Timetable) -> _Table:
    """A row for each stop that is called at, however many stations of the line it stands for."""
    called = {(way, index) for way, pattern in timetable.by_pattern() for index in pattern.calls}
    stops: dict[str, dict[str, object]] = {}
    for way, direction in enumerate(line.directions):
        names = _stop_names(direction)
        for index, station in enumerate(direction.route.stations):
            if (way, index) in called:
                row = {"stop_name": names[index], "stop_lat": station.lat, "stop_lon": station.lon}
                stops.setdefault(_stop_id(station), {"stop_id": _stop_id(station), **row})
    return list(stops.values())


def _stop_names(direction: Direction) -> list[str]:
    return public_names([trimmed(name) for name in direction.route.names])


def _stop_times(line: Line, timetable: Timetable, trip_ids: Sequence[str]) -> _Table:
    by_trip: dict[int, _Table] = {}
    for (way, pattern), trips in timetable.by_pattern().items():
        direction = line.directions[way]
        exact = {pattern.first, *direction.route.holding_stations}
        schedule = direction.schedule(timetable.departures[trips], pattern).tolist()
        for trip, times in zip(trips, schedule, strict=True):
            by_trip[trip] = [
                {
                    "trip_id": trip_ids[trip],
                    "arrival_time": clock(times[index]),
                    "departure_time": clock(times[index]),
                    "stop_id": _stop_id(direction.route.stations[index]),
                    "stop_sequence": index + 1,
                    "timepoint": int(index in exact),
                }
                for index in pattern.calls
            ]
    return [row for trip in sorted(by_trip) for row in by_trip[trip]]


def _lacking(stations: Sequence[Station]) -> Iterator[str]:
    every = dict.fromkeys(station.name for station in stations)
    columns_by_stations: dict[tuple[str, ...], list[str]] = {}
    for column in ("stop_id", "lat", "lon"):
        without = (station.name for station in stations if getattr(station, column) in (None, ""))
        if names := tuple(dict.fromkeys(without)):
            columns_by_stations.setdefault(names, []).append(column)
    for names, columns in columns_by_stations.items():
        where = "every station" if len(names) == len(every) else listed(names)
        yield f"a GTFS feed needs {', '.join(columns)}, missing for {where}."


def _misplaced(stations: Sequence[Station]) -> Iterator[str]:
    first_calls: dict[str, Station] = {}
    for station in stations:
        if not station.stop_id or station.lat is None or station.lon is None:
            continue
        first = first_calls.setdefault(_stop_id(station), station)
        if (first.lat, first.lon) != (station.lat, station.lon):
            yield (
                f"{first.name} and {station.name} share the stop_id {station.stop_id!r},"
                " but not their lat and lon."
            )
        # GTFS validators take a stop within a degree of 0, 0 or of a pole for a mistake.
        if max(abs(station.lat), abs(station.lon)) <= 1 or abs(station.lat) >= 89:
            yield f"{station.name} is at {station.lat:g}, {station.lon:g}, where no road runs."


def plain_id(name: str) -> str:
    """The name if it is ASCII, as GTFS advises for ids, and otherwise such as `Linea-7`."""
    if (name := trimmed(name)).isascii():
        return name
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"\w+", letters)) or "route"


def _stop_id(station: Station) -> str:
    return trimmed(station.stop_id or "")


def _date(day: date) -> str:
    return day.isoformat().replace("-", "")


def as_csv(rows: _Table) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(key for row in rows for key in row)))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def zipped(tables: dict[str, _Table]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.comment = _SIGNATURE
        for name, rows in tables.items():
            part = zipfile.ZipInfo(f"{name}.txt")  # dated 1980, not now
            part.create_system, part.external_attr = 3, 0o644 << 16  # as on Unix, on any system
            archive.writestr(part, as_csv(rows), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
