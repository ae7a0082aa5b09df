"""The one reader of CSV files, whatever their encoding and delimiter. It streams."""

import codecs
import csv
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain
from typing import IO, Any

from xlbus.inputs.files.code_pages import code_page_of
from xlbus.inputs.grid import MOST_COLUMNS
from xlbus.model.errors import InputError, Problem

Record = tuple[int, list[str]]  # the line where it starts, and its cells

KEPT_AS_TEXT = r'="([^"]*)"'  # how exports stop Excel from reading 0067 as 67

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DELIMITERS = "\t;|,"  # on a tie, the one least likely to stand inside a value
_DECLARED = re.compile(r'"?sep=([\t;|,])"?[\t;|,]*\r?$', re.IGNORECASE)
_SAMPLE_BYTES, _SAMPLE_LINES, _LONGEST_LINE = 2**16, 200, 2**20
_END_OF_FILE = "\x1a"  # as old Windows programs mark it
_SAVE = "In Excel, choose Save As and CSV UTF-8."
_QUOTES = "found a value that does not end properly; expected quotes in pairs."


@dataclass(frozen=True)
class TextFile:
    """`page` is the code page of any line that is not Unicode. Without one, it is guessed."""

    name: str
    open: Callable[[], IO[bytes]]
    page: str | None = None

    def delimiter(self, merit: Callable[[list[list[str]]], Any]) -> str:
        """The one that the file declares, or else the one that makes the best of its top rows."""
        if self._top_lines and (declared := _DECLARED.match(self._top_lines[0])):
            return declared[1]
        return max(_DELIMITERS, key=lambda delimiter: merit(self.top_rows(delimiter)))

    def top_rows(self, delimiter: str) -> list[list[str]]:
        """The first lines, each split by itself, so that no fault of the file is in the way."""
        reader = partial(csv.reader, delimiter=delimiter, skipinitialspace=True)
        return [next(reader([line]), []) for line in self._top_lines]

    def records(self, delimiter: str, is_strict: bool = False) -> Iterator[Record]:
        """Every record, empty ones too. Unless `is_strict`, stray quotes and bytes are let by."""
        line, width = 1, 0
        lines = chain.from_iterable(self._blocks(is_strict))
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=is_strict)
        try:
            for cells in reader:
                if len(cells) >= MOST_COLUMNS:
                    raise self.refusal(f"the limit is {MOST_COLUMNS:,} columns.", line)
                is_broken = reader.line_num > line and not is_strict
                if is_broken and _swallows_rows(cells, delimiter, width):
                    raise self.refusal(_QUOTES, line)
                yield line, cells
                line, width = reader.line_num + 1, len(cells) or width
        except csv.Error as error:
            raise self.refusal(_QUOTES, line) from error

    def refusal(self, cause: str, line: int | None = None) -> InputError:
        return InputError([Problem(cause, f"{self.name}, line {line}" if line else self.name)])

    @cached_property
    def _sample(self) -> bytes:
        with refusing(self.name), self.open() as stream:
            return stream.read(_SAMPLE_BYTES)

    @cached_property
    def _top_lines(self) -> list[str]:
        encoding = wide_encoding(self._sample) or "utf-8"
        text = self._sample.decode(encoding, "surrogateescape" if encoding == "utf-8" else "ignore")
        return [self._decoded(line) for line in re.split("\r\n?|\n", text)[:_SAMPLE_LINES]]

    @cached_property
    def _page(self) -> str:
        return self.page or code_page_of([self._sample])[0]

    def _blocks(self, is_strict: bool) -> Iterator[list[str]]:
        """The lines, some thousands at a time."""
        encoding = wide_encoding(self._sample) or "utf-8"
        with refusing(self.name), self.open() as stream:
            text = io.TextIOWrapper(stream, encoding, "surrogateescape", newline="")
            while block := text.read(_SAMPLE_BYTES):
                block += (end := text.readline(_LONGEST_LINE))
                if "\0" in block or len(end) == _LONGEST_LINE:
                    raise self.refusal(f"found data that is not text; expected a CSV file. {_SAVE}")
                lines = io.StringIO(block.removesuffix(_END_OF_FILE), newline="").readlines()
                yield lines if block.isascii() else [self._decoded(n, is_strict) for n in lines]

    def _decoded(self, line: str, is_strict: bool = False) -> str:
        try:
            line.encode()
        except UnicodeError:
            raw = line.encode(errors="surrogateescape")
            line = raw.decode(self._page, "strict" if is_strict else "replace")
        return line.lstrip("\ufeff")


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, where the bytes are in one of them."""
    start = data[:200]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        is_wide = len(start) / 4 < high_bytes.count(0) > start.count(0) * 0.9
        if is_wide and not start.startswith(tuple(_MARKS)):
            return encoding
    return next((encoding for mark, encoding in _MARKS.items() if start.startswith(mark)), None)


@contextmanager
def refusing(place: str) -> Iterator[None]:
    """Turn whatever stops a file from being read into an InputError that names it."""
    try:
        yield
    except InputError as error:
        raise InputError([Problem(p.cause, p.place or place) for p in error.problems]) from None
    except OSError as error:
        cause = f"cannot be read ({error.strerror}). Close any program that is using it."
        raise InputError([Problem(cause, place)]) from error
    except UnicodeError as error:
        cause = "found text in an unknown encoding; expected UTF-8, UTF-16 or Windows-1252."
        raise InputError([Problem(f"{cause} {_SAVE}", place)]) from error
    # zipfile raises RuntimeError for a password, and ValueError for a garbled name or offset.
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        cause = "found a zip file that is damaged, or has a password. Unzip it and give its folder."
        raise InputError([Problem(cause, place)]) from error


def _swallows_rows(cells: Sequence[str], delimiter: str, width: int) -> bool:
    """Whether a record of several lines is rows run together, not a description with a break."""
    return width > 1 and any(cell.count(delimiter) >= width - 1 for cell in cells)
