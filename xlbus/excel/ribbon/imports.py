"""The questions of the buttons that start a workbook from a file: Import GTFS, and Fit."""

import datetime
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from xlbus.excel.connection import xw
from xlbus.excel.ribbon.dialogs import CancelledError, ask, ask_for_file, confirm
from xlbus.model.errors import InputError, require
from xlbus.model.progress import Progress

if TYPE_CHECKING:
    from xlbus.fitting.workbook import Fitted
    from xlbus.gtfs.importing import Imported

Result = TypeVar("Result")

# Excel's box gives an empty answer for Cancel, so "nothing" needs a word.
_ALL_ROWS, _NO_HEADINGS = "all", "none"
# A refusal shows the command's option that would mend it. Here, only its value is to be typed.
_OPTION = re.compile(r'--set "Use rows where=|--column "')


class _Question(NamedTuple):
    text: str
    suggestion: str = ""
    after_refusal: bool = False  # few planners need it, so at first its suggestion stands


def ask_for_route(app: xw.App, progress: Progress) -> "Imported":
    """Import the route of a GTFS feed that the planner chooses."""
    from xlbus.gtfs.importing import import_route

    def imported(route: str, direction: str, date: str, cv: str) -> "Imported":
        progress("Reading the feed")
        day = _parsed(date, datetime.date.fromisoformat, "a date such as 2025-01-31")
        share = _parsed(cv.replace(",", "."), float, "a number such as 0.2")
        return import_route(feed, route, direction, day, share)

    progress("Choose a GTFS feed (a .zip file)")
    feed = ask_for_file(app)
    return _ask_until_accepted(
        app,
        imported,
        _Question("Which route? Give its public number or its id."),
        _Question("Which direction? Give 0 or 1, as the feed numbers them, or both.", "0"),
        _Question("Which day's service? Write it as year-month-day.", str(datetime.date.today())),
        _Question(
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
    return _ask_until_accepted(
        app,
        fitted,
        _Question("Capacity: how many riders does a bus hold?"),
        _Question("Use which rows? For some only, write such as Route=7; Direction=0", _ALL_ROWS),
        _Question(
            "Which headings need naming? Write such as boardings=Ons; station=Stop",
            _NO_HEADINGS,
            after_refusal=True,
        ),
    )


def _ask_until_accepted(
    app: xw.App, attempt: Callable[..., Result], *questions: _Question
) -> Result:
    """Ask, and try the answers. A refusal says what the file has, so the planner may try again."""
    answers, was_refused = [question.suggestion for question in questions], False
    while True:
        answers = [
            ask(app, question.text, answer) if was_refused or not question.after_refusal else answer
            for question, answer in zip(questions, answers, strict=True)
        ]
        try:
            return attempt(*answers)
        except InputError as error:
            was_refused, refusal = True, _OPTION.sub('"', str(error))
            if not confirm(app, f"{refusal}\n\nChange your answers and try again?"):
                raise CancelledError from None


def _columns(text: str) -> dict[str, str]:
    if text.casefold() == _NO_HEADINGS:
        return {}
    pairs = [each.partition("=") for each in re.split('[;"]', text) if each.strip()]
    expected = "expected NAME=HEADING, such as boardings=Ons"
    require(all(heading.strip() for *_, heading in pairs), f'Found "{text}"; {expected}.')
    return {name.strip(): heading.strip() for name, _, heading in pairs}


def _parsed(text: str, parse: Callable[[str], Result], expected: str) -> Result:
    try:
        return parse(text)
    except ValueError:
        raise InputError(f'Found "{text}"; expected {expected}.') from None
