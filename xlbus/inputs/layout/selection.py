"""The setting `Use rows where`, such as `Direction=0; Day type=Sat,Sun`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import TypeVar

from xlbus.inputs.cells.names import short_forms, squashed, trimmed
from xlbus.inputs.findings import CellError

T = TypeVar("T")

_EXPECTED = "a heading and its values, such as Direction=0; Day type=Sat,Sun"


@dataclass(frozen=True)
class Condition:
    """Keeps the rows that have one of `values` under `heading`."""

    heading: str
    values: tuple[str, ...]

    def __str__(self) -> str:
        quoted = (f'"{value}"' if re.search("[,;]", value) else value for value in self.values)
        return f"{self.heading}={','.join(quoted)}"

    def is_about(self, heading: str) -> bool:
        return squashed(heading) == squashed(self.heading)

    def matches(self, cells: Iterable[T]) -> dict[str, set[T]]:
        """For each of the values, the cells of a column that it picks, which may be none.

        A value picks the cells that spell it. Failing those, `Weekday` picks `1-Weekday`, `7`
        picks `7-Culver Boulevard`, and `Sat` picks `Saturday`.
        """
        labels = {cell: label(cell) for cell in set(cells)}
        return {
            value: {cell for cell, text in labels.items() if text.casefold() == value.casefold()}
            or {cell for cell, text in labels.items() if short_forms(value)[0] in short_forms(text)}
            for value in self.values
        }


def parse_selection(text: str | None) -> list[Condition]:
    """The conditions that a row must all meet. Raises CellError."""
    conditions = []
    for part in _split(text or "", ";\n"):
        heading, _, listed = part.partition("=")
        values = tuple(trimmed(value.strip('"“”')) for value in _split(listed, ","))
        if not (squashed(heading) and values):
            raise CellError(part, _EXPECTED)
        if any("=" in value for value in values):
            raise CellError(part, _EXPECTED, " Put a semicolon between two conditions.")
        conditions.append(Condition(trimmed(heading.strip('"“” ')), values))
    return conditions


def label(cell: object) -> str:
    """A cell as it would be typed in a condition: `7` for 7.0, `2025-03-10` for a date."""
    if isinstance(cell, datetime) and cell.time() == time():
        cell = cell.date()
    if isinstance(cell, date):
        return cell.isoformat()
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if cell is None else trimmed(str(cell))


def _split(text: str, marks: str) -> list[str]:
    """The parts between the marks that stand outside quotes."""
    parts = re.findall(rf'(?:["“][^"”]*["”]|[^{marks}])+', text)
    return [part.strip() for part in parts if part.strip()]
