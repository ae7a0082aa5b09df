"""Tells what kind of input a path is, and reads it as a service."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from xlbus.inputs.files.sources import Source
from xlbus.inputs.origin import Origin
from xlbus.inputs.service import read_service, under_rules
from xlbus.inputs.service_tables import SERVICE_TABLES
from xlbus.inputs.tables import TABLES, find_tabs
from xlbus.model.errors import InputError, require
from xlbus.model.progress import Progress, silent
from xlbus.scheduling.service import Service

_TELLING = {key: (SERVICE_TABLES | TABLES)[key] for key in ("trips", "places", "route")}


def as_day(given: object) -> datetime.date | None:
    try:
        return None if given is None else datetime.date.fromisoformat(str(given).strip()[:10])
    except ValueError:
        raise InputError(f"date: found {given!r}; expected a date such as 2025-01-31.") from None


def is_service(tab_names: Sequence[str]) -> bool:
    """Whether these are a schedule's tabs. A route's workbook may have a Trips tab of its own."""
    found = find_tabs(tab_names, _TELLING).keys()
    return found >= {"trips", "places"} or (bool(found) and "route" not in found)


def read_service_at(
    path: Path,
    day: datetime.date | None = None,
    overrides: Sequence[tuple[str, str]] = (),
    progress: Progress = silent,
) -> Service:
    progress(f"Reading {path.name}")
    name = path.resolve().name if path.is_dir() else path.stem
    workbook = None
    if path.suffix.lower() == ".zip" or _has(path, "stop_times.txt"):
        from xlbus.gtfs.feed import open_feed
        from xlbus.gtfs.whole_day import service_in

        feed = open_feed(path)
        if day is None:
            raise InputError("A feed needs the day to schedule. Add such as --date 2025-01-31.")
        service = under_rules(service_in(feed, day, name), overrides)
    elif is_service(tab_names(path)):
        source = Source.at(path, SERVICE_TABLES)
        service = read_service(source.grids(SERVICE_TABLES, SERVICE_TABLES), name, overrides)
        workbook = source.workbook
    else:
        from xlbus.schedules.routes import plans_at, service_of

        plans = plans_at(_routes_at(path), day, progress)
        service = under_rules(service_of(plans, name), overrides)
    return replace(service, source=Origin(workbook, path=path.resolve()))


def tab_names(path: Path) -> list[str]:
    """A workbook's tabs, or a folder's CSV files."""
    from xlbus.inputs.files.archive import open_archive
    from xlbus.inputs.files.worksheets import SavedBook

    if path.is_dir():
        return [each.stem for each in _listing(path) if each.suffix.lower() == ".csv"]
    source = Source.at(path)
    source.grids(())  # refuses a damaged file
    return list(SavedBook(open_archive(source.workbook or b"")).tabs)


def _routes_at(path: Path) -> list[Path]:
    """The route itself, or those of a folder, where a batch also keeps its network workbook."""
    from xlbus.files import is_backup

    def is_route(each: Path) -> bool:
        return "route" in find_tabs(tab_names(each))

    if is_route(path):
        return [path]
    routes = [
        each
        for each in (_listing(path) if path.is_dir() else ())
        if each.is_dir() or each.suffix.lower() in (".xlsx", ".xlsm")
        if not each.name.startswith((".", "~$")) and not is_backup(each) and is_route(each)
    ]
    require(
        routes,
        f"{path}: found nothing to schedule; expected Trips and Places tabs or their CSV files, a"
        " GTFS feed, a route, or a folder of routes such as a batch's results.",
    )
    return routes


def _has(folder: Path, name: str) -> bool:
    return folder.is_dir() and any(each.name.lower() == name for each in _listing(folder))


def _listing(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"Cannot read {folder}: {error.strerror}.") from None
