"""A public timetable, with a column or a row for each station, as a row for each call."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from xlbus.inputs.cells import phrases, times
from xlbus.inputs.findings import quoted
from xlbus.inputs.grid import Cell, Grid, Placed, Rearranged, is_blank
from xlbus.inputs.layout.asides import check_titles, title_of
from xlbus.inputs.layout.context import Context
from xlbus.inputs.layout.headers import Header, filled_rows, header_in, is_words, overflowing
from xlbus.inputs.layout.selection import label
from xlbus.inputs.tables import TABLES

_ARRIVAL_OR_DEPARTURE = re.compile(
    r"(?i)(\b(arr(ives?|ival)?|dep(arts?|arture)?|lv|leaves?|llega(da)?|sal(e|ida))\b|^(a[rnb]?|d)$)\.?"
)
_NO_CALL = re.compile(r"[\s\-–—|.…↓]*")


def timetable_in_rows(grid: Grid, header: Header | None, context: Context) -> Grid:
    """The grid as Trip, Station and Departure, or as it is if its departures say all."""
    if header is None or header.missing:
        return _by_call(grid, context) or _by_call(_turned(grid), context) or grid
    if header.columns.keys() >= {"station", "arrival", "departure"}:
        return _with_last_calls(grid, header)
    across = _station_columns(header.cells, context)
    rows = [row for row in filled_rows(grid) if row > header.row and not _is_aside(grid, row)]
    cells = {grid.cell(row, index) for row in rows for index in across}
    gaps = set(filter(_is_no_call, cells))
    has_short_trips = gaps and all(map(times.is_time, cells - gaps))
    return (has_short_trips and _by_call(grid, context)) or grid


def _with_last_calls(grid: Grid, header: Header) -> Grid:
    """The grid with its arrivals in the place of blank departures, as at each trip's last stop."""
    arrival, departure = header.columns["arrival"], header.columns["departure"]
    rows = [[*cells, *[None] * (departure + 1 - len(cells))] for cells in grid.rows]
    for row, cells in enumerate(rows):
        if is_blank(cells[departure]):
            cells[departure] = grid.cell(row, arrival)
    return replace(grid, rows=rows)


def _by_call(grid: Grid, context: Context) -> Grid | None:
    """A row for each time under a station's column, or None if no row names stations.

    Each row that names stations heads the rows under it, so the way back may follow.
    """
    rows: list[list[Placed]] = []
    across: dict[int, Cell] = {}
    others: list[int] = []
    trips, headers, is_heading = [], set(), False
    for row in filled_rows(grid):
        if found := _station_columns(grid.rows[row], context):
            across, is_heading = found, True
            headers.add(row)
            if not rows:
                overflowing(grid, row, context.findings)
                known = header_in(grid.rows[row], TABLES["timetable"]).columns
                used = {*found, *(known.get(key) for key in ("departure", "station", "trip"))}
                others = [index for index in range(len(grid.rows[row])) if index not in used]
                ours = [(name, row, min(found)) for name in ("Trip", "Station", "Departure")]
                rows.append([*ours, *(grid.placed(row, index) for index in others)])
        elif is_heading and _is_subheading(grid, row, across, context):
            across = _with_departures(grid.rows[row], across)
            under = zip(rows[0][3:], others, strict=True)
            rows[0][3:] = [own if own[0] else grid.placed(row, index) for own, index in under]
            headers.add(row)
        elif rows and not _is_aside(grid, row):
            trips.append(row)
            is_heading = False
            kept = [grid.placed(row, index) for index in others]
            calls = [index for index in across if not _is_no_call(grid.cell(row, index))]
            # Of an arrival and a departure at one station, only the departure counts.
            calls = [a for a, b in pairwise([*calls, -1]) if across[a] != across.get(b, "")]
            for index in calls or [min(across)]:
                station = across[index], row, index
                rows.append([(row, row, 0), station, grid.placed(row, index), *kept])
    check_titles(grid, trips, headers, context.findings)
    return Rearranged.of(grid, rows) if rows else None


def _turned(grid: Grid) -> Grid:
    """The grid with its rows as columns."""
    rows = [row for row in filled_rows(grid) if not title_of(grid, row)]
    columns = range(max((len(grid.rows[row]) for row in rows), default=0))
    return Rearranged.of(grid, [[grid.placed(row, index) for row in rows] for index in columns])


def _station_columns(cells: Sequence[Cell], context: Context) -> dict[int, Cell]:
    """The station of each column, if the row is a header. A Departure column is the first
    station's, whichever that is, and so has None."""
    stations = context.stations
    if any(times.is_time(cell) and cell not in stations for cell in cells):
        return {}
    found: dict[int, Cell] = {}
    for index, cell in enumerate(cells):
        name = _ARRIVAL_OR_DEPARTURE.sub("", label(cell)).strip(" _-–:/()[],")
        if station := next((c for c in (cell, name) if c in stations), None):
            found[index] = station
    leftmost = next(iter(found.values()), None)
    if not any(leftmost in each and each.origin(leftmost) == 0 for each in context.directions):
        known = header_in(cells, TABLES["timetable"]).columns
        found = {known["departure"]: None, **found} if "departure" in known else found
    return found if len(set(found.values())) > 1 else {}


def _is_subheading(grid: Grid, row: int, across: dict[int, Cell], context: Context) -> bool:
    """Whether a row under the stations' names has only such as ARRIVE, or their ids."""
    cells = [cell for index in across if not is_blank(cell := grid.cell(row, index))]
    others = [cell for cell in cells if not _ARRIVAL_OR_DEPARTURE.fullmatch(label(cell))]
    if any(map(times.is_time, others)):
        return False
    if unknown := [cell for cell in others if not context.stations.knows(cell)]:
        below = (cell for cells in grid.rows[row + 1 : row + 4] for cell in cells)
        if not (len(cells) == len(across) and any(map(times.is_time, below))):
            return False
        text = f"this has no times, but {quoted(unknown, 3)}, so it is taken for a heading."
        context.findings.warn(grid.place(row, min(across)), text)
    return bool(cells)


def _with_departures(words: Sequence[Cell], across: dict[int, Cell]) -> dict[int, Cell]:
    """The stations' columns, and any such as DEPART that shares the heading before it."""
    found = dict(across)
    for index, word in enumerate(words):
        if index - 1 in across and _ARRIVAL_OR_DEPARTURE.fullmatch(label(word)):
            found.setdefault(index, across[index - 1])
    return dict(sorted(found.items()))


def _is_aside(grid: Grid, row: int) -> bool:
    first = next(filter(is_words, grid.rows[row]), None)
    is_lead = first is not None and first == next(filter(None, grid.rows[row]))
    is_note = phrases.is_note(first) and not any(map(times.is_time, grid.rows[row]))
    return bool(title_of(grid, row)) or (is_lead and (is_note or phrases.is_total(first)))


def _is_no_call(cell: Cell) -> bool:
    return bool(_NO_CALL.fullmatch(label(cell)))
