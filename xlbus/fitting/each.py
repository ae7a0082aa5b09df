"""A whole agency's records as a workbook for each route and day type."""

import re
from collections.abc import Iterator, Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from xlbus.fitting.directions import directions_of
from xlbus.fitting.exports import selection
from xlbus.fitting.exports.service_day import on_service_days
from xlbus.fitting.exports.visits import read_visits
from xlbus.fitting.records import records_of
from xlbus.fitting.workbook import (
    DAY_TYPES,
    Fitted,
    conditions_in,
    day_type_of,
    fitted_to,
    require_capacity,
)
from xlbus.model.errors import InputError, require
from xlbus.model.progress import silent
from xlbus.model.words import counted
from xlbus.visits.account import Account


class Attempt(NamedTuple):
    """One route on one type of day. `name` is unlike any other's, and will do for a file's."""

    name: str
    result: Fitted | InputError


def fit_each(
    path: Path, given: Mapping[str, Any], columns: Mapping[str, str], account: Account
) -> Iterator[Attempt]:
    """Route by route, as each is fitted. `account` gets what is said of the whole export."""
    require_capacity(given)
    own = {"route_name", "day_type"} & given.keys()
    require(not own, "--each sets Route name and Day type from the records. Leave them out.")
    conditions = conditions_in(given, account)
    rows, on_days = read_visits(path, conditions, columns, account)
    rows = rows.with_columns(pl.col("route").fill_null("" if rows["route"].count() else path.stem))
    routes = rows.partition_by("route", as_dict=True)
    if (unknown := routes.pop(("",), None)) is not None:
        account.warn(f"Set aside {counted(unknown.height, 'visit')} with no route.")
    names = _names({id: own["route_name"].max() for (id,), own in routes.items()})
    are_days_chosen = any(each.dates for each in conditions)
    for id, name in names.items():
        try:
            visits = selection.on_days(on_service_days(routes.pop((id,))), on_days, account)
        except InputError as error:
            yield Attempt(name, error)
            continue
        days = visits["date"].unique()
        for kind in (each.name for each in DAY_TYPES):
            if chosen := [day for day in days if day_type_of(day) == kind]:
                own_visits = visits.filter(pl.col("date").is_in(chosen))
                settings = {**given, "route_name": name, "day_type": kind}
                notes = Account(deepcopy(account.notes))
                yield Attempt(f"{name} {kind}", _fit(own_visits, settings, are_days_chosen, notes))


def _fit(
    visits: pl.DataFrame, given: Mapping[str, Any], are_days_chosen: bool, account: Account
) -> Fitted | InputError:
    try:
        records = records_of(directions_of(visits, account), None, are_days_chosen, account)
        return fitted_to(records, given, account, silent)
    except InputError as error:
        return error


def _names(routes: Mapping[str, object]) -> dict[str, str]:
    """Each route's name, by its id and in order. It is the id where the public name is shared."""
    public = [str(name).casefold() for name in routes.values()]
    names: dict[str, str] = {}
    for id in sorted(routes, key=lambda id: re.sub(r"\d+", lambda n: n[0].zfill(9), id)):
        label = routes[id] if routes[id] and public.count(str(routes[id]).casefold()) == 1 else id
        name = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "-", f"Route {label}")[:80]
        is_taken = name.casefold() in map(str.casefold, names.values())
        names[id] = f"{name} ({len(names) + 1})" if is_taken else name
    return names
