"""A feed's files, zipped or not, read a line at a time: stop_times.txt can outgrow memory."""

import datetime
import math
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from xlbus.inputs.cells.dates import read_dates
from xlbus.inputs.cells.names import trimmed
from xlbus.inputs.cells.times import clock_time
from xlbus.inputs.findings import CellError
from xlbus.model import limits
from xlbus.model.errors import InputError, Problem, require
from xlbus.model.words import listed

if TYPE_CHECKING:
    from xlbus.visits.tables import TextTable

_QUOTED_CHARACTERS = 60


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
        try:
            return round(clock_time(self[column]) * 60)
        except CellError:
            expected = f"a time such as 06:30:00, within the limit of {limits.HOURS} hours"
            raise self.unexpected(column, expected) from None

    def date(self, column: str) -> datetime.date:
        found = read_dates([self[column]])
        if not found.of or found.is_ambiguous:
            raise self.unexpected(column, "a date such as 20250131")
        return found.of[self[column]]


@dataclass(frozen=True)
class Feed:
    """A feed's files, by name."""

    files: Mapping[str, "TextTable"]

    def __contains__(self, file: str) -> bool:
        return file in self.files

    def rows(
        self, file: str, key: str, *required: str, among: Container[str] | None = None
    ) -> Iterator[Row]:
        """The rows of a file that must have these columns; only those whose `key` is `among`."""
        require(file in self, f"The feed has no {file}.")
        records = (record for record in self.files[file].records() if record[1])
        line, names = next(records, (0, []))
        if not names:
            return
        header = [name.strip().lower() for name in names]
        if missing := [column for column in (key, *required) if column not in header]:
            raise fault(file, line, f"the header lacks {', '.join(missing)}.")
        if header.count(key) > 1:
            raise fault(file, line, f"the header has {key} twice.")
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


def open_feed(path: Path) -> Feed:
    """The files beside stop_times.txt, which many publishers zip inside a folder."""
    from xlbus.visits.tables import TextTable, open_tables

    tables = open_tables(path, "a GTFS feed's zip file or folder")
    found = {PurePosixPath(t.name.lower()): t for t in tables if isinstance(t, TextTable)}
    folders = sorted(name.parent for name in found if name.name == "stop_times.txt")
    require(folders, f"{path} is not a GTFS feed: it has no stop_times.txt.")
    require(
        len(folders) == 1 or PurePosixPath() in folders,
        f"{path} wraps other feeds. Unzip it and give one of: {listed(list(map(str, folders)))}.",
    )
    return Feed({name.name: table for name, table in found.items() if name.parent == folders[0]})
