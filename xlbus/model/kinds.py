"""The kinds of value that a cell or a setting may hold, with their ranges."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real

from xlbus.model import limits


@dataclass(frozen=True)
class Text:
    expected = "text"

    def allows(self, value: object) -> bool:
        return isinstance(value, str)


@dataclass(frozen=True)
class Flag:
    expected = "yes or blank"

    def allows(self, value: object) -> bool:
        return isinstance(value, bool)


@dataclass(frozen=True)
class Choice:
    """One of some names, each with its synonyms."""

    options: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @property
    def expected(self) -> str:
        return "one of " + ", ".join(self.options)

    def allows(self, value: object) -> bool:
        return isinstance(value, str) and value in self.options


@dataclass(frozen=True)
class Number:
    low: float = 0
    high: float = math.inf
    whole: bool = False
    above: bool = False  # `low` itself is out of range

    @property
    def expected(self) -> str:
        noun = "a whole number" if self.whole else "a number"
        low = f"above {self.low:,.15g}" if self.above else f"from {self.low:,.15g}"
        if self.high == math.inf:
            return f"{noun} {low}" if self.above else f"{noun}, {self.low:,.15g} or more"
        return f"{noun} {low} up to the limit of {self.high:,.15g}"

    def allows(self, value: object) -> bool:
        if not isinstance(value, Real) or isinstance(value, bool):
            return False
        number = float(value)
        in_range = (number > self.low if self.above else number >= self.low) and number <= self.high
        return in_range and math.isfinite(number) and (number.is_integer() or not self.whole)


@dataclass(frozen=True)
class Share(Number):
    """A fraction, which may be typed as `95%`, `0.95` or `95`."""

    high: float = 1

    @property
    def expected(self) -> str:
        return f"a share from {self.low * 100:g}% to {self.high * 100:g}%"


@dataclass(frozen=True)
class Clock(Number):
    """A time of the service day, in minutes."""

    high: float = limits.HOURS * 60

    @property
    def expected(self) -> str:
        return f"a time such as 6:30 or 25:15, within the limit of {limits.HOURS} hours"


Kind = Text | Flag | Choice | Number
