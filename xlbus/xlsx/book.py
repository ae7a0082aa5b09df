"""The part of a workbook that lists its sheets and names."""

from collections.abc import Collection, Iterable, Iterator
from copy import deepcopy
from itertools import islice
from typing import NamedTuple

from lxml import etree

from xlbus.report.ownership import MARKER, marker_formula
from xlbus.xlsx.markup import (
    MAIN,
    RELATIONSHIP,
    Element,
    GraftError,
    child,
    elements,
    number,
    serialized,
)
from xlbus.xlsx.package import ROOT, Package

_LINK_ID = f"{{{RELATIONSHIP}}}id"
_BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")
COPY_MARKER = "xlbus_copy"
_DRAWN_NAMES = (
    MARKER,
    COPY_MARKER,
    "_xlnm.print_area",
    "_xlnm.print_titles",
    "_xlnm._filterdatabase",
)


class Sheet(NamedTuple):
    position: int
    id: int
    part: str
    visible: bool


class Book:
    """A workbook's list of sheets and names. Changes reach the package on `store`."""

    def __init__(self, package: Package) -> None:
        self.package = package
        part = package.linked(ROOT, "officeDocument")
        if part is None or part.endswith(".bin"):
            raise GraftError.unreadable("it is in another format, such as .xlsb or .ods")
        self.part = part
        self.root = package.xml(part)
        if "purl.oclc.org/ooxml" in self.root.tag:
            raise GraftError.unreadable("it is a Strict Open XML Spreadsheet")
        if self.root.find(f"{MAIN}sheets/{MAIN}sheet") is None:
            raise GraftError.unreadable("it has no tabs")
        parts = {link.id: link.part for link in package.links(part)}
        self.sheets = {
            sheet.get("name", ""): Sheet(
                position,
                number(sheet, "sheetId"),
                parts.get(sheet.get(_LINK_ID, ""), ""),
                sheet.get("state", "visible") == "visible",
            )
            for position, sheet in enumerate(self.root.iterfind(f"{MAIN}sheets/{MAIN}sheet"))
        }

    def ours(self) -> list[str]:
        """The names of the sheets that are marked as results."""
        return [
            name
            for name, sheet in self.sheets.items()
            for defined in self.names_on(sheet)
            if defined.get("name") == MARKER and f"={defined.text}" == marker_formula(name)
        ]

    def first_cell(self, name: str) -> str:
        """The text in A1 of a sheet, or none."""
        cell = next(self._elements(self.sheets[name].part, "c"), None)
        if cell is None or cell.get("r", "A1") != "A1":
            return ""
        if cell.get("t") == "s" and (index := cell.findtext("{*}v", "")).isdecimal():
            strings = self._elements(self.package.linked(self.part, "sharedStrings") or "", "si")
            cell = next(islice(strings, int(index), None), cell)
        return "".join(text.text or "" for text in cell.iterfind(".//{*}t"))

    def _elements(self, part: str, tag: str) -> Iterator[Element]:
        return elements(self.package[part], part, tag) if part in self.package else iter(())

    def add_sheet(self, name: str) -> None:
        """List a sheet, last because names refer to sheets by position. Its part is unwritten."""
        part = self.package.free_name("xl/worksheets/sheet{}.xml")
        link = self.package.link(self.part, "worksheet", part)
        id = max(sheet.id for sheet in self.sheets.values()) + 1
        attributes = {"name": name, "sheetId": str(id), _LINK_ID: link}
        listed = child(self.root, "sheets")
        etree.SubElement(listed, f"{MAIN}sheet", attributes, nsmap={"r": RELATIONSHIP})
        self.sheets[name] = Sheet(len(self.sheets), id, part, visible=True)

    def names_on(self, sheet: Sheet) -> list[Element]:
        path = f"{MAIN}definedNames/{MAIN}definedName[@localSheetId='{sheet.position}']"
        return self.root.findall(path)

    def replace_names(self, sheet: Sheet, names: Iterable[Element]) -> None:
        """Replace our names on a sheet. Any that the planner defined there stay."""
        for old in self.names_on(sheet):
            if old.get("name", "").lower() in _DRAWN_NAMES:
                child(self.root, "definedNames").remove(old)
        for name in map(deepcopy, names):
            name.set("localSheetId", str(sheet.position))
            child(self.root, "definedNames", after=_BEFORE_NAMES).append(name)

    def define(self, sheet: Sheet, name: str, text: str) -> None:
        names = child(self.root, "definedNames", after=_BEFORE_NAMES)
        scope = str(sheet.position)
        etree.SubElement(
            names, f"{MAIN}definedName", name=name, localSheetId=scope
        ).text = f'"{text}"'

    def recalculate(self, replaced: Collection[Sheet]) -> None:
        """Have Excel recalculate on opening, and forget the formulas that were on `replaced`."""
        settings = child(self.root, "calcPr", after=(*_BEFORE_NAMES, "definedNames"))
        settings.set("fullCalcOnLoad", "1")
        for link in self.package.links(self.part):
            if link.kind == "calcChain" and link.part in self.package:
                chain = self.package.xml(link.part)
                if _drop_cells(chain, {sheet.id for sheet in replaced}):
                    self.package[link.part] = serialized(chain)
                if chain.find(f"{MAIN}c") is None:  # Excel refuses an empty chain
                    self.package.remove(link.part)
                    self.package.unlink(self.part, link.id)

    def store(self) -> None:
        self.package[self.part] = serialized(self.root)


def _drop_cells(chain: Element, sheet_ids: Collection[int]) -> bool:
    before, sheet_id = len(chain), 0
    for cell in chain.findall(f"{MAIN}c"):
        sheet_id = number(cell, "i") or sheet_id  # left out where it repeats the cell before
        cell.set("i", str(sheet_id))
        if sheet_id in sheet_ids:
            chain.remove(cell)
    return len(chain) < before
