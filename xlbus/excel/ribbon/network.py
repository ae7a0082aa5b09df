"""The button that plans a folder of routes on one budget."""

from contextlib import closing
from pathlib import Path

from xlbus.batch.rows import Step
from xlbus.batch.runner import Batch
from xlbus.batch.workers import starter
from xlbus.excel.connection import xw
from xlbus.excel.ribbon.dialogs import progress_of
from xlbus.excel.ribbon.questions import Question, ask_until_accepted
from xlbus.model.errors import require
from xlbus.network.budget import Asked

_NO_LIMIT = "none"  # Excel's box gives an empty answer for Cancel
_HOW = f"Give a number, today, a share of today's such as 90%, or {_NO_LIMIT} for no limit."


def plan_folder(book: xw.Book) -> tuple[bytes, list[str]]:
    """The network workbook, and what to say of it."""
    progress = progress_of(book)

    def report(step: Step) -> None:
        progress(f"{step.stage}: {step.done} of {step.total}")

    def planned(routes: str, results: str, *limits: str) -> tuple[bytes, list[str]]:
        folder, remarks = Path(routes.strip('"')), list[str]()
        require(folder.is_absolute(), f'Found "{routes}"; expected a folder with its whole path.')
        hours, fleet, money = (None if each.casefold() == _NO_LIMIT else each for each in limits)
        asked = Asked.parse(fleet, hours, money, names=("Buses", "Platform hours", "Money"))
        output = folder / results.strip('"')
        progress("Reading the routes")
        with closing(Batch([folder], output, (), remarks.append, asked)) as batch:
            batch.run(starter(None, None), report)
        where = f"The routes' workbooks are in {output}. This is a copy of {batch.network_file}."
        return (output / str(batch.network_file)).read_bytes(), [batch.summary, *remarks, where]

    saved = Path(book.fullname)
    return ask_until_accepted(
        book.app,
        planned,
        Question(
            "Which folder holds the routes' workbooks? They are read as they were last saved.",
            str(saved.parent) if saved.is_absolute() else "",
        ),
        Question("Put the results in which folder, inside that one or elsewhere?", "results"),
        Question(f"How many platform hours a year? {_HOW}", "today"),
        Question(f"How many buses? {_HOW}", "today"),
        Question(f"How much money a year? {_HOW}", _NO_LIMIT),
    )
