"""Grids of cells to a Line."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from xlbus.inputs.cells.numbers import Clues
from xlbus.inputs.entries import Entries
from xlbus.inputs.findings import Findings
from xlbus.inputs.grid import CsvGrid, Grid
from xlbus.inputs.layout.asides import has_data
from xlbus.inputs.layout.headers import find_header
from xlbus.inputs.layout.periods import SMALL_HOURS_MIN, roll_warning
from xlbus.inputs.layout.sheets import Context, Sheet
from xlbus.inputs.tables import TABLES
from xlbus.inputs.tabs.counts import counted_flows, read_counts
from xlbus.inputs.tabs.demand import demand_columns, read_demand
from xlbus.inputs.tabs.route import read_route, route_of
from xlbus.inputs.tabs.settings import is_complete, read_settings
from xlbus.inputs.tabs.timetable import read_timetable
from xlbus.inputs.tabs.travel import read_travel
from xlbus.model import limits
from xlbus.model.clock import DAY_MIN
from xlbus.model.demand import Demand
from xlbus.model.direction import Direction
from xlbus.model.errors import InputError, Problem, require
from xlbus.model.line import Line
from xlbus.model.settings import Settings
from xlbus.model.timetable import Timetable, Trip
from xlbus.model.travel import TravelTimes


@dataclass(frozen=True)
class Reading:
    line: Line
    entries: Entries


def read_grids(
    grids: Mapping[str, Grid], name: str, overrides: Iterable[tuple[str, str]] = ()
) -> Reading:
    """`grids` go by the keys of TABLES, and `name` is the route's unless a setting gives one.

    Raises InputError with every fault that it can find.
    """
    return _Reader(grids).read(name, overrides)


def refuse_long_route(grids: Mapping[str, Grid]) -> None:
    """Past the limit on stations, there is no call to wait for the demand to be read."""
    context = Context(Findings(), Clues())
    if "route" in grids and (sheet := Sheet.open(grids["route"], TABLES["route"], context)):
        read_route(sheet, grids.get("travel_times"))
        if len(sheet.rows) > limits.STATIONS:
            context.findings.raise_errors()


class _Reader:
    """Reads on after an error, leaving out only the checks that the error would mislead."""

    def __init__(self, grids: Mapping[str, Grid]) -> None:
        self.grids = grids
        self.findings = Findings()
        self.context = Context(self.findings, Clues(grids.values(), _labels(grids.get("route"))))
        self.tables: dict[str, dict[str, list[Any]]] = {}

    def read(self, name: str, overrides: Iterable[tuple[str, str]]) -> Reading:
        given = read_settings(self.grids.get("settings"), overrides, self.context)
        if "settings" not in self.grids and not is_complete(given):
            self._missing("settings")
        self._route()
        travel = self._travel()
        demand = self._demand(travel)
        timetable = self._timetable()
        self.findings.raise_errors()
        assert travel is not None
        assert demand is not None
        self._roll_last_departure(given, demand)
        self._warn_of_points()
        settings = replace(Settings(**given), route_name=given.get("route_name") or name)
        route, warnings = route_of(self.tables["route"]), tuple(self.findings.warnings)
        direction = Direction(route, travel, demand, settings)
        trips = Timetable(Trip(0, direction.full, departure) for departure in timetable)
        line = Line((direction,), trips, warnings)
        return Reading(line, Entries(given, self.tables))

    def _open(self, key: str) -> Sheet | None:
        if key not in self.grids:
            self._missing(key)
            return None
        return Sheet.open(self.grids[key], TABLES[key], self.context)

    def _missing(self, *keys: str) -> None:
        is_folder = any(isinstance(grid, CsvGrid) for grid in self.grids.values())
        names = " or ".join(TABLES[key].file if is_folder else TABLES[key].tab for key in keys)
        labels = ", ".join(column.label for column in TABLES[keys[0]].columns if column.required)
        cause = f"found no such {'file' if is_folder else 'tab'}; expected one with {labels}."
        self.findings.error(Problem(cause, names))

    def _has(self, key: str) -> bool:
        return key in self.grids and has_data(self.grids[key], TABLES[key])

    def _route(self) -> None:
        if sheet := self._open("route"):
            stations, self.tables["route"] = read_route(sheet, self.grids.get("travel_times"))
            self.context = replace(self.context, stations=stations)

    def _travel(self) -> TravelTimes | None:
        sheet = self._open("travel_times")
        if not (found := sheet and read_travel(sheet)):
            return None
        travel, self.tables["travel_times"] = found
        return travel

    def _demand(self, travel: TravelTimes | None) -> Demand | None:
        key = next(filter(self._has, ("demand", "counts")), None)
        if key is None:
            self._no_riders()
            return None
        grid, stations = self.grids[key], self.context.stations
        flows = read_demand(grid, self.context) if key == "demand" else None
        if flows is not None:
            self.tables["demand"] = demand_columns(flows, stations.names)
        if self._has("counts"):
            self._counts(is_used=key == "counts")
        try:
            if key == "counts" and key in self.tables and travel:
                flows = counted_flows(self.tables[key], stations, travel, grid.name, self.findings)
            if flows is None:
                return None
            require(flows[:, 4].any(), "found no riders; expected some to plan for.")
            return Demand.of(flows)
        except InputError as error:
            self.findings.error(grid.problem(str(error)))
            return None

    def _counts(self, is_used: bool) -> None:
        """Counts that Demand overrules are kept if sound, and their faults stop nothing."""
        grid = self.grids["counts"]
        context = self.context if is_used else replace(self.context, findings=Findings())
        with suppress(*([] if is_used else [InputError])):
            sheet = Sheet.open(grid, TABLES["counts"], context)
            if columns := sheet and read_counts(sheet):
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

    def _timetable(self) -> list[float]:
        if not self._has("timetable"):
            return []
        if departures := read_timetable(self.grids["timetable"], self.context):
            self.tables["timetable"] = {"departure": departures}
        return departures

    def _warn_of_points(self) -> None:
        for grid, text in self.context.clues.assumed.items():
            self.findings.warn(
                grid.name,
                f"the point in {text} is read as a decimal point, since commas separate the"
                f" values. If it marks thousands, write {text.replace('.', '')}.",
            )

    def _roll_last_departure(self, given: dict[str, Any], demand: Demand) -> None:
        last, first = given.get("last_departure"), given.get("first_departure")
        opens = demand.start.min() if first is None else first
        if last is not None and last < min(opens, SMALL_HOURS_MIN):
            given["last_departure"] = last + DAY_MIN
            self.findings.warn("Last departure", roll_warning(last))


def _labels(route: Grid | None) -> set[object]:
    """Names, ids and coordinates, which say nothing of how the file writes its figures."""
    header = route and find_header(route, TABLES["route"])
    if not route or not header:
        return set()
    indexes = [index for key, index in header.columns.items() if key != "km"]
    return {row[index] for row in route.rows for index in indexes if index < len(row)}
