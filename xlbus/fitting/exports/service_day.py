"""Puts every visit on its service day, which runs on past midnight."""

import numpy as np
import polars as pl

from xlbus.model.clock import DAY_MIN

_TIMES = "departed", "arrived", "scheduled", "trip_start"
_TRIP = "direction", "trip", "block", "vehicle"
_DAWN, _LATE = 6 * 60, 22 * 60
_NIGHT_BREAK_MIN = 45


def on_service_days(rows: pl.DataFrame) -> pl.DataFrame:
    """The rows with a `time`, and with 00:30 as 24:30 of the day that it ends.

    An export may say so itself, by such hours or by a timestamp a day after the date. Otherwise
    the day ends with the longest break of the night.
    """
    rows = rows.with_columns(
        pl.col(name) + DAY_MIN * _days_later(name) for name in _TIMES
    ).with_columns(time=pl.coalesce("departed", "arrived"))
    time = pl.col("time")
    if rows.select((time >= DAY_MIN).any() | ~(time > _LATE).any()).item():
        is_after_midnight = pl.lit(False)
    elif (night := _night_break(rows["time"])) is not None:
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
    days_apart = (((time - pl.col(name)) / DAY_MIN).round().fill_null(0) for name in _TIMES)
    return rows.with_columns(
        pl.col(name) + DAY_MIN * days for name, days in zip(_TIMES, days_apart, strict=True)
    ).drop(f"{name}_on" for name in _TIMES)


def _days_later(name: str) -> pl.Expr:
    days = (pl.col(f"{name}_on") - pl.col("date")).dt.total_days()
    return pl.when(days.abs() <= 1).then(days).otherwise(0)


def _night_break(times: pl.Series) -> float | None:
    """A time within the longest break in service that begins before dawn, if there is one."""
    minutes = np.unique(np.append(0, times.drop_nulls().floor().to_numpy()))
    gaps = np.diff(minutes) * (minutes[:-1] < _DAWN)
    longest = gaps.argmax()
    return (
        float(minutes[longest] + gaps[longest] / 2) if gaps[longest] >= _NIGHT_BREAK_MIN else None
    )


def _dates_turn_at_midnight(rows: pl.DataFrame, is_after_midnight: pl.Expr) -> bool:
    """Whether the dates are the calendar's: trips then end on the date after they began."""
    late = rows.filter(pl.col("time") > _LATE).select("date", *_TRIP).unique()
    early = rows.filter(is_after_midnight).select("date", *_TRIP).unique()

    def began(offset: str) -> int:
        moved = early.with_columns(pl.col("date").dt.offset_by(offset))
        return moved.join(late, late.columns, how="semi", nulls_equal=True).height

    is_stamped = rows["departed_on"].count() + rows["arrived_on"].count() > 0
    return began("-1d") + is_stamped > began("0d")
