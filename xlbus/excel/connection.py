"""Imports xlwings, and mends its habits. Every other module takes `xw` from here."""

import atexit
import sys
from contextlib import suppress
from functools import partialmethod
from importlib import import_module

__all__ = ["addin_macro", "xw"]

try:
    import xlwings as xw
finally:  # an import that fails half way has already left its hook
    # At exit, xlwings on Windows force-kills each Excel with no workbook window of its own, such
    # as one in Protected View. On macOS it runs any macro named CleanUp, even the planner's.
    for _name in ("xlwings._xlwindows", "xlwings._xlmac"):
        if _name in sys.modules:
            atexit.unregister(sys.modules[_name].cleanup)


def addin_macro(name: str) -> str:
    """A macro's full name. By its bare name, Excel would look in the active workbook first."""
    # The VBA that started this Python put its own file's name on the command line.
    given = (each.removeprefix("--wb=") for each in sys.argv if each.startswith("--wb="))
    addin = next(given, "xlbus.xlam").replace("'", "''")
    return f"'{addin}'!{name}"


def _wait_without_limit() -> None:
    """Lift appscript's limit of 60 s on a call, since a planner may take longer over a dialog."""
    command = import_module("appscript.reference").Command
    command.__call__ = partialmethod(command.__call__, timeout=-1)


def _end_click() -> None:
    """Have the add-in clear the status bar, and show what this Python left on standard error."""
    with suppress(Exception):  # Excel may have been closed meanwhile
        xw.apps.active.macro(addin_macro("CleanUp"))()


if "xlwings._xlmac" in sys.modules:
    _wait_without_limit()
    if "--from_xl=1" in sys.argv:
        atexit.register(_end_click)
