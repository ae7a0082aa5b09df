"""A timetable of bands, each with its hours and its headway."""

import math
from itertools import pairwise
from typing import Any

from xlbus.inputs.cells import times
from xlbus.inputs.cells.names import words
from xlbus.inputs.findings import CellError
from xlbus.inputs.grid import is_blank
from xlbus.inputs.layout.periods import named_hours, starts_and_ends
from xlbus.inputs.layout.sheets import Sheet
from xlbus.model import limits
from xlbus.model.clock import DAY_MIN


def are_bands(sheet: Sheet) -> bool:
    """Whether each row stands for several trips. A list of trips may also show its headways."""
    if "departure" not in sheet or not ("headway" in sheet or "per_hour" in sheet):
        return "departure" not in sheet
    if _are_periods(sheet, "departure"):
        return True
    trial = sheet.on_trial()
    starts, ends = (trial.clock_times(key, required=False)[0] for key in ("departure", "end"))
    headways = _headways(trial)[1]
    if len(starts) < 2 or None in starts:
        return any(ends) and any(headways)
    long = 0
    for (start, later), (own, following) in zip(pairwise(starts), pairwise(headways), strict=True):
        gap = (later - start) % DAY_MIN
        long += bool(own) and gap >= 2 * own and abs(gap - (following or 0)) > 1
    return ends[:-1] == starts[1:] or 2 * long >= len(starts) - 1


def band_departures(sheet: Sheet) -> tuple[str, list[tuple[int, float]]]:
    """The column that starts the bands, and each departure with the position of its row.

    Buses leave from a band's start until before its end.
    """
    column, headways = _headways(sheet)
    key = next((key for key in ("start", "departure", "period") if key in sheet), None)
    if key is None:
        cause = "found headways with no hours; expected the columns Start, End, Headway (min)."
        sheet.error(sheet.header.row, column, cause)
        return column, []
    departures: list[tuple[int, float]] = []
    for position, (band, headway) in enumerate(
        zip(_bands(sheet, key, column), headways, strict=True)
    ):
        if sheet.failed or len(departures) > limits.TRIPS:
            break
        start, end = band
        if end > start and not headway:
            sheet.error(sheet.rows[position], column, CellError(headway, "a figure above 0"))
        gaps = min(math.ceil((end - start) / headway - 1e-9), limits.TRIPS + 1) if headway else 1
        leaving = (start + number * (headway or 0) for number in range(gaps))
        departures += [(position, round(time * 60) / 60) for time in leaving]
    return key, departures


def _are_periods(sheet: Sheet, key: str) -> bool:
    return any(times.is_period(cell, sheet.context.named_periods) for cell in sheet.cells(key)[:1])


def _headways(sheet: Sheet) -> tuple[str, list[Any]]:
    """The column that gives each band's headway, and those in minutes."""
    if "headway" not in sheet:
        return "per_hour", [trips and 60 / trips for trips in sheet.column("per_hour")]
    heading = sheet.heading(sheet.header.columns["headway"])
    if words(heading) in ("frequency", "frecuencia") and not times.are_times(
        sheet.cells("headway")
    ):
        text = f'"{heading}" is read as minutes between buses. If not, call it "Trips per hour".'
        sheet.warn("headway", text)
    return "headway", sheet.minutes("headway")


def _bands(sheet: Sheet, key: str, column: str) -> list[times.Period]:
    """Each band's start and end.

    A band with no End lasts until the next starts, and one with no headway is one trip.
    """
    if key == "period" or _are_periods(sheet, key):
        return named_hours(sheet, key)

    def band(row: tuple[tuple[float | None, float | None], float | None, bool]) -> times.Period:
        (start, end), following, is_single = row
        if start is None:
            raise CellError.saying("found no start for this band; expected a time such as 6:30.")
        if end is None and is_single:
            return start, start
        if (end := following if end is None else end) is None:
            advice = "Give it in a column named End, or list every departure."
            raise CellError.saying(f"found a last band with no end; expected one. {advice}")
        return start, times.period_end(start, end)

    hours = starts_and_ends(sheet, key, required=False)
    nexts = [*(start for start, _ in hours[1:]), None]
    rows = zip(hours, nexts, map(is_blank, sheet.cells(column)), strict=False)
    return sheet.each("end" if "end" in sheet else key, list(rows), band)
