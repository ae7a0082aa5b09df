"""A study, one direction at a time."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from xlbus.model.arrays import Floats
from xlbus.model.direction import Direction
from xlbus.model.timetable import Pattern, Timetable
from xlbus.planning.plans import Frequency
from xlbus.simulation.outcome import DirectionOutcome, Outcome
from xlbus.study.result import Study

PatternKind = Literal["full", "short turn", "express"]


@dataclass(frozen=True)
class DirectionStudy:
    """One direction's trips, and what they did. A planner's own timetable may give it none."""

    number: int
    direction: Direction
    trips: Timetable
    frequencies: tuple[Frequency, ...]
    outcome: DirectionOutcome
    one_day: Floats
    failing: tuple[bool, ...]  # for each share of `outcome.judged`: it misses the target

    @property
    def name(self) -> str:
        return self.direction.name

    @property
    def target_met(self) -> bool:
        return not any(self.failing)

    @property
    def rows_by_pattern(self) -> dict[Pattern, list[int]]:
        """The places of each pattern's trips. The full pattern comes first."""
        groups = [(pattern, rows) for (_, pattern), rows in self.trips.by_pattern().items()]
        return dict(sorted(groups, key=lambda group: group[0] != self.direction.full))

    def passing_times(self) -> Floats:
        """When each trip is due at each station, calling or not. NaN beyond a trip's ends."""
        times = np.full((len(self.trips), len(self.direction.route)), np.nan)
        for pattern, rows in self.rows_by_pattern.items():
            path = self.direction.travel_on(pattern).path(self.trips.departures[rows])
            times[rows, pattern.first : pattern.last + 1] = np.round(path * 60) / 60
        return times


def samples_of(study: Study) -> list[Outcome]:
    """The reported days, and any further days that showed those to be lucky."""
    further = study.plan.failed_validation
    return [study.outcome, further] if further else [study.outcome]


def by_direction(study: Study) -> list[DirectionStudy]:
    plan, allowed = study.plan, study.line.settings.allowed_missed

    def failing(number: int) -> tuple[bool, ...]:
        judged = zip(*(each.directions[number].judged for each in samples_of(study)), strict=True)
        return tuple(any(each.high > allowed for each in shares if each) for shares in judged)

    return [
        DirectionStudy(
            number,
            direction,
            plan.timetable.in_direction(number),
            plan.frequencies_by_direction[number],
            study.outcome.directions[number],
            study.one_day[number],
            failing(number),
        )
        for number, direction in enumerate(study.line.directions)
    ]


def kind_of(pattern: Pattern, direction: Direction) -> PatternKind:
    if pattern.passed:
        return "express"
    return "full" if pattern.calls == direction.full.calls else "short turn"


def has_patterns(study: Study) -> bool:
    """Whether any trip of the plan is other than full."""
    groups = study.plan.timetable.by_pattern()
    return any(pattern != study.line.directions[number].full for number, pattern in groups)
