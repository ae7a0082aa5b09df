"""All that is known of a plan, for the reports to show."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from xlbus.model.arrays import Floats
from xlbus.model.line import Line
from xlbus.planning.plans import OWN_TIMETABLE, Plan
from xlbus.simulation.outcome import Outcome


class WorstHour(NamedTuple):
    """The hour, in either direction, in which the largest share of riders is missed."""

    direction: int
    start: float
    end: float
    missed: float


@dataclass(frozen=True)
class Scored:
    """A plan, and what it did on the reported days."""

    plan: Plan
    outcome: Outcome

    @classmethod
    def of(cls, plan: Plan, outcome: Outcome) -> Self:
        """A plan that failed on further days does not meet its target, whatever these say."""
        return cls(plan, replace(outcome, refuted=True) if plan.failed_validation else outcome)

    @property
    def worst_hour(self) -> WorstHour | None:
        """None where nobody is missed."""
        hours = [
            WorstHour(number, hour.start, hour.end, hour.missed.mean)
            for number, own in enumerate(self.outcome.directions)
            for hour in own.hours
            if hour.missed and hour.missed.mean
        ]
        return max(hours, key=lambda hour: hour.missed, default=None)


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """A plan, what it did in simulation, and the timetables that it was set against."""

    line: Line
    plan: Plan
    outcome: Outcome
    rivals: tuple[Scored, ...]
    declined: Mapping[str, str]  # why a method could not give this number of trips
    one_day: tuple[Floats, ...]  # by direction, when each trip left each station on the first day
    without_holding: Scored | None = None
    without_short_turns: Scored | None = None  # the best plan of full trips, where both were tried
    on_typical_street: Outcome | None = None  # where the street values are the paper's
    trade_off: tuple[Scored, ...] = ()
    reasons: tuple[str, ...] = ()  # why the target is missed, and what would help
    cautions: tuple[str, ...] = ()
    floor_trips: int | None = None  # what the max headway alone needs

    @property
    def target_met(self) -> bool:
        return self.outcome.target_met

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.reasons + self.cautions

    @property
    def lead(self) -> Scored:
        return Scored(self.plan, self.outcome)

    @property
    def today(self) -> Scored | None:
        """The Timetable tab, where it stands beside another plan."""
        return next((each for each in self.rivals if each.plan.method == OWN_TIMETABLE), None)

    @property
    def comparison(self) -> tuple[Scored, ...]:
        return (*self.rivals, self.lead)

    def __repr__(self) -> str:
        return (
            f"Study(line={self.line.name!r}, method={self.plan.method!r}, trips={self.plan.trips})"
        )
