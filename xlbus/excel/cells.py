"""What an open workbook holds, unsaved edits included, as grids for the one reader."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlbus.excel.connection import xw
from xlbus.excel.vba import as_text, on_sheet
from xlbus.inputs.grid import Cell, Grid, Unreadable, is_blank
from xlbus.inputs.tables import TABLES, Table, find_tabs
from xlbus.model.errors import InputError, Problem, require

if TYPE_CHECKING:
    from xlbus.model.line import Line

_READ_WHOLE, _MOST_CELLS = 100_000, 20_000_000
_DAY_ZERO = datetime(1899, 12, 30)
_TIMES_END = _DAY_ZERO + timedelta(days=3)
_AN_ERROR = Unreadable("an error value")
# Windows hands over an error as this whole number plus Excel's own. Numbers come as floats.
_ERROR_BASE = -2146828288
_ERROR_NAMES = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2045: "#SPILL!",
    2050: "#CALC!",
}


def input_grids(book: xw.Book, tables: Mapping[str, Table] = TABLES) -> dict[str, Grid]:
    tabs = find_tabs(book.sheet_names, tables)
    return {key: sheet_grid(book.sheets[tab]) for key, tab in tabs.items()}


def read_line(book: xw.Book, grids: dict[str, Grid]) -> "Line":
    """Read a workbook's grids. Unless a setting names the route, the file does."""
    from xlbus.inputs.reader import read_grids

    require(grids, f"{book.name} has no input tabs. Start with New workbook, or with Examples.")
    return read_grids(grids, Path(book.name).stem).line


def sheet_grid(sheet: xw.Sheet) -> Grid:
    used = _within_reason(sheet.used_range)
    rows = _cells(used.options(ndim=2).value)
    for place in as_text(on_sheet(sheet, "ErrorCells", used.address)).split():
        row, column = map(int, place.split(","))
        rows[row - 1][column - 1] = _AN_ERROR
    return Grid(sheet.name, rows, used.row, used.column, _merged(used, rows))


def range_grid(given: xw.Range) -> Grid:
    """A formula's range. Whole columns are read as far as the sheet is in use. Windows only."""
    sheet, top, left = given.sheet, given.row, given.column
    if given.size > _READ_WHOLE:
        end, used = given.last_cell, sheet.used_range.last_cell
        bottom, right = max(min(end.row, used.row), top), max(min(end.column, used.column), left)
        given = _within_reason(sheet.range((top, left), (bottom, right)))
    rows = value_rows(given.options("raw").value)
    return Grid(sheet.name, rows, top, left, _merged(given, rows))


def value_rows(values: Any) -> list[list[Cell]]:
    """Rows of cells, from one value, a row of values, or rows of them."""
    if not isinstance(values, list | tuple):
        return _cells([[values]])
    return _cells(values if values and isinstance(values[0], list | tuple) else [values])


def _merged(cells: xw.Range, rows: Sequence[Sequence[Cell]]) -> dict[tuple[int, int], int]:
    """From each cell that is merged downwards, the last row that it covers."""
    if cells.merge_cells is False:  # where only some cells are merged, Excel answers neither
        return {}
    sheet, top, left = cells.sheet, cells.row, cells.column

    def among(places: list[tuple[int, int]]) -> Iterator[tuple[int, int, xw.Range]]:
        """By halving, since asking of each cell would be slow."""
        down, across = zip(*places, strict=True)
        box = sheet.range((min(down), min(across)), (max(down), max(across)))
        if box.merge_cells is False:
            return
        if len(places) == 1:
            yield *places[0], box.merge_area
        else:
            yield from among(places[: len(places) // 2])
            yield from among(places[len(places) // 2 :])

    gaps = [
        (row, column)
        for row, (above, below) in enumerate(pairwise(rows), top + 1)
        for column, (upper, lower) in enumerate(zip(above, below, strict=True), left)
        if is_blank(lower) and not is_blank(upper)
    ]
    return {
        (row - 1 - top, column - left): area.row + area.shape[0] - 1 - top
        for row, column, area in (among(gaps) if gaps else ())
        if area.row < row
    }


def _within_reason(cells: xw.Range) -> xw.Range:
    rows, columns = cells.shape
    if rows * columns > _MOST_CELLS:
        cause = (
            f"the tab is in use as far as this cell, past the limit of {_MOST_CELLS:,} cells. "
            "Delete the rows and columns beyond your table, and save."
        )
        tab, cell = cells.sheet.name, cells.last_cell.address.replace("$", "")
        raise InputError([Problem(cause, f"{tab}!{cell}", tab, cell)])
    return cells


def _cells(rows: Iterable[Sequence[Any]]) -> list[list[Cell]]:
    return [[_cell(value) for value in row] for row in rows]


def _cell(value: Any) -> Cell:
    if type(value) is int and 2000 <= value - _ERROR_BASE < 2100:
        name = _ERROR_NAMES.get(value - _ERROR_BASE)
        return Unreadable(f"the error {name}") if name else _AN_ERROR
    if isinstance(value, Decimal):  # a cell formatted as currency
        return float(value)
    if isinstance(value, datetime):
        moment = value.replace(tzinfo=None)  # COM calls every time UTC
        return (moment - _DAY_ZERO) / timedelta(days=1) if moment < _TIMES_END else moment
    cell: Cell = value
    return cell
