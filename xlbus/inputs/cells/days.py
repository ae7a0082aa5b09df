"""The days of the week that a label names. Monday is 0, and a holiday is 7."""

import re
from functools import lru_cache

from xlbus.inputs.cells.names import words

Days = frozenset[int]

WEEKDAY, WEEKEND, _HOLIDAY = frozenset(range(5)), frozenset({5, 6}), frozenset({7})
# After the bar stand the short forms that mean a day only as a whole label, not in a title.
_WORDS = {
    Days({0}): "monday mon lunes | lun mo m",
    Days({1}): "tuesday tue tues martes | mar tu",
    Days({2}): "wednesday wed miercoles | mie we",
    Days({3}): "thursday thu thur thurs jueves | jue th",
    Days({4}): "friday fri viernes | vie fr f",
    Days({5}): "saturday sat sabado | sab sa",
    Days({6}): "sunday sun domingo | dom su",
    _HOLIDAY: "holiday festivo feriado |",
    WEEKDAY: "weekday wkd wkdy laboral laborales laborable habil habiles | wk wd",
    WEEKEND: "weekend findesemana |",
}
_NAMES = {word: days for days, names in _WORDS.items() for word in names.split()}
_IN_TITLES = {word for names in _WORDS.values() for word in names.partition("|")[0].split()}
_JOINED = r"(week) (day|end)|(fin) (de) (semana)"
_FILLER = r"\d+|average|avg|dia|to|thru|through|a"


@lru_cache(maxsize=4096)
def days_named(label: str) -> Days:
    """Those of `Sat`, `1-Weekday`, `Sun-Thu` or `Sat & Sun`. None for any other text."""
    found: set[int] = set()
    for part in re.split(r"(?i)[,&/+]| and | y ", label):
        names = [word for word in _words(part) if not re.fullmatch(_FILLER, word)]
        ends = [_NAMES.get(name, Days()) for name in names]
        if not (1 <= len(ends) <= 2 and all(ends)) or len("".join(names)) < 2:
            return Days()
        first, last = min(ends[0]), max(ends[-1])
        between = ((first + day) % 7 for day in range((last - first) % 7 + 1))
        found.update(*ends, () if _HOLIDAY in ends else between)
    return Days(found)


def day_type_in(title: object) -> Days | None:
    """The days that a title such as `Saturday service` or `Monday to Friday` names."""
    names = _words(title) if isinstance(title, str) else []
    phrases = (" ".join(names[at : at + size]) for at in range(len(names)) for size in (2, 3))
    days = [_NAMES[name] for name in names if name in _IN_TITLES]
    is_weekday = WEEKDAY in days or WEEKDAY in map(days_named, phrases)
    return WEEKDAY if is_weekday else next(iter(days), None)


def is_workday(label: str) -> bool:
    """Whether the label is one of Monday to Friday, which are days of one type."""
    return len(days := days_named(label)) == 1 and days <= WEEKDAY


def _words(text: str) -> list[str]:
    """In the singular, and with such as `week day` as one."""
    names = re.sub(_JOINED, lambda found: found[0].replace(" ", ""), words(text)).split()
    return [name[:-1] if name[-1] == "s" and name[:-1] in _IN_TITLES else name for name in names]
