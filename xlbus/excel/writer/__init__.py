"""Put result tabs into an open workbook, in place, so that references to them survive.

The figures go first, to every tab or to none. Their looks follow, and a refusal there costs no
figure.
"""

from collections.abc import Callable, Sequence
from contextlib import ExitStack

from xlbus.excel.connection import xw
from xlbus.excel.faults import explain
from xlbus.excel.vba import add_sheet, as_text, on_excel, on_sheet, show
from xlbus.excel.writer import sheets
from xlbus.excel.writer.charts import draw_charts
from xlbus.model.errors import XlbusError
from xlbus.model.progress import Progress, silent
from xlbus.report.layout import Tab
from xlbus.report.ownership import MARKER, marker_formula, notices, placed

Step = Callable[[xw.Sheet, Tab], None]

_LOOKS: tuple[Step, ...] = (
    sheets.format_numbers,
    sheets.size_cells,
    sheets.style_cells,
    draw_charts,
    sheets.set_pages,
)


def write_tabs(book: xw.Book, tabs: Sequence[Tab], progress: Progress) -> list[str]:
    """Write the tabs. Returns what to tell a planner who might look for them in the wrong place."""
    existing, ours = book.sheet_names, our_tabs(book)
    remarks = notices(
        tabs, existing, ours, lambda name: as_text(book.sheets[name].range("A1").value)
    )
    _write(book, placed(tabs, existing, ours), progress, remarks)
    return remarks


def write_input_tab(book: xw.Book, tab: Tab) -> None:
    """Write one input tab, in place of any of its name."""
    _write(book, [tab], silent, [])


def _write(book: xw.Book, tabs: Sequence[Tab], progress: Progress, remarks: list[str]) -> None:
    for tab in tabs:
        require_writable(book, tab.name)
    refusals: list[Exception] = []
    with book.app.properties(screen_updating=False, calculation="manual"):
        progress("Writing the figures")
        _write_figures(book, tabs)
        for tab in tabs:
            progress(f"Drawing {tab.name}")
            refusals += _attempt(_LOOKS, book, tab)
    for tab in tabs:  # panes can land in the wrong place while the screen is frozen
        refusals += _attempt([sheets.arrange_window], book, tab)
    show(book.sheets[tabs[0].name], "A1")
    if refusals:
        cause = (
            "The figures are new and complete, but Excel refused part of their formatting or "
            f"charts. {explain(refusals[0])}"
        )
        raise XlbusError("\n\n".join([cause, *remarks]))


def our_tabs(book: xw.Book) -> list[str]:
    return [sheet.name for sheet in book.sheets if _is_ours(sheet)]


def require_writable(book: xw.Book, tab: str) -> None:
    if tab not in book.sheet_names:
        if not on_excel(book.app, "CanAddSheets", book.name):
            raise XlbusError(f"Cannot add the tab {tab}. Turn off Review > Protect Workbook.")
    elif on_sheet(book.sheets[tab], "IsProtected"):
        raise XlbusError(f"Cannot write on the tab {tab}. Choose Review > Unprotect Sheet there.")


def _write_figures(book: xw.Book, tabs: Sequence[Tab]) -> None:
    existing = book.sheet_names
    with ExitStack() as undo:
        for tab in tabs:
            if tab.name not in existing:
                add_sheet(book, tab.name)
                if tab.is_result:
                    book.names.add(f"'{tab.name}'!{MARKER}", marker_formula(tab.name))
            sheet = book.sheets[tab.name]
            used = sheet.used_range
            undo.callback(sheets.replace_values, sheet, used.options(ndim=2).value, used.address)
            sheets.replace_values(sheet, sheets.values_of(tab))
        undo.pop_all()


def _attempt(steps: Sequence[Step], book: xw.Book, tab: Tab) -> list[Exception]:
    refusals = []
    for step in steps:
        try:
            step(book.sheets[tab.name], tab)
        except Exception as refusal:
            refusals.append(refusal)
    return refusals


def _is_ours(sheet: xw.Sheet) -> bool:
    return any(
        name.name.rpartition("!")[2] == MARKER and name.refers_to == marker_formula(sheet.name)
        for name in sheet.names
    )
