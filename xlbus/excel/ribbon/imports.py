"""The questions that Import GTFS asks."""

import datetime
from collections.abc import Callable
from typing import TypeVar

from xlbus.excel.connection import xw
from xlbus.excel.ribbon.dialogs import CancelledError, ask, ask_for_file, confirm
from xlbus.gtfs.importing import Imported, import_route
from xlbus.model.errors import InputError
from xlbus.model.progress import Progress

Answer = TypeVar("Answer")

_QUESTIONS = {
    "route": "Which route? Give its public number or its id.",
    "direction": "Which direction? The feed numbers them 0 and 1.",
    "date": "Which day's service? Write it as year-month-day.",
    "cv": "A schedule has no standard deviations. Assume what share of each mean, from 0 to 1?",
}


def ask_for_route(app: xw.App, progress: Progress) -> Imported:
    """A refusal names the routes or days that the feed has, so the planner may try again."""
    progress("Choose a GTFS feed (a .zip file)")
    feed = ask_for_file(app)
    answers = {"route": "", "direction": "0", "date": str(datetime.date.today()), "cv": "0.2"}
    while True:
        answers = {key: ask(app, question, answers[key]) for key, question in _QUESTIONS.items()}
        progress("Reading the feed")
        try:
            return import_route(
                feed,
                answers["route"],
                _parsed(answers["direction"], int, "0 or 1"),
                _parsed(answers["date"], datetime.date.fromisoformat, "a date such as 2025-01-31"),
                _parsed(answers["cv"].replace(",", "."), float, "a number such as 0.2"),
            )
        except InputError as error:
            if not confirm(app, f"{error}\n\nChange your answers and try again?"):
                raise CancelledError from None


def _parsed(text: str, parse: Callable[[str], Answer], expected: str) -> Answer:
    try:
        return parse(text)
    except ValueError:
        raise InputError(f'Found "{text}"; expected {expected}.') from None
