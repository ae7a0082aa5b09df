"""What the reader has to say: all of an input's faults at once, and its warnings."""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from xlbus.inputs.cells.names import trimmed
from xlbus.inputs.grid import Cell, Unreadable, is_blank
from xlbus.model.clock import short_clock
from xlbus.model.errors import InputError, Problem

_MOST_CAUSES = 1_000
_MOST_PROBLEMS = 200_000
_LONGEST_QUOTE = 80


class CellError(Exception):
    """A cell is not what was expected. Whoever catches this knows where the cell is."""

    def __init__(self, cell: Cell, expected: str, advice: str = "") -> None:
        super().__init__(f"found {described(cell)}; expected {expected}.{advice}")

    @classmethod
    def saying(cls, cause: str) -> "CellError":
        """An error in words of its own, for a fault of several cells."""
        error = cls(None, "")
        error.args = (cause,)
        return error


class Findings:
    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self.warnings: list[str] = []
        self._seen: set[Problem] = set()
        self._causes: set[str] = set()

    def error(self, problem: Problem) -> None:
        if problem in self._seen:  # a row that serves both directions is read twice
            return
        self._seen.add(problem)
        self.problems.append(problem)
        self._causes.add(problem.cause)
        if len(self._causes) >= _MOST_CAUSES or len(self.problems) >= _MOST_PROBLEMS:
            enough = f"Reading stopped after {len(self.problems):,} errors. There may be more."
            raise InputError([*self.problems, Problem(enough)])

    def warn(self, place: str, text: str) -> None:
        if (warning := f"{place}: {text}") not in self.warnings:
            self.warnings.append(warning)

    def raise_errors(self) -> None:
        if self.problems:
            raise InputError(self.problems)


def quoted(cells: Iterable[Cell], most: int = 10) -> str:
    """Headings or values, as a list in a sentence."""
    cells = list(cells)
    more = f" and {len(cells) - most:,} more" if len(cells) > most else ""
    return ", ".join(map(described, cells[:most])) + more


def described(cell: Cell) -> str:
    """What a cell holds, to follow the word "found"."""
    match cell:
        case Unreadable(reason):
            return reason
        case str() if not is_blank(cell):
            text = trimmed(cell[: 2 * _LONGEST_QUOTE])
            text = "".join(letter if letter.isprintable() else "\ufffd" for letter in text)
            return f'"{text[:_LONGEST_QUOTE]}…"' if len(text) > _LONGEST_QUOTE else f'"{text}"'
        case bool():
            return str(cell).upper()
        case int() | float():
            return f"{cell:.15g}" if abs(cell) < 1e300 else "a number beyond all range"
        case datetime() if cell.time() != time():
            return f"the date and time {cell.isoformat(' ', 'minutes')}"
        case date():
            return f"the date {cell.isoformat()[:10]}"
        case time():
            return f"the time {cell.isoformat('seconds')}"
        case timedelta():
            return f"the time {short_clock(cell.total_seconds() / 60)}"
    return "an empty cell"
