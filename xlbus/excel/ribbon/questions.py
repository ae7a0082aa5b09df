"""Ask a few questions, and again for as long as the answers are refused."""

import re
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from xlbus.excel.connection import xw
from xlbus.excel.ribbon.dialogs import CancelledError, ask, confirm
from xlbus.model.errors import InputError

Result = TypeVar("Result")

# A refusal shows the command's option that would mend it. Here, only its value is to be typed.
_OPTION = re.compile(r'--set "Use rows where=|--column "')


class Question(NamedTuple):
    text: str
    suggestion: str = ""
    after_refusal: bool = False  # few planners need it, so at first its suggestion stands


def ask_until_accepted(app: xw.App, attempt: Callable[..., Result], *questions: Question) -> Result:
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


def parsed(text: str, parse: Callable[[str], Result], expected: str) -> Result:
    try:
        return parse(text)
    except ValueError:
        raise InputError(f'Found "{text}"; expected {expected}.') from None
