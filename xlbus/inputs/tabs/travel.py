"""The Travel times tab."""

from itertools import pairwise
from typing import Any

from xlbus.inputs.cells.times import are_times, duration
from xlbus.inputs.findings import CellError
from xlbus.inputs.grid import Cell, is_blank
from xlbus.inputs.layout.asides import drop_asides
from xlbus.inputs.layout.periods import listed_last, roll_warning
from xlbus.inputs.layout.sheets import Sheet
from xlbus.model import limits
from xlbus.model.clock import DAY_MIN, short_clock
from xlbus.model.kinds import Share
from xlbus.model.travel import TravelTimes

_LEAST_CV = 0.002


def read_travel(sheet: Sheet) -> tuple[TravelTimes, dict[str, list[Any]]] | None:
    drop_asides(sheet)
    stations, lost_rows = sheet.stations, bool(sheet.failed)
    origins, ends = sheet.parse("from", stations.origin), sheet.parse("to", stations.destination)
    starts, as_times = sheet.column("start"), are_times(sheet.cells("mean_min"))
    means = sheet.parse("mean_min", duration) if as_times else sheet.column("mean_min")
    sds_as_times = are_times(sheet.cells("sd_min")) and (as_times or _are_not_minutes(sheet, means))
    sds = _deviations(sheet, means, sds_as_times)
    if not stations.ordered:
        return None
    segments = _segments(sheet, origins, ends, report_missing=not lost_rows)
    if all(segments):
        _roll(sheet, segments, starts)
    for segment in segments:
        _check_repeats(sheet, segment, starts, [(means[i], sds[i]) for i in segment])
    if sheet.failed or not all(segments):
        return None
    travel = TravelTimes.of([[(starts[i] or 0, means[i], sds[i]) for i in s] for s in segments])
    if (run := travel.mean_min.max(axis=1).sum()) > limits.HOURS * 60:
        cause = f"found a run of {run / 60:,.0f} hours; the limit is {limits.HOURS} hours."
        sheet.error(sheet.header.row, "mean_min", f"{cause} Times must be in minutes.")
        return None
    if as_times or sds_as_times:
        key, first = ("mean_min", means[0]) if as_times else ("sd_min", sds[0])
        text = f"times are read as hours:minutes:seconds, so this one is {first:.4g} min."
        sheet.findings.warn(sheet.place(key, 0), text)
    return travel, {
        "from": [stations.names[index] for index in origins],
        "to": [stations.names[index] for index in ends],
        **({"start": starts} if "start" in sheet else {}),
        "mean_min": means,
        "sd_min": sds,
    }


def _are_not_minutes(sheet: Sheet, means: list[Any]) -> bool:
    """Beside means in minutes, an sd that is a fraction of a day is absurdly small."""
    rows = zip(sheet.cells("sd_min"), means, strict=True)
    return all(sd < _LEAST_CV * mean for sd, mean in rows if isinstance(sd, float) and mean)


def _deviations(sheet: Sheet, means: list[Any], as_times: bool) -> list[Any]:
    """Each row's sd, or where that is blank its cv times its mean."""
    if as_times:
        sds = _timed_deviations(sheet, means)
    else:
        sds = sheet.column("sd_min", may_be_blank="cv" in sheet)
    if "cv" not in sheet:
        return sds
    kind = sheet.header.table.column("cv").kind
    if "%" in str(sheet.cell(sheet.header.row, "cv")):
        kind = Share()

    def from_cv(cells: tuple[Cell, Cell]) -> Any:
        return sheet.values.of(cells[1], kind) if is_blank(cells[0]) else None

    cvs = sheet.each(
        "cv", list(zip(sheet.cells("sd_min"), sheet.cells("cv"), strict=True)), from_cv
    )
    rows = zip(sds, cvs, means, strict=True)
    return [sd if cv is None or mean is None else round(cv * mean, 12) for sd, cv, mean in rows]


def _timed_deviations(sheet: Sheet, means: list[Any]) -> list[Any]:
    sds = sheet.parse("sd_min", duration, required="cv" not in sheet)
    for row, sd, mean in zip(sheet.rows, sds, means, strict=True):
        if sd and mean and sd > 2 * mean:
            cause = f"found {sd:.4g} min, over twice the mean; expected 0:00:30 for 30 seconds."
            sheet.error(row, "sd_min", f"{cause} If it is right, type it as a number of minutes.")
    return sds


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
        sheet.error(sheet.header.row, "from", "found no rows; expected one for each segment.")
    elif report_missing:
        for index, (origin, end) in enumerate(pairwise(names)):
            if not segments[index] and index not in excused:
                cause = f'found no travel time from "{origin}" to "{end}"; expected a row for it.'
                sheet.error(sheet.header.row, "from", cause)
    return segments


def _roll(sheet: Sheet, segments: list[list[int]], starts: list[Any]) -> None:
    late = []
    for segment in segments:
        times = listed_last((starts[i] or 0, starts[i] or 0) for i in segment)
        late += [i for i in segment if (starts[i], starts[i]) in times]
    if late:
        sheet.findings.warn(sheet.place("start", min(late)), roll_warning(starts[min(late)]))
    for position in late:
        starts[position] += DAY_MIN


def _check_repeats(sheet: Sheet, segment: list[int], starts: list[Any], times: list[Any]) -> None:
    seen: dict[float, Any] = {}
    for position, time in zip(segment, times, strict=True):
        row, start = sheet.rows[position], starts[position]
        if row not in sheet.failed and seen.setdefault(start or 0, time) != time:
            when = "with no start" if start is None else f"from {short_clock(start)}"
            cause = f"found a second, different time for this segment {when}; expected only one."
            sheet.error(row, "start" if "start" in sheet else "from", cause)
