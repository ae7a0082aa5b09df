"""The one reader: cells, wherever they come from, to a Line.

Its parts are imported on first use, so that the light ones (`grid`, `tables`, `entries`) stay so.
"""

import os
import reprlib
from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from xlbus.inputs.origin import Origin
from xlbus.model.errors import InputError, require

if TYPE_CHECKING:
    from openpyxl import Workbook

    from xlbus.inputs.files.sources import Source
    from xlbus.inputs.reader import Reading
    from xlbus.model.line import Line

_SLOW_TO_READ_BYTES = 2**20
_EXPECTED = "expected the path of a workbook or of a folder of CSV files, or an openpyxl Workbook"


def read(source: "str | PathLike[str] | Workbook") -> "Line":
    """Read a workbook's file, a folder of CSV files, or an openpyxl Workbook.

    Raises InputError, with every fault of the input among its `problems`.
    """
    if isinstance(source, str | PathLike):
        return read_path(Path(os.fsdecode(source)))
    return _read_in_memory(source)


def read_path(path: Path, overrides: Iterable[tuple[str, str]] = ()) -> "Line":
    """Read a workbook's file or a folder, with some of its settings overridden."""
    from xlbus.inputs.files.sources import Source

    line = read_source(Source.at(path), overrides).line
    return replace(line, source=replace(Origin.of(line), path=path.resolve()))


def read_source(source: "Source", overrides: Iterable[tuple[str, str]] = ()) -> "Reading":
    """Read an input's bytes. `overrides` pair a setting's name with the text of its value."""
    from xlbus.inputs.reader import read_grids, refuse_long_route

    if source.size > _SLOW_TO_READ_BYTES:
        refuse_long_route(source.grids(("route", "travel_times")))
    reading = read_grids(source.grids(), source.name, overrides)
    entries = reading.entries if source.workbook is None else None
    return replace(reading, line=replace(reading.line, source=Origin(source.workbook, entries)))


def _read_in_memory(book: object) -> "Line":
    from openpyxl import Workbook

    from xlbus.inputs.files.workbooks import grids_in_memory
    from xlbus.inputs.reader import read_grids

    if not isinstance(book, Workbook):
        raise InputError(f"source: found {reprlib.repr(book)}; {_EXPECTED}.")
    require(not book.write_only, "source: found a write-only Workbook. Save it, and give its path.")
    is_closed = book.read_only and book._archive.fp is None  # type: ignore[attr-defined]
    require(not is_closed, "source: found a closed Workbook. Read it before you close it.")
    line = read_grids(grids_in_memory(book), "Route").line
    return replace(line, source=Origin.in_memory(book))
