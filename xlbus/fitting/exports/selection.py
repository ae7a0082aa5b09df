"""Which visits to fit: those that `Use rows where` picks, and weekdays unless it says otherwise."""

from collections.abc import Sequence

import polars as pl

from xlbus.fitting.routes import OWN, hint
from xlbus.inputs.cells.roles import Role, role_of
from xlbus.inputs.cells.vocabulary import field_of
from xlbus.inputs.findings import quoted
from xlbus.inputs.layout.selection import Condition
from xlbus.model.errors import require
from xlbus.model.words import counted, listed
from xlbus.visits.account import Account, days_text
from xlbus.visits.ordering import TEXTS


def picked(
    rows: pl.DataFrame, conditions: Sequence[Condition], found: Sequence[str], account: Account
) -> tuple[pl.DataFrame, list[Condition]]:
    """The rows that meet the conditions on columns, and those left for the service days."""
    names = [name for name in rows.columns if name.startswith(OWN)] + list(TEXTS)
    names = [name for name in names if rows[name].count()]
    on_days = []
    for condition in conditions:
        role = role_of(condition.heading)
        own = [n for n in names if role is not Role.DAY_TYPE or role_of(n) is not Role.DATE]
        cells = [rows[name].drop_nulls().unique().sort() for name in own]
        index = condition.column(own, cells.__getitem__)
        is_met = index is not None and any(condition.matches(cells[index]).values())
        if field_of(condition.heading) == "date" or (role is Role.DAY_TYPE and not is_met):
            on_days.append(condition)
            continue
        meant = condition.columns(own) if index is None else [index]
        require(
            meant,
            f'Use rows where: found no column "{condition.heading}"; expected Date, Day type (with'
            f" days such as Sat,Sun), or one of {', '.join(filter(None, found))}.",
        )
        there = listed(cells[meant[0]].to_list(), 30)
        require(is_met, f"Use rows where: found no rows with {condition}; there are: {there}.")
        rows = _meeting(condition, rows, own[meant[0]], account)
        rows = rows.drop(f"{OWN}{h}" for h in found if f"{OWN}{h}" in own and condition.is_about(h))
        names = [name for name in names if name in rows.columns]
    return rows, on_days


def on_days(rows: pl.DataFrame, conditions: Sequence[Condition], account: Account) -> pl.DataFrame:
    """The rows of the days that are asked for."""
    require(rows.height, "Found no usable day: no row is a visit of a bus in service.")
    there = f"The records are of {days_text(rows['date'].unique().to_list())}."
    for condition in conditions:
        rows = _meeting(condition, rows, "date", account)
        require(
            rows.height,
            f"Use rows where: found no usable day with {condition}. {there} Give days such as"
            " Sat,Sun or Mon-Thu, or dates such as 2025-01-06..2025-01-31.",
        )
    return rows


def on_weekdays(rows: pl.DataFrame, is_picked: bool, account: Account) -> pl.DataFrame:
    """The rows of weekdays. Those that are `is_picked` may have none, on purpose."""
    weekdays = rows.filter(pl.col("date").dt.weekday() <= 5)
    if is_picked and weekdays.is_empty():
        return rows
    days = rows["date"].unique().to_list()
    advice = f"To fit weekends, add {hint('Day type', 'Sat')}, or Sun"
    require(
        weekdays.height,
        "Found no usable day: weekdays are fitted, and there are none. The records are of"
        f" {days_text(days)}. {advice}.",
    )
    why = f"at weekends, since weekdays are fitted unless you say otherwise. {advice}"
    account.set_aside(len(days) - weekdays["date"].n_unique(), "day", why)
    return weekdays


def _meeting(condition: Condition, rows: pl.DataFrame, name: str, account: Account) -> pl.DataFrame:
    matches = condition.matches(rows[name].drop_nulls().unique())
    if absent := [value for value, cells in matches.items() if not cells]:
        account.warn(f'Use rows where: no row has {quoted(absent)} under "{condition.heading}".')
    if blanks := rows[name].null_count():
        account.warn(f'Left out {counted(blanks, "row")} with no "{condition.heading}".')
    cells = pl.Series(list(set().union(*matches.values())), dtype=rows[name].dtype)
    return rows.filter(pl.col(name).is_in(cells.implode()))
