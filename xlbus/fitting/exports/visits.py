"""Reads an export to the table of stop visits."""

from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import Any

import polars as pl

from xlbus.fitting.exports import feeds, headings, selection, values
from xlbus.fitting.exports.columns import Export
from xlbus.fitting.routes import OWN, with_routes
from xlbus.inputs.cells.days import days_named
from xlbus.inputs.findings import described, quoted
from xlbus.inputs.layout.selection import Condition
from xlbus.model import limits
from xlbus.model.errors import InputError, Problem, require
from xlbus.model.words import counted, listed
from xlbus.visits.account import Account
from xlbus.visits.ordering import COLUMNS, COUNTS, NUMBERS, TEXTS, TIMES
from xlbus.visits.tables import Table, open_tables

_OTHERS = pl.col(f"^{OWN}.*$")
_TRIP_ID = pl.coalesce("trip", "scheduled_trip", "trip_start", "block", "vehicle")
_EXPECTED = {
    "date": "a date, such as 2025-01-31",
    "trip": "a trip's id",
    "station": "a stop's id or name",
    **dict.fromkeys(TIMES, "a time, such as 6:30:15, a timestamp or seconds after midnight"),
    **dict.fromkeys(COUNTS, "a number of riders"),
}
_MOST_UNREADABLE = 0.01  # of the rows; more is a wrong column, and fewer are slips and footers
_MOST_UNMATCHED = 0.25  # of the rows, with no stop or trip: doors open in depots and on diversions
_MOST_RIDERS = 2000  # at one visit; counters mark a fault with 9999 and the like


def read_visits(
    path: Path, conditions: Sequence[Condition], given: Mapping[str, str], account: Account
) -> tuple[pl.DataFrame, list[Condition]]:
    """The rows that the conditions pick, and the conditions that wait for the service days.

    A time's own date is `NAME_on`. `given` names the headings that would not be recognised.
    """
    found = open_tables(path, "a CSV file, a workbook, or a TIDES or GTFS-ride folder or zip")
    tables = {PurePosixPath(table.name.lower()).stem: table for table in found}
    cause = "found two files of one name; expected one export."
    require(len(tables) == len(found), f"{path}: {cause}")
    exports = _exports(tables, headings.checked_names(given), account)
    parts, size = [], 0
    for number, export in enumerate(exports):
        parts.append(export.texts(conditions).with_columns(table=number))
        size += parts[-1].height
        cause = f"found more than the limit of {limits.VISITS:,} stop visits"
        require(size <= limits.VISITS, f"{path}: {cause}. Export one route, or fewer days.")
    require(size, f"{path}: found headings, but no rows; expected one for each bus at each stop.")
    used = (f"{field} = {' + '.join(names)}" for field, names in exports[0].shown.items())
    account.say("Columns", "; ".join(used) + ".")

    rows = feeds.with_feed(pl.concat(parts, how="diagonal"), tables)
    absent = [name for name in (*COLUMNS, "door") if name not in rows.columns]
    rows = rows.with_columns(pl.lit(None, pl.String).alias(name) for name in absent)
    # An export may spell one label in two ways, such as North and NORTH.
    rows = rows.with_columns(
        pl.first(name).over(pl.col(name).str.to_lowercase()) for name in ("route", "direction")
    )
    rows, on_days = selection.picked(
        with_routes(rows), conditions, exports[0].table.headings, account
    )
    account.set_aside(int(rows["not_run"].sum()), "row", "cancelled, skipped or out of service")
    rows = _matched(rows.filter(~pl.col("not_run")), account)
    wanted = [day for each in on_days for day in each.dates]
    calendar = values.Calendar(_weekdays(rows), wanted, feeds.time_zone(tables), account)
    rows = rows.drop(c.name for c in rows.select(_OTHERS) if c.n_unique() == 1)
    rows = _without_faults(rows, _parsed(rows, calendar), exports, account)
    once = rows.filter(pl.struct(pl.exclude(f"^{OWN}.*$")).hash().is_first_distinct())
    account.set_aside(rows.height - once.height, "row", "repeated exactly")
    return once.drop("door"), on_days


def _exports(
    tables: Mapping[str, Table], given: Mapping[str, str], account: Account
) -> list[Export]:
    """A standard's own file, or else every table with the columns: one a day, for example."""
    standard = [tables[name] for name in feeds.VISITS_FILES if name in tables][:1]
    found = [Export(table, given) for table in standard or tables.values()]
    best = min(found, key=lambda each: (len(each.lacking), -len(each.columns)))
    headings.require_columns(best.table.name, best.table.headings, best.lacking, given)
    if unused := [each.table.name for each in found if each.lacking and each.table.headings]:
        account.say("Set aside", f"{listed(unused)}: found no stop visits there.")
    return [each for each in found if not each.lacking]


def _matched(texts: pl.DataFrame, account: Account) -> pl.DataFrame:
    """The rows that have a stop and a trip, unless so many lack one that a column is wrong."""
    matched = texts.filter(pl.col("station").is_not_null(), _TRIP_ID.is_not_null())
    if not 0 < (others := texts.height - matched.height) <= _MOST_UNMATCHED * texts.height:
        return texts
    account.warn(f"Set aside {counted(others, 'row')} of {texts.height:,} with no stop or no trip.")
    return matched


def _weekdays(texts: pl.DataFrame) -> pl.Series | None:
    """A column that names each row's day of the week, or its kind."""
    others = (column for column in texts.select(_OTHERS) if column.count())
    return next((c for c in others if all(map(days_named, c.drop_nulls().unique()))), None)


def _parsed(texts: pl.DataFrame, calendar: values.Calendar) -> pl.DataFrame:
    """The texts as values. `NAME_is_none` marks a time that stands for none."""
    rows = texts.select(*TEXTS, "door", _OTHERS, values.number(pl.col(NUMBERS)))
    for name in TIMES:
        minutes, dates = calendar.times(texts[name], is_real=name in TIMES[:2])
        is_none = values.is_no_time(texts[name], minutes)
        rows = rows.with_columns(
            minutes.set(is_none, None).alias(name),
            dates.alias(f"{name}_on"),
            is_none.alias(f"{name}_is_none"),
        )
    stamped, day = pl.coalesce("departed_on", "arrived_on"), calendar.dates(texts["date"])
    if texts["date"].equals(texts["departed"].fill_null(texts["arrived"])):
        return rows.with_columns(date=pl.coalesce(stamped, day))  # the local one, not UTC's
    return rows.with_columns(date=pl.coalesce(day, stamped))


def _without_faults(
    texts: pl.DataFrame, rows: pl.DataFrame, exports: Sequence[Export], account: Account
) -> pl.DataFrame:
    """The rows that can be read, unless so many cannot that a column is wrong."""
    if rows.height and not rows["departed"].count() + rows["arrived"].count():
        blank = [name for field in TIMES[:2] for name in exports[0].columns.get(field, ())]
        require(
            not set(blank) <= set(exports[0].blank),
            f"{exports[0].table.name}: found nothing under {quoted(blank)}; expected the real"
            ' times. If they are under another heading, name it with --column "departed=HEADING".',
        )
    faults = {name: rows[name].is_null() for name in ("date", "station")}
    faults |= {
        name: rows[name].is_null() & texts[name].is_not_null() for name in TIMES[:2] + COUNTS
    }
    faults |= {name: faults[name] & ~rows[f"{name}_is_none"] for name in TIMES[:2]}
    faults |= {"trip": texts.select(_TRIP_ID).to_series().is_null(), "row": texts["is_too_long"]}
    is_faulty = pl.DataFrame(faults).select(pl.any_horizontal(pl.all())).to_series()
    if total := int(is_faulty.sum()):
        field = max(["row", *faults], key=lambda name: faults[name].sum())
        first = texts.filter(faults[field]).row(0, named=True)
        problem = _problem(field, first, exports[first["table"]])
        if total > max(_MOST_UNREADABLE * rows.height, 1):
            advice = f" In all, {total:,} of {rows.height:,} rows cannot be read."
            if field != "row":
                option = f'--column "{field}=HEADING"'
                advice += f" If this is the wrong column, name the right one with {option}."
            raise InputError([Problem(problem.cause + advice, problem.place)])
        account.warn(f"{problem} Set aside {counted(total, 'row')} that cannot be read.")
    rows = rows.filter(~is_faulty).drop("^.*_is_none$")
    if wild := sum(int((~rows[name].is_between(0, _MOST_RIDERS)).sum()) for name in COUNTS):
        account.warn(f"Read as blank: {counted(wild, 'count')} below 0 or over {_MOST_RIDERS:,}.")
    counts = pl.col(*COUNTS)
    return rows.with_columns(pl.when(counts.is_between(0, _MOST_RIDERS)).then(counts))


def _problem(field: str, row: Mapping[str, Any], export: Export) -> Problem:
    if field == "row":
        cause = "found more values than headings; expected quotes around a value with a separator."
        return Problem(cause, f"{export.table.name}, line {row['row']}")
    heading = (export.shown.get(field) or export.columns["station"])[0]
    cause = f"found {described(row[field])}; expected {_EXPECTED[field]}."
    return Problem(cause, export.table.place(row["row"], heading))
