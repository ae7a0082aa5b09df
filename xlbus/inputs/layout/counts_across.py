"""Counts with their stations or periods across, rearranged as a row for each of the two."""

import re
from collections.abc import Callable, Iterator
from itertools import islice, zip_longest
from typing import NamedTuple

from xlbus.inputs.cells import phrases, times
from xlbus.inputs.cells.names import spellings, squashed
from xlbus.inputs.cells.numbers import readings
from xlbus.inputs.cells.roles import Role, role_of
from xlbus.inputs.cells.units import is_unit
from xlbus.inputs.findings import CellError
from xlbus.inputs.grid import Cell, Grid, Placed, Rearranged, carried, is_blank
from xlbus.inputs.layout.asides import check_titles, title_of
from xlbus.inputs.layout.context import Context
from xlbus.inputs.layout.headers import ROWS_SEARCHED, filled_rows, header_in, overflowing
from xlbus.inputs.layout.selection import label
from xlbus.inputs.tables import TABLES

_COUNTS = TABLES["counts"]
_SIDES = {
    spelling: column.label
    for key, more in (
        ("boardings", "entry in entrada board"),
        ("alightings", "exit out salida alight"),
    )
    for column in [_COUNTS.column(key)]
    for spelling in spellings(column.label, *column.aliases, *more.split())
}


class _Heading(NamedTuple):
    """What a column of counts is for, as far as its heading says."""

    where: Placed  # a station or a period
    side: str | None  # Boardings or Alightings


def counts_in_rows(grid: Grid, context: Context) -> Grid | None:
    """The rearranged grid, or None if the counts are not laid out so."""
    top, noun, across = max(
        _headers_of_counts(grid, context),
        key=lambda found: (sum(map(all, found[2].values())), len(found[2])),
        default=(0, "", {}),
    )
    if not across:
        return None
    overflowing(grid, top, context.findings)
    header = [(_own_or_above(grid, top, i), top, i) for i in range(len(grid.rows[top]))]
    kept = [
        i
        for cell, _, i in header
        if not (i in across or phrases.mentions_total(cell) or (i > max(across) and _side(cell)))
    ]
    grid = grid.filled_down(top, kept)
    sides, sided = _sides_of_rows(grid, top, kept)
    again = [row for row, cells in enumerate(grid.rows) if list(cells) == list(grid.rows[top])]
    check_titles(grid, list(sides), again, context.findings)
    kept = [index for index in kept if index != sided]
    # A row of boardings and a row of alightings join in one, where all else is the same.
    joined: dict[tuple[object, ...], tuple[list[Placed], dict[str, Placed]]] = {}
    for row, own in sides.items():
        if not (own or all(side for _, side in across.values())):
            if sided is None:
                return None
            error = CellError(grid.cell(row, sided), "Boardings or Alightings")
            context.findings.error(grid.problem(str(error), row, sided))
            continue
        is_unlabelled = sided is not None and all(is_blank(grid.cell(row, i)) for i in kept)
        head = row - 1 if is_unlabelled and sides.get(row - 1, own) != own else row
        for index, (where, side) in across.items():
            labels = [*(grid.placed(head, i) for i in kept), where]
            key: tuple[object, ...] = tuple(cell for cell, _, _ in labels)
            while (side or own) in joined.setdefault(key, (labels, {}))[1]:
                key = (*key, "again")
            joined[key][1][side or own] = grid.placed(row, index)
    given = sorted({side for _, counts in joined.values() for side in counts})
    ours = [(name, top, min(across)) for name in (noun, *given)]
    body = [
        [*labels, *(counts.get(side, (None, *labels[0][1:])) for side in given)]
        for labels, counts in joined.values()
    ]
    return Rearranged.of(grid, [[*(header[i] for i in kept), *ours], *body])


def _sides_of_rows(grid: Grid, top: int, kept: list[int]) -> tuple[dict[int, str], int | None]:
    """Whether each row of data has boardings or alightings, and the column that says so.

    Without such a column, the title over each block does.
    """
    sides, titled = {}, ""
    for row in filled_rows(grid):
        if title := title_of(grid, row):
            titled = _split(title)[1] or titled
        elif row > top and list(grid.rows[row]) != list(grid.rows[top]):
            sides[row] = titled
    for row in list(sides):
        cells = [cell for cell in grid.rows[row] if not is_blank(cell)]
        if any(map(phrases.is_total, cells)) or all(map(is_unit, cells)):
            del sides[row]
    labels = {i: {label(grid.cell(row, i)) for row in islice(sides, 3)} for i in kept}
    named = [i for i in kept if any(map(_side, labels[i]))]
    # In and Out may be either, so they tell the side only where no other column does.
    sided = min(named, key=lambda i: role_of("", labels[i]) is Role.DIRECTION, default=None)
    if sided is not None:
        sides = {row: _side(grid.cell(row, sided)) or "" for row in sides}
    return sides, sided


def _headers_of_counts(
    grid: Grid, context: Context
) -> Iterator[tuple[int, str, dict[int, _Heading]]]:
    """Each row that could be the header, what runs across it, and its columns of counts."""

    def is_period(cell: Cell) -> bool:
        is_hour = times.are_whole_hours([cell], 0) or times.is_time(cell)
        return is_hour or times.is_period(cell, context.named_periods)

    for row in islice(filled_rows(grid), ROWS_SEARCHED):
        cells = [_own_or_above(grid, row, i) for i in range(len(grid.rows[row]))]
        known = header_in(cells, _COUNTS).columns
        keys = {i for key, i in known.items() if key not in ("boardings", "alightings")}
        by_station = bool(known.keys() & {"station", "stop_id"})
        if by_station != bool(known.keys() & {"start", "period", "hour"}):
            is_where = is_period if by_station else context.stations.knows
            across = {i: h for i, h in _headings(grid, row, is_where) if i not in keys}
            if sum(is_where(where[0]) for where, _ in across.values()) >= 2:
                yield row, "Hour" if by_station else "Station", across


def _headings(
    grid: Grid, row: int, is_where: Callable[[Cell], bool]
) -> Iterator[tuple[int, _Heading]]:
    """The columns of counts under a header, which may take two rows."""
    above = carried(grid.rows[row - 1] if row else ())  # typed in the first column that it spans
    below = grid.rows[row + 1] if row + 1 < len(grid.rows) else ()
    for index, (cell, over, figure) in enumerate(zip_longest(grid.rows[row], above, below)):
        own, upper = ((c, None) if is_where(c) else _split(c) for c in (cell, over))
        names = [(own[0], row, index), (upper[0], row - 1, index)]
        names = [name for name in names if not is_blank(name[0])]
        if is_blank(cell) or not names or phrases.is_total(names[0][0]):
            continue
        if where := next((name for name in names if is_where(name[0])), None):
            yield index, _Heading(where, own[1] or upper[1])
        elif readings(label(figure)) and not (role_of(label(cell)) or phrases.mentions_total(cell)):
            yield index, _Heading(names[0], own[1] or upper[1])  # to be refused, as misspelt


def _side(cell: Cell) -> str | None:
    return _SIDES.get(squashed(cell)) if isinstance(cell, str) else None


def _split(cell: Cell) -> tuple[Cell, str | None]:
    """A heading's station or period, and its side: `Alder` and Boardings for `Alder (on)`."""
    if not isinstance(cell, str):
        return cell, None
    found = list(re.finditer(r"[^\W\d_]+", cell))
    for word in found[-1:] + found[:1]:
        if side := _side(word[0]):
            return (cell[: word.start()] + cell[word.end() :]).strip(" _-–:/()[],"), side
    return cell.strip(), None


def _own_or_above(grid: Grid, row: int, column: int) -> Cell:
    cell = grid.cell(row, column)
    return grid.cell(row - 1, column) if row and is_blank(cell) else cell
