"""From an export to each direction's route and service, with an account of what was used."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from pathlib import Path

import numpy as np
import polars as pl

from xlbus.fitting.directions import Directions, directions_of
from xlbus.fitting.exports import selection
from xlbus.fitting.exports.service_day import on_service_days
from xlbus.fitting.exports.visits import read_visits
from xlbus.fitting.missing import Service, with_missing_trips
from xlbus.fitting.off_route import on_route
from xlbus.fitting.patterns import with_patterns
from xlbus.fitting.riders import with_blanks_filled
from xlbus.fitting.routes import check_other_columns, route_name
from xlbus.inputs.cells.roles import Role, role_of
from xlbus.inputs.layout.selection import Condition
from xlbus.model.errors import InputError
from xlbus.model.route import Route
from xlbus.model.words import counted, listed
from xlbus.visits.account import Account, dates_of, day_text, days_text
from xlbus.visits.runs import Runs, aligned, runs_of
from xlbus.visits.stations import route_of, with_bays_joined
from xlbus.visits.stops import stops_of
from xlbus.visits.travel import timed_stations, with_all_times

_FEWEST_TRIPS = 5  # with riders, in a direction
_USUAL_TRIPS, _USUAL_RIDERS = 0.75, 0.6  # of the median day's; a day with less may be no usual one
_UNEVEN_DAYS, _OFTEN_LONG = 0.1, 0.2  # of the mean day's trips, and of the gaps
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
    """The one route that the conditions pick, on weekdays unless they pick other days."""
    rows, on_days = read_visits(path, conditions, columns, account)
    name = route_name(rows, conditions)
    rows = selection.on_days(on_service_days(rows), on_days, account)
    if not on_days and not any(role_of(each.heading) is Role.DAY_TYPE for each in conditions):
        rows = selection.on_weekdays(rows, bool(conditions), account)
    directions = directions_of(rows, account)
    del rows  # a large export's would otherwise be held twice
    return records_of(directions, name, any(each.dates for each in conditions), account)


def records_of(
    directions: Directions, name: str | None, are_days_chosen: bool, account: Account
) -> Records:
    """Days that are far below the rest are set aside, unless they were chosen or are weekends."""
    routes, runs = {}, {}
    for label, visits in directions.items():
        own = account.of(label if len(directions) > 1 else None)
        visits = with_bays_joined(visits)
        check_other_columns(visits, own)
        stops = stops_of(visits)
        found = _runs(visits, stops, own) if len(stops) > 1 else None
        if found and _usable_trips(found) >= _FEWEST_TRIPS:
            routes[label], runs[label] = route_of(stops, visits, own), found
        else:
            own.warn(
                f"set aside, as it has fewer than {_FEWEST_TRIPS} trips with times and riders."
            )
    if not runs:
        raise InputError(_too_few(pl.concat(directions.values())))
    days = np.unique(np.concatenate([each.day for each in runs.values()]))
    is_mixed = len({day.weekday() >= 5 for day in dates_of(days)}) > 1
    unusual = [] if are_days_chosen or is_mixed else _unusual_days(list(runs.values()), account)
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
    return Records(name, routes, services)


def _runs(visits: pl.DataFrame, stops: Sequence[str], account: Account) -> Runs:
    visits = aligned(visits, stops)
    runs = runs_of(on_route(visits, account), len(stops))
    lost = visits["run"].n_unique() - len(runs)
    account.set_aside(lost, "run", "with no time, or fewer than two of the route's stops")
    return runs


def _usable_trips(runs: Runs) -> int:
    """Those that have riders, and whose times show a bus on the move."""
    moves = np.nanmax(runs.times, axis=1) > np.nanmin(runs.times, axis=1)
    return int(np.sum(moves & (np.nansum(runs.boardings[:, :-1], axis=1) > 0)))


def _keeps_to_a_schedule(runs: Runs) -> bool:
    """Whether nearly every run has, at every station, the very times of another."""
    sizes = np.unique(np.nan_to_num(runs.times), axis=0, return_counts=True)[1]
    return bool(sizes[sizes > 1].sum() > 0.8 * len(runs))


def _too_few(rows: pl.DataFrame) -> str:
    trips = rows["chain"].n_unique()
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
    if not service.are_trips_known:
        _ask_of_missing_trips(recorded, account)
    if share := service.share_missing:
        how = "Each has the mean riders of the same trip on other days, or of the nearest."
        text = f"{share:.{int(share < 0.01)}%} of the trips seem to be missing or uncounted. {how}"
        if share >= WORTH_A_WARNING:
            account.warn(text)
        else:
            account.say("Missing", text)


def _ask_of_missing_trips(runs: Runs, account: Account) -> None:
    """Warns where the days differ in their trips, or gaps are often long, as in a sample."""
    trunk = runs.on_trunk()
    trips, gaps = np.unique(trunk.day, return_counts=True)[1], trunk.headways()[:, 0]
    gaps = gaps[np.lexsort((trunk.times[:, 0], trunk.day))]
    is_long = gaps[1:-1] > 1.75 * np.fmin(gaps[:-2], gaps[2:])
    text = (
        "The records have no scheduled times, and no trip ids that recur, so they cannot show"
        " whether trips are missing. Only the recorded riders are counted."
    )
    if trips.std() > _UNEVEN_DAYS * trips.mean() or is_long.sum() > _OFTEN_LONG * len(gaps):
        account.warn(
            f"{text} The gaps between buses are uneven. Did every bus have a counter? If not, the"
            " demand is too low: export the scheduled times too."
        )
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
        'If the route is a loop, name the column of its buses with --column "vehicle=HEADING".'
        * bool(min(offs[0], ons[-1]) >= WORTH_A_WARNING * ons.sum()),
    ]
    text = " ".join(filter(None, texts)) or "Boardings and alightings balance."
    if max(abs(excess), aboard / ons.sum(), ons[-1] / ons.sum()) >= WORTH_A_WARNING:
        account.warn(text)
    else:
        account.say("Balance", text)
