"""The periods of a table's rows, with 0:15 read as 24:15 where it follows the evening."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from xlbus.inputs.cells import times
from xlbus.inputs.cells.times import Period
from xlbus.inputs.findings import Findings
from xlbus.inputs.grid import Cell, Grid
from xlbus.inputs.layout.sheets import Sheet
from xlbus.model.arrays import Floats
from xlbus.model.clock import DAY_MIN, period_text, short_clock
from xlbus.model.words import counted

_HOUR_S, _SHORTEST_STEP_MIN = 3600, 5
SMALL_HOURS_MIN = 4 * 60
_LONGEST_LULL_MIN = 3 * 60  # across midnight, within one day's service
_SHORTEST_NIGHT_MIN = 2 * 60  # between one day's service and the next


def read_periods(sheet: Sheet) -> list[Period]:
    """Each row's start and end, which are sound only if no row of the sheet has failed."""
    key, periods = typed_periods(sheet)
    if sheet.failed:
        return periods
    return rolled(periods, after_midnight(periods, partial(sheet.place, key), sheet.findings))


def named_hours(sheet: Sheet, key: str) -> list[Any]:
    """A column of periods, each with its hours or a name."""
    periods = sheet.parse(key, partial(times.period, named=sheet.context.named_periods))
    return late_in_the_evening(periods, sheet.cells(key), partial(sheet.warn, key))


def late_in_the_evening(
    periods: Sequence[Any], labels: Sequence[Cell], warn: Callable[[str], None]
) -> list[Any]:
    """Reads `Late (9:00-11:00)` as the evening, if other periods reach the afternoon. Warns."""
    whole = {row for row in zip(periods, labels, strict=True) if row[0] and None not in row[0]}
    has_afternoon = any(end > 13 * 60 for (_, end), _ in whole)
    read = {}
    for (start, end), name in sorted(whole, key=lambda row: row[0]):
        if start < DAY_MIN / 2 and times.may_be_evening(str(name)):
            hours = times.in_part_of_day(start, end, "night" if has_afternoon else "")
            warn(f'"{name}" is read as {period_text(*hours)}. If it is not, add AM or PM to it.')
            read[(start, end), name] = hours
    return [read.get(row, row[0]) for row in zip(periods, labels, strict=True)]


def typed_periods(sheet: Sheet) -> tuple[str, list[Period]]:
    """The column that starts each row's period, and the periods as typed.

    They come from Start and End, from a Period with its hours or a name, or from a start alone.
    """
    start = next((key for key in ("start", "hour") if key in sheet), None)
    if start and "end" in sheet:
        typed = starts_and_ends(sheet, start)
        return start, sheet.each("end", typed, partial(_between, "trip" in sheet))
    named = sheet.context.named_periods
    keys = [key for key in ("period", "hour") if key in sheet]
    first = {key: sheet.cells(key)[:1] for key in keys}
    spans = [key for key in keys if any(times.is_period(cell, named) for cell in first[key])]
    key = (spans or keys[::-1])[0]
    if spans or not (key == "hour" or all(map(times.is_time, first[key]))):
        return key, named_hours(sheet, key)
    return key, _from_starts(sheet, key)


def starts_and_ends(sheet: Sheet, start: str, required: bool = True) -> list[Any]:
    """Each row's two times, in the afternoon where a Period such as `PM peak` is beside them."""
    typed = sheet.clock_times(start, "end", required=required)
    rows = list(zip(*typed, sheet.cells("period"), strict=True))
    read = {row: row[:2] if None in row[:2] else times.in_part_of_day(*row) for row in set(rows)}
    return late_in_the_evening(
        [read[row] for row in rows], sheet.cells("period"), partial(sheet.warn, "period")
    )


def _from_starts(sheet: Sheet, key: str) -> list[Any]:
    """Periods of one length, up to an hour, that are known by their starts."""
    starts = sheet.clock_times(key)[0] if key == "hour" else sheet.parse(key, times.clock_time)
    if sheet.failed:
        return starts
    if "trip" in sheet:
        return [(start, start) for start in starts]  # stop visits, each at an instant
    seconds = np.round(np.diff(np.unique(starts)) * 60).astype(int)
    step = float(np.gcd.reduce(seconds, initial=_HOUR_S)) / 60
    is_hours = key == "hour" and times.are_whole_hours(sheet.cells(key), 0)
    is_hours |= step == 60 and sheet.heading(sheet.header.columns[key]).lower().startswith("h")
    if not is_hours and (step < _SHORTEST_STEP_MIN or step * 60 != min(seconds, default=_HOUR_S)):
        cause = (
            "found times that are not even steps of an hour or less; expected the start of each"
            " period and, in a column named End, its end."
        )
        sheet.error(sheet.header.row, key, cause)
    return [(start, start + step) for start in starts]


def rolled(periods: Sequence[Period], late: set[Period]) -> list[Period]:
    return [(p[0] + DAY_MIN, p[1] + DAY_MIN) if p in late else p for p in periods]


def warn_of_sums(grid: Grid, rows: Sequence[int], keys: Floats, findings: Findings) -> None:
    """Warns of rows that repeat or overlap. `keys` has each row's start, end and stations."""
    order = np.lexsort((keys[:, 1], keys[:, 0], *keys[:, 2:].T))
    earlier, later = keys[order[:-1]], keys[order[1:]]
    same = earlier == later
    repeats = same.all(axis=1)
    overlaps = same[:, 2:].all(axis=1) & ~repeats & (later[:, 0] < earlier[:, 1])
    if repeats.any():
        findings.warn(
            grid.place(rows[order[1:][repeats].min()]),
            "the same period and stations come again. Repeats are added up"
            f" ({counted(repeats.sum(), 'time')} in all), so keep to one day and one direction.",
        )
    if overlaps.any():
        first = overlaps.argmax()
        findings.warn(
            grid.place(rows[order[first + 1]]),
            f"{period_text(*later[first, :2])} overlaps {period_text(*earlier[first, :2])} at the"
            " same stations. Riders of periods that overlap are added up.",
        )


def listed_last(periods: Iterable[Period]) -> set[Period]:
    """The periods after the step back, in a list that runs forward but for one, at midnight."""
    listed = list(dict.fromkeys(periods))
    steps = [index for index in range(1, len(listed)) if listed[index] < listed[index - 1]]
    if len(steps) != 1:
        return set()
    day, early = listed[: steps[0]], listed[steps[0] :]
    is_one_stretch = max(_gaps(early), default=0) <= _LONGEST_LULL_MIN
    follows = is_one_stretch and early[-1][1] <= day[0][0] and _lull(day, early) is not None
    return set(early) if follows else set()


def after_midnight(
    periods: Sequence[Period], place: Callable[[int], str], findings: Findings
) -> set[Period]:
    """The periods that clearly end the day. Warns of them, and of doubtful ones."""
    early = listed_last(periods) or _before_the_night(periods)
    if not early:
        warn_of_afternoon(periods, place, findings)
        return early
    first = next(index for index, period in enumerate(periods) if period in early)
    start = periods[first][0]
    if first:
        findings.warn(place(first), roll_warning(start))
        return early
    findings.warn(
        place(first),
        f"{short_clock(start)} is read as the start of the day, hours before the rest. If it"
        f" is the end of the day, write {short_clock(start + DAY_MIN)}.",
    )
    return set()


def roll_warning(time: float) -> str:
    return (
        f"{short_clock(time)} follows the evening, so it and any times like it are read as after"
        f" midnight: {short_clock(time + DAY_MIN)}."
    )


def warn_of_afternoon(
    periods: Sequence[Period], place: Callable[[int], str], findings: Findings
) -> None:
    """Warns where a list that never passes 13:00 steps back to before dawn, as 12-hour times do."""
    back = [later for one, later in pairwise(dict.fromkeys(periods)) if later < one]
    if len(back) == 1 and max(periods)[0] < 13 * 60 and 60 <= back[0][0] < min(periods[0][0], 300):
        start = back[0][0]
        findings.warn(
            place(periods.index(back[0])),
            f"{short_clock(start)} is read as the early morning, though it is listed after later"
            f" times. For the afternoon, write {short_clock(start + DAY_MIN / 2)}.",
        )


def _before_the_night(periods: Iterable[Period]) -> set[Period]:
    """The early periods, where they are nearer to the evening than to the morning."""
    ordered = sorted(set(periods))
    for split, night in enumerate(_gaps(ordered), start=1):
        if night >= _SHORTEST_NIGHT_MIN:
            early, day = ordered[:split], ordered[split:]
            lull = _lull(day, early)
            return set(early) if lull is not None and lull < night else set()
    return set()


def _gaps(ordered: Sequence[Period]) -> list[float]:
    reached = accumulate((end for _, end in ordered), max)
    return [start - end for (start, _), end in zip(ordered[1:], reached, strict=False)]


def _lull(day: Sequence[Period], early: Sequence[Period]) -> float | None:
    """The pause across midnight, if the early periods could follow the day's. Both are sorted."""
    lull = early[0][0] + DAY_MIN - max(end for _, end in day)
    writes_late_hours = day[-1][0] >= DAY_MIN
    is_early = early[0][0] < SMALL_HOURS_MIN and max(end for _, end in early) <= DAY_MIN
    return lull if is_early and not writes_late_hours and lull <= _LONGEST_LULL_MIN else None


def _between(is_visit: bool, typed: tuple[float | None, float | None]) -> Period | None:
    start, end = typed
    if start is None or end is None:
        return None
    return start, end if is_visit and end == start else times.period_end(start, end)
