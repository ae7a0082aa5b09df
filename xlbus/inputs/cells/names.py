"""When two names are the same, and which name was meant."""

import re
import unicodedata
from collections.abc import Mapping
from difflib import get_close_matches
from functools import lru_cache

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))

_CODED = re.compile(r"\(?(\d\w*) ?[-–.):_] ?([^\W\d].*)")

_UNITS = {
    " (min)": ("min", "", "mins", "minutes", "minutos", "inminutes", "enminutos"),
    " (s)": ("s", "", "sec", "secs", "seconds", "seg", "segundos"),
}


@lru_cache(maxsize=4096)
def squashed(name: str) -> str:
    """The name without case, accents, spaces or punctuation: `Mean (min)` is `meanmin`."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", name).casefold())


@lru_cache(maxsize=4096)
def words(heading: str) -> str:
    """The heading as plain words: `AvgOns/hr_(%)` is `avg ons per hr percent`."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{3})", " ", heading[:200])
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).casefold()
    return " ".join(re.findall(r"[^\W_]+", text.replace("/", " per ").replace("%", " percent ")))


def spellings(*names: str) -> list[str]:
    """The names squashed, each with its unit spelled out and left out."""
    found = []
    for name in names:
        unit = next((unit for unit in _UNITS if name.endswith(unit)), "")
        found += [squashed(name.removesuffix(unit)) + end for end in _UNITS.get(unit, [""])]
    return found


def short_forms(label: str) -> list[str]:
    """The label squashed, then its other forms: `2-Saturday` is also `2` and `saturday`."""
    forms = [squashed(label) if re.search(r"[^\W\d]", label) else label]
    if coded := _CODED.fullmatch(label):
        forms += [squashed(coded[1]), squashed(coded[2])]
    return forms


def trimmed(text: str) -> str:
    """The text without stray spaces and invisible marks."""
    plain = text if text.isascii() else unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    return " ".join(plain.split())


def nearest(found: str, names: Mapping[str, str], likeness: float = 0.6) -> str | None:
    """The name that is most like what was found, if any is near enough.

    `names` leads from each spelling to the name to offer for it.
    """
    by_squashed = {squashed(spelling): name for spelling, name in names.items()}
    close = get_close_matches(squashed(found[:100]), by_squashed, n=1, cutoff=likeness)
    return by_squashed[close[0]] if close else None


def suggestion(found: str, names: Mapping[str, str]) -> str:
    """A sentence that offers the nearest name, or nothing."""
    name = nearest(found, names)
    return f' Did you mean "{name}"?' if name else ""
