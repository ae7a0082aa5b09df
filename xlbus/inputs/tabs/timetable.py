"""The Timetable tab: a list of departures, headway bands, or the times at each station."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from typing import Any

from xlbus.inputs.cells import phrases, times
from xlbus.inputs.cells.names import squashed, suggestion, words
from xlbus.inputs.cells.stations import Stations
from xlbus.inputs.findings import CellError, Findings, quoted
from xlbus.inputs.grid import Grid, is_blank
from xlbus.inputs.layout.asides import drop_text
from xlbus.inputs.layout.context import Context
from xlbus.inputs.layout.directions import by_direction, in_direction
from xlbus.inputs.layout.headers import find_header
from xlbus.inputs.layout.other_columns import are_rows_of_one_service, warn_of_other_columns
from xlbus.inputs.layout.periods import after_midnight
from xlbus.inputs.layout.selection import label
from xlbus.inputs.layout.sheets import Sheet
from xlbus.inputs.layout.timetable_across import timetable_in_rows
from xlbus.inputs.tables import TABLES, Table
from xlbus.inputs.tabs.patterns import (
    full_pattern,
    is_full,
    pattern_columns,
    read_patterns,
    short_turn_named,
)
from xlbus.inputs.tabs.timetable_bands import are_bands, band_departures
from xlbus.inputs.tabs.timetable_stops import Parts, end_columns, trips_from_ends, trips_from_stops
from xlbus.model import limits
from xlbus.model.clock import DAY_MIN, short_clock
from xlbus.model.errors import InputError
from xlbus.model.timetable import FULL, Pattern, Trip
from xlbus.model.words import counted

_TABLE = TABLES["timetable"]


def is_kept_plan(grid: Grid) -> bool:
    """Whether a tab of that name has our header, and so is not the planner's own."""
    header = find_header(grid, TABLES["kept_plan"])
    if header is None or header.missing:
        return False
    return squashed(str(header.cells[header.columns["departure"]])) not in ("time", "hora")


def read_timetable(
    grid: Grid, context: Context, patterns: Grid | None = None, table: Table = _TABLE
) -> list[Trip]:
    """The trips, by direction and then by departure. `patterns` is the Patterns tab."""
    header = find_header(grid, table)
    is_ours = squashed(grid.name).removesuffix("csv") == table.key
    if is_ours or (header and "departure" in header.columns):
        return _read(grid, context, patterns, table)
    # Under a synonym and with no Departure, it may be the planner's own: its faults stop nothing.
    trial = Findings()
    with suppress(InputError):
        trips = _read(grid, replace(context, findings=trial), patterns, table)
        if not trial.problems:
            context.findings.warnings += trial.warnings
            return trips
    context.findings.warn(grid.name, "has no Departure column, so it is not used as a timetable.")
    return []


def _read(grid: Grid, context: Context, patterns: Grid | None, table: Table) -> list[Trip]:
    in_rows = _in_rows(grid, context, patterns) if table is _TABLE else grid
    sheet = Sheet.open(in_rows, table, context)
    if sheet is None:
        return []
    _drop_footnotes(sheet)
    if not are_rows_of_one_service(sheet):
        return []
    given = _given_patterns(sheet, patterns)
    if sheet.failed or given is None:
        return []
    ends = end_columns(sheet)
    _explain_times(sheet)
    sheet.explained.update(index for index in ends if index is not None)
    warn_of_other_columns(sheet, "are all run as they stand")
    if any(map(sheet.stations.knows, set(sheet.cells("station")))) and "departure" in sheet:
        found = trips_from_stops(sheet, has_patterns=bool(given))
    elif ends != [None, None] and not given:
        found = trips_from_ends(sheet, ends)
    else:
        found = _listed(sheet, given)
    trips: list[Trip] = []
    for index, (part, own) in enumerate(found):
        if given:
            own = _named(part, given[index])
        trips += _trips(part, index, own, room=limits.TRIPS - len(trips))
    return [] if sheet.failed else trips


def _in_rows(grid: Grid, context: Context, patterns: Grid | None) -> Grid:
    header = find_header(grid, _TABLE)
    if header and header.columns.keys() >= {"departure", "pattern"} and pattern_columns(patterns):
        return grid
    return timetable_in_rows(grid, header, context)


def _given_patterns(sheet: Sheet, grid: Grid | None) -> list[dict[str, Pattern]] | None:
    """Each direction's patterns, where the timetable names short turns or columns of Patterns.

    Otherwise there are no directions in the list, and None means that the tab is in error.
    """
    names = dict.fromkeys(sheet.labels_at(sheet.header.columns.get("pattern")))
    columns = {name.casefold(): name for name in pattern_columns(grid).values()}
    used = {name.casefold() for name in names} & columns.keys()
    others = [name for name in names if name.casefold() not in used]
    turns = [
        {name.casefold(): turn for name in others if (turn := short_turn_named(name, stations))}
        for stations in sheet.context.directions
    ]
    unknown = [n for n in others if not (is_full(n) or any(n.casefold() in own for own in turns))]
    # A planner's own timetable may use the column for mere labels.
    if used or (not unknown and any(turns)) or (unknown and sheet.header.table is not _TABLE):
        known = {"full": "full"} | columns

        def check(name: str) -> None:
            if name in unknown and sheet.stations.ordered:
                turn = "two stations in running order with – between them"
                expected = f'"full", or {turn}'
                if grid and columns:
                    expected = f"a pattern of {grid.name}: {quoted(known.values(), 13)}, or {turn}"
                raise CellError(name, expected, suggestion(name, known))

        sheet.each("pattern", sheet.labels_at(sheet.header.columns["pattern"]), check)
        marked = read_patterns(grid, used, sheet.context) if grid and used else [{} for _ in turns]
        if marked is None or not sheet.stations.ordered:
            return None
        return [own | more for own, more in zip(marked, turns, strict=True)]
    if columns and unknown:
        text = f"the Patterns tab has no column {quoted(unknown)}, so every trip is taken as full."
        sheet.warn("pattern", text)
    elif len(names) > 1 and not all(map(is_full, names)):
        lack = (
            f"{grid.name} has no columns of stations and patterns"
            if grid
            else "there is no Patterns tab"
        )
        sheet.warn("pattern", f"{lack}, so every trip calls at every station.")
    return []


def _explain_times(sheet: Sheet) -> None:
    """Marks as harmless the other columns of times, such as arrivals."""
    for index in range(len(sheet.header.cells)):
        filled = {cell for cell in sheet.cells_at(index) if not is_blank(cell)}
        if all(map(times.is_time, filled)):
            sheet.explained.add(index)


def _listed(sheet: Sheet, given: Sequence[dict[str, Pattern]]) -> Parts:
    """Each direction's rows, as full trips. A pattern that runs only one way tells which."""
    if len({*sheet.cells("station")} - {None, ""}) > 1 and not sheet.findings.problems:
        cause = "found a row for each stop; expected the route's stations, or only departures."
        sheet.error(sheet.header.row, "station", cause)
    end = words(label(sheet.cell(sheet.header.row, "end")))
    if end in ("until", "hasta") and not are_bands(sheet):
        sheet.warn("end", "there is no column Headway (min), so each row is read as one trip.")
    runs = dict(zip(sheet.context.directions, given, strict=False))
    names = [name.casefold() for name in sheet.labels_at(sheet.header.columns.get("pattern"))]

    def fits(stations: Stations, name: str) -> bool:
        return name in runs.get(stations, ()) or not any(name in own for own in given)

    parts = by_direction(sheet, names, fits) or []
    return [(part, [full_pattern(part.stations)] * len(part.rows)) for part in parts]


def _named(sheet: Sheet, patterns: dict[str, Pattern]) -> list[Any]:
    def pattern(name: str) -> Pattern:
        if name.casefold() in patterns:
            return patterns[name.casefold()]
        if is_full(name):
            return full_pattern(sheet.stations)
        advice = " It has no station marked on the Patterns tab."
        raise CellError(name, f"a pattern that runs{in_direction(sheet)}", advice)

    return sheet.each("pattern", sheet.labels_at(sheet.header.columns["pattern"]), pattern)


def _trips(sheet: Sheet, direction: int, patterns: Sequence[Pattern], room: int) -> list[Trip]:
    """One direction's trips, from its rows and the pattern of each."""
    if are_bands(sheet):
        key, listed = band_departures(sheet)
    else:
        key, listed = "departure", list(enumerate(sheet.parse("departure", times.clock_time)))
    if sheet.failed:
        return []
    if len(listed) > room:
        total = limits.TRIPS - room + len(listed)
        cause = f"found {total:,} departures; the limit is {limits.TRIPS:,} trips a day."
        sheet.error(sheet.rows[listed[room][0]], key, cause)
    if len(kinds := {p for p in patterns if p.name != FULL}) > limits.PATTERNS:
        found = f"found {len(kinds)} patterns{in_direction(sheet)}"
        cause = f"{found}; the limit is {limits.PATTERNS} in a direction."
        sheet.error(sheet.header.row, "pattern", cause)
    places = [position for position, _ in listed]

    def place(index: int) -> str:
        return sheet.place(key, places[index])

    late = after_midnight([(time, time) for _, time in listed], place, sheet.findings)
    buses = sheet.column("vehicle") if "vehicle" in sheet else [None] * len(sheet.rows)
    trips = [
        Trip(direction, patterns[i], time + DAY_MIN * ((time, time) in late), int(buses[i] or 0))
        for i, time in listed
    ]
    latest: dict[Pattern, float] = {}
    for index, trip in enumerate(trips):
        if trip.departure < (before := latest.get(trip.pattern, 0)):
            earlier, later = short_clock(trip.departure), short_clock(before)
            text = f"{earlier} is listed after {later}. The departures were sorted, as one day's."
            sheet.findings.warn(place(index), text)
            break
        latest[trip.pattern] = trip.departure
    if twins := len(trips) - len({trip[:3] for trip in trips}):
        text = f"a time that is repeated sends one more bus ({counted(twins, 'time')} in all)."
        sheet.findings.warn(sheet.grid.name, text)
    return sorted(trips, key=lambda trip: trip.departure)


def _drop_footnotes(sheet: Sheet) -> None:
    key = next(
        key for key in ("departure", "start", "period", "headway", "per_hour") if key in sheet
    )

    def is_aside(row: int) -> bool:
        cell, before = sheet.cell(row, key), sheet.header.columns[key]
        is_labelled = any(map(phrases.is_total, sheet.grid.rows[row][:before]))
        return is_labelled or phrases.is_note(cell) or phrases.mentions_total(cell)

    sheet.drop(set(filter(is_aside, sheet.rows)))
    if key != "period":
        last = takewhile(lambda row: phrases.is_prose(sheet.cell(row, key)), sheet.rows[::-1])
        drop_text(sheet, list(last))
