"""The columns that a tab's reader has no use for. Each is harmless, or is reported.

Rows that differ by date are averaged. Those that differ by day type or direction stop the
reading, since no plan serves their sum. Those that differ otherwise are added up, with a warning.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from xlbus.inputs.cells.numbers import readings
from xlbus.inputs.cells.roles import WEEKDAY, Role, date_in, day_type_in, is_workday, role_of
from xlbus.inputs.findings import quoted
from xlbus.inputs.grid import column_letters
from xlbus.inputs.layout.selection import Condition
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
        return Role.DATE if role is Role.DAY_TYPE and all(map(is_workday, self.values)) else role

    @property
    def is_numbers(self) -> bool:
        return 2 * sum(bool(readings(value.rstrip("%"))) for value in self.values) > len(
            self.values
        )

    def follows(self, keys: Sequence[object]) -> bool:
        """Whether rows with the same key have the same value here."""
        pairs = {(key, value) for key, value in zip(keys, self.labels, strict=True) if value}
        return len(pairs) == len({key for key, _ in pairs})


def other_columns(sheet: Sheet) -> list[OtherColumn]:
    """The unused columns that hold something. One with no heading must fill most of the rows."""
    needed = {column.key for column in sheet.header.needed}
    unused = set(_NOT_FIGURES) - needed - ({"direction"} if is_two_way(sheet) else set())
    used = {index for key, index in sheet.header.columns.items() if key not in unused}
    width = max((len(sheet.grid.rows[row]) for row in sheet.rows[:100]), default=0)
    columns = []
    for index in sorted(set(range(max(width, len(sheet.header.cells)))) - used):
        heading, labels = sheet.heading(index), sheet.labels_at(index)
        if any(labels) and (heading or 2 * labels.count("") < len(labels)):
            name = heading or f"column {column_letters(sheet.grid.left + index)}"
            columns.append(OtherColumn(index, name, labels))
    return columns


def is_two_way(sheet: Sheet) -> bool:
    return len(sheet.context.directions) == 2


def are_rows_of_one_service(sheet: Sheet) -> bool:
    """False, with the error reported, where the rows mix day types, directions or routes."""
    others = [column for column in other_columns(sheet) if len(column.values) > 1]
    mixed = [column for column in others if _is_mixed(sheet, column)]
    if mixed:
        again = [sheet.picked.get(column.index) for column in mixed]
        kept = [each for each in sheet.context.selection.conditions if each not in again]
        picks = "; ".join(map(str, [*kept, *_likeliest(sheet, mixed)]))
        found = ", and in ".join(f'"{c.heading}" ({quoted(c.values)})' for c in mixed)
        is_direction = not is_two_way(sheet) and any(c.role is Role.DIRECTION for c in mixed)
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
    others = [c for c in other_columns(sheet) if c.role not in (Role.NOTE, Role.DATE)]
    numbers = [c for c in others if c.role is None and c.is_numbers]
    if unnamed := [column for column in numbers if column.index not in sheet.explained]:
        are = "are columns" if unnamed[1:] else "is a column"
        text = (
            f"{quoted(column.heading for column in unnamed)} {are} of numbers that xlbus does not"
            " use. The other figures are taken as whole, just as they stand."
        )
        sheet.warn(unnamed[0].index, text)
    for column in others if adds_up else ():
        if column not in numbers and _groups_rows(sheet, column):
            text = (
                f'rows that differ in "{column.heading}" ({quoted(column.values, 5)}) {adds_up}.'
                f" To keep only some, set Use rows where, as to {_likeliest(sheet, [column])[0]}."
            )
            sheet.warn(column.index, text)


def days_of(sheet: Sheet) -> tuple[list[OtherColumn], list[tuple[str, ...]]]:
    """The columns that tell the days apart, and each row's day."""
    columns = [c for c in other_columns(sheet) if c.role in (Role.DATE, Role.DAY_TYPE)]
    dates = [list(map(date_in, column.labels)) for column in columns]
    varied = [(c, days) for c, days in zip(columns, dates, strict=True) if len({*days} - {""}) > 1]
    days = list(zip(*(days for _, days in varied), strict=True))
    return [column for column, _ in varied], days or [()] * len(sheet.rows)


def groups_of(sheet: Sheet) -> list[int]:
    """A number for each row, the same where no warning has told the rows apart."""
    columns = [c for c in other_columns(sheet) if len(c.values) > 1 and c.role is not Role.NOTE]
    labels = [c.labels for c in columns if c.role is Role.DATE or _groups_rows(sheet, c)]
    return numbered(list(zip(*labels, strict=True))) if labels else [0] * len(sheet.rows)


def numbered(items: Sequence[object]) -> list[int]:
    numbers = {item: number for number, item in enumerate(dict.fromkeys(items))}
    return [numbers[item] for item in items]


def _keys(sheet: Sheet, keys: Collection[str]) -> list[tuple[object, ...]]:
    keys = [key for key in keys if key in sheet and (key != "direction" or is_two_way(sheet))]
    columns = [sheet.cells(key) for key in keys]
    return list(zip(*columns, strict=True)) or [()] * len(sheet.rows)


def _groups_rows(sheet: Sheet, column: OtherColumn) -> bool:
    """Whether the column divides the rows, and does not merely describe their station or time."""
    stations = sheet.header.station_keys
    if len(column.values) < 2 or (column.role is None and column.is_numbers):
        return False
    if column.role is Role.ROUTE:
        return True
    if column.role is Role.ID:
        is_trip = column.index == sheet.header.columns.get("trip")
        return not (is_trip or column.follows(_keys(sheet, [*stations, *_WHEN, "direction"])))
    described = [[key, "direction"] for key in stations] + [[*_WHEN, "direction"]]
    return column.role is None and not any(column.follows(_keys(sheet, k)) for k in described)


def _is_mixed(sheet: Sheet, column: OtherColumn) -> bool:
    stations, is_timetable = sheet.header.station_keys, sheet.header.table.key == "timetable"
    can_average = bool(stations) and not is_timetable
    is_picked = column.index in sheet.picked
    match column.role:
        case Role.DATE:
            return not can_average and len(set(map(date_in, column.values))) > 1
        case Role.DAY_TYPE:
            return not (is_picked and can_average)
        case Role.ROUTE:
            return not is_picked and not all(_on_route(sheet))
        case Role.DIRECTION:
            # A compass point for each stop, or a loop's two halves, is still one direction.
            is_by_station = bool(stations) and column.follows(
                _keys(sheet, [*stations, "direction"])
            )
            is_settled = any(role_of(sheet.heading(i)) is Role.DIRECTION for i in sheet.picked)
            is_spare = (is_settled and not is_picked) or (
                is_two_way(sheet) and "direction" in sheet
            )
            return not (is_spare or (is_by_station and all(_on_route(sheet))))
    return False


def _on_route(sheet: Sheet) -> list[bool]:
    """For each row, whether its stations are on the route, in running order."""
    rows = _keys(sheet, sheet.header.station_keys)

    def fits(names: tuple[object, ...]) -> bool:
        return any(
            not each.names or (each.steps(*names) > 0 if names[1:] else all(map(each.knows, names)))  # type: ignore[arg-type]
            for each in sheet.context.directions
        )

    known = {names: fits(names) for names in set(rows)}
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
