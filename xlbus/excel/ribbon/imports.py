"""The questions of the buttons that start a workbook from a file: Import GTFS, and Fit."""

import datetime
import re
from pathlib import Path
from typing import TYPE_CHECKING

from xlbus.excel.connection import xw
from xlbus.excel.ribbon.dialogs import ask_for_file
from xlbus.excel.ribbon.questions import Question, ask_until_accepted, parsed
from xlbus.model.errors import require
from xlbus.model.progress import Progress

if TYPE_CHECKING:
    from xlbus.fitting.workbook import Fitted
    from xlbus.gtfs.importing import Imported

# Excel's box gives an empty answer for Cancel, so "nothing" needs a word.
_ALL_ROWS, _NO_HEADINGS = "all", "none"


def ask_for_route(app: xw.App, progress: Progress) -> "Imported":
    """Import the route of a GTFS feed that the planner chooses."""
    from xlbus.gtfs.importing import import_route

    def imported(route: str, direction: str, date: str, cv: str) -> "Imported":
        progress("Reading the feed")
        day = parsed(date, datetime.date.fromisoformat, "a date such as 2025-01-31")
        share = parsed(cv.replace(",", "."), float, "a number such as 0.2")
        return import_route(feed, route, direction, day, share)

    progress("Choose a GTFS feed (a .zip file)")
    feed = ask_for_file(app)
    return ask_until_accepted(
        app,
        imported,
        Question("Which route? Give its public number or its id."),
        Question("Which direction? Give 0 or 1, as the feed numbers them, or both.", "0"),
        Question("Which day's service? Write it as year-month-day.", str(datetime.date.today())),
        Question(
            "A schedule has no standard deviations. Assume what share of each mean, from 0 to 1?",
            "0.2",
        ),
    )


def ask_for_records(app: xw.App, progress: Progress) -> "Fitted":
    """Fit a workbook to the counter's records that the planner chooses."""
    from xlbus.fitting import fit_records

    def fitted(capacity: str, rows: str, headings: str) -> "Fitted":
        settings = [("Capacity", capacity)]
        if rows.casefold() != _ALL_ROWS:
            settings.append(("Use rows where", rows.strip('"')))
        return fit_records(records, settings, _columns(headings), progress)

    progress("Choose the records: a CSV file, a workbook, or a TIDES or GTFS-ride zip")
    records = Path(ask_for_file(app))
    return ask_until_accepted(
        app,
        fitted,
        Question("Capacity: how many riders does a bus hold?"),
        Question("Use which rows? For some only, write such as Route=7; Direction=0", _ALL_ROWS),
        Question(
            "Which headings need naming? Write such as boardings=Ons; station=Stop",
            _NO_HEADINGS,
            after_refusal=True,
        ),
    )


def _columns(text: str) -> dict[str, str]:
    if text.casefold() == _NO_HEADINGS:
        return {}
    pairs = [each.partition("=") for each in re.split('[;"]', text) if each.strip()]
    expected = "expected NAME=HEADING, such as boardings=Ons"
    require(all(heading.strip() for *_, heading in pairs), f'Found "{text}"; {expected}.')
    return {name.strip(): heading.strip() for name, _, heading in pairs}
