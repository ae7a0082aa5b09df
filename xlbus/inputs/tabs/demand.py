"""The Demand tab, in either of its forms."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xlbus.inputs.findings import CellError
from xlbus.inputs.grid import Grid
from xlbus.inputs.layout.asides import drop_asides
from xlbus.inputs.layout.headers import find_header, no_header
from xlbus.inputs.layout.matrices import find_matrices
from xlbus.inputs.layout.periods import read_periods, warn_of_sums
from xlbus.inputs.layout.sheets import Context, Sheet
from xlbus.inputs.tables import TABLES
from xlbus.inputs.tabs.demand_matrices import read_matrices
from xlbus.model.arrays import Floats

_TABLE = TABLES["demand"]


def read_demand(grid: Grid, context: Context) -> Floats | None:
    """Rows of (start, end, origin, destination, riders)."""
    header = find_header(grid, _TABLE)
    if header is None or len(header.columns) < 3:
        if matrices := find_matrices(grid, context):
            return read_matrices(grid, matrices, context)
        if header is None:
            otherwise = ", or matrices with a period such as 06:00-07:00 in the corner cell"
            no_header(grid, _TABLE, context.findings, otherwise)
            return None
    sheet = Sheet.open(grid, _TABLE, context)
    return _read_rows(sheet) if sheet else None


def demand_columns(flows: Floats, names: Sequence[str]) -> dict[str, list[Any]]:
    start, end, origin, destination, riders = flows.T
    return {
        "start": start.tolist(),
        "end": end.tolist(),
        "origin": [names[index] for index in origin.astype(int).tolist()],
        "destination": [names[index] for index in destination.astype(int).tolist()],
        "passengers": riders.tolist(),
    }


def _read_rows(sheet: Sheet) -> Floats | None:
    drop_asides(sheet)
    stations = sheet.stations
    periods = read_periods(sheet)
    origins = np.array(sheet.parse("origin", stations.origin), float)
    destinations = np.array(sheet.parse("destination", stations.destination), float)
    riders = np.array(sheet.parse("passengers", sheet.values.riders), float)
    if not stations.ordered:
        return None
    for position in np.flatnonzero((destinations <= origins) & (riders != 0)).tolist():
        origin, destination = (stations.names[int(i[position])] for i in (origins, destinations))
        expected = f'a station after "{origin}", the origin'
        advice = " A plan is for one direction, in the order of the route."
        sheet.error(sheet.rows[position], "destination", CellError(destination, expected, advice))
    if sheet.failed:
        return None
    flows = np.column_stack([np.reshape(periods, (-1, 2)), origins, destinations, riders])
    warn_of_sums(sheet.grid, sheet.rows, flows[:, :4], sheet.findings)
    onward: Floats = flows[destinations > origins]
    return onward
