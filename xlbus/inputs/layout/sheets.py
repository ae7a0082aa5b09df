"""A grid as a table: its rows of data, and their values a column at a time."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from xlbus.inputs.cells import phrases
from xlbus.inputs.cells.names import squashed
from xlbus.inputs.cells.numbers import Clues
from xlbus.inputs.cells.stations import Stations
from xlbus.inputs.cells.values import Values
from xlbus.inputs.findings import CellError, Findings
from xlbus.inputs.grid import Cell, CsvGrid, Grid, is_blank
from xlbus.inputs.layout.headers import Header, find_header, no_header
from xlbus.inputs.tables import Table
from xlbus.model.kinds import Clock, Number

T = TypeVar("T")


@dataclass(frozen=True)
class Context:
    """What the reading of every tab shares."""

    findings: Findings
    clues: Clues
    stations: Stations = field(default_factory=Stations)


class Sheet:
    """`rows` are the indexes of the grid's rows of data, and `failed` those with an error."""

    def __init__(self, grid: Grid, header: Header, context: Context) -> None:
        self.grid, self.header = grid, header
        self.findings, self.stations = context.findings, context.stations
        self.values = Values(grid, context.clues)
        self.failed: set[int] = set()
        self.rows: Sequence[int] = range(header.row + 1, len(grid.rows))
        self._cells: dict[str, list[Cell]] = {}
        self._check_above()
        self._keep_filled()
        self._skip_units()
        self._fill_merged()

    @classmethod
    def open(cls, grid: Grid, table: Table, context: Context) -> "Sheet | None":
        """None, with the errors reported, where the header will not do."""
        header = find_header(grid, table)
        if header is None:
            no_header(grid, table, context.findings)
            return None
        header.check(grid, context.findings)
        return None if header.missing else cls(grid, header, context)

    def __contains__(self, key: str) -> bool:
        return key in self.header.columns

    def cell(self, row: int, key: str) -> Cell:
        cells, index = self.grid.rows[row], self.header.columns.get(key)
        return None if index is None or index >= len(cells) else cells[index]

    def cells(self, key: str) -> list[Cell]:
        """TRUE and FALSE come as text: a cache could not tell them from 1 and 0."""
        if key not in self:
            return [None] * len(self.rows)
        if key not in self._cells:
            index, rows = self.header.columns[key], map(self.grid.rows.__getitem__, self.rows)
            cells = (row[index] if index < len(row) else None for row in rows)
            self._cells[key] = [str(c).upper() if c is True or c is False else c for c in cells]
        return self._cells[key]

    def column(self, key: str, may_be_blank: bool = False) -> list[Any]:
        """The values of a column, by its kind."""
        column = self.header.table.column(key)
        value = partial(self.values.of, kind=column.kind, label=column.label)
        return self.parse(key, value, column.required and not may_be_blank)

    def parse(self, key: str, parser: Callable[[Cell], Any], required: bool = True) -> list[Any]:
        """None stands for a blank cell, and for one in error."""
        return self.each(
            key, self.cells(key), lambda c: parser(c) if required or not is_blank(c) else None
        )

    def each(self, key: str, items: Sequence[T], parser: Callable[[T], Any]) -> list[Any]:
        """Parse an item a row, each distinct one once, and report its error under the column."""
        parsed: dict[T, Any] = {}
        causes: dict[T, str] = {}
        for row, item in zip(self.rows, items, strict=True):
            if item not in parsed:
                try:
                    parsed[item] = parser(item)
                except CellError as error:
                    parsed[item], causes[item] = None, str(error)
            if causes and item in causes:
                self.error(row, key, causes[item])
        return [parsed[item] for item in items]

    def error(self, row: int, key: str, cause: str | CellError) -> None:
        self.failed.add(row)
        self.findings.error(self.grid.problem(str(cause), row, self.header.columns.get(key)))

    def place(self, key: str, position: int) -> str:
        """Of the cell at a position among the rows of data."""
        return self.grid.place(self.rows[position], self.header.columns.get(key))

    def drop(self, rows: Collection[int]) -> None:
        if rows:
            self.rows = [row for row in self.rows if row not in rows]
            self._cells.clear()

    def rows_with(self, is_odd: Callable[[Cell], bool]) -> list[int]:
        """The rows that have such a cell in a required column."""
        found: set[int] = set()
        for column in self.header.needed:
            cells = self.cells(column.key)
            if odd := set(filter(is_odd, set(cells))):
                found.update(row for row, cell in zip(self.rows, cells, strict=True) if cell in odd)
        return sorted(found)

    def _keep_filled(self) -> None:
        """Leave out blank rows and repeats of the header, and refuse rows that overflow it."""
        columns = self.header.columns
        titles = {key: squashed(str(self.header.cells[column])) for key, column in columns.items()}
        odd = self.rows_with(lambda cell: is_blank(cell) or squashed(str(cell)) in titles.values())

        def says_nothing(row: int) -> bool:
            filled = [key for key in columns if not is_blank(self.cell(row, key))]
            repeats = all(squashed(str(self.cell(row, key))) == titles[key] for key in filled)
            return not filled or (repeats and all(c.key in filled for c in self.header.needed))

        dropped = set(filter(says_nothing, odd))
        if isinstance(self.grid, CsvGrid):
            dropped |= self._overflowing(self.grid)
        self.drop(dropped)

    def _skip_units(self) -> None:
        cells = [self.cell(row, key) for row in self.rows[:1] for key in self.header.columns]
        if all(is_blank(cell) or phrases.is_unit(cell) for cell in cells):
            self.drop(self.rows[:1])

    def _fill_merged(self) -> None:
        """A period or a name may span rows. A figure may not: it could be each row's, or all's."""
        if self.grid.merged:
            kinds = {
                i: self.header.table.column(key).kind for key, i in self.header.columns.items()
            }
            labels = [
                i for i, k in kinds.items() if isinstance(k, Clock) or not isinstance(k, Number)
            ]
            self.grid = self.grid.filled_down(self.header.row, labels)
            self._cells.clear()

    def _overflowing(self, grid: CsvGrid) -> set[int]:
        """An unquoted `2,5` would otherwise be read as 2."""
        width, rows = len(self.header.cells), grid.rows
        long = [row for row in self.rows if len(rows[row]) > width]
        long = [row for row in long if not all(map(is_blank, rows[row][width:]))]
        for row in long:
            if not (phrases.is_note(rows[row][0]) or phrases.is_total(rows[row][0])):
                self.error(
                    row,
                    "",
                    f"found {len(rows[row])} values; expected {width}, as in the header. Put"
                    f" quotes around a value that has {grid.delimiter!r} in it.",
                )
        return set(long)

    def _check_above(self) -> None:
        """Sorting a table can carry its header down among the data."""
        figures = [column for column in self.header.needed if isinstance(column.kind, Number)]
        for row in range(self.header.row if figures else 0):
            try:
                for column in figures:
                    self.values.of(self.cell(row, column.key), column.kind)
            except CellError:
                continue
            self.error(row, figures[0].key, "found data above the header; expected it below.")
