"""Every setting, with its value, its default and what it does. The few that all need lead."""

from dataclasses import replace

from xlbus.inputs.entries import Entries
from xlbus.inputs.tables import TABLES, Table
from xlbus.model.kinds import Kind, Share
from xlbus.model.settings import DEFAULTS, SETTINGS, Settings
from xlbus.model.settings_tab import SettingsTab
from xlbus.planning.methods import METHOD_CHOICE
from xlbus.report import theme
from xlbus.report.layout import Area, Tab
from xlbus.report.table import Page
from xlbus.report.template import form

_FIRST = (
    *("route_name", "capacity", "service_level", "directions", "max_headway_min", "headways"),
    *("layover_min", "depot_run_min", "cost_per_platform_hour"),
)
_WIDTHS = (26, 31, 27, 84)
_VALUE = replace(theme.BODY, fill=theme.PALE_BLUE, align="left", wrap=True)
_HELP = replace(theme.NOTE, ruled=True)


def opened_settings(table: Table, entries: Entries) -> Page:
    """A Settings tab, as far as its header."""
    page = form.opened(table, entries, len(_WIDTHS))
    page.tab.widths, page.tab.landscape = dict(enumerate(_WIDTHS)), True
    page.tab.pages_tall = 1
    headers = *(column.label for column in table.columns), "If left blank", "What it does"
    for column, header in enumerate(headers):
        page.put(column, header, theme.HEADER)
    return page


def settings_tab(entries: Entries) -> Tab:
    page = opened_settings(TABLES["settings"], entries)
    # The tabs hold only the rows that were picked, and no column to pick them by.
    given = {**entries.settings, "use_rows_where": None}
    others = [key for key in SETTINGS if key not in _FIRST]
    if given.get("cost_per_bus_hour") is None:  # beside the platform hour, it would count twice
        others.remove("cost_per_bus_hour")
    for key in *_FIRST, *others:
        page.row += 1
        if key == others[0]:
            page.put(0, "More settings", theme.HEADING)
            page.put(2, "Most routes need none of these.", replace(theme.NOTE, wrap=False))
            page.tab.heights[page.row] = 30
            page.row += 1
        add_setting(page, Settings, key, given.get(key, DEFAULTS[key]))
    return form.closed(page)


def add_setting(page: Page, tab: type[SettingsTab], key: str, value: object) -> None:
    setting, default = tab.table()[key], tab.defaults()[key]
    kind = METHOD_CHOICE if key == "method" else setting.kind
    # Where a blank would bring back a default, only the word lifts a limit.
    takes_none = setting.unset is not None and default is not None
    shown = "none" if value is None and takes_none else form.cell(value, kind)
    page.put(0, setting.name, replace(theme.BODY, bold=key == "capacity"))
    page.put(1, shown, replace(_VALUE, number_format=form.number_format(kind, [value])))
    page.put(2, _default_text(default, kind) or setting.unset or "required", _HELP)
    page.put(3, setting.help, _HELP)
    if not takes_none:
        page.tab.rules += form.rules(Area(page.row, 1), kind)
    page.tab.heights[page.row] = 18


def _default_text(default: object, kind: Kind) -> str:
    if default is None:
        return ""
    return f"{default:.0%}" if isinstance(kind, Share) else str(default)
