"""Undoes two habits of counters: rows for timepoints, and a last call filed under the next trip."""

import polars as pl

from xlbus.model.words import listed
from xlbus.visits.account import Account

_STOP = "station", "station_name", "lat", "lon"
_SAME_TIME_MIN, _NEARLY_ALL = 5 / 60, 0.8
_THROUGH_RIDERS = 0.05  # of the boardings


def with_timepoints_joined(rows: pl.DataFrame, account: Account) -> pl.DataFrame:
    """The visits, where a row that only gives the time at a stop is one more row of that stop."""
    time, riders = pl.col("time"), pl.sum_horizontal("boardings", "alightings")
    is_blank = pl.col("boardings").is_null() & pl.col("alightings").is_null()
    is_timed_only = is_blank | ((riders == 0) & pl.col("scheduled").is_not_null())
    if rows["scheduled"].count() == rows.height:
        is_timed_only = is_blank

    def is_twin(step: int) -> pl.Expr:
        is_close = (time - time.shift(step)).abs() <= _SAME_TIME_MIN
        is_stop = (pl.col("run").shift(step) == pl.col("run")) & ~is_timed_only.shift(step)
        return (is_stop & (is_close | time.is_null())).fill_null(False)

    twins = rows.select("station", is_timed_only=is_timed_only, is_twin=is_twin(-1) | is_twin(1))
    shares = twins.group_by("station").agg(pl.all("is_timed_only"), pl.mean("is_twin"))
    ids = shares.filter("is_timed_only", pl.col("is_twin") >= _NEARLY_ALL)["station"].to_list()
    if not ids:
        return rows
    account.say(
        "Stations", f"Taken for timepoints, and joined to their stops: {listed(sorted(ids))}."
    )
    is_timepoint, stop = pl.col("station").is_in(ids), pl.col(*_STOP)
    return rows.with_columns(
        pl.when(is_timepoint & is_twin(-1))
        .then(stop.shift(-1))
        .when(is_timepoint & is_twin(1))
        .then(stop.shift(1))
        .otherwise(stop)
    ).filter(~is_timepoint)


def with_last_calls(rows: pl.DataFrame, account: Account) -> pl.DataFrame:
    """The visits, with a last call for each run that ends in the first row of its bus's next.

    The signs are that the next run starts soon, at another stop, and that riders ride to it.
    """
    stops = rows.with_row_index().filter("is_stop")
    runs = stops.group_by("run").agg(
        pl.first("date", "arrived", "alightings", "index", *_STOP),
        bus=pl.coalesce("vehicle", "block", "id").first(),
        last_index=pl.last("index"),
        last=pl.last("station"),
        last_name=pl.last("station_name"),
        start=pl.min("clock"),
        end=pl.max("clock"),
        riders=pl.sum("boardings"),
        aboard=(pl.sum("boardings") - pl.col("alightings").slice(1).sum()).clip(0),
        last_ons=pl.last("boardings"),
    )
    following = pl.col("arrived", "alightings", "index", "start", *_STOP).shift(-1)
    runs = runs.sort("start").with_columns(following.over("date", "bus").name.prefix("next_"))
    links = (
        runs.drop_nulls("next_station")
        .group_by("last", "next_station")
        .agg(
            pl.len(),
            is_soon=(pl.col("next_start") - pl.col("end") < pl.col("end") - pl.col("start")).mean(),
            is_same=(pl.col("last_name") == pl.col("next_station_name")).any(),
            through=(pl.sum("next_alightings") + pl.sum("last_ons")) / pl.sum("riders"),
            alighting=pl.sum("next_alightings"),
            is_loop=(pl.col("station") == pl.col("next_station")).mean() > 0.5,
        )
    )
    links = links.filter(
        pl.col("len") > pl.sum("len").over("last") / 2,
        pl.col("len") > runs.height / 4,
        pl.col("is_soon") > 0.5,
        pl.col("through") >= _THROUGH_RIDERS,
        (pl.col("alighting") > 0) | pl.col("is_loop"),
        ~pl.col("is_same") & (pl.col("last") != pl.col("next_station")),
    )
    if links.is_empty():
        return rows
    rows, closings = rows.with_row_index(), []
    for last, stop in links.select("last", "next_station").sort("last").iter_rows():
        own = runs.filter(pl.col("last") == last, pl.col("next_station").fill_null(stop) == stop)
        place = runs.filter(station=stop).select(_STOP).head(1)
        arrived = pl.lit(own["next_arrived"])
        closings.append(
            rows[own["last_index"]].with_columns(
                *(pl.lit(column).first() for column in place),
                *(pl.lit(None, pl.Float64).alias(name) for name in ("departed", "scheduled")),
                arrived=arrived,
                time=arrived,
                clock=pl.coalesce(arrived, "clock"),
                boardings=pl.col("boardings") * 0,
                alightings=own["next_alightings"].fill_null(own["aboard"]),
            )
        )
        is_moved = pl.col("index").is_in(own["next_index"].drop_nulls().implode())
        rows = rows.with_columns(pl.col("alightings") * ~is_moved)
        account.say(
            "Stations",
            f"Runs go on to {place['station_name'][0] or stop}, where their riders alight in the"
            " first row of the bus's next trip.",
        )
    return pl.concat([rows, *closings]).sort("index", maintain_order=True).drop("index")
