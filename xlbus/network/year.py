"""A route's day in figures, and what the days of a network come to in a year."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

from xlbus.model.day_types import usual_day_type
from xlbus.model.line import Line


class RouteDay(NamedTuple):
    """One route on one type of day."""

    route: str
    day_type: str  # by its usual name, if it has one
    days_a_year: float | None

    @classmethod
    def of(cls, line: Line) -> Self:
        named = line.settings.day_type
        usual = usual_day_type(named)
        return cls(line.name, usual.name if usual else str(named), line.settings.days_in_year)

    @property
    def day_key(self) -> str:
        return self.day_type.strip().casefold()

    @property
    def key(self) -> tuple[str, str]:
        """The same for two inputs that are one route on one day type."""
        return self.route.strip().casefold(), self.day_key


class Day(NamedTuple):
    """What a timetable takes and gives in a day. Shares and waits are None with no riders."""

    trips: int
    fleet: int
    platform_hours: float
    cost: float | None
    riders: float
    boarded: float
    wait_min: float | None
    missed: float | None

    @classmethod
    def of_all(cls, days: Sequence["Day"]) -> Self:
        """Routes that run on one day, as one."""
        costs = [day.cost for day in days if day.cost is not None]
        return cls(
            sum(day.trips for day in days),
            sum(day.fleet for day in days),
            sum(day.platform_hours for day in days),
            sum(costs) if len(costs) == len(days) else None,
            sum(day.riders for day in days),
            sum(day.boarded for day in days),
            mean((day.wait_min, day.boarded) for day in days),
            mean((day.missed, day.riders) for day in days),
        )

    @property
    def waiting_min(self) -> float:
        """Of all riders: one who is never carried is no saving."""
        return (self.wait_min or 0) * self.riders

    @property
    def riders_missed(self) -> float:
        return (self.missed or 0) * self.riders


class Year(NamedTuple):
    """A network's totals. Those for the year are None unless every route has the figure."""

    fleet: int
    platform_hours_a_year: float | None
    cost_a_year: float | None
    wait_min: float | None
    missed: float | None

    @classmethod
    def of(cls, routes: Sequence[RouteDay], days: Sequence[Day]) -> Self:
        counts = [route.days_a_year for route in routes]
        weighed = list(zip(weights(routes), days, strict=True))
        return cls(
            max(fleets(routes, days).values(), default=0),
            _for_the_year(counts, [day.platform_hours for day in days]),
            _for_the_year(counts, [day.cost for day in days]),
            mean((day.wait_min, count * day.boarded) for count, day in weighed),
            mean((day.missed, count * day.riders) for count, day in weighed),
        )


def fleets(routes: Sequence[RouteDay], days: Sequence[Day]) -> Counter[str]:
    """The routes' fleets added up, by day type."""
    buses = Counter[str]()
    for route, day in zip(routes, days, strict=True):
        buses[route.day_key] += day.fleet
    return buses


def weights(routes: Sequence[RouteDay]) -> list[float]:
    """Each one's days a year; or where any is not known, one day each."""
    counts = [route.days_a_year or 0 for route in routes]
    return counts if all(counts) else [1] * len(counts)


def mean(weighed: Iterable[tuple[float | None, float]]) -> float | None:
    pairs = list(weighed)
    total = sum(weight for _, weight in pairs)
    return sum((value or 0) * weight for value, weight in pairs) / total if total else None


def _for_the_year(counts: Sequence[float | None], daily: Sequence[float | None]) -> float | None:
    if not daily or None in counts or None in daily:
        return None
    return sum((count or 0) * (value or 0) for count, value in zip(counts, daily, strict=True))
