"""One line of a feed's file, whose values say where they stand when they are wrong."""

import datetime
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from xlbus.inputs.cells.names import trimmed
from xlbus.model import limits
from xlbus.model.errors import InputError, Problem

HOUR_S = 3600
DAY_S = 24 * HOUR_S
LATEST_S = limits.HOURS * HOUR_S

_TIME = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?")
_QUOTED_CHARACTERS = 60


def fault(file: str, line: int, cause: str) -> InputError:
    return InputError([Problem(cause, f"{file}, line {line}")])


@dataclass(frozen=True, slots=True)
class Row:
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
