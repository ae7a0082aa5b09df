"""Copy the trips of the latest results to the Timetable tab, and their patterns to Patterns."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count, takewhile, zip_longest
from typing import Any

from xlbus.excel.cells import input_grids, read_line, sheet_grid
from xlbus.excel.connection import xw
from xlbus.excel.ribbon.dialogs import confirm
from xlbus.excel.vba import add_sheet, address, on_sheet, set_number_format, show
from xlbus.excel.writer import our_tabs, require_writable
from xlbus.excel.writer.sheets import literal
from xlbus.inputs.entries import Columns, timetable_tables
from xlbus.inputs.grid import Cell, Grid, is_blank
from xlbus.inputs.layout.headers import Header, filled_rows, find_header
from xlbus.inputs.tables import TABLES, Column, Table
from xlbus.inputs.tabs.patterns import pattern_columns
from xlbus.model.clock import DAY_MIN
from xlbus.model.errors import InputError, require
from xlbus.model.kinds import Flag
from xlbus.model.line import Line
from xlbus.model.timetable import FULL, Pattern, Timetable, Trip
from xlbus.report import theme
from xlbus.report.layout import Area
from xlbus.report.template import form

_DEPARTURE = TABLES["timetable"].column("departure").label
_RENAME = "Rename the tab and click again: a new one will be made."


def copy_plan(book: xw.Book) -> None:
    """Change only the columns that say which trips run. The planner's other columns stay."""
    grids = input_grids(book)
    line = _line_of(book, grids)
    planned = _planned(book, line)
    tables = timetable_tables(replace(line, own_timetable=planned))
    if _names_patterns(grids):  # or the new trips would take the patterns of the old
        tables["timetable"] = {"pattern": [FULL] * len(planned), **tables["timetable"]}
    before, after = {}, {}
    for key, table in tables.items():
        before[key] = grids.get(key, Grid(TABLES[key].tab, []))
        after[key] = _edited(before[key], TABLES[key], table)
        # A tab may be in any layout, so the reader says whether the edits give the plan.
        if _reads_as(book, grids | after, planned):
            break
    else:
        raise InputError([before[key].problem(f"the plan does not fit this layout. {_RENAME}")])
    for grid in after.values():
        require_writable(book, grid.name)
    if typed := _typed_departures(before["timetable"]):
        tab = before["timetable"].name
        question = f"Replace the {typed:,} departures on {tab} with the plan's {len(planned):,}?"
        if not confirm(book.app, question):
            return
    for key in reversed(after):
        _write(book, before[key], after[key])


def _line_of(book: xw.Book, grids: dict[str, Grid]) -> Line:
    """The line, even where the timetable that is about to be replaced has faults."""
    with suppress(InputError):
        return read_line(book, grids)
    return read_line(book, {key: grid for key, grid in grids.items() if key != "timetable"})


def _names_patterns(grids: dict[str, Grid]) -> bool:
    """Whether Timetable has a Pattern column that is read. Otherwise it is the planner's own."""
    header = find_header(grids["timetable"], TABLES["timetable"]) if "timetable" in grids else None
    return bool(header and "pattern" in header.columns and pattern_columns(grids.get("patterns")))


def _planned(book: xw.Book, line: Line) -> Timetable:
    """The trips on the Departures tab. It has a header for each direction, or for each page."""
    tabs = [name for name in our_tabs(book) if name.startswith("Departures")]
    header: list[Cell] = []
    trips = []
    for row in sheet_grid(book.sheets[tabs[0]]).rows if tabs else []:
        if row[0] == "Trip" and _DEPARTURE in row:
            header = list(takewhile(lambda cell: not is_blank(cell), row))
        elif header and isinstance(row[header.index(_DEPARTURE)], float):
            trips.append(_trip(header, row[: len(header)], line))
    require(trips, "There is no plan to copy yet. Click Plan first.")
    return Timetable(trips)


def _trip(header: list[Cell], row: Sequence[Any], line: Line) -> Trip:
    """A row of Departures, whose last columns are its direction's stations."""
    for number, direction in enumerate(line.directions):
        first = len(header) - len(direction.route)
        own = dict(zip(header[:first], row, strict=False))
        name = direction.name if line.is_two_way else None
        if header[first:] == list(direction.route.names) and own.get("Direction") == name:
            calls = tuple(i for i, time in enumerate(row[first:]) if isinstance(time, float))
            departure = round(own[_DEPARTURE] * DAY_MIN * 60) / 60
            return Trip(number, Pattern(own.get("Pattern", FULL), calls), departure)
    raise InputError("The route has changed since the plan was made. Click Plan first.")


def _edited(grid: Grid, table: Table, columns: Columns) -> Grid:
    """The grid with these columns under its own headings for them, or else after its last."""
    header, given = find_header(grid, table), dict(columns)
    needed = next(column for column in table.columns if column.required)
    if is_blank_tab := next(filled_rows(grid), None) is None:
        header = Header(table, 0, [], {})
    elif header is None or needed.key not in header.columns:
        cause = f"found no column {needed.label} to copy the plan into. {_RENAME}"
        raise InputError([grid.problem(cause)])
    if table.key == "patterns" and not is_blank_tab:  # its rows serve the planner's patterns too
        given = {key: marks for key, marks in given.items() if key not in ("direction", "station")}
    cells = {(r, c): cell for r, row in enumerate(grid.rows) for c, cell in enumerate(row)}
    places = {cell: index for index, cell in enumerate(header.cells)} | header.columns
    free, known = count(len(header.cells)), {column.key: column for column in table.columns}
    for key, values in given.items():
        column = known.get(key) or Column(key, key, (), Flag(), True, "")
        if (place := places.get(key)) is None:
            cells[header.row, place := next(free)] = column.label
        typed = [form.cell(value, column.kind) for value in values]
        typed += [None] * (len(grid.rows) - header.row - 1 - len(typed))
        cells |= {(row, place): cell for row, cell in enumerate(typed, header.row + 1)}
    rows, width = (1 + max(indexes) for indexes in zip(*cells, strict=True))
    return replace(grid, rows=[[cells.get((r, c)) for c in range(width)] for r in range(rows)])


def _reads_as(book: xw.Book, grids: dict[str, Grid], planned: Timetable) -> bool:
    def trips(timetable: Timetable) -> list[tuple[int, int, tuple[int, ...]]]:
        return sorted((t.direction, round(t.departure * 60), t.pattern.calls) for t in timetable)

    try:
        return trips(read_line(book, grids).own_timetable) == trips(planned)
    except InputError:
        return False


def _typed_departures(grid: Grid) -> int:
    if header := find_header(grid, TABLES["timetable"]):
        below = grid.rows[header.row + 1 :]
        return sum(not is_blank(row[header.columns["departure"]]) for row in below)
    return 0


def _write(book: xw.Book, before: Grid, after: Grid) -> None:
    """Write each column that differs, from its first change to its last."""
    is_new = after.name not in book.sheet_names
    sheet = add_sheet(book, after.name) if is_new else book.sheets[after.name]
    on_sheet(sheet, "LiftFilter")
    columns: Iterable[Sequence[Any]] = zip(*after.rows, strict=True)
    for column, cells in enumerate(columns):
        was = [before.cell(row, column) for row in range(len(before.rows))]
        if changed := [r for r, (old, new) in enumerate(zip_longest(was, cells)) if old != new]:
            values = cells[changed[0] : changed[-1] + 1]
            area = address(Area(after.top - 1 + changed[0], after.left - 1 + column, len(values)))
            if any(isinstance(value, float) for value in values):
                set_number_format(sheet, area, theme.TIME)
            sheet.range(area).value = [[literal(value)] for value in values]
    show(sheet, "A1")
