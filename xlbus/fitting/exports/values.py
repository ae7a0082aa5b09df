"""An export's text as dates, times and counts. What cannot be read comes back as null.

A column has one format, so the whole column decides how each of its cells is read.
"""

import re
from collections.abc import Callable
from datetime import date, datetime, timedelta
from functools import partial

import polars as pl

from xlbus.model.clock import DAY_MIN

_STAMP = (
    r"(?i)^(?:(?<date>.+?),?[ T:]+)??(?<hour>\d{1,2})[:h](?<minute>[0-5]\d)"
    r"(?::(?<second>[0-5]\d(?:[.,]\d+)?))? ?(?:(?<half>[ap])(?:\.? ?m\.?)?)?"
    r" ?(?<zone>Z|UTC|[a-z]{2,3}T|[+-]\d\d(?::?\d\d)?)?$"
)
# Other ways to write a time: 20250131T063015, and Oracle's 31-JAN-25 06.30.15.000000 AM.
_RESPELLED = {
    r"^((?:19|20)\d{6})[T ]?(\d\d)(\d\d)(\d\d)(Z?)$": "${1} ${2}:${3}:${4}${5}",
    r"^(.+ )?(\d\d?)\.([0-5]\d)\.([0-5]\d)(\.\d+)?( .+)?$": "${1}${2}:${3}:${4}${5}${6}",
}
_THOUSANDS = r"^[1-9]\d{0,2}([,.' ]\d{3})?$"
_UTC = r"(?i)^(Z|UTC|\+00(:?00)?)$"
_ORDERS = "%Y %m %d", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y", "%y %m %d"
_NAMED_MONTHS = "%d %b %Y", "%d %b %y", "%b %d %Y", "%d %B %Y", "%B %d %Y", "%Y %b %d", "%Y %B %d"
_LONGEST_NUMBER = 10**13  # milliseconds since 1970; a longer one is a timestamp's digits
_EXCEL_DAY_0, _EXCEL_1970 = date(1899, 12, 30), 25569


def numbers(texts: pl.Series) -> pl.Series:
    figures = texts.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    return figures.set(~figures.is_finite().fill_null(True), None)


def dates(texts: pl.Series) -> pl.Series:
    """The dates of dates or timestamps.

    Where day and month could be either way round, the dates are those that lie closest together.
    """
    days = stamps(texts)["date"].fill_null(texts)
    distinct = days.drop_nulls().unique().to_list()
    likely = [*_ORDERS, *_NAMED_MONTHS] if len(distinct) < 20_000 else []
    parsers: list[Callable[[str], date | None]]
    parsers = [_serial_date, *(partial(_date, form=form) for form in likely)]

    def merit(reading: dict[str, date]) -> tuple[int, timedelta, int]:
        found = list(reading.values()) or [date.min]
        return len(reading), min(found) - max(found), sum(day.weekday() < 5 for day in found)

    readings = ({text: day for text in distinct if (day := parse(text))} for parse in parsers)
    best = max(readings, key=merit)
    return days.replace_strict(best, default=None, return_dtype=pl.Date).cast(pl.Date)


def times(texts: pl.Series, zone: str | None = None) -> pl.DataFrame:
    """Each time's `minutes` after midnight, its `date` if it has one, and whether it `is_utc`.

    Times in UTC are moved to the `zone`, if there is one.
    """
    figures = numbers(_without_separators(texts))
    if figures.lt(_LONGEST_NUMBER).sum() > texts.count() / 2:
        found = _counted_times(figures.set(figures.lt(0).fill_null(False), None))
    else:
        parts = stamps(texts)
        hour, half = pl.col("hour").cast(int), pl.col("half").str.to_lowercase()
        hour = pl.when(half.is_null()).then(hour).otherwise(hour % 12 + 12 * (half == "p"))
        found = parts.select(
            minutes=hour * 60
            + pl.col("minute").cast(int)
            + numbers(parts["second"]).fill_null(0) / 60,
            date=dates(parts["date"]),
            is_utc=pl.col("zone").str.contains(_UTC).fill_null(False),
        )
    minutes, day, is_utc = pl.col("minutes"), pl.col("date"), pl.col("is_utc")
    # Excel and databases put a bare time on a day around 1900, and 25:00 on the day after.
    found = found.select(
        minutes + DAY_MIN * ((day == date(1900, 1, 1)) & (day.min() < day)).fill_null(False),
        pl.when(day.dt.year() > 1970).then(day),
        is_utc & (day.dt.year() > 1970).fill_null(False),
    )
    if zone and found["is_utc"].any():
        moment = day.cast(pl.Datetime("ms")) + pl.duration(seconds=(minutes * 60).round())
        local = moment.dt.convert_time_zone(zone).dt.replace_time_zone(None)
        since_midnight = (local - local.dt.truncate("1d")).dt.total_seconds() / 60
        found = found.select(
            minutes=pl.when(is_utc).then(since_midnight).otherwise(minutes),
            date=pl.when(is_utc).then(local.dt.date()).otherwise(day),
            is_utc=pl.lit(False),
        )
    return found.with_columns(pl.when(minutes.is_between(0, 2 * DAY_MIN)).then(minutes))


def is_no_time(texts: pl.Series, minutes: pl.Series) -> pl.Series:
    """Whether a time stands for none: -1, or 0:00:00 in a column that has too many of them."""
    is_zero = (minutes == 0).fill_null(False)
    are_many = int(is_zero.sum()) > 3 * int(minutes.is_between(0, 10, "right").sum()) + 1
    return (is_zero & are_many) | texts.eq_missing("-1")


def stamps(texts: pl.Series) -> pl.DataFrame:
    """The parts of each time or timestamp. Each distinct text is parsed once."""
    distinct = texts.unique().to_frame("text")
    text = pl.col("text")
    for pattern, spelling in _RESPELLED.items():
        text = text.str.replace(pattern, spelling)
    parts = distinct.with_columns(text.str.extract_groups(_STAMP).struct.unnest())
    return texts.to_frame("text").join(parts, "text", how="left", maintain_order="left")


def _without_separators(texts: pl.Series) -> pl.Series:
    """Seconds that a spreadsheet wrote as 21,631. Hours with three decimals stay below 30."""
    if texts.str.contains(_THOUSANDS).all() and texts.str.contains(r"^[3-9]\d\D").any():
        return texts.str.replace(r"\D", "")
    return texts


def _counted_times(figures: pl.Series) -> pl.DataFrame:
    """Times that are plain numbers, whose size and digits tell their unit."""
    known, value = figures.drop_nulls(), pl.col(figures.name)
    usual, most = (known.quantile(share) or 0 for share in (0.5, 0.999))
    are_whole = (known % 1 == 0).all()
    # Among enough seconds, some would end in 60 to 99.
    are_digits = are_whole and known.n_unique() > 20 and (known % 100 < 60).all()
    day = pl.lit(None, pl.Int32)
    if usual > 10**8:  # since 1970, in seconds or milliseconds
        seconds = value / (1000 if usual > 10**11 else 1)
        day, minutes = seconds // 86400, seconds % 86400 / 60
    elif most <= 2:  # Excel's share of a day
        minutes = value * DAY_MIN
    elif not are_whole and usual > _EXCEL_1970 and most - usual < 1000 < known.n_unique() * 50:
        day, minutes = value // 1 - _EXCEL_1970, value % 1 * DAY_MIN
    elif most < 48:  # hours
        minutes = value * 60
    elif most < 4800:  # hhmm, or minutes
        minutes = value // 100 * 60 + value % 100 if are_digits else value
    elif are_digits and (known // 100 % 100 < 60).all():  # hhmmss
        minutes = value // 10000 * 60 + value // 100 % 100 + value % 100 / 60
    else:
        minutes = value / 60
    return figures.to_frame().select(
        minutes=(minutes * 60).round() / 60,
        date=day.cast(pl.Int32, strict=False).cast(pl.Date),
        is_utc=pl.lit(usual > 10**8),
    )


def _date(text: str, form: str) -> date | None:
    if digits := re.fullmatch(r"((?:19|20)?\d\d)(\d\d)(\d\d)", text):
        text = " ".join(digits.groups())
    words = re.findall(r"\d+|[^\W\d_]+", text)[-3:]  # after any name of the weekday
    try:
        return datetime.strptime(" ".join(words), form).date()
    except ValueError:
        return None


def _serial_date(text: str) -> date | None:
    """A date as Excel counts it, from a cell that has lost its format."""
    found = re.fullmatch(r"([3-5]\d{4})([.,]\d*)?", text)
    return _EXCEL_DAY_0 + timedelta(int(found[1])) if found else None
