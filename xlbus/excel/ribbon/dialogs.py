"""Messages, questions and progress, shown in Excel."""

from xlbus.excel.connection import xw
from xlbus.excel.vba import as_text, on_excel
from xlbus.model.progress import Progress

_TITLE = "xlbus"
_LINES_A_PAGE, _LETTERS_A_LINE = 28, 65  # a message box does not scroll


class CancelledError(Exception):
    """The planner backed out of a question, and needs no message."""


def tell(app: xw.App, *paragraphs: str) -> None:
    _show(app, "\n\n".join(paragraphs), "info")


def warn(app: xw.App, message: str) -> None:
    _show(app, message, "critical")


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


def _show(app: xw.App, message: str, mode: str) -> None:
    """Show a message, a page at a time, for as long as the planner wants more."""
    page: list[str] = []
    height = 0
    for line in message.splitlines():
        lines = 1 + len(line) // _LETTERS_A_LINE
        if page and height + lines > _LINES_A_PAGE:
            if not confirm(app, "\n".join(page).strip() + "\n\nThere is more. Show it?"):
                return
            page, height = [], 0
        page.append(line)
        height += lines
    app.alert("\n".join(page).strip(), _TITLE, mode=mode)


def _answered(answer: object) -> str:
    if not as_text(answer):
        raise CancelledError
    return as_text(answer)
