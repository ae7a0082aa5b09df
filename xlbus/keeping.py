"""Copy the plan that the result tabs show to the Kept plan tab, without planning again."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from xlbus import files
from xlbus.inputs.files.archive import open_archive
from xlbus.inputs.files.sources import Source
from xlbus.inputs.files.worksheets import SavedBook
from xlbus.inputs.grid import Cell, Grid, is_blank
from xlbus.inputs.layout.headers import filled_rows
from xlbus.inputs.origin import Origin
from xlbus.inputs.reader import read_even_without_riders
from xlbus.inputs.tabs.patterns import pattern_columns
from xlbus.inputs.tabs.timetable import is_kept_plan
from xlbus.model.errors import InputError, require
from xlbus.model.line import Line
from xlbus.model.timetable import FULL, Pattern, Timetable, Trip
from xlbus.model.words import counted
from xlbus.report.layout import Tab
from xlbus.report.template.kept_plan_tab import is_as_kept, kept_plan_tab, seconds_in
from xlbus.xlsx.book import Book
from xlbus.xlsx.graft import graft_input
from xlbus.xlsx.package import Package

_TRIP_HEADERS = ["Trip", "Departure"]
_NO_PLAN = "There is no plan to keep yet. Click Plan, or use xlbus run, first."
_CHANGED = "The route has changed since the plan was made. Plan it again, and then keep it."


class Kept(NamedTuple):
    """A Kept plan tab that is yet to be written."""

    tab: Tab
    summary: str
    replaces_edits: bool


def keep_in_file(path: Path, may_replace: bool) -> str:
    """Keep the plan of a saved workbook, and say what was kept."""
    source = Source.at(path)
    if (workbook := source.workbook) is None:
        cause = (
            "found a folder, which holds no plan; expected a workbook that xlbus run has written."
        )
        raise InputError(f"{path}: {cause}")
    grids = source.grids()
    departures = departures_tab(Book(Package(workbook)).ours())
    kept = keep(grids, SavedBook(open_archive(workbook)).grid(departures), source.name)
    require(
        may_replace or not kept.replaces_edits,
        f"{kept.tab.name} has been edited, and is left as it is. To replace it, add --replace.",
    )
    book = graft_input(workbook, kept.tab)
    files.require_unchanged(Origin(workbook), path)
    files.save(path, book)
    return kept.summary


def departures_tab(result_tabs: Sequence[str]) -> str:
    names = [name for name in result_tabs if name.startswith("Departures")]
    require(names, _NO_PLAN)
    return names[0]


def keep(grids: Mapping[str, Grid], departures: Grid, name: str) -> Kept:
    """From a workbook's input tabs, and its Departures tab."""
    inputs = dict(grids)
    earlier = inputs.pop("kept_plan", None)
    is_filled = earlier is not None and next(filled_rows(earlier), None) is not None
    if earlier and is_filled and not is_kept_plan(earlier):
        cause = "this tab is your own, and is left as it is. Rename it, and keep the plan again."
        raise InputError([earlier.problem(cause)])
    line, _ = read_even_without_riders(inputs, name)
    marked = pattern_columns(inputs.get("patterns")).values()
    trips = Timetable(_named(trip, line, [*marked]) for trip in shown_trips(departures, line))
    tab = kept_plan_tab(replace(line, kept_plan=trips))
    _require_readable(inputs | {"kept_plan": Grid(tab.name, tab.values())}, name, trips)
    buses = counted(len({trip.vehicle for trip in trips}), "bus", "buses")
    tab.name = earlier.name if earlier else tab.name
    summary = f"Kept {counted(len(trips), 'trip')} on {buses}, on the tab {tab.name}."
    return Kept(tab, summary, bool(earlier and is_filled and not is_as_kept(earlier)))


def shown_trips(departures: Grid, line: Line) -> list[Trip]:
    """The trips of a Departures tab, which has a header for each direction or for each page."""
    header: list[Cell] = []
    trips = []
    for row in departures.rows:
        if list(row[:2]) == _TRIP_HEADERS:
            header = list(takewhile(lambda cell: not is_blank(cell), row))
        elif header and row[1:] and seconds_in(row[1]) is not None:
            trips.append(_trip(header, row, line))
    require(trips, _NO_PLAN)
    return trips


def _trip(header: list[Cell], row: Sequence[Cell], line: Line) -> Trip:
    """A row of Departures, whose last columns are its direction's stations."""
    for number, direction in enumerate(line.directions):
        first = len(header) - len(direction.route)
        own = dict(zip(header[:first], row, strict=False))
        label = direction.name if line.is_two_way else None
        if header[first:] == list(direction.route.names) and own.get("Direction") == label:
            times = enumerate(map(seconds_in, row[first : len(header)]))
            calls = tuple(station for station, seconds in times if seconds is not None)
            pattern, vehicle = Pattern(str(own.get("Pattern", FULL)), calls), own.get("Vehicle")
            bus = int(vehicle) if isinstance(vehicle, int | float) else 0
            return Trip(number, pattern, (seconds_in(row[1]) or 0) / 60, bus)
    raise InputError(_CHANGED)


def _named(trip: Trip, line: Line, marked: Sequence[str]) -> Trip:
    """The trip, with a name for its pattern that the reader knows."""
    pattern = trip.pattern
    if pattern.name == FULL or pattern.name in marked:
        return trip
    require(
        not pattern.passed,
        f'To keep the express "{pattern.name}", give it a column on the Patterns tab.',
    )
    turn = line.directions[trip.direction].short_turn(pattern.first, pattern.last)
    return trip._replace(pattern=turn)


def _require_readable(grids: Mapping[str, Grid], name: str, trips: Timetable) -> None:
    """Refuse a tab that would be read as other trips, since that is what would be published."""
    line, _ = read_even_without_riders(grids, name)
    require(line.kept_plan.has_trips_of(trips), _CHANGED)
