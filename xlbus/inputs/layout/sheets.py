"""A grid as a table: its rows of data, and their values a column at a time."""

from collections.abc import Callable, Collection, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from itertools import pairwise, product
from typing import Any, Self, TypeVar

from xlbus.inputs.cells import phrases, times
from xlbus.inputs.cells.names import squashed
from xlbus.inputs.cells.roles import GROUPING, Role, role_of
from xlbus.inputs.cells.stations import Stations
from xlbus.inputs.cells.units import Unit, is_unit, split_unit, unit_in_title
from xlbus.inputs.cells.values import Values
from xlbus.inputs.findings import CellError, Findings, described
from xlbus.inputs.grid import Cell, Grid, Rearranged, is_blank
from xlbus.inputs.layout.context import Context
from xlbus.inputs.layout.headers import Header, find_header, no_header, overflowing
from xlbus.inputs.layout.selection import Condition, label
from xlbus.inputs.tables import Table
from xlbus.model.kinds import Clock, Number, Text
from xlbus.model.words import counted, listed

T = TypeVar("T")


class Sheet:
    """A tab's rows of data under its header, read a column at a time.

    `rows` are the indexes of the grid's rows of data, and `failed` those with an error.

    `explained` has the unused columns of which the planner needs to hear no more, and `picked`
    those by which `Use rows where` has picked the rows.
    """

    def __init__(self, grid: Grid, header: Header, context: Context) -> None:
        self.grid, self.header, self.context = grid, header, context
        self.findings, self.stations = context.findings, context.stations
        self.values = Values(grid.source if isinstance(grid, Rearranged) else grid, context.clues)
        self.failed: set[int] = set()
        self.picked: dict[int, Condition] = {}
        self.explained: set[int] = set()
        self.rows: Sequence[int] = range(header.row + 1, len(grid.rows))
        self._cells: dict[object, list[Any]] = {}  # the columns read so far
        self._check_above()
        self._keep_filled()
        self._units_row = self._skip_units()
        self._fill_merged()

    @classmethod
    def open(cls, grid: Grid, table: Table, context: Context) -> Self | None:
        """The rows that `Use rows where` picks. None, with the errors reported, if none will do."""
        header = find_header(grid, table)
        if header is None:
            no_header(grid, table, context.findings)
            return None
        named = header.check(grid, context.findings)
        if header.missing:
            return None
        sheet = cls(grid, header, context)
        sheet.explained |= named
        return sheet if context.selection.apply(sheet) else None

    def __contains__(self, key: str) -> bool:
        return key in self.header.columns

    def part(self, rows: Sequence[int], stations: Stations) -> Self:
        """Some of the rows, as a table of one direction. An error in it fails the whole too."""
        part = copy(self)
        part.stations = stations
        if rows is not self.rows:
            part.rows, part._cells = rows, {}
        return part

    def on_trial(self) -> Self:
        """A copy whose errors and warnings go nowhere."""
        trial = copy(self)
        trial.findings, trial.failed = Findings(), set()
        return trial

    def release(self, key: str) -> None:
        """Takes a column that has one of our names for one of the planner's own."""
        self.header.columns.pop(key, None)

    def heading(self, index: int) -> str:
        return label(self.grid.cell(self.header.row, index))

    def cell(self, row: int, key: str) -> Cell:
        return self.grid.cell(row, self.header.columns[key]) if key in self else None

    def cells(self, key: str) -> list[Cell]:
        return self.cells_at(self.header.columns.get(key))

    def cells_at(self, index: int | None) -> list[Cell]:
        """A column's cells. TRUE and FALSE come as text, or a cache would take them for 1 and 0."""
        if index not in self._cells:
            rows = map(self.grid.rows.__getitem__, self.rows)
            cells = (row[index] if index is not None and index < len(row) else None for row in rows)
            self._cells[index] = [str(c).upper() if c is True or c is False else c for c in cells]
        return self._cells[index]

    def labels_at(self, index: int | None) -> list[str]:
        """A column as text, in which cells that differ only in case are spelled as the first is."""
        if ("labels", index) not in self._cells:
            cells, spelled = self.cells_at(index), dict[str, str]()
            texts = {cell: label(cell) for cell in dict.fromkeys(cells)}
            labels = {c: spelled.setdefault(text.casefold(), text) for c, text in texts.items()}
            self._cells["labels", index] = [labels[cell] for cell in cells]
        return self._cells["labels", index]

    def unit(self, key: str) -> Unit | None:
        """The unit that a column's heading names, or else a row of units, or else a title."""
        if key not in self:
            return None
        units, index = self.header.table.column(key).units, self.header.columns[key]
        for row in (self.header.row, *self._units_row):
            if unit := split_unit(label(self.grid.cell(row, index)), units)[1]:
                return unit
        grid, above = self.values.grid, self.header.row
        if isinstance(self.grid, Rearranged):
            above = self.grid.places[above][index][0]
        for row, cells in enumerate(grid.rows[:above]):
            for column, title in enumerate(cells):
                if isinstance(title, str) and (unit := unit_in_title(title, units)):
                    if unit.size != 1:
                        text = f"going by {described(title)}, the figures are in {unit.suffix}."
                        self.findings.warn(grid.place(row, column), text)
                    return unit
        return None

    def column(self, key: str, may_be_blank: bool = False) -> list[Any]:
        """The values of a column, by its kind, in the unit that xlbus works in."""
        column = self.header.table.column(key)
        value = partial(self.values.of, kind=column.kind, label=column.label)
        if (
            isinstance(column.kind, Number)
            and column.units
            and (unit := self.unit(key))
            and unit.size != 1
        ):
            value = partial(self.values.converted, kind=column.kind, unit=unit)
        return self.parse(key, value, column.required and not may_be_blank)

    def minutes(self, key: str) -> list[Any]:
        """A column of minutes, which may hold times such as 0:10 throughout instead."""
        if times.are_times(self.cells(key)):
            return self.parse(key, times.duration, self.header.table.column(key).required)
        return self.column(key)

    def clock_times(self, *keys: str, required: bool = True) -> list[list[Any]]:
        """Columns of times, which may all hold whole hours, or all timestamps, instead."""
        least = 0 if keys == ("hour",) else 3
        cells = {cell for key in keys for cell in self.cells(key)} - {None, ""}
        as_hours = times.are_whole_hours(cells, least)
        parser = times.whole_hour if as_hours else times.clock_time
        if cells and all(times.split_timestamp(cell)[0] for cell in cells):
            parser = times.time_of_timestamp
        return [self.parse(key, parser, required) for key in keys]

    def parse(self, key: str, parser: Callable[[Cell], Any], required: bool = True) -> list[Any]:
        """A column's cells through a parser. None stands for a blank cell, and for one in error."""
        return self.each(
            key, self.cells(key), lambda c: parser(c) if required or not is_blank(c) else None
        )

    def each(self, key: str | int, items: Sequence[T], parser: Callable[[T], Any]) -> list[Any]:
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

    def error(self, row: int, key: str | int, cause: str | CellError) -> None:
        """Reports a fault in a row, under a column that is given by its key or its index."""
        self.failed.add(row)
        column = key if isinstance(key, int) else self.header.columns.get(key)
        self.findings.error(self.grid.problem(str(cause), row, column))

    def warn(self, key: str | int, text: str) -> None:
        """Warns of a whole column, at its heading."""
        column = key if isinstance(key, int) else self.header.columns.get(key)
        self.findings.warn(self.grid.place(self.header.row, column), text)

    def place(self, key: str, position: int) -> str:
        """The place of a column's cell, at a position among the rows of data."""
        return self.grid.place(self.rows[position], self.header.columns.get(key))

    def drop(self, rows: Collection[int]) -> None:
        if rows:
            self.rows = [row for row in self.rows if row not in rows]
            self._cells = {}

    def rows_with(self, is_odd: Callable[[Cell], bool]) -> list[int]:
        """The rows that have such a cell in a required column."""
        found: set[int] = set()
        for column in self.header.needed:
            cells = self.cells(column.key)
            if odd := set(filter(is_odd, set(cells))):
                found.update(row for row, cell in zip(self.rows, cells, strict=True) if cell in odd)
        return sorted(found)

    def _keep_filled(self) -> None:
        """Leaves out repeats of the header, and rows with nothing to read."""
        table, needed = self.header.table, self.header.needed
        usual = [column for column in table.columns if not column.is_extra] + needed
        columns = {c.key: self.header.columns[c.key] for c in usual if c.key in self}
        headings = [self.header.cells[column] for column in columns.values()]
        titles = {key: squashed(str(cell)) for key, cell in zip(columns, headings, strict=True)}
        odd = self.rows_with(lambda cell: is_blank(cell) or squashed(str(cell)) in titles.values())
        empty, repeats = [], set()
        for row in odd:
            filled = [key for key in columns if not is_blank(self.cell(row, key))]
            if not filled:
                empty.append(row)
            elif all(squashed(str(self.cell(row, key))) == titles[key] for key in filled):
                # One word alone may be a stop that is called Station.
                is_copy = [self.cell(row, key) for key in columns] == headings
                if all(c.key in filled for c in needed) and (len(filled) > 1 or is_copy):
                    repeats.add(row)
        long = overflowing(self.grid, self.header.row, self.findings)
        self.failed.update(row for row, is_error in long.items() if is_error)
        self.drop({*empty, *repeats, *long})
        self._warn_of_empty(empty)

    def _warn_of_empty(self, rows: Sequence[int]) -> None:
        headed = [index for index, cell in enumerate(self.header.cells) if not is_blank(cell)]
        headed = [index for index in headed if role_of(self.heading(index)) is not Role.NOTE]
        lost = []
        for row in rows if self.header.table.key != "settings" else ():
            cells = [cell for i in headed if not is_blank(cell := self.grid.cell(row, i))]
            if cells and not (phrases.is_note(cells[0]) or any(map(phrases.mentions_total, cells))):
                lost.append(self.grid.place(row))
        if lost:
            needed = ", ".join(column.label for column in self.header.needed)
            also = f" Also at {listed(lost[1:], 8)}." if lost[1:] else ""
            self.findings.warn(
                lost[0], f"left out {counted(len(lost), 'row')} with no {needed}.{also}"
            )

    def _skip_units(self) -> Sequence[int]:
        first = self.rows[:1]
        for row, key in product(first, self.header.columns):
            cell, is_name = self.cell(row, key), self.header.table.column(key).kind == Text()
            if not (is_blank(cell) or (is_unit(cell) and not (is_name and squashed(str(cell))))):
                return ()
        self.drop(first)
        return first

    def _fill_merged(self) -> None:
        """Repeats each merged label in the rows that it spans.

        A period or a name may span rows. A figure may not: it could be each row's, or all's.
        """
        table, columns = self.header.table, self.header.columns
        kinds = {index: table.column(key).kind for key, index in columns.items()}
        labels = {i for i, k in kinds.items() if isinstance(k, Clock) or not isinstance(k, Number)}
        merged = dict(self.grid.merged)
        for index in range(len(self.header.cells)):
            if role_of(self.heading(index)) in GROUPING:
                labels.add(index)
                merged |= self._group_heads(index)
        if merged:
            self.grid = replace(self.grid, merged=merged).filled_down(self.header.row, labels)
            self._cells = {}

    def _group_heads(self, index: int) -> dict[tuple[int, int], int]:
        """The rows that each label spans, where a pivot table has it only on the first."""
        pairs = zip(self.rows, self.cells_at(index), strict=True)
        heads = {row: cell for row, cell in pairs if not is_blank(cell)}
        is_pivot = 1 < len(set(heads.values())) == len(heads) and self.rows[0] in heads
        if not is_pivot or self.header.table.key in ("standards", "travel_times"):
            return {}  # in these two, a blank stands for all
        return {(top, index): below - 1 for top, below in pairwise([*heads, self.rows[-1] + 1])}

    def _check_above(self) -> None:
        """Reports data above the header, where sorting a table can carry it."""
        figures = [column for column in self.header.needed if isinstance(column.kind, Number)]
        for row in range(self.header.row if figures else 0):
            try:
                for column in figures:
                    self.values.of(self.cell(row, column.key), column.kind)
            except CellError:
                continue
            self.error(row, figures[0].key, "found data above the header; expected it below.")
