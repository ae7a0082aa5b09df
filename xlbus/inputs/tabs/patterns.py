"""The stations at which trips call: from the Patterns tab, or from a timetable's own times."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from xlbus.inputs.cells import phrases
from xlbus.inputs.cells.names import squashed
from xlbus.inputs.cells.stations import Stations
from xlbus.inputs.cells.values import flag, is_flag
from xlbus.inputs.findings import CellError
from xlbus.inputs.grid import Grid, is_blank
from xlbus.inputs.layout.context import Context
from xlbus.inputs.layout.directions import by_direction, in_direction
from xlbus.inputs.layout.headers import find_header
from xlbus.inputs.layout.other_columns import are_rows_of_one_service
from xlbus.inputs.layout.selection import label
from xlbus.inputs.layout.sheets import Sheet
from xlbus.inputs.tables import TABLES
from xlbus.model.counts import joined_by
from xlbus.model.demand import Demand
from xlbus.model.timetable import FULL, Pattern
from xlbus.model.words import counted

_TABLE = TABLES["patterns"]
_FULL = {"", FULL, "all", "allstops", "completo", "completa"}


def pattern_columns(grid: Grid | None) -> dict[int, str]:
    """The names that head the columns of a Patterns tab, if it has our header."""
    header = grid and find_header(grid, _TABLE)
    if not header or header.missing:
        return {}
    names = enumerate(map(label, header.cells))
    return {index: name for index, name in names if name and index not in header.columns.values()}


def is_full(name: str) -> bool:
    return name.casefold() in _FULL or (bool(squashed(name)) and squashed(name) in _FULL)


def read_patterns(
    grid: Grid, used: Collection[str], context: Context
) -> list[dict[str, Pattern]] | None:
    """Each direction's patterns that run, by name without case. Only those `used` are read."""
    sheet = Sheet.open(grid, _TABLE, context)
    if sheet is None:
        return None
    columns: dict[str, int] = {}
    for index, name in pattern_columns(grid).items():
        if name.casefold() in used and columns.setdefault(name.casefold(), index) != index:
            sheet.error(sheet.header.row, index, CellError(name, "each pattern once"))
    for row, cell in zip(sheet.rows, sheet.cells("station"), strict=True):
        is_marked = any(is_flag(grid.cell(row, index)) for index in columns.values())
        is_aside = phrases.is_total(cell) or (phrases.is_note(cell) and not is_marked)
        if is_aside and not sheet.stations.knows(cell):
            sheet.drop({row})
    if "direction" in sheet and not are_rows_of_one_service(sheet):
        return None
    stations = [(cell,) for cell in sheet.cells("station")]
    parts = by_direction(sheet, stations, lambda each, row: each.knows(*row), True, _lean)
    marked = [{key: _marked(part, i) for key, i in columns.items()} for part in parts or ()]
    if not parts or sheet.failed or not sheet.stations.ordered:
        return None
    # With no Direction column, one direction's pattern may mark a station that the other shares.
    running = {key for own in marked for key in own if own[key][1:] and "direction" not in sheet}
    found = [
        {
            key: pattern
            for key, calls in own.items()
            if len(calls) > (key in running) and (pattern := _pattern(part, columns[key], calls))
        }
        for part, own in zip(parts, marked, strict=True)
    ]
    return None if sheet.failed else found


def _lean(sheet: Sheet) -> float:
    """Above 0 where the stations are listed in this direction's order."""
    return sheet.stations.steps(sheet.cells("station")[0], sheet.cells("station")[-1])


def _marked(sheet: Sheet, column: int) -> tuple[int, ...]:
    """The places, along one direction, of the stations that are marked in a column."""
    stations = sheet.parse("station", sheet.stations.origin)
    if sheet.stations.is_loop and stations.count(0) > 1:  # its terminal, listed again at the end
        stations[-1 - stations[::-1].index(0)] = len(sheet.stations.names) - 1
    marks = sheet.each(column, sheet.cells_at(column), lambda c: not is_blank(c) and flag(c))
    return tuple(sorted({s for s, mark in zip(stations, marks, strict=True) if mark} - {None}))


def _pattern(sheet: Sheet, column: int, calls: tuple[int, ...]) -> Pattern | None:
    name, full = sheet.heading(column), full_pattern(sheet.stations)
    if len(calls) == 1:
        cause = (
            f'found the pattern "{name}" with only one station{in_direction(sheet)}; expected at'
            " least two, or none where it does not run."
        )
    elif name.casefold() != FULL:
        return Pattern(name, calls)
    elif calls == full.calls:
        return full
    else:
        cause = f'found stations unmarked under "{name}", which means all; expected another name.'
    sheet.error(sheet.header.row, column, cause)
    return None


def full_pattern(stations: Stations) -> Pattern:
    return Pattern(FULL, tuple(range(max(len(stations.names), 2))))


def short_turn_named(name: str, stations: Stations) -> Pattern | None:
    """The pattern of a name such as `Norte–Centro`, as a plan calls its short turns."""
    for dash in re.finditer("–", name):
        first, last = name[: dash.start()], name[dash.end() :]
        if stations.steps(first, last) > 0:
            calls = tuple(range(stations.origin(first), stations.destination(last) + 1))
            ends = f"{stations.names[calls[0]]}–{stations.names[calls[-1]]}"
            return Pattern(FULL if len(calls) == len(stations.names) else ends, calls)
    return None


def calls_from_times(trips: Sequence[tuple[int, ...]], stations: Stations) -> list[tuple[int, ...]]:
    """Each trip's calls, from the stations at which it has a time.

    A timetable often prints only some stations. So a trip passes only those at which others have
    a time, and runs to the end unless others have times beyond its last.
    """
    printed, calls = set().union(*trips), {}
    for own in set(trips):
        last = own[-1] if own[0] < own[-1] < max(printed) else len(stations.names) - 1
        passed = printed - set(own) if own[1:] else set()
        calls[own] = tuple(station for station in range(own[0], last + 1) if station not in passed)
    return [calls[own] for own in trips]


def named_patterns(trips: Sequence[tuple[int, ...]], stations: Stations) -> list[Pattern]:
    """A pattern for each trip's calls, named after its ends."""
    full = full_pattern(stations)
    patterns, names = {full.calls: full}, Counter[str]()
    for calls in trips:
        if calls not in patterns:
            name = f"{stations.names[calls[0]]} to {stations.names[calls[-1]]}"
            name += " express" * (len(calls) <= calls[-1] - calls[0])
            names[name] += 1
            patterns[calls] = Pattern(f"{name} {names[name]}" if names[name] > 1 else name, calls)
    return [patterns[calls] for calls in trips]


def unserved(demand: Demand, patterns: Collection[Pattern], stations: Stations) -> str | None:
    """The fault of a timetable with these patterns, if some riders could take none of them."""
    served = joined_by(patterns, len(stations.names))
    stranded = np.flatnonzero(~served[demand.origin, demand.destination])
    if not len(stranded):
        return None
    riders = counted(demand.riders[stranded].sum(), "rider")
    if not patterns:
        where = f'in the direction "{stations.direction}"'
        return f"found no trips {where}; expected some for its {riders}."
    worst = stranded[demand.riders[stranded].argmax()]
    origin, destination = (stations.names[i[worst]] for i in (demand.origin, demand.destination))
    return (
        f'found {riders} whom no pattern serves, such as from "{origin}" to "{destination}";'
        " expected a trip that calls at both. Nobody changes buses, so add some full trips."
    )
