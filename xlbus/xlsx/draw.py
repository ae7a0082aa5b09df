"""Draw tabs into a new workbook."""

import io
from collections.abc import Callable, Sequence
from datetime import UTC, datetime

from xlsxwriter import Workbook
from xlsxwriter.utility import quote_sheetname
from xlsxwriter.worksheet import Worksheet

from xlbus.model.errors import require
from xlbus.report.layout import Rule, Tab
from xlbus.report.ownership import MARKER, marker_formula
from xlbus.xlsx.cells import Formats, write_cells
from xlbus.xlsx.charts import draw_chart

# A fixed date, so that the same tabs always give the same bytes.
_CREATED = datetime(2000, 1, 1, tzinfo=UTC)
_LONGEST_HINT = 255
_ROWS, _COLUMNS = 2**20, 2**14


def draw(tabs: Sequence[Tab], finish: Callable[[Workbook, Formats], None] | None = None) -> bytes:
    """A workbook of these tabs. `finish` may add what a tab cannot describe."""
    file = io.BytesIO()
    book = Workbook(file, {"in_memory": True})
    book.set_properties({"created": _CREATED})
    formats = Formats(book)
    for tab in tabs:
        _require_room(tab)
        sheet = book.add_worksheet(tab.name)
        _set_sizes(sheet, tab, formats)
        write_cells(sheet, tab, formats)
        for rule in tab.rules:
            _add_rule(sheet, rule)
        for chart in tab.charts:
            draw_chart(book, sheet, tab, chart)
        _set_view(sheet, tab)
        _set_pages(sheet, tab)
        if tab.is_result:
            book.define_name(f"{quote_sheetname(tab.name)}!{MARKER}", marker_formula(tab.name))
    if results := [tab for tab in tabs if tab.is_result]:
        book.get_worksheet_by_name(results[0].name).activate()
    if finish:
        finish(book, formats)
    book.close()
    return file.getvalue()


def _require_room(tab: Tab) -> None:
    """Refuse a tab too large for Excel, which XlsxWriter would cut short without a word."""
    for area in (block.area for block in tab.blocks):
        require(
            area.last_row < _ROWS and area.last_column < _COLUMNS,
            f"The tab {tab.name} does not fit in Excel's {_ROWS:,} rows and {_COLUMNS:,} columns.",
        )


def _set_sizes(sheet: Worksheet, tab: Tab, formats: Formats) -> None:
    for column in sorted({*tab.widths, *tab.column_styles}):
        style = tab.column_styles.get(column)
        sheet.set_column(column, column, tab.widths.get(column), formats[style] if style else None)
    for row, height in tab.heights.items():
        sheet.set_row(row, height)


def _add_rule(sheet: Worksheet, rule: Rule) -> None:
    """Add a validation that only warns, since the reader also takes synonyms and `none`."""
    hint = rule.hint[:_LONGEST_HINT]
    if allowed := _allowed(rule):
        options = {**allowed, "error_type": "warning", "error_message": hint}
    else:
        options = {"validate": "any", "input_message": hint}
    area = rule.area
    sheet.data_validation(area.row, area.column, area.last_row, area.last_column, options)


def _allowed(rule: Rule) -> dict[str, object]:
    if rule.choices or rule.choices_from:
        return {"validate": "list", "source": rule.choices_from or list(rule.choices)}
    if rule.low is not None and rule.high is not None:
        return {
            "validate": "decimal",
            "criteria": "between",
            "value": rule.low,
            "maximum": rule.high,
        }
    if rule.low is not None:
        return {"validate": "decimal", "criteria": ">=", "value": rule.low}
    if rule.high is not None:
        return {"validate": "decimal", "criteria": "<=", "value": rule.high}
    return {}


def _set_view(sheet: Worksheet, tab: Tab) -> None:
    if any(tab.frozen):
        sheet.freeze_panes(*tab.frozen)
    if tab.is_result:
        sheet.hide_gridlines(2)
    # Excel would flag a station named 0067, and offer to turn it into 67.
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})


def _set_pages(sheet: Worksheet, tab: Tab) -> None:
    if tab.landscape:
        sheet.set_landscape()
    sheet.set_margins(left=0.5, right=0.5, top=0.6, bottom=0.7)
    sheet.set_footer("&L&9&A&R&9Page &P of &N")
    sheet.fit_to_pages(tab.pages_wide, tab.pages_tall)
    if tab.across_first:
        sheet.print_across()
    sheet.set_h_pagebreaks(list(tab.page_breaks))
    if area := tab.printed:
        sheet.print_area(area.row, area.column, area.last_row, area.last_column)
    if tab.header_row is not None:
        sheet.repeat_rows(tab.header_row)
    if tab.pages_wide != 1 and (frozen_columns := tab.frozen[1]):
        sheet.repeat_columns(0, frozen_columns - 1)
