"""Ranges, and what Excel makes of a value that is put in one."""

import re
from copy import copy
from datetime import date, datetime, time, timedelta
from itertools import chain

from openpyxl.styles import Border, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.cell_range import CellRange
from xlwings import base_classes

ERRORS = {"#DIV/0!": -2146826281, "#N/A": -2146826246, "#REF!": -2146826265, "#SPILL!": -2146826243}
_COLUMN_POINTS, _ROW_POINTS = 48, 15
_ALIGNMENTS = {-4131: "left", -4108: "center", -4152: "right"}


def typed(text):
    """The value and openpyxl type of a cell into which `text` was typed."""
    if not text:
        return None, "n"
    if text.startswith("'"):
        return text[1:], "s"
    if text.startswith("="):
        return text, "f"
    if text in ERRORS:
        return text, "e"
    if text.upper() in ("TRUE", "FALSE"):
        return text.upper() == "TRUE", "b"
    if number := re.fullmatch(r"\s*([+-]?\d+\.?\d*(?:[eE][+-]?\d+)?)(%?)\s*", text):
        return float(number[1]) / (100 if number[2] else 1), "n"
    if clock := re.fullmatch(r"(\d+):(\d\d)", text):
        return (int(clock[1]) + int(clock[2]) / 60) / 24, "n"
    if day := re.fullmatch(r"(\d|1[012])[-/](1?\d)", text):
        return to_excel(date(date.today().year, int(day[1]), int(day[2]))), "n"
    return text, "s"


def _as_com_gives(cell):
    value = cell.value
    if cell.data_type == "e":
        return ERRORS[value]
    if isinstance(value, datetime):  # COM counts from 1899-12-30, with no 29 February 1900
        return datetime(1899, 12, 30) + timedelta(days=to_excel(value))
    if isinstance(value, time | timedelta):
        return to_excel(value)
    return float(value) if type(value) is int else value


def _hex(color):
    if isinstance(color, int):  # Excel's own, with red in the lowest byte
        return color.to_bytes(3, "little").hex().upper()
    return color.lstrip("#") if isinstance(color, str) else "{:02X}{:02X}{:02X}".format(*color)


def _trait(part, name, convert=lambda value: value):
    """A property that sets one trait of a style part on every cell."""

    def assign(self, value):
        def change(cell):
            changed = copy(getattr(cell, part))
            setattr(changed, name, convert(value))
            setattr(cell, part, changed)

        _restyle(self._cells(), change)

    return property(fset=assign)


def _restyle(cells, change):
    """Once for each distinct style, since openpyxl is slow to make one."""
    changed = {}
    for cell in cells:
        before = tuple(cell._style or ())
        if before not in changed:
            change(cell)
            changed[before] = cell._style
        cell._style = copy(changed[before])


class Font(base_classes.Font):
    def __init__(self, cells):
        self._cells = cells._cells

    size = _trait("font", "sz")
    color = _trait("font", "color", _hex)


class Borders(base_classes.Borders):
    def __init__(self, cells):
        self._range = cells

    def set(self, which, *, line_style, weight, color):
        *inner, last = self._range._rows()
        if "inside_horizontal" in which and not inner:
            raise RuntimeError("Unable to set the LineStyle property of the Border class")
        border = Border(bottom=Side(weight.replace("line", ""), _hex(color)))
        for side in which:
            rows = {"edge_bottom": [last], "inside_horizontal": inner}[side]
            _restyle(chain(*rows), lambda cell: setattr(cell, "border", border))


class Range(base_classes.Range):
    def __init__(self, sheet, row, column, rows=1, columns=1):
        self._sheet, self._row, self._column, self._shape = sheet, row, column, (rows, columns)

    api = property(lambda self: self._sheet.api)
    sheet = property(lambda self: self._sheet)
    row = property(lambda self: self._row)
    column = property(lambda self: self._column)
    shape = property(lambda self: self._shape)
    left = property(lambda self: (self.column - 1) * _COLUMN_POINTS)
    top = property(lambda self: (self.row - 1) * _ROW_POINTS)
    width = property(lambda self: self.shape[1] * _COLUMN_POINTS)
    height = property(lambda self: self.shape[0] * _ROW_POINTS)
    number_format = property(lambda self: self._cells()[0].number_format)
    font = property(Font)
    borders = property(Borders)
    vertical_alignment = _trait("alignment", "vertical")
    _bold = _trait("font", "b")
    _italic = _trait("font", "i")
    _align = _trait("alignment", "horizontal", _ALIGNMENTS.get)
    _wrap = _trait("alignment", "wrap_text")

    def __len__(self):
        return self.shape[0] * self.shape[1]

    def __call__(self, row, column):
        return Range(self.sheet, self.row + row - 1, self.column + column - 1)

    @property
    def address(self):
        corners = (self, self(*self.shape))
        return ":".join(dict.fromkeys(f"${get_column_letter(c.column)}${c.row}" for c in corners))

    @property
    def raw_value(self):
        rows = tuple(tuple(map(_as_com_gives, row)) for row in self._rows())
        return rows[0][0] if self.shape == (1, 1) else rows

    @raw_value.setter
    def raw_value(self, rows):
        self.sheet._require_unprotected()
        if not isinstance(rows, list):
            rows = [[rows] * self.shape[1]] * self.shape[0]
        for cells, values in zip(self._rows(), rows, strict=True):
            for cell, value in zip(cells, values, strict=True):
                cell.value, cell.data_type = (
                    typed(value) if isinstance(value, str) else (value, "n")
                )

    def _set_trait(self, trait, value):
        if trait == "fill":
            value = PatternFill("solid", fgColor=_hex(value))
        if trait in ("fill", "number_format"):
            _restyle(self._cells(), lambda cell: setattr(cell, trait, value))
        elif trait in ("size", "color"):
            setattr(self.font, trait, value)
        else:
            setattr(self, f"_{trait}", value)

    def _set_column_width(self, width):
        for column in range(self.column, self.column + self.shape[1]):
            self.api.column_dimensions[get_column_letter(column)].width = width

    def _set_row_height(self, height):
        for row in range(self.row, self.row + self.shape[0]):
            self.api.row_dimensions[row].height = height

    column_width = property(fset=_set_column_width)
    row_height = property(fset=_set_row_height)

    @property
    def merge_cells(self):
        own = CellRange(self.address)
        touched = [area for area in self.api.merged_cells.ranges if not own.isdisjoint(area)]
        return any(own.issubset(area) for area in touched) or (None if touched else False)

    @property
    def merge_area(self):
        areas = (area for area in self.api.merged_cells.ranges if CellRange(self.address) <= area)
        return next((self.sheet.range(area.coord) for area in areas), self)

    def merge(self, across):
        assert across
        for row in self._rows():
            self.api.merge_cells(f"{row[0].coordinate}:{row[-1].coordinate}")

    def _rows(self):
        last = self(*self.shape)
        assert last.row < 100_000, "Excel would take many seconds to hand over so many cells"
        return list(self.api.iter_rows(self.row, last.row, self.column, last.column))

    def _cells(self):
        return [cell for row in self._rows() for cell in row]
