"""The inputs as tidy columns, from which a workbook can be written."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from xlbus.model.timetable import FULL

if TYPE_CHECKING:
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
    """The line's own timetable, and its patterns unless every trip is full."""
    if not line.own_timetable:
        return {}
    own = [line.own_timetable.in_direction(i) for i in range(len(line.directions))]
    names = dict.fromkeys(p.name for trips in own for p in trips.patterns if p.name != FULL)
    timetables: list[Columns] = []
    patterns: list[Columns] = []
    for direction, trips in zip(line.directions, own, strict=True):
        named = {"pattern": [trip.pattern.name for trip in trips]} if names else {}
        timetables.append({"departure": [trip.departure for trip in trips], **named})
        calls, stations = {p.name: p.calls for p in trips.patterns}, direction.route.names
        marks = {name: [i in calls.get(name, ()) for i in range(len(stations))] for name in names}
        patterns.append({"station": stations, **marks})
    tables = {"timetable": joined(timetables, line)}
    return tables | ({"patterns": joined(patterns, line)} if names else {})
