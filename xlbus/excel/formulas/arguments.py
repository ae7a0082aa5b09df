"""A formula's smaller arguments, read by the same rules as the input tabs."""

from dataclasses import replace
from itertools import combinations
from typing import Any

from xlbus.inputs.cells.numbers import Clues
from xlbus.inputs.cells.values import Values
from xlbus.inputs.entries import timetable_tables
from xlbus.inputs.findings import CellError
from xlbus.inputs.grid import Cell, Grid, is_blank
from xlbus.inputs.layout.headers import filled_rows, find_header
from xlbus.inputs.tables import TABLES
from xlbus.model.errors import InputError
from xlbus.model.kinds import Kind, Number
from xlbus.model.line import Line
from xlbus.model.settings import DEFAULTS, SETTINGS
from xlbus.model.timetable import Timetable, Trip
from xlbus.planning.methods import METHOD_CHOICE


def value(grid: Grid, row: int, column: int, kind: Kind) -> Any:
    try:
        return Values(grid, Clues([grid])).of(grid.rows[row][column], kind)
    except CellError as error:
        raise refusal(grid, str(error), row, column) from None


def setting(grid: Grid | None, key: str) -> Any:
    """One value that stands for a setting, with that setting's range and default."""
    if grid is None:
        return DEFAULTS[key]
    (row, column), *others = _filled(grid)
    if others:
        raise refusal(
            grid, f"found several values; expected one {SETTINGS[key].name}.", row, column
        )
    return value(grid, row, column, METHOD_CHOICE if key == "method" else SETTINGS[key].kind)


def listed(grid: Grid, kind: Number) -> list[float]:
    return [value(grid, row, column, kind) for row, column in _filled(grid)]


def numbers(grid: Grid, kind: Number) -> list[list[float | None]]:
    """The numbers in the range's own shape, as far as the last. A blank stays blank."""
    found = {place: value(grid, *place, kind) for place in _filled(grid)}
    rows, columns = (range(1 + max(indexes)) for indexes in zip(*found, strict=True))
    return [[found.get((row, column)) for column in columns] for row in rows]


def table(grid: Grid, key: str) -> Grid:
    """A range that must have a table's header. On a tab, the reader would pass over one without."""
    header = find_header(grid, TABLES[key])
    if header is None or header.missing:
        labels = ", ".join(column.label for column in TABLES[key].columns if column.required)
        raise refusal(grid, f"found no {TABLES[key].tab} table; expected the columns {labels}.")
    return grid


def timetable(grid: Grid) -> Grid:
    """The grid with a Timetable's header. A lone column may have any heading, or none."""
    table = TABLES["timetable"]
    if find_header(grid, table) or _is_wide(grid):
        return grid
    first = next(filled_rows(grid))
    first += is_label(grid.rows[first][0])
    rows = [[table.column("departure").label], *grid.rows[first:]]
    return replace(grid, rows=rows, top=grid.top + first - 1)


def no_departures(grid: Grid) -> InputError:
    if _is_wide(grid):
        return refusal(grid, "found several columns, but no trips; expected one, or a Timetable.")
    return refusal(grid, "found no departures; expected a column of times.")


def names_patterns(grid: Grid) -> bool:
    header = find_header(grid, TABLES["timetable"])
    return header is not None and "pattern" in header.columns


def short_turns(line: Line) -> Grid | None:
    """A Patterns table of the short turns that a plan may use, so that its spill can be read."""
    trips = (
        Trip(number, direction.short_turn(*ends), 0)
        for number, direction in enumerate(line.directions)
        for ends in combinations(direction.route.turnbacks, 2)
        if ends != (0, direction.full.last)
    )
    table = timetable_tables(replace(line, own_timetable=Timetable(trips))).get("patterns")
    return Grid("Patterns", [list(table), *zip(*table.values(), strict=True)]) if table else None


def is_label(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_blank(cell) and not cell.strip()[0].isdigit()


def refusal(grid: Grid, cause: str, row: int = 0, column: int = 0) -> InputError:
    return InputError([grid.problem(cause, row, column)])


def _is_wide(grid: Grid) -> bool:
    return any(column for _, column in _filled(grid))


def _filled(grid: Grid) -> list[tuple[int, int]]:
    places = [
        (row, column)
        for row, cells in enumerate(grid.rows)
        for column, cell in enumerate(cells)
        if not is_blank(cell)
    ]
    if not places:
        raise refusal(grid, "found nothing; expected a value.")
    return places
