"""Tables with their stations or periods across, rearranged to have a row for each."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

from xlbus.inputs.cells import phrases, times
from xlbus.inputs.cells.names import spellings, squashed
from xlbus.inputs.cells.numbers import readings
from xlbus.inputs.cells.roles import day_type_in, role_of
from xlbus.inputs.findings import CellError
from xlbus.inputs.grid import Cell, Grid, Placed, Rearranged, carried, is_blank
from xlbus.inputs.layout.context import Context
from xlbus.inputs.layout.headers import ROWS_SEARCHED, filled_rows, header_in, is_words
from xlbus.inputs.layout.selection import label
from xlbus.inputs.layout.sheets import overflowing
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
_ARRIVAL_OR_DEPARTURE = re.compile(
    r"(?i)\b(arr(ives?|ival)?|dep(arts?|arture)?|lv|leaves?|llegada|salida)\b\.?"
)
_PUNCTUATION = " _-–:/()[],"
_NO_CALL = re.compile(r"[\s\-–—|.…↓]*")


class _Heading(NamedTuple):
    """What a column of counts is for, as far as its heading says."""

    where: Placed  # a station or a period
    side: str | None  # Boardings or Alightings


def counts_in_rows(grid: Grid, context: Context) -> Grid | None:
    """Counts with a column for each station or for each period, as a row for each of the two.

    Boardings are told from alightings by the headings, a column, or a title over each block.
    """
    top, noun, across = max(
        _headers_of_counts(grid, context),
        key=lambda found: (sum(map(all, found[2].values())), len(found[2])),
        default=(0, "", {}),
    )
    if not across:
        return None
    overflowing(grid, top, context.findings)
    kept = [i for i in range(len(grid.rows[top])) if i not in across and i < max(across)]
    grid = grid.filled_down(top - 1, kept)
    rows = [row for row in filled_rows(grid) if row > top]
    sided = next((i for i in kept if rows and _side(grid.cell(rows[0], i))), None)
    kept = [i for i in kept if i != sided and not phrases.mentions_total(grid.cell(top, i))]
    titled = [side for cells in grid.rows[:top] for c in cells if (side := _split(c)[1])]
    counts: dict[tuple[object, ...], dict[str, Placed]] = {}
    heads: dict[tuple[object, ...], list[Placed]] = {}
    for row in rows:
        filled = [cell for cell in grid.rows[row] if not is_blank(cell)]
        if len(filled) == 1 and is_words(filled[0]):
            titled += filter(None, [_split(filled[0])[1]])
            _refuse_other_day(grid, row, filled[0], context)
        elif list(grid.rows[row]) != list(grid.rows[top]) and not phrases.is_total(filled[0]):
            own = (
                _side(grid.cell(row, sided)) if sided is not None else next(reversed(titled), None)
            )
            for index, (where, side) in across.items():
                if not (side := side or own):
                    return _refuse_side(grid, row, sided, context) if sided is not None else None
                head = [*((grid.cell(row, i), row, i) for i in kept), where]
                key: tuple[object, ...] = tuple(cell for cell, _, _ in head)
                while side in counts.setdefault(key, {}):
                    key = (*key, "again")
                heads[key], counts[key][side] = head, (grid.cell(row, index), row, index)
    sides = [s for s in dict.fromkeys(_SIDES.values()) if any(s in c for c in counts.values())]
    header = [(_own_or_above(grid, top, i), top, i) for i in kept]
    header += [(name, top, min(across)) for name in (noun, *sides)]
    body = [
        [*head, *(counts[key].get(side, (None, *head[0][1:])) for side in sides)]
        for key, head in heads.items()
    ]
    return Rearranged.of(grid, [header, *body])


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


def timetable_in_rows(grid: Grid, context: Context) -> Grid | None:
    """A timetable with a column for each station, as a row for each trip and station.

    One with the stations down and the trips across is turned first. A Departure column stands
    for the first station's, under no name.
    """
    rows: list[list[Placed]] = []
    header: list[Placed] = []
    across: dict[int, Cell] = {}
    for row in filled_rows(grid):
        cells = grid.rows[row]
        filled = [cell for cell in cells if not is_blank(cell)]
        known = (
            header_in(cells, TABLES["timetable"]).columns
            if any(map(is_words, cells)) or not header
            else {}
        )
        if found := _station_columns(cells, known.get("departure"), context):
            across = found
            if not header:
                overflowing(grid, row, context.findings)
                kept = [
                    i
                    for i, c in enumerate(cells)
                    if i not in found
                    and i not in (known.get("departure"), known.get("station"), known.get("trip"))
                ]
                header = [
                    ("Trip", row, 0),
                    ("Station", row, min(found)),
                    ("Departure", row, min(found)),
                ]
                header += [(cells[i], row, i) for i in kept]
        elif header and len(filled) == 1 and is_words(filled[0]):
            if rows:
                _refuse_other_day(grid, row, filled[0], context)
        elif header and not (phrases.is_note(filled[0]) or phrases.is_total(filled[0])):
            calls = [i for i in across if not _NO_CALL.fullmatch(label(grid.cell(row, i)))]
            others = [(grid.cell(row, i), row, i) for i in kept]
            rows += [
                [(row, row, 0), (across[i], row, i), (grid.cell(row, i), row, i), *others]
                for i in calls or [min(across)]
            ]
    return Rearranged.of(grid, [header, *rows]) if header else None


def turned(grid: Grid) -> Grid:
    """The grid with its rows as columns."""
    rows = list(filled_rows(grid))
    columns = range(max((len(grid.rows[row]) for row in rows), default=0))
    return Rearranged.of(grid, [[(grid.cell(row, i), row, i) for row in rows] for i in columns])


def _station_columns(
    cells: Sequence[Cell], departure: int | None, context: Context
) -> dict[int, Cell]:
    """The station of each column of a timetable's header. Nothing, if the row is no such header."""
    found: dict[int, Cell] = {}
    for index, cell in enumerate(cells):
        name = _ARRIVAL_OR_DEPARTURE.sub("", label(cell)).strip(_PUNCTUATION)
        if station := next((c for c in (cell, name) if c in context.stations), None):
            if found.get(index - 1) == station:
                del found[index - 1]  # its arrival
            found[index] = station
    if any(times.is_time(cell) and cell not in context.stations for cell in cells):
        return {}
    firsts = [each.names[0] for each in context.directions if each.names]
    has_first = any(
        label(name).casefold() == first.casefold() for name in found.values() for first in firsts
    )
    is_at_start = has_first and label(next(iter(found.values()))).casefold() in map(
        str.casefold, firsts
    )
    if found and departure is not None and not is_at_start:
        found = {departure: None, **found}
    return found if len(found) > 1 else {}


def _side(cell: Cell) -> str | None:
    return _SIDES.get(squashed(cell)) if isinstance(cell, str) else None


def _split(cell: Cell) -> tuple[Cell, str | None]:
    """`Alder` and Boardings, from `Alder (on)`."""
    if not isinstance(cell, str):
        return cell, None
    found = list(re.finditer(r"[^\W\d_]+", cell))
    for word in found[-1:] + found[:1]:
        if side := _side(word[0]):
            return (cell[: word.start()] + cell[word.end() :]).strip(_PUNCTUATION), side
    return cell.strip(), None


def _own_or_above(grid: Grid, row: int, column: int) -> Cell:
    cell = grid.cell(row, column)
    return grid.cell(row - 1, column) if row and is_blank(cell) else cell


def _refuse_side(grid: Grid, row: int, column: int, context: Context) -> Grid:
    error = CellError(grid.cell(row, column), "Boardings or Alightings")
    context.findings.error(grid.problem(str(error), row, column))
    return Grid(grid.name, [])


def _refuse_other_day(grid: Grid, row: int, title: Cell, context: Context) -> None:
    if day_type_in(title) and not phrases.is_note(title):
        advice = " Give each row its Day type in a column, and pick one with Use rows where."
        context.findings.error(
            grid.problem(str(CellError(title, "the rows of one kind of day", advice)), row)
        )
