"""Timetables that do not list their departures: headway bands, and a row for each stop."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from xlbus.inputs.cells import times
from xlbus.inputs.cells.stations import Stations
from xlbus.inputs.findings import CellError, quoted
from xlbus.inputs.grid import Cell, is_blank
from xlbus.inputs.layout.directions import by_direction, in_direction
from xlbus.inputs.layout.selection import label
from xlbus.inputs.layout.sheets import Sheet
from xlbus.inputs.tabs.patterns import full_pattern, patterns_from_times
from xlbus.model import limits
from xlbus.model.clock import DAY_MIN
from xlbus.model.timetable import FULL, Pattern
from xlbus.model.words import counted, listed

Call = tuple[float, Cell]  # a time, and a station or a blank for the first


def are_bands(sheet: Sheet) -> bool:
    """Whether each row stands for several trips. A list of trips may also show its headways."""
    if "headway" not in sheet or "departure" not in sheet:
        return "headway" in sheet
    starts = [
        times.clock_time(c) if times.is_time(c) else math.nan for c in sheet.cells("departure")
    ]
    headways = [sheet.values.figure(cell) for cell in sheet.cells("headway")]
    scale = unit.size if (unit := sheet.unit("headway")) else 1
    if times.are_times(sheet.cells("headway")) or not any(headways):
        return False
    if len(starts) == 1:
        return "end" in sheet
    gaps = [(later - start) % DAY_MIN for start, later in pairwise(starts)]
    pairs = zip(gaps, pairwise(headways), strict=True)
    are_own = [any(abs(gap - scale * headway) <= 1 for headway in both) for gap, both in pairs]
    are_long = [
        gap >= 2 * scale * headway > 0 for gap, headway in zip(gaps, headways, strict=False)
    ]
    return sum(long and not own for long, own in zip(are_long, are_own, strict=True)) * 2 >= len(
        gaps
    )


def band_departures(sheet: Sheet) -> tuple[str, list[tuple[int, float]]]:
    """The column that starts the bands, and each departure with the position of its row.

    Buses leave from a band's start until before its end, which is the next start if not given.
    """
    key = next((key for key in ("start", "departure", "period") if key in sheet), "headway")
    named = sheet.context.named_periods
    if key == "headway":
        cause = "found headways with no hours; expected the columns Start, End, Headway (min)."
        sheet.error(sheet.header.row, key, cause)
        return key, []
    if key == "period" or any(times.is_period(cell, named) for cell in sheet.cells(key)[:1]):
        bands = sheet.parse(key, lambda cell: times.period(cell, named))
    else:
        starts, ends = sheet.clock_times(key, "end", required=False)
        rows = zip(
            starts, ends, [*starts[1:], None], map(is_blank, sheet.cells("headway")), strict=False
        )
        bands = sheet.each("end" if "end" in sheet else key, list(rows), _band)
    headways = sheet.column("headway")
    departures: list[tuple[int, float]] = []
    for position, (band, headway) in enumerate(zip(bands, headways, strict=True)):
        if sheet.failed or len(departures) > limits.TRIPS:
            break
        start, end = band
        if headway is None and end > start:
            sheet.error(
                sheet.rows[position], "headway", CellError(None, "the minutes between buses")
            )
        trips = min(math.ceil((end - start) / headway - 1e-9), limits.TRIPS + 1) if headway else 1
        departures += [
            (position, round((start + n * (headway or 0)) * 60) / 60) for n in range(trips)
        ]
    return key, departures


def _band(row: tuple[float | None, float | None, float | None, bool]) -> times.Period:
    start, end, following, is_single = row
    if start is None:
        raise CellError.saying("found no start for this band; expected a time such as 6:30.")
    if end is None and is_single:
        return start, start
    if (end := following if end is None else end) is None:
        advice = " Give it in a column named End, or list every departure."
        raise CellError.saying(f"found a last band with no end; expected the time it ends.{advice}")
    return start, times.period_end(start, end)


def trips_from_stops(sheet: Sheet, has_patterns: bool) -> list[tuple[Sheet, list[Pattern]]]:
    """Each direction's trips, as the rows at which they start, and the pattern of each."""
    if not sheet.stations.ordered:
        if not sheet.findings.problems:
            cause = (
                "found a row for each stop; expected only the departures from the first station."
            )
            sheet.error(sheet.header.row, "station", cause)
        return []
    sheet.parse("station", sheet.stations.origin, required=False)
    typed = sheet.parse("departure", times.clock_time)
    if sheet.failed:
        return []
    if "trip" not in sheet:
        return _from_first_stations(sheet)
    calls = _calls(sheet, typed)
    sheet.drop(set(sheet.rows) - calls.keys())
    parts = by_direction(
        sheet, [calls[row] for row in sheet.rows], lambda each, own: bool(_places(own, each))
    )
    found = []
    for part in parts or ():
        trips = part.each(
            "departure", [calls[row] for row in part.rows], partial(_checked, sheet=part)
        )
        if sheet.failed:
            return []
        if trips and not has_patterns and all(own[0] for own in trips):
            cause = (
                f'found no times at "{part.stations.names[0]}"{in_direction(part)}; expected the'
                " departures from that first station."
            )
            sheet.error(sheet.header.row, "station", cause)
            return []
        patterns = patterns_from_times(trips, part.stations)
        if not has_patterns:
            _warn_of_patterns(part, patterns)
        found.append((part, patterns))
    return found


def _from_first_stations(sheet: Sheet) -> list[tuple[Sheet, list[Pattern]]]:
    """With nothing to tell the trips apart, each row at a first station is one full trip."""
    stations = [(cell,) for cell in sheet.cells("station")]
    found = []
    for part in by_direction(sheet, stations, lambda each, row: each.knows(*row)) or ():
        first = part.stations.names[0]
        pairs = zip(part.rows, part.cells("station"), strict=True)
        others = {
            row
            for row, cell in pairs
            if not is_blank(cell) and label(cell).casefold() != first.casefold()
        }
        if part.stations.is_loop or (others and len(others) == len(part.rows)):
            cause = "found a row for each stop; expected a Trip column, to tell the trips apart."
            sheet.error(sheet.header.row, "station", cause)
        heading = sheet.heading(sheet.header.columns["station"])
        sheet.warn(
            "station", f'only the rows whose "{heading}" is "{first}" are read, each as one trip.'
        )
        part.drop(others)
        found.append((part, [full_pattern(part.stations)] * len(part.rows)))
    return found


def _calls(sheet: Sheet, typed: Sequence[float]) -> dict[int, tuple[Call, ...]]:
    """Each trip's calls in order of time, by the row of its first."""
    keys = list(zip(*(sheet.cells(key) for key in ("trip", "direction")), strict=True))
    stations = sheet.cells("station")
    trips = defaultdict(list)
    for row, key, time, station in zip(sheet.rows, keys, typed, stations, strict=True):
        trips[key].append((time, row, station))
    calls = {}
    for own in trips.values():
        latest = max(time for time, _, _ in own)
        own = sorted((t + DAY_MIN * (latest - t > DAY_MIN / 2), row, at) for t, row, at in own)
        calls[own[0][1]] = tuple((time, station) for time, _, station in own)
    return calls


def _places(calls: Sequence[Call], stations: Stations) -> tuple[int, ...] | None:
    """The places of the calls along a direction, or None if it does not run that way."""
    if not all(is_blank(cell) or stations.knows(cell) for _, cell in calls):
        return None
    first = calls[0][0]
    places = [
        (
            time,
            0
            if is_blank(cell)
            else (stations.destination if time > first else stations.origin)(cell),
        )
        for time, cell in calls
    ]
    order = tuple(dict.fromkeys(place for _, place in sorted(places)))
    is_onward = list(order) == sorted(order) and order[0] < len(stations.names) - 1
    return order if is_onward else None


def _checked(calls: Sequence[Call], sheet: Sheet) -> tuple[int, ...]:
    if (places := _places(calls, sheet.stations)) is None:
        advice = "" if in_direction(sheet) else " For the way back, set Directions to both."
        raise CellError.saying(
            f"found a trip whose times run {quoted((cell for _, cell in calls if cell), 4)};"
            f" expected the running order of the route{in_direction(sheet)}.{advice}"
        )
    return places


def _warn_of_patterns(sheet: Sheet, patterns: Sequence[Pattern]) -> None:
    odd = [i for i, pattern in enumerate(patterns) if pattern.name != FULL]
    if odd:
        names = dict.fromkeys(patterns[i].name for i in odd)
        also = listed([sheet.grid.place(sheet.rows[i]) for i in odd[1:]], 8)
        sheet.findings.warn(
            sheet.grid.place(sheet.rows[odd[0]]),
            f"{counted(len(odd), 'trip')} with no time at some stations are read as short"
            f" trips or expresses ({quoted(names)})." + f" Also at {also}." * bool(also),
        )
