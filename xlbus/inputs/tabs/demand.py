"""The Demand tab, as rows or as matrices."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xlbus.inputs.cells.stations import Stations
from xlbus.inputs.findings import CellError, Findings
from xlbus.inputs.grid import Grid
from xlbus.inputs.layout.asides import drop_asides
from xlbus.inputs.layout.context import Context
from xlbus.inputs.layout.directions import by_direction
from xlbus.inputs.layout.headers import find_header
from xlbus.inputs.layout.matrices import find_matrices
from xlbus.inputs.layout.mean_day import mean_day, summed
from xlbus.inputs.layout.other_columns import are_rows_of_one_service, warn_of_other_columns
from xlbus.inputs.layout.periods import read_periods
from xlbus.inputs.layout.sheets import Sheet
from xlbus.inputs.tables import TABLES
from xlbus.inputs.tabs.demand_matrices import read_matrices
from xlbus.model.arrays import Floats
from xlbus.model.words import counted

_TABLE = TABLES["demand"]


def read_demand(grid: Grid, context: Context) -> list[Floats] | None:
    """Each direction's rows of (start, end, origin, destination, riders)."""
    header = find_header(grid, _TABLE)
    if (header is None or len(header.columns) < 3) and (matrices := find_matrices(grid, context)):
        found = read_matrices(grid, matrices, context)
    else:
        sheet = Sheet.open(grid, _TABLE, context)
        found = _read_rows(sheet) if sheet else None
    return found and [
        _split_at_terminal(flows, stations, grid.name, context.findings)
        for flows, stations in zip(found, context.directions, strict=True)
    ]


def demand_columns(flows: Floats, names: Sequence[str]) -> dict[str, list[Any]]:
    start, end, origin, destination, riders = flows.T
    return {
        "start": start.tolist(),
        "end": end.tolist(),
        "origin": [names[index] for index in origin.astype(int).tolist()],
        "destination": [names[index] for index in destination.astype(int).tolist()],
        "passengers": riders.tolist(),
    }


def _read_rows(sheet: Sheet) -> list[Floats] | None:
    drop_asides(sheet)
    if not are_rows_of_one_service(sheet):
        return None
    warn_of_other_columns(sheet, "are added up")
    if len(sheet.context.directions) == 2:
        _drop_empty_journeys(sheet)
    journeys = list(zip(sheet.cells("origin"), sheet.cells("destination"), strict=True))
    parts = by_direction(sheet, journeys, lambda stations, pair: stations.steps(*pair) > 0)
    flows = [_read_direction(part) for part in parts or ()]
    return flows if flows and not sheet.failed and sheet.stations.ordered else None


def _drop_empty_journeys(sheet: Sheet) -> None:
    """Leaves out rows of no riders, which a full matrix has for journeys that nobody can make."""
    known = sheet.stations.knows
    cells = (sheet.cells(key) for key in ("passengers", "origin", "destination"))
    rows = zip(sheet.rows, *cells, strict=True)
    sheet.drop({row for row, n, *pair in rows if n in (0, "0", "0.0") and all(map(known, pair))})


def _read_direction(sheet: Sheet) -> Floats:
    stations = sheet.stations
    periods = read_periods(sheet)
    origins = np.array(sheet.parse("origin", stations.origin), float)
    destinations = np.array(sheet.parse("destination", stations.destination), float)
    riders = np.array(sheet.parse("passengers", sheet.values.riders), float)
    is_wrong = destinations == origins if stations.is_loop else destinations <= origins
    for position in np.flatnonzero(is_wrong & (riders != 0) & stations.ordered).tolist():
        origin, destination = (stations.names[int(i[position])] for i in (origins, destinations))
        expected = f'a station after "{origin}", the origin'
        advice = (
            " A plan is for one direction, in the order of the route, unless Directions is both."
        )
        if len(sheet.context.directions) == 2:
            advice = f' The row is for the direction "{stations.direction}".'
        sheet.error(sheet.rows[position], "destination", CellError(destination, expected, advice))
    if sheet.failed or not (stations.ordered and sheet.rows):
        return np.empty((0, 5))
    keys = np.column_stack([np.reshape(periods, (-1, 2)), origins, destinations])
    flows = np.column_stack(mean_day(sheet, keys, riders[:, None], ["passengers"]))
    is_ride = (flows[:, 3] > flows[:, 2]) | (flows[:, 4] != 0)
    return np.compress(is_ride, flows, axis=0)


def _split_at_terminal(flows: Floats, stations: Stations, place: str, findings: Findings) -> Floats:
    """Splits each ride through a loop's terminal into one to it and one from it."""
    is_through = flows[:, 3] < flows[:, 2]
    if not is_through.any():
        return flows
    to_it, from_it = flows[is_through], flows[is_through]
    to_it[:, 3], from_it[:, 2] = len(stations.names) - 1, 0
    findings.warn(
        place,
        f'{counted(to_it[:, 4].sum(), "rider")} stay aboard through "{stations.names[0]}", the'
        " loop's terminal. Each such ride is split into one to it and one from it.",
    )
    flows = np.concatenate([flows[~is_through], to_it, from_it])
    return np.column_stack(summed(flows[:, :4], flows[:, 4:]))
