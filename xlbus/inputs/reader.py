"""Grids of cells to a Line."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlbus.inputs.cells.numbers import Clues
from xlbus.inputs.cells.stations import Stations
from xlbus.inputs.cells.times import named_periods
from xlbus.inputs.entries import Entries, columns_of, joined, kept_plan_tables, timetable_tables
from xlbus.inputs.findings import Findings
from xlbus.inputs.grid import CsvGrid, Grid
from xlbus.inputs.layout.asides import has_data
from xlbus.inputs.layout.context import Context
from xlbus.inputs.layout.headers import find_header
from xlbus.inputs.layout.mean_day import warn_of_long_periods
from xlbus.inputs.layout.other_columns import other_columns
from xlbus.inputs.layout.periods import SMALL_HOURS_MIN, roll_warning
from xlbus.inputs.layout.selection import Selection, parse_selection
from xlbus.inputs.layout.sheets import Sheet
from xlbus.inputs.tables import TABLES
from xlbus.inputs.tabs.backtest import poor_fits
from xlbus.inputs.tabs.count_balance import counted_flows
from xlbus.inputs.tabs.counts import are_counts, read_counts
from xlbus.inputs.tabs.demand import demand_columns, read_demand
from xlbus.inputs.tabs.patterns import unserved
from xlbus.inputs.tabs.route import read_route, route_of
from xlbus.inputs.tabs.settings import is_complete, read_settings
from xlbus.inputs.tabs.standards import around_the_clock, read_standards
from xlbus.inputs.tabs.timetable import is_kept_plan, read_timetable
from xlbus.inputs.tabs.travel import TravelReading, read_travel
from xlbus.model import limits
from xlbus.model.arrays import Floats
from xlbus.model.clock import DAY_MIN, short_clock
from xlbus.model.demand import Demand
from xlbus.model.direction import Band, Direction
from xlbus.model.errors import InputError, Problem, require
from xlbus.model.line import Line
from xlbus.model.settings import BOTH, READING, Settings
from xlbus.model.timetable import Timetable, Trip
from xlbus.model.travel import TravelTimes


@dataclass(frozen=True)
class Reading:
    line: Line
    entries: Entries


def read_grids(
    grids: Mapping[str, Grid], name: str, overrides: Iterable[tuple[str, str]] = ()
) -> Reading:
    """Reads the tabs into a line. Raises InputError with every fault that it can find.

    `grids` go by the keys of TABLES, or by "riders" for one that may be Demand or Counts. `name`
    is the route's unless a setting gives one.
    """
    return _Reader(grids).read(name, overrides)


def read_even_without_riders(
    grids: Mapping[str, Grid], name: str, overrides: Sequence[tuple[str, str]] = ()
) -> tuple[Line, InputError | None]:
    """A line to time, block and publish trips on.

    Where its riders or capacity cannot be read, it has placeholders, and comes with the error.
    """
    try:
        return read_grids(grids, name, overrides).line, None
    except InputError as error:
        return _RiderlessReader(grids).read(name, [*overrides, ("Capacity", "1")]).line, error


def refuse_long_route(grids: Mapping[str, Grid]) -> None:
    """Raises InputError for too many stations, without the wait for a large demand to be read."""
    context = Context(Findings(), Clues())
    if "route" in grids and (sheet := Sheet.open(grids["route"], TABLES["route"], context)):
        read_route(sheet, grids.get("travel_times"), is_two_way=False)
        if len(sheet.rows) > limits.STATIONS and not other_columns(sheet):
            context.findings.raise_errors()


class _Reader:
    """Reads on after an error, leaving out only the checks that the error would mislead.

    `tables` has each tab's columns, for each direction.
    """

    def __init__(self, grids: Mapping[str, Grid]) -> None:
        self.grids = dict(grids)
        self.poor_fits = poor_fits(self.grids.pop("backtest", None))
        self.findings = Findings()
        clues = Clues(list(self.grids.values()), _labels(grids.get("route")))
        self.context = Context(self.findings, clues)
        self.tables: dict[str, list[dict[str, list[Any]]]] = {}

    def read(self, name: str, overrides: Iterable[tuple[str, str]]) -> Reading:
        given = self._settings(overrides)
        self._route(is_two_way=given.get("directions") == BOTH)
        readings = self._travel()
        travel = [reading.times for reading in readings]
        flows = self._riders()
        trips, kept = self._trips("timetable"), self._trips("kept_plan")
        demand = self._demand(flows, travel, Timetable(trips))
        self._warn_of_late_riders(readings, demand)
        self._check_service("timetable", Timetable(trips), demand)
        self._check_service("kept_plan", Timetable(kept), demand)
        bands = self._standards()
        if not self.findings.problems:
            self.context.selection.check(self.findings)
        self.findings.raise_errors()
        self._roll_last_departure(given, demand)
        self._warn_of_guesses()
        settings = replace(Settings(**given), route_name=given.get("route_name") or name)
        stations = self.context.directions
        labels = [
            each.direction if stations[1:] and each.is_loop else each.label for each in stations
        ]
        standards = [
            around_the_clock(own, *_hours_of_service(demand[i], travel[i], settings, trips + kept))
            for i, own in enumerate(bands[: len(stations)])
        ]
        directions = tuple(
            Direction(route_of(route), travel[i], demand[i], settings, labels[i], standards[i])
            for i, route in enumerate(self.tables["route"])
        )
        line = Line(
            directions,
            Timetable(trips),
            tuple(self.findings.warnings),
            kept_plan=Timetable(kept),
            poor_fits=self.poor_fits,
        )
        tables = {key: joined(columns, line) for key, columns in self.tables.items()}
        return Reading(
            line, Entries(given, tables | timetable_tables(line) | kept_plan_tables(line))
        )

    def _settings(self, overrides: Iterable[tuple[str, str]]) -> dict[str, Any]:
        given = read_settings(self.grids.get("settings"), overrides, self.context)
        if "settings" not in self.grids and not is_complete(given):
            self._missing("settings")
        if any(given.get(key, "") is None for key in READING) and self.findings.problems:
            self.findings.raise_errors()  # the other tabs would be misread
        self.context = replace(
            self.context,
            selection=Selection(parse_selection(given.get("use_rows_where"))),
            named_periods=named_periods(given.get("periods")),
        )
        return given

    def _open(self, key: str) -> Sheet | None:
        if key not in self.grids:
            self._missing(key)
            return None
        return Sheet.open(self.grids[key], TABLES[key], self.context)

    def _missing(self, *keys: str) -> None:
        is_folder = any(isinstance(grid, CsvGrid) for grid in self.grids.values())
        names = " or ".join(TABLES[key].file if is_folder else TABLES[key].tab for key in keys)
        labels = ", ".join(column.label for column in TABLES[keys[0]].columns if column.required)
        noun = "file" if is_folder else "tab"
        cause = f"found no such {noun}; expected one with {labels}. Add it, or rename one of yours."
        self.findings.error(Problem(cause, names))

    def _has(self, key: str) -> bool:
        return key in self.grids and has_data(self.grids[key], TABLES[key])

    def _route(self, is_two_way: bool) -> None:
        self.context = replace(self.context, directions=[Stations()] * (1 + is_two_way))
        self.tables["route"] = []
        if sheet := self._open("route"):
            travel = self.grids.get("travel_times")
            self.context, self.tables["route"] = read_route(sheet, travel, is_two_way)

    def _travel(self) -> list[TravelReading]:
        sheet = self._open("travel_times")
        found = (sheet and read_travel(sheet, self.tables["route"])) or []
        self.tables["travel_times"] = [reading.columns for reading in found]
        return found

    def _warn_of_late_riders(self, travel: list[TravelReading], demand: list[Demand]) -> None:
        for reading, own in zip(travel, demand, strict=False):
            if own.start.max() >= reading.until:
                text = f"the rows end at {short_clock(reading.until)}, before the riders do."
                self.findings.warn(self.grids["travel_times"].name, f"{text} The last holds on.")

    def _riders(self) -> list[Floats] | None:
        """Reads Demand and Counts, and gives Demand's journeys unless it has no rows."""
        if riders := self.grids.pop("riders", None):
            self.grids["counts" if are_counts(riders, self.context) else "demand"] = riders
        flows = None
        if self._has("demand"):
            flows = read_demand(self.grids["demand"], self.context) or []
            names = (each.names for each in self.context.directions)
            self.tables["demand"] = list(map(demand_columns, flows, names))
        if self._has("counts"):
            self._counts(is_used=flows is None)
        elif flows is None:
            self._no_riders()
            return []
        return flows

    def _demand(
        self, flows: list[Floats] | None, travel: list[TravelTimes], trips: Timetable
    ) -> list[Demand]:
        if flows == []:
            return []
        grid = self.grids["demand" if flows else "counts"]
        try:
            return self._checked(flows or self._counted(travel, trips), grid)
        except InputError as error:
            self.findings.error(grid.problem(str(error)))
            return []

    def _counted(self, travel: list[TravelTimes], trips: Timetable) -> list[Floats]:
        """Each direction's journeys, as estimated from its counts."""
        name, directions = self.grids["counts"].name, self.context.directions
        flows = []
        parts = zip(self.tables.get("counts", ()), directions, travel, strict=False)
        for index, (columns, each, times) in enumerate(parts):
            place = f"{name}, {each.direction}" if directions[1:] else name
            patterns = trips.in_direction(index).patterns
            flows.append(counted_flows(columns, each, times, patterns, place, self.findings))
        return flows

    def _checked(self, flows: list[Floats], grid: Grid) -> list[Demand]:
        """Each direction's demand. Raises InputError where one has no riders, or both too many."""
        for own, each in zip(flows, self.context.directions, strict=False):
            where = f' in the direction "{each.direction}"' if flows[1:] else ""
            require(own[:, 4].any(), f"found no riders{where}; expected some to plan for.")
            warn_of_long_periods(own, grid.name, self.findings)
        demand = [Demand.of(own) for own in flows]
        total = sum(own.total for own in demand)
        cause = f"found {total:,.0f} riders; the limit is {limits.RIDERS:,} riders a day."
        require(total <= limits.RIDERS, cause)
        return demand

    def _counts(self, is_used: bool) -> None:
        """Reads the Counts tab. Where Demand overrules it, its faults stop nothing."""
        grid = self.grids["counts"]
        context = self.context if is_used else replace(self.context, findings=Findings())
        with suppress(*([] if is_used else [InputError])):
            if columns := read_counts(grid, context):
                self.tables["counts"] = columns
        if not is_used:
            self.findings.warn(
                grid.name, f"not used, since {self.grids['demand'].name} has riders."
            )

    def _no_riders(self) -> None:
        present = [self.grids[key] for key in ("demand", "counts") if key in self.grids]
        if present:
            cause = "found no riders; expected rows in either Demand or Counts."
            self.findings.error(present[0].problem(cause))
        else:
            self._missing("demand", "counts")

    def _trips(self, key: str) -> list[Trip]:
        """Those of the Timetable tab, or of Kept plan."""
        if not self._has(key) or (key == "kept_plan" and not is_kept_plan(self.grids[key])):
            return []
        patterns = self.grids.get("patterns")
        return read_timetable(self.grids[key], self.context, patterns, TABLES[key])

    def _check_service(self, key: str, trips: Timetable, demand: list[Demand]) -> None:
        for index, own in enumerate(demand if trips else ()):
            running = trips.in_direction(index).patterns
            if cause := unserved(own, running, self.context.directions[index]):
                self.findings.error(self.grids[key].problem(cause))

    def _standards(self) -> list[list[Band]]:
        grid = self.grids.get("standards")
        bands = (grid and read_standards(grid, self.context)) or [[], []]
        if any(bands):
            self.tables["standards"] = [columns_of(own, *Band._fields) for own in bands]
        return bands

    def _warn_of_guesses(self) -> None:
        guessed = [grid for grid in self.grids.values() if isinstance(grid, CsvGrid) and grid.doubt]
        for grid in guessed[:1]:
            self.findings.warn(grid.name, grid.doubt)
        for typed, text in self.context.clues.assumed.items():
            self.findings.warn(
                typed.name,
                f"the point in {text} is read as a decimal point, since commas separate the"
                f" values. If it marks thousands, write {text.replace('.', '')}.",
            )

    def _roll_last_departure(self, given: dict[str, Any], demand: list[Demand]) -> None:
        last, first = given.get("last_departure"), given.get("first_departure")
        opens = min(own.start.min() for own in demand) if first is None else first
        if last is not None and last < min(opens, SMALL_HOURS_MIN):
            given["last_departure"] = last + DAY_MIN
            self.findings.warn("Last departure", roll_warning(last))


def _hours_of_service(
    demand: Demand, travel: TravelTimes, settings: Settings, trips: Iterable[Trip]
) -> tuple[float, float]:
    """The earliest and latest times at which a bus might leave the first station."""
    times = [demand.start.min() - travel.mean_min.max(axis=1).sum(), demand.end.max()]
    times += [t for t in (settings.first_departure, settings.last_departure) if t is not None]
    times += [trip.departure for trip in trips]
    return min(times), max(times)


class _RiderlessReader(_Reader):
    def _riders(self) -> list[Floats]:
        return [np.array([[0, 1, 0, 1, 1.0]])] * len(self.context.directions)

    def _demand(
        self, flows: list[Floats] | None, travel: list[TravelTimes], trips: Timetable
    ) -> list[Demand]:
        return list(map(Demand.of, flows or ()))

    def _check_service(self, key: str, trips: Timetable, demand: list[Demand]) -> None:
        """Placeholders need no bus."""


def _labels(route: Grid | None) -> set[object]:
    """Names, ids and coordinates, which say nothing of how the file writes its figures."""
    header = route and find_header(route, TABLES["route"])
    if not route or not header:
        return set()
    indexes = [index for key, index in header.columns.items() if key not in ("km", "depot_min")]
    return {row[index] for row in route.rows for index in indexes if index < len(row)}
