"""A route's directions and stations, as its recorded visits show them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import polars as pl

from xlbus.fitting.account import Account
from xlbus.fitting.exports.selection import hint
from xlbus.inputs.cells.names import trimmed
from xlbus.model.errors import InputError
from xlbus.model.route import Route, Station
from xlbus.model.words import counted, listed

LONGEST_PAUSE_MIN = 120  # between two stops of one run
TOO_MANY_RIDERS = 0.05  # of the boardings, to be left off the route
ROUTE_COLUMN = 'If the records are of several routes, name their column: --column "route=HEADING".'

_SECOND_DIRECTION = 0.2  # of the runs, for those that go another way to be a direction
_USUAL_STOP = 0.05  # of the runs, for a stop off the commonest sequence to be a candidate
_TOO_FEW_RUNS = 0.25  # of the runs, for the commonest sequence to stand alone
_FEWEST_NEIGHBOURS = 5  # of an id that is no real stop

Call = tuple[str, int]  # a stop, and how often the run has been there before


def in_order(rows: pl.DataFrame) -> pl.DataFrame:
    """The visits, trip by trip in running order.

    `id` is the trip's, `chain` numbers each id of each date, and `clock` is the visit's time or
    else its neighbour's.
    """
    trip = "date", "id"
    start = pl.col("trip_start").cast(pl.String)
    rows = rows.with_columns(id=pl.coalesce("trip", "scheduled_trip", start, "block", "vehicle"))
    same = pl.col("direction", "vehicle").forward_fill().backward_fill().over(trip)
    chain = pl.struct(*trip, "direction", "vehicle").rank("dense")
    rows = rows.with_columns(same).with_columns(chain=chain)
    is_numbered = (pl.col("sequence").n_unique() == pl.len()).over("chain")
    rows = rows.with_columns(number=pl.when(is_numbered).then("sequence"))
    clock = pl.col("time").forward_fill().backward_fill().over("chain")
    rows = rows.sort("chain", "number", maintain_order=True).with_columns(clock=clock)
    return rows.sort("chain", "number", "clock", "sequence", maintain_order=True)


def by_direction(rows: pl.DataFrame, account: Account) -> dict[str | None, pl.DataFrame]:
    """The visits of each direction, under its label. More than two are refused."""
    if not rows["direction"].count():
        return _by_way_run(rows, account)
    account.set_aside(rows["direction"].null_count(), "visit", "with no direction")
    parts = rows.drop_nulls("direction").partition_by("direction", as_dict=True)
    found: dict[str | None, pl.DataFrame] = {label: parts[label,] for (label,) in sorted(parts)}
    if len(found) > 2:
        sizes = sorted(((part.height, str(label)) for label, part in found.items()), reverse=True)
        each = [f"{label} ({counted(visits, 'visit')})" for visits, label in sizes]
        raise InputError(
            f"Found {len(found):,} directions; expected one or two. They are: {listed(each, 30)}."
            f" Pick with {hint('Direction', sizes[0][1], sizes[1][1])}."
        )
    return found


def stops_of(rows: pl.DataFrame) -> list[str]:
    """One direction's stops, in running order: its commonest sequence.

    Other usual stops join it where it would leave out many riders, as a short turn would, or where
    hardly two runs are alike, as when a counter records only the stops at which a door opened.
    """
    rows = rows.filter(~pl.col("station").is_in(_placeholders(rows)))
    clock, runs = rows["clock"].fill_null(0).to_numpy(), list(_rough_runs(rows))
    alike = defaultdict(list)  # by their stops alone, since times to the minute leave ties
    for run in runs:
        alike[frozenset(run)].append(run)
    commonest = max(alike.values(), key=lambda runs: len(runs) * (len(runs[0]) - 1))

    def usual_place(call: Call) -> tuple[float, float]:
        visits = np.array([(run[call], min(run.values())) for run in commonest[:200]])
        return float(-np.diff(clock[visits]).mean()), float(-np.diff(visits).mean())

    route = sorted(commonest[0], key=usual_place)
    widened = _widened(route, runs)
    added = {stop for stop, _ in widened} - {stop for stop, _ in route}
    riders = rows.filter(pl.col("station").is_in(added))["boardings"].sum()
    is_enough = len(commonest) >= _TOO_FEW_RUNS * len(runs)
    keeps_riders = riders <= TOO_MANY_RIDERS * float(rows["boardings"].sum())
    is_run_through = any(widened[0] in run and widened[-1] in run for run in runs)
    is_wider = is_run_through and not (is_enough and keeps_riders)
    return [stop for stop, _ in (widened if is_wider else route)]


def route_of(stops: Sequence[str], rows: pl.DataFrame) -> Route:
    """The stations, each under a name of its own, and with its id where it has both."""
    details = rows.group_by("station").agg(
        pl.col("station_name").drop_nulls().first(), pl.col("lat", "lon").median()
    )
    known = {stop: rest for stop, *rest in details.rows()}
    names = {stop: trimmed(known[stop][0] or stop) for stop in stops}
    shared = Counter(name.casefold() for name in names.values())
    stations: list[Station] = []
    taken: Counter[str] = Counter()
    for place, stop in enumerate(stops):
        name, (given, lat, lon) = names[stop], known[stop]
        if given and shared[name.casefold()] > 1:
            name = f"{name} ({stop})"
        taken[name.casefold()] += 1
        if taken[name.casefold()] > 1 and not (stop == stops[0] and place == len(stops) - 1):
            name = f"{name} ({taken[name.casefold()]})"
        if not (lat and lon and abs(lat) <= 90 and abs(lon) <= 180):
            lat = lon = None
        stations.append(
            Station(name, stop_id=stop if given not in (None, stop) else None, lat=lat, lon=lon)
        )
    return Route(tuple(stations))


def _placeholders(rows: pl.DataFrame) -> list[str]:
    """Ids, such as 9999, for any stop that was not identified: they come before and after most."""
    steps = rows.select("station", next=pl.col("station").shift(-1).over("chain")).unique()
    both_ways = steps.join(steps, left_on=["station", "next"], right_on=["next", "station"])
    most = max(rows["station"].n_unique() / 2, _FEWEST_NEIGHBOURS)
    found = both_ways.group_by("station").len().filter(pl.col("len") > most)["station"].to_list()
    return found if len(found) <= 2 else []  # more are real stops, in a muddled order


def _rough_runs(rows: pl.DataFrame) -> Iterator[dict[Call, int]]:
    """Each run's calls, and their rows. A run ends where a step from stop to stop comes again."""
    chains, stops = rows["chain"].to_list(), rows["station"].to_list()
    pauses = (rows["clock"].diff() > LONGEST_PAUSE_MIN).to_list()
    run: dict[Call, int] = {}
    steps: set[tuple[str, str]] = set()
    for row, step in enumerate(pairwise([*stops, ""])):
        if run and (chains[row] != chains[row - 1] or pauses[row] or step in steps):
            yield run
            run, steps = {}, set()
        if step[0] != step[1]:
            steps.add(step)
        if not run or step[0] != stops[row - 1]:
            before = 0
            while (step[0], before) in run:
                before += 1
            run[step[0], before] = row
    yield run


def _widened(route: list[Call], runs: Sequence[dict[Call, int]]) -> list[Call]:
    """The route with each usual stop that has one place on it. A branch's stops have none."""
    sequences = Counter(map(tuple, runs))
    seen = Counter(call for run in runs for call in run)
    usual = [call for call, number in seen.most_common() if number >= _USUAL_STOP * len(runs)]
    route = list(route)
    for call in [call for call in usual if call not in route] * 2:  # one may place another
        places = {other: place for place, other in enumerate(route)}
        after, before = -1, len(route)
        for sequence in (each for each in sequences if call in each and call not in places):
            at = sequence.index(call)
            after = max([after, *(places.get(other, -1) for other in sequence[:at])])
            before = min([before, *(places.get(other, before) for other in sequence[at + 1 :])])
        if before == after + 1:
            route.insert(before, call)
    return route


def _by_way_run(rows: pl.DataFrame, account: Account) -> dict[str | None, pl.DataFrame]:
    """With no column to say so, the way back is the runs that make no step of the way out."""
    runs = [run for run in _rough_runs(rows) if len(run) > 1]
    sequences = Counter(map(tuple, runs))
    out = max(sequences, key=lambda each: sequences[each] * len(each), default=())
    places = {call: place for place, call in enumerate(out)}

    def goes_out(run: dict[Call, int]) -> bool:
        steps = [places.get(a, np.inf) < places.get(b, -1) for a, b in pairwise(run)]
        return sum(steps) > len(steps) / 4

    ways = np.array([goes_out(run) for run in runs])
    if not runs or 1 - ways.mean() < _SECOND_DIRECTION:
        return {None: rows}
    starts = [min(run.values()) for run in runs]
    is_out = ways[np.maximum(np.searchsorted(starts, np.arange(rows.height), "right") - 1, 0)]
    found = rows.filter(is_out), rows.filter(~is_out)
    text = "No column gives the directions, so they were told apart by their stops."
    names = (set(way["station_name"].fill_null(way["station"]).unique()) for way in found)
    if set.intersection(*names):
        account.say("Directions", text)
    else:
        account.warn(f"{text} They have none in common. {ROUTE_COLUMN}")
    return {"Out": found[0], "Back": found[1]}
