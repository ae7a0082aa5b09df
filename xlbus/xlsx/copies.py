"""Whether a workbook holds anybody's work, or only what xlbus can write again."""

import hashlib

from xlbus.xlsx.book import COPY_MARKER, Book
from xlbus.xlsx.graft import planners_parts
from xlbus.xlsx.markup import GraftError
from xlbus.xlsx.package import Package


def marked_as_copy(workbook: bytes, source: str) -> bytes:
    """A workbook with results, marked with the name of its source and a digest of its own tabs."""
    book = Book(Package(workbook))
    book.define(book.sheets[book.ours()[0]], COPY_MARKER, _digest(workbook, source))
    book.store()
    return book.package.zipped()


def is_copy_of(workbook: bytes, source: str) -> bool:
    """Whether `marked_as_copy` made a workbook from this source, and nobody has edited it."""
    try:
        book, digest = Book(Package(workbook)), f'"{_digest(workbook, source)}"'
        names = (name for ours in book.ours() for name in book.names_on(book.sheets[ours]))
        return any(name.text == digest for name in names)
    except GraftError:
        return False


def has_same_inputs(workbook: bytes, other: bytes) -> bool:
    """Whether two workbooks differ in nothing but their result tabs."""
    try:
        return planners_parts(workbook) == planners_parts(other)
    except GraftError:
        return False


def is_grafted_from(workbook: bytes, original: bytes) -> bool:
    """Whether `graft` made a workbook from the original, and nobody has saved it since."""
    return has_same_inputs(workbook, original) and Package(workbook).zipped() == workbook


def _digest(workbook: bytes, source: str) -> str:
    digest = hashlib.sha256(ascii(source).encode())
    for _, part in sorted(planners_parts(workbook).items()):
        digest.update(part)
    return digest.hexdigest()[:32]
