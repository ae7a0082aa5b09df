"""Calls on Excel that several modules share, among them those of vba_shim/Helpers.bas."""

from typing import Any

from xlbus.excel.connection import addin_macro, xw
from xlbus.inputs.grid import column_letters
from xlbus.report.layout import Area


def on_excel(app: xw.App, helper: str, *arguments: str | float) -> Any:
    """Run a helper of Helpers.bas, and return its answer."""
    answer = app.macro(addin_macro("XlbusCall"))(helper, *arguments)
    if as_text(answer).startswith(f"Excel refused {helper}: "):
        raise RuntimeError(answer)
    return answer


def on_sheet(sheet: xw.Sheet, helper: str, *arguments: str | float) -> Any:
    book = sheet.book
    return on_excel(book.app, helper, book.name, sheet.name, *arguments)


def as_text(answer: object) -> str:
    """A helper's answer as text. On macOS, empty text may arrive as a missing value."""
    return answer if isinstance(answer, str) else ""


def address(area: Area) -> str:
    first, last = (column_letters(column + 1) for column in (area.column, area.last_column))
    return f"${first}${area.row + 1}:${last}${area.last_row + 1}"


def set_number_format(sheet: xw.Sheet, cells: str, code: str) -> None:
    on_sheet(sheet, "SetTrait", cells, "number_format", code)


def add_sheet(book: xw.Book, name: str) -> xw.Sheet:
    return book.sheets.add(name, after=book.sheets[-1])


def is_visible(sheet: xw.Sheet) -> bool:
    """Whether a sheet is shown. Windows answers -1 for visible, and 2 for very hidden."""
    return sheet.visible in (True, -1)


def show(sheet: xw.Sheet, cell: str) -> None:
    if is_visible(sheet):
        on_sheet(sheet, "ShowCell", cell)
