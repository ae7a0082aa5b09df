"""Makes sure that the visits are of one route, whatever the column that says so is called."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations

import polars as pl

from xlbus.inputs.cells.roles import Role, role_of
from xlbus.inputs.cells.vocabulary import field_of
from xlbus.inputs.findings import quoted
from xlbus.inputs.layout.selection import Condition
from xlbus.model.errors import InputError, require
from xlbus.model.words import counted, listed
from xlbus.visits.account import Account

ROUTE_COLUMN = 'If the records are of several routes, name their column: --column "route=HEADING".'
OWN = "="  # starts the name of a column that is kept under the export's own heading

_FEW, _NEARLY_ALL, _FEWEST_RUNS = 0.05, 0.8, 5


def hint(heading: str, *values: str) -> str:
    return f'--set "Use rows where={Condition(heading, values)}"'


def with_routes(rows: pl.DataFrame) -> pl.DataFrame:
    """The visits, where a trip with no route, such as an added one, has that of its stops."""
    if not 0 < rows["route"].null_count() < rows.height:
        return rows
    trip, names = ["date", "trip", "block", "vehicle"], ["route", "route_name"]
    known = rows.drop_nulls("route").select("station", *names).unique()
    calls = rows.filter(pl.col("route").is_null()).select(*trip, "station").unique()
    shared = calls.with_columns(stops=pl.len().over(trip)).join(known, "station")
    votes = shared.group_by(*trip, *names).agg(share=pl.len() / pl.first("stops"))
    best = votes.filter(pl.col("share") == pl.max("share").over(trip), pl.col("share") > 0.5)
    best = best.unique(trip, keep="none").drop("share")
    rows = rows.join(best, trip, "left", suffix="+", nulls_equal=True, maintain_order="left")
    return rows.with_columns(pl.coalesce(name, f"{name}+") for name in names).drop(r"^.*\+$")


def route_name(rows: pl.DataFrame, conditions: Sequence[Condition]) -> str | None:
    """The route's name or number. Several are refused, unless the planner listed them."""
    routes = rows.drop_nulls("route").group_by("route").agg(pl.len(), pl.first("route_name"))
    found = routes.sort("len", "route", descending=[True, False]).rows()
    asked = (len(each.values) for each in conditions if role_of(each.heading) is Role.ROUTE)
    if len(found) > max(asked, default=1):
        each = [f"{route} ({counted(visits, 'visit')})" for route, visits, _ in found]
        raise InputError(
            f"Found {len(found):,} routes; expected one. They are: {listed(each, 60)}."
            f" Pick one with {hint('Route', found[0][0])}, or fit them all with --each."
        )
    return "/".join(sorted({name or route for route, _, name in found})) or None


def check_other_columns(rows: pl.DataFrame, account: Account, may_refuse: bool = True) -> None:
    """Names each unknown column whose values have different stops.

    Where each has stops of its own, as two routes would, the records are refused.
    """
    for name in (name for name in rows.columns if name.startswith(OWN)):
        heading, stops = name.removeprefix(OWN), _usual_stops(rows, name)
        is_pattern = field_of(heading) == "pattern"
        differences = [
            (one, other, _has_more(stops[one], stops[other]) + _has_more(stops[other], stops[one]))
            for one, other in combinations(stops, 2)
        ]
        one, other, ways = max(differences, key=lambda each: each[2], default=("", "", 0))
        if ways > is_pattern:
            found = (
                f'The column "{heading}" splits the runs: those with {quoted([one])} and'
                f" {quoted([other])} in it call at different stops. If it holds the route, add"
                f' --column "route={heading}". To fit only some, add {hint(heading, one)}.'
            )
            together = hint(heading, *sorted(rows[name].drop_nulls().unique()))
            is_safe = ways == 1 or is_pattern or not may_refuse
            require(is_safe, f"{found} To fit them together, add {together}.")
            account.warn(f"{found} They were fitted together.")


def _usual_stops(rows: pl.DataFrame, name: str) -> dict[str, dict[str, float]]:
    """For each common value of a column, the share of its runs that call at each stop."""
    calls = rows.filter("is_stop").select("run", "station", value=pl.col(name)).drop_nulls()
    runs = calls.select("run", "value").unique()
    sizes = runs.group_by("value").len("runs")
    sizes = sizes.filter(pl.col("runs") >= max(_FEW * runs.height, _FEWEST_RUNS))
    if role_of("", sizes["value"].to_list()) in (Role.DATE, Role.DAY_TYPE):
        return {}
    seen = calls.group_by("value", "station").agg(pl.n_unique("run")).join(sizes, "value")
    shares: dict[str, dict[str, float]] = {}
    for value, stop, some, all in seen.sort("value").iter_rows():
        shares.setdefault(value, {})[stop] = some / all
    # A column that changes within runs describes their stops, unless two routes share trip ids.
    is_by_run = runs.height <= (1 + _FEW) * runs["run"].n_unique()
    usual = Counter(stop for own in shares.values() for stop in own if own[stop] >= _NEARLY_ALL)
    return shares if is_by_run or sum(values > 1 for values in usual.values()) > 1 else {}


def _has_more(one: dict[str, float], other: dict[str, float]) -> int:
    """1 if most of one's runs call at a stop where hardly any of the other's do."""
    return int(any(share > 0.5 and other.get(stop, 0) < _FEW for stop, share in one.items()))
