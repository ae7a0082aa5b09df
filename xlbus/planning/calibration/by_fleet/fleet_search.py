"""The fewest buses, or the least cost, with which a whole line meets its target.

The fleet program plans on a forecast of the riders missed. Each of its timetables is simulated,
and the forecast's allowance is corrected by what the simulation found, until the two agree.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Floats
from xlbus.model.errors import ConflictError
from xlbus.model.line import Line
from xlbus.model.settings import BUSES, COST, TRIPS
from xlbus.model.timetable import Pattern
from xlbus.planning.allocation import allocate_trips, round_up, whole_numbers
from xlbus.planning.calibration.by_fleet.forecast import Forecast
from xlbus.planning.calibration.goal import Goal
from xlbus.planning.calibration.parameters import Buses, Target
from xlbus.planning.departures import FleetDispatcher, timetable_of
from xlbus.planning.limits.dispatch import DispatchLimits, check_trips
from xlbus.planning.loads import heaviest_load
from xlbus.planning.lp.fleet_program import FleetProgram, Prices, Supply
from xlbus.planning.periods import TripsByPeriod
from xlbus.planning.plans import CALIBRATED, Plan
from xlbus.simulation import simulate_all
from xlbus.simulation.days import Days
from xlbus.simulation.outcome import Outcome


class _Trial(NamedTuple):
    plan: Plan
    outcome: Outcome
    missed_over_allowed: Floats  # by group, on the reported days
    allowance: Floats  # by group: the riders forecast to be missed at which it would just pass
    is_at_limit: bool  # the program could not keep within the allowance that it aimed for


class FleetSearch:
    """Plans all directions and patterns of a line together."""

    def __init__(
        self, line: Line, days: Days, short: Sequence[Sequence[Pattern]], trips: Sequence[int] = ()
    ) -> None:
        """`short` has each direction's short patterns. `trips` fixes the total, or each one's."""
        self._line, self._days, self._trips = line, days, trips
        self._limits = limits = [DispatchLimits(each) for each in line.directions]
        for count, own in zip(
            trips, [[each] for each in limits] if trips[1:] else [limits], strict=False
        ):
            check_trips(count, *own)
        self._goal = Goal.of(line, timetable_of(limits, [_sparsest(each) for each in limits]))
        self._forecasts = [Forecast(n, each, short[n]) for n, each in enumerate(limits)]
        spans = min(sum(window.seconds for window in each.windows) for each in limits) / 60
        fastest = 4 * max(
            *(each.peak_per_min for each in self._forecasts), sum(trips) / spans, 0.25
        )
        ways = [each.ways(fastest) for each in self._forecasts]
        self._program = FleetProgram(line, limits, ways, _prices(line), trips)
        self._dispatcher = FleetDispatcher(line, limits)

        riders = np.concatenate([each.riders for each in self._forecasts])
        self._allowed_riders = np.maximum(self._goal.allowed * riders, 1e-6)
        self._allowance = self._allowed_riders
        self._handicap = np.ones(len(riders))  # how much worse further days were than the reported
        busload = min(line.settings.capacity, riders.sum() / sum(each.fewest for each in limits))
        self._rider_price = 1 / (Target.LEAST_SAVED * busload)
        self._program.set_missed_price((1 if trips else 0.02) / line.settings.capacity)
        self._trials: list[_Trial] = []

    def best(self, confirm: bool = True) -> Plan:
        """The plan that meets the target on the least, or else comes nearest within the limits."""
        most = self._line.settings.fleet
        fleet = self._fewest_buses(most) if self._line.minimised == BUSES else most
        if fleet:
            self._settle(fleet)
        else:
            self._settle(None)
        if self._line.minimised == COST and self._line.settings.cost_per_bus:
            self._try_fewer_buses()
        return self._confirmed(fleet, most) if confirm else self._chosen().plan

    def least_missed(self, fleet: int) -> Plan | None:
        """The plan that misses the fewest riders with so many buses, where the trips are fixed."""
        planned = self._planned(0 * self._allowance, fleet, 1)
        return planned and planned[0]

    def _fewest_buses(self, most: int | None) -> int | None:
        """The fewest with which a timetable passed; `most` where none did."""
        too_few, enough = 0, (most or math.inf) + 1
        while enough - too_few > 1:
            freely = self._supply(self._allowance, None, Buses.ZEAL)
            assert freely is not None
            if self._trials and enough == math.inf and self._is_beyond(freely, 1):
                break  # it is not for want of buses
            reachable = np.maximum(self._allowance, freely.missed)
            wanted = math.ceil(self._program.fewest_buses(reachable) - 1e-6)
            fleet = int(min(max(wanted, too_few + 1), enough - 1))
            allowance = self._allowance
            if trial := self._pass(fleet):
                enough = trial.plan.fleet.size
            else:
                too_few = fleet
                self._allowance = allowance if enough < math.inf else self._allowance
        return int(enough) if enough <= (most or 1e9) else most

    def _pass(self, fleet: int) -> _Trial | None:
        """A timetable with which this fleet meets the goal, if a few rounds find one."""
        for _ in range(Buses.ROUNDS_TO_PASS):
            supply = self._supply(self._allowance, fleet, Buses.ZEAL)
            if not supply or (self._trials and self._is_beyond(supply, Buses.HOPELESS)):
                break
            count = len(self._trials)
            trial = self._round(fleet, Buses.AIM_TO_PASS, Buses.ZEAL)
            if trial and self._passes(trial):
                return trial
            if len(self._trials) == count:
                break
        return None

    def _settle(self, fleet: int | None) -> None:
        """Try timetables within a fleet until one passes with no trip to spare."""
        aim, passed = Buses.AIM_TO_SETTLE, any(map(self._passes, self._trials))
        for _ in range(Buses.ROUNDS_TO_SETTLE * (1 if len(self._allowance) <= 2 else 2)):
            count = len(self._trials)
            trial = self._round(fleet, aim, Buses.ZEAL if passed else 1)
            if trial is None:
                return
            if not self._passes(trial):
                if trial.is_at_limit and len(self._trials) == count:
                    return
                aim *= Buses.CAUTION
            elif len(self._trials) == count or self._trips or self._has_none_to_spare(trial):
                return

    def _try_fewer_buses(self) -> None:
        while (chosen := self._chosen()).plan.fleet.size > 1 and self._passes(chosen):
            if self._pass(chosen.plan.fleet.size - 1):
                self._settle(chosen.plan.fleet.size - 1)
            if self._chosen().plan.fleet.size >= chosen.plan.fleet.size:
                return

    def _confirmed(self, fleet: int | None, most: int | None) -> Plan:
        """The best plan that also passes on further days. Each failure makes the goal stricter."""
        for failures in range(1, 3 * Buses.CONFIRMATIONS):
            trial = self._chosen()
            if not trial.outcome.target_met:
                return replace(trial.plan, out_of_reach=not self._trips)
            further = self._goal.confirmation(self._days, trial.plan.timetable, trial.outcome)
            if further.target_met:
                return trial.plan
            if not self._passes(trial):
                break
            ratios = self._goal.missed_over_allowed(further)
            worse = np.where(
                ratios > 1, ratios / Buses.CAUTION / np.maximum(trial.missed_over_allowed, 0.1), 1
            )
            self._handicap = np.maximum(self._handicap, worse)
            self._settle(fleet)
            chosen = self._chosen()
            if (
                fleet
                and fleet != most
                and (not self._passes(chosen) or failures % Buses.CONFIRMATIONS == 0)
            ):
                fleet += 1
                self._settle(fleet)
        return replace(trial.plan, out_of_reach=not self._trips, refutation=further)

    def _round(self, fleet: int | None, aim: float, zeal: float) -> _Trial | None:
        """Plan for a share of the allowance, simulate the plan, and correct the allowance."""
        aimed = self._allowance * aim / self._handicap
        if not (planned := self._planned(aimed, fleet, zeal)):
            return None
        plan, supply = planned
        if same := next((t for t in self._trials if t.plan.timetable == plan.timetable), None):
            return same
        (outcome,) = simulate_all(self._days, [plan.timetable])
        ratios = self._goal.missed_over_allowed(outcome)
        used = supply.missed / self._allowance
        self._allowance = self._allowance * (used + Buses.PRIOR) / (ratios + Buses.PRIOR)
        is_at_limit = bool((supply.missed > aimed * 1.1).any())
        self._trials.append(_Trial(plan, outcome, ratios, self._allowance, is_at_limit))
        return self._trials[-1]

    def _planned(
        self, allowance: Floats, fleet: int | None, zeal: float
    ) -> tuple[Plan, Supply] | None:
        """The program's answer as a timetable. None where the fleet cannot keep the limits."""
        if not (fractions := self._supply(allowance, fleet, zeal)):
            return None
        first = fleet or math.ceil(fractions.fleet - 1e-6)
        for buses in [fleet] if fleet else (first, first + 1, 2 * first + 2):
            for supply in self._program.in_whole_numbers(fractions, buses):
                if plan := self._dispatched(supply, buses):
                    return plan, supply
        return None

    def _dispatched(self, supply: Supply, fleet: int) -> Plan | None:
        wanted = np.array([trips[1:].sum() for trips in supply.trips])
        shorts = whole_numbers(
            wanted, round(wanted.sum()), np.zeros(len(wanted), int), np.ceil(wanted).astype(int)
        )
        layouts = [
            each.lay_out(trips, count)
            for each, trips, count in zip(self._forecasts, supply.trips, shorts, strict=True)
        ]
        if not (dispatch := self._dispatcher.dispatch([each.wanted for each in layouts], fleet)):
            return None
        worth = np.split(supply.worth, [len(self._forecasts[0].riders)])
        for forecast, layout, own in zip(self._forecasts, layouts, worth, strict=False):
            forecast.improve(dispatch, layout, own)
        timetable = dispatch.timetable()
        planned = [
            TripsByPeriod.one_each(
                timetable.in_direction(number).departures[each.opening_trips :], each.windows
            )
            for number, each in enumerate(self._limits)
        ]
        plan = Plan.made(self._line, CALIBRATED, timetable, self._limits, planned)
        return plan if plan.fleet.size <= fleet else None

    def _supply(self, allowance: Floats, fleet: int | None, zeal: float) -> Supply | None:
        real_riders = self._allowed_riders / self._allowance  # for each one that is forecast
        return self._program.cheapest(allowance, zeal * self._rider_price * real_riders, fleet)

    def _is_beyond(self, supply: Supply, times: float) -> bool:
        return bool((supply.missed > times * self._allowance * (1 + 1e-6)).any())

    def _passes(self, trial: _Trial) -> bool:
        return bool((trial.missed_over_allowed * self._handicap).max() <= 1)

    def _has_none_to_spare(self, trial: _Trial) -> bool:
        """Whether the corrected forecast would plan no cheaper timetable than this."""
        return False

    def _chosen(self) -> _Trial:
        """The best trial that passes; or else the one that best balances riders against trips."""
        if not self._trials:
            raise ConflictError("too few")
        if passing := list(filter(self._passes, self._trials)):
            return min(
                passing,
                key=lambda trial: (
                    *minimised(self._line, trial.plan),
                    trial.missed_over_allowed.max(),
                ),
            )

        def in_trips(trial: _Trial) -> float:
            beyond = (
                np.maximum(trial.missed_over_allowed * self._handicap - 1, 0) @ self._allowed_riders
            )
            return float(beyond * self._rider_price + trial.plan.trips)

        return min(self._trials, key=in_trips)


def minimised(line: Line, plan: Plan) -> tuple[float, ...]:
    """What `Minimise` asks to keep low, and then what breaks a tie."""
    fleet = plan.fleet
    first = {TRIPS: plan.trips, BUSES: fleet.size, COST: round(fleet.cost or 0, 6)}[line.minimised]
    return first, round(fleet.hours, 6), fleet.size


def _prices(line: Line) -> Prices:
    if line.minimised == TRIPS:
        return Prices(trip=1, hour=0.02)  # the hours only break ties
    bus, hour, km = (price or 0.0 for price in line.settings.costs)
    if line.minimised == COST and (hour or km):
        return Prices(bus, 0, hour, km)
    return Prices(hour=1)


def _sparsest(limits: DispatchLimits) -> TripsByPeriod:
    minutes = limits.periods(1)
    load = heaviest_load(limits.direction, minutes.end)
    if not limits.settings.fleet:  # this refuses a day past the limit on trips
        round_up(limits, minutes.by_window(load / limits.settings.capacity))
    return TripsByPeriod(minutes, allocate_trips(limits, minutes, load, limits.fewest))
