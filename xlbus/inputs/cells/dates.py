"""Dates and timestamps, in any usual spelling."""

import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from datetime import date, timedelta
from typing import NamedTuple

from xlbus.inputs.cells.days import day_type_in
from xlbus.inputs.cells.names import words

# It tells the parts by their shape alone, so it splits alike all texts that differ only in digits.
TIMESTAMP = re.compile(
    r"(?i)(?:(?P<date>\d{8}|\D*\d.*?(?=,?[ T:])),?[ T:]*)??"
    r"(?P<time>\d\d?(?:[:h]\d\d(?::\d\d)?|\.\d\d\.\d\d)|(?<=\d{8})\d{6}|(?<=\d{8}[T ])\d{6})"
    r"(?:(?<=\d\d[:.]\d\d[:.]\d\d)[.,]\d+|(?<=\d:\d\d:\d\d)[.,]\d+)?"
    r" ?(?P<half>[ap](?:\.? ?m\.?)?)? ?(?P<zone>Z|UTC|[a-z]{2,3}T|[+-]\d\d(?::?\d\d)?)?",
    re.ASCII,
)
LONGEST_TIMESTAMP = 80
EXCEL_DAY_0 = date(1899, 12, 30)

_ORDERS = "dmy", "mdy", "ymd"
_MONTHS = (
    *("january enero janvier januar", "february febrero fevrier februar", "march marzo mars marz"),
    *("april abril avril", "may mayo mai", "june junio juin juni", "july julio juillet juli"),
    *("august agosto aout", "september septiembre setiembre septembre"),
    *("october octubre octobre oktober", "november noviembre novembre"),
    "december diciembre decembre dezember",
)


class Dates(NamedTuple):
    """Each text's date, where it has one."""

    of: dict[str, date]
    is_ambiguous: bool  # day and month might as well be the other way round


def read_dates(
    texts: Iterable[str], weekdays: Mapping[str, str] | None = None, wanted: Collection[date] = ()
) -> Dates:
    """The dates of a column, which has day, month and year in one order throughout.

    That order reads the most, agrees best with the `weekdays` that are named beside them, and puts
    them closest together. A tie goes to the `wanted` dates.
    """
    options = {text: _readings(date_in(text)) for text in texts}
    named = {text: day_type_in((weekdays or {}).get(text, text)) or () for text in options}

    def merit(reading: dict[str, date]) -> tuple[int, int, timedelta, int]:
        days = list(reading.values()) or [date.min]
        agreeing = sum(day.weekday() in named[text] for text, day in reading.items())
        return len(reading), agreeing, min(days) - max(days), sum(day in wanted for day in days)

    readings = [{t: own[order] for t, own in options.items() if order in own} for order in _ORDERS]
    best = max(readings, key=lambda r: (merit(r), sum(day.weekday() < 5 for day in r.values())))
    return Dates(best, any(other != best and merit(other) == merit(best) for other in readings[:2]))


def is_date(label: str) -> bool:
    """Whether a label is plainly a date, if only `3 March`. Most numbers are not."""
    parts = _parts(text := date_in(label))
    if text.isdecimal() or len(words(text).split()) > len(parts) + 3:
        return bool(re.fullmatch(r"20[0-4]\d[01]\d[0-3]\d", text))
    is_yearless = len(parts) == 2 == len(words(text).split()) and sum(map(_month, parts)) > 0
    return is_yearless or (len(parts) == 3 and ":" not in text and bool(_readings(text)))


def date_in(label: str) -> str:
    """A timestamp without its time of day."""
    found = TIMESTAMP.fullmatch(label[:LONGEST_TIMESTAMP])
    return (found and found["date"]) or label


def _readings(text: str) -> dict[str, date]:
    """The date that a text is, in each order that can read it."""
    if serial := re.fullmatch(r"([3-5]\d{4})([.,]\d*)?", text, re.ASCII):  # a cell with no format
        return dict.fromkeys(_ORDERS, EXCEL_DAY_0 + timedelta(int(serial[1])))
    parts, found = _parts(text)[-3:], {}
    for order in _ORDERS if len(parts) == 3 else ():
        day, month, year = (parts[order.index(field)] for field in "dmy")
        if len(year) in (2, 4) and len(day) <= 2:
            with suppress(ValueError, OverflowError):
                century = 2000 * (len(year) == 2)
                found[order] = date(century + int(year), _month(month) or int(month), int(day))
    is_plain = found and (len(parts[0]) == 4 or any(map(_month, parts)))
    return dict.fromkeys(_ORDERS, next(iter(found.values()))) | found if is_plain else found


def _parts(text: str) -> list[str]:
    """The numbers and the names of months."""
    if digits := re.fullmatch(r"((?:19|20)?\d\d)(\d\d)(\d\d)", text):
        return list(digits.groups())
    parts = re.findall(r"[0-9]+|[a-z]+", words(text))
    return [part for part in parts if part.isdigit() or _month(part)]


def _month(word: str) -> int:
    named = (number for number, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}")
    return next(named, 0) if len(word) >= 3 else 0
