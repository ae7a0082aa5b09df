"""The Travel times tab."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from statistics import fmean, median, pvariance
from typing import Any, NamedTuple

from xlbus.inputs.cells import times
from xlbus.inputs.cells.names import squashed
from xlbus.inputs.cells.roles import Role
from xlbus.inputs.cells.units import SLOWEST_KMH, is_possible_speed
from xlbus.inputs.entries import columns_of
from xlbus.inputs.findings import CellError, quoted
from xlbus.inputs.geography import straight_km
from xlbus.inputs.grid import Cell, is_blank
from xlbus.inputs.layout.asides import drop_asides
from xlbus.inputs.layout.directions import by_direction, in_direction
from xlbus.inputs.layout.other_columns import (
    are_rows_of_one_service,
    days_of,
    other_columns,
    warn_of_other_columns,
)
from xlbus.inputs.layout.periods import (
    late_in_the_evening,
    listed_last,
    roll_warning,
    starts_and_ends,
)
from xlbus.inputs.layout.sheets import Sheet
from xlbus.inputs.tabs.travel_figures import read_figures
from xlbus.model import limits
from xlbus.model.clock import DAY_MIN, period_text, short_clock
from xlbus.model.travel import TravelTimes

Columns = dict[str, list[Any]]

_LONG_SEGMENT_MIN, _SHORT_SEGMENT_MIN = 20, 0.25


class _Row(NamedTuple):
    start: float | None  # None for all day
    mean: float
    sd: float
    end: float | None = None


class TravelReading(NamedTuple):
    times: TravelTimes
    columns: Columns
    until: float  # the End after which some segment has no row


def read_travel(sheet: Sheet, routes: Sequence[Columns]) -> list[TravelReading] | None:
    """Each direction's travel times. `routes` has the Route tab's columns."""
    drop_asides(sheet)
    if not are_rows_of_one_service(sheet):
        return None
    warn_of_other_columns(sheet)
    lost_rows = bool(sheet.failed)
    pairs = list(zip(sheet.cells("from"), sheet.cells("to"), strict=True))
    parts = by_direction(sheet, pairs, lambda each, pair: each.steps(*pair) == 1, True) or []
    found: list[list[list[_Row]]] = []
    for part in parts:
        out = found[0][::-1] if found and sheet.context.is_mirrored else None
        found.append(_read_direction(part, out, report_missing=not lost_rows))
    if sheet.failed or not (found and sheet.stations.ordered and all(map(all, found))):
        return None
    tables = [_travel_times(*each) for each in zip(parts, found, routes, strict=True)]
    return None if sheet.failed else tables


def _read_direction(
    sheet: Sheet, out: list[list[_Row]] | None, report_missing: bool
) -> list[list[_Row]]:
    """Each segment's rows. `out` has those of the way out, which hold where none are given."""
    stations = sheet.stations
    origins, ends = sheet.parse("from", stations.origin), sheet.parse("to", stations.destination)
    (starts, stops), (means, sds) = _hours(sheet), read_figures(sheet)
    if not stations.ordered:
        return []
    segments = _segments(sheet, origins, ends, report_missing and out is None)
    if all(segments) or out:
        _roll(sheet, segments, starts, stops)
    rows = list(map(_Row, starts, means, sds, stops))
    columns, days = days_of(sheet)
    for segment in segments:
        _check_repeats(sheet, segment, rows, days)
    if sheet.failed:
        return []
    if columns:
        text = f'rows that differ in "{columns[0].heading}" are averaged, as the mean day.'
        sheet.warn(columns[0].index, text)
    own = [
        _closed([rows[i] for i in s] if not columns else _pooled([rows[i] for i in s]))
        for s in segments
    ]
    _warn_of_gaps(sheet, own)
    return [given or fallback for given, fallback in zip(own, out or own, strict=True)]


def _hours(sheet: Sheet) -> tuple[list[Any], list[Any]]:
    """When each row starts and stops holding, where it says."""
    named = sheet.context.named_periods
    key = "start" if "start" in sheet else "period"
    cells = [cell for cell in sheet.cells(key) if not is_blank(cell)]
    if cells and (
        times.is_period(cells[0], named) or not (key == "start" or times.is_time(cells[0]))
    ):
        if len(set(cells)) == 1 and not times.is_period(cells[0], named):
            return [None] * len(sheet.rows), [None] * len(sheet.rows)  # a name for the one set
        periods = sheet.parse(
            key,
            lambda cell: None if _is_all_day(cell) else times.period(cell, named),
            required=False,
        )
        periods = late_in_the_evening(periods, sheet.cells(key), partial(sheet.warn, key))
        return [p and p[0] for p in periods], [p and p[1] for p in periods]
    hours = starts_and_ends(sheet, key, required=False)

    def end_of(pair: tuple[float | None, float | None]) -> float | None:
        start, end = pair[0] or 0, pair[1]
        return end if end is None or end > start else end + DAY_MIN

    return [start for start, _ in hours], sheet.each("end", hours, end_of)


def _is_all_day(cell: Cell) -> bool:
    return squashed(str(cell)) in ("allday", "all", "default", "todoeldia")


def _pooled(rows: Sequence[_Row]) -> list[_Row]:
    """One row for each start, with the mean and spread of all its days together."""
    days = defaultdict(list)
    for row in rows:
        days[row.start].append(row)
    pooled = []
    for same in days.values():
        means = [row.mean for row in same]
        sd = math.sqrt(fmean(row.sd**2 for row in same) + pvariance(means))
        pooled.append(same[0]._replace(mean=round(fmean(means), 12), sd=round(sd, 12)))
    return pooled


def _closed(rows: Sequence[_Row]) -> list[_Row]:
    """The rows, and one more wherever an End hands back to a row that started earlier."""
    starts, closed = {row.start or 0 for row in rows}, list(rows)
    for end in sorted({row.end for row in rows if row.end is not None} - starts):
        holding = [row for row in rows if (row.start or 0) < end < (row.end or math.inf)]
        if holding and end <= limits.HOURS * 60:
            closed.append(max(holding, key=lambda row: row.start or 0)._replace(start=end))
        elif end - DAY_MIN >= min(starts) > 0:  # round the clock: the night holds before dawn too
            closed.append(next(row for row in rows if row.end == end)._replace(start=0))
    return closed


def _warn_of_gaps(sheet: Sheet, segments: Sequence[Sequence[_Row]]) -> None:
    """Warns of the first End after which no row takes over at once, but for one such as 6:59."""
    for rows in segments:
        for row, later in pairwise(sorted(rows, key=lambda row: row.start or 0)):
            if row.end and row.end + 1 < (later.start or 0):
                gap = period_text(row.end, later.start or 0)
                sheet.warn("end", f"no row is for {gap}, so the one before it goes on holding.")
                return


def _travel_times(sheet: Sheet, segments: list[list[_Row]], route: Columns) -> TravelReading:
    travel = TravelTimes.of([[(row.start or 0, row.mean, row.sd) for row in s] for s in segments])
    _question(sheet, travel, route)
    pairs = pairwise(sheet.stations.names)
    rows = [(*pair, *row[:3]) for pair, own in zip(pairs, segments, strict=True) for row in own]
    columns = columns_of(rows, "from", "to", "start", "mean_min", "sd_min")
    if "start" not in sheet and not any(columns["start"]):
        del columns["start"]
    until = min(max(row.end or math.inf for row in own) for own in segments)
    return TravelReading(travel, columns, until)


def _question(sheet: Sheet, travel: TravelTimes, route: Columns) -> None:
    """Questions figures that cannot be right, as they seem to be in another unit."""
    means = travel.mean_min.max(axis=1)
    run, has_unit = means.sum(), sheet.unit("mean_min") is not None
    km = _length_km(route)
    in_seconds = ' Are the times in seconds? Then head them "Mean (s)" and "SD (s)".'
    in_hours = ' Are the times in hours? Then head them "Mean (h)" and "SD (h)".'
    if run > limits.HOURS * 60:
        cause = f"found a run of {run / 60:,.0f} hours; the limit is {limits.HOURS} hours."
        sheet.error(sheet.header.row, "mean_min", cause + in_seconds)
    elif km and run and not is_possible_speed(km, run):
        speed = 60 * km / run
        too_fast = ' Is km in metres? Then head it "Distance (m)".' + in_hours
        text = f"{km:,.6g} km in {run:,.4g} min is an unlikely speed: {speed:,.1f} km/h."
        sheet.warn("mean_min", text + (in_seconds if speed < SLOWEST_KMH else too_fast))
    elif run > DAY_MIN or (not (km or has_unit) and median(means) > _LONG_SEGMENT_MIN):
        sheet.warn("mean_min", f"read as minutes, the run takes {run / 60:.1f} hours.{in_seconds}")
    elif not (km or has_unit) and 0 < means.max() < _SHORT_SEGMENT_MIN:
        sheet.warn("mean_min", f"read as minutes, the run takes {run * 60:.0f} seconds.{in_hours}")
    elif odd := _odd_segment(route, means.tolist()):
        sheet.warn("mean_min", odd)
    elif (
        "sd_min" in sheet
        and not sheet.unit("sd_min")
        and travel.sd_min.sum() > 1.5 * travel.mean_min.sum()
    ):
        text = 'read as minutes, SD is larger than the mean. Is it "SD (s)" or "SD (%)"?'
        sheet.warn("sd_min", text)


def _odd_segment(route: Columns, means: Sequence[float]) -> str | None:
    """A warning of the first segment whose speed neither a layover nor rounding could explain."""
    marks = route.get("km", [None])
    for index, minutes in enumerate(() if None in marks else means):
        km = marks[index + 1] - marks[index]
        if km >= 1 and minutes and not is_possible_speed(km, minutes):
            origin, end = route["station"][index : index + 2]
            return (
                f'from "{origin}" to "{end}", {km:,.6g} km in {minutes:,.4g} min is an unlikely'
                f" speed: {60 * km / minutes:,.1f} km/h."
            )
    return None


def _length_km(route: Columns) -> float:
    """The route's length by its km, or else along its coordinates, or else 0."""
    if None not in (marks := route.get("km", [None])):
        return float(marks[-1] - marks[0])
    if None in (*route.get("lat", [None]), *route.get("lon", [None])):
        return 0
    return float(straight_km(list(zip(route["lat"], route["lon"], strict=True)))[-1])


def _segments(
    sheet: Sheet, origins: list[Any], ends: list[Any], report_missing: bool
) -> list[list[int]]:
    """Each segment's rows, as positions among the sheet's."""
    names = sheet.stations.names
    segments: list[list[int]] = [[] for _ in names[1:]]
    excused: set[int] = set()  # segments whose row may be one that is in error
    for position, (row, origin, end) in enumerate(zip(sheet.rows, origins, ends, strict=True)):
        if origin is not None and end == origin + 1:
            segments[origin].append(position)
        elif origin is None and end is None:
            report_missing = False
        elif origin is None or end is None:
            excused.add(end - 1 if origin is None else origin)
        else:
            excused.update(range(min(origin, end), max(origin, end, origin + 1)))
            following = f'"{names[origin + 1]}"' if origin + 1 < len(names) else "no row"
            expected = f'{following} after "{names[origin]}", as on the route'
            sheet.error(row, "to", CellError(names[end], expected))
    if report_missing and not sheet.rows:
        cause = f"found no rows{in_direction(sheet)}; expected one for each segment."
        sheet.error(sheet.header.row, "from", cause)
    elif report_missing:
        for index, (origin, end) in enumerate(pairwise(names)):
            if not segments[index] and index not in excused:
                cause = f'found no travel time from "{origin}" to "{end}"; expected a row for it.'
                sheet.error(sheet.header.row, "from", cause)
    return segments


def _roll(sheet: Sheet, segments: list[list[int]], starts: list[Any], ends: list[Any]) -> None:
    late = []
    for segment in segments:
        times = listed_last((starts[i] or 0, starts[i] or 0) for i in segment)
        late += [i for i in segment if (starts[i], starts[i]) in times]
    if late:
        sheet.findings.warn(sheet.place("start", min(late)), roll_warning(starts[min(late)]))
    for position in late:
        starts[position] += DAY_MIN
        ends[position] = ends[position] and ends[position] + DAY_MIN


def _check_repeats(
    sheet: Sheet, segment: list[int], rows: list[_Row], days: Sequence[object]
) -> None:
    seen: dict[object, Any] = {}
    for position in segment:
        row, (start, *time, _) = sheet.rows[position], rows[position]
        if row not in sheet.failed and seen.setdefault((start or 0, days[position]), time) != time:
            when = "with no start" if start is None else f"from {short_clock(start)}"
            cause = f"found a second, different time for this segment {when}; expected only one."
            unused = [
                c.heading
                for c in other_columns(sheet)
                if len(c.values) > 1 and c.role is not Role.NOTE
            ]
            advice = f" The rows differ in {quoted(unused)}: pick some with Use rows where."
            sheet.error(row, "start" if "start" in sheet else "from", cause + advice * bool(unused))
