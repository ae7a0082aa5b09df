"""The routes that the inputs of a batch stand for."""

import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from xlbus.batch.ledger import LEDGER_FILE
from xlbus.files import is_backup
from xlbus.inputs.tables import find_tabs
from xlbus.model.errors import InputError, Problem

# The last three cannot be read, but a route must fail aloud rather than drop out of the totals.
_WORKBOOKS = {".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"}
_LOCK = "~$"
_COMMON = {"patterns", "standards"}  # files that a folder of routes may well have for other ends


def find_routes(inputs: Iterable[Path], output: Path, warn: Callable[[str], None]) -> list[Path]:
    """Each workbook and each folder of CSV files, once, at any depth."""
    search = _Search(output, warn)
    routes, problems = [], []
    for path in inputs:
        if path.name.startswith(_LOCK):
            warn(f"Skipped {path}, which is the file that Excel keeps while a workbook is open.")
        elif not os.path.exists(path):  # noqa: PTH110 (Path.exists can raise)
            problems.append(Problem("there is no such file or folder.", str(path)))
        elif os.path.realpath(path) in search.seen:
            warn(f"{path} is among the inputs twice, and is planned once.")
        else:
            routes += search.routes_at(path)
    if problems:
        raise InputError(problems)
    return routes


class _Search:
    def __init__(self, output: Path, warn: Callable[[str], None]) -> None:
        self.output, self.warn = os.path.realpath(output), warn
        self.seen: set[str] = set()

    def routes_at(self, path: Path) -> list[Path]:
        if (real := os.path.realpath(path)) in self.seen:
            return []
        self.seen.add(real)
        try:
            return self._routes_in(path) if path.is_dir() else [path]
        except OSError:
            return [path]  # reading it will fail too, and say why

    def _routes_in(self, folder: Path) -> list[Path]:
        listing = sorted(folder.iterdir(), key=_route_2_before_10)
        entries = [entry for entry in listing if not entry.name.startswith((".", _LOCK))]
        stems = [entry.stem for entry in entries if entry.suffix.lower() == ".csv"]
        tables = find_tabs(stems).keys() - _COMMON
        wanted = [entry for entry in entries if self._may_hold_routes(entry)]
        # One CSV file may be a stray. Two make a route, even if a faulty one.
        if len(tables) > 1 or (tables and not wanted):
            return [folder]
        return [route for entry in wanted for route in self.routes_at(entry)]

    def _may_hold_routes(self, entry: Path) -> bool:
        if is_backup(entry):
            self.warn(f"Skipped {entry}, which is a copy that xlbus kept of a replaced workbook.")
            return False
        if not entry.is_dir():
            return entry.suffix.lower() in _WORKBOOKS
        if os.path.realpath(entry) == self.output:
            return False
        if os.path.lexists(entry / LEDGER_FILE):
            self.warn(f"Skipped {entry}, which holds the results of another batch.")
            return False
        return True


def _route_2_before_10(path: Path) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), path.name.casefold()), path.name
