"""The input tabs of a workbook, laid out so that they explain themselves."""

from dataclasses import replace
from typing import Any

from xlbus.inputs.entries import Entries
from xlbus.inputs.tables import TABLES, Column, Table
from xlbus.model.kinds import Flag
from xlbus.model.settings import BOTH
from xlbus.report.layout import Tab
from xlbus.report.template.read_me import read_me_tab
from xlbus.report.template.samples import SAMPLES
from xlbus.report.template.settings_tab import settings_tab
from xlbus.report.template.table_tabs import tabs_for

_CALLS = "Yes where this pattern calls."


def input_tabs(entries: Entries | None, **settings: Any) -> list[Tab]:
    """The Read me and input tabs. Without entries, they hold a few rows to type over."""
    shown = SAMPLES if entries is None else entries
    shown = replace(shown, settings={**shown.settings, **settings})
    tables = [_as_needed(table, shown) for table in TABLES.values()]
    tables = [table for table in tables if table.columns]
    return [
        read_me_tab(
            tables, is_two_way=shown.settings.get("directions") == BOTH, has_samples=entries is None
        ),
        settings_tab(shown),
        *tabs_for(tables[1:], shown),
    ]


def _as_needed(table: Table, entries: Entries) -> Table:
    """The table with the columns to show. Extra ones, and extra tabs, show only where filled."""
    given, route = (entries.tables.get(key, {}) for key in (table.key, "route"))
    filled = {key for key, values in given.items() if any(map(_is_filled, values))}
    filled.update(["direction"] if any(route.get("direction", ())) else [])
    if table.is_extra and not any(map(len, given.values())):
        return replace(table, columns=())
    columns = [c for c in table.columns if not c.is_extra or c.key in filled]
    if table.key == "patterns":
        names = [name for name in given if name not in ("direction", "station")]
        columns += [Column(name, name, (), Flag(), True, _CALLS) for name in names]
    return replace(table, columns=tuple(columns))


def _is_filled(value: object) -> bool:
    return value is not False and value not in (None, "")
