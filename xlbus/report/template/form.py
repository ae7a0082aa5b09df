"""What every input tab has: a title, notes, and cells that know what they hold."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from xlbus.inputs.entries import Entries
from xlbus.inputs.tables import Table
from xlbus.model.clock import DAY_MIN
from xlbus.model.kinds import Choice, Clock, Flag, Kind, Number, Share
from xlbus.report import theme
from xlbus.report.layout import Area, Rule, Tab, Value
from xlbus.report.table import Page

_MOST_DECIMALS = 5
_REMARK = replace(theme.BAD_NEWS, size=11, bold=False)


def opened(table: Table, entries: Entries, columns: int) -> Page:
    """A page that stands at its header row."""
    page = Page(table.tab, table.tab, columns, landscape=False)
    page.text(table.help, theme.NOTE)
    if remark := entries.notes.get(table.key):
        page.text(remark, _REMARK)
    page.tab.frozen, page.tab.header_row = (page.row + 1, 0), page.row
    return page


def closed(page: Page) -> Tab:
    """The finished tab. No print area or count of pages limits it, since rows may be added."""
    pages_tall = page.tab.pages_tall
    return replace(page.finished(), is_result=False, printed=None, pages_tall=pages_tall)


def cell(value: Any, kind: Kind) -> Value:
    if value is None:
        return None
    match kind:
        case Flag():
            return "yes" if value else None
        case Clock():
            return float(value) / DAY_MIN
        case Share() if value == 1:
            return "100%"  # as a number, it could be read as 1%
        case Number():
            return float(value)
    return str(value)


def number_format(kind: Kind, values: Iterable[Any]) -> str:
    match kind:
        case Clock():
            return theme.TIME if any(value and value % 1 for value in values) else "[h]:mm"
        case Share():
            return "0.0#%"
        case Number():
            return _decimals({float(value) for value in values if value is not None})
    return "@"  # or Excel would turn a typed 0067 into 67, and 1-2 into a date


def _decimals(figures: set[float]) -> str:
    """A format that lines the figures up, with room for more decimals in those typed later."""
    needed = (n for n in range(_MOST_DECIMALS) if all(round(x, n) == x for x in figures))
    places = next(needed, _MOST_DECIMALS)
    return f"0.{'0' * places:#<{_MOST_DECIMALS}}" if places else "General"


def rules(area: Area, kind: Kind) -> list[Rule]:
    hint = f"Expected {kind.expected}."
    match kind:
        case Flag():
            return [Rule(area, hint, choices=["yes"])]
        case Choice():
            return [Rule(area, hint, choices=list(kind.options))]
        case Number():
            unit = DAY_MIN if isinstance(kind, Clock) else 1
            high = kind.high / unit if math.isfinite(kind.high) else None
            return [Rule(area, hint, low=kind.low / unit, high=high)]
    return []
