"""A feed's trips as stop visits, and from those each direction's route and day."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from xlbus.gtfs.distances import measure
from xlbus.gtfs.feed import Feed
from xlbus.gtfs.stops import Stop
from xlbus.gtfs.trips import Trip
from xlbus.model import limits
from xlbus.model.errors import require
from xlbus.model.route import Route
from xlbus.visits.account import Account
from xlbus.visits.input_tabs import Day
from xlbus.visits.ordering import COLUMNS, in_runs
from xlbus.visits.runs import Flags, Runs, aligned, runs_of
from xlbus.visits.stations import route_of, with_bays_joined
from xlbus.visits.stops import stops_of
from xlbus.visits.travel import Step, hourly_steps, with_all_times

_PER_CALL = "scheduled_trip", "direction", "block", "station", "sequence", "arrived", "departed"


@dataclass(frozen=True, eq=False)
class FeedDirection:
    """One direction of a feed's route. `visits` are those of the trips that it holds."""

    id: str
    route: Route
    day: Day
    km_source: str | None
    visits: pl.DataFrame
    branches: pl.DataFrame  # the visits of trips that leave the route
    rare: pl.DataFrame  # and of those past the limit of patterns


def visits_of(trips: Sequence[Trip], stops: Mapping[str, Stop]) -> pl.DataFrame:
    """A run for each departure. Its `scheduled_trip` is the feed's id."""
    size = sum(len(trip.calls) * len(trip.starts) for trip in trips)
    require(size <= limits.VISITS, f"Found {size:,} stop times; the limit is {limits.VISITS:,}.")
    calls = [
        (trip.id, trip.direction, trip.block_id or None, *call[:4], *stops[call.stop_id][:-1])
        for trip in trips
        for call in trip.calls
    ]
    schema = {name: COLUMNS[name] for name in (*_PER_CALL, *Stop._fields[:-1])}
    starts = pl.DataFrame(
        sorted((start, trip.id) for trip in trips for start in trip.starts),
        {"start": pl.Float64, "scheduled_trip": pl.String},
        orient="row",
    ).with_columns(trip=pl.int_range(pl.len()).cast(pl.String).str.zfill(6))
    rows = starts.join(pl.DataFrame(calls, schema, orient="row"), "scheduled_trip")
    times = (pl.col("arrived", "departed") + pl.col("start")) / 60
    return in_runs(rows.with_columns(times, date=pl.date(1970, 1, 1)), are_trips_runs=True)


def on_one_route(rows: pl.DataFrame, is_export: bool) -> tuple[list[str], pl.DataFrame]:
    """One direction's stops, and its visits with their places and whether each `is_branch`."""
    if is_export:  # its stop_sequence is each station's place on Route
        stops = rows.unique("sequence").sort("sequence")["station"].to_list()
        rows = rows.with_columns(place=pl.col("sequence").rank("dense").cast(int) - 1)
    else:
        rows = with_bays_joined(rows)
        rows = aligned(rows, stops := stops_of(rows))
    place, is_cut = pl.col("place"), pl.col("run").n_unique() > 1
    is_branch = is_cut | place.has_nulls() | (place.diff() < 0).any() | (place.n_unique() < 2)
    return stops, rows.with_columns(is_branch=is_branch.over("trip"))


def direction_of(
    stops: list[str],
    rows: pl.DataFrame,
    trips: Sequence[Trip],
    feed: Feed,
    cv: float,
    account: Account,
) -> FeedDirection:
    """The day of the trips that keep to the stops. Each sd is `cv` times its mean."""
    kept = rows.filter(~pl.col("is_branch"))
    route = route_of(stops, rows, account)
    full = set(kept.filter(pl.n_unique("place").over("run") == len(stops))["scheduled_trip"])
    route, source = measure(route, feed, [trip for trip in trips if trip.id in full])
    runs = runs_of(_timed(kept, route), len(stops))
    runs = with_all_times(replace(runs, pattern=runs.calls))
    steps = [_assumed(own, cv) for own in hourly_steps(runs, is_schedule=True)]
    is_usual = _are_on_usual_patterns(runs)
    usual = runs[is_usual][runs.departed[is_usual].argsort(kind="stable")]
    is_kept = pl.col("run").is_in(kept["run"].unique().sort().filter(is_usual).implode())
    return FeedDirection(
        rows["direction"][0],
        route,
        Day(np.round(usual.departed * 60) / 60, usual.calls, steps),
        source,
        kept.filter(is_kept),
        rows.filter("is_branch"),
        kept.filter(~is_kept),
    )


def _timed(rows: pl.DataFrame, route: Route) -> pl.DataFrame:
    """With each trip ending on arrival, and blank times spread by distance, or else evenly."""
    marks = np.append(0, np.cumsum(np.add(route.segment_km or [1] * (len(route) - 1), 1e-9)))
    time, km = pl.col("time"), pl.lit(pl.Series(marks[rows["place"].to_numpy()]))
    is_last = pl.col("run").is_last_distinct()
    known = pl.when(time.is_not_null()).then(km)
    share = (km - known.forward_fill()) / (known.backward_fill() - known.forward_fill())
    between = time.forward_fill() + share * (
        pl.col("arrived").backward_fill() - time.forward_fill()
    )
    return rows.with_columns(time=pl.coalesce(pl.when(is_last).then("arrived"), time, between))


def _assumed(steps: Sequence[Step], cv: float) -> list[Step]:
    """The steps with an assumed sd, less those that change nothing."""
    means = [None, *(mean for _, mean, _ in steps)]
    changes = (step for step, before in zip(steps, means, strict=False) if step[1] != before)
    return [(start, mean, round(cv * mean, 4)) for start, mean, _ in changes]


def _are_on_usual_patterns(runs: Runs) -> Flags:
    """Whether each run is full, or on one of the commonest patterns that a workbook can hold."""
    kinds = [calls.tobytes() if not calls.all() else None for calls in runs.calls]
    usual = dict(Counter(filter(None, kinds)).most_common(limits.PATTERNS))
    return np.array([kind is None or kind in usual for kind in kinds])
