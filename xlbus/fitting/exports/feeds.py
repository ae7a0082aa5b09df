"""What TIDES and GTFS-ride keep in files beside the visits: routes, directions, names and times."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import polars as pl

from xlbus.fitting.exports.values import Calendar
from xlbus.visits.tables import Table

VISITS_FILES = "stop_visits", "board_alight"  # of TIDES, and of GTFS-ride

# The columns by which each standard says that a row is no visit of a bus in service.
_NOT_RUN = {
    "record_use": "^1$",
    "schedule_relationship": "(?i)^([1-4]|cancell?ed|skipped)$",
    "trip_type": "(?i)deadhead|layover|pull|not in service",
}
STATUS_COLUMNS = tuple(_NOT_RUN)
_TRIP = {"route": "route_id", "direction": "direction_id", "block": "block_id"}
_HEADWAY, _SCHEDULED = {"headway": "headway_secs"}, {"scheduled": "departure_time"}


def is_not_run(headings: Sequence[str]) -> pl.Expr:
    """Whether a row is of a cancelled trip, a skipped stop or a bus out of service."""
    marks = [pl.col(name).str.contains(mark) for name, mark in _NOT_RUN.items() if name in headings]
    return pl.any_horizontal(pl.lit(False), *marks).fill_null(False)


def with_feed(visits: pl.DataFrame, tables: Mapping[str, Table]) -> pl.DataFrame:
    """The visits, with what they lack filled in from the other files, where there are such."""
    performed = {"day": "service_date", "trip": "trip_id_performed"}
    details = {"scheduled_trip": "trip_id_scheduled", "trip_start": "schedule_trip_start"}
    details |= {"vehicle": "vehicle_id"}
    if "trips_performed" in tables and "date" in visits.columns:
        visits = visits.with_columns(day=Calendar().dates(visits["date"]))
        visits = _joined(visits, tables["trips_performed"], performed, _TRIP | details)
    timetabled = "scheduled_trip" if "scheduled_trip" in visits.columns else "trip"
    visits = _joined(visits, tables.get("trips"), {timetabled: "trip_id"}, _TRIP)
    if "board_alight" in tables:
        # The stop times of a trip that runs by frequency are only a template.
        by_frequency = _joined(visits, tables.get("frequencies"), {"trip": "trip_id"}, _HEADWAY)
        call = {"trip": "trip_id", "sequence": "stop_sequence"}
        visits = _joined(by_frequency, tables.get("stop_times"), call, _SCHEDULED)
        if {"headway", "scheduled"} <= set(visits.columns):
            visits = visits.with_columns(pl.when(pl.col("headway").is_null()).then("scheduled"))
    stop = {"station_name": "stop_name", "lat": "stop_lat", "lon": "stop_lon"}
    stop |= {"parent": "parent_station"}
    visits = _joined(visits, tables.get("stops"), {"station": "stop_id"}, stop)
    names = {"route_name": "route_short_name"}
    return _joined(visits, tables.get("routes"), {"route": "route_id"}, names)


def time_zone(tables: Mapping[str, Table]) -> str | None:
    """The agency's, if a GTFS file beside the visits gives one that is known."""
    agency = tables.get("agency")
    if agency and "agency_timezone" in agency.headings:
        for zone in agency.read(["agency_timezone"])["agency_timezone"].drop_nulls():
            with suppress(pl.exceptions.PolarsError):
                pl.Series([0], dtype=pl.Datetime).dt.convert_time_zone(zone)
                return str(zone)
    return None


def _joined(
    visits: pl.DataFrame, table: Table | None, keys: Mapping[str, str], wanted: Mapping[str, str]
) -> pl.DataFrame:
    """`keys` and `wanted` lead from our columns to the table's. The visits' own values win."""
    if not (table and set(keys) <= set(visits.columns) and set(keys.values()) <= {*table.headings}):
        return visits
    wanted = {ours: theirs for ours, theirs in wanted.items() if theirs in table.headings}
    status = [name for name in STATUS_COLUMNS if name in table.headings]
    other = table.read([*keys.values(), *wanted.values(), *status]).select(
        **{ours: pl.col(theirs) for ours, theirs in {**keys, **wanted}.items()},
        not_run=is_not_run(status),
    )
    if "day" in keys:
        other = other.with_columns(day=Calendar().dates(other["day"]))
    other = other.unique(list(keys), keep="first")
    joined = visits.join(other, list(keys), how="left", suffix="+", maintain_order="left")
    both = [name for name in wanted if name in visits.columns]
    return joined.with_columns(
        *(pl.coalesce(name, f"{name}+") for name in both),
        pl.col("not_run") | pl.col("not_run+").fill_null(False),
    ).drop("not_run+", *(f"{name}+" for name in both))
