"""Demand as a stack of matrices, one for each period."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from xlbus.inputs.cells import phrases, times
from xlbus.inputs.cells.values import Values
from xlbus.inputs.findings import CellError, described
from xlbus.inputs.grid import Cell, CsvGrid, Grid, is_blank
from xlbus.inputs.layout.matrices import Matrix
from xlbus.inputs.layout.periods import after_midnight, rolled, warn_of_sums
from xlbus.inputs.layout.sheets import Context
from xlbus.model.arrays import Floats
from xlbus.model.words import counted


def read_matrices(grid: Grid, matrices: Sequence[Matrix], context: Context) -> Floats | None:
    """This direction's rows of (start, end, origin, destination, riders)."""
    findings, reader = context.findings, _Reader(grid, context)
    errors_before = len(findings.problems)
    periods = [reader.parse(m.period.row, m.period.column, times.period) for m in matrices]
    turns = reader.rows_are_exits(matrices)
    blocks = [reader.flows(matrix, turned) for matrix, turned in zip(matrices, turns, strict=True)]
    if len(findings.problems) > errors_before or not context.stations.ordered:
        return None
    rows = [matrix.period.row for matrix in matrices]
    places = [grid.place(matrix.period.row, matrix.period.column) for matrix in matrices]
    periods = rolled(periods, after_midnight(periods, places.__getitem__, findings))
    warn_of_sums(grid, rows, np.array(periods), findings)
    spans = np.repeat(periods, [len(block) for block in blocks], axis=0)
    return _this_direction(np.column_stack([spans, np.concatenate(blocks)]), grid, context)


def _this_direction(flows: Floats, grid: Grid, context: Context) -> Floats | None:
    origin, destination, riders = flows[:, 2:].T
    onward: Floats = flows[destination > origin]
    backward, nowhere = riders[destination < origin].sum(), riders[destination == origin].sum()
    if backward and not len(onward):
        cause = (
            "found riders only against the order of the route; expected origins down the first"
            ' column. If the rows are destinations, add "Exit station" to the corner cell.'
        )
        context.findings.error(grid.problem(cause))
        return None
    if backward:
        text = f"left out {counted(backward, 'rider')} who travel in the other direction"
        context.findings.warn(grid.name, f"{text}, and kept {onward[:, 4].sum():,.0f}.")
    if nowhere:
        text = f"left out {counted(nowhere, 'rider')} who enter and leave at the same station."
        context.findings.warn(grid.name, text)
    return onward


class _Reader:
    def __init__(self, grid: Grid, context: Context) -> None:
        self.grid, self.findings, self.stations = grid, context.findings, context.stations
        cached = lru_cache(maxsize=None, typed=True)
        self.riders = cached(Values(grid, context.clues).riders)

    def cell(self, row: int, column: int) -> Cell:
        cells = self.grid.rows[row]
        return cells[column] if column < len(cells) else None

    def parse(self, row: int, column: int, parser: Callable[[Cell], Any]) -> Any:
        try:
            return parser(self.cell(row, column))
        except CellError as error:
            self.error(row, column, error)
            return None

    def error(self, row: int, column: int, error: CellError) -> None:
        self.findings.error(self.grid.problem(str(error), row, column))

    def rows_are_exits(self, matrices: Sequence[Matrix]) -> Iterator[bool]:
        """A matrix whose labels do not say is read like the one above it."""
        turned = False
        for matrix in matrices:
            claims = list(matrix.claims())
            for label, says_exits in claims[1:]:
                if says_exits != claims[0][1]:
                    expected = f"a label that agrees with {described(claims[0][0].cell)}"
                    advice = " One makes the rows origins, and the other destinations."
                    self.error(label.row, label.column, CellError(label.cell, expected, advice))
                    break
            if claims and claims[0][1] != turned:
                label, turned = claims[0]
                sides = ("destinations", "origins") if turned else ("origins", "destinations")
                self.findings.warn(
                    self.grid.place(label.row, label.column),
                    f"going by {described(label.cell)}, rows are read as {sides[0]} and columns"
                    f" as {sides[1]}.",
                )
            yield turned

    def flows(self, matrix: Matrix, turned: bool) -> Floats:
        """Rows of (origin, destination, riders)."""
        top, left = matrix.corner.row, matrix.corner.column
        rows = [row for row in matrix.rows if not self._is_total(row, left)]
        columns = [
            column
            for column in range(left + 1, self._width(matrix))
            if not self._is_total(top, column) and not self._is_remarks(top, rows, column)
        ]
        riders = np.zeros((len(rows), len(columns)))
        for i, row in enumerate(rows):
            for j, column in enumerate(columns):
                if not is_blank(self.cell(row, column)):
                    riders[i, j] = self.parse(row, column, self.riders)
        down, across = [(row, left) for row in rows], [(top, column) for column in columns]
        has_row, has_column = self._labelled(down), self._labelled(across)
        self._check_totals(down, has_row, riders[:, has_column])
        self._check_totals(across, has_column, riders[has_row].T)
        sides = [self.stations.origin, self.stations.destination]
        by_row = self._stations(down, sides[turned])
        by_column = self._stations(across, sides[not turned])
        used = np.nonzero(riders * np.outer(has_row, has_column))
        pair = [by_row[used[0]], by_column[used[1]]]
        return np.column_stack([*(pair[::-1] if turned else pair), riders[used]])

    def _width(self, matrix: Matrix) -> int:
        header = self.grid.rows[matrix.corner.row]
        for column in range(matrix.corner.column + 1, len(header)):
            if times.PERIOD.search(str(header[column])) and header[column] not in self.stations:
                advice = " Put each matrix under the one before it, not beside it."
                self.error(
                    matrix.corner.row, column, CellError(header[column], "a station", advice)
                )
                return column
        return max(len(self.grid.rows[row]) for row in [matrix.corner.row, *matrix.rows])

    def _is_total(self, row: int, column: int) -> bool:
        label = self.cell(row, column)
        return phrases.mentions_total(label) and label not in self.stations

    def _is_remarks(self, top: int, rows: Sequence[int], column: int) -> bool:
        if not self.stations.names or self.cell(top, column) in self.stations:
            return False
        cells = [cell for row in rows if not is_blank(cell := self.cell(row, column))]
        return all(isinstance(cell, str) and cell.strip()[0].isalpha() for cell in cells)

    def _is_name(self, label: Cell) -> bool:
        return label in self.stations or not (is_blank(label) or phrases.may_head_totals(label))

    def _labelled(self, places: Sequence[tuple[int, int]]) -> Any:
        return np.array([self._is_name(self.cell(*place)) for place in places], bool)

    def _check_totals(
        self, places: Sequence[tuple[int, int]], labelled: Any, lines: Floats
    ) -> None:
        """A row or column with riders and no station can only be the total of the others."""
        sums = lines[labelled].sum(axis=0)
        for index in np.flatnonzero(~labelled).tolist():
            line = lines[index]
            if line.any() and np.isfinite(sums).all() and not all(map(phrases.adds_up, line, sums)):
                advice = " The figures under or beside it are not the totals of the others."
                if isinstance(self.grid, CsvGrid) and self.grid.delimiter == ",":
                    advice += " Put quotes around a number that has a comma in it."
                label = self.cell(*places[index])
                self.error(*places[index], CellError(label, "a station or Total", advice))

    def _stations(self, places: Sequence[tuple[int, int]], side: Callable[[Cell], int]) -> Floats:
        indexes = np.full(len(places), np.nan)
        seen = set()
        for position, place in enumerate(places):
            cell = self.cell(*place)
            if not self._is_name(cell) or (index := self.parse(*place, side)) is None:
                continue
            is_terminal_of_loop = self.stations.origin(cell) != self.stations.destination(cell)
            if index in seen and self.stations.ordered and not is_terminal_of_loop:
                advice = " Each matrix needs a header row of its own, with its period."
                self.error(*place, CellError(cell, "each station once", advice))
            seen.add(index)
            indexes[position] = index
        return indexes
