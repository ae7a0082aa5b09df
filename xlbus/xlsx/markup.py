"""Read and write the XML of a workbook, which may have come from anywhere."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Self

from lxml import etree

from xlbus.model.errors import InputError

Element = etree._Element

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
RELATIONSHIP = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


class GraftError(InputError):
    """Results cannot go into this workbook without harming it."""

    @classmethod
    def unreadable(cls, cause: str) -> Self:
        return cls(f"{cause}. In Excel, save it as an Excel Workbook (.xlsx) and try again.")

    def __str__(self) -> str:
        return f"Cannot add results to this workbook: {super().__str__()}"


def parsed(data: bytes, part: str) -> Element:
    with _naming(part):
        root = etree.fromstring(data, etree.XMLParser(resolve_entities=False))
    if root.getroottree().docinfo.internalDTD is not None:
        raise GraftError.unreadable(f"its part {part} declares a document type, as none may")
    return root


def opening_tags(data: bytes, part: str) -> Iterator[Element]:
    """Each element as it opens, to look at the start of a sheet without loading all of it."""
    with _naming(part):
        for _, element in etree.iterparse(io.BytesIO(data), ["start"], resolve_entities=False):
            yield element


def elements(data: bytes, part: str, tag: str) -> Iterator[Element]:
    """Each element of that name, whole, with the part read only as far as is asked for."""
    with _naming(part):
        for _, element in etree.iterparse(
            io.BytesIO(data), tag=f"{{*}}{tag}", resolve_entities=False
        ):
            yield element


@contextmanager
def _naming(part: str) -> Iterator[None]:
    try:
        yield
    except etree.XMLSyntaxError as error:
        raise GraftError.unreadable(f"its part {part} is damaged") from error


def serialized(root: Element) -> bytes:
    """The XML, with every namespace prefix, used or not, since `mc:Ignorable` names them."""
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def is_on(element: Element, attribute: str) -> bool:
    return element.get(attribute) in ("1", "true")


def number(element: Element, attribute: str) -> int:
    try:
        return int(element.get(attribute, 0))
    except ValueError as error:
        raise GraftError.unreadable(f"a number is damaged, its {attribute}") from error


def child(parent: Element, name: str, after: Sequence[str] = ()) -> Element:
    """The child of that name. A missing one is made, behind all that the schema puts first."""
    tag = etree.QName(etree.QName(parent).namespace, name).text
    found = parent.find(tag)
    if found is None:
        earlier = [index for index, other in enumerate(parent) if local_name(other) in after]
        found = etree.SubElement(parent, tag)
        parent.insert(max(earlier, default=-1) + 1, found)
    return found
