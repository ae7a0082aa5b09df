"""Copy the departures of the latest results to the Timetable tab."""

from xlbus.excel.cells import sheet_grid
from xlbus.excel.connection import xw
from xlbus.excel.ribbon.dialogs import confirm
from xlbus.excel.vba import add_sheet, address, on_sheet, set_number_format, show
from xlbus.excel.writer import our_tabs, require_writable
from xlbus.inputs.grid import Cell, Grid, is_blank
from xlbus.inputs.layout.headers import filled_rows, find_header
from xlbus.inputs.tables import TABLES, find_tabs
from xlbus.model.errors import InputError, require
from xlbus.report import theme
from xlbus.report.layout import Area

_TABLE = TABLES["timetable"]
_HEADING = _TABLE.column("departure").label


def copy_departures(book: xw.Book) -> None:
    """Only the column of departures changes. The planner's other columns stay."""
    times = _planned(book)
    tab = find_tabs(book.sheet_names).get(_TABLE.key, _TABLE.tab)
    require_writable(book, tab)
    sheet = book.sheets[tab] if tab in book.sheet_names else add_sheet(book, tab)
    if not list(filled_rows(sheet_grid(sheet))):
        sheet.range("A1").value = _HEADING
    grid = sheet_grid(sheet)
    if not (column := _departure_column(grid)):
        raise InputError([grid.problem(f"found no column {_HEADING} to copy the plan into.")])
    first, earlier = column
    if typed := sum(not is_blank(cell) for cell in earlier):
        question = f"Replace the {typed:,} departures on {tab} with the plan's {len(times):,}?"
        if not confirm(book.app, question):
            return
    cells = address(Area(first.row, first.column, max(len(times), len(earlier))))
    on_sheet(sheet, "LiftFilter")
    set_number_format(sheet, cells, theme.TIME)
    sheet.range(cells).value = [[time] for time in times] + [[None]] * (len(earlier) - len(times))
    show(sheet, address(first))


def _planned(book: xw.Book) -> list[Cell]:
    tabs = [name for name in our_tabs(book) if name.startswith("Departures")]
    rows = sheet_grid(book.sheets[tabs[0]]).rows if tabs else []
    column = next((cells for cells in zip(*rows, strict=True) if _HEADING in cells), ())
    times: list[Cell] = [cell for cell in column if isinstance(cell, float)]
    require(times, "There is no plan to copy yet. Click Plan first.")
    return times


def _departure_column(grid: Grid) -> tuple[Area, list[Cell]] | None:
    """The cell under the heading, and the values from there down."""
    header = find_header(grid, _TABLE)
    if header is None or "departure" not in header.columns:
        return None
    column = header.columns["departure"]
    first = Area(grid.top + header.row, grid.left + column - 1)
    return first, [row[column] for row in grid.rows[header.row + 1 :]]
