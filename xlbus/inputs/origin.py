"""What a line was read from, which it keeps so that its results can be written beside it."""

import io
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from xlbus.inputs.entries import Entries
from xlbus.model.errors import InputError

if TYPE_CHECKING:
    from xlbus.model.line import Line
    from xlbus.scheduling.service import Service


@dataclass(frozen=True, eq=False, repr=False)
class Origin:
    """A workbook as it stood when read, or else the entries from which one can be made."""

    workbook: bytes | None = None
    entries: Entries | None = None
    path: Path | None = None
    failure: str = ""  # why there is neither

    @classmethod
    def of(cls, line: "Line | Service") -> Self:
        if not isinstance(line.source, cls):
            raise InputError("The study's line must come from xlbus.read or xlbus.fit.")
        return line.source

    @classmethod
    def in_memory(cls, book: Any) -> Self:
        """A copy of an openpyxl Workbook, which its script may go on to change."""
        try:
            return cls(_saved(book))
        except Exception as error:  # a workbook that cannot be saved can still be planned
            return cls(failure=f"openpyxl could not save the Workbook that was read: {error}")


def _saved(book: Any) -> bytes:
    if book.read_only:
        book._archive.fp.seek(0)
        return bytes(book._archive.fp.read())
    # Saving closes the file of each picture, which would make the script's own save fail.
    pictures = [(image, image._data()) for sheet in book.worksheets for image in sheet._images]

    def reopen_pictures() -> None:
        for image, data in pictures:
            image.ref = io.BytesIO(data)

    file = io.BytesIO()
    reopen_pictures()
    try:
        book.save(file)
    finally:
        reopen_pictures()
    return file.getvalue()
