"""From rows of riders to the riders of one day: rates times their hours, and dates averaged."""

from collections.abc import Sequence

import numpy as np

from xlbus.inputs.cells.dates import read_dates
from xlbus.inputs.cells.units import PER_HOUR, doubts_riders, minutes_in
from xlbus.inputs.findings import CellError, Findings, described, quoted
from xlbus.inputs.grid import Grid
from xlbus.inputs.layout.asides import title_of
from xlbus.inputs.layout.other_columns import days_of, groups_of, numbered
from xlbus.inputs.layout.periods import warn_of_sums
from xlbus.inputs.layout.sheets import Sheet
from xlbus.model.arrays import Floats, Ints
from xlbus.model.clock import period_text

PER_HOUR_WARNING = "the figures are per hour, so each is multiplied by the hours of its period."
_ROWS_OF_NOTES = 10
_LONGEST_PERIOD_MIN = 10 * 60
_LONGEST_DAY_MIN = 26 * 60  # on an all-night route, the last trip is still out when the day is over


def mean_day(
    sheet: Sheet, keys: Floats, riders: Floats, columns: Sequence[str]
) -> tuple[Floats, Floats]:
    """The keys and riders of the mean day.

    A row of `keys` has a start, an end and stations, and a row of `riders` a figure for each of
    the sheet's `columns`.
    """
    groups = np.array(groups_of(sheet))
    days = np.array(numbered(days_of(sheet)[1]))
    warn_of_sums(sheet.grid, sheet.rows, np.column_stack([keys, groups, days]), sheet.findings)
    hours = (keys[:, 1] - keys[:, 0]) / 60
    for index, key in enumerate(columns):
        if sheet.unit(key) == PER_HOUR and np.any(hours != 1):
            riders[:, index] *= hours
            sheet.findings.warn(sheet.grid.name, PER_HOUR_WARNING)
    if sheet.unit(columns[0]) is None:
        warn_of_titles(sheet.values.grid, hours, sheet.findings)
    if not (groups.any() or days.any()):
        return keys, riders
    riders = riders / _days_counted(sheet, keys, days)[:, None]
    return summed(keys, riders)


def summed(keys: Floats, riders: Floats) -> tuple[Floats, Floats]:
    """Each row of keys once, with the sum of its riders."""
    keys, same = np.unique(keys, axis=0, return_inverse=True)
    sums = np.zeros((len(keys), riders.shape[1]))
    np.add.at(sums, same.ravel(), riders)
    return keys, sums.round(9)


def warn_of_titles(grid: Grid, hours: Floats, findings: Findings) -> None:
    """Warns of a title or footnote that gives the riders a unit which cannot be converted."""
    rows = range(len(grid.rows))
    for row in {*rows[:_ROWS_OF_NOTES], *rows[-_ROWS_OF_NOTES:]}:
        title = title_of(grid, row) or ""
        minutes = minutes_in(title)
        if not np.allclose(hours * 60, minutes) if minutes else doubts_riders(title):
            findings.warn(
                grid.place(row),
                f"says {described(title)}, but the figures are read as one day's riders in each"
                ' whole period. Convert them, or head them "per hour" if they are.',
            )


def warn_of_long_periods(flows: Floats, place: str, findings: Findings) -> None:
    """Warns of riders over more than a day, and of periods so long that they hide the peaks."""
    first, last = flows[:, 0].min(), flows[:, 0].max()
    if last - first >= _LONGEST_DAY_MIN:
        findings.warn(
            place,
            f"the riders span {period_text(first, flows[:, 1].max())}, which is over 24 hours, so"
            " the plan covers some hours of the clock twice. Keep to one day's riders.",
        )
    long = flows[flows[:, 1] - flows[:, 0] > _LONGEST_PERIOD_MIN]
    if 2 * long[:, 4].sum() > flows[:, 4].sum():
        findings.warn(
            place,
            f"a period as long as {period_text(*long[0, :2])} hides the peaks. Its riders are"
            " spread evenly, and the verdict holds only for such even demand. Give them by the"
            " hour, or by peak and off-peak.",
        )


def _days_counted(sheet: Sheet, keys: Floats, days: Ints) -> Floats:
    """How many days each row is one of: those that were counted at its time and its station."""
    columns, labels = days_of(sheet)
    if not columns:
        return np.ones(len(keys))
    for row, day in zip(sheet.rows, labels, strict=True):
        if not any(day):
            sheet.error(row, columns[0].index, CellError(None, "a day, as in the other rows"))
    stations = keys[:, 2].astype(int)
    seen = np.zeros((days.max() + 1, stations.max() + 1), bool)
    seen[days, stations] = True
    if sheet.header.table.key == "demand" and _are_counted_again(keys, days):
        seen[:] = True  # no row for an origin means no riders, unless each has a day of its own
    counted = np.zeros(len(keys))
    for number, has_station in enumerate(seen):
        start, end = keys[days == number, 0].min(), keys[days == number, 1].max()
        counted += (keys[:, 0] < end) & (keys[:, 1] > start) & has_station[stations]
    names = [" ".join(day) for day in dict.fromkeys(labels)]
    text = (
        f'"{columns[0].heading}" has {len(names)} dates or days ({quoted(names, 5)}), which are'
        " averaged: the plan is for the mean day."
    )
    if counted.min() < len(names):
        text += " Where a day's rows stop short or miss a station, the other days stand for it."
    dates = read_dates({part for day in set(labels) for part in day}).of | read_dates(names).of
    at_weekends = {text for text, day in dates.items() if day.weekday() > 4}
    weekends = sum(bool(at_weekends & {*day, " ".join(day)}) for day in set(labels))
    if 0 < weekends < len(names):
        text += (
            f" Weekdays are mixed with {weekends} at a weekend. To leave those out, set Use rows"
            " where to Day type=Weekday."
        )
    sheet.warn(columns[0].index, text)
    return counted


def _are_counted_again(keys: Floats, days: Ints) -> bool:
    """Whether some origin has rows on two days for one start."""
    order = np.lexsort((days, keys[:, 0], keys[:, 2]))
    is_same = (np.diff(keys[order][:, [0, 2]], axis=0) == 0).all(axis=1)
    return bool(np.diff(days[order])[is_same].any())
