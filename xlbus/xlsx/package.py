"""A workbook's file as its parts, and the relationships between them."""

import io
import posixpath
import zlib
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple
from urllib.parse import unquote
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, ZipInfo

from lxml import etree

from xlbus.model import limits
from xlbus.xlsx.markup import RELATIONSHIP, Element, GraftError, parsed, serialized

ROOT = ""  # the package itself, as the source of a relationship
_TYPES_PART = "[Content_Types].xml"
_TYPES = "{http://schemas.openxmlformats.org/package/2006/content-types}"
_LINKS = "http://schemas.openxmlformats.org/package/2006/relationships"


class Link(NamedTuple):
    id: str
    kind: str  # the last word of its type, such as `worksheet`
    part: str


class Package:
    """A workbook's parts, by name in any case. One that is not written to keeps its bytes."""

    def __init__(self, file: bytes) -> None:
        try:
            with ZipFile(io.BytesIO(file)) as archive:
                entries = archive.infolist()
                if sum(entry.file_size for entry in entries) > limits.UNZIPPED_BYTES:
                    raise GraftError(f"it unzips to over {limits.UNZIPPED_BYTES / 2**30:g} GB.")
                self._parts = {
                    _key(entry.filename): (entry.filename, archive.read(entry)) for entry in entries
                }
        except (BadZipFile, EOFError, RuntimeError, zlib.error) as error:
            raise GraftError.unreadable("it is damaged, has a password, or is no .xlsx") from error
        if len(self._parts) < len(entries):
            raise GraftError.unreadable("two of its parts have the same name")

    def __contains__(self, part: str) -> bool:
        return _key(part) in self._parts

    def __getitem__(self, part: str) -> bytes:
        if part not in self:
            raise GraftError.unreadable(f"its part {part} is missing")
        return self._parts[_key(part)][1]

    def __setitem__(self, part: str, data: bytes) -> None:
        name = self._parts[_key(part)][0] if part in self else part
        self._parts[_key(part)] = name, data

    def xml(self, part: str) -> Element:
        return parsed(self[part], part)

    def zipped(self) -> bytes:
        file = io.BytesIO()
        with ZipFile(file, "w") as archive:
            for name, data in self._parts.values():
                archive.writestr(ZipInfo(name), data, ZIP_DEFLATED)
        return file.getvalue()

    def content_type(self, part: str) -> str:
        overrides = _overrides(self.xml(_TYPES_PART), part)
        return overrides[0].get("ContentType", "") if overrides else ""

    def add(self, part: str, data: bytes, content_type: str) -> None:
        self.remove(part)
        self[part] = data
        types = self.xml(_TYPES_PART)
        etree.SubElement(types, f"{_TYPES}Override", PartName=f"/{part}", ContentType=content_type)
        self[_TYPES_PART] = serialized(types)

    def remove(self, part: str) -> None:
        """Remove a part with its own relationships, but not those that lead to it."""
        types = self.xml(_TYPES_PART)
        for name in part, _links_part(part):
            self._parts.pop(_key(name), None)
            for override in _overrides(types, name):
                types.remove(override)
        self[_TYPES_PART] = serialized(types)

    def free_name(self, pattern: str) -> str:
        """The first of `chart{}.xml` that no part has, and that no relationship expects."""
        taken = self.reachable() | self._parts.keys()
        return next(name for n in count(1) if _key(name := pattern.format(n)) not in taken)

    def reachable(self) -> set[str]:
        found, waiting = set(), [ROOT]
        while waiting:
            for link in self.links(waiting.pop()):
                if _key(link.part) not in found:
                    found.add(_key(link.part))
                    waiting.append(link.part)
        return found

    def links(self, source: str) -> Iterator[Link]:
        for link in self._links(source).iterfind("{*}Relationship"):
            if link.get("TargetMode") != "External":
                target = link.get("Target", "").replace("\\", "/")
                part = posixpath.normpath(posixpath.join("/", posixpath.dirname(source), target))
                kind = link.get("Type", "").rpartition("/")[2]
                yield Link(link.get("Id", ""), kind, part.lstrip("/"))

    def linked(self, source: str, kind: str) -> str | None:
        return next((link.part for link in self.links(source) if link.kind == kind), None)

    def link(self, source: str, kind: str, part: str, id: str | None = None) -> str:
        links = self._links(source)
        taken = {link.get("Id") for link in links}
        id = id or next(free for n in count(1) if (free := f"rId{n}") not in taken)
        target = posixpath.relpath(f"/{part}", f"/{posixpath.dirname(source)}")
        attributes = {"Id": id, "Type": f"{RELATIONSHIP}/{kind}", "Target": target}
        etree.SubElement(links, f"{{{_LINKS}}}Relationship", attributes)
        is_new = _links_part(source) not in self
        self[_links_part(source)] = serialized(links)
        if is_new:
            self._declare_links()
        return id

    def unlink(self, source: str, id: str) -> None:
        links = self._links(source)
        links[:] = [link for link in links if link.get("Id") != id]
        self[_links_part(source)] = serialized(links)

    def _links(self, source: str) -> Element:
        if _links_part(source) in self:
            return self.xml(_links_part(source))
        return etree.fromstring(f'<Relationships xmlns="{_LINKS}"/>')

    def _declare_links(self) -> None:
        """Give all .rels parts their type: some programs declare only their own, by name."""
        types = self.xml(_TYPES_PART)
        if all(entry.get("Extension", "").lower() != "rels" for entry in types):
            kind = "application/vnd.openxmlformats-package.relationships+xml"
            types.insert(0, etree.Element(f"{_TYPES}Default", Extension="rels", ContentType=kind))
            self[_TYPES_PART] = serialized(types)


def _key(part: str) -> str:
    return unquote(part).replace("\\", "/").lstrip("/").lower()


def _links_part(source: str) -> str:
    folder, name = posixpath.split(source)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _overrides(types: Element, part: str) -> list[Element]:
    return [entry for entry in types if _key(entry.get("PartName", "")) == _key(part)]
