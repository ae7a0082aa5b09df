"""Puts every visit on its service day, which runs on past midnight."""

import numpy as np
import polars as pl

from xlbus.model.clock import DAY_MIN
from xlbus.visits.ordering import TIMES

_TRIP = "direction", "trip", "block", "vehicle"
_DEAD_OF_NIGHT, _DAWN, _LATE = 3 * 60, 6 * 60, 22 * 60
_NIGHT_BREAK_MIN = 45


def on_service_days(rows: pl.DataFrame) -> pl.DataFrame:
    """The rows with a `time`, and with 00:30 as 24:30 of the day that it ends.

    An export may say so itself, by such hours or by a timestamp a day after the date. Otherwise
    the day ends with the break in service at 03:00, or else with the longest of the night.
    """
    rows = rows.with_columns(
        pl.col(name) + DAY_MIN * _days_later(name) for name in TIMES
    ).with_columns(time=pl.coalesce("departed", "arrived"))
    time = pl.col("time")
    if rows.select(time.max() - DAY_MIN >= time.min()).item():  # it writes the small hours so
        is_after_midnight = pl.lit(False)
    elif (night := _night_break(rows["time"] % DAY_MIN)) is not None:
        is_after_midnight = (time < night).fill_null(False)
        if _dates_turn_at_midnight(rows, is_after_midnight):
            day_before = pl.col("date").dt.offset_by("-1d")
            rows = rows.with_columns(
                date=pl.when(is_after_midnight).then(day_before).otherwise("date")
            )
    else:  # buses run all night, so only a trip that began before midnight goes on past it
        began_late = (time > _LATE).any().over("date", *_TRIP)
        is_after_midnight = (began_late & (time < DAY_MIN - _LATE)).fill_null(False)
    rows = rows.with_columns(time + DAY_MIN * is_after_midnight)
    # A visit's other times are on whichever side of midnight is nearest.
    days_apart = (((time - pl.col(name)) / DAY_MIN).round().fill_null(0) for name in TIMES)
    return rows.with_columns(
        pl.col(name) + DAY_MIN * days for name, days in zip(TIMES, days_apart, strict=True)
    ).drop("time", *(f"{name}_on" for name in TIMES))


def _days_later(name: str) -> pl.Expr:
    days = (pl.col(f"{name}_on") - pl.col("date")).dt.total_days()
    return pl.when(days.abs() <= 1).then(days).otherwise(0)


def _night_break(times: pl.Series) -> float | None:
    """A time within the night's break in service, if there is one."""
    minutes = np.unique(np.append(0, times.drop_nulls().floor().to_numpy()))
    since, gaps = minutes[:-1], np.diff(minutes)
    is_break = (since < _DAWN) & (gaps >= _NIGHT_BREAK_MIN)
    is_dead = is_break & (since <= _DEAD_OF_NIGHT) & (since + gaps >= _DEAD_OF_NIGHT)
    if not (is_dead.any() and minutes[-1] > _DAWN) and not (is_break.any() and minutes[-1] > _LATE):
        return None
    night = (is_dead if is_dead.any() else gaps * is_break).argmax()
    return float(since[night] + gaps[night] / 2)


def _dates_turn_at_midnight(rows: pl.DataFrame, is_after_midnight: pl.Expr) -> bool:
    """Whether the dates are the calendar's: trips then end on the date after they began.

    Where no trip runs through midnight, the small hours follow a day that is recorded.
    """
    late = rows.filter(pl.col("time") > _LATE).select("date", *_TRIP).unique()
    days = rows.filter(~is_after_midnight).select("date").unique()
    early = rows.filter(is_after_midnight).select("date", *_TRIP).unique()

    def began(offset: str) -> list[int]:
        moved = early.with_columns(pl.col("date").dt.offset_by(offset))
        return [
            moved.join(own, own.columns, "semi", nulls_equal=True).height for own in (late, days)
        ]

    is_stamped = rows["departed_on"].count() + rows["arrived_on"].count() > 0
    return [*began("-1d"), is_stamped] > [*began("0d"), False]
