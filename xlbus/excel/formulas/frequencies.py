"""Frequencies that a planner typed, and the departures that they make."""

import re
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlbus.excel.formulas.arguments import is_label, refusal, value
from xlbus.inputs.cells.times import Period, period_end
from xlbus.inputs.findings import CellError, described
from xlbus.inputs.grid import Grid
from xlbus.inputs.layout.headers import filled_rows, header_in
from xlbus.inputs.layout.periods import listed_last, rolled
from xlbus.inputs.layout.selection import label
from xlbus.inputs.tables import TABLES
from xlbus.model import limits
from xlbus.model.clock import period_text
from xlbus.model.errors import require
from xlbus.model.kinds import Clock, Number
from xlbus.planning.periods import Periods

_EXPECTED = "expected three columns: start, end and buses an hour."
_A_FREQUENCY = re.compile(r"(?i)hour|hora|fre[qc]|/ ?h")


class _Rate(NamedTuple):
    start: float
    end: float
    per_hour: float
    row: int


def departures_of(grid: Grid) -> dict[str, list[float]]:
    """The departures under each name in a column headed Direction, or else under no name."""
    rows = _rows_of_data(grid)
    header = header_in(grid.rows[next(filled_rows(grid))], TABLES["timetable"])
    column, groups = header.columns.get("direction"), defaultdict(list)
    for row in rows:
        groups["" if column is None else label(grid.cell(row, column))].append(row)
    return {name: _departures(_rates(grid, own)) for name, own in groups.items()}


def _departures(given: list[_Rate]) -> list[float]:
    """The departures at these frequencies, scaled up to whole trips in each span of service."""
    rates = [rate for rate in given if rate.per_hour]
    require(rates, "Every frequency is 0, so there are no departures.")
    start, end, per_hour, _ = np.array(rates).T
    periods = Periods(start, end, np.cumsum(np.append(False, start[1:] > end[:-1])))
    trips = per_hour * periods.minutes / 60
    wanted = periods.by_window(trips)
    whole = np.maximum(np.ceil(wanted - 1e-3), 1)
    require(
        whole.sum() <= limits.TRIPS,
        f"These frequencies make {whole.sum():,.0f} trips; the limit is {limits.TRIPS:,} a day.",
    )
    times = periods.invert(trips * (whole / wanted)[periods.window])
    return [round(time * 60) / 60 for time in times.tolist()]


def _rates(grid: Grid, rows: list[int]) -> list[_Rate]:
    typed = [_period(grid, row) for row in rows]
    rates = sorted(
        _Rate(*period, value(grid, row, 2, Number(0, 3600)), row)
        for row, period in zip(rows, rolled(typed, listed_last(typed)), strict=True)
    )
    for earlier, later in pairwise(rates):
        if later.start < earlier.end:
            cause = f"{period_text(*later[:2])} overlaps {period_text(*earlier[:2])}."
            raise refusal(grid, cause, later.row)
    return rates


def _rows_of_data(grid: Grid) -> list[int]:
    rows = list(filled_rows(grid))
    if rows and len(grid.rows[0]) < 3:
        raise refusal(grid, f"found too few columns; {_EXPECTED}")
    if rows and is_label(grid.rows[rows[0]][0]):
        header = rows.pop(0)
        if not _A_FREQUENCY.search(str(heading := grid.rows[header][2])):  # perhaps headways
            raise refusal(grid, f"found the heading {described(heading)}; {_EXPECTED}", header, 2)
    if not rows:
        raise refusal(grid, f"found no frequencies; {_EXPECTED}")
    return rows


def _period(grid: Grid, row: int) -> Period:
    start, end = (value(grid, row, column, Clock()) for column in (0, 1))
    try:
        return start, period_end(start, end)
    except CellError as error:
        raise refusal(grid, str(error), row, 1) from None
