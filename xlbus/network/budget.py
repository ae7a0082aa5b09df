"""What a network may spend: as the planner writes it, and in figures."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple, Self

from xlbus.model.errors import InputError, require
from xlbus.model.words import counted
from xlbus.network.year import Year

_TODAY = "today", "hoy"
_NUMBER = re.compile(r"(\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d+)?")
_SLACK = 1e-9  # so that 29% of 100 buses is not 28


class Amount(NamedTuple):
    """A number, or a share of today's."""

    value: float
    is_share: bool

    @classmethod
    def parse(cls, text: str | None, name: str, whole: bool) -> Self | None:
        if text is None:
            return None
        bare = text.strip().casefold()
        if bare in _TODAY:
            return cls(1, True)
        is_share, digits = bare.endswith("%"), bare.removesuffix("%").strip()
        value = float(digits.replace(",", "")) if _NUMBER.fullmatch(digits) else 0.0
        if not 0 < value < math.inf or (whole and not is_share and not value.is_integer()):
            number = "a whole number" if whole else "a number"
            raise InputError(
                f'{name}: found "{text}"; expected {number} above 0, the word today, or a share of'
                " today's such as 90%."
            )
        return cls(value / 100 if is_share else value, is_share)


class Budget(NamedTuple):
    """The most buses on any day, and the most platform hours and money in a year."""

    fleet: int | None = None
    platform_hours: float | None = None
    cost: float | None = None

    @property
    def is_only_buses(self) -> bool:
        return self.platform_hours is None and self.cost is None

    def scaled(self, share: float) -> "Budget":
        """With so much of the hours and money; or where only buses are limited, of those."""
        if self.is_only_buses:
            return Budget(_whole((self.fleet or 0) * share))
        hours, cost = (limit and limit * share for limit in (self.platform_hours, self.cost))
        return Budget(self.fleet, hours, cost)

    def __str__(self) -> str:
        parts = [
            self.fleet is not None and counted(self.fleet, "bus", "buses"),
            self.platform_hours is not None and f"{self.platform_hours:,.0f} platform hours a year",
            self.cost is not None and f"a cost of {self.cost:,.0f} a year",
        ]
        *first, last = (part for part in parts if part)
        return f"{', '.join(first)} and {last}" if first else last


class Asked(NamedTuple):
    """A budget whose parts may be shares of today's."""

    fleet: Amount | None
    platform_hours: Amount | None
    cost: Amount | None

    @classmethod
    def parse(
        cls, fleet: str | None, hours: str | None, money: str | None, names: Sequence[str]
    ) -> Self | None:
        """None where nothing is limited. `names` are what an error calls the three."""
        asked = cls(*map(Amount.parse, (fleet, hours, money), names, (True, False, False)))
        return asked if any(asked) else None

    @property
    def needs_today(self) -> bool:
        return any(amount and amount.is_share for amount in self)

    def in_figures(self, today: Year | None) -> Budget:
        def figure(amount: Amount | None, todays: float | None) -> float | None:
            return amount and amount.value * ((todays or 0) if amount.is_share else 1)

        fleet, hours, cost = map(figure, self, today[:3] if today else (None,) * 3)
        require(fleet is None or _whole(fleet), "That share of today's fleet is under one bus.")
        return Budget(None if fleet is None else _whole(fleet), hours, cost)


def _whole(buses: float) -> int:
    return math.floor(buses * (1 + _SLACK))
