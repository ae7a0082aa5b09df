"""Add our cell formats to a workbook's own, using any that are there already."""

from collections.abc import Hashable
from copy import deepcopy

from lxml import etree

from xlbus.xlsx.book import Book
from xlbus.xlsx.markup import MAIN, Element, child, local_name, number, serialized

_PART = "xl/styles.xml"
_LISTS = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs")
# The entries that Excel takes for its defaults, whatever they say. Ours must come after them.
_RESERVED = {"fonts": 1, "fills": 2, "borders": 1, "cellStyleXfs": 1, "cellXfs": 1}
_REFERENCES = {"fontId": "fonts", "fillId": "fills", "borderId": "borders"}
_FIRST_CUSTOM_FORMAT = 164
_IMPLIED = {
    "b": {("val", "1")},
    "i": {("val", "1")},
    "patternFill": {("patternType", "none")},
    "xf": {("pivotButton", "0"), ("quotePrefix", "0")}
    | {(f"apply{what}", "1") for what in ("NumberFormat", "Font", "Fill", "Border", "Alignment")},
}


def merge_styles(book: Book, drawn: Book) -> list[int]:
    """The index that each cell format of `drawn` has in `book`."""
    source = drawn.package.xml(_PART)
    part = _styles_part(book, drawn)
    target = book.package.xml(part)
    lists = {name: _List(target, source, name) for name in _RESERVED}
    codes = {code.get("numFmtId"): code.get("formatCode") for code in source.iter(f"{MAIN}numFmt")}
    indexes = [0]
    for style in list(child(source, "cellXfs"))[1:]:
        for attribute, name in _REFERENCES.items():
            entry = child(source, name)[number(style, attribute)]
            style.set(attribute, str(lists[name].index(entry)))
        if code := codes.get(style.get("numFmtId")):
            style.set("numFmtId", _number_format_id(target, code))
        indexes.append(lists["cellXfs"].index(style))
    book.package[part] = serialized(target)
    return indexes


def _styles_part(book: Book, drawn: Book) -> str:
    package = book.package
    part = package.linked(book.part, "styles")
    if part is None:
        part = _PART
        package.link(book.part, "styles", part)
    if part not in package:
        package.add(part, drawn.package[_PART], drawn.package.content_type(_PART))
    return part


class _List:
    """One list of a style sheet. It only grows at its end, since cells refer to it by position."""

    def __init__(self, target: Element, source: Element, name: str) -> None:
        self._element = child(target, name, after=_LISTS[: _LISTS.index(name)])
        self._positions: dict[Hashable, int] = {}
        self._size = 0
        for entry in self._element.iterchildren("*"):
            self._note(entry)
        for default in list(child(source, name))[self._size : _RESERVED[name]]:
            self._append(default)

    def index(self, entry: Element) -> int:
        if _meaning(entry) not in self._positions:
            self._append(entry)
        return self._positions[_meaning(entry)]

    def _append(self, entry: Element) -> None:
        self._element.append(deepcopy(entry))
        self._note(entry)
        self._element.set("count", str(self._size))

    def _note(self, entry: Element) -> None:
        self._positions.setdefault(_meaning(entry), self._size)
        self._size += 1


def _meaning(element: Element) -> Hashable:
    """A key that two entries share if they differ only as a save by openpyxl makes them."""
    implied = _IMPLIED.get(local_name(element), set())
    return element.tag, frozenset(element.items()) - implied, frozenset(map(_meaning, element))


def _number_format_id(styles: Element, code: str) -> str:
    formats = child(styles, "numFmts")
    for known in formats:
        if known.get("formatCode") == code:
            return known.get("numFmtId", "0")
    # Conditional formats keep theirs outside the list, but number them from the same series.
    taken = [number(known, "numFmtId") for known in styles.iter(f"{MAIN}numFmt")]
    id = str(max([_FIRST_CUSTOM_FORMAT - 1, *taken]) + 1)
    etree.SubElement(formats, f"{MAIN}numFmt", numFmtId=id, formatCode=code)
    formats.set("count", str(len(formats.findall("*"))))
    return id
