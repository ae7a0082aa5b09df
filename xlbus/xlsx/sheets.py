"""Move a drawn sheet, with its charts, into another workbook.

Its cells are rewritten as text and not as a tree: the XML is XlsxWriter's, so its form is known,
and a tree of a million cells would take a gigabyte.
"""

import re
from collections.abc import Sequence
from xml.sax.saxutils import quoteattr

from xlbus.xlsx.book import Book
from xlbus.xlsx.chart_defaults import spelled_out
from xlbus.xlsx.markup import local_name, opening_tags
from xlbus.xlsx.package import Package
from xlbus.xlsx.selection import deselected

_STYLE = re.compile(rb' (s|style)="(\d+)"')
_SHARED_TEXT = re.compile(rb' t="s"><v>(\d+)</v>')
_STRING = re.compile(rb"<si>(.*?)</si>", re.DOTALL)
_PART_NAMES = {"drawing": "xl/drawings/drawing{}.xml", "chart": "xl/charts/chart{}.xml"}


class SheetCopier:
    """Copies drawn sheets into a workbook, in which their styles have the given indexes."""

    def __init__(self, drawn: Book, book: Book, styles: Sequence[int]) -> None:
        self._drawn, self._book, self._styles = drawn, book, styles
        strings = drawn.package.linked(drawn.part, "sharedStrings")
        self._strings = _STRING.findall(drawn.package[strings]) if strings else []

    def copy(self, name: str, code_name: str | None) -> None:
        source, target = self._drawn.sheets[name], self._book.sheets[name]
        xml = self._standing_alone(self._drawn.package[source.part])
        if code_name:
            xml = xml.replace(b"<sheetPr", f"<sheetPr codeName={quoteattr(code_name)}".encode(), 1)
        self._add(source.part, target.part, xml)
        self._book.replace_names(target, self._drawn.names_on(source))

    def _standing_alone(self, xml: bytes) -> bytes:
        """The sheet in the workbook's styles, with its text inline to spare the shared strings."""
        xml = _STYLE.sub(lambda found: b' %b="%d"' % (found[1], self._styles[int(found[2])]), xml)
        inline = b' t="inlineStr"><is>%b</is>'
        return deselected(_SHARED_TEXT.sub(lambda text: inline % self._strings[int(text[1])], xml))

    def _add(self, source: str, target: str, xml: bytes) -> None:
        drawn, package = self._drawn.package, self._book.package
        package.add(target, xml, drawn.content_type(source))
        for link in drawn.links(source):
            part, data = package.free_name(_PART_NAMES[link.kind]), drawn[link.part]
            package.link(target, link.kind, part, link.id)
            self._add(link.part, part, spelled_out(data) if link.kind == "chart" else data)


def code_name(package: Package, part: str) -> str | None:
    """The name by which the workbook's macros know a sheet."""
    for element in opening_tags(package[part], part):
        if local_name(element) in ("sheetPr", "sheetData"):
            return element.get("codeName")
    return None
