"""What the search aims for, and the check that a plan did not get there by luck."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from xlbus.model import limits
from xlbus.model.arrays import Floats
from xlbus.model.timetable import Timetable
from xlbus.planning.search.parameters import Validation, Worth
from xlbus.simulation import simulate_all
from xlbus.simulation.days import Days, Stream
from xlbus.simulation.outcome import Outcome


@dataclass(frozen=True, eq=False)
class Target:
    """The share that may be missed in each group of riders that is judged.

    A group is a direction's riders, or those of one of its stations or hours.
    """

    asked: float  # what the planner allows
    allowed: Floats | float  # that, or more where it is out of reach

    def missed_over_allowed(self, outcome: Outcome, margins: float = 1) -> Floats:
        """By group: missed plus so many margins of error, over the allowed. Up to 1 will do."""
        mean, high = _missed(outcome)
        ratios: Floats = (high + (margins - 1) * (high - mean)) / self.allowed
        return ratios

    def eased_to(self, best: Outcome) -> Self:
        """Wherever even the best outcome falls short, settle for coming near it."""
        _, high = _missed(best)
        near = high + Worth.NEAR_ENOUGH * self.asked
        return type(self)(self.asked, np.where(high > self.allowed, near, self.allowed))

    def without_the_unreachable(self, days: Days, timetable: Timetable) -> Self:
        """Eased by what no bus can mend, such as riders who come after the last."""
        (never_full,) = simulate_all(days, [timetable], capacity=limits.RIDERS)
        return self.eased_to(never_full)

    def validation(self, days: Days, timetable: Timetable, reported: Outcome) -> Outcome:
        """The outcome that decides whether a timetable that passed on the reported days is safe.

        That is the reported one where it is large and clear, and otherwise one on further days.
        """
        outcome, trusted = reported, max(reported.days, Validation.FEWEST_DAYS)
        for count in trusted, min(3 * trusted, Validation.MOST_DAYS), Validation.MOST_DAYS:
            if count > outcome.days and (outcome.days < trusted or not self.is_clear(outcome)):
                (outcome,) = simulate_all(days, [timetable], Stream.CONFIRMATION, count)
        return outcome

    def is_clear(self, outcome: Outcome) -> bool:
        return bool(self.missed_over_allowed(outcome, Validation.CLEAR_MARGINS).max() <= 1)


def _missed(outcome: Outcome) -> Floats:
    """The mean and the upper limit, each by group."""
    shares = [share for direction in outcome.directions for share in direction.judged]
    return np.array([(each.mean, each.high) if each else (0, 0) for each in shares]).T
