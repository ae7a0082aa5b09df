"""The fewest buses, or the least cost, with which a whole line meets its target.

Timetables are planned on a forecast of the riders missed, within an allowance of them. Each is
then simulated, and the allowance is corrected by what the simulation found, until the two agree.
The search finds the fewest buses, then the cheapest timetable with them, then whether more buses
would cost less; and last it confirms its choice on further days.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Flags, Floats
from xlbus.model.line import Line
from xlbus.model.settings import BUSES, COST
from xlbus.model.timetable import Pattern
from xlbus.planning.allocation import sparsest
from xlbus.planning.calibration.by_fleet.drafting import Draft, Drafter
from xlbus.planning.calibration.goal import Goal, minimised
from xlbus.planning.calibration.parameters import Buses, Target
from xlbus.planning.departures import timetable_of
from xlbus.planning.fleet_dispatch import fleet_conflict
from xlbus.planning.lp.fleet_program import DEAREST_BUS, Allowance, Supply
from xlbus.planning.plans import Plan
from xlbus.simulation import simulate_all
from xlbus.simulation.days import Days
from xlbus.simulation.outcome import Outcome


class _Trial(NamedTuple):
    plan: Plan
    outcome: Outcome
    missed_over_allowed: Floats  # by group, on the reported days


class _Aim:
    """By group: the share of the allowance that drafts aim for, which falls after each failure."""

    def __init__(self, groups: int) -> None:
        self.share = np.full(groups, Buses.AIM)
        self.failures, self.last_cut = np.zeros((2, groups))

    def tighten(self, fails: Flags) -> None:
        self.last_cut = np.minimum(Buses.CAUTION * 2**self.failures, Buses.DEEPEST_CUT) * fails
        self.share, self.failures = self.share * (1 - self.last_cut), self.failures + fails

    def back_off(self) -> None:
        """Give back half of a cut that went too far."""
        self.share, self.last_cut = self.share / (1 - self.last_cut / 2), 0 * self.last_cut


class FleetSearch:
    """Plans all of a line's directions and patterns together.

    `trips` fixes the total, or each direction's. `short` has each direction's short patterns.
    """

    def __init__(
        self,
        line: Line,
        days: Days,
        trips: Sequence[int] = (),
        short: Sequence[Sequence[Pattern]] = ((), ()),
    ) -> None:
        self._line, self._days, self._trips = line, days, trips
        is_priced = line.minimised == COST and bool(line.settings.cost_per_bus)
        self._saves_buses = line.minimised == BUSES or is_priced
        self._drafter = drafter = Drafter(line, trips, short)
        limits = drafter.limits
        self._goal = Goal.of(days, timetable_of(limits, [sparsest(each) for each in limits]))
        allowed = np.maximum(self._goal.allowed * drafter.riders, 1e-6)
        # By group: the riders forecast to be missed by a timetable that would just pass.
        self._allowed_riders = allowed
        # By group: how much worse the further days have been than the reported ones.
        self._worse_further = np.ones(len(drafter.riders))
        busload = min(line.settings.capacity, drafter.riders.sum() / sum(d.fewest for d in limits))
        # By group: the trips that it is worth to miss one allowance less. A quiet station can fail
        # the target as well as a busy one, so none counts for less than the mean.
        self._allowance_price = np.maximum(allowed, allowed.mean()) / (Target.LEAST_SAVED * busload)
        self._trials: list[_Trial] = []

    def best(self, confirm: bool = True) -> Plan:
        """The plan that meets the target on the least, or else comes nearest within the limits."""
        most = self._line.settings.fleet
        fleet = self._fewest_buses(most) if self._saves_buses else most
        self._find_cheapest(fleet)
        if not self._trials:
            self._keep_the_headways(most)
        self._try_more_buses(fleet, most)
        return self._confirmed(fleet, most) if confirm else self._chosen().plan

    def _fewest_buses(self, most: int | None) -> int | None:
        """The fewest with which a timetable passes, or else `most`."""
        too_few, enough = 0, None
        for _ in range(Buses.FLEETS_TRIED):
            if too_few + 1 == enough or too_few == most:
                break
            program, allowance = self._drafter.program, self._allowance(1, Buses.PRICE_FACTOR)
            if too_few and not enough and self._is_over(program.cheapest(allowance, None)):
                break  # it is not for want of buses
            if not (supply := program.cheapest(allowance, None, DEAREST_BUS)):
                break
            fleet = max(math.ceil(supply.fleet - 1e-6), too_few + 1)
            if ceiling := enough - 1 if enough else most:
                fleet = min(fleet, ceiling)
            before = self._allowed_riders
            if trial := self._passing(fleet):
                enough = trial.plan.fleet.size
                too_few = min(too_few, enough - 1)
            else:
                too_few = fleet
                if enough:  # what a fleet that is too small has taught would mislead a larger one
                    self._allowed_riders = before
        return enough or most

    def _passing(self, fleet: int) -> _Trial | None:
        """A timetable with which this fleet meets the goal, if a few drafts find one."""
        for number in range(Buses.DRAFTS_TO_PASS):
            allowance = self._allowance(
                Buses.AIM - Buses.CAUTION * (number + 1), Buses.PRICE_FACTOR, Buses.RESERVE
            )
            supply = self._drafter.program.cheapest(allowance, fleet)
            hopeless = Buses.AT_LIMIT if number else Buses.HOPELESS
            if self._trials and self._is_over(supply, hopeless):
                break
            draft = self._drafter.draft(allowance, fleet)
            if not draft or self._was_tried(draft):
                break
            if self._passes(trial := self._simulated(draft)):
                return trial
            if number and np.allclose(
                trial.missed_over_allowed, self._trials[-2].missed_over_allowed, Buses.UNCHANGED
            ):
                break  # the fleet leaves no room to do otherwise
        return None

    def _find_cheapest(self, fleet: int | None) -> None:
        """Simulate drafts that just keep the allowance, until one passes and none looks cheaper."""
        aim = _Aim(len(self._allowed_riders))
        for _ in range(Buses.DRAFTS_TO_CHEAPEN):
            best = self._chosen() if any(map(self._passes, self._trials)) else None
            keen = self._allowance(aim.share, Buses.PRICE_FACTOR)
            is_in_reach = best or not self._is_over(self._drafter.program.cheapest(keen, fleet))
            allowance = keen if is_in_reach else self._allowance(aim.share, 1)
            if not (draft := self._drafter.draft(allowance, fleet)):
                return  # the fleet cannot even keep the headways
            if best and (self._trips or self._rank(draft.plan) >= self._rank(best.plan)):
                if not aim.last_cut.any():
                    return  # nothing cheaper is on offer
                aim.back_off()
                continue
            trial = self._was_tried(draft) or self._simulated(draft)
            fails = trial.missed_over_allowed * self._worse_further > 1
            if not is_in_reach and (aim.failures * fails).max() >= Buses.FAILURES_AT_LIMIT:
                return
            aim.tighten(fails)

    def _keep_the_headways(self, fleet: int | None) -> None:
        """Fall back on the sparsest service. Raises ConflictError where even that will not fit."""

        def draft(fleet: int | None) -> Draft | None:
            return self._drafter.draft(self._allowance(1, price_factor=0), fleet)

        if not (sparse := draft(fleet)):
            limits, trips = self._drafter.limits, sum(self._trips)
            raise fleet_conflict(self._line, limits, lambda fleet: bool(draft(fleet)), trips)
        self._simulated(sparse)

    def _try_more_buses(self, fewest: int | None, most: int | None) -> None:
        """Where buses and running both cost, try the fleets around the one forecast to be best."""
        line = self._line
        if not (fewest and line.minimised == COST and any(line.settings.costs[1:])):
            return
        if supply := self._drafter.program.cheapest(self._allowance(1, Buses.PRICE_FACTOR), None):
            around = {math.floor(supply.fleet), math.ceil(supply.fleet - 1e-6)}
            for fleet in sorted({min(each, most or each) for each in around}):
                if fleet > fewest:
                    self._find_cheapest(fleet)

    def _confirmed(self, fleet: int | None, most: int | None) -> Plan:
        """The best plan that also passes on further days. Each failure makes the goal stricter."""
        for tries_left in reversed(range(Buses.CONFIRMATIONS)):
            trial = self._chosen()
            if not trial.outcome.target_met:
                return replace(trial.plan, out_of_reach=not self._trips)
            further = self._goal.confirmation(self._days, trial.plan.timetable, trial.outcome)
            if further.target_met:
                return trial.plan
            if not (tries_left and self._passes(trial)):
                break
            ratios = self._goal.missed_over_allowed(further)
            worse = ratios * (1 + Buses.CAUTION) / np.maximum(trial.missed_over_allowed, 1e-3)
            self._worse_further = np.where(
                ratios > 1, np.maximum(self._worse_further, worse), self._worse_further
            )
            if self._saves_buses and not (fleet and self._passing(fleet)):
                fleet = self._fewest_buses(most)
            self._find_cheapest(fleet)
            self._try_more_buses(fleet, most)
        return replace(trial.plan, out_of_reach=not self._trips, refutation=further)

    def _allowance(self, aim: Floats | float, price_factor: float, reserve: float = 0) -> Allowance:
        """A share of the allowance, with what it is worth to keep within it."""
        price = price_factor * self._allowance_price / self._allowed_riders
        return Allowance(self._allowed_riders * aim / self._worse_further, price, reserve)

    def _is_over(self, supply: Supply | None, times: float = Buses.AT_LIMIT) -> bool:
        """Whether any group is forecast to miss more than so many times its allowance."""
        return not supply or bool(
            (supply.missed * self._worse_further > times * self._allowed_riders).any()
        )

    def _simulated(self, draft: Draft) -> _Trial:
        """Score a draft on the reported days, and correct the allowance by the result."""
        (outcome,) = simulate_all(self._days, [draft.plan.timetable])
        ratios, used = self._goal.missed_over_allowed(outcome), draft.missed / self._allowed_riders
        self._allowed_riders = self._allowed_riders * (used + Buses.PRIOR) / (ratios + Buses.PRIOR)
        self._trials.append(_Trial(draft.plan, outcome, ratios))
        return self._trials[-1]

    def _was_tried(self, draft: Draft) -> _Trial | None:
        same = (each for each in self._trials if each.plan.timetable == draft.plan.timetable)
        return next(same, None)

    def _passes(self, trial: _Trial) -> bool:
        return bool((trial.missed_over_allowed * self._worse_further).max() <= 1)

    def _rank(self, plan: Plan) -> tuple[float, ...]:
        """What is minimised, and then the buses and the tenths of an hour."""
        return *minimised(self._line, plan), plan.fleet.size, round(plan.fleet.hours, 1)

    def _chosen(self) -> _Trial:
        """The best trial that passes, or else the one that best weighs riders against trips."""

        def in_trips(trial: _Trial) -> float:
            excess = np.maximum(trial.missed_over_allowed * self._worse_further - 1, 0)
            return float(excess @ self._allowance_price) + trial.plan.trips

        if passing := list(filter(self._passes, self._trials)):
            return min(passing, key=lambda trial: self._rank(trial.plan))
        return min(self._trials, key=in_trips)
