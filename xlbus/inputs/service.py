"""Grids of cells to a Service."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from xlbus.inputs.cells.names import squashed, suggestion
from xlbus.inputs.cells.numbers import Clues
from xlbus.inputs.cells.values import flag, text
from xlbus.inputs.findings import CellError, Findings, described
from xlbus.inputs.grid import Cell, CsvGrid, Grid
from xlbus.inputs.layout.asides import has_data
from xlbus.inputs.layout.context import Context
from xlbus.inputs.layout.sheets import Sheet
from xlbus.inputs.service_tables import SERVICE_TABLES
from xlbus.inputs.tabs.settings import SettingNames, read_settings
from xlbus.model import limits
from xlbus.model.clock import short_clock
from xlbus.model.errors import Problem
from xlbus.scheduling.checks import Fault, faults_of
from xlbus.scheduling.rules import Rules
from xlbus.scheduling.service import Place, Service, Trip

_RULES = SettingNames(Rules)

Overrides = Iterable[tuple[str, str]]


def read_service(grids: Mapping[str, Grid], name: str, overrides: Overrides = ()) -> Service:
    """Raises InputError with every fault that it can find. `grids` go by SERVICE_TABLES."""
    reader = _Reader(grids)
    given = read_settings(grids.get("settings"), overrides, reader.context, _RULES)
    places = reader.places()
    trips, empty_runs = (reader.trips(), reader.empty_runs()) if places else ([], {})
    reader.findings.raise_errors()
    for grid in [grid for grid in grids.values() if isinstance(grid, CsvGrid) and grid.doubt][:1]:
        reader.findings.warn(grid.name, grid.doubt)
    service = Service(name, trips, places, empty_runs, warnings=tuple(reader.findings.warnings))
    return _checked(service, given, reader.findings, reader.sheets)


def under_rules(service: Service, overrides: Overrides) -> Service:
    """A service that came from no tabs, with some settings overridden, and checked alike."""
    context = Context(Findings(), Clues())
    given = read_settings(None, overrides, context, _RULES)
    context.findings.raise_errors()
    return _checked(service, given, context.findings, {})


def _checked(
    service: Service, given: dict[str, Any], findings: Findings, sheets: Mapping[str, Sheet]
) -> Service:
    if depot := given.get("depot"):
        try:
            given["depot"] = service.places[_Names(service.places).number(depot)].name
        except CellError as error:
            findings.error(Problem(str(error), "Depot"))
            findings.raise_errors()
    service = replace(service, rules=service.rules.changed(**given))
    for fault in faults_of(service):
        findings.error(_problem(fault, sheets))
    findings.raise_errors()
    return service


def _problem(fault: Fault, sheets: Mapping[str, Sheet]) -> Problem:
    if not (sheet := sheets.get(fault.table)):
        return Problem(fault.cause)
    column = sheet.header.columns.get(fault.column)
    return sheet.grid.problem(fault.cause, sheet.rows[fault.row], column)


class _Names:
    """Finds a place by its name, in any case."""

    def __init__(self, places: Iterable[Place]) -> None:
        names = [place.name for place in places]
        self._numbers = {name.casefold(): number for number, name in enumerate(names) if name}
        self._spelled = {squashed(name): name for name in names if name}

    def number(self, cell: Cell) -> int:
        if (name := text(cell)).casefold() not in self._numbers:
            raise CellError(name, "one of the places", suggestion(name, self._spelled))
        return self._numbers[name.casefold()]


class _Reader:
    """Reads on after an error. The places come first, since the other tabs name them."""

    def __init__(self, grids: Mapping[str, Grid]) -> None:
        self._grids, self._names, self.findings = grids, _Names([]), Findings()
        self.context = Context(self.findings, Clues(grids.values()))
        self.sheets: dict[str, Sheet] = {}

    def places(self) -> list[Place]:
        if not (sheet := self._open("places", limits.PLACES)):
            return []
        names, lats, lons = self._unique(sheet, "place"), sheet.column("lat"), sheet.column("lon")
        for row, lat, lon in zip(sheet.rows, lats, lons, strict=True):
            if (lat is None) != (lon is None) and row not in sheet.failed:
                error = CellError(None, "both Lat and Lon, or neither")
                sheet.error(row, "lat" if lat is None else "lon", error)
        reliefs = [each is not False for each in sheet.parse("relief", _yes_or_no, False)]
        places = list(map(Place, names, lats, lons, reliefs, sheet.column("stop_id")))
        self._names = _Names(places)
        return places

    def trips(self) -> list[Trip]:
        if not (sheet := self._open("trips", limits.TRIPS)):
            return []
        names, routes = self._unique(sheet, "trip", any_case=False), sheet.column("route")
        origins, destinations = (sheet.parse(key, self._names.number) for key in ("from", "to"))
        departures, arrivals = sheet.clock_times("departure", "arrival")
        for row, name, start, end in zip(sheet.rows, names, departures, arrivals, strict=True):
            if None not in (start, end) and end < start:
                cause = (
                    f"trip {name} ends at {short_clock(end)}, before it starts at"
                    f" {short_clock(start)}. After midnight, write 24:30 for 0:30."
                )
                sheet.error(row, "arrival", cause)
        extras = map(sheet.column, ("block", "vehicle_type", "service_id"))
        columns = names, routes, origins, departures, destinations, arrivals, *extras
        return [Trip(*row) for row in zip(*columns, strict=True)]

    def empty_runs(self) -> dict[tuple[int, int], float]:
        grid, table = self._grids.get("empty_runs"), SERVICE_TABLES["empty_runs"]
        sheet = Sheet.open(grid, table, self.context) if grid and has_data(grid, table) else None
        if not sheet:
            return {}
        runs: dict[tuple[int, int], float] = {}
        pairs = zip(*(sheet.parse(key, self._names.number) for key in ("from", "to")), strict=True)
        for row, (here, there), minutes in zip(
            sheet.rows, pairs, sheet.minutes("minutes"), strict=True
        ):
            if row in sheet.failed:
                continue
            if here == there and minutes:
                sheet.error(row, "minutes", CellError(minutes, "0 from a place to itself"))
            elif (earlier := runs.setdefault((here, there), minutes)) != minutes:
                expected = f"one time for this run, which is {earlier:g} above"
                sheet.error(row, "minutes", CellError(minutes, expected))
        return runs

    def _open(self, key: str, most_rows: int) -> Sheet | None:
        table = SERVICE_TABLES[key]
        if key not in self._grids:
            labels = ", ".join(column.label for column in table.columns if column.required)
            cause = f"found no such tab, nor {table.file}; expected one with {labels}."
            self.findings.error(Problem(cause, table.tab))
        elif sheet := Sheet.open(self._grids[key], table, self.context):
            if 0 < len(sheet.rows) <= most_rows:
                self.sheets[key] = sheet
                return sheet
            cause = (
                f"found {len(sheet.rows):,} rows; expected from 1 to the limit of {most_rows:,}."
            )
            self.findings.error(sheet.grid.problem(cause))
        return None

    @staticmethod
    def _unique(sheet: Sheet, key: str, any_case: bool = True) -> list[str]:
        names, first_rows = sheet.column(key), dict[str, int]()
        for row, name in zip(sheet.rows, names, strict=True):
            if name and first_rows.setdefault(name.casefold() if any_case else name, row) != row:
                sheet.error(row, key, f"found {described(name)} again; expected each name once.")
        return names


def _yes_or_no(cell: Cell) -> bool:
    try:
        return flag(cell)
    except CellError:
        raise CellError(cell, "yes, no or blank") from None
