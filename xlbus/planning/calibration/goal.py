"""What the calibrated plan aims for, and the check that it did not get there by luck."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from xlbus.model import limits
from xlbus.model.arrays import Floats
from xlbus.model.line import Line
from xlbus.model.settings import BUSES, TRIPS
from xlbus.model.timetable import Timetable
from xlbus.planning.calibration.parameters import Confirmation, Target
from xlbus.planning.plans import Plan
from xlbus.simulation import simulate_all
from xlbus.simulation.days import Days, Stream
from xlbus.simulation.outcome import Outcome


@dataclass(frozen=True, eq=False)
class Goal:
    """The share that may be missed in each group of riders that is judged.

    A group is a direction's riders, or those of one of its stations or hours.
    """

    target: float  # what the planner allows
    allowed: Floats | float  # that, or more where it is out of reach

    @classmethod
    def of(cls, days: Days, sparsest: Timetable) -> Self:
        """The target, eased by what no bus can mend, such as riders who come after the last."""
        target = days.line.settings.allowed_missed
        (never_full,) = simulate_all(days, [sparsest], capacity=limits.RIDERS)
        return cls(target, target).eased_to(never_full)

    def missed_over_allowed(self, outcome: Outcome, margins: float = 1) -> Floats:
        """By group: missed plus so many margins of error, over the allowed. Up to 1 will do."""
        mean, high = _missed(outcome)
        ratios: Floats = (high + (margins - 1) * (high - mean)) / self.allowed
        return ratios

    def eased_to(self, best: Outcome) -> Self:
        """Wherever even the best outcome falls short, settle for coming near it."""
        _, high = _missed(best)
        near = high + Target.NEAR_ENOUGH * self.target
        return type(self)(self.target, np.where(high > self.allowed, near, self.allowed))

    def confirmation(self, days: Days, timetable: Timetable, reported: Outcome) -> Outcome:
        """The outcome that decides whether a timetable that passed on the reported days is safe.

        That is the reported one where it is large and clear, and otherwise one on further days.
        """
        outcome, trusted = reported, max(reported.days, Confirmation.FEWEST_DAYS)
        first_look = min(trusted * Confirmation.FIRST_LOOK, Confirmation.MOST_DAYS)
        for count in trusted, first_look, Confirmation.MOST_DAYS:
            ratios = self.missed_over_allowed(outcome, Confirmation.CLEAR_MARGINS)
            if count > outcome.days and (outcome.days < trusted or ratios.max() > 1):
                (outcome,) = simulate_all(days, [timetable], Stream.CONFIRMATION, count)
        return outcome


def minimised(line: Line, plan: Plan) -> tuple[float, ...]:
    """What `Minimise` asks to keep low, in order of importance."""
    fleet = plan.fleet
    if line.minimised == BUSES:
        return fleet.size, round(fleet.hours, 1)
    return (plan.trips if line.minimised == TRIPS else round(fleet.cost or 0, 6),)


def _missed(outcome: Outcome) -> Floats:
    """The mean and the upper limit, each by group."""
    shares = [share for direction in outcome.directions for share in direction.judged]
    return np.array([(each.mean, each.high) if each else (0, 0) for each in shares]).T
