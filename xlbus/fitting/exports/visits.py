"""Reads an export to the stop visits of one route, on the days to be fitted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import polars as pl

from xlbus.fitting.account import Account
from xlbus.fitting.exports import feeds, headings, selection, values
from xlbus.fitting.exports.files import Table, open_tables
from xlbus.fitting.exports.service_day import on_service_days
from xlbus.inputs.findings import described
from xlbus.inputs.layout.selection import Condition
from xlbus.model import limits
from xlbus.model.errors import InputError, Problem, require
from xlbus.model.words import counted, listed

_TIMES, _COUNTS = ("departed", "arrived", "scheduled", "trip_start"), ("boardings", "alightings")
_TEXTS = (
    *("route", "route_name", "direction", "trip", "scheduled_trip", "block", "vehicle"),
    *("station", "station_name", "sequence", "door", "lat", "lon"),
)
_TRIP_ID = pl.coalesce("trip", "scheduled_trip", "trip_start", "block", "vehicle")
_EXPECTED = {
    "date": "a date, such as 2025-01-31",
    "trip": "a trip's id",
    "station": "a stop's id or name",
    **dict.fromkeys(_TIMES, "a time, such as 6:30:15, a timestamp or seconds after midnight"),
    **dict.fromkeys(_COUNTS, "a number of riders"),
}
_MOST_UNREADABLE = 0.01  # of the rows; more is a wrong column, and fewer are slips and footers
_MOST_UNMATCHED = 0.25  # of the rows, with no stop or trip: doors open in depots and on diversions
_TOTAL = r"(?i)^((sub|grand|trip|route) ?)?(totals?|summe|gesamt):?$"
_MOST_RIDERS = 2000  # at one visit; counters mark a fault with 9999 and the like


@dataclass(frozen=True)
class Visits:
    """A row for each bus at each stop, in the export's order.

    `rows` has the service `date`; `departed`, `arrived`, `scheduled` and `trip_start` in minutes
    after its midnight; `boardings`, `alightings`, `sequence`, `lat` and `lon` as numbers; and the
    ids and names as text. Whatever the export does not give is null.
    """

    rows: pl.DataFrame
    route: str | None
    are_days_chosen: bool  # by the planner, so that none is to be set aside as unusual


def read_visits(
    path: Path, conditions: Sequence[Condition], given: Mapping[str, str], account: Account
) -> Visits:
    """`given` names the headings of columns that would not be recognised."""
    tables, given = open_tables(path), headings.checked_names(given)
    sources = _tables_of_visits(tables, given, account)
    parts, size = [], 0
    for number, (table, columns) in enumerate(sources):
        parts.append(_texts(table, columns, conditions).with_columns(table=number))
        size += parts[-1].height
        cause = f"found more than the limit of {limits.VISITS:,} stop visits"
        require(size <= limits.VISITS, f"{path}: {cause}. Export one route, or fewer days.")
    rows = pl.concat(parts, how="diagonal")
    require(size, f"{path}: found headings, but no rows; expected one for each bus at each stop.")
    used = (f"{field} = {' + '.join(names)}" for field, names in _shown(sources[0][1]).items())
    account.say("Columns", "; ".join(used) + ".")

    rows = feeds.with_feed(rows, tables)
    absent = [name for name in (*_TEXTS, *_TIMES, "date") if name not in rows.columns]
    rows = rows.with_columns(pl.lit(None, pl.String).alias(name) for name in absent)
    # An export may spell one label in two ways, such as North and NORTH.
    rows = rows.with_columns(
        pl.first(name).over(pl.col(name).str.to_lowercase()) for name in ("route", "direction")
    )
    rows, on_dates = selection.picked(rows, conditions, sources[0][0].headings)
    account.set_aside(int(rows["not_run"].sum()), "row", "cancelled, skipped or out of service")
    rows = rows.filter(~pl.col("not_run"))
    route = selection.only_route(rows)
    rows = _parsed(_matched(rows, account), sources, feeds.time_zone(tables), account)
    rows = selection.on_days(on_service_days(rows), on_dates, bool(conditions), account)
    return Visits(_without_repeats(rows, account), route, bool(on_dates))


def _tables_of_visits(
    tables: Mapping[str, Table], given: Mapping[str, str], account: Account
) -> list[tuple[Table, headings.Columns]]:
    """A standard's own file, or else every table with the columns: one a day, for example."""
    candidates = [tables[name] for name in feeds.VISITS_FILES if name in tables][:1]
    found = [
        (table, headings.recognised(table.headings, given))
        for table in candidates or tables.values()
    ]
    table, columns = min(found, key=lambda each: (len(_lacking(*each)), -len(each[1])))
    headings.require_columns(table.name, table.headings, _lacking(table, columns), given)
    usable = [each for each in found if not _lacking(*each)]
    if unused := [each[0].name for each in found if each not in usable and each[0].headings]:
        account.say("Set aside", f"{listed(unused)}: found no stop visits there.")
    return usable


def _lacking(table: Table, columns: headings.Columns) -> list[str]:
    """The columns that are missing. A timestamp will do for a date."""
    lacking, time = headings.missing(columns), columns.get("departed") or columns.get("arrived")
    if (
        "date" in lacking
        and time
        and values.times(table.read(time)[time[0]][:1000])["date"].count()
    ):
        lacking.remove("date")
    return lacking


def _shown(columns: headings.Columns) -> headings.Columns:
    """The columns that a planner would want to check."""
    doors = {field: columns.get(f"door_{field}", []) for field in _COUNTS}
    parts = {"date": [columns[part][0] for part in ("year", "month", "day") if part in columns]}
    fields = "date", "route", "direction", "trip", "station", *_TIMES[:3], *_COUNTS
    shown = {field: (doors | parts | columns).get(field) for field in fields}
    return {field: names for field, names in shown.items() if names}


def _texts(
    table: Table, columns: headings.Columns, conditions: Sequence[Condition]
) -> pl.DataFrame:
    """A table's columns under our names, and those that the conditions are about under theirs."""
    asked = {name for each in conditions for name in selection.about(each, table.headings)}
    status = [name for name in feeds.STATUS_COLUMNS if name in table.headings]
    doors = {field: columns[field] for field in columns if field.startswith("door_")}
    columns = {field: names for field, names in columns.items() if field not in doors}
    cells = table.read([*chain(*columns.values()), *asked, *status])
    # The doors are most of an export, and are needed only where a stop has no total.
    if doors and any(f not in columns or cells[columns[f][0]].has_nulls() for f in _COUNTS):
        cells, columns = cells.with_columns(table.read([*chain(*doors.values())])), columns | doors
    texts = {field: pl.col(names[0]) for field, names in columns.items()}
    if "date" not in texts and texts.keys() >= {"year", "month", "day"}:
        year = texts["year"].str.replace(r"^(\d\d)$", "20${1}")
        texts["date"] = pl.concat_str(year, texts["month"], texts["day"], separator="-")
    for field in _COUNTS:
        sums = [_sum(cells, columns[name]) for name in (field, f"door_{field}") if name in columns]
        texts[field] = pl.coalesce(sums)
    kept = {field: texts[field] for field in (*_EXPECTED, *_TEXTS) if field in texts}
    blank = pl.all_horizontal(pl.exclude("#row").is_null())
    is_header = pl.all_horizontal(pl.col(name).eq_missing(name) for name, *_ in columns.values())
    is_untimed = pl.coalesce(texts[name] for name in _TIMES[:2] if name in texts).is_null()
    is_total = texts["station"].str.contains(_TOTAL).fill_null(False) & is_untimed
    return cells.select(
        *(pl.col(name).alias(selection.own(name)) for name in asked),
        **kept,
        row="#row",
        not_run=feeds.is_not_run(status),
        is_data=~(blank | is_header | is_total),
    ).filter("is_data")


def _sum(cells: pl.DataFrame, names: Sequence[str]) -> pl.Expr:
    """Several doors' counts as the text of one, or else the first that is no number."""
    if len(names) == 1:
        return pl.col(names[0])
    figures = [pl.lit(values.numbers(cells[name])) for name in names]
    unread = (
        pl.when(figure.is_null()).then(name) for name, figure in zip(names, figures, strict=True)
    )
    total = pl.when(pl.coalesce(figures).is_not_null()).then(pl.sum_horizontal(figures))
    return pl.coalesce(*unread, total.cast(pl.String))


def _matched(texts: pl.DataFrame, account: Account) -> pl.DataFrame:
    """The rows that have a stop and a trip, unless so many lack one that a column is wrong."""
    matched = texts.filter(pl.col("station").is_not_null(), _TRIP_ID.is_not_null())
    if not 0 < (others := texts.height - matched.height) <= _MOST_UNMATCHED * texts.height:
        return texts
    account.warn(f"Set aside {counted(others, 'row')} of {texts.height:,} with no stop or no trip.")
    return matched


def _parsed(
    texts: pl.DataFrame,
    sources: Sequence[tuple[Table, headings.Columns]],
    zone: str | None,
    account: Account,
) -> pl.DataFrame:
    """The texts as values, less the rows that cannot be read. A time's own date is `NAME_on`."""
    rows = texts.select(*_TEXTS).with_columns(
        *(values.numbers(texts[name]) for name in ("sequence", "lat", "lon", *_COUNTS)),
        date=values.dates(texts["date"]),
    )
    for name in _TIMES:
        minutes, dates, is_utc = values.times(texts[name], zone)
        is_blank = values.is_no_time(texts[name], minutes)
        texts = texts.with_columns(texts[name].set(is_blank, None))
        rows = rows.with_columns(minutes.set(is_blank, None).alias(name), dates.alias(f"{name}_on"))
        if name in _TIMES[:2] and is_utc.any():
            account.warn(
                "The times are marked as UTC, and are used as they stand. For local times, put the"
                " records in a folder with a GTFS agency.txt that gives agency_timezone."
            )
    stamped = pl.coalesce("departed_on", "arrived_on")
    rows = rows.with_columns(date=pl.coalesce("date", stamped))
    if texts["date"].equals(texts["departed"].fill_null(texts["arrived"])):
        rows = rows.with_columns(date=pl.coalesce(stamped, "date"))  # the local one, not UTC's

    faults = {name: rows[name].is_null() for name in ("date", "station")} | {
        name: rows[name].is_null() & texts[name].is_not_null() for name in (*_TIMES[:2], *_COUNTS)
    }
    faults["trip"] = texts.select(_TRIP_ID).to_series().is_null()
    is_faulty = pl.DataFrame(faults).select(pl.any_horizontal(pl.all())).to_series()
    if is_faulty.any():
        field = max(faults, key=lambda name: faults[name].sum())
        first = texts.filter(faults[field]).row(0, named=True)
        table, columns = sources[first["table"]]
        heading = (_shown(columns).get(field) or columns["station"])[0]
        cause = f"found {described(first[field])}; expected {_EXPECTED[field]}."
        problem, total = Problem(cause, table.place(first["row"], heading)), int(is_faulty.sum())
        if total > max(_MOST_UNREADABLE * rows.height, 1):
            advice = (
                f" In all, {total:,} of {rows.height:,} rows cannot be read. Mend them, or if this"
                f' is the wrong column, name the right one with --column "{field}=HEADING".'
            )
            raise InputError([Problem(cause + advice, problem.place)])
        account.warn(f"{problem} Set aside {counted(total, 'row')} that cannot be read.")
    rows = rows.filter(~is_faulty)
    if wild := sum(int((~rows[name].is_between(0, _MOST_RIDERS)).sum()) for name in _COUNTS):
        account.warn(f"Read as blank: {counted(wild, 'count')} below 0 or over {_MOST_RIDERS:,}.")
    counts = pl.col(*_COUNTS)
    return rows.with_columns(pl.when(counts.is_between(0, _MOST_RIDERS)).then(counts))


def _without_repeats(rows: pl.DataFrame, account: Account) -> pl.DataFrame:
    """Exports that overlap hold some visits twice."""
    once = rows.filter(pl.struct(pl.all()).hash().is_first_distinct())
    account.set_aside(rows.height - once.height, "row", "repeated exactly")
    return once
