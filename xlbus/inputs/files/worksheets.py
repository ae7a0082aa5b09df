"""One tab of a workbook's file to a grid.

openpyxl opens the file, but its rows will not do: it gives a formula with no result as a blank,
drops merged cells, and takes several times as long over a large tab.
"""

from collections.abc import Iterator
from functools import partial
from string import digits
from typing import Any

from lxml import etree
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_excel, from_ISO8601

from xlbus.inputs.grid import MOST_CELLS, Cell, Grid, Unreadable
from xlbus.model.errors import InputError, Problem

_UNCALCULATED = Unreadable(
    "a formula that was never calculated (open the workbook in Excel and save it)"
)
_MOST_ROWS = 2**20  # as in Excel
_ROW, _MERGE, _VALUE, _FORMULA, _INLINE, _TEXT, _SOUNDS = (
    f"{{http://schemas.openxmlformats.org/spreadsheetml/2006/main}}{name}"
    for name in ("row", "mergeCell", "v", "f", "is", "t", "rPh")
)


def saved_grid(sheet: Any, has_filler: bool) -> Grid:
    """`has_filler` says that the file's writer stores 0 for the result of every formula."""
    _check_size_unparsed(sheet)
    tab = _Tab(sheet)
    for element in _rows_and_merges(sheet):
        if element.tag == _ROW:
            tab.add_row(element)
        else:
            tab.add_merge(element)
    is_filler = has_filler and set(tab.results.values()) == {"0"}
    for (row, column), result in tab.results.items():
        if is_filler or result is None:
            tab.rows[row][column] = _UNCALCULATED
    return Grid(sheet.title, tab.rows, merged=tab.merged)


def check_size(title: str, rows: int, cells: int) -> None:
    if rows > _MOST_ROWS or cells > MOST_CELLS:
        cause = (
            f"the limit for a tab is {_MOST_ROWS:,} rows and {MOST_CELLS:,} cells."
            " Delete the rows and columns that are not in use."
        )
        raise InputError([Problem(cause, title, title)])


def _check_size_unparsed(sheet: Any) -> None:
    rows = cells = 0
    with sheet._get_source() as source:
        for chunk in iter(partial(source.read, 2**20), b""):
            rows += chunk.count(b"</row>")
            cells += chunk.count(b"<c ") + chunk.count(b"<c>") + chunk.count(b"<c/")
            check_size(sheet.title, rows, cells)


def _rows_and_merges(sheet: Any) -> Iterator[Any]:
    with sheet._get_source() as source:
        for _, element in etree.iterparse(source, tag=(_ROW, _MERGE), resolve_entities=False):
            yield element
            element.clear()
            while element.getprevious() is not None:
                del element.getparent()[0]


class _Tab:
    def __init__(self, sheet: Any) -> None:
        self.rows: list[list[Cell]] = []
        self.merged: dict[tuple[int, int], int] = {}
        self.results: dict[tuple[int, int], str | None] = {}  # of the formulas, as stored
        self._title, self._strings, self._book = sheet.title, sheet._shared_strings, sheet.parent
        self._row, self._cells = -1, 0

    def add_row(self, element: Any) -> None:
        self._row = int(float(element.get("r", self._row + 2))) - 1
        if self._row < 0:
            raise ValueError("rows are numbered from 1")
        check_size(self._title, self._row + 1, self._cells)
        self.rows += ([] for _ in range(len(self.rows), self._row + 1))
        row, column = self.rows[self._row], -1
        for cell in element:
            address = cell.get("r")
            column = column_index_from_string(address.rstrip(digits)) - 1 if address else column + 1
            if len(cell):
                row += [None] * (column + 1 - len(row))
                row[column] = self._value(cell, column)
        self._cells += len(row)

    def add_merge(self, element: Any) -> None:
        left, top, _, bottom = range_boundaries(element.get("ref"))
        if left and top and bottom:
            self.merged[top - 1, left - 1] = bottom - 1

    def _value(self, cell: Any, column: int) -> Cell:
        kind, text, is_formula = cell.get("t", "n"), None, False
        for part in cell:
            tag = part.tag
            if tag == _VALUE:
                text = part.text or ""
            elif tag == _INLINE:
                runs = (run for run in part.iter(_TEXT) if run.getparent().tag != _SOUNDS)
                text = "".join(run.text or "" for run in runs)
            elif tag == _FORMULA:
                is_formula = True
        if is_formula:
            self.results[self._row, column] = text if kind == "str" else text or None
        return self._typed(text, kind, cell) if text else None

    def _typed(self, text: str, kind: str, cell: Any) -> Cell:
        value: Cell = text
        if kind == "s":
            value = self._strings[int(text)]
        elif kind == "n":
            value = self._number(text, int(cell.get("s") or 0))
        elif kind == "b":
            value = bool(int(text))
        elif kind == "d":
            value = from_ISO8601(text)
        return value

    def _number(self, text: str, style: int) -> Any:
        number: Any = int(text) if text.isdigit() else float(text)
        if style in self._book._date_formats:
            is_elapsed = style in self._book._timedelta_formats
            try:
                number = from_excel(number, self._book.epoch, is_elapsed)
            except (OverflowError, ValueError):
                number = Unreadable(f"{text} in a cell formatted as a date")
        return number
