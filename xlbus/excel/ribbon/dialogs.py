"""Messages, questions and progress, shown in Excel."""

from xlbus.excel.connection import xw
from xlbus.excel.vba import as_text, on_excel
from xlbus.model.progress import Progress

_TITLE = "xlbus"
_LINES_A_PAGE = 12  # a message box does not scroll


class CancelledError(Exception):
    """The planner backed out of a question, and needs no message."""


def tell(app: xw.App, message: str) -> None:
    app.alert(message, _TITLE, mode="info")


def warn(app: xw.App, message: str) -> None:
    lines = message.splitlines()
    while len(lines) > _LINES_A_PAGE:
        page, lines = lines[:_LINES_A_PAGE], lines[_LINES_A_PAGE:]
        if not confirm(app, "\n".join([*page, "", f"Show the other {len(lines):,}?"])):
            return
    app.alert("\n".join(lines), _TITLE, mode="critical")


def ask(app: xw.App, question: str, suggestion: str = "") -> str:
    return _answered(on_excel(app, "AskText", question, suggestion)).strip()


def ask_for_file(app: xw.App) -> str:
    return _answered(on_excel(app, "AskFile"))


def confirm(app: xw.App, question: str) -> bool:
    return bool(app.alert(question, _TITLE, buttons="yes_no") == "yes")


def progress_of(book: xw.Book) -> Progress:
    app = book.app

    def progress(step: str) -> None:
        app.status_bar = f"xlbus: {step}"

    return progress


def _answered(answer: object) -> str:
    if not as_text(answer):
        raise CancelledError
    return as_text(answer)
