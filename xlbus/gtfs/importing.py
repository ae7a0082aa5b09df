"""One route and day of a feed, in one direction or both, as the inputs of a workbook."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

from xlbus.gtfs import account
from xlbus.gtfs.distances import Distances, measure
from xlbus.gtfs.exporting import is_exported
from xlbus.gtfs.feed import open_feed
from xlbus.gtfs.patterns import FeedDirection, lay_out, variants, with_directions
from xlbus.gtfs.routes import find_route
from xlbus.gtfs.services import day_text
from xlbus.gtfs.stops import Stop, read_stops, station_names
from xlbus.gtfs.travel import DECIMALS, Step, hourly_steps
from xlbus.gtfs.trips import Trip, read_trips, starts_of, too_many_trips
from xlbus.inputs.entries import Entries
from xlbus.model import limits
from xlbus.model.errors import InputError, require
from xlbus.model.settings import BANDS, BOTH
from xlbus.model.timetable import FULL

_DIRECTIONS = {"0": (0,), "1": (1,), BOTH: (0, 1)}

_Rows = list[dict[str, Any]]


@dataclass(frozen=True)
class Imported:
    """A workbook's inputs, and what to tell the planner of them."""

    entries: Entries
    summary: str
    warnings: tuple[str, ...]


def import_route(
    feed: str | PathLike[str], route: str, direction: int | str, date: datetime.date, cv: float
) -> Imported:
    """Import a route, by its id or public number, in direction 0, 1 or `both`.

    Each sd is assumed to be `cv` times its mean.
    """
    wanted = _DIRECTIONS.get(str(direction).strip().lower(), ())
    require(wanted, f'Direction: found "{direction}"; expected 0, 1 or both.')
    require(0 <= cv <= 1, f"cv: found {cv:g}; expected a number from 0 to 1, such as 0.2.")
    warnings: list[str] = []
    with open_feed(Path(feed)) as files:
        found, rows = find_route(files, route, date, warnings)
        as_listed = read_trips(files, rows)
        stops = read_stops(files, as_listed)
        trips = with_directions(as_listed, stops)
        laid_out = _directions(trips, stops, wanted, is_exported(Path(feed)))
        distances = [measure(files, each) for each in laid_out]
    taken = [_within_limit(each) for each in laid_out]
    warnings += account.guessed_directions(as_listed, taken[0])
    warnings += account.left_out(trips, wanted, laid_out, taken)
    warnings += account.ends_apart(taken)

    tables: dict[str, _Rows] = {}
    for whole, part, label, measured in zip(
        laid_out, taken, _labels(taken), distances, strict=True
    ):
        km = measured.km if measured else None
        names, steps = station_names(part.stops, warnings), list(hourly_steps(whole, km))
        warnings += account.doubts(part, steps)
        warnings += () if km is None else account.unlikely_speeds(names, steps, km)
        for key, table in _tables(part, names, steps, measured, cv).items():
            tables.setdefault(key, []).extend(label | row for row in table)

    which = f"direction {taken[0].id}" if len(taken) == 1 else "directions 0 and 1, in that order"
    origin = f"From GTFS route {found.id}, {which}, on {day_text(date)}."
    sources = " and ".join(dict.fromkeys(each.source for each in distances if each))
    assumed = (
        f"The sd is assumed, as {cv:g} × the mean, because a schedule has none."
        " Replace it with measured values if you have them."
    )
    entries = Entries(
        settings={"route_name": found.name, "headways": BANDS}
        | ({"directions": BOTH} if len(taken) == 2 else {}),
        tables=_columns(tables),
        notes={
            "route": f"{origin} The km are {sources}." if sources else origin,
            "travel_times": assumed,
            "timetable": origin,
        },
    )
    summary = account.summary(found.name, taken, trips, wanted)
    return Imported(entries, summary, (*dict.fromkeys(warnings), assumed))


def _directions(
    trips: Sequence[Trip], stops: dict[str, Stop], wanted: Sequence[int], is_export: bool
) -> list[FeedDirection]:
    """Those of the wanted directions that have trips. Raises the damage of all that they use."""
    found = {id: variants((t for t in trips if t.direction == id), stops) for id in (0, 1)}
    directions = [lay_out(id, found[id], is_export) for id in wanted if found[id]]
    used = [trip for each in directions for trip in each.trips]
    unread = [t for t in trips if t.direction in (*wanted, None) and not (t.calls or t.unusable)]
    for trip in *used, *unread:
        for damage in trip.damage, *(stops[id].damage for id in trip.stop_ids):
            if damage:
                raise damage
    if not directions:
        raise InputError(account.nothing_to_take(trips, wanted, found))
    require(len(starts_of(used)) <= limits.TRIPS, too_many_trips(len(starts_of(used))))
    return directions


def _within_limit(direction: FeedDirection) -> FeedDirection:
    """The direction without its rarest patterns, if it has more than a workbook may."""
    most = limits.PATTERNS + bool(direction.full_trips)
    return replace(direction, patterns=dict(islice(direction.patterns.items(), most)))


def _labels(directions: Sequence[FeedDirection]) -> list[dict[str, str]]:
    """Each direction's cell in the direction column, which a single one does without."""
    if len(directions) == 1:
        return [{}]
    # Without the marks that would split a label in `Use rows where`.
    labels = [" ".join(re.split(r"[\s,;=]+", f"To {each.stops[-1].name}")) for each in directions]
    if labels[0].casefold() == labels[1].casefold():
        labels = [f"Direction {each.id}" for each in directions]
    return [{"direction": label.strip()} for label in labels]


def _tables(
    direction: FeedDirection,
    names: list[str],
    steps: list[Step],
    distances: Distances | None,
    cv: float,
) -> dict[str, _Rows]:
    """One direction's rows of each tab."""
    marks = distances.km.round(3).tolist() if distances else [None] * len(names)
    places = [stop.point or (None, None) for stop in direction.stops]
    departures = sorted(
        (start, order, pattern.name)
        for order, (pattern, trips) in enumerate(direction.patterns.items())
        for start in starts_of(trips)
    )
    return {
        # No timepoints: in GTFS the flag says that a time is exact, but here it would hold buses.
        "route": [
            {"station": name, "km": km, "stop_id": stop.id, "lat": lat, "lon": lon}
            for name, km, stop, (lat, lon) in zip(
                names, marks, direction.stops, places, strict=True
            )
        ],
        "travel_times": [
            {
                "from": names[step.segment],
                "to": names[step.segment + 1],
                "start": step.start_min,
                "mean_min": step.mean_min,
                "sd_min": round(cv * step.mean_min, DECIMALS),
            }
            for step in steps
        ],
        "timetable": [{"departure": start / 60, "pattern": name} for start, _, name in departures],
        "patterns": [
            {"station": name}
            | {each.name: index in each.calls for each in direction.patterns if each.name != FULL}
            for index, name in enumerate(names)
        ],
    }


def _columns(tables: dict[str, _Rows]) -> dict[str, dict[str, list[Any]]]:
    """The rows as columns. A route whose trips are all full has no use for patterns."""
    columns = {
        key: {
            # A pattern that runs in one direction only has no marks in the other.
            column: [row.get(column, False) for row in rows]
            for column in dict.fromkeys(column for row in rows for column in row)
        }
        for key, rows in tables.items()
    }
    if set(columns["timetable"]["pattern"]) == {FULL}:
        del columns["timetable"]["pattern"], columns["patterns"]
    columns["counts"] = {"direction": []} if "direction" in columns["route"] else {}
    return columns
