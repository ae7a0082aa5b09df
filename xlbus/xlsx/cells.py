"""Write a tab's values, each as exactly what it is."""

import math

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from xlbus.report.layout import Style, Tab, Value

HAIRLINE = "#DDE2E7"


class Formats(dict[Style, Format]):
    """A workbook's format for each style, made on first use."""

    def __init__(self, book: Workbook) -> None:
        self._book = book

    def __missing__(self, style: Style) -> Format:
        properties = {
            "num_format": style.number_format,
            "bold": style.bold,
            "italic": style.italic,
            "font_size": style.size,
            "font_color": style.color,
            "valign": "vcenter",
            "text_wrap": style.wrap,
        }
        if style.fill:
            properties["bg_color"] = style.fill
        if style.align:
            properties["align"] = style.align
        if style.ruled:
            properties |= {"bottom": 1, "bottom_color": HAIRLINE}
        self[style] = self._book.add_format(properties)
        return self[style]


class _Exact(float):
    """A number that prints in full: XlsxWriter gives 16 digits, and some inputs need 17."""

    def __format__(self, _: str) -> str:
        return repr(self).removesuffix(".0")


def write_cells(sheet: Worksheet, tab: Tab, formats: Formats) -> None:
    number = float if tab.is_result else _Exact
    for block in tab.blocks:
        look = formats[block.style]
        for row, values in enumerate(block.values, block.row):
            for position, value in enumerate(values):
                column = block.column + position * block.span
                if block.span > 1:
                    sheet.merge_range(row, column, row, column + block.span - 1, None, look)
                match shown(value):
                    case None:
                        sheet.write_blank(row, column, None, look)
                    case str(text):
                        sheet.write_string(row, column, text, look)
                    case figure:
                        sheet.write_number(row, column, number(figure), look)


def shown(value: Value) -> Value:
    """What a cell can hold of a value. None is an empty cell."""
    if isinstance(value, str):
        return encodable(value) or None
    return value if value is not None and math.isfinite(value) else None


def encodable(text: str) -> str:
    """The text as valid Unicode, which a route that is named after a file may not be."""
    return text.encode(errors="replace").decode()
