"""All that is known of a plan, for the reports to show."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from xlbus.model.arrays import Floats
from xlbus.model.line import Line
from xlbus.planning.plans import Plan
from xlbus.simulation.outcome import Outcome


@dataclass(frozen=True)
class Scored:
    """A plan, and what it did on the reported days."""

    plan: Plan
    outcome: Outcome

    @classmethod
    def of(cls, plan: Plan, outcome: Outcome) -> Self:
        """A plan that failed on further days does not meet its target, whatever these say."""
        return cls(plan, replace(outcome, refuted=True) if plan.refutation else outcome)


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
    def comparison(self) -> tuple[Scored, ...]:
        return (*self.rivals, Scored(self.plan, self.outcome))

    def __repr__(self) -> str:
        return (
            f"Study(line={self.line.name!r}, method={self.plan.method!r}, trips={self.plan.trips})"
        )
