"""Workbooks to grids, from a file or from openpyxl."""

from collections.abc import Collection, Mapping
from typing import Any

from openpyxl import Workbook

from xlbus.inputs.files.archive import SAVE_AS, open_archive
from xlbus.inputs.files.worksheets import SavedBook, check_size
from xlbus.inputs.grid import Cell, Grid, Unreadable
from xlbus.inputs.tables import Table, find_tabs
from xlbus.model.errors import InputError, Problem, require


def grids_in_file(
    data: bytes, name: str, keys: Collection[str], tables: Mapping[str, Table]
) -> dict[str, Grid]:
    try:
        book = SavedBook(open_archive(data))
        require(book.tabs, f"found no tabs, as in a Strict Open XML file. {SAVE_AS}")
        titles = find_tabs(book.tabs, tables)
        return {key: book.grid(title) for key, title in titles.items() if key in keys}
    except InputError as error:
        problems = [p if p.place else Problem(p.cause, name) for p in error.problems]
        raise InputError(problems) from error
    except MemoryError as error:
        raise InputError([Problem("too large for this computer's memory.", name)]) from error
    except Exception as error:  # zipfile and the XML parser have no one type for damage
        raise InputError([Problem(f"found a damaged workbook. {SAVE_AS}", name)]) from error


def grids_in_memory(book: Workbook) -> dict[str, Grid]:
    if not isinstance(book, Workbook):
        raise TypeError(f"expected a path or an openpyxl Workbook, not {type(book).__name__}")
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    return {key: _held_grid(sheets[title]) for key, title in find_tabs(sheets).items()}


def _held_grid(sheet: Any) -> Grid:
    if sheet.parent.read_only:
        sheet.reset_dimensions()  # the size that a sheet declares can be wrong
        merged = {}
    else:
        check_size(sheet.title, sheet.max_row, sheet.max_row * sheet.max_column)
        merged = {(m.min_row - 1, m.min_col - 1): m.max_row - 1 for m in sheet.merged_cells.ranges}
    rows: list[list[Cell]] = []
    cells = 0
    for row in sheet.iter_rows():
        rows.append(list(map(_held, row)))
        cells += len(row)
        check_size(sheet.title, len(rows), cells)
    return Grid(sheet.title, rows, merged=merged)


def _held(cell: Any) -> Cell:
    if cell.data_type == "f":
        return Unreadable("a formula (load the workbook with data_only=True, or pass its path)")
    if cell.value is None or cell.data_type in "bd" or isinstance(cell.value, int):
        return cell.value  # type: ignore[no-any-return]
    return float(cell.value) if cell.data_type == "n" else str(cell.value)
