"""The periods of a table's rows, with 0:15 read as 24:15 where it follows the evening."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import accumulate

import numpy as np

from xlbus.inputs.cells import times
from xlbus.inputs.cells.times import Period
from xlbus.inputs.findings import Findings
from xlbus.inputs.grid import Grid
from xlbus.inputs.layout.sheets import Sheet
from xlbus.model.arrays import Floats
from xlbus.model.clock import DAY_MIN, period_text, short_clock
from xlbus.model.words import counted

SMALL_HOURS_MIN = 4 * 60
_LONGEST_LULL_MIN = 3 * 60  # across midnight, within one day's service
_SHORTEST_NIGHT_MIN = 2 * 60  # between one day's service and the next


def read_periods(sheet: Sheet) -> list[Period]:
    """Each row's start and end, which are sound only if no row of the sheet has failed."""
    if "start" in sheet and "end" in sheet:
        key, typed = "start", list(zip(sheet.column("start"), sheet.column("end"), strict=True))
        periods = sheet.each("end", typed, _wrapped)
    else:
        key, periods = "period", sheet.parse("period", times.period)
    if sheet.failed:
        return periods
    return rolled(periods, after_midnight(periods, partial(sheet.place, key), sheet.findings))


def rolled(periods: Sequence[Period], late: set[Period]) -> list[Period]:
    return [(p[0] + DAY_MIN, p[1] + DAY_MIN) if p in late else p for p in periods]


def warn_of_sums(grid: Grid, rows: Sequence[int], keys: Floats, findings: Findings) -> None:
    """`keys` has each row's start, end and stations. A repeat may be a mistake."""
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
    """Those after the step back, where a list runs forward but for one step across midnight."""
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


def _wrapped(typed: tuple[float | None, float | None]) -> Period | None:
    start, end = typed
    return None if start is None or end is None else (start, times.period_end(start, end))
