"""The inputs as tidy columns, from which a workbook can be written."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from xlbus.model.timetable import FULL, Pattern, Timetable

if TYPE_CHECKING:
    from xlbus.model.direction import Direction
    from xlbus.model.line import Line

Columns = Mapping[str, Sequence[Any]]


@dataclass(frozen=True)
class Entries:
    """What a workbook's input tabs hold.

    `settings` has those that were given, by their field of Settings. `tables` goes by the keys of
    TABLES and of their columns, and leaves out what was not given; "patterns" also has a column of
    flags under each pattern's name. Stations and directions are named, times are in minutes, a
    blank is None, and demand is in the long form. `notes` has a remark for a tab.
    """

    settings: Mapping[str, Any] = field(default_factory=dict)
    tables: Mapping[str, Columns] = field(default_factory=dict)
    notes: Mapping[str, str] = field(default_factory=dict)


def columns_of(rows: Iterable[Sequence[Any]], *keys: str) -> dict[str, list[Any]]:
    """A table from its rows, whose cells are in the order of the keys."""
    return dict(
        zip(keys, map(list, list(zip(*rows, strict=True)) or [()] * len(keys)), strict=True)
    )


def joined(parts: Sequence[Columns], line: "Line") -> Columns:
    """One table from that of each of the line's directions. Two get a column of their names."""
    if len(parts) == 1:
        return parts[0]
    sizes = [len(next(iter(part.values()))) for part in parts]
    names = ([each.name] * size for each, size in zip(line.directions, sizes, strict=True))
    table: dict[str, list[Any]] = {"direction": [name for own in names for name in own]}
    for key in dict.fromkeys(key for part in parts for key in part):
        own = (part.get(key, [None] * size) for part, size in zip(parts, sizes, strict=True))
        table[key] = [value for values in own for value in values]
    return table


def timetable_tables(line: "Line") -> dict[str, Columns]:
    """The line's own timetable, and the patterns that it or the kept plan needs marked."""
    directions = list(enumerate(line.directions))
    calls = [
        {
            pattern.name: pattern.calls
            for pattern in line.own_timetable.in_direction(index).patterns
            + [p for p in line.kept_plan.in_direction(index).patterns if _needs_marks(p, direction)]
            if pattern.name != FULL
        }
        for index, direction in directions
    ]
    names = dict.fromkeys(name for own in calls for name in own)
    patterns = [
        {"station": direction.route.names}
        | {name: [i in own.get(name, ()) for i in direction.full.calls] for name in names}
        for direction, own in zip(line.directions, calls, strict=True)
    ]
    tables = {"timetable": _trip_columns(line.own_timetable, line)} if line.own_timetable else {}
    return tables | ({"patterns": joined(patterns, line)} if names else {})


def kept_plan_tables(line: "Line") -> dict[str, Columns]:
    """The line's kept plan, if it has one."""
    return {"kept_plan": _trip_columns(line.kept_plan, line, True)} if line.kept_plan else {}


def _needs_marks(pattern: Pattern, direction: "Direction") -> bool:
    """Whether a pattern is other than a short turn, whose name says where it calls."""
    return pattern != direction.short_turn(pattern.first, pattern.last)


def _trip_columns(trips: Timetable, line: "Line", with_vehicles: bool = False) -> Columns:
    """Trips by direction. Their patterns are named unless every one is full."""
    parts = []
    for own in map(trips.in_direction, range(len(line.directions))):
        columns: dict[str, list[Any]] = {"departure": [trip.departure for trip in own]}
        if any(pattern.name != FULL for pattern in trips.patterns):
            columns["pattern"] = [trip.pattern.name for trip in own]
        if with_vehicles:
            columns["vehicle"] = [trip.vehicle or None for trip in own]
        parts.append(columns)
    return joined(parts, line)
