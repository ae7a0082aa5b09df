"""The Standards tab: a max headway by time of day."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import pairwise, product

from xlbus.inputs.cells.times import is_period
from xlbus.inputs.findings import CellError
from xlbus.inputs.grid import Grid
from xlbus.inputs.layout.asides import drop_asides
from xlbus.inputs.layout.context import Context
from xlbus.inputs.layout.directions import by_direction, in_direction
from xlbus.inputs.layout.headers import Header, find_header
from xlbus.inputs.layout.other_columns import are_rows_of_one_service, warn_of_other_columns
from xlbus.inputs.layout.periods import typed_periods, warn_of_afternoon
from xlbus.inputs.layout.sheets import Sheet
from xlbus.inputs.tables import TABLES
from xlbus.model import limits
from xlbus.model.clock import DAY_MIN, period_text
from xlbus.model.direction import Band

_TABLE = TABLES["standards"]
_ABOUT_HEADWAYS = re.compile(r"(?i)he\w*way|interval|fre[qc]uen")


def read_standards(grid: Grid, context: Context) -> list[list[Band]]:
    """Each direction's bands. A tab without the header is the planner's own, and has none."""
    header = find_header(grid, _TABLE)
    if header is None or header.missing:
        if header and any(_ABOUT_HEADWAYS.search(str(cell)) for cell in header.cells):
            missing = ", ".join(column.label for column in header.missing)
            context.findings.warn(grid.name, f"has no column {missing}, so it is not used.")
        return []
    if "start" not in header.columns and not _has_hours(grid, header, context):
        text = "has no Start and End, nor hours for its periods in Periods, so it is not used."
        context.findings.warn(grid.name, text)
        return []
    sheet = Sheet.open(grid, _TABLE, context)
    if sheet is None:
        return []
    drop_asides(sheet)
    if not are_rows_of_one_service(sheet):
        return []
    warn_of_other_columns(sheet)
    parts = by_direction(sheet, [()] * len(sheet.rows), lambda *_: True, may_serve_both=True)
    return [_bands(part) for part in parts or ()]


def _has_hours(grid: Grid, header: Header, context: Context) -> bool:
    cells = (grid.cell(row, header.columns["period"]) for row in range(header.row, len(grid.rows)))
    return any(is_period(cell, context.named_periods) for cell in cells)


def _bands(sheet: Sheet) -> list[Band]:
    errors = len(sheet.findings.problems)
    (key, periods), headways = typed_periods(sheet), sheet.minutes("max_headway_min")
    for row in (row for row, headway in zip(sheet.rows, headways, strict=True) if headway == 0):
        sheet.error(row, "max_headway_min", CellError("0:00", "a headway above 0"))
    if sheet.failed or len(sheet.findings.problems) > errors:
        return []
    warn_of_afternoon(periods, partial(sheet.place, key), sheet.findings)
    bands = [Band(*period, headway) for period, headway in zip(periods, headways, strict=True)]
    for (earlier, _), (band, row) in pairwise(sorted(zip(bands, sheet.rows, strict=True))):
        if band.start < earlier.end:
            expected = (
                f"a band that does not overlap {period_text(*earlier[:2])}{in_direction(sheet)}"
            )
            error = CellError(period_text(*band[:2]), expected)
            sheet.error(row, "start" if "start" in sheet else "period", error)
    return sorted(bands)


def around_the_clock(typed: Sequence[Band], since: float, until: float) -> tuple[Band, ...]:
    """The bands, and each again across 24:00, where buses may run then and none is typed."""
    bands = list(typed)
    edges = [0.0, *(time for band in typed for time in band[:2]), limits.HOURS * 60]
    for opens, closes in zip(edges[::2], edges[1::2], strict=True):
        for (start, end, headway), shift in product(typed, (-DAY_MIN, DAY_MIN)):
            again = Band(max(start + shift, opens), min(end + shift, closes), headway)
            if max(again.start, since) < min(again.end, until):
                bands.append(again)
    return tuple(sorted(bands))
