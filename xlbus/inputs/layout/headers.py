"""Where a table's header is, and which column is which."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice

from xlbus.inputs.cells import phrases
from xlbus.inputs.cells.names import nearest, spellings, squashed, words
from xlbus.inputs.cells.units import RIDERS, may_name_unit, split_unit
from xlbus.inputs.cells.vocabulary import headings_for
from xlbus.inputs.findings import Findings, described, quoted
from xlbus.inputs.grid import Cell, CsvGrid, Grid, is_blank
from xlbus.inputs.tables import Column, Table
from xlbus.model.kinds import Text

ROWS_SEARCHED = 200
_HEADINGS_SHOWN = 25
_ADVICE = {
    "start end": "One column named Period or Hour may stand for Start and End.",
    "boardings alightings": "Counts are of one mean day, or have a row for each Date.",
    "alightings": "With Alightings left blank, every rider is taken to the last station.",
}
_AS_IN_EXPORTS = "boardings", "alightings"
_AVERAGE = re.compile(r"^(avg|average|mean) (?=.*time)")
_FILLERS = re.compile(r"\b(avg|average|mean|total|sum|of|number|daily|time|period|promedio|de)\b")


@dataclass(frozen=True)
class Header:
    table: Table
    row: int
    cells: Sequence[Cell]
    columns: dict[str, int]

    @property
    def needed(self) -> list[Column]:
        """The required columns, with a stand-in in the place of those that are absent."""
        needed = [column for column in self.table.columns if column.required]
        for column in self.table.stand_ins:
            replaced = [other for other in needed if other.key in column.replaces]
            if column.key in self.columns and any(c.key not in self.columns for c in replaced):
                needed = [*(other for other in needed if other not in replaced), column]
        return needed

    @property
    def missing(self) -> list[Column]:
        return [column for column in self.needed if column.key not in self.columns]

    @property
    def station_keys(self) -> list[str]:
        """The columns in which every row names a station."""
        return [c.key for c in self.needed if c.kind == Text() and c.key != "period"]

    def check(self, grid: Grid, findings: Findings) -> set[int]:
        """Reports the columns that are missing, given twice, or perhaps misspelt, and gives those
        that it has named."""
        spare = {
            index: cell
            for index, cell in enumerate(self.cells)
            if isinstance(cell, str) and squashed(cell) and index not in self.columns.values()
        }
        named, found = set(), self._advice()
        for column in self.table.columns:
            if column.key in self.columns:
                named |= self._check_rivals(column, spare, grid, findings)
                continue
            like = next((i for i, cell in spare.items() if self._is_like(cell, column)), None)
            hint = "" if like is None else _hint(spare[like], column)
            if column in self.missing:
                cause = f'found no column "{column.label}"; expected {_listed(self.table)}.{hint}'
                findings.error(grid.problem(cause + found, self.row, like))
                found = ""
            elif like is not None and not (column.required or column.is_extra):
                text = f'there is no column "{column.label}", so none is used.{hint}'
                findings.warn(grid.place(self.row, like), text)
                named.add(like)
        return named

    def _advice(self) -> str:
        missing = {column.key for column in self.missing}
        advice = [text for keys, text in _ADVICE.items() if missing.intersection(keys.split())]
        layouts = [f"The tab may instead have {self.table.layouts}."] * bool(self.table.layouts)
        found = f" The headings are {_headings(self.cells)}: rename or add columns to suit."
        return " ".join([found, *advice, *layouts])

    def _is_like(self, heading: str, column: Column) -> bool:
        names = dict.fromkeys(_spellings(self.table)[column.key], column.label)
        likeness = 0.7 if column.required else 0.85
        bare = split_unit(heading, column.units)[0]
        return any(nearest(name, names, likeness) for name in (heading, bare))

    def _check_rivals(
        self, column: Column, spare: dict[int, str], grid: Grid, findings: Findings
    ) -> set[int]:
        chosen, named = str(self.cells[self.columns[column.key]]), set()
        names = _spellings(self.table)[column.key]
        for index, cell in spare.items() if not column.is_extra else ():
            if _key(cell) == _key(chosen):
                cause = f"found a second column {described(cell)}; expected only one."
                findings.error(grid.problem(cause, self.row, index))
            elif _key(cell) in names and _key(chosen) not in spellings(column.label):
                text = f"{described(cell)} is not used: {column.label} is {described(chosen)}."
                findings.warn(grid.place(self.row, index), text)
                named.add(index)
        return named


def header_in(cells: Sequence[Cell], table: Table, row: int = 0) -> Header:
    """The row read as a header. Stations choose first, since From may be a station or a time."""
    names = {_key(c): i for i, c in reversed(list(enumerate(cells))) if isinstance(c, str)}
    columns = {}
    for column in sorted(table.columns + table.stand_ins, key=lambda c: c.kind != Text()):
        known = _spellings(table)[column.key]
        key = next((spelling for spelling in known if spelling in names), None)
        if key is None and column.units:
            keys = [key for key, i in names.items() if _is_reworded(str(cells[i]), column, table)]
            key = keys[-1] if len(keys) == 1 or (keys and column.units != RIDERS) else None
        if key is None and column.required and column.key in _AS_IN_EXPORTS:
            headings = {str(cells[index]): key for key, index in names.items()}
            key = next(map(headings.get, headings_for(column.key, list(headings))), None)
        if key is not None:
            columns[column.key] = names.pop(key)
    return Header(table, row, cells, columns)


def find_header(grid: Grid, table: Table) -> Header | None:
    """The first row that has every column, or else the nearest thing to one."""
    headers = (
        header_in(grid.rows[row], table, row) for row in islice(filled_rows(grid), ROWS_SEARCHED)
    )
    partial = []
    for header in headers:
        if not header.missing:
            return _under_title(header, list(islice(headers, 2)))
        partial.append(header)
    best = max(partial, key=lambda header: len(header.columns), default=None)
    return best if best and len(best.columns) >= 2 else None


def no_header(grid: Grid, table: Table, findings: Findings) -> None:
    """Reports the headings of the row that is most like a header, and those that it lacks."""
    rows = list(islice(filled_rows(grid), ROWS_SEARCHED))
    row = max(rows, key=lambda row: sum(map(is_words, grid.rows[row])), default=None)
    cells = [] if row is None else [cell for cell in grid.rows[row] if not is_blank(cell)]
    expected = _listed(table) + (f", or {table.layouts}" if table.layouts else "")
    if cells and is_words(cells[0]) and 2 * sum(map(is_words, cells)) > len(cells):
        missing = ", ".join(column.label for column in header_in(cells, table).missing)
        cause = (
            f"found the headings {_headings(cells)}; expected {expected}. Rename or add columns"
            f" to give {missing}."
        )
    else:
        row, cause = next(iter(rows), None), f"found no header row; expected {expected}."
    findings.error(grid.problem(cause, row))


def overflowing(grid: Grid, header: int, findings: Findings) -> dict[int, bool]:
    """A file's rows that are longer than its header, and whether each was reported as an error.

    An unquoted `2,5` would otherwise be read as 2.
    """
    if not isinstance(grid, CsvGrid):
        return {}
    width, rows = len(grid.rows[header]), grid.rows
    long = [row for row in range(header + 1, len(rows)) if len(rows[row]) > width]
    errors = {
        row: not (phrases.is_note(rows[row][0]) or phrases.is_total(rows[row][0]))
        for row in long
        if not all(map(is_blank, rows[row][width:]))
    }
    for row in filter(errors.get, errors):
        cause = (
            f"found {len(rows[row])} values; expected {width}, as in the header. Put quotes around"
            f" a value that has {grid.delimiter!r} in it."
        )
        findings.error(grid.problem(cause, row))
    return errors


def filled_rows(grid: Grid) -> Iterator[int]:
    return (row for row, cells in enumerate(grid.rows) if not all(map(is_blank, cells)))


def is_words(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_blank(cell) and not cell.strip()[0].isdigit()


def _key(heading: str) -> str:
    return squashed(heading.replace("%", "percent"))


def _is_reworded(heading: str, column: Column, table: Table) -> bool:
    """Whether it is the column in another unit, as `Mean (s)`, or padded, as `Avg total ons`."""
    is_riders = column.units == RIDERS
    plain = _FILLERS.sub("", words(heading)) if is_riders else words(heading)
    plain = _AVERAGE.sub("", plain) if column.key == "mean_min" else plain
    name, unit = split_unit(plain, column.units)
    return (
        bool(unit or (name and plain != words(heading))) and name in _bare_names(table)[column.key]
    )


def _hint(heading: str, column: Column) -> str:
    """Asks whether a heading is the column, and offers a name for it that keeps its unit."""
    question = f" Is {described(heading)} meant to be it?"
    name = "Distance" if column.key == "km" else column.label.partition(" (")[0]
    known = ", ".join(dict.fromkeys(unit.suffix for unit in column.units.values()))
    if unit := split_unit(heading, column.units)[1]:
        return f'{question} Then call it "{name} {unit.suffix}".'
    if column.units and may_name_unit(heading):
        return f" {described(heading)} is not in a unit that can be read, which are {known}."
    if column.units and column.units != RIDERS:
        return f'{question} Then call it "{name}" followed by its unit: {known}.'
    return question


def _under_title(header: Header, following: Sequence[Header]) -> Header:
    """The header, or the true one below it if this is a title such as Departures."""
    if sum(not is_blank(cell) for cell in header.cells) == 1:
        for below in following:
            if not below.missing:
                return below
            if not any(isinstance(cell, str) and len(cell.split()) > 3 for cell in below.cells):
                break
    return header


def _headings(cells: Sequence[Cell]) -> str:
    return quoted((cell for cell in cells if not is_blank(cell)), _HEADINGS_SHOWN)


def _listed(table: Table) -> str:
    labels = [column.label for column in table.columns if column.required]
    return f"the column{'s' * (len(labels) > 1)} {', '.join(labels)}"


@cache
def _spellings(table: Table) -> dict[str, list[str]]:
    return {
        column.key: spellings(column.label, column.key, *column.aliases)
        for column in table.columns + table.stand_ins
    }


@cache
def _bare_names(table: Table) -> dict[str, set[str]]:
    """Each column's names without their units. `Minutes` leaves none, so `Seconds` will do too."""
    return {
        column.key: {split_unit(name, column.units)[0] for name in (column.label, *column.aliases)}
        for column in table.columns + table.stand_ins
    }
