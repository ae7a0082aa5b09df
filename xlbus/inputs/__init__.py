"""The one reader: cells, wherever they come from, to a Line.

Its parts are imported on first use, so that the light ones (`grid`, `tables`, `entries`) stay so.
"""

from collections.abc import Iterable
from os import PathLike
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from openpyxl import Workbook

    from xlbus.inputs.files.sources import Source
    from xlbus.inputs.reader import Reading
    from xlbus.model.line import Line

_SLOW_TO_READ_BYTES = 2**20


def read(source: "str | PathLike[str] | Workbook") -> "Line":
    """Read a workbook's file, a folder of CSV files, or an openpyxl Workbook.

    Raises InputError, with every fault of the input among its `problems`.
    """
    from xlbus.inputs.files.sources import Source
    from xlbus.inputs.reader import read_grids

    if isinstance(source, str | PathLike):
        return read_source(Source.at(source)).line

    from xlbus.inputs.files.workbooks import grids_in_memory

    return read_grids(grids_in_memory(source), "Route").line


def read_source(source: "Source", overrides: Iterable[tuple[str, str]] = ()) -> "Reading":
    """`overrides` are pairs of a setting's name and the text of its value."""
    from xlbus.inputs.reader import read_grids, refuse_long_route

    if source.size > _SLOW_TO_READ_BYTES:
        refuse_long_route(source.grids(("route", "travel_times")))
    return read_grids(source.grids(), source.name, overrides)
