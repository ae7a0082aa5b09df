"""The first tab: what to fill in, and how to run it."""

from collections.abc import Sequence
from dataclasses import replace

from xlbus.inputs.tables import Table
from xlbus.report import theme
from xlbus.report.layout import Tab
from xlbus.report.table import Page

_LABEL = replace(theme.BODY, bold=True, color=theme.NAVY)
_TEXT = replace(theme.BODY, wrap=True)

_PURPOSE = (
    "xlbus works out when to dispatch the buses, and how many riders will be left at the stop."
)
_SAMPLES = (
    "Settings, Route, Travel times and Demand hold samples: type or paste over them, and delete any"
    " sample rows that are left."
)
_STREET = (
    "Group size and Day-to-day variation start at values typical of real routes. xlbus fit finds"
    " your own, from a counter's export."
)
_RUNNING = {
    "In Excel": "With the add-in installed, use the xlbus tab of the ribbon.",
    "In a terminal": "Save and close this file, then type:  xlbus run FILE.xlsx",
    "Results": "They arrive as new tabs, starting with Summary. The next run replaces them; rename"
    " one to keep it.",
    "Handing over": "Keep plan copies the plan to a Kept plan tab, to edit, simulate and export."
    " Timetable stays today's service.",
}
_TIPS = {
    "Columns": "Select a header to see what goes under it. Pale headers are optional.",
    "Times": "Write 6:30. The day may pass midnight: 25:15 is a quarter past one.",
    "Both directions": "Set Directions to both. The way back is the same stations reversed,"
    " unless Route has a Direction column.",
    "Your own work": "Add any tabs and columns that you like. xlbus changes none of them.",
}


def read_me_tab(tables: Sequence[Table], is_two_way: bool, has_samples: bool) -> Tab:
    page = Page("Read me", "Plan a bus route with xlbus", columns=2)
    page.tab.widths = {0: 17, 1: 104}
    scope = "both directions" if is_two_way else "one direction"
    page.text(
        f"Describe {'one or both directions' if has_samples else scope} of one route, on one kind"
        " of day."
    )
    page.text(_PURPOSE)
    page.heading("1. Fill in the tabs")
    if has_samples:
        page.text(_SAMPLES)
        page.text(_STREET)
    _list(page, {table.tab: table.help for table in tables})
    page.heading("2. Run it")
    _list(page, _RUNNING)
    page.heading("Good to know")
    _list(page, _TIPS)
    return replace(page.finished(), is_result=False)


def _list(page: Page, items: dict[str, str]) -> None:
    for label, text in items.items():
        page.put(0, label, _LABEL)
        page.put(1, text, _TEXT)
        page.tab.heights[page.row] = 21
        page.row += 1
