"""Times of day, periods and durations, as Excel holds them and as people type them."""

import math
import re
from collections.abc import Collection, Mapping
from datetime import date, datetime, time, timedelta

from xlbus.inputs.cells.dates import LONGEST_TIMESTAMP, TIMESTAMP, is_date
from xlbus.inputs.cells.names import short_forms, squashed, trimmed, words
from xlbus.inputs.findings import CellError
from xlbus.inputs.grid import Cell, is_blank
from xlbus.model.clock import DAY_MIN, period_text
from xlbus.model.kinds import Clock

Period = tuple[float, float]

_HOUR_MIN = 60
_NOON = DAY_MIN // 2
_HALF_DAY = r"[ap]\.? ?m\b\.?|m\b\.?"  # Colombia writes noon as 12:00 m.
_TIME = re.compile(
    rf"(\d{{1,3}})(?:[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?= ?[aph]))"
    rf" ?(?:({_HALF_DAY}|[ap])|h(?:rs?|s)?\.?)?",
    re.ASCII,
)
_ROUGH_TIME = rf"\d{{1,2}}(?:[:h]\d\d(?::\d\d)?|(?= ?[ap]\.? ?m\b|h\b))(?: ?(?:{_HALF_DAY}|h\b))?"
PERIOD = re.compile(
    rf"(?:\b(?:from|desde|de) )?(?<![\d:])({_ROUGH_TIME})"
    rf" ?(?:[-‐‑–—−]|to|a|hasta) ?({_ROUGH_TIME})(?![\d:])",
    re.IGNORECASE,
)
_HOURS = re.compile(r"(?:^|\()(\d\d?) ?(?:[-–]|to|a) ?(\d\d?(?: ?[ap]m)?)(?:$|\))", re.I | re.A)
_MILITARY = re.compile(r"(^|\()(\d\d|\d(?=\.))\.?([0-5]\d) ?[-–] ?(\d\d?)\.?([0-5]\d)($|\))")
_PERIODS = "Early=5:00-7:00; AM Peak=7:00-9:00"
# The hour at the heart of each part of the day.
_PARTS_OF_DAY = {
    r"\b(mid ?day|mid|noon|inter ?peak|base|mediodia)\b": 13,
    r"\b(night|overnight|owl|noche|nocturno)\b": 23,
    r"\b(p ?m|afternoon|evening|eve|tarde|vespertin[oa])\b": 18,
}
# A time past 24:00 in a cell that shows no elapsed hours is a date, in Excel's first days.
_DAYS_PASSED = {
    **{date(1899, 12, 30): 0, date(1899, 12, 31): 1, date(1900, 1, 1): 1, date(1900, 1, 2): 2},
    **{date(1904, 1, 1): 0, date(1904, 1, 2): 1, date(1904, 1, 3): 2},
}


def clock_time(cell: Cell) -> float:
    """Minutes after midnight, to the second."""
    minutes = minutes_of(cell)
    if minutes is None or not 0 <= minutes <= Clock().high + 1e-3:
        raise CellError(cell, Clock().expected)
    return round(minutes * 60) / 60


def period(cell: Cell, named: Mapping[str, Period] | None = None) -> Period:
    """The period of a text such as `06:00-07:00`, `PM peak (4:00 to 6:00)`, or a name."""
    text = _period_text(cell)
    found = list(PERIOD.finditer(text)) or list(_HOURS.finditer(text))
    if hours := period_named(cell, named or {}):
        return hours
    if len(found) != 1:
        advice = f" Give a name its hours in the setting Periods, as in {_PERIODS}."
        raise CellError(cell, "a period such as 06:00-07:00", "" if is_blank(cell) else advice)
    first, second = (f"{time}:00" if time.isdigit() else time for time in found[0].groups())
    start, end = clock_time(first), clock_time(second)
    if start < _NOON <= end and "p" in second.lower() and not re.search(r"(?i)m|^0", first):
        start += _NOON if start + _NOON < end else 0  # 4:00-6:00 PM
    if "m" not in (first + second).lower():
        start, end = in_part_of_day(start, end, text)
    return start, period_end(start, end)


def is_period(cell: Cell, named: Mapping[str, Period]) -> bool:
    text = _period_text(cell)
    return bool(PERIOD.search(text) or _HOURS.search(text) or period_named(cell, named))


def is_time(cell: Cell) -> bool:
    """Whether the cell is plainly a time of day, which a whole number is not."""
    minutes = minutes_of(cell)
    return minutes is not None and 0 <= minutes <= Clock().high and not are_whole_hours([cell], 1)


def period_named(cell: Cell, named: Mapping[str, Period]) -> Period | None:
    name = trimmed(str(cell)).removesuffix(".0")
    return next((named[form] for form in short_forms(name) if form in named), None)


def named_periods(text: str | None) -> dict[str, Period]:
    """The setting Periods, by each name squashed."""
    named: dict[str, Period] = {}
    for part in re.split(r"[;\n]|(?<=[\dmM]),", text or ""):
        name, _, hours = map(trimmed, part.partition("="))
        if name or hours:
            if not (squashed(name) and (PERIOD.fullmatch(hours) or _HOURS.fullmatch(hours))):
                raise CellError(part, f"a name and its hours, such as {_PERIODS}")
            if squashed(name) in named:
                raise CellError(name, "each name once")
            named[squashed(name)] = period(f"{PERIOD.sub('', name)} ({hours})")
    return named


def in_part_of_day(start: float, end: float, label: Cell) -> Period:
    """Reads 4:00 to 6:00 on the 12-hour clock, where a label such as `PM peak` says which half."""
    named = [hour for text, hour in _PARTS_OF_DAY.items() if re.search(text, words(str(label)))]
    if not named or not 0 < min(start, end) <= max(start, end) < _NOON + _HOUR_MIN:
        return start, end
    length = (end - start) % _NOON or _NOON
    middle, usual = start % _NOON + length / 2, named[0] * _HOUR_MIN
    is_later = abs((middle - usual + _NOON) % DAY_MIN - _NOON) > _NOON / 2
    start = start % _NOON + _NOON * is_later
    return start, start + length


def may_be_evening(label: str) -> bool:
    """Whether a period is called late, with nothing to say which half of the day that is."""
    is_plain = re.search(r"(?i)(\b|\d)[ap]\.? ?m\b|morning|mañana|(?<![\d:])0\d:", label)
    return bool(re.search(r"\b(late|last|ultim[oa]|tardi[oa])\b", words(label))) and not is_plain


def are_whole_hours(cells: Collection[Cell], least: int = 3) -> bool:
    """Whether a column of times holds 6 for 06:00. In Excel, 1 and 2 are also 24:00 and 48:00."""
    hours = [_hour_in(cell) for cell in set(cells) if not is_blank(cell)]
    whole = [hour for hour in hours if hour is not None]
    return 2 * len(whole) > len(hours) and max(whole) >= least


def split_timestamp(cell: Cell) -> tuple[str | None, Cell]:
    """The date of a cell such as `2025-03-10 06:00`, if it has one, and its time."""
    if isinstance(cell, datetime) and cell.date() not in _DAYS_PASSED:
        return cell.date().isoformat(), cell.time()
    found = isinstance(cell, str) and TIMESTAMP.fullmatch(trimmed(cell)[:LONGEST_TIMESTAMP])
    if found and found["date"] and is_date(found["date"]) and not found["zone"]:
        return found["date"], with_colons(found["time"] + (found["half"] or ""))
    return None, cell


def with_colons(time: str) -> str:
    """A timestamp's time, with `063015` and `06.30.15` as `06:30:15`."""
    return time if ":" in time else re.sub(r"^(\d\d?)\.?(\d\d)\.?(\d\d)", r"\1:\2:\3", time)


def time_of_timestamp(cell: Cell) -> float:
    return clock_time(split_timestamp(cell)[1])


def whole_hour(cell: Cell) -> float:
    return clock_time(cell if (hour := _hour_in(cell)) is None else f"{hour}:00")


def period_end(start: float, end: float) -> float:
    """The end, on the next day where the period runs past midnight, as 23:00 to 01:00 does."""
    if end > start:
        return end
    if 0 < end + DAY_MIN - start <= _NOON and end + DAY_MIN <= Clock().high:
        return end + DAY_MIN
    advice = " Use the 24-hour clock, and after midnight write 25:00 for 1:00."
    raise CellError(period_text(start, end), "a period that ends after it starts", advice)


def are_times(cells: Collection[Cell]) -> bool:
    """Whether a column of minutes holds times throughout."""
    filled = [cell for cell in set(cells) if not is_blank(cell) and cell != 0]
    is_typed = (
        isinstance(c, time | timedelta) or (isinstance(c, str) and ":" in c) for c in filled
    )
    return bool(filled) and (all(is_typed) or are_day_fractions(filled))


def are_day_fractions(cells: Collection[Cell]) -> bool:
    """Whether the figures are times that have lost their format.

    An open Excel hands over 0:02:30 as 0.001736…, with nothing to say that it is a time.

    Nobody means such a figure as minutes: it is no round number of minutes or of seconds, and
    either it is under 2.5 seconds or it is a whole number of seconds as a fraction of a day.
    """
    days = [cell for cell in cells if isinstance(cell, float) and 0 < cell < 1]
    return (
        len(days) == len(cells)
        and not all(_is_whole(day * 60) or _is_whole(day * 1000) for day in days)
        and all(day * DAY_MIN < _HOUR_MIN or _is_whole(day * DAY_MIN * 60) for day in days)
    )


def duration(cell: Cell) -> float:
    """A time in minutes. An hour or more is refused: Excel takes a typed 2:30 for hours."""
    try:
        if (minutes := clock_time(cell)) < _HOUR_MIN:
            return minutes
    except CellError:
        pass
    advice = " Type 2 min 30 s as 0:02:30, or type the whole column as plain numbers of minutes."
    raise CellError(cell, "hours, minutes and seconds, under 1:00:00", advice)


def _period_text(cell: Cell) -> str:
    """A period's text, with `0600-0700` and `6.00-7.00` as `6:00-7:00`."""
    return _MILITARY.sub(r"\1\2:\3-\4:\5\6", trimmed(cell)) if isinstance(cell, str) else ""


def _hour_in(cell: Cell) -> int | None:
    found = re.fullmatch(r"(\d\d?)(\.0+)?", trimmed(str(cell)), re.ASCII)
    return int(found[1]) if found else None


def minutes_of(cell: Cell) -> float | None:
    """The minutes after midnight of a cell that is a time."""
    match cell:
        case str():
            return _typed_minutes(trimmed(cell).lower())
        case bool():
            return None
        case int() | float():
            return cell * DAY_MIN
        case timedelta():
            return cell.total_seconds() / 60
        case time():
            return cell.hour * 60 + cell.minute + (cell.second + cell.microsecond / 1e6) / 60
        case datetime() if cell.date() in _DAYS_PASSED:
            return _DAYS_PASSED[cell.date()] * DAY_MIN + clock_time(cell.time())
    return None


def _typed_minutes(text: str) -> float | None:
    found = _TIME.fullmatch(text)
    if not found:
        return None
    hour, minute, second = (float(part.replace(",", ".")) for part in found.groups("0")[:3])
    half = (found[4] or " ")[0]
    highest_hour = {"a": 12, "p": 23, "m": 12}.get(half, hour)
    lowest_hour = {"p": 1, "m": 12}.get(half, 0)
    if minute >= 60 or second >= 60 or not lowest_hour <= hour <= highest_hour:
        return None
    if half in "ap":
        hour = hour % 12 + (12 if half == "p" else 0)
    return hour * 60 + minute + second / 60


def _is_whole(number: float) -> bool:
    return math.isclose(number, round(number), abs_tol=1e-6)
