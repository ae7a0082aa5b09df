"""The means and standard deviations of the Travel times tab, in minutes however they are typed."""

from collections.abc import Callable
from typing import Any

from xlbus.inputs.cells.times import are_times, clock_time, duration, is_time
from xlbus.inputs.cells.units import MINUTES_AND_SECONDS, PERCENT
from xlbus.inputs.grid import Cell, is_blank
from xlbus.inputs.layout.sheets import Sheet
from xlbus.inputs.tables import Ratio

_LEAST_CV = 0.002


def read_figures(sheet: Sheet) -> tuple[list[Any], list[Any]]:
    """Each row's mean and sd. Where the sd is blank, it is the row's cv times its mean."""
    as_times = _holds_times(sheet, "mean_min")
    means = (
        sheet.parse("mean_min", _parser(sheet, "mean_min"))
        if as_times
        else sheet.column("mean_min")
    )
    sds_as_times = _holds_times(sheet, "sd_min") and (as_times or _are_not_minutes(sheet, means))
    if sheet.unit("sd_min") == PERCENT:
        sds = _from_shares(sheet, "sd_min", means, [True] * len(means))
    elif sds_as_times:
        sds = _timed_deviations(sheet, means)
    else:
        sds = sheet.column("sd_min", may_be_blank="cv" in sheet)
        unit = sheet.unit("mean_min")
        if "sd_min" in sheet and not sheet.unit("sd_min") and unit and unit.size != 1:
            sds = [sd and round(sd * unit.size, 12) for sd in sds]
            sheet.warn("sd_min", f"has no unit, so it takes that of the mean: {unit.suffix}.")
    if "cv" in sheet:
        derived = _from_shares(sheet, "cv", means, list(map(is_blank, sheet.cells("sd_min"))))
        sds = [other if sd is None else sd for sd, other in zip(sds, derived, strict=True)]
    if (
        (as_times or sds_as_times)
        and not sheet.failed
        and sheet.unit("mean_min") != MINUTES_AND_SECONDS
    ):
        key, first = ("mean_min", means[0]) if as_times else ("sd_min", sds[0])
        text = f"times are read as hours:minutes:seconds, so this one is {first:.4g} min."
        sheet.findings.warn(sheet.place(key, 0), text)
    return means, sds


def _parser(sheet: Sheet, key: str) -> Callable[[Cell], float]:
    """How to read a column's times. Under mm:ss, 2:30 is 2.5 minutes, whatever Excel makes it."""
    means = [clock_time(cell) for cell in set(sheet.cells("mean_min")) if is_time(cell)]
    if sheet.unit(key) == MINUTES_AND_SECONDS and max(means, default=0) >= 60:
        return lambda cell: clock_time(cell) / 60
    return duration


def _holds_times(sheet: Sheet, key: str) -> bool:
    """Whether a column holds times such as 0:02:30.

    Under another unit than minutes, a small figure is that unit's, and no fraction of a day.
    """
    unit, cells = sheet.unit(key), sheet.cells(key)
    is_other = unit is not None and (unit.size != 1 or unit == PERCENT)
    return are_times(cells) and not (is_other and any(isinstance(c, float) and c for c in cells))


def _are_not_minutes(sheet: Sheet, means: list[Any]) -> bool:
    """Whether the sds are too small beside the means to be minutes, as fractions of a day are."""
    rows = zip(sheet.cells("sd_min"), means, strict=True)
    return all(sd < _LEAST_CV * mean for sd, mean in rows if isinstance(sd, float) and mean)


def _from_shares(sheet: Sheet, key: str, means: list[Any], wanted: list[bool]) -> list[Any]:
    """The sds of the wanted rows, from a column of shares of the mean.

    Under a heading in percent, 15 is 15%, and so is 0.15 in a column with no larger figures: that
    is how Excel holds a typed 15%.
    """
    cells = sheet.cells(key)
    in_percent = sheet.unit(key) == PERCENT and max(map(sheet.values.figure, cells), default=0) >= 1

    def share(row: tuple[Cell, bool]) -> float | None:
        cell, is_wanted = row
        if not is_wanted:
            return None
        if in_percent and "%" not in str(cell):
            return sheet.values.number(cell, Ratio(0, 500)) / 100
        return sheet.values.number(cell, Ratio(0, 5))

    shares = sheet.each(key, list(zip(cells, wanted, strict=True)), share)
    rows = zip(shares, means, strict=True)
    return [None if cv is None or mean is None else round(cv * mean, 12) for cv, mean in rows]


def _timed_deviations(sheet: Sheet, means: list[Any]) -> list[Any]:
    sds = sheet.parse("sd_min", _parser(sheet, "sd_min"), required="cv" not in sheet)
    for row, sd, mean in zip(sheet.rows, sds, means, strict=True):
        if sd and mean and sd > 2 * mean:
            cause = f"found {sd:.4g} min, over twice the mean; expected 0:00:30 for 30 seconds."
            sheet.error(row, "sd_min", f"{cause} If it is right, type it as a number of minutes.")
    return sds
