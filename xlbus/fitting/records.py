"""From an export to each direction's route and service, with an account of what was used."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from pathlib import Path

import numpy as np

from xlbus.fitting import stations
from xlbus.fitting.account import Account, dates_of, day_text, days_text
from xlbus.fitting.exports.visits import Visits, read_visits
from xlbus.fitting.missing import Service, with_missing_trips
from xlbus.fitting.patterns import with_patterns
from xlbus.fitting.riders import with_blanks_filled
from xlbus.fitting.runs import Runs, runs_of
from xlbus.fitting.travel import timed_stations, with_all_times
from xlbus.inputs.layout.selection import Condition
from xlbus.model.errors import require
from xlbus.model.route import Route
from xlbus.model.words import counted, listed

_FEWEST_TRIPS = 5  # with riders, in a direction
_USUAL_TRIPS, _USUAL_RIDERS = 0.75, 0.6  # of the median day's; a day with less may be no usual one
WORTH_A_WARNING = 0.05  # of the trips or the riders


@dataclass(frozen=True)
class Records:
    """`routes` and `services` go by the labels of the directions."""

    route_name: str | None
    routes: dict[str | None, Route]
    services: dict[str | None, Service]


def read_records(
    path: Path, conditions: Sequence[Condition], columns: Mapping[str, str], account: Account
) -> Records:
    visits = read_visits(path, conditions, columns, account)
    directions = stations.by_direction(stations.in_order(visits.rows), account)
    routes, runs = {}, {}
    for label, rows in directions.items():
        own = account.of(label if len(directions) > 1 else None)
        stops = stations.stops_of(rows)
        found = runs_of(rows, stops, own) if len(stops) > 1 else None
        if found and _usable_trips(found) >= _FEWEST_TRIPS:
            routes[label], runs[label] = stations.route_of(stops, rows), found
        else:
            own.warn(
                f"set aside, as it has fewer than {_FEWEST_TRIPS} trips with times and riders."
            )
    require(runs, _too_few(visits, sum(rows["chain"].n_unique() for rows in directions.values())))
    unusual = [] if visits.are_days_chosen else _unusual_days(list(runs.values()), account)
    services = {}
    for label, recorded in runs.items():
        own = account.of(label if len(directions) > 1 else None)
        recorded = recorded[~np.isin(recorded.day, unusual)]
        if untimed := list(compress(routes[label].names, ~timed_stations(recorded))):
            own.warn(
                f"No run has a time at {listed(untimed)}, so the travel times there are guessed."
                " Correct them on Travel times."
            )
        if _keeps_to_a_schedule(recorded):
            own.warn(
                "Every day has the same times, so they seem to be a schedule's, and the fit will"
                ' be too smooth. Name the real ones with --column "departed=HEADING".'
            )
        recorded = with_patterns(with_all_times(recorded))
        services[label] = with_missing_trips(with_blanks_filled(recorded))
        _describe(routes[label], recorded, services[label], own)
        _describe_balance(recorded, own)
    return Records(visits.route, routes, services)


def _usable_trips(runs: Runs) -> int:
    """Those that have riders, and whose times show a bus on the move."""
    moves = np.nanmax(runs.times, axis=1) > np.nanmin(runs.times, axis=1)
    return int(np.sum(moves & (np.nansum(runs.boardings[:, :-1], axis=1) > 0)))


def _keeps_to_a_schedule(runs: Runs) -> bool:
    """Whether nearly every run has, at every station, the very times of another."""
    sizes = np.unique(np.nan_to_num(runs.times), axis=0, return_counts=True)[1]
    return bool(sizes[sizes > 1].sum() > 0.8 * len(runs))


def _too_few(visits: Visits, trips: int) -> str:
    rows = visits.rows
    lack = "are too short" if trips < 2 * _FEWEST_TRIPS else "have too few usable trips"
    riders = (counted(float(rows[f"{noun}s"].sum()), noun) for noun in ("boarding", "alighting"))
    return (
        f"The records {lack} to fit. Found {counted(rows.height, 'stop visit')} of"
        f" {counted(trips, 'trip')} on {days_text(rows['date'].unique().to_list())}, with"
        f" {' and '.join(riders)}. Expected at least {_FEWEST_TRIPS} trips in one direction, each"
        " with different real times at two stops, and some riders. Export whole days: a week or"
        " more is best."
    )


def _unusual_days(directions: Sequence[Runs], account: Account) -> list[int]:
    """The days far below the rest in trips or riders: holidays, or days cut short."""
    days, day = np.unique(np.concatenate([runs.day for runs in directions]), return_inverse=True)
    boardings = np.concatenate([np.nansum(runs.boardings, axis=1) for runs in directions])
    trips, riders = np.bincount(day), np.bincount(day, boardings)
    is_unusual = riders == 0
    for sizes, usual in (trips, _USUAL_TRIPS), (riders, _USUAL_RIDERS):
        median = np.median(sizes)
        # In a sample, days differ by the luck of which buses had counters.
        spread = max(np.median(abs(sizes - median)), median / np.sqrt(np.median(trips)) / 2)
        is_unusual |= sizes < min(usual * median, median - 5 * spread)
    if any(np.isin(runs.day, days[is_unusual]).all() for runs in directions):
        return []
    if is_unusual.any():
        each = zip(dates_of(days[is_unusual]), trips[is_unusual], riders[is_unusual], strict=True)
        named = [f"{day_text(d)} ({counted(n, 'trip')}, {counted(r, 'rider')})" for d, n, r in each]
        account.warn(
            f"Set aside as holidays or incomplete: {listed(named)}. A usual day has"
            f" {counted(np.median(trips), 'trip')} and {counted(np.median(riders), 'rider')}."
            " To keep such a day, pick the days by Date in Use rows where."
        )
    return list(days[is_unusual])


def _describe(route: Route, recorded: Runs, service: Service, account: Account) -> None:
    days = len(recorded.days)
    account.say(
        "Records",
        f"{counted(len(recorded), 'run')} on {days_text(dates_of(recorded.days))}:"
        f" {counted(len(recorded) / days, 'run')} and"
        f" {counted(np.nansum(recorded.boardings) / days, 'boarding')} a day.",
    )
    account.say(
        "Stations",
        f"{len(route)}, from {route.names[0]} to {route.names[-1]};"
        f" {recorded.calls.all(axis=1).mean():.0%} of the runs have a record at every one.",
    )
    if share := service.share_missing:
        if service.are_trips_known:
            how = "Each has the mean riders of the same trip on other days, or of the nearest."
        else:
            how = (
                "Each has the riders of the nearest trip. With no scheduled times or lasting trip"
                " ids to go by, the share is an estimate."
            )
        text = f"{share:.{int(share < 0.01)}%} of the trips seem to be missing or uncounted. {how}"
        if share >= WORTH_A_WARNING:
            account.warn(text)
        else:
            account.say("Missing", text)


def _describe_balance(runs: Runs, account: Account) -> None:
    """Report the riders that the counts do not account for."""
    ons, offs = (
        np.nansum(each, axis=0) / len(runs.days) for each in (runs.boardings, runs.alightings)
    )
    if not offs.any():
        account.warn("There are no alightings, so every rider is taken to the end of the trip.")
        return
    excess = offs.sum() / ons.sum() - 1
    # Early on the route, more can have alighted than boarded only if some were aboard already.
    aboard = (offs.cumsum() - np.append(0, ons[:-1].cumsum()))[: (runs.stations + 1) // 2].max()
    texts = [
        f"Alightings are {abs(excess):.1%} {'more' if excess > 0 else 'fewer'} than boardings, and"
        " were scaled to match, trip by trip." * bool(abs(excess) >= 0.0005),
        f"About {counted(aboard, 'rider')} a day seem to be aboard already at the first station,"
        " and are not in the demand unless you add them in Counts." * bool(aboard >= 0.5),
        f"Left out {counted(ons[-1], 'boarding')} a day at the last station."
        * bool(ons[-1] >= 0.5),
    ]
    text = " ".join(filter(None, texts)) or "Boardings and alightings balance."
    if max(abs(excess), aboard / ons.sum(), ons[-1] / ons.sum()) >= WORTH_A_WARNING:
        account.warn(text)
    else:
        account.say("Balance", text)
