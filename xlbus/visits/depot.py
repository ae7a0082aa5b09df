"""Finds pull-outs and pull-ins, which would otherwise make the depot a station of the route."""

import re

import polars as pl

from xlbus.inputs.cells.names import words
from xlbus.model.words import counted
from xlbus.visits.account import Account
from xlbus.visits.ordering import LONGEST_PAUSE_MIN, is_new_call
from xlbus.visits.stations import is_bay

_NAMES = re.compile(
    r"\b(garages?|garagem|garaje|depot|deposito|yard|barn|bus base|cocheras?|patio|taller(es)?"
    r"|betriebshof|rimessa|remise|(operations|maintenance) (cent\w+|facility|base))\b"
)
_MOST_RIDERS = 2  # on or off, for each run: a counter counts the driver too
_FAR = 1.5  # times the usual minutes between two stops
_NEARLY_ALL = 0.8


def without_depot_runs(rows: pl.DataFrame, account: Account) -> pl.DataFrame:
    """The visits, with `is_stop` false between a depot and the route.

    A depot is a stop at which a few runs start or end, that none passes, and where nobody rides.
    It is known by its name, or because its runs start and end the day and go straight to it.
    """
    stops, station, run = rows.filter("is_stop"), pl.col("station"), pl.col("run")
    calls = stops.select("run", "station").filter(is_new_call())
    passed = calls.filter(run == run.shift(), run == run.shift(-1))["station"].unique()
    visits = stops.group_by("station").agg(runs=pl.n_unique("run"), calls=pl.len())
    ends = sorted(set(visits["station"]) - set(passed))
    runs = _runs(stops)
    steps = pl.col("clock").diff().filter(pl.col("run").diff() == 0)
    segment_min = stops.select(steps.median()).item() or 0
    for depot in ends:
        own = runs.filter((pl.col("first") == depot) | (pl.col("last") == depot))
        if 2 * own.height >= runs.height:
            continue
        calls = stops.filter(run.is_in(own["run"].implode()))
        theirs = calls.group_by("station").agg(runs=pl.col("run").n_unique())
        way = theirs.join(visits, ["station", "runs"])["station"].to_list()  # no other run's stops
        minutes = _minutes_on(way, calls, visits)
        if minutes is None:
            continue
        name = calls.filter(station == depot)["station_name"][0] or depot
        is_named = len(way) <= 2 and _NAMES.search(words(name))
        is_far = minutes >= _FAR * len(way) * segment_min > 0
        is_direct = is_far or (len(way) == 1 and own["are_buses_known"][0])
        at_ends = pl.when(pl.col("first") == depot).then("opens").otherwise("closes").mean()
        is_likely = is_named or (is_direct and own.select(at_ends).item() >= _NEARLY_ALL)
        if is_likely and not is_bay(depot, stops):
            rows = rows.with_columns(pl.col("is_stop") & ~station.is_in(way))
            account.warn(
                f"{name} is taken for the depot, and is no station: it is at the start or the end"
                f" of only {counted(own.height, 'run')}. Buses take {minutes:.0f} min between it"
                f" and the route. To count such runs, set Depot run to {minutes:.0f}."
            )
    return rows


def _runs(stops: pl.DataFrame) -> pl.DataFrame:
    """Each run's ends, and whether it `opens` or `closes` its bus's day, or else anyone's."""
    start, end, station = pl.col("start"), pl.col("end"), pl.col("station")
    runs = stops.group_by("run").agg(
        pl.first("date"),
        bus=pl.coalesce("block", "vehicle", "id").first(),
        first=station.first(),
        last=station.last(),
        start=pl.min("clock"),
        end=pl.max("clock"),
    )
    bus, cycle = ("date", "bus"), 2 * (end - start).median()
    are_buses_known = pl.len().over(bus).median() > 2
    before, after = start - end.shift().over(bus), start.shift(-1).over(bus) - end
    return runs.sort("start").with_columns(
        are_buses_known=are_buses_known,
        opens=pl.when(are_buses_known)
        .then((before > LONGEST_PAUSE_MIN).fill_null(True))
        .otherwise(start - start.min().over("date") <= cycle)
        .fill_null(False),
        closes=pl.when(are_buses_known)
        .then((after > LONGEST_PAUSE_MIN).fill_null(True))
        .otherwise(end.max().over("date") - end <= cycle)
        .fill_null(False),
    )


def _minutes_on(way: list[str], calls: pl.DataFrame, visits: pl.DataFrame) -> float | None:
    """The usual minutes between the far end of these stops and the route.

    None if they have riders, or half as many runs as the stops where they join the route.
    """
    is_on = pl.col("station").is_in(way)
    leg = pl.struct("run", is_on).rle_id()
    legs = calls.group_by(leg.alias("leg"), maintain_order=True).agg(
        is_on.first().alias("is_on"),
        pl.first("run"),
        riders=pl.sum("boardings") + pl.sum("alightings"),
        first=pl.first("station"),
        last=pl.last("station"),
        since=pl.min("clock"),
        until=pl.max("clock"),
    )
    ahead, behind = (pl.col("first", "since").shift(-1), pl.col("last", "until").shift())
    legs = legs.with_columns(
        ahead.over("run").name.prefix("next_"), behind.over("run").name.prefix("previous_")
    ).filter("is_on")
    joins = [
        join
        for side in ("next_first", "previous_last")
        for join in legs[side].drop_nulls().mode().sort().head(1)
    ]
    usual = visits.filter(pl.col("station").is_in(joins))["calls"].sum()
    if 2 * legs.height >= usual or legs["riders"].sum() > _MOST_RIDERS * legs.height:
        return None
    out, back = pl.col("next_since") - pl.col("since"), pl.col("until") - pl.col("previous_until")
    return float(legs.select(pl.coalesce(out, back).median()).item() or 0)
