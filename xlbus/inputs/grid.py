"""Cells as they were typed, and where each one is."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, time, timedelta
from typing import Self, TypeVar

from xlbus.model.errors import Problem

MOST_COLUMNS = 16_384  # as in Excel
MOST_CELLS = 40_000_000


@dataclass(frozen=True)
class Unreadable:
    """A cell with no value to give. `reason` follows "found", as in "the error #DIV/0!"."""

    reason: str


Cell = str | float | bool | date | time | timedelta | Unreadable | None
C = TypeVar("C", bound=Cell)


@dataclass(frozen=True, eq=False)
class Grid:
    """A tab, or a range of one, whose first cell is in row `top` and column `left`.

    Rows may differ in length. A time may be a fraction of a day, as Excel holds it. `merged`
    leads from the row and column of each merged cell to the last row that it covers.
    """

    name: str
    rows: Sequence[Sequence[Cell]]
    top: int = 1
    left: int = 1
    merged: Mapping[tuple[int, int], int] = field(default_factory=dict)

    def filled_down(self, header: int, columns: Collection[int]) -> Self:
        """A copy with the merged cells of these columns, under the header, repeated in each row."""
        rows, reached = list(self.rows), dict.fromkeys(columns, header)
        for (top, column), bottom in sorted(self.merged.items()):
            if column in columns and reached[column] < top < len(rows) and column < len(rows[top]):
                reached[column] = bottom
                for index in range(top + 1, min(bottom + 1, len(rows))):
                    rows[index] = row = [*rows[index], *[None] * (column + 1 - len(rows[index]))]
                    row[column] = rows[top][column]
        return replace(self, rows=rows)

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else None

    def placed(self, row: int, column: int) -> "Placed":
        return self.cell(row, column), row, column

    def address(self, row: int, column: int) -> str:
        """A cell's address, such as `B3`, from its indexes into `rows`."""
        return f"{column_letters(self.left + column)}{self.top + row}"

    def place(self, row: int | None = None, column: int | None = None) -> str:
        return self.name if row is None else f"{self.name}!{self.address(row, column or 0)}"

    def problem(self, cause: str, row: int | None = None, column: int | None = None) -> Problem:
        cell = None if row is None else self.address(row, column or 0)
        return Problem(cause, self.place(row, column), self.name, cell)


@dataclass(frozen=True, eq=False)
class CsvGrid(Grid):
    """A file. A quoted value may span lines, so `lines` has the line where each row starts."""

    lines: Sequence[int] = ()
    delimiter: str = ","
    doubt: str = ""  # a warning, where its encoding had to be guessed

    def place(self, row: int | None = None, column: int | None = None) -> str:
        if row is None:
            return self.name
        line = f"{self.name}, line {self.lines[row]}"
        return line if column is None else f"{line}, column {column + 1}"

    def problem(self, cause: str, row: int | None = None, column: int | None = None) -> Problem:
        return Problem(cause, self.place(row, column))


@dataclass(frozen=True, eq=False, kw_only=True)
class Rearranged(Grid):
    """The cells of another grid in a new layout. Messages name the places where they were typed."""

    source: Grid
    places: Sequence[Sequence[tuple[int, int]]]

    @classmethod
    def of(cls, source: Grid, rows: Sequence[Sequence["Placed"]]) -> Self:
        cells = [[cell for cell, _, _ in row] for row in rows]
        places = [[(top, left) for _, top, left in row] for row in rows]
        return cls(source.name, cells, source=source, places=places)

    def place(self, row: int | None = None, column: int | None = None) -> str:
        return self.source.place(*self._typed_at(row, column))

    def problem(self, cause: str, row: int | None = None, column: int | None = None) -> Problem:
        return self.source.problem(cause, *self._typed_at(row, column))

    def _typed_at(self, row: int | None, column: int | None) -> tuple[int, ...]:
        return () if row is None else self.places[row][column or 0]


Placed = tuple[Cell, int, int]  # a cell, with its row and column


def column_letters(number: int) -> str:
    """`A` for 1, `AA` for 27."""
    letters = ""
    while number:
        number, letter = divmod(number - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def carried(cells: Iterable[C]) -> list[C]:
    """The cells, with each blank one replaced by the last that is filled."""
    filled: list[C] = []
    for cell in cells:
        filled.append(filled[-1] if filled and is_blank(cell) else cell)
    return filled


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())
