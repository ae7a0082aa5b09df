"""The stops that trips call at, and their names in a feed that xlbus writes."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from xlbus.gtfs.feed import Feed, Row
from xlbus.gtfs.trips import Trip
from xlbus.model.errors import InputError

_SUFFIX = re.compile(r" \(\d+\)$")


class Stop(NamedTuple):
    """A row of stops.txt, under the names of the table of visits."""

    station_name: str
    lat: float | None = None
    lon: float | None = None
    parent: str | None = None
    parent_name: str | None = None
    damage: InputError | None = None  # to be raised only if the stop is needed


def read_stops(feed: Feed, trips: Sequence[Trip]) -> dict[str, Stop]:
    """The stops of these trips, by id."""
    calls = {call.stop_id: call for trip in trips for call in trip.calls}
    rows: dict[str, list[Row]] = {}
    for row in feed.rows("stops.txt", "stop_id", among=calls):
        rows.setdefault(row["stop_id"], []).append(row)
    parent_ids = {first["parent_station"] for first, *_ in rows.values()} - {""}
    parents = feed.rows("stops.txt", "stop_id", among=parent_ids) if parent_ids else ()
    parent_names = {row["stop_id"]: row.words("stop_name") for row in parents}
    return {
        id: _stop(rows[id], parent_names)
        if id in rows
        else Stop(id, damage=call.fault(f"stop_id {id!r} is not in stops.txt."))
        for id, call in calls.items()
    }


def _stop(rows: Sequence[Row], parent_names: dict[str, str]) -> Stop:
    """A stop from the rows that have its id, which must agree."""
    row, name = rows[0], rows[0].words("stop_name")
    try:
        for other in rows[1:]:
            if (other.words("stop_name"), _point(other)) != (name, _point(row)):
                raise other.repeats("stop_id", row)
        parent = row["parent_station"]
        return Stop(name or row["stop_id"], *_point(row), parent or None, parent_names.get(parent))
    except InputError as error:
        return Stop(name, damage=error)


def _point(row: Row) -> tuple[float | None, float | None]:
    return row.point("stop") if row["stop_lat"] or row["stop_lon"] else (None, None)


def public_names(names: Sequence[str]) -> list[str]:
    """The stations' names without the suffixes that only tell namesakes apart."""
    known = {name.casefold() for name in names}
    plain = (_SUFFIX.sub("", name) for name in names)
    return [
        short if short.casefold() in known else name
        for name, short in zip(names, plain, strict=True)
    ]
