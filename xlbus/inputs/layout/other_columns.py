"""The columns that a tab's reader has no use for. Each is harmless, or is reported.

Rows that differ by date are averaged. Those that differ by day type or direction stop the
reading, since no plan serves their sum. Those that differ otherwise are added up, with a warning.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from xlbus.inputs.cells.dates import date_in
from xlbus.inputs.cells.days import WEEKDAY, day_type_in, is_workday
from xlbus.inputs.cells.numbers import readings
from xlbus.inputs.cells.roles import Role, role_of
from xlbus.inputs.cells.stations import Stations
from xlbus.inputs.cells.times import is_time
from xlbus.inputs.findings import quoted
from xlbus.inputs.grid import Cell, column_letters
from xlbus.inputs.layout.selection import Condition, label
from xlbus.inputs.layout.sheets import Sheet

_OR_BOTH = " (or set Directions to both, to plan the two together)"
_WHEN = "start", "end", "period", "hour", "departure"
# Known columns that are read only for want of another, or that only group the rows.
_NOT_FIGURES = "direction", "trip", "stop_id"


@dataclass(frozen=True)
class OtherColumn:
    index: int
    heading: str
    labels: Sequence[str]  # a row each

    @cached_property
    def values(self) -> list[str]:
        return [value for value in dict.fromkeys(self.labels) if value]

    @cached_property
    def role(self) -> Role | None:
        role = role_of(self.heading, self.values)
        if role is None and self.labels[2:] and _count_rows(self.labels):
            return Role.ID
        return Role.DATE if role is Role.DAY_TYPE and all(map(is_workday, self.values)) else role

    @property
    def is_numbers(self) -> bool:
        numbers = [value for value in self.values if readings(value.rstrip("%")) or is_time(value)]
        return 2 * len(numbers) > len(self.values)

    def differing(self, keys: Sequence[object]) -> list[str]:
        """The values in which rows with the same key differ."""
        pairs = dict.fromkeys(pair for pair in zip(keys, self.labels, strict=True) if pair[1])
        counts = Counter(key for key, _ in pairs)
        return list(dict.fromkeys(value for key, value in pairs if counts[key] > 1))


def _count_rows(labels: Sequence[str]) -> bool:
    return all(label == str(number) for number, label in enumerate(labels, start=1))


def other_columns(sheet: Sheet) -> list[OtherColumn]:
    """The unused columns that hold something. One that stands apart must fill most rows."""
    needed = {column.key for column in sheet.header.needed}
    unused = set(_NOT_FIGURES) - needed - ({"direction"} if is_two_way(sheet) else set())
    used = {index for key, index in sheet.header.columns.items() if key not in unused}
    used -= {index for key in _WHEN if (index := _naming_days(sheet, key)) is not None}
    width = max((len(sheet.grid.rows[row]) for row in sheet.rows[:100]), default=0)
    columns = []
    for index in sorted(set(range(max(width, len(sheet.header.cells)))) - used):
        heading, labels = sheet.heading(index), sheet.labels_at(index)
        is_in_table = heading and (index <= min(used, default=0) or sheet.heading(index - 1))
        if any(labels) and (is_in_table or 2 * labels.count("") < len(labels)):
            name = heading or f"column {column_letters(sheet.grid.left + index)}"
            columns.append(OtherColumn(index, name, labels))
    return columns


def _naming_days(sheet: Sheet, key: str) -> int | None:
    """The index of a column of times or periods that also tells the day, as timestamps do."""
    first = [label(sheet.cell(row, key)) for row in sheet.rows[:1] if key != "end"]
    role = role_of("", [text for text in first if text])
    return sheet.header.columns.get(key) if role in (Role.DATE, Role.DAY_TYPE) else None


def is_two_way(sheet: Sheet) -> bool:
    return len(sheet.context.directions) == 2


def are_rows_of_one_service(sheet: Sheet) -> bool:
    """Whether the rows are of one kind of day, direction and route. Reports it if not."""
    others = [column for column in other_columns(sheet) if len(column.values) > 1]
    mixed = [column for column in others if _is_mixed(sheet, column)]
    directions = [column for column in mixed if column.role is Role.DIRECTION]
    mixed = [column for column in mixed if column not in directions[1:]]  # one settles it
    if mixed:
        again = [sheet.picked.get(column.index) for column in mixed]
        kept = [each for each in sheet.context.selection.conditions if each not in again]
        picks = "; ".join(map(str, [*kept, *_likeliest(sheet, mixed)]))
        found = ", and in ".join(f'"{c.heading}" ({quoted(c.values)})' for c in mixed)
        is_direction = bool(directions) and not is_two_way(sheet)
        sheet.error(
            sheet.header.row,
            mixed[0].index,
            f"found rows that differ in {found}; expected one kind of day, on one route"
            f"{'' if is_two_way(sheet) else ', in one direction'}. To pick one, set Use rows where"
            f" to {picks}{_OR_BOTH * is_direction}.",
        )
    return not mixed


def warn_of_other_columns(sheet: Sheet, adds_up: str = "") -> None:
    """Names the unused columns of numbers and, where `adds_up` says what becomes of the rows,
    the columns in which they differ."""
    others = [c for c in other_columns(sheet) if c.role is not Role.DATE]
    numbers = [c for c in others if c.role is None and c.is_numbers]
    if unnamed := [column for column in numbers if column.index not in sheet.explained]:
        are = "are columns" if unnamed[1:] else "is a column"
        text = (
            f"{quoted(column.heading for column in unnamed)} {are} of numbers that xlbus does not"
            " use. The other figures are taken as whole, just as they stand."
        )
        sheet.warn(unnamed[0].index, text)
    dividing = [
        (column, values) for column in others if adds_up and (values := _dividing(sheet, column))
    ]
    ids = [each for each in dividing if each[0].role is Role.ID]
    for column, values in (each for each in dividing if each not in ids[1:]):
        text = f'rows that differ in "{column.heading}" ({quoted(values, 5)}) {adds_up}.'
        if column.role is not Role.ID and values[1:]:
            text += (
                f" To keep only some, set Use rows where, as to {_likeliest(sheet, [column])[0]}."
            )
        sheet.warn(column.index, text)


def days_of(sheet: Sheet) -> tuple[list[OtherColumn], list[tuple[str, ...]]]:
    """The columns that tell the days apart, and each row's day."""
    columns = [c for c in other_columns(sheet) if c.role in (Role.DATE, Role.DAY_TYPE)]
    dates = [list(map(cache(date_in), column.labels)) for column in columns]
    varied = [(c, days) for c, days in zip(columns, dates, strict=True) if len({*days} - {""}) > 1]
    days = list(zip(*(days for _, days in varied), strict=True))
    return [column for column, _ in varied], days or [()] * len(sheet.rows)


def groups_of(sheet: Sheet) -> list[int]:
    """A number for each row, the same where no warning has told the rows apart."""
    labels = [column.labels for column in other_columns(sheet) if _dividing(sheet, column)]
    return numbered(list(zip(*labels, strict=True))) if labels else [0] * len(sheet.rows)


def numbered(items: Sequence[object]) -> list[int]:
    numbers = {item: number for number, item in enumerate(dict.fromkeys(items))}
    return [numbers[item] for item in items]


def _keys(sheet: Sheet, keys: Collection[str]) -> list[tuple[Cell, ...]]:
    """Each row's cells in these columns, and with two directions in Direction too."""
    return _cells(sheet, [*keys, "direction"] if is_two_way(sheet) else keys)


def _cells(sheet: Sheet, keys: Collection[str]) -> list[tuple[Cell, ...]]:
    columns = [sheet.cells(key) for key in keys if key in sheet]
    return list(zip(*columns, strict=True)) or [()] * len(sheet.rows)


def _dividing(sheet: Sheet, column: OtherColumn) -> list[str]:
    """The values by which a column divides the rows. One that merely describes their station,
    their time or their day has none."""
    stations = sheet.header.station_keys
    is_unread = not (column.is_numbers or column.index in sheet.explained - sheet.picked.keys())
    if not stations and column.role in (None, Role.DAY_TYPE):
        # A timetable: labels that recur are kinds of trip, a blank too, and the rest are names.
        kinds = len(set(column.labels))
        return column.values if is_unread and 1 < kinds <= len(sheet.rows) / 2 else []
    if not stations and column.role is Role.NOTE:
        return [note for note in column.values if day_type_in(note) not in (None, WEEKDAY)]
    if len(column.values) < 2:
        return []
    if column.role is Role.ROUTE:
        return column.values
    if not stations or not (column.role in (Role.ID, Role.NOTE) or (is_unread and not column.role)):
        return []
    if column.role:
        keys = _keys(sheet, [*stations, *_WHEN])
        return column.differing(keys) and column.differing(
            list(zip(keys, days_of(sheet)[1], strict=True))
        )
    is_own = all(column.differing(_keys(sheet, keys)) for keys in (*zip(stations), _WHEN))
    return column.values if is_own and column.differing(days_of(sheet)[1]) else []


def _is_mixed(sheet: Sheet, column: OtherColumn) -> bool:
    stations = sheet.header.station_keys
    can_average = bool(stations)  # riders and travel times can be; trips and standards cannot
    is_picked = column.index in sheet.picked
    match column.role:
        case Role.DATE:
            return not can_average and len(set(map(date_in, column.values))) > 1
        case Role.DAY_TYPE:
            return not (is_picked and can_average)
        case Role.ROUTE:
            return not is_picked and not all(_on_route(sheet))
        case Role.DIRECTION:
            is_settled = any(role_of(sheet.heading(i)) is Role.DIRECTION for i in sheet.picked)
            if (is_settled and not is_picked) or (is_two_way(sheet) and "direction" in sheet):
                return False
            # A compass point for each stop, or a loop's two halves, is still one direction.
            is_by_station = stations and not column.differing(_keys(sheet, stations))
            return not (is_by_station and all(_on_route(sheet)))
    return False


def _on_route(sheet: Sheet) -> list[bool]:
    """For each row, whether its stations are on the route, in running order."""

    def fits(names: tuple[Cell, ...], stations: Stations) -> bool:
        is_on = stations.steps(*names) > 0 if names[1:] else all(map(stations.knows, names))
        return is_on or not stations.names

    rows, directions = _cells(sheet, sheet.header.station_keys), sheet.context.directions
    known = {names: any(fits(names, each) for each in directions) for names in set(rows)}
    return [known[names] for names in rows]


def _likeliest(sheet: Sheet, columns: Sequence[OtherColumn]) -> list[Condition]:
    """A value for each column: a weekday's, and those whose rows best fit the route."""
    rows = list(zip(*(column.labels for column in columns), strict=True))
    fitting = Counter(row for row, fits in zip(rows, _on_route(sheet), strict=True) if fits)
    totals = Counter(rows)

    def merit(row: tuple[str, ...]) -> tuple[bool, bool, int]:
        return all(row), WEEKDAY in map(day_type_in, row), 2 * fitting[row] - totals[row]

    best = max(totals, key=merit)
    return [Condition(c.heading, (value,)) for c, value in zip(columns, best, strict=True)]
