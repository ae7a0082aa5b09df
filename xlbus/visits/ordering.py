"""The table of stop visits, and how its rows fall into runs: one bus's calls on one trip."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import polars as pl

# Times are minutes after the midnight that starts the service date. What is not known is null.
TEXTS = (
    *("route", "route_name", "direction", "trip", "scheduled_trip", "block", "vehicle"),
    *("station", "station_name", "parent", "parent_name"),
)
TIMES = "departed", "arrived", "scheduled", "trip_start"
COUNTS = "boardings", "alightings"
NUMBERS = "sequence", "lat", "lon", *COUNTS
COLUMNS = (
    {"date": pl.Date} | dict.fromkeys(TEXTS, pl.String) | dict.fromkeys(TIMES + NUMBERS, pl.Float64)
)

LONGEST_PAUSE_MIN = 120  # between two stops of one run

_FEWEST_NEIGHBOURS = 5  # of an id that is no real stop

Call = tuple[str, int]  # a stop, and how often the run has been there before


def in_runs(rows: pl.DataFrame, are_trips_runs: bool = False) -> pl.DataFrame:
    """The visits, trip by trip in running order, with some columns more.

    `id` is the trip's. `chain` numbers each unbroken stretch of one id's rows, and `run` each trip
    within those, unless `are_trips_runs`: an id may be a bus's for the day. `clock` is the visit's
    `time`, or else its neighbour's. `is_stop` is false where a row is of no stop of the route.
    """
    absent = (pl.lit(None, kind).alias(name) for name, kind in COLUMNS.items() if name not in rows)
    trip, start = ("date", "route", "id"), pl.col("trip_start").cast(pl.String)
    rows = rows.with_columns(absent).with_columns(
        id=pl.coalesce("trip", "scheduled_trip", start, "block", "vehicle"),
        time=pl.coalesce("departed", "arrived"),
    )
    partial = [n for n in ("direction", "vehicle") if 0 < rows[n].count() < rows.height]
    same = (pl.col(name).forward_fill().backward_fill().over(trip) for name in partial)
    chain = pl.struct(*trip, "direction", "vehicle").rank("dense")
    rows = rows.with_columns(same).with_columns(chain=chain)
    is_numbered = (pl.col("sequence").n_unique() == pl.len()).over("chain")
    rows = rows.with_columns(number=pl.when(is_numbered).then("sequence"))
    clock = pl.col("time").forward_fill().backward_fill().over("chain")
    rows = rows.sort("chain", "number", maintain_order=True).with_columns(clock=clock)
    rows = rows.sort("chain", "number", "clock", "sequence", maintain_order=True)
    if are_trips_runs:
        return rows.with_columns(run="chain", is_stop=True)
    pauses = (pl.col("clock").diff() > LONGEST_PAUSE_MIN).fill_null(False).cum_sum()
    rows = rows.with_columns(
        pl.col("chain") + pauses, is_stop=~pl.col("station").is_in(_placeholders(rows))
    )
    stops = rows.select("chain", "station", "is_stop").with_row_index().filter("is_stop")
    laps = stops["index"].gather(list(_laps(stops["chain"].to_list(), stops["station"].to_list())))
    is_lap = pl.repeat(0, rows.height, eager=True).scatter(laps, 1)
    return rows.with_columns(run=pl.col("chain") + is_lap.cum_sum())


def sequences(rows: pl.DataFrame) -> dict[tuple[Call, ...], list[int]]:
    """The runs that make each sequence of calls."""
    stops = rows.filter("is_stop").filter(is_new_call()).group_by("run", maintain_order=True)
    alike = stops.agg("station").group_by("station", maintain_order=True).agg("run")
    return {calls_at(stations): runs for stations, runs in alike.iter_rows()}


def is_new_call() -> pl.Expr:
    """False for a second row of the same bus at the same stop."""
    return pl.any_horizontal(pl.col(n).ne_missing(pl.col(n).shift()) for n in ("run", "station"))


def calls_at(stops: Sequence[str]) -> tuple[Call, ...]:
    calls, seen = [], Counter[str]()
    for stop in stops:
        calls.append((stop, seen[stop]))
        seen[stop] += 1
    return tuple(calls)


def _laps(chains: list[int], stops: list[str]) -> Iterator[int]:
    """The rows at which a step from stop to stop comes again within a chain."""
    steps: set[tuple[str, str]] = set()
    for row, step in enumerate(pairwise(stops)):
        if chains[row] != chains[row + 1]:
            steps = set()
        elif step in steps:
            yield row
            steps = {step}
        elif step[0] != step[1]:
            steps.add(step)


def _placeholders(rows: pl.DataFrame) -> list[str]:
    """Ids, such as 9999, for any stop that was not identified: they come before and after most."""
    found = []
    for own in rows.select("direction", "chain", "station").partition_by("direction"):
        steps = own.select("station", next=pl.col("station").shift(-1).over("chain")).unique()
        both_ways = steps.join(steps, left_on=["station", "next"], right_on=["next", "station"])
        most = max(own["station"].n_unique() / 2, _FEWEST_NEIGHBOURS)
        ids = both_ways.group_by("station").len().filter(pl.col("len") > most)["station"].to_list()
        found += ids if len(ids) <= 2 else []  # more are real stops, in a muddled order
    return found
