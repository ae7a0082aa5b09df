"""The rows that people put in a table beside its data: totals, headings and footnotes."""

import re
from collections.abc import Collection, Sequence
from itertools import accumulate

from xlbus.inputs.cells import phrases
from xlbus.inputs.cells.days import WEEKDAY, day_type_in
from xlbus.inputs.findings import CellError, Findings, described
from xlbus.inputs.grid import Cell, Grid, is_blank
from xlbus.inputs.layout.headers import filled_rows, find_header, is_words
from xlbus.inputs.layout.sheets import Sheet
from xlbus.inputs.tables import Table
from xlbus.model.kinds import Clock, Number, Text
from xlbus.model.words import counted


def has_data(grid: Grid, table: Table) -> bool:
    """Whether there is more than a title, notes and a header."""
    header = find_header(grid, table)
    for row in filled_rows(grid):
        cells = _filled(grid, row)
        is_title = len(cells) == 1 if header is None else row <= header.row
        if not ((is_title and all(map(is_words, cells))) or phrases.is_note(cells[0])):
            return True
    return False


def drop_asides(sheet: Sheet) -> None:
    """Leaves out the totals, headings and footnotes of a table whose rows name stations."""
    odd = sheet.rows_with(lambda cell: is_blank(cell) or phrases.is_total(cell))
    totals = {row for row in odd if _is_labelled_total(sheet, row)}
    headings = [row for row in odd if row not in totals and _is_heading(sheet, row)]
    drop_text(sheet, headings)
    nameless = {row for row in odd if all(map(is_blank, _station_cells(sheet, row)))}
    if nameless.difference(totals, headings):
        totals |= _sums_among(sheet, nameless | totals)
    sheet.drop(totals)
    sheet.drop(_totals_of_groups(sheet))


def drop_text(sheet: Sheet, rows: Sequence[int]) -> None:
    """Leaves out rows of mere text."""
    sheet.drop(set(rows))
    if rows:
        _warn_of_text(sheet.grid, rows, sheet.findings)
        _refuse_other_days(sheet.grid, sheet.rows, sheet.findings)


def check_titles(
    grid: Grid, data: Sequence[int], headers: Collection[int], findings: Findings
) -> None:
    """Reports the rows of mere text among a table's data, but for the titles over its headers."""
    among = range(data[0], data[-1]) if data else ()
    titles = [row for row in among if title_of(grid, row) and row not in data]
    titles = [row for row in titles if not {row + 1, row + 2}.intersection(headers)]
    for row in titles:
        if re.search(r"(?i)\b(every|cada|until|hasta)\b", title := str(title_of(grid, row))):
            findings.error(grid.problem(str(CellError(title, "a row for each trip")), row))
    _warn_of_text(grid, titles, findings)
    _refuse_other_days(grid, data, findings)


def _warn_of_text(grid: Grid, rows: Sequence[int], findings: Findings) -> None:
    """Warns of text that is not plainly a note: it may head another day or direction."""
    if unexplained := [row for row in rows if not phrases.is_note(_filled(grid, row)[0])]:
        first = min(unexplained)
        findings.warn(
            grid.place(first),
            f"left out {counted(len(unexplained), 'row')} with text and no data, such as"
            f" {described(_filled(grid, first)[0])}.",
        )


def title_of(grid: Grid, row: int) -> str | None:
    """The text of a row that has nothing else."""
    cells = _filled(grid, row)
    return str(cells[0]) if len(cells) == 1 and is_words(cells[0]) else None


def _refuse_other_days(grid: Grid, data: Sequence[int], findings: Findings) -> None:
    """Refuses a title among the rows of data that starts another kind of day, such as Saturday."""
    if not data:
        return
    days = {day_type_in(title_of(grid, row)) for row in range(data[0])} - {None} or {WEEKDAY}
    for row in sorted(set(range(data[0], data[-1])) - set(data)):
        title = title_of(grid, row)
        if day_type_in(title) not in (None, *days) and not phrases.is_note(title):
            advice = " Give each row its Day type in a column, and pick one with Use rows where."
            error = CellError(title, "the rows of one kind of day", advice)
            findings.error(grid.problem(str(error), row))


def _filled(grid: Grid, row: int) -> list[Cell]:
    return [cell for cell in grid.rows[row] if not is_blank(cell)]


def _station_cells(sheet: Sheet, row: int) -> list[Cell]:
    return [sheet.cell(row, key) for key in sheet.header.station_keys]


def _is_heading(sheet: Sheet, row: int) -> bool:
    first, *rest = _filled(sheet.grid, row)
    is_named = any(cell in sheet.stations for cell in _station_cells(sheet, row))
    is_note = phrases.is_note(first) and all(map(is_words, rest))
    return not is_named and is_words(first) and (not rest or is_note)


def _is_labelled_total(sheet: Sheet, row: int) -> bool:
    """Whether a row calls itself a total.

    `Total Garage` may be a misspelt station, so it counts only where a key is blank.
    """
    needed = sheet.header.needed
    keys = [sheet.cell(row, c.key) for c in needed if isinstance(c.kind, Text | Clock)]
    if any(phrases.is_total(cell) and cell not in sheet.stations for cell in keys):
        return True
    labels = filter(phrases.mentions_total, sheet.grid.rows[row])
    return any(map(is_blank, keys)) and any(label not in sheet.stations for label in labels)


def _totals_of_groups(sheet: Sheet) -> set[int]:
    """The rows with Total in a column such as Fare or Date, where their parts have rows too."""
    unused = set(range(len(sheet.header.cells))) - {*sheet.header.columns.values()}
    totals = {
        row
        for cells in map(sheet.cells_at, unused)
        if (labels := set(filter(phrases.is_total, set(cells))))
        for row, cell in zip(sheet.rows, cells, strict=True)
        if cell in labels
    }
    if not totals:
        return totals
    needed = (c.key for c in sheet.header.needed if isinstance(c.kind, Text | Clock))
    keys = dict(zip(sheet.rows, zip(*map(sheet.cells, needed), strict=True), strict=True))
    parts = {key for row, key in keys.items() if row not in totals}
    return {row for row in totals if keys[row] in parts}


def _sums_among(sheet: Sheet, suspects: set[int]) -> set[int]:
    """The rows that add up those since the last total, or all those above."""
    totals = set()
    for column in sheet.header.needed:
        if isinstance(column.kind, Number) and not isinstance(column.kind, Clock):
            cells = sheet.cells(column.key)
            figures = {cell: sheet.values.figure(cell) for cell in set(cells)}
            pairs = [(row, figures[cell]) for row, cell in zip(sheet.rows, cells, strict=True)]
            sums = accumulate(0 if row in suspects else figure for row, figure in pairs)
            before = 0.0
            for (row, figure), so_far in zip(pairs, sums, strict=True):
                if row in suspects:
                    parts = (so_far, so_far - before)
                    if figure and any(phrases.adds_up(figure, part) for part in parts):
                        totals.add(row)
                    before = so_far
    return totals
