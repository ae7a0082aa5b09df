"""Where a table's header is, and which column is which."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice

from xlbus.inputs.cells.names import nearest, spellings, squashed
from xlbus.inputs.findings import Findings, described
from xlbus.inputs.grid import Cell, Grid, is_blank
from xlbus.inputs.tables import TABLES, Column, Table
from xlbus.model.kinds import Text

_ROWS_SEARCHED = 200


@dataclass(frozen=True)
class Header:
    table: Table
    row: int
    cells: Sequence[Cell]
    columns: dict[str, int]

    @property
    def needed(self) -> list[Column]:
        """The required columns, with any stand-in in the place of those that are absent."""
        stand_ins = [
            column
            for column in self.table.stand_ins
            if column.key in self.columns and not self.columns.keys() >= set(column.replaces)
        ]
        replaced = {key for column in stand_ins for key in column.replaces}
        usual = [column for column in self.table.columns if column.required]
        return [column for column in usual if column.key not in replaced] + stand_ins

    @property
    def missing(self) -> list[Column]:
        return [column for column in self.needed if column.key not in self.columns]

    def check(self, grid: Grid, findings: Findings) -> None:
        """Report the columns that are missing, given twice, or perhaps misspelt."""
        spare = {
            index: cell
            for index, cell in enumerate(self.cells)
            if isinstance(cell, str) and squashed(cell) and index not in self.columns.values()
        }
        for column in self.table.columns:
            if column.key in self.columns:
                self._check_rivals(column, spare, grid, findings)
                continue
            names = dict.fromkeys(_spellings(self.table.key)[column.key], column.label)
            likeness = 0.7 if column.required else 0.85
            like = next((i for i, cell in spare.items() if nearest(cell, names, likeness)), None)
            hint = "" if like is None else f" Is {described(spare[like])} meant to be it?"
            if column in self.missing:
                cause = f'found no column "{column.label}"; expected {_listed(self.table)}.{hint}'
                findings.error(grid.problem(cause, self.row, like))
            elif hint and not column.required:
                text = f'there is no column "{column.label}", so none is used.{hint}'
                findings.warn(grid.place(self.row, like), text)

    def _check_rivals(
        self, column: Column, spare: dict[int, str], grid: Grid, findings: Findings
    ) -> None:
        chosen = str(self.cells[self.columns[column.key]])
        names = _spellings(self.table.key)[column.key]
        for index, cell in spare.items():
            if squashed(cell) == squashed(chosen):
                cause = f"found a second column {described(cell)}; expected only one."
                findings.error(grid.problem(cause, self.row, index))
            elif squashed(cell) in names and squashed(chosen) not in spellings(column.label):
                text = f"{described(cell)} is not used: {column.label} is {described(chosen)}."
                findings.warn(grid.place(self.row, index), text)


def header_in(cells: Sequence[Cell], table: Table, row: int = 0) -> Header:
    """The row read as a header. Stations choose first, since From may be a station or a time."""
    names = {squashed(c): i for i, c in reversed(list(enumerate(cells))) if isinstance(c, str)}
    columns = {}
    for column in sorted(table.columns + table.stand_ins, key=lambda c: c.kind != Text()):
        for spelling in _spellings(table.key)[column.key]:
            if spelling in names:
                columns[column.key] = names.pop(spelling)
                break
    return Header(table, row, cells, columns)


def find_header(grid: Grid, table: Table) -> Header | None:
    """The first row that has every column, or else the nearest thing to one."""
    headers = (
        header_in(grid.rows[row], table, row) for row in islice(filled_rows(grid), _ROWS_SEARCHED)
    )
    partial = []
    for header in headers:
        if not header.missing:
            return _under_title(header, list(islice(headers, 2)))
        partial.append(header)
    best = max(partial, key=lambda header: len(header.columns), default=None)
    return best if best and len(best.columns) >= 2 else None


def no_header(grid: Grid, table: Table, findings: Findings, otherwise: str = "") -> None:
    row = next(filled_rows(grid), None)
    cause = f"found no header row; expected {_listed(table)}{otherwise}."
    findings.error(grid.problem(cause, row))


def filled_rows(grid: Grid) -> Iterator[int]:
    return (row for row, cells in enumerate(grid.rows) if not all(map(is_blank, cells)))


def _under_title(header: Header, following: Sequence[Header]) -> Header:
    """A title such as Departures would itself pass for the header of a one-column table."""
    if sum(not is_blank(cell) for cell in header.cells) == 1:
        for below in following:
            if not below.missing:
                return below
            if not any(isinstance(cell, str) and len(cell.split()) > 3 for cell in below.cells):
                break
    return header


def _listed(table: Table) -> str:
    labels = [column.label for column in table.columns if column.required]
    return f"the column{'s' * (len(labels) > 1)} {', '.join(labels)}"


@cache
def _spellings(table_key: str) -> dict[str, list[str]]:
    table = TABLES[table_key]
    return {
        column.key: spellings(column.label, column.key, *column.aliases)
        for column in table.columns + table.stand_ins
    }
