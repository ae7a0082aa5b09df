"""The tabs that hold a table: a header, and as many rows as the planner likes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

from xlbus.inputs.entries import Entries
from xlbus.inputs.tables import Column, Table
from xlbus.model import limits
from xlbus.model.kinds import Clock, Flag, Kind, Text
from xlbus.report import theme
from xlbus.report.layout import Area, Block, Rule, Style, Tab
from xlbus.report.table import Page
from xlbus.report.template import form
from xlbus.report.template.matrix_tab import matrix_tab

LONGEST_TABLE = 1_000_000
_EXCEL_ROWS = 2**20
_STATION_COLUMNS = ("station", "from", "to", "origin", "destination")
_NARROWEST, _NAME_WIDTH, _WIDEST = 12, 24, 50
_NOTE_COLUMNS = 5


def tabs_for(tables: Sequence[Table], entries: Entries) -> list[Tab]:
    stations = _station_list(tables[0], entries)
    is_too_long = len(entries.tables.get("demand", {}).get("start", ())) > LONGEST_TABLE
    return [
        matrix_tab(entries)
        if table.key == "demand" and is_too_long
        else table_tab(table, entries, stations)
        for table in tables
    ]


def _station_list(route: Table, entries: Entries) -> str:
    """A formula for the stations of the Route tab, however many there come to be.

    It hangs from the header, which outlives the deletion of any row under it.
    """
    letter = "AB"[route.columns[0].key == "direction"]
    header = form.opened(route, entries, 1).row + 1
    filled = f"COUNTA({route.tab}!${letter}${header}:${letter}${header + 2 * limits.STATIONS})"
    return f"=OFFSET({route.tab}!${letter}${header},1,0,MAX(1,{filled}-1),1)"


def table_tab(table: Table, entries: Entries, stations: str = "") -> Tab:
    """`stations` is a formula for the names that a column of stations may hold."""
    page = form.opened(table, entries, max(len(table.columns), _NOTE_COLUMNS))
    page.tab.widths = dict.fromkeys(range(page.columns), _NARROWEST)
    given = entries.tables.get(table.key, {})
    for index, column in enumerate(table.columns):
        _add_column(page, index, column, given.get(column.key, ()))
        body = Area(page.row + 1, index, rows=_EXCEL_ROWS - page.row - 1)
        if column.key in _STATION_COLUMNS and table.key != "route" and column.kind == Text():
            hint = "Expected a station of the Route tab."
            page.tab.rules.append(Rule(body, hint, choices_from=stations))
        else:
            page.tab.rules += form.rules(body, column.kind)
    return form.closed(page)


def _add_column(page: Page, index: int, column: Column, values: Sequence[Any]) -> None:
    tab = page.tab
    style = Style(form.number_format(column.kind, values), align=_alignment(column.kind))
    header = theme.HEADER if column.required else theme.GROUP_HEADER
    page.put(index, column.label, replace(header, align=style.align))
    tab.rules.append(Rule(Area(page.row, index), column.help))
    tab.column_styles[index] = style
    cells = [[form.cell(value, column.kind)] for value in values]
    if cells:
        tab.blocks.append(Block(page.row + 1, index, cells, style))
    tab.widths[index] = min(max(_NARROWEST, len(column.label) + 3), _WIDEST)
    if isinstance(column.kind, Text):
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        least = _NAME_WIDTH if column.key in _STATION_COLUMNS else _NARROWEST
        tab.widths[index] = min(max(least, round(longest * 1.1 + 2)), _WIDEST)


def _alignment(kind: Kind) -> Literal["left", "center", "right"]:
    if isinstance(kind, Text):
        return "left"
    return "center" if isinstance(kind, Clock | Flag) else "right"
