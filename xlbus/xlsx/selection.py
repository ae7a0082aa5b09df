"""Which tab a workbook opens on.

Each sheet records whether it is selected, and with two selected Excel types into both. The
planner's sheets are never edited, so the workbook turns to the results only if none of them is.
"""

from collections.abc import Sequence

from xlbus.xlsx.book import Book, Sheet
from xlbus.xlsx.markup import child, is_on, local_name, number, opening_tags
from xlbus.xlsx.package import Package

_BEFORE_VIEWS = (
    *("fileVersion", "fileSharing", "workbookPr", "AlternateContent", "revisionPtr"),
    "workbookProtection",
)


def open_on_results(book: Book, results: Sequence[Sheet]) -> None:
    """Have the workbook open on the first of these sheets, which are fresh and deselected."""
    package = book.package
    theirs = [sheet for sheet in book.sheets.values() if _is_selected(package, sheet)]
    shown = next((sheet for sheet in results if sheet.visible), None)
    if theirs:
        if _active_position(book) in (sheet.position for sheet in results):
            _activate(book, theirs[0])
    elif shown:
        _activate(book, shown)
        selected = b'<sheetView tabSelected="1" '
        package[shown.part] = package[shown.part].replace(b"<sheetView ", selected, 1)


def deselected(drawn_sheet: bytes) -> bytes:
    head, mark, cells = drawn_sheet.partition(b"<sheetData")
    return head.replace(b' tabSelected="1"', b"") + mark + cells


def with_no_tab_selected(drawn: bytes) -> bytes:
    """A new workbook that opens on its first tab, and after a run can open on the results."""
    package = Package(drawn)
    for sheet in Book(package).sheets.values():
        package[sheet.part] = deselected(package[sheet.part])
    return package.zipped()


def _active_position(book: Book) -> int:
    view = book.root.find("{*}bookViews/{*}workbookView")
    return 0 if view is None else number(view, "activeTab")


def _activate(book: Book, sheet: Sheet) -> None:
    view = child(child(book.root, "bookViews", after=_BEFORE_VIEWS), "workbookView")
    view.set("activeTab", str(sheet.position))


def _is_selected(package: Package, sheet: Sheet) -> bool:
    if sheet.part in package:
        for element in opening_tags(package[sheet.part], sheet.part):
            if local_name(element) in ("sheetView", "sheetData"):
                return is_on(element, "tabSelected")
    return False
