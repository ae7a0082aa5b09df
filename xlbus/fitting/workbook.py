"""Fits the model to records, and draws the workbook that is ready to plan."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from xlbus.files import new_workbook
from xlbus.fitting.backtest import all_days, backtest, matched
from xlbus.fitting.backtest_tab import backtest_tab, verdicts
from xlbus.fitting.mean_day import WHOLE_MINUTES_FROM, MeanDay, mean_day
from xlbus.fitting.records import WORTH_A_WARNING, Records, read_records
from xlbus.fitting.routes import hint
from xlbus.fitting.street import Street
from xlbus.inputs.entries import Entries
from xlbus.inputs.findings import CellError
from xlbus.inputs.layout.selection import Condition, parse_selection
from xlbus.model import limits
from xlbus.model.clock import short_clock
from xlbus.model.day_types import SATURDAY, SUNDAY, WEEKDAY
from xlbus.model.errors import InputError, require
from xlbus.model.progress import Progress
from xlbus.model.settings import BANDS, BOTH, Settings
from xlbus.model.timetable import FULL
from xlbus.model.words import counted, listed
from xlbus.visits import input_tabs
from xlbus.visits.account import Account, dates_of
from xlbus.visits.stations import STRAIGHT_LINES

DAY_TYPES = WEEKDAY, SATURDAY, SUNDAY


@dataclass(frozen=True)
class Fitted:
    """A workbook's bytes, and what to tell the planner of it."""

    name: str
    workbook: bytes
    summary: str
    warnings: tuple[str, ...]
    doubts: tuple[str, ...] = ()  # the backtest's verdicts, where they are not good


def fitted(
    path: Path, given: Mapping[str, Any], columns: Mapping[str, str], progress: Progress
) -> Fitted:
    """`given` has the planner's settings, by their field of Settings. None of them is fitted."""
    account = Account()
    conditions = conditions_in(given, account)
    progress("Reading the records")
    records = read_records(path, conditions, columns, account)
    named = f"Route {records.route_name}" if records.route_name else path.resolve().stem
    given = {**given, "route_name": given.get("route_name") or named}
    return fitted_to(records, given, account, progress)


def day_type_of(day: date) -> str:
    return next(kind.name for kind in DAY_TYPES if day.weekday() in kind.weekdays)


def conditions_in(given: Mapping[str, Any], account: Account) -> list[Condition]:
    if selection := Settings(capacity=1).changed(**given).use_rows_where:
        account.say("Rows", f"Those where {selection}.")
    try:
        return parse_selection(selection)
    except CellError as error:
        raise InputError(f"Use rows where: {error}") from None


def require_capacity(given: Mapping[str, Any]) -> None:
    require(
        "capacity" in given,
        "Capacity: found none, and the records don't give it; expected the riders that one bus"
        ' holds, as in --set "Capacity=80".',
    )


def fitted_to(
    records: Records, given: Mapping[str, Any], account: Account, progress: Progress
) -> Fitted:
    """`given` has the route's name too."""
    require_capacity(given)
    _check_directions(given, records)
    progress("Fitting")
    services, labels = list(records.services.values()), list(records.services)
    days = {label: mean_day(service) for label, service in records.services.items()}
    fixed = {key: given[key] for key in Street._fields if key in given}
    street = matched(services, all_days(services), fixed)
    progress("Checking the fit")
    checked = backtest(records.services, fixed)
    _describe(records, days, street, account)

    is_sparse = all(
        _shortest_headway(day, given["capacity"]) >= WHOLE_MINUTES_FROM for day in days.values()
    )
    kinds = {day_type_of(day) for day in dates_of(all_days(services))}
    settings: dict[str, Any] = {
        "headways": BANDS,
        **({"directions": BOTH} if len(days) > 1 else {}),
        **({"rounding_s": 60} if is_sparse else {}),
        **({"day_type": kinds.pop()} if kinds in ({SATURDAY.name}, {SUNDAY.name}) else {}),
        **street._asdict(),
        **{key: value for key, value in given.items() if key != "use_rows_where"},
    }
    name = given["route_name"]
    entries = Entries(settings, input_tabs.tables(records.routes, days), _notes(records))
    workbook = new_workbook(entries, backtest_tab(name, checked, labels, account))
    lines = [str(account), "Backtest", *(f"  {text}" for text, _ in verdicts(checked, labels))]
    doubts = tuple(text for text, is_good in verdicts(checked, labels) if not is_good)
    return Fitted(name, workbook, "\n".join(lines), tuple(account.warnings), doubts)


def _check_directions(given: Mapping[str, Any], records: Records) -> None:
    labels = [str(label) for label in records.services]
    if "directions" in given and (given["directions"] == BOTH) != (len(labels) == 2):
        advice = "Leave the setting out."
        if len(labels) == 2:
            advice = f"Pick one of {' and '.join(labels)} with {hint('Direction', labels[0])}."
        found = f"found {given['directions']}, but the records have {len(labels)}"
        raise InputError(f"Directions: {found}. {advice}")


def _notes(records: Records) -> dict[str, str]:
    """Remarks for the tabs that hold an estimate."""
    shares = [
        f"{service.share_missing:.0%} of the trips"
        + (f" in direction {label}" if len(records.services) > 1 else "")
        for label, service in records.services.items()
        if service.share_missing >= WORTH_A_WARNING
    ]
    notes = {}
    if shares:
        notes["timetable"] = (
            f"The records seem to lack {' and '.join(shares)}, so xlbus filled them in. This"
            " timetable is an estimate, and so are the fleet and the riders missed that a run"
            " shows for it. Paste the real departures over it if you have them."
        )
    if any(route.segment_km for route in records.routes.values()):
        notes["route"] = f"The km are {STRAIGHT_LINES}."
    return notes


def _shortest_headway(day: MeanDay, capacity: int) -> float:
    """The minutes between buses in the busiest hour: as they run, or as the load would need."""
    trips = day.departures.searchsorted(day.departures + 60) - np.arange(len(day.departures))
    hours = np.arange(0, day.boardings.end.max() + 60, 60)
    passing = np.maximum.accumulate(day.travel.path(hours), axis=0)
    loads = (day.boardings.between(passing) - day.alightings.between(passing)).cumsum(axis=1)
    return float(60 / max(trips.max(), loads.max() / capacity))


def _describe(
    records: Records, days: Mapping[str | None, MeanDay], street: Street, account: Account
) -> None:
    for label, day in days.items():
        own = account.of(label if len(days) > 1 else None)
        names, trips = records.routes[label].names, Counter(day.patterns)
        how = "as scheduled" if records.services[label].is_scheduled else "evened out"
        own.say(
            "Mean day",
            f"{counted(day.boardings.riders.sum(), 'rider')}, and {counted(trips.total(), 'trip')}"
            f" from {short_clock(day.departures[0])} to {short_clock(day.departures[-1])}, {how}.",
        )
        if others := [
            f"{each.name}, {counted(number, 'trip')} from {names[each.first]} to {names[each.last]}"
            for each, number in trips.most_common()
            if each.name != FULL
        ]:
            own.say("Patterns", f"{listed(others, limits.PATTERNS)}.")
    account.say(
        "Settings",
        f"Departure sd {street.departure_sd_min:g} min, Group size {street.group_size:g},"
        f" Day-to-day variation {street.daily_variation:.1%}.",
    )
