"""An export's text as dates, times and counts. What cannot be read comes back as null.

A column has one format, so the whole column decides how each of its cells is read.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date

import polars as pl

from xlbus.inputs.cells.dates import EXCEL_DAY_0, LONGEST_TIMESTAMP, TIMESTAMP, date_in, read_dates
from xlbus.inputs.cells.times import minutes_of, with_colons
from xlbus.model.clock import DAY_MIN
from xlbus.visits.account import Account, day_text

_THOUSANDS = r"^[1-9]\d{0,2}([,.' ]\d{3})?$"
_UTC = r"(?i)^(Z|UTC|\+00(:?00)?)$"
_LONGEST_NUMBER = 10**13  # milliseconds since 1970; a longer one is a timestamp's digits
_EXCEL_1970 = (date(1970, 1, 1) - EXCEL_DAY_0).days
_MOST_DATES = 20_000


def number(texts: pl.Expr) -> pl.Expr:
    figures = texts.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    return pl.when(figures.is_finite()).then(figures)


def numbers(texts: pl.Series) -> pl.Series:
    return texts.to_frame("text").select(number(pl.col("text"))).to_series()


def stamps(texts: pl.Series) -> pl.DataFrame:
    """The parts of each timestamp. Texts that differ only in their digits are split alike."""
    shapes = texts.str.head(LONGEST_TIMESTAMP).str.replace_many(list("123456789"), ["0"] * 9)
    found = {shape: TIMESTAMP.fullmatch(shape) for shape in shapes.drop_nulls().unique()}
    parts = {}
    for part in TIMESTAMP.groupindex:
        spans = {shape: own.span(part) for shape, own in found.items() if own and own[part]}
        starts, ends = (
            pl.lit(shapes).replace_strict(
                list(spans),
                [span[end] for span in spans.values()],
                default=None,
                return_dtype=pl.Int32,
            )
            for end in (0, 1)
        )
        parts[part] = pl.when(starts.is_not_null()).then(
            pl.col("text").str.slice(starts, ends - starts)
        )
    return texts.to_frame("text").select(**parts)


@dataclass(frozen=True)
class Calendar:
    """What is known of an export's dates and times, beside their texts."""

    weekdays: pl.Series | None = None  # each row's, by name
    wanted: Collection[date] = ()
    zone: str | None = None  # to which times in UTC are moved
    account: Account = field(default_factory=Account)

    def dates(self, texts: pl.Series) -> pl.Series:
        """The dates of dates or timestamps."""
        if texts.n_unique() > _MOST_DATES:
            texts = stamps(texts)["date"].fill_null(texts)
        distinct = texts.drop_nulls().unique().head(_MOST_DATES)
        named = pl.DataFrame({"text": texts, "day": self.weekdays}).drop_nulls().unique("text")
        found = read_dates(distinct, dict(named.rows()), self.wanted)
        if found.is_ambiguous:
            text = min(found.of)
            self.account.warn(
                f'The day and month of "{date_in(text)}" could be either way round. It is read as'
                f" {day_text(found.of[text])}. If that is wrong, write dates as 2025-01-31."
            )
        return texts.replace_strict(found.of, default=None, return_dtype=pl.Date).cast(pl.Date)

    def times(self, texts: pl.Series, is_real: bool) -> pl.DataFrame:
        """Each time's `minutes` after midnight, and its `date` if it has one."""
        figures = numbers(_without_separators(texts))
        if figures.lt(_LONGEST_NUMBER).sum() >= texts.count() / 2:
            found = _counted_times(figures.set(figures.lt(0).fill_null(False), None))
        else:
            parts = stamps(texts)
            clocks = (parts["time"] + parts["half"].fill_null("")).fill_null(texts)
            minutes = {text: minutes_of(with_colons(text)) for text in clocks.drop_nulls().unique()}
            found = parts.select(
                minutes=clocks.replace_strict(minutes, default=None, return_dtype=pl.Float64),
                date=self.dates(parts["date"]),
                is_utc=pl.col("zone").str.contains(_UTC).fill_null(False),
            )
        found = _on_the_local_clock(found, self.zone)
        if is_real and found["is_utc"].any():
            self.account.warn(
                "The times are marked as UTC, and are used as they stand. For local times, put the"
                " records in a folder with a GTFS agency.txt that gives agency_timezone."
            )
        return found.drop("is_utc")


def _on_the_local_clock(found: pl.DataFrame, zone: str | None) -> pl.DataFrame:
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
