"""A small feed that each test changes in one way. Its stops lie on the meridian of 10° E."""

import math
import zipfile
from datetime import date

import pytest

from xlbus.gtfs.importing import import_route
from xlbus.model.errors import InputError

WEDNESDAY = date(2025, 1, 15)
STEP_KM = 6371.0088 * math.radians(0.01)  # a hundredth of a degree of latitude

CALLS = "trip_id,arrival_time,departure_time,stop_id,stop_sequence"
STOPS = "stop_id,stop_name,stop_lat,stop_lon"
TRIPS = "route_id,service_id,trip_id,direction_id"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs"


def lines(*rows):
    return "".join(f"{row}\n" for row in rows)


def with_column(text, *values):
    rows = text.splitlines()
    return lines(*(f"{row},{value}" for row, value in zip(rows, values, strict=True)))


def schedule(*trips, direction="0"):
    """trips.txt and stop_times.txt from such as `A=6:00 B C=6:09/6:10`, or (direction, that)."""
    listed, calls = [TRIPS], [CALLS]
    for number, trip in enumerate(trips, 1):
        way, text = trip if isinstance(trip, tuple) else (direction, trip)
        listed.append(f"r1,week,t{number},{way}")
        for sequence, call in enumerate(text.split(), 1):
            stop, _, times = call.partition("=")
            both = [f"{time}:00" if time else "" for time in times.split("/")]
            calls.append(f"t{number},{both[0]},{both[-1]},{stop},{sequence * 5}")
    return {"trips": lines(*listed), "stop_times": lines(*calls)}


FILES = {
    "routes": lines("route_id,route_short_name,route_long_name", "r1,10,Crosstown"),
    "stops": lines(
        STOPS, "A,Alder,50.00,10", "B,Bogotá,50.01,10", "C,Cedar,50.04,10", "D,Dock,50.05,10"
    ),
    "calendar": lines(
        "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
        "week,1,1,1,1,1,0,0,20250101,20251231",
        "end,0,0,0,0,0,1,1,20250101,20251231",
    ),
    **schedule("A=6:00 B=6:04 C=6:10", "A=6:30 B=6:34 C=6:40"),
}


def write_zip(path, folder="", compression=zipfile.ZIP_DEFLATED, **changes):
    """A file that is changed to None is left out."""
    with zipfile.ZipFile(path, "w", compression) as archive:
        for name, text in (FILES | changes).items():
            if text is not None:
                archive.writestr(f"{folder}{name}.txt", text)
    return path


def load(path, route="r1", direction=0, day=WEDNESDAY, cv=0.2):
    return import_route(path, route, direction, day, cv)


def refusal(action, *arguments, **keywords):
    with pytest.raises(InputError) as caught:
        action(*arguments, **keywords)
    return str(caught.value)


def column(imported, table, key):
    return list(imported.entries.tables[table][key])


def departures(imported):
    return column(imported, "timetable", "departure")


def travel(imported):
    """Rows of (from, start, mean)."""
    columns = (column(imported, "travel_times", key) for key in ("from", "start", "mean_min"))
    return list(zip(*columns, strict=True))


def warned(imported):
    return "\n".join(imported.warnings)
