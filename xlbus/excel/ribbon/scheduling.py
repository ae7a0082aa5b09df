"""The Schedule button."""

import datetime
from dataclasses import replace
from pathlib import Path

from xlbus import files
from xlbus.excel.cells import input_grids, sheet_grid
from xlbus.excel.connection import xw
from xlbus.excel.ribbon.dialogs import ask_for_file, progress_of, tell
from xlbus.excel.ribbon.questions import Question, ask_until_accepted
from xlbus.excel.writer import our_tabs, write_tabs
from xlbus.inputs.origin import Origin
from xlbus.inputs.service import read_service, under_rules
from xlbus.inputs.service_tables import SERVICE_TABLES
from xlbus.inputs.tables import find_tabs
from xlbus.report.schedule import schedule_tabs
from xlbus.schedules.sources import as_day, is_service, read_service_at
from xlbus.scheduling.schedule import Schedule
from xlbus.scheduling.service import Service


def schedule_book(book: xw.Book) -> bytes | None:
    """Schedule a workbook's Trips in place. A route or a feed gives a new workbook, to open."""
    progress = progress_of(book)
    if is_service(book.sheet_names):
        progress("Reading the inputs")
        service = read_service(input_grids(book, SERVICE_TABLES), Path(book.name).stem)
        if remarks := write_tabs(book, schedule_tabs(Schedule.of(service, progress)), progress):
            tell(book.app, *remarks)
        return None
    service = _of_route(book) if "route" in find_tabs(book.sheet_names) else _of_feed(book)
    return files.with_schedule(Schedule.of(replace(service, source=Origin()), progress))


def _of_route(book: xw.Book) -> Service:
    from xlbus.schedules.routes import departures_among, plan_in, service_of

    name, tab = Path(book.name).stem, departures_among(our_tabs(book))
    plan = plan_in(input_grids(book), sheet_grid(book.sheets[tab]) if tab else None, name)
    return under_rules(service_of([plan], name), ())


def _of_feed(book: xw.Book) -> Service:
    progress = progress_of(book)
    progress("Choose a GTFS feed (a .zip file)")
    feed = Path(ask_for_file(book.app))
    return ask_until_accepted(
        book.app,
        lambda day: read_service_at(feed, as_day(day), (), progress),
        Question("Which day's service? Write it as year-month-day.", str(datetime.date.today())),
    )
