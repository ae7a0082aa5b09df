"""Keeps the riders of runs that left the route, for the part of their ride that is on it."""

import polars as pl

from xlbus.fitting.routes import ROUTE_COLUMN
from xlbus.model.words import counted, listed
from xlbus.visits.account import Account
from xlbus.visits.stops import TOO_MANY_RIDERS


def on_route(rows: pl.DataFrame, account: Account) -> pl.DataFrame:
    """The route's visits. Others' boardings go to its next station, and alightings to its last.

    The stations that a run went round have no riders, or theirs would be counted twice.
    """
    _name_branches(rows.filter("is_stop"), account)
    rows = _with_blank_zeros(rows)
    place, ons, offs = pl.col("place"), pl.col("boardings"), pl.col("alightings")
    rows = rows.with_columns(
        behind=place.forward_fill().over("run"), ahead=place.backward_fill().over("run")
    )
    away = rows.filter(place.is_null()).group_by("run", "behind", "ahead")
    stretches = away.agg(
        pl.col("date", "id", "scheduled_trip").first(),
        ons.sum(),
        offs.sum(),
        is_counted=ons.count() > 0,
    )
    # Before a run joins the route or after it leaves, some riders get both on and off.
    is_end = pl.col("behind").is_null() | pl.col("ahead").is_null()
    local = pl.when(is_end).then(pl.min_horizontal(ons, offs)).otherwise(0)
    same = "run", "date", "id", "scheduled_trip"
    moved = [
        stretches.select(*same, count - local, place=side, station=pl.lit("")).filter(
            place.is_not_null(), count > 0
        )
        for count, side in ((ons, "ahead"), (offs, "behind"))
    ]
    lost = float(stretches["boardings"].sum()) - float(moved[0]["boardings"].sum())
    if lost > TOO_MANY_RIDERS * (total := float(rows["boardings"].sum())):
        account.warn(f"Set aside {lost / total:.0%} of the riders, off the route. {ROUTE_COLUMN}")
    account.set_aside(lost, "boarding", "in all, whose whole ride was off the route")
    bypassed = (
        stretches.filter(pl.col("ahead") > pl.col("behind") + 1, "is_counted")
        .select(*same, ons * 0, offs * 0, place=pl.int_ranges(pl.col("behind") + 1, "ahead"))
        .explode("place")
    )
    return pl.concat([rows.drop_nulls("place"), *moved, bypassed], how="diagonal")


def _name_branches(rows: pl.DataFrame, account: Account) -> None:
    name = pl.coalesce("station_name", "station")
    strays = (
        rows.filter(pl.col("place").is_null()).group_by("run").agg(a=name.first(), b=name.last())
    )
    kinds = strays.group_by("a", "b").len().sort("len", "a", "b", descending=[True, False, False])
    named = [f"{n} at {a}" if a == b else f"{n} from {a} to {b}" for a, b, n in kinds.rows()]
    if named:
        account.say(
            "Off the route",
            f"{counted(strays.height, 'run')} called at other stops: {listed(named, 6)}. Their"
            " riders are counted from where they join the route, and to where they leave it.",
        )


def _with_blank_zeros(rows: pl.DataFrame) -> pl.DataFrame:
    """An export that never writes 0 leaves it blank, on the runs that have any count."""
    counts = pl.col("boardings", "alightings")
    is_counted = pl.any_horizontal(counts.is_not_null()).any().over("run")
    return rows.with_columns(
        pl.when(is_counted & ~(counts == 0).any()).then(counts.fill_null(0)).otherwise(counts)
    )
