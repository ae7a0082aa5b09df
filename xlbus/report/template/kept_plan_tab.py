"""The Kept plan tab. Its note has a code of its cells, which tells later whether it was edited."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import time, timedelta

from xlbus.inputs.entries import Entries, kept_plan_tables
from xlbus.inputs.grid import Cell, Grid, is_blank
from xlbus.inputs.tables import TABLES
from xlbus.model.line import Line
from xlbus.report.layout import Tab
from xlbus.report.template import form
from xlbus.report.template.table_tabs import table_tab

_TABLE = TABLES["kept_plan"]
_NOTE = "After an edit, Simulate scores it beside the Timetable tab. Check code as kept: {}"
_NOTE_ROW = 2
_DAY_S = 86_400


def kept_plan_tab(line: Line) -> Tab:
    tables = kept_plan_tables(line)
    given = tables[_TABLE.key]
    columns = tuple(column for column in _TABLE.columns if column.key in given)
    cells = ([c.label, *(form.cell(value, c.kind) for value in given[c.key])] for c in columns)
    note = _NOTE.format(_check_code(zip(*cells, strict=True)))
    return table_tab(replace(_TABLE, columns=columns), Entries({}, tables, {_TABLE.key: note}))


def is_as_kept(grid: Grid) -> bool:
    """Whether a tab holds what `kept_plan_tab` wrote, and nothing else."""
    head, body = grid.rows[: _NOTE_ROW + 1], grid.rows[_NOTE_ROW + 1 :]
    texts = [cell for row in head for cell in row if not is_blank(cell)]
    return texts[_NOTE_ROW:] == [_NOTE.format(_check_code(body))]


def _check_code(rows: Iterable[Sequence[Cell]]) -> str:
    cells = [
        (row, column, cell if (seconds := seconds_in(cell)) is None else seconds)
        for row, own in enumerate(rows)
        for column, cell in enumerate(own)
        if not is_blank(cell)
    ]
    return hashlib.sha256(ascii(cells).encode()).hexdigest()[:8].upper()


def seconds_in(cell: Cell) -> int | None:
    """A time that xlbus wrote, as a saved file or an open workbook gives it back."""
    match cell:
        case time():
            return cell.hour * 3600 + cell.minute * 60 + cell.second
        case timedelta():
            return round(cell.total_seconds())
        case int() | float():
            return round(cell * _DAY_S)
    return None
