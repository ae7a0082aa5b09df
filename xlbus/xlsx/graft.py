"""Put result tabs into the planner's workbook, leaving all of its own parts byte for byte.

No library loads and saves a workbook without losing something of it. So the tabs are drawn into a
new file, and its sheets and charts are moved across.
"""

import re
from collections.abc import Callable, Iterable, Sequence

from xlbus.model.progress import silent
from xlbus.report.layout import Tab
from xlbus.report.ownership import notices, placed
from xlbus.xlsx.book import Book, Sheet
from xlbus.xlsx.draw import draw
from xlbus.xlsx.markup import GraftError, is_on
from xlbus.xlsx.package import ROOT, Package
from xlbus.xlsx.selection import open_on_results
from xlbus.xlsx.sheets import SheetCopier, code_name
from xlbus.xlsx.styles import merge_styles

# Other parts of a workbook refer to these, and would be left pointing at nothing.
_ANCHORED = {
    "table": "a table",
    "pivotTable": "a PivotTable",
    "queryTable": "a query",
    "slicer": "a slicer",
    "timeline": "a timeline",
}
_PROTECTED = re.compile(rb'<(\w+:)?sheetProtection\b[^>]* sheet="(1|true)"')


def graft(workbook: bytes, tabs: Sequence[Tab], warn: Callable[[str], None] = silent) -> bytes:
    """The workbook with these tabs in place of its earlier results."""
    book = Book(Package(workbook))
    ours = book.ours()
    remarks = notices(tabs, book.sheets, ours, book.first_cell)
    grafted = _with_tabs(book, placed(tabs, book.sheets, ours))
    for remark in remarks:
        warn(remark)
    return grafted


def graft_input(workbook: bytes, tab: Tab) -> bytes:
    """The workbook with one input tab, in place of any of its name. The results stay."""
    return _with_tabs(Book(Package(workbook)), [tab])


def _with_tabs(book: Book, tabs: Sequence[Tab]) -> bytes:
    package = book.package
    earlier = {tab.name: book.sheets[tab.name] for tab in tabs if tab.name in book.sheets}
    _require_changeable(book)
    for name, sheet in earlier.items():
        _require_replaceable(package, name, sheet)
    if any(tab.name not in earlier for tab in tabs):
        _require_open_structure(book)
    drawn = Book(Package(draw(tabs)))

    code_names = {name: code_name(package, sheet.part) for name, sheet in earlier.items()}
    _clear(package, earlier.values())
    copier = SheetCopier(drawn, book, merge_styles(book, drawn))
    for tab in tabs:
        if tab.name not in earlier:
            book.add_sheet(tab.name)
        copier.copy(tab.name, code_names.get(tab.name))
    book.recalculate(earlier.values())
    open_on_results(book, [book.sheets[tab.name] for tab in tabs])
    book.store()
    return package.zipped()


def planners_parts(workbook: bytes) -> dict[str, bytes]:
    """The parts that `graft` leaves alone."""
    package = Package(workbook)
    book = Book(package)
    reachable = package.reachable()
    _clear(package, [book.sheets[name] for name in book.ours()])
    rewritten = [book.part, *(package.linked(book.part, kind) for kind in ("styles", "calcChain"))]
    for part in filter(None, rewritten):
        package.remove(part)
    return {part: package[part] for part in reachable if part in package}


def _clear(package: Package, sheets: Iterable[Sheet]) -> None:
    """Remove the sheets' parts, and all that only they use. Their places in the book stay."""
    before = package.reachable()
    for sheet in sheets:
        package.remove(sheet.part)
    for part in before - package.reachable():
        package.remove(part)


def _require_changeable(book: Book) -> None:
    if book.package.linked(ROOT, "origin"):
        raise GraftError("that would break its digital signature. Use a copy that is not signed.")
    if book.package.linked(book.part, "revisionHeaders"):
        raise GraftError("it is shared, and tracks changes. Choose Review > Unshare Workbook.")


def _require_open_structure(book: Book) -> None:
    protection = book.root.find("{*}workbookProtection")
    if protection is not None and is_on(protection, "lockStructure"):
        raise GraftError(
            "its structure is protected, so no tab may be added. Turn off Review > Protect"
            " Workbook, and run again."
        )


def _require_replaceable(package: Package, name: str, sheet: Sheet) -> None:
    advice = "Rename that tab to keep it, or delete it, and run again."
    for link in package.links(sheet.part):
        if link.kind in _ANCHORED:
            raise GraftError(f"the tab {name} holds {_ANCHORED[link.kind]}. {advice}")
    if _PROTECTED.search(package[sheet.part]):
        raise GraftError(f"the tab {name} is protected. {advice}")
