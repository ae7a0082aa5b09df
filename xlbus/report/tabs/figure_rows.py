"""Tables with a row for each figure: a label, a few values and a remark."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from xlbus.report import theme
from xlbus.report.layout import Value
from xlbus.report.measures import Measure
from xlbus.report.table import Page
from xlbus.study.result import Scored

_FIGURE = replace(theme.BODY, align="right")


class Row(NamedTuple):
    label: str
    values: Sequence[Value]
    number_format: str = theme.TEXT
    remark: str = ""
    change: tuple[float | None, str] | None = None  # a last value, with a format of its own


def measured(measure: Measure, scored: Scored) -> Row:
    return Row(measure.label, [measure.of(scored)], measure.unit.in_cell, measure.meaning)


def compared(measure: Measure, before: Scored, after: Scored, with_percent: bool = False) -> Row:
    """Two figures, and the change from the first to the second."""
    change = measure.change(before, after), measure.unit.change_in_cell
    share = round(measure.relative_change(before, after) or 0, 3)
    remark = (f"{share:+.1%}" if share else "") if with_percent else measure.meaning
    values = [measure.of(before), measure.of(after)]
    return Row(measure.label, values, measure.unit.in_cell, remark, change)


def put_table(page: Page, headers: Sequence[str], listed: Iterable[Row]) -> None:
    figures, rows = len(headers) - 1, list(listed)
    page.keep_together(len(rows) + 2)
    page.row += 1
    page.put(0, headers[0], theme.HEADER)
    page.put_row(1, _padded(headers[1:], page.columns - 1), replace(theme.HEADER, align="right"))
    page.row += 1
    for row in rows:
        page.put(0, row.label, replace(theme.BODY, wrap=len(row.label) > page.tab.widths[0]))
        first = row.values[0] if row.values else None
        if figures == 1 and isinstance(first, str) and len(first) > page.tab.widths[1]:
            page.put(1, first, replace(theme.PROSE, ruled=True), span=page.columns - 1)
        else:
            _put_figures(page, row, figures)
        page.row += 1


def _put_figures(page: Page, row: Row, figures: int) -> None:
    page.put_row(1, _padded(row.values, figures), replace(_FIGURE, number_format=row.number_format))
    if row.change:
        page.put(figures, row.change[0], replace(_FIGURE, number_format=row.change[1]))
    remarks = _padded([f"   {row.remark}"] if row.remark else [], page.columns - 1 - figures)
    page.put_row(1 + figures, remarks, replace(theme.NOTE, ruled=True, wrap=False))


def _padded(values: Sequence[Value], length: int) -> list[Value]:
    return [*values, *[None] * (length - len(values))]
