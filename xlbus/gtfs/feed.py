"""A feed's files, zipped or not, read a line at a time: stop_times.txt can outgrow memory."""

import csv
import datetime
import io
import math
import re
import zipfile
import zlib
from collections.abc import Callable, Container, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from xlbus.inputs.cells.names import trimmed
from xlbus.model import limits
from xlbus.model.errors import InputError, Problem, require
from xlbus.model.words import listed

HOUR_S = 3600
DAY_S = 24 * HOUR_S
LATEST_S = limits.HOURS * HOUR_S

_TIME = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?")
_QUOTED_CHARACTERS = 60
_LINE_BYTES = 100_000
# zipfile raises RuntimeError for a password, and ValueError for a garbled name or offset.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)

_Opener = Callable[[], IO[bytes]]


def fault(file: str, line: int, cause: str) -> InputError:
    """An error that names its line of the feed."""
    return InputError([Problem(cause, f"{file}, line {line}")])


@dataclass(frozen=True, slots=True)
class Row:
    """One line of a feed's file, whose values say where they stand when they are wrong."""

    file: str
    line: int
    values: Mapping[str, str]

    def __getitem__(self, column: str) -> str:
        return self.values.get(column, "")

    def fault(self, cause: str) -> InputError:
        return fault(self.file, self.line, cause)

    def unexpected(self, column: str, expected: str) -> InputError:
        found = repr(self[column][:_QUOTED_CHARACTERS]) if self[column] else "blank"
        return self.fault(f"{column} is {found}; expected {expected}.")

    def repeats(self, column: str, earlier: "Row") -> InputError:
        """The error for an id that an earlier row, which says something else, has taken."""
        cause = f"{column} {self[column]!r} is on line {earlier.line} too, with other values."
        return self.fault(f"{cause} Delete one of the two lines, or give it another id.")

    def words(self, column: str) -> str:
        """A name, on one line and without the padding that some feeds carry."""
        return trimmed(self[column])

    def choice(self, column: str, *options: str) -> str:
        if self[column] not in options:
            raise self.unexpected(column, " or ".join(option or "blank" for option in options))
        return self[column]

    def number(self, column: str, low: float = 0, high: float = math.inf) -> float:
        try:
            number = float(self[column])
        except ValueError:
            number = math.nan
        if not (math.isfinite(number) and low <= number <= high):
            bounds = f", {low:g} or more" if high == math.inf else f" from {low:g} to {high:g}"
            raise self.unexpected(column, f"a number{bounds}")
        return number

    def point(self, prefix: str) -> tuple[float, float]:
        return self.number(f"{prefix}_lat", -90, 90), self.number(f"{prefix}_lon", -180, 180)

    def seconds(self, column: str) -> int:
        if match := _TIME.fullmatch(self[column]):
            hours, minutes, seconds = map(int, match.groups("0"))
            if (time := hours * HOUR_S + minutes * 60 + seconds) <= LATEST_S:
                return time
        expected = f"a time such as 06:30:00, within the limit of {limits.HOURS} hours"
        raise self.unexpected(column, expected)

    def date(self, column: str) -> datetime.date:
        try:
            return datetime.date.fromisoformat(self[column])
        except ValueError:
            raise self.unexpected(column, "a date such as 20250131") from None


@dataclass(frozen=True)
class Feed:
    """An open feed."""

    files: Mapping[str, _Opener]

    def __contains__(self, file: str) -> bool:
        return file in self.files

    def rows(
        self, file: str, key: str, *required: str, among: Container[str] | None = None
    ) -> Iterator[Row]:
        """The rows of a file that must have these columns; only those whose `key` is `among`."""
        require(file in self, f"The feed has no {file}.")
        records = _records(file, self.files[file])
        line, names = next(records, (0, []))
        if not names:
            return
        header = [name.strip().lower() for name in names]
        if missing := [column for column in (key, *required) if column not in header]:
            raise fault(file, line, f"the header lacks {', '.join(missing)}.")
        at = header.index(key)
        for line, cells in records:
            if among is None or (at < len(cells) and cells[at].strip() in among):
                cells = [cell.strip() for cell in cells]
                if any(cells[len(header) :]):
                    raise fault(file, line, f"found {len(cells)} values for {len(header)} columns.")
                if any(cells):
                    yield Row(file, line, dict(zip(header, cells, strict=False)))

    def optional_rows(
        self, file: str, key: str, *required: str, among: Container[str]
    ) -> Iterator[Row]:
        return self.rows(file, key, *required, among=among) if file in self else iter(())


@contextmanager
def open_feed(path: Path) -> Iterator[Feed]:
    """Open a feed's zip file or folder."""
    with ExitStack() as stack:
        members: dict[str, _Opener]
        try:
            if path.is_dir():
                texts = list(path.glob("*.[tT][xX][tT]"))
                size = sum(text.stat().st_size for text in texts)
                members = {text.name: partial(_open, text) for text in texts}
            else:
                archive = stack.enter_context(zipfile.ZipFile(path))
                parts = archive.infolist()
                size = sum(part.file_size for part in parts)
                members = {part.filename: partial(_unzip, archive, part) for part in parts}
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from None
        except _DAMAGE:
            raise InputError(f"{path} is not a zip file, or is damaged.") from None
        require(
            size <= limits.UNZIPPED_BYTES,
            f"{path} holds {size / 2**20:,.0f} MB once unzipped; the limit is"
            f" {limits.UNZIPPED_BYTES / 2**30:g} GB. Cut the feed down to the routes you need.",
        )

        def closed_on_exit(opener: _Opener) -> _Opener:
            """Have a file closed with the feed: half read, it would stay locked on Windows."""
            return lambda: stack.enter_context(opener())

        yield Feed({name: closed_on_exit(how) for name, how in _feed_files(path, members).items()})


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def _unzip(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> IO[bytes]:
    if part.flag_bits & 1:
        raise RuntimeError("it has a password")
    # Only with these two does zipfile stop at the declared size, on which the limit relies.
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise RuntimeError("its compression is unusual; unzip the feed and give its folder")
    return archive.open(part)


def _feed_files(path: Path, members: Mapping[str, _Opener]) -> dict[str, _Opener]:
    """The files beside stop_times.txt, which many publishers zip inside a folder."""
    found = {PurePosixPath(name.replace("\\", "/").lower()): how for name, how in members.items()}
    folders = sorted(name.parent for name in found if name.name == "stop_times.txt")
    if PurePosixPath() in folders:
        folders = [PurePosixPath()]
    if len(folders) != 1:
        inner = [str(name) for name in folders or found if folders or name.suffix == ".zip"]
        require(inner, f"{path} is not a GTFS feed: it has no stop_times.txt.")
        raise InputError(f"{path} wraps other feeds. Unzip it and give one of: {listed(inner)}.")
    return {name.name: how for name, how in found.items() if name.parent == folders[0]}


def _records(file: str, opener: _Opener) -> Iterator[tuple[int, list[str]]]:
    """Each record that is not empty, with the number of the line where it starts."""
    line, columns = 1, 0
    try:
        with io.TextIOWrapper(opener(), encoding="latin-1", newline="") as stream:
            reader = csv.reader(_decoded_lines(stream), skipinitialspace=True)
            for cells in reader:
                columns = columns or len(cells)
                if reader.line_num > line and _swallows_rows(cells, columns):
                    raise csv.Error("a quotation mark is never closed")
                if cells:
                    yield line, cells
                line = reader.line_num + 1
    except (csv.Error, *_DAMAGE) as error:
        reason = str(error) or "it ends too soon"
        raise fault(file, line, f"cannot be read from here on ({reason}).") from None


def _decoded_lines(stream: IO[str]) -> Iterator[str]:
    """The lines as UTF-8, as GTFS asks, or as Windows-1252 where a line cannot be that."""
    while line := stream.readline(_LINE_BYTES):
        if len(line) == _LINE_BYTES or "\0" in line:
            raise csv.Error("expected lines of UTF-8 text")
        if not line.isascii():
            raw = line.encode("latin-1")
            try:
                line = raw.decode("utf-8-sig")
            except UnicodeDecodeError:
                line = raw.decode("cp1252", errors="replace")
        yield line


def _swallows_rows(cells: list[str], columns: int) -> bool:
    """Whether a record of several lines is rows run together, not a description with a break."""
    return len(cells) != columns or any(cell.count(",") >= columns - 1 for cell in cells)
