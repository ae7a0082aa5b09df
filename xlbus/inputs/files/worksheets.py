"""The tabs of a workbook's file, as grids.

openpyxl will not do here. It refuses a valid workbook over styles, names and properties that no
value depends on, gives a formula with no result as a blank, drops merged cells, and takes several
times as long over a large tab.
"""

import posixpath
from collections.abc import Iterator
from functools import partial
from string import digits
from typing import IO, Any
from zipfile import ZipFile

from lxml import etree
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import CALENDAR_MAC_1904, WINDOWS_EPOCH, from_excel, from_ISO8601

from xlbus.inputs.grid import MOST_CELLS, Cell, Grid, Unreadable
from xlbus.model.errors import InputError, Problem

_UNCALCULATED = Unreadable(
    "a formula that was never calculated (open the workbook in Excel and save it)"
)
_MOST_ROWS = 2**20  # as in Excel
_XLSXWRITER_CALCULATION = "124519"
_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_ID = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_ROW, _MERGE, _VALUE, _FORMULA, _INLINE, _TEXT, _SOUNDS, _STRING = (
    _MAIN + name for name in ("row", "mergeCell", "v", "f", "is", "t", "rPh", "si")
)
_PROLOG_BYTES = 2**12
_TRUE = "1", "true"


class SavedBook:
    """The parts of a workbook that its values depend on. `tabs` leads from a title to its part."""

    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self._parts = {name.casefold(): name for name in archive.namelist()}
        main = dict(self._related("").values()).get("officeDocument", "xl/workbook.xml")
        book, related = self._root(main), self._related(main)
        sheets = {s.get("name"): related.get(s.get(_ID)) for s in book.iter(f"{_MAIN}sheet")}
        self.tabs = {name: to[1] for name, to in sheets.items() if to and to[0] == "worksheet"}
        options = {key: value for child in book for key, value in child.attrib.items()}
        self.epoch = CALENDAR_MAC_1904 if options.get("date1904") in _TRUE else WINDOWS_EPOCH
        # XlsxWriter stores 0 as the result of every formula, and leaves Excel to mend it.
        is_its_work = options.get("calcId") == _XLSXWRITER_CALCULATION
        self._has_filler = is_its_work and "fullCalcOnLoad" in options
        parts = dict(related.values())
        shared = self._elements(parts["sharedStrings"], _STRING) if "sharedStrings" in parts else ()
        self.strings = [_text(element).replace("x005F_", "") for element in shared]
        self.is_elapsed = self._date_styles(parts.get("styles"))

    def grid(self, title: str) -> Grid:
        self._check_size_unparsed(title)
        tab = _Tab(title, self)
        for element in self._elements(self.tabs[title], _ROW, _MERGE):
            if element.tag == _ROW:
                tab.add_row(element)
            else:
                tab.add_merge(element)
        is_filler = self._has_filler and set(tab.results.values()) == {"0"}
        for (row, column), result in tab.results.items():
            if is_filler or result is None:
                tab.rows[row][column] = _UNCALCULATED
        return Grid(title, tab.rows, merged=tab.merged)

    def _open(self, part: str) -> IO[bytes]:
        return self.archive.open(self._parts[part.casefold()])

    def _root(self, part: str) -> Any:
        with self._open(part) as source:
            return etree.parse(source, etree.XMLParser(resolve_entities=False)).getroot()

    def _elements(self, part: str, *tags: str) -> Iterator[Any]:
        with self._open(part) as source:
            if b"<!DOCTYPE" in source.read(_PROLOG_BYTES):
                raise ValueError("no part of a workbook may declare entities")
            source.seek(0)
            for _, element in etree.iterparse(source, tag=tags, resolve_entities=False):
                yield element
                element.clear()
                while element.getprevious() is not None:
                    del element.getparent()[0]

    def _related(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and name of each part that this one refers to, by its id."""
        folder, name = posixpath.split(part)
        related = {}
        for link in self._root(posixpath.join(folder, "_rels", f"{name}.rels")).iter("{*}*"):
            target = posixpath.normpath(posixpath.join("/", folder, link.get("Target", "")))[1:]
            kind = link.get("Type", "").rpartition("/")[2]
            if target.casefold() in self._parts or kind == "worksheet":
                related[link.get("Id")] = kind, target
        return related

    def _date_styles(self, part: str | None) -> dict[int, bool]:
        """The styles that show a date or a time, and whether each shows elapsed hours."""
        if part is None:
            return {}
        styles, codes = self._root(part), dict(BUILTIN_FORMATS)
        for custom in styles.iterfind(f"{_MAIN}numFmts/{_MAIN}numFmt"):
            codes[int(custom.get("numFmtId"))] = custom.get("formatCode")
        used = styles.iterfind(f"{_MAIN}cellXfs/{_MAIN}xf")
        shown = enumerate(codes.get(int(style.get("numFmtId", 0)), "") for style in used)
        return {i: is_timedelta_format(code) for i, code in shown if is_date_format(code)}

    def _check_size_unparsed(self, title: str) -> None:
        rows = cells = 0
        with self._open(self.tabs[title]) as source:
            for chunk in iter(partial(source.read, 2**20), b""):
                rows += chunk.count(b"</row>")
                cells += chunk.count(b"<c ") + chunk.count(b"<c>") + chunk.count(b"<c/")
                check_size(title, rows, cells)


def check_size(title: str, rows: int, cells: int) -> None:
    if rows > _MOST_ROWS or cells > MOST_CELLS:
        cause = (
            f"the limit for a tab is {_MOST_ROWS:,} rows and {MOST_CELLS:,} cells."
            " Delete the rows and columns that are not in use."
        )
        raise InputError([Problem(cause, title, title)])


def _text(element: Any) -> str:
    """A string in all its fonts, without the guide to its sounds."""
    return "".join(run.text or "" for run in element.iter(_TEXT) if run.getparent().tag != _SOUNDS)


class _Tab:
    def __init__(self, title: str, book: SavedBook) -> None:
        self.rows: list[list[Cell]] = []
        self.merged: dict[tuple[int, int], int] = {}
        self.results: dict[tuple[int, int], str | None] = {}  # of the formulas, as stored
        self._title, self._strings, self._book = title, book.strings, book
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
                text = _text(part)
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
        if style in self._book.is_elapsed:
            try:
                number = from_excel(number, self._book.epoch, self._book.is_elapsed[style])
            except (OverflowError, ValueError):
                number = Unreadable(f"{text} in a cell formatted as a date")
        return number
