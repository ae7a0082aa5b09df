"""Where every click on the ribbon arrives."""

import sys
from contextlib import suppress

from xlbus.excel.connection import xw
from xlbus.excel.faults import explain, forget_fault
from xlbus.excel.ribbon.buttons import BUTTONS
from xlbus.excel.ribbon.dialogs import CancelledError, progress_of, warn
from xlbus.excel.vba import show
from xlbus.model.errors import InputError


def click(button: str) -> None:
    """Run the function that a button's id names. What follows a dot is its argument."""
    name, *arguments = button.split(".")
    forget_fault()
    try:
        excel = _calling_excel()
        with excel.properties(status_bar=excel.status_bar), suppress(CancelledError):
            _run(name, excel.books.active, arguments)
    except Exception as error:
        _report(explain(error))


def _run(name: str, book: xw.Book, arguments: list[str]) -> None:
    progress_of(book)("Starting")
    try:
        BUTTONS[name](book, *arguments)
    except InputError as error:
        with suppress(Exception):  # a sheet may forbid selecting, and the message matters more
            first = next(problem for problem in error.problems if problem.tab and problem.cell)
            show(book.sheets[first.tab], str(first.cell))
        raise


def _calling_excel() -> xw.App:
    """The Excel that was clicked. Only Windows runs several, and can find the calling add-in."""
    platform = sys.platform
    return xw.Book.caller().app if platform == "win32" else xw.apps.active


def _report(message: str) -> None:
    try:
        warn(_calling_excel(), message)
    except Exception:
        sys.exit(message)  # Excel is out of reach, but its VBA shows what we leave on stderr
