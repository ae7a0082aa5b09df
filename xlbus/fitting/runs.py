"""One direction's visits as runs: what each bus did at each station, on each day."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from xlbus.fitting.account import Account
from xlbus.fitting.stations import LONGEST_PAUSE_MIN, ROUTE_COLUMN, TOO_MANY_RIDERS
from xlbus.model.arrays import Floats, Ints
from xlbus.model.words import counted, listed

Flags = NDArray[np.bool_]

_SLIP_STATIONS, _SLIP_MIN = 2, 10  # a step back within these is a slip of the record, no new run
_OFF_ROUTE = -1


@dataclass(frozen=True, eq=False)
class Runs:
    """Arrays are [run] or [run, station], with NaN for what is not known.

    The last three are what later steps find out. A trip that has no record is a run with no calls.
    """

    day: Ints  # days since 1970
    trip: Ints  # the same number for the same id
    calls: Flags  # whether there is a record
    times: Floats
    scheduled: Floats
    boardings: Floats
    alightings: Floats
    pattern: Flags  # the stations that its trip serves; none for a stub, which is no trip
    is_whole: Flags  # whether it runs from one end of its pattern to the other
    due: Floats  # at its pattern's first station; shared by the runs of one scheduled trip

    def __len__(self) -> int:
        return len(self.day)

    def __getitem__(self, which: NDArray[Any]) -> Self:
        return type(self)(*(getattr(self, field.name)[which] for field in fields(self)))

    @property
    def stations(self) -> int:
        return int(self.calls.shape[1])

    @property
    def days(self) -> Ints:
        return np.unique(self.day)

    @property
    def spans(self) -> Flags:
        """Whether a station lies between a run's first record and its last."""
        return between(self.calls)

    @property
    def is_trip(self) -> Flags:
        return np.asarray(self.pattern.any(axis=1))

    @property
    def is_counted(self) -> Flags:
        return np.asarray(~np.isnan(self.boardings).all(axis=1))

    @property
    def departed(self) -> Floats:
        """From the first station of each run's pattern."""
        return np.asarray(self.times[np.arange(len(self)), self.pattern.argmax(axis=1)])

    @property
    def busiest_station(self) -> int:
        """The middle one of those at which the most trips call."""
        trips = self.pattern.sum(axis=0)
        stations = np.flatnonzero(trips == trips.max())
        return int(stations[len(stations) // 2])

    def on_trunk(self) -> Self:
        """The trips that call at the busiest station, and so share one headway."""
        return self[self.pattern[:, self.busiest_station]]

    def joined(self, other: Self) -> Self:
        parts = ((getattr(runs, field.name) for runs in (self, other)) for field in fields(self))
        return type(self)(*(np.concatenate(list(both)) for both in parts))

    def by_pattern(self) -> list[Ints]:
        """The runs of each pattern."""
        kinds = np.unique(np.packbits(self.pattern, axis=1), axis=0, return_inverse=True)[1].ravel()
        return [np.flatnonzero(kinds == kind) for kind in np.unique(kinds[self.is_trip])]

    def headways(self) -> Floats:
        """The minutes since the bus before, by [run, station]. NaN for a day's first."""
        gaps = np.full(self.times.shape, np.nan)
        for station, calling in enumerate((self.pattern | self.calls).T):
            order = np.flatnonzero(calling)
            order = order[np.lexsort((self.times[order, station], self.day[order]))]
            is_same_day = np.diff(self.day[order]) == 0
            gaps[order[1:][is_same_day], station] = np.diff(self.times[order, station])[is_same_day]
        return gaps


def between(marks: Flags) -> Flags:
    """Each row's cells from its first mark to its last."""
    return np.asarray((marks.cumsum(axis=1) > 0) & (marks[:, ::-1].cumsum(axis=1)[:, ::-1] > 0))


def runs_of(rows: pl.DataFrame, stops: Sequence[str], account: Account) -> Runs:
    """The runs along these stops. Riders at other stops are moved to the nearest of them."""
    rows = _with_bays_joined(rows, stops)
    places = {stop: place for place, stop in reversed(list(enumerate(stops)))}
    ties = pl.col("station").replace_strict(places, default=None)
    if len(places) == len(stops) and _leaves_ties(rows):
        rows = rows.sort("chain", "clock", ties, maintain_order=True)
    rows = rows.with_columns(_aligned(rows, stops))
    _name_branches(rows, account)
    is_end = pl.col("place") == len(stops) - 1  # where a departure would be the next trip's
    visits = (
        _on_route(_with_blank_zeros(rows), account)
        .group_by("run", "place")
        .agg(
            pl.col("date").first().cast(pl.Int64),
            pl.coalesce("scheduled_trip", "id").first().alias("trip"),
            pl.col("scheduled", "trip_start").max(),
            pl.col("is_bypassed").is_null().any().alias("calls"),
            pl.when(is_end.first())
            .then(pl.coalesce("arrived", "time").min())
            .otherwise(pl.max("time"))
            .alias("time"),
            *(pl.when(pl.col(n).count() > 0).then(pl.sum(n)) for n in ("boardings", "alightings")),
        )
        .sort("run", "place")
    )
    start = pl.when(pl.col("run").is_first_distinct()).then("trip_start")
    visits = visits.with_columns(
        pl.col("run", "trip").fill_null(strategy="zero").rank("dense") - 1,
        pl.coalesce("scheduled", start),
    )
    cells = visits["run"].to_numpy(), visits["place"].to_numpy()
    heads = visits.unique("run", maintain_order=True)

    def table(name: str) -> Floats:
        found = np.full((heads.height, len(stops)), np.nan)
        found[cells] = visits[name].to_numpy()
        return found

    runs = Runs(
        heads["date"].to_numpy(),
        heads["trip"].cast(pl.Int64).to_numpy(),
        table("calls") == 1,
        table("time"),
        table("scheduled"),
        table("boardings"),
        table("alightings"),
        pattern=np.ones((heads.height, len(stops)), bool),
        is_whole=np.ones(heads.height, bool),
        due=np.full(heads.height, np.nan),
    )
    is_run = (runs.calls.sum(axis=1) > 1) & ~np.isnan(runs.times).all(axis=1)
    lost = rows["run"].n_unique() - is_run.sum()
    account.set_aside(lost, "run", "with no time, or fewer than two of the route's stops")
    return runs[is_run]


def _leaves_ties(rows: pl.DataFrame) -> bool:
    """Whether all that orders the visits is their times, and those are only to the minute."""
    is_by_minute = not rows["time"].has_nulls() and (rows["time"] % 1 == 0).all()
    return bool(is_by_minute and not rows["sequence"].count())


def _with_bays_joined(rows: pl.DataFrame, stops: Sequence[str]) -> pl.DataFrame:
    """A stop off the route is the route's own if it has the same name."""
    is_on_route = pl.col("station").is_in(list(stops))
    named = rows.filter(is_on_route).drop_nulls("station_name").select("station_name", "station")
    ours = dict(named.unique().unique("station_name", keep="none").rows())
    same = pl.col("station_name").replace_strict(ours, default=None, return_dtype=pl.String)
    return rows.with_columns(station=pl.coalesce(pl.when(~is_on_route).then(same), "station"))


def _aligned(rows: pl.DataFrame, stops: Sequence[str]) -> list[pl.Series]:
    """Each visit's `run` and its `place` on the route. A run ends where its stops start again."""
    places_of = defaultdict(list)
    for place, stop in enumerate(stops):
        places_of[stop].append(place)
    runs, places, last = [], [], len(stops) - 1
    run, reached, previous, then = 0, _OFF_ROUTE, None, 0.0
    for chain, stop, now in rows.select(
        "chain", "station", pl.col("clock").fill_null(0)
    ).iter_rows():
        if chain != previous or now - then > LONGEST_PAUSE_MIN:
            run, reached = run + 1, _OFF_ROUTE
        options = places_of.get(stop, [_OFF_ROUTE])
        place = next((option for option in options if option >= reached), options[0])
        starts_again = reached == last and options[0] == 0
        is_slip = reached - place <= _SLIP_STATIONS and now - then <= _SLIP_MIN
        if starts_again or (place != _OFF_ROUTE and place < reached and not is_slip):
            run, reached, place = run + 1, _OFF_ROUTE, options[0]
        runs.append(run)
        places.append(place)
        reached, previous, then = max(reached, place), chain, now
    return [pl.Series("run", runs), pl.Series("place", places).replace(_OFF_ROUTE, None)]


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


def _on_route(rows: pl.DataFrame, account: Account) -> pl.DataFrame:
    """The route's visits. Others' boardings go to its next station, and alightings to its last.

    The stations that a run went round have no riders, or theirs would be counted twice.
    """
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
        stretches.select(*same, count - local, place=side).filter(place.is_not_null(), count > 0)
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
        .with_columns(is_bypassed=True)
    )
    return pl.concat([rows.drop_nulls("place"), *moved, bypassed], how="diagonal")
