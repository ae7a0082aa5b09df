"""What each button does. Every click starts a new Python, so each imports only what it needs."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import xlbus
from xlbus.excel.cells import input_grids, read_line
from xlbus.excel.connection import xw
from xlbus.excel.ribbon.dialogs import progress_of, tell
from xlbus.excel.vba import on_excel

if TYPE_CHECKING:
    from xlbus.model.line import Line
    from xlbus.study.result import Study

_HELP = f"""xlbus {xlbus.__version__}

1. Open an example or a new workbook. Or start from a GTFS feed, or Fit a counter's records.
2. Fill in Settings, Route, Travel times, and Demand or Counts.
3. Check inputs, then Plan. The answer is on the Summary tab.
4. Compare scores every method, and shows what more trips would buy.
5. Keep plan copies the plan to Kept plan. Edit it there, Simulate it, and Export GTFS.
6. Schedule blocks buses and cuts drivers' duties, for this route or a whole GTFS feed.
7. Plan network shares hours, buses or money among a folder of routes.

On Windows, formulas give the same figures: see the category xlbus under Insert Function, and the \
last of the Examples.

If something fails, run this in a terminal: xlbus addin doctor"""


def new_workbook(book: xw.Book) -> None:
    from xlbus import files

    _open_copy(book.app, files.new_workbook(None))


def open_example(book: xw.Book, name: str) -> None:
    from xlbus import files
    from xlbus.examples import example_entries
    from xlbus.excel.formulas import example

    if name == example.NAME:
        _open_copy(book.app, example.formulas_workbook())
    else:
        _open_copy(book.app, files.new_workbook(example_entries(name)))


def import_gtfs(book: xw.Book) -> None:
    from xlbus import files
    from xlbus.excel.ribbon.imports import ask_for_route

    imported = ask_for_route(book.app, progress_of(book))
    next_step = "Fill in Capacity on the Settings tab, and the Counts tab."
    workbook = files.new_workbook(imported.entries)
    _open_copy(book.app, workbook, imported.summary, *imported.warnings, next_step)


def fit(book: xw.Book) -> None:
    from xlbus.excel.ribbon.imports import ask_for_records

    fitted = ask_for_records(book.app, progress_of(book))
    next_step = "The Backtest tab has the figures. Click Plan, and save the workbook."
    _open_copy(book.app, fitted.workbook, fitted.summary, *fitted.warnings, next_step)


def check_inputs(book: xw.Book) -> None:
    from xlbus.planning import check_limits

    line = _read(book)
    check_limits(line)
    sizes = (
        f"{len(each.route)} stations and {each.demand.total:,.0f} riders a day"
        + f" ({each.name})" * line.is_two_way
        for each in line.directions
    )
    found = f"No problems: {'; '.join(sizes)}."
    tell(book.app, found, *line.warnings)


def plan(book: xw.Book) -> None:
    from xlbus import study

    _report(book, study.run(_read(book), progress_of(book)))


def compare(book: xw.Book) -> None:
    from xlbus import study

    _report(book, study.compare(_read(book), progress_of(book)))


def plan_network(book: xw.Book) -> None:
    from xlbus.excel.ribbon.network import plan_folder

    workbook, remarks = plan_folder(book)
    _open_copy(book.app, workbook, *remarks)


def simulate_timetable(book: xw.Book) -> None:
    from xlbus import study

    _report(book, study.score(_read(book), progress_of(book)))


def keep_plan(book: xw.Book) -> None:
    from xlbus.excel.ribbon import hand_over

    hand_over.keep_plan(book)


def export_gtfs(book: xw.Book) -> None:
    from xlbus.excel.ribbon import hand_over

    hand_over.export_feed(book)


def schedule(book: xw.Book) -> None:
    from xlbus.excel.ribbon.scheduling import schedule_book

    if workbook := schedule_book(book):
        _open_copy(book.app, workbook)


def show_help(book: xw.Book) -> None:
    tell(book.app, _HELP)


BUTTONS: dict[str, Callable[..., None]] = {
    button.__name__: button
    for button in (
        *(new_workbook, open_example, import_gtfs, fit),
        *(check_inputs, plan, compare, plan_network),
        *(keep_plan, simulate_timetable, export_gtfs, schedule, show_help),
    )
}


def _open_copy(app: xw.App, workbook: bytes, *remarks: str) -> None:
    """Open it as a new, unsaved workbook, so that the planner chooses where it is kept."""
    template = Path(on_excel(app, "TemplatePath"))
    template.write_bytes(workbook)
    try:
        on_excel(app, "OpenTemplate")
    finally:
        template.unlink()
    if remarks:  # on Windows, the earlier `app` would raise the earlier window
        tell(app.books.active.app, *remarks)


def _read(book: xw.Book) -> "Line":
    progress_of(book)("Reading the inputs")
    return read_line(book, input_grids(book))


def _report(book: xw.Book, study: "Study") -> None:
    from xlbus.excel.writer import write_tabs
    from xlbus.report.tabs import result_tabs

    if remarks := write_tabs(book, result_tabs(study), progress_of(book)):
        tell(book.app, *remarks)
