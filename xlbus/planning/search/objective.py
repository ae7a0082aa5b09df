"""One objective for every `Minimise`: a sum of measures at their prices, within limits.

Its unit is a trip: what an average trip costs, or for `wait`, the waiting that one more saves.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlbus.model.arrays import Floats
from xlbus.model.line import Line
from xlbus.model.settings import ANY, BUSES, COST, HOURS, WAIT
from xlbus.planning.search.annealing import Prices
from xlbus.planning.search.budget import Budget
from xlbus.planning.search.candidate import (
    CHANGES,
    KM,
    LATE_MIN,
    MISSED,
    ODD_HEADWAYS,
    PLATFORM_MIN,
    RUNNING_MIN,
    TRIPS,
    TRIPS_ASTRAY,
    WAIT_MIN,
)
from xlbus.planning.search.parameters import Worth

_NEVER_WORTH_IT = 1e5  # in trips


class AverageTrip(NamedTuple):
    """A trip of the search's first timetable, by which all else is priced."""

    of: int  # how many that has
    platform_min: float
    running_min: float
    km: float
    wait_min: float  # that of all its riders


class Objective:
    """What one search keeps low. `minimised` is a value of `Minimise`.

    `wait_an_hour` adds the riders' waiting to `hours`: so many minutes of it are worth an hour.
    """

    def __init__(
        self,
        line: Line,
        minimised: str,
        budget: Budget,
        trip: AverageTrip,
        groups: int,
        wait_an_hour: float | None = None,
    ) -> None:
        self.budget, self._line, self._trip = budget, line, trip
        change_min = Worth.CHANGE_FOR_WAIT_MIN if wait_an_hour else Worth.CHANGE_MIN
        self.change_price = change_min / trip.platform_min
        self.price, self.bus_price = np.zeros(MISSED + groups), 0.0
        self.price[CHANGES : CHANGES + 2] = self.change_price
        self.price[ODD_HEADWAYS : ODD_HEADWAYS + 2] = 10 * _NEVER_WORTH_IT
        # Trips that are fixed are paid for, so they go where they save most waiting.
        self._is_prepaid = minimised == WAIT or bool(
            budget.trips and minimised not in (HOURS, COST)
        )
        self.counts_trips = not self._is_prepaid and minimised not in (BUSES, HOURS, COST)
        waiting = (1 if self._is_prepaid else Worth.WAITING) / trip.wait_min
        if wait_an_hour:
            waiting = 60 / (wait_an_hour * trip.platform_min)
        self.price[WAIT_MIN : WAIT_MIN + 2] = waiting
        self.price[TRIPS : TRIPS + 2] = 1 if self.counts_trips else Worth.FREE_TRIP
        if minimised == COST:
            self._set_costs()
        elif not (self._is_prepaid or self.counts_trips):
            self.price[PLATFORM_MIN] = 1 / trip.platform_min
        if minimised == HOURS and not wait_an_hour:
            self.bus_price = trip.of * Worth.BUS_IN_A_TIE
        elif minimised == BUSES and (line.settings.headways == ANY or self._is_prepaid):
            self.bus_price = _NEVER_WORTH_IT
        elif minimised == BUSES:
            hours, share = Worth.BUS_IN_BANDS
            self.bus_price = max(hours * 60 / trip.platform_min, share * trip.of)

    def rank(self, measures: Floats, buses: int) -> tuple[float, ...]:
        """What orders the plans that meet the target. Its last part is their cost, in trips."""
        cost = float(self.price @ measures) + self.bus_price * buses
        if not self.counts_trips:
            return (cost,)
        counts = np.s_[TRIPS:WAIT_MIN]  # of trips, changes and odd headways
        return round(float(self.price[counts] @ measures[counts]), 6), buses, cost

    def prices(
        self, fleet: int | None, missed: Floats | None = None, missed_price: ArrayLike = 0
    ) -> Prices:
        """For one run of the annealing, with each penalty at a first guess.

        `missed` limits each group's riders missed; `missed_price` is the most that one is worth.
        """
        limit, (penalty, softness) = np.full(len(self.price), np.inf), np.ones((2, len(self.price)))
        dearest, trip = np.full(len(self.price), _NEVER_WORTH_IT), self._trip

        def hold(measure: int | slice, most: ArrayLike, soft: ArrayLike, guess: ArrayLike) -> None:
            limit[measure], softness[measure], penalty[measure] = most, soft, guess

        hold(LATE_MIN, 0, _NEVER_WORTH_IT, 4 / trip.platform_min)
        hold(TRIPS_ASTRAY, 0, _NEVER_WORTH_IT, 0.5)
        dearest[TRIPS_ASTRAY] = _NEVER_WORTH_IT**2  # dearer even than odd headways
        if hours := self.budget.platform_hours:
            hold(PLATFORM_MIN, hours * 60, hours * 60 / 12, 1 / trip.platform_min)
        hold(np.s_[CHANGES : CHANGES + 2], Worth.MOST_CHANGES, 3, self.change_price / 8)
        dearest[CHANGES : CHANGES + 2] = trip.of / 4
        if missed is not None:  # about 1% more trips leave 10% fewer riders behind
            guess = np.minimum(trip.of / 10 / len(missed) / missed, missed_price)
            hold(np.s_[MISSED:], missed, missed / 5, guess)
            dearest[MISSED:] = missed_price
        needs_blocks = hours or self.price[:LATE_MIN].any()
        buses = fleet or (2**31 if needs_blocks else 0)
        fixed = np.array(self.budget.trips, np.int64)
        return Prices(self.price, limit, penalty, softness, dearest, fixed, buses)

    def _set_costs(self) -> None:
        settings, trip = self._line.settings, self._trip
        a_bus, running_hour, km = (cost or 0.0 for cost in settings.costs)
        costs = np.array([(settings.cost_per_platform_hour or 0) / 60, running_hour / 60, km])
        a_trip = costs @ [trip.platform_min, trip.running_min, trip.km]
        if not a_trip:  # only buses cost
            self.bus_price, self.price[PLATFORM_MIN] = _NEVER_WORTH_IT, 1 / trip.platform_min
        else:
            self.price[[PLATFORM_MIN, RUNNING_MIN, KM]] = costs / a_trip
            self.bus_price = a_bus / a_trip
