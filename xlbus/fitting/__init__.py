"""Fits the model to a counter's records, and checks it on them.

    export ──► visits ──► runs ──► service ──► mean day ──► input tabs
                                      └──► replay ──► street values, and the Backtest tab

Its parts are imported on first use, since they load a table library.
"""

import os
import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlbus.model.errors import require
from xlbus.model.progress import Progress, silent

if TYPE_CHECKING:
    from xlbus.fitting.workbook import Fitted
    from xlbus.model.line import Line


def fit(
    visits: str | os.PathLike[str], *, columns: Mapping[str, str] | None = None, **settings: Any
) -> "Line":
    """The line that `xlbus fit` would write. Raises InputError.

    Settings go by their names in Python, and `capacity` is required. `columns` names any headings
    that are not recognised, as in `{"boardings": "Zustieg"}`.
    """
    from xlbus.fitting.workbook import fitted
    from xlbus.inputs import read_source
    from xlbus.inputs.files.sources import Source

    expected = "expected the path of a CSV file, a workbook, a folder or a zip"
    require(
        isinstance(visits, str | os.PathLike), f"visits: found {reprlib.repr(visits)}; {expected}."
    )
    columns = {} if columns is None else columns
    require(
        isinstance(columns, Mapping)
        and all(isinstance(t, str) for t in [*columns, *columns.values()]),
        f'columns: found {reprlib.repr(columns)}; expected headings, as in {{"boardings": "Ons"}}.',
    )
    found = fitted(Path(os.fsdecode(visits)), settings, columns, silent)
    line = read_source(Source(found.name, workbook=found.workbook)).line
    return replace(line, warnings=(*found.warnings, *line.warnings))


def fit_records(
    path: Path,
    overrides: Iterable[tuple[str, str]] = (),
    columns: Mapping[str, str] | None = None,
    progress: Progress = silent,
) -> "Fitted":
    """A workbook fitted to the records at a path. `overrides` pair settings with their texts."""
    from xlbus.fitting.workbook import fitted
    from xlbus.inputs.tabs.settings import check_overrides

    return fitted(Path(path), check_overrides(overrides), columns or {}, progress)
