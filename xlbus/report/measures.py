"""The one table of measures: the tabs, the terminal, JSON, formulas and batch all read it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import TYPE_CHECKING, NamedTuple

from xlbus.report import theme

if TYPE_CHECKING:
    from xlbus.simulation.estimates import Estimate
    from xlbus.study.result import Scored


class Unit(NamedTuple):
    """How a figure is written: in a cell, and with the same digits in text."""

    in_cell: str
    in_text: str
    digits: int

    def rounded(self, value: float) -> float:
        """As Excel shows it: from 15 digits, with halves going up, where Python's go to even."""
        scaled = Decimal(f"{value:.15g}").scaleb(self.digits)
        return float(scaled.to_integral_value(ROUND_HALF_UP).scaleb(-self.digits))

    @property
    def change_in_cell(self) -> str:
        return f"+{self.in_cell};-{self.in_cell};{self.in_cell}"


COUNT = Unit(theme.COUNT, ",.0f", 0)
TENTHS = Unit(theme.TENTHS, ",.1f", 1)
MINUTES = Unit(theme.HUNDREDTHS, ".2f", 2)
MONEY = Unit(theme.MONEY, ",.2f", 2)
SHARE = Unit(theme.PERCENT, ".2%", 4)


@dataclass(frozen=True)
class Measure:
    """One figure of a scored timetable. It is None where the inputs cannot give it."""

    key: str  # in JSON, and in a batch's figures
    label: str  # planners' formulas look for it, so it stays
    unit: Unit
    of: Callable[["Scored"], float | None]
    meaning: str = ""
    in_plain_words: str = ""  # where the label would puzzle a board

    @property
    def plain_label(self) -> str:
        return self.in_plain_words or self.label

    def text(self, scored: "Scored") -> str:
        value = self.of(scored)
        return "" if value is None else format(self.unit.rounded(value), self.unit.in_text)

    def change(self, before: "Scored", after: "Scored") -> float | None:
        """Between the figures as they are printed, so that a reader's own subtraction agrees."""
        old, new = self.of(before), self.of(after)
        if old is None or new is None:
            return None
        return self.unit.rounded(self.unit.rounded(new) - self.unit.rounded(old))

    def relative_change(self, before: "Scored", after: "Scored") -> float | None:
        """The change over the earlier figure. A share has none, since two would be confused."""
        old, change = self.of(before), self.change(before, after)
        return change / old if old and change is not None and self.unit != SHARE else None


def _mean(estimate: "Estimate | None") -> float | None:
    return estimate.mean if estimate else None


def _riders_missed(scored: "Scored") -> float | None:
    total = scored.outcome.total
    return total.missed.mean * total.riders if total.missed else None


TRIPS = Measure("trips", "Trips", COUNT, lambda each: each.plan.trips)
FLEET = Measure(
    "fleet",
    "Fleet",
    COUNT,
    lambda each: each.plan.fleet.size,
    "Peak vehicles",
    "Buses (peak vehicles)",
)
PLATFORM_HOURS = Measure(
    "platform_hours",
    "Platform hours",
    TENTHS,
    lambda each: each.plan.fleet.platform_hours,
    "From pull-out to pull-in, layover included",
)
BUS_HOURS = Measure(
    "bus_hours",
    "Bus-hours",
    TENTHS,
    lambda each: each.plan.fleet.bus_hours,
    "In service, without layover",
    "Hours in service",
)
BUS_KM = Measure("bus_km", "Bus-km", COUNT, lambda each: each.plan.fleet.bus_km, "In service")
EMPTY_HOURS = Measure(
    "empty_hours",
    "Empty hours",
    TENTHS,
    lambda each: each.plan.fleet.empty_hours,
    "Deadhead, with any depot runs",
    "Deadhead hours",
)
EMPTY_KM = Measure(
    "empty_km",
    "Empty km",
    COUNT,
    lambda each: each.plan.fleet.empty_km,
    "Deadhead, without depot runs",
)
COST = Measure("cost", "Cost", MONEY, lambda each: each.plan.fleet.cost, "A day", "Cost a day")
COST_A_YEAR = Measure("cost_a_year", "Cost a year", COUNT, lambda each: each.plan.fleet.cost_a_year)
RIDERS = Measure("riders", "Riders", COUNT, lambda each: each.outcome.total.riders)
MISSED = Measure(
    "missed",
    "Missed",
    SHARE,
    lambda each: _mean(each.outcome.total.missed),
    "Pass-ups: left behind by the first bus",
    "Riders left behind (pass-ups)",
)
RIDERS_MISSED = Measure(
    "riders_missed", "Riders missed a day", COUNT, _riders_missed, "", "Riders left behind a day"
)
WORST_HOUR = Measure(
    "missed_in_worst_hour",
    "Missed, worst hour",
    SHARE,
    lambda each: each.worst_hour.missed if each.worst_hour else MISSED.of(each),
    in_plain_words="Left behind in the worst hour",
)
WAIT = Measure(
    "wait_min",
    "Wait (min)",
    MINUTES,
    lambda each: _mean(each.outcome.total.wait_min),
    "From arriving to boarding",
    "Mean wait (min)",
)
RIDE = Measure("ride_min", "Time on board (min)", MINUTES, lambda each: each.outcome.ride_min)
LATE = Measure("late", "Trips that leave late", SHARE, lambda each: _mean(each.outcome.late))

AT_A_GLANCE = TRIPS, FLEET, PLATFORM_HOURS, COST, COST_A_YEAR, WAIT, MISSED, WORST_HOUR


def known(measures: Iterable[Measure], scored: "Scored") -> list[Measure]:
    """Those that this timetable has a figure for."""
    return [measure for measure in measures if measure.of(scored) is not None]


def figures(measures: Iterable[Measure], scored: "Scored") -> dict[str, float | None]:
    return {measure.key: measure.of(scored) for measure in measures}
