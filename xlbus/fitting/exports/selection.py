"""Which visits to fit: those that `Use rows where` picks, of one route, on one kind of day."""

from collections.abc import Iterable, Sequence
from datetime import date

import polars as pl

from xlbus.fitting.account import Account, days_text
from xlbus.fitting.exports import headings, values
from xlbus.inputs.cells.names import squashed
from xlbus.inputs.layout.selection import Condition
from xlbus.model.errors import InputError, require
from xlbus.model.words import counted, listed

_DAY_TYPE = ("daytype", "day", "days", "weekday", "dayofweek", "dow", "tipodedia", "tipodia", "dia")
_DAYS = (
    *("monday lunes", "tuesday martes", "wednesday miercoles", "thursday jueves"),
    *("friday viernes", "saturday sabado", "sunday domingo"),
)
_KINDS = {
    "weekdays laborables habiles": range(5),
    "weekends findesemana": range(5, 7),
    **{names: range(number, number + 1) for number, names in enumerate(_DAYS)},
    "all todos": range(7),
}
_FAMILIES = {"route": ("route", "route_name"), "route_name": ("route", "route_name")}


def hint(heading: str, *values: str) -> str:
    return f'--set "Use rows where={Condition(heading, values)}"'


def own(heading: str) -> str:
    """The name under which a column is kept for a condition, which none of ours can share."""
    return f"={heading}"


def about(condition: Condition, found: Sequence[str]) -> list[str]:
    """The export's columns that a condition may mean: `Direction` may be DIR or DIR_NAME."""
    field = headings.field_of(condition.heading)
    like = headings.headings_for(field, found) if field in ("route", "direction") else []
    return list(dict.fromkeys([*filter(condition.is_about, found), *like]))


def picked(
    rows: pl.DataFrame, conditions: Sequence[Condition], found: Sequence[str]
) -> tuple[pl.DataFrame, list[Condition]]:
    """The rows that meet the conditions on columns, and the conditions that are left, on days."""
    on_days = []
    for condition in conditions:
        field = headings.field_of(condition.heading) or ""
        ours = [name for name in _FAMILIES.get(field, [field]) if name in rows.columns]
        names = [*map(own, about(condition, found)), *ours]
        columns = [rows[name] for name in names if rows[name].count()]
        is_on_days = squashed(condition.heading) in _DAY_TYPE and all(map(_days, condition.values))
        if field == "date" or (is_on_days and not (columns and _picks(condition, columns[0]))):
            on_days.append(condition)
            continue
        require(
            columns,
            f'Use rows where: found no column "{condition.heading}"; expected Date, Day type (with'
            f" days such as Sat,Sun), or one of {', '.join(filter(None, found))}.",
        )
        for column in columns:
            if cells := _picks(condition, column):
                rows = rows.filter(column.is_in(cells))
                break
        else:
            there = listed(columns[0].drop_nulls().unique().sort().to_list(), 30)
            raise InputError(f"Use rows where: found no rows with {condition}; there are: {there}.")
    return rows, on_days


def only_route(rows: pl.DataFrame) -> str | None:
    """The route's name or number. Several routes are refused."""
    routes = rows.drop_nulls("route").group_by("route").agg(pl.len(), pl.first("route_name"))
    found = routes.sort("len", "route", descending=[True, False]).rows()
    if len(found) > 1:
        each = [f"{route} ({counted(visits, 'visit')})" for route, visits, _ in found]
        raise InputError(
            f"Found {len(found):,} routes; expected one. They are: {listed(each, 60)}."
            f" Pick one with {hint('Route', found[0][0])}."
        )
    return next((name or route for route, _, name in found), None)


def on_days(
    rows: pl.DataFrame, conditions: Sequence[Condition], is_picked: bool, account: Account
) -> pl.DataFrame:
    """The days asked for, or else the weekdays. `is_picked` rows may have none, on purpose."""
    recorded = sorted(rows["date"].unique())
    require(recorded, "Found no usable day: no row is a visit of a bus in service.")
    there = f"The records are of {days_text(recorded)}."
    days = set(recorded)
    for condition in conditions:
        days &= set(_asked(condition, recorded))
        require(days, f"Use rows where: found no usable day with {condition}. {there}")
    weekends = [day for day in recorded if day.weekday() >= 5]
    if weekends and not conditions and not (is_picked and weekends == recorded):
        days -= set(weekends)
        advice = f"To fit weekends, add {hint('Day type', 'Sat')}, or Sun."
        require(
            days, f"Found no usable day: weekdays are fitted, and there are none. {there} {advice}"
        )
        why = f"at weekends, since weekdays are fitted unless you say otherwise. {advice[:-1]}"
        account.set_aside(len(weekends), "day", why)
    return rows.filter(pl.col("date").is_in(list(days)))


def _picks(condition: Condition, column: pl.Series) -> list[str]:
    """The cells that the condition picks, or none if any of its values picks nothing."""
    matches = condition.matches(column.drop_nulls().unique().to_list()).values()
    return [cell for cells in matches for cell in cells] if all(matches) else []


def _asked(condition: Condition, recorded: Sequence[date]) -> Iterable[date]:
    if headings.field_of(condition.heading) != "date":
        weekdays = {number for value in condition.values for number in _days(value)}
        return (day for day in recorded if day.weekday() in weekdays)
    spans = [values.dates(pl.Series(value.split(".."))).to_list() for value in condition.values]
    require(
        all(map(all, spans)),
        f"Use rows where: found {condition}; expected dates such as 2025-01-31, or"
        " 2025-01-06..2025-01-31 for all between two.",
    )
    return (day for day in recorded if any(span[0] <= day <= span[-1] for span in spans))


def _days(text: str) -> list[int]:
    """The days of the week that `Sat`, `Weekday` or `Mon-Thu` names. Monday is 0."""
    ends = []
    for word in map(squashed, text.split("-")):
        named = (days for names, days in _KINDS.items() if f" {word}" in f" {names}")
        if len(word) < 3 or not (days := next(named, None)):
            return []
        ends += [days[0], days[-1]]
    return list(range(ends[0], ends[-1] + 1))
