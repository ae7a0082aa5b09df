"""One route and day of a feed, in one direction or both, as the inputs of a workbook."""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import polars as pl

from xlbus.gtfs import remarks
from xlbus.gtfs.exporting import is_exported
from xlbus.gtfs.feed import open_feed
from xlbus.gtfs.routes import find_routes
from xlbus.gtfs.schedule import FeedDirection, direction_of, on_one_route, visits_of
from xlbus.gtfs.services import day_text
from xlbus.gtfs.stops import Stop, read_stops
from xlbus.gtfs.trips import Trip, read_trips, too_many_trips
from xlbus.inputs.entries import Entries
from xlbus.model import limits
from xlbus.model.errors import InputError, require
from xlbus.model.settings import BANDS, BOTH
from xlbus.visits.account import Account
from xlbus.visits.depot import without_depot_runs
from xlbus.visits.directions import with_directions
from xlbus.visits.input_tabs import tables

_DIRECTIONS = {"0": ("0",), "1": ("1",), BOTH: ("0", "1")}


@dataclass(frozen=True)
class Imported:
    """A workbook's inputs, and what to tell the planner of them."""

    entries: Entries
    summary: str
    warnings: tuple[str, ...]


def import_route(
    feed: str | PathLike[str],
    route: str | Sequence[str],
    direction: int | str,
    date: datetime.date,
    cv: float,
) -> Imported:
    """Import a route, by its id or public number, in direction 0, 1 or `both`.

    Several routes are taken as one. Each sd is assumed to be `cv` times its mean.
    """
    wanted = _DIRECTIONS.get(str(direction).strip().lower(), ())
    require(wanted, f'Direction: found "{direction}"; expected 0, 1 or both.')
    require(0 <= cv <= 1, f"cv: found {cv:g}; expected a number from 0 to 1, such as 0.2.")
    account, files, is_export = Account(), open_feed(Path(feed)), is_exported(Path(feed))
    found, listed = find_routes(files, [route] if isinstance(route, str) else route, date, account)
    trips = read_trips(files, listed)
    if len({row["route_id"] for row in listed}) > 1 == len({trip.direction for trip in trips}):
        trips = [replace(trip, direction=None) for trip in trips]  # each route may be one way
    stops = read_stops(files, trips)
    visits = visits_of([trip for trip in trips if not trip.unusable], stops)
    if not is_export:
        visits = without_depot_runs(visits, account).filter("is_stop")
    visits = with_directions(visits.filter(pl.len().over("run") > 1), _DIRECTIONS[BOTH])
    visits = visits.with_columns(pl.col("direction").fill_null(wanted[0]))

    parts = [visits.filter(direction=id) for id in wanted]
    routed = [on_one_route(part, is_export) for part in parts if part.height]
    routed = [(ids, rows) for ids, rows in routed if not rows["is_branch"].all()]
    _check(trips, stops, wanted, [rows.filter(~pl.col("is_branch")) for _, rows in routed])
    if not routed:
        raise InputError(remarks.nothing_to_take(trips, wanted, visits))
    taken = [direction_of(ids, rows, trips, files, cv, account) for ids, rows in routed]
    for text in remarks.warnings(trips, wanted, taken):
        account.warn(text)

    which = f"direction {taken[0].id}" if len(taken) == 1 else "directions 0 and 1, in that order"
    origin = f"From GTFS route {found.id}, {which}, on {day_text(date)}."
    sources = " and ".join(dict.fromkeys(each.km_source for each in taken if each.km_source))
    assumed = (
        f"The sd is assumed, as {cv:g} × the mean, because a schedule has none."
        " Replace it with measured values if you have them."
    )
    labelled = dict(zip(_labels(taken), taken, strict=True))
    routes, days = ({k: getattr(v, part) for k, v in labelled.items()} for part in ("route", "day"))
    entries = Entries(
        settings={"route_name": found.name, "headways": BANDS}
        | ({"directions": BOTH} if len(taken) == 2 else {}),
        tables=tables(routes, days) | {"counts": {"direction": []} if len(taken) == 2 else {}},
        notes={
            "route": f"{origin} The km are {sources}." if sources else origin,
            "travel_times": assumed,
            "timetable": origin,
        },
    )
    summary = remarks.summary(found.name, taken, visits, wanted)
    return Imported(entries, summary, (*account.warnings, assumed))


def _check(
    trips: Sequence[Trip],
    stops: Mapping[str, Stop],
    wanted: Sequence[str],
    used: Sequence[pl.DataFrame],
) -> None:
    """Raises the damage of all the trips that are used, or that might have been."""
    ids = {id for rows in used for id in rows["scheduled_trip"].unique()}
    for trip in trips:
        has_stops = len({call.stop_id for call in trip.calls}) > 1
        is_unread = trip.direction in (*wanted, None) and not (has_stops or trip.unusable)
        for damage in trip.damage, *(stops[call.stop_id].damage for call in trip.calls):
            if damage and (trip.id in ids or is_unread):
                raise damage
    size = sum(rows["run"].n_unique() for rows in used)
    require(size <= limits.TRIPS, too_many_trips(size))


def _labels(directions: Sequence[FeedDirection]) -> list[str]:
    """Without the marks that would split a label in `Use rows where`."""
    labels = [" ".join(re.split(r"[\s,;=]+", f"To {each.route.names[-1]}")) for each in directions]
    if len({label.casefold() for label in labels}) < len(labels):
        return [f"Direction {each.id}" for each in directions]
    return [label.strip() for label in labels]
