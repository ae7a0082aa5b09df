"""The buttons that keep a plan and publish it."""

import datetime
from pathlib import Path

from xlbus.excel.cells import input_grids, sheet_grid
from xlbus.excel.connection import xw
from xlbus.excel.ribbon.dialogs import confirm, progress_of, tell
from xlbus.excel.ribbon.questions import Question, ask_until_accepted, parsed
from xlbus.excel.writer import our_tabs, write_input_tab
from xlbus.inputs.tabs.timetable import is_kept_plan
from xlbus.model.errors import require

_DATE = "a date such as 2025-01-31"


def keep_plan(book: xw.Book) -> None:
    from xlbus.keeping import departures_tab, keep

    departures = sheet_grid(book.sheets[departures_tab(our_tabs(book))])
    kept = keep(input_grids(book), departures, Path(book.name).stem)
    question = f"{kept.tab.name} has been edited. Replace it with the plan on the result tabs?"
    if not kept.replaces_edits or confirm(book.app, question):
        write_input_tab(book, kept.tab)


def export_feed(book: xw.Book) -> None:
    from xlbus.files import save
    from xlbus.gtfs.publisher import Publisher
    from xlbus.gtfs.publishing import check_feed_path, publish

    def checked(file: str, agency: str, url: str, zone: str, *days: str) -> tuple[Path, Publisher]:
        require(Path(file).is_absolute(), f'Found "{file}"; expected a file with its folder.')
        check_feed_path(Path(file))
        start, end = (parsed(day, datetime.date.fromisoformat, _DATE) for day in days)
        return Path(file), Publisher(agency, url, zone, start, end)

    grids, usual = input_grids(book), Publisher()
    today = not ("kept_plan" in grids and is_kept_plan(grids["kept_plan"]))
    if today and not confirm(book.app, "No plan has been kept. Export the Timetable tab?"):
        return
    path, publisher = ask_until_accepted(
        book.app,
        checked,
        Question("Save the feed as which file?", str(_beside(book))),
        Question("Which agency runs the route?", usual.agency),
        Question("What is its website?", usual.url),
        Question("What is its time zone? Write such as America/Bogota.", usual.timezone),
        Question("On which day does service start? Write it as year-month-day.", str(usual.start)),
        Question("On which day does it end?", str(usual.end)),
    )
    progress_of(book)("Checking the trips")
    published = publish(grids, Path(book.name).stem, publisher, today=today)
    save(path, published.feed)
    tell(book.app, f"Wrote {path}: {published.summary}", *published.warnings)


def _beside(book: xw.Book) -> Path:
    """A name for the feed. A workbook that is unsaved, or on the web, has no folder to offer."""
    saved = Path(book.fullname)
    return (saved if saved.is_absolute() else Path.home() / book.name).with_suffix(".zip")
