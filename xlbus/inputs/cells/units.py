"""The units that a heading may name, and their sizes in the units that xlbus works in."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from xlbus.inputs.cells.names import words

SLOWEST_KMH, FASTEST_KMH = 3, 200


class Unit(NamedTuple):
    suffix: str  # as it follows a name in a heading
    size: float = 1


Units = Mapping[str, Unit]  # by spelling


def _spelled(unit: Unit, spellings: str) -> dict[str, Unit]:
    return dict.fromkeys(spellings.split(), unit)


PERCENT = Unit("(%)")
MINUTES_AND_SECONDS = Unit("(mm:ss)")
PER_HOUR = Unit("per hour")
TIME = (
    _spelled(Unit("(min)"), "min mins minute minutes minutos m hhmmss hmmss")
    | _spelled(MINUTES_AND_SECONDS, "mmss")
    | _spelled(Unit("(s)", 1 / 60), "s sec secs second seconds seg segs segundos")
    | _spelled(Unit("(h)", 60), "h hr hrs hours horas")
)
DISTANCE = (
    _spelled(Unit("(km)"), "km kms kilometres kilometers kilometros")
    | _spelled(Unit("(m)", 0.001), "m metres meters metros mts")
    | _spelled(Unit("(mi)", 1.609344), "mi mile miles millas")
    | _spelled(Unit("(ft)", 0.0003048), "ft feet pies")
)
SHARE = _spelled(PERCENT, "percent pct percentage porcentaje percentofmean percentofthemean")
RIDERS = _spelled(PER_HOUR, "perhour perhr perh perhora porhora anhour hourly pph") | _spelled(
    Unit("per period"), "perperiod perday porperiodo pordia"
)
_ALL = TIME | DISTANCE | SHARE | RIDERS
_OTHER_RIDERS = re.compile(
    r"\b((per|por) (week|semana|month|mes|year|ano|trip|viaje)|thousands"
    r"|(totals?|sum)\b.* \d+ (week ?)?days"
    r"|(weekly|monthly|annual|yearly) (totals?|rider\w+|passengers|boardings|trips))\b"
)
_QUALIFIED = re.compile(r"(?i)[(\[/%]|(?<![a-z])(per|por|trip|weekly|monthly|annual)(?![a-z])")


def split_unit(heading: str, units: Units) -> tuple[str, Unit | None]:
    """The heading's name, squashed, and its unit if that is one of these: `mean` and seconds."""
    parts = words(heading).split()
    if parts[:1] in (["hourly"], ["percent"]):
        parts = [*parts[1:], parts[0]]
    for start in range(max(len(parts) - 4, 0), len(parts)):
        if unit := units.get("".join(parts[start:])):
            name = parts[:start]
            return "".join(name[:-1] if name[-1:] in (["in"], ["en"]) else name), unit
    return "".join(parts), None


def may_name_unit(heading: str) -> bool:
    """Whether a heading says more of its figures than their name, as `Mean (ms)` does."""
    return bool(split_unit(heading, _ALL)[1] or _QUALIFIED.search(heading))


def unit_in_title(title: str, units: Units) -> Unit | None:
    """The unit of a title such as `Run times in seconds`, `Times (s)` or `Riders per hour`."""
    named = re.findall(r"\b(?:in|en) (\w{3,})|\b((?:per|por) \w+)|^(pph)$", words(title))
    spellings = [*map("".join, named), *map(words, re.findall(r" [(\[](.*?)[)\]]", title))]
    return next(filter(None, (units.get(text.replace(" ", "")) for text in spellings)), None)


def doubts_riders(title: str) -> bool:
    """Whether a title or footnote says that figures are not one day's riders in each period."""
    return bool(_OTHER_RIDERS.search(words(title)))


def minutes_in(title: str) -> int | None:
    """The time that a title's riders are counted over: 15 for `Riders per 15 minutes`."""
    text = words(title)
    if found := re.search(r"\b(?:per|por) (\d* ?)min(ute|uto)?s?\b", text):
        return int(found[1].strip() or 1)
    return 60 if re.search(r"\b((per|por|an) (hour|hora)|hourly)\b", text) else None


def is_unit(cell: object) -> bool:
    """Whether the cell is `min`, `(km)`, `hh:mm` or a mere dash, as in a row of units."""
    if not isinstance(cell, str):
        return False
    name = split_unit(cell, _ALL)[0]
    return bool(re.fullmatch(r"(hh?mm(ss)?|pax|riders|passengers|pasajeros|deg(rees)?)?", name))


def is_possible_speed(km: float, minutes: float) -> bool:
    """Whether a bus or a train could cover a whole route in this time."""
    return SLOWEST_KMH * minutes <= km * 60 <= FASTEST_KMH * minutes
