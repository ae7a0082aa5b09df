"""Demand as a stack of matrices, one for each period."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np

from xlbus.inputs.cells import phrases, times
from xlbus.inputs.cells.days import day_type_in
from xlbus.inputs.cells.names import squashed
from xlbus.inputs.cells.units import PER_HOUR, RIDERS, unit_in_title
from xlbus.inputs.cells.values import Values
from xlbus.inputs.findings import CellError, Findings, described, quoted
from xlbus.inputs.grid import Cell, CsvGrid, Grid, is_blank
from xlbus.inputs.layout.context import Context
from xlbus.inputs.layout.matrices import Matrix
from xlbus.inputs.layout.mean_day import PER_HOUR_WARNING, warn_of_titles
from xlbus.inputs.layout.periods import after_midnight, late_in_the_evening, rolled, warn_of_sums
from xlbus.inputs.layout.selection import label as text_of
from xlbus.model.arrays import Floats, Ints
from xlbus.model.words import counted

_MOST_MISSPELT = 4


def read_matrices(grid: Grid, matrices: Sequence[Matrix], context: Context) -> list[Floats] | None:
    """Each direction's rows of (start, end, origin, destination, riders)."""
    findings, reader = context.findings, _Reader(grid, context)
    errors_before, named = len(findings.problems), context.named_periods
    labels = [matrix.period(named) for matrix in matrices]
    periods = [reader.parse(x.row, x.column, partial(times.period, named=named)) for x in labels]
    if reader.is_a_network(matrices[0]):
        return None
    turns = reader.rows_are_exits(matrices)
    blocks = [reader.flows(matrix, turned) for matrix, turned in zip(matrices, turns, strict=True)]
    _refuse_several_days(grid, matrices, findings)
    if len(findings.problems) > errors_before or not context.stations.ordered:
        return None
    places = [grid.place(label.row, label.column) for label in labels]
    names = [label.cell for label in labels]
    periods = late_in_the_evening(periods, names, partial(findings.warn, grid.name))
    periods = rolled(periods, after_midnight(periods, places.__getitem__, findings))
    owners = [_direction_named(matrix, context) for matrix in matrices]
    warn_of_sums(
        grid, [label.row for label in labels], np.column_stack([periods, owners]), findings
    )
    sizes = [len(block) for block in blocks]
    flows = np.column_stack([np.repeat(periods, sizes, axis=0), np.concatenate(blocks)])
    hours = (flows[:, 1] - flows[:, 0]) / 60
    titles = (label.text for matrix in matrices for label in matrix.labels)
    if any(unit_in_title(title, RIDERS) == PER_HOUR for title in titles) and np.any(hours != 1):
        flows[:, 4] *= hours
        findings.warn(grid.name, PER_HOUR_WARNING)
    else:
        warn_of_titles(grid, hours, findings)
    is_ride = flows[:, 2] != flows[:, 3]
    if nowhere := flows[~is_ride, 4].sum():
        text = f"left out {counted(nowhere, 'rider')} who enter and leave at the same station."
        findings.warn(grid.name, text)
    if len(context.directions) == 2:
        return _both_directions(flows[is_ride], np.repeat(owners, sizes)[is_ride], grid, context)
    return _this_direction(flows[is_ride], grid, context)


def _refuse_several_days(grid: Grid, matrices: Sequence[Matrix], findings: Findings) -> None:
    labels = (label for matrix in matrices for label in (matrix.corner, *matrix.captions))
    days = {day_type_in(label.cell): label for label in labels if len(label.text.split()) <= 10}
    if len(named := [label for day, label in days.items() if day]) > 1:
        cause = (
            f"found matrices for several kinds of day ({quoted(label.cell for label in named)});"
            " expected one. Move the others to a tab of another name."
        )
        findings.error(grid.problem(cause, named[1].row, named[1].column))


def _direction_named(matrix: Matrix, context: Context) -> int:
    """The direction whose label is a caption of the matrix, or -1."""
    captions = {
        squashed(re.sub("^(direction|sentido)", "", label.text)) for label in matrix.captions
    }
    labels = [squashed(each.label or "") for each in context.directions]
    return next((i for i, label in enumerate(labels) if label and label in captions), -1)


def _this_direction(flows: Floats, grid: Grid, context: Context) -> list[Floats] | None:
    is_onward = (flows[:, 3] > flows[:, 2]) | context.stations.is_loop
    onward, backward = flows[is_onward], flows[~is_onward, 4].sum()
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
    return [onward]


def _both_directions(
    flows: Floats, owners: Ints, grid: Grid, context: Context
) -> list[Floats] | None:
    """Each direction's flows. `owners` has the direction that each flow's matrix names, or -1."""
    names, pairs = context.stations.names, flows[:, 2:4].astype(int)
    found, fits = [], []
    for index, each in enumerate(context.directions):
        own = flows.copy()
        for column, side in enumerate((each.origin, each.destination)):
            places = np.array([side(name) if name in each else np.nan for name in names])
            own[:, 2 + column] = places[pairs[:, column]]
        fits.append((own[:, 3] > own[:, 2]) & (owners != 1 - index))
        found.append(own[fits[-1]])
    for origin, destination, is_both in np.unique(
        np.column_stack([pairs, fits[0]])[fits[0] == fits[1]], axis=0
    ):
        fault = (
            "both directions; expected a matrix for each, with its label in a cell above it"
            if is_both
            else "neither direction; expected stations in the running order of one"
        )
        cause = f'found riders from "{names[origin]}" to "{names[destination]}", who fit {fault}.'
        context.findings.error(grid.problem(cause))
    return found if np.all(fits[0] != fits[1]) else None


class _Reader:
    def __init__(self, grid: Grid, context: Context) -> None:
        self.grid, self.findings, self.stations = grid, context.findings, context.stations
        cached = lru_cache(maxsize=None, typed=True)
        self.riders = cached(Values(grid, context.clues).riders)
        self.cell = grid.cell

    def parse(self, row: int, column: int, parser: Callable[[Cell], Any]) -> Any:
        try:
            return parser(self.cell(row, column))
        except CellError as error:
            self.error(row, column, error)
            return None

    def error(self, row: int, column: int, error: CellError) -> None:
        self.findings.error(self.grid.problem(str(error), row, column))

    def is_a_network(self, matrix: Matrix) -> bool:
        """Refuses in one message a matrix with many stations that are not on the route."""
        top, left = matrix.corner.row, matrix.corner.column
        down = {text_of(self.cell(row, left)) for row in matrix.rows}
        across = [cell for cell in self.grid.rows[top][left + 1 :] if text_of(cell) in down]
        others = [cell for cell in across if self._is_name(cell) and cell not in self.stations]
        if is_network := bool(self.stations.names) and len(others) > _MOST_MISSPELT:
            cause = (
                f"found {len(others)} stations that are not on the route ({quoted(others, 5)});"
                " expected only its own. Cut a network's matrix down to the route, and count the"
                " riders of other lines at the stations where they join it and leave it."
            )
            self.findings.error(self.grid.problem(cause, top, left))
        return is_network

    def rows_are_exits(self, matrices: Sequence[Matrix]) -> Iterator[bool]:
        """Whether each matrix's rows are destinations. If it does not say, as the one above."""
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
        """Reports a row or column with riders and no station, unless it totals the others."""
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
