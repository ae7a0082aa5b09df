"""The fewest trips with which one direction meets its target, on the days that will be reported."""

from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from xlbus.model.line import Line
from xlbus.model.timetable import Timetable
from xlbus.planning.allocation import allocate_trips, round_up
from xlbus.planning.calibration.by_trips.departure_search import DepartureSearch
from xlbus.planning.calibration.by_trips.trip_count import cheapest_number, fewest_trips
from xlbus.planning.calibration.goal import Goal
from xlbus.planning.calibration.parameters import Confirmation, Target
from xlbus.planning.departures import timetable_of
from xlbus.planning.limits.dispatch import DispatchLimits, check_trips
from xlbus.planning.loads import heaviest_load
from xlbus.planning.periods import TripsByPeriod
from xlbus.planning.plans import CALIBRATED, Plan
from xlbus.simulation import simulate_all
from xlbus.simulation.days import Days
from xlbus.simulation.outcome import Outcome


class _Trial(NamedTuple):
    planned: TripsByPeriod
    timetable: Timetable
    outcome: Outcome


class TripSearch:
    """Tries numbers of trips on a line of one direction: first even-load's, then better."""

    def __init__(self, line: Line, days: Days) -> None:
        self._line, self._days = line, days
        self._limits = limits = DispatchLimits(line.directions[0], line.settings.fleet)
        self._minutes = limits.periods(1)
        self._load = heaviest_load(limits.direction, self._minutes.end)
        self._even_trials: dict[int, _Trial] = {}
        self._best, self._on_further_days = cache(self._find_best), cache(self._simulate_further)
        self._goal = Goal.of(days, timetable_of([limits], [self._even_load(limits.fewest)]))

    def fewest(self) -> Plan:
        """The fewest trips that meet the target, or come as near as is worth while."""
        limits, goal = self._limits, self._goal
        enough = self._fewest_even()
        if enough is None:
            enough = self._most_worth_running()
            goal = goal.eased_to(self._best(enough).outcome)

        def missed_over_allowed(trips: int) -> float:
            return float(goal.missed_over_allowed(self._best(trips).outcome).max())

        guess = enough - 1 - enough // 100  # the search saves about one trip in a hundred
        trips = fewest_trips(missed_over_allowed, limits.fewest, enough, guess) or enough
        if self._best(trips).outcome.target_met:
            trips = self._fewest_confirmed(trips)
        plan = self.with_trips(trips, confirm=True)
        is_met = self._best(trips).outcome.target_met and not plan.refutation
        return replace(plan, out_of_reach=not is_met)

    def with_trips(self, trips: int, confirm: bool) -> Plan:
        """The best plan found for a number of trips."""
        check_trips(trips, self._limits)
        trial = self._best(trips)
        plan = Plan.made(self._line, CALIBRATED, trial.timetable, [self._limits], [trial.planned])
        if confirm and trial.outcome.target_met and not self._on_further_days(trips).target_met:
            return replace(plan, refutation=self._on_further_days(trips))
        return plan

    def _fewest_even(self) -> int | None:
        """The fewest trips with which even-load meets the goal."""
        limits = self._limits
        busloads = self._load / limits.settings.capacity
        if_full = self._minutes.by_window(np.maximum(busloads, limits.floor(self._minutes)))
        guess = int(round_up(limits, if_full).sum())  # which refuses a day past the limit on trips
        return fewest_trips(self._even_missed_over_allowed, limits.fewest, limits.most, guess)

    def _most_worth_running(self) -> int:
        """The number of trips past which a further one saves hardly anybody."""
        riders, settings = self._limits.direction.demand.total, self._limits.settings
        allowed_riders = settings.allowed_missed * riders
        a_trip = Target.LEAST_SAVED * min(settings.capacity, riders / self._limits.fewest)
        return cheapest_number(
            lambda trips: self._even_missed_over_allowed(trips) * allowed_riders + a_trip * trips,
            [self._limits.fewest, *self._even_trials],
        )

    def _fewest_confirmed(self, trips: int) -> int:
        """The fewest from this number on that also pass on further days, or else the last tried."""

        def missed_over_allowed(trips: int) -> float:
            return float(self._goal.missed_over_allowed(self._on_further_days(trips)).max())

        most = self._limits.most
        last = min(trips + 2 + int(trips * Confirmation.SINGLE_STEPS), most)
        stride = max(trips // 1000 * Confirmation.STRIDE_A_THOUSAND, 1)
        singly = [*range(trips, last, stride), last]
        for trips in singly:
            if self._on_further_days(trips).target_met:
                return trips
        return fewest_trips(missed_over_allowed, trips, most, trips) or trips

    def _simulate_further(self, trips: int) -> Outcome:
        _, timetable, outcome = self._best(trips)
        return (
            self._goal.confirmation(self._days, timetable, outcome)
            if outcome.target_met
            else outcome
        )

    def _find_best(self, trips: int) -> _Trial:
        """The search's timetable, unless even-load meets the goal where that one doesn't."""
        improved = self._simulated(self._departure_search.improve(self._even_load(trips)))
        worst = self._goal.missed_over_allowed(improved.outcome).max()
        if worst > 1 >= self._even_missed_over_allowed(trips):
            return self._even_trials[trips]
        return improved

    @cached_property
    def _departure_search(self) -> DepartureSearch:
        return DepartureSearch(self._limits, self._days, self._goal)

    def _even_missed_over_allowed(self, trips: int) -> float:
        if trips not in self._even_trials:
            self._even_trials[trips] = self._simulated(self._even_load(trips))
        return float(self._goal.missed_over_allowed(self._even_trials[trips].outcome).max())

    def _even_load(self, trips: int) -> TripsByPeriod:
        return TripsByPeriod(
            self._minutes, allocate_trips(self._limits, self._minutes, self._load, trips)
        )

    def _simulated(self, planned: TripsByPeriod) -> _Trial:
        timetable = timetable_of([self._limits], [planned])
        return _Trial(planned, timetable, simulate_all(self._days, [timetable])[0])
