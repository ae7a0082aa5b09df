"""How many riders the forecast may miss, as simulation corrects it."""

import numpy as np

from xlbus.model.arrays import Floats, ratio
from xlbus.planning.search.parameters import Correction, Validation, Worth
from xlbus.planning.search.target import Target
from xlbus.simulation.outcome import Outcome


class MissedLimit:
    """The limit on the forecast of riders missed, and the price of breaking it, all by group."""

    def __init__(self, target: Target, riders: Floats, busload: float) -> None:
        self.target = target
        self._allowed = np.maximum(target.allowed * riders, 1e-6)
        self.riders = self._allowed  # those forecast to be missed by a plan that just passes
        self._validation_miss_ratio = np.ones(len(riders))  # further days, over the reported
        self._last, self._slope = np.full((2, len(riders)), np.nan), np.ones(len(riders))  # in logs
        # A quiet station can fail the target as well as a busy one, so its riders count for more.
        weight = np.maximum(self._allowed.mean() / self._allowed, 1)
        self._price: Floats = weight / (Worth.LEAST_SAVED * busload)

    def after(self, failures: int) -> Floats:
        """The limit for the next candidate, which is more cautious after each failure."""
        caution = Correction.CAUTION * (1 + failures**2)
        return self.riders * (1 - caution) / self._validation_miss_ratio

    def clear_share(self, outcome: Outcome) -> Floats:
        """The share of the limit at which a plan like this one would need no further days."""
        clearly = self.target.missed_over_allowed(outcome, Validation.CLEAR_MARGINS)
        share = ratio(self.target.missed_over_allowed(outcome), clearly, 1)
        return share.clip(1 - Correction.RESERVE)

    @property
    def price(self) -> Floats:
        """The most, in trips, that a forecast rider is worth, who may stand for several."""
        price: Floats = self._price * (self._allowed / self.riders).clip(1, 10)
        return price

    def over_allowed(self, outcome: Outcome) -> Floats:
        """Missed over allowed, as it is expected to be on further days."""
        return self.target.missed_over_allowed(outcome) * self._validation_miss_ratio

    def excess(self, outcome: Outcome) -> float:
        """The penalty, in trips, for missing more riders than the target allows."""
        return float(np.maximum(self.over_allowed(outcome) - 1, 0) @ (self._allowed * self._price))

    def correct(self, forecast: Floats, outcome: Outcome) -> None:
        """Scale the limit by how a simulation differed from its forecast."""
        simulated = self.target.missed_over_allowed(outcome)
        change = (forecast / self.riders + Correction.PRIOR) / (simulated + Correction.PRIOR)
        # What is simulated mostly moves less than what is forecast, so the step must be longer.
        stepped = self.riders * change ** np.where(simulated > 1, 1.5, 1.25)
        # Where two trials far apart have shown it to move much more, follow their secant.
        now = np.log([forecast.clip(1e-9), simulated.clip(1e-9)])
        run, rise = now - self._last
        is_telling = (abs(run) > 0.4) & (np.minimum(now[1], self._last[1]) > np.log(0.1))
        self._slope, self._last = np.where(is_telling, ratio(rise, run), self._slope), now
        is_steep = (self._slope > 1.4) & (simulated > 0.1)
        secant = np.exp(now[0] - now[1] / self._slope.clip(1))
        self.riders = np.where(is_steep, secant, stepped)

    def tighten(self, reported: Outcome, further: Outcome) -> None:
        """Allow for further days that were worse than the reported ones."""
        needed = self.target.missed_over_allowed(further, Validation.CLEAR_MARGINS)
        seen = np.maximum(self.target.missed_over_allowed(reported), 1e-3)
        worse = np.where(needed > 1, needed * (1 + 2 * Correction.CAUTION) / seen, 1)
        self._validation_miss_ratio = np.maximum(self._validation_miss_ratio, worse)
