"""One direction's visits as runs: what each bus did at each station, on each day."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from xlbus.model.arrays import Floats, Ints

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


def aligned(rows: pl.DataFrame, stops: Sequence[str]) -> pl.DataFrame:
    """The visits with their `place` among these stops, and a new `run` where those start again."""
    places_of = defaultdict(list)
    for place, stop in enumerate(stops):
        places_of[stop].append(place)
    if len(places_of) == len(stops) and _leaves_ties(rows):
        ties = pl.col("station").replace_strict(stops, range(len(stops)), default=None)
        rows = rows.sort("chain", "clock", ties, maintain_order=True)
    visits = rows.select(
        "station",
        following=pl.col("station").shift(-1),
        is_first=pl.col("chain").is_first_distinct(),
        is_soon=(pl.col("clock").diff() <= _SLIP_MIN).fill_null(True),
    )
    runs, places, run, reached = [], [], 0, _OFF_ROUTE
    for stop, following, is_first, is_soon in zip(*(c.to_list() for c in visits), strict=True):
        options = places_of.get(stop) or [_OFF_ROUTE]
        place = options[0]
        if place < reached and len(options) > 1:
            place = next((option for option in options if option >= reached), place)
        if _OFF_ROUTE < place < reached:
            is_first |= not (is_soon and reached - place <= _SLIP_STATIONS)
        if is_first or (reached == len(stops) - 1 and options[0] == 0):
            # Of two calls at a stop, a run starts at the one that its next stop follows.
            onward = (option for option in options if following in stops[option + 1 : option + 2])
            run, reached, place = run + 1, _OFF_ROUTE, next(onward, options[0])
        runs.append(run)
        places.append(place)
        reached = place if place > reached else reached
    found = pl.Series("place", places, pl.Int64).replace(_OFF_ROUTE, None)
    return rows.with_columns(pl.Series("run", runs, pl.Int64), found)


def runs_of(rows: pl.DataFrame, stations: int) -> Runs:
    """The runs of visits that are aligned. A row with no `station` has counts, but is no call."""
    is_end = pl.col("place") == stations - 1  # where a departure would be the next trip's
    visits = (
        rows.group_by("run", "place")
        .agg(
            pl.col("date").first().cast(pl.Int64),
            pl.coalesce("scheduled_trip", "id").first().alias("trip"),
            pl.col("scheduled", "trip_start").max(),
            pl.col("station").is_not_null().any().alias("calls"),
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
        found = np.full((heads.height, stations), np.nan)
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
        pattern=np.ones((heads.height, stations), bool),
        is_whole=np.ones(heads.height, bool),
        due=np.full(heads.height, np.nan),
    )
    return runs[(runs.calls.sum(axis=1) > 1) & ~np.isnan(runs.times).all(axis=1)]


def _leaves_ties(rows: pl.DataFrame) -> bool:
    """Whether all that orders the visits is their times, and those are only to the minute."""
    is_by_minute = not rows["time"].has_nulls() and (rows["time"] % 1 == 0).all()
    return bool(is_by_minute and not rows["sequence"].count())
