"""The search: anneal on the forecast, simulate, correct the forecast, and try a bus fewer."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Floats, ratio
from xlbus.model.line import Line
from xlbus.model.timetable import Pattern
from xlbus.planning.plans import CALIBRATED, Plan
from xlbus.planning.search.budget import Budget
from xlbus.planning.search.builder import ADJUST, EXPLORE, SETTLE, Built, CandidateBuilder
from xlbus.planning.search.candidate import KM, MISSED, PLATFORM_MIN, RUNNING_MIN, Candidate
from xlbus.planning.search.forecast_tables import riders_by_group
from xlbus.planning.search.objective import Objective
from xlbus.planning.search.parameters import Correction, Validation
from xlbus.planning.search.sparsest import sparsest_within
from xlbus.planning.search.start import average_trip, even_loads, on_the_grid, search_limits
from xlbus.planning.search.target import Target
from xlbus.simulation import simulate_all
from xlbus.simulation.days import Days
from xlbus.simulation.outcome import Outcome


class Trial(NamedTuple):
    """A candidate with its exact blocks, and what it did on the reported days."""

    candidate: Candidate
    measures: Floats
    plan: Plan
    outcome: Outcome


class Search:
    """Plans all of a line's directions and patterns together, within a budget."""

    def __init__(self, line: Line, budget: Budget) -> None:
        self._line, self._days = line, Days(line, keep=True)
        self._grid = on_the_grid(line, budget)
        self._limits = search_limits(self._grid)
        self._builder = CandidateBuilder(self._grid, self._limits)
        first = even_loads(self._grid, self._limits, budget)
        self._start, self._trip = self._builder.candidate(first), average_trip(line, first)
        self._riders = np.concatenate([riders_by_group(each) for each in line.directions])
        self._target = Target(line.settings.allowed_missed, line.settings.allowed_missed)
        if line.settings.last_departure is not None or len(self._riders) > 2:
            self._target = self._target.without_the_unreachable(self._days, first)
        self._allowed_riders = np.maximum(self._target.allowed * self._riders, 1e-6)
        # By group: the riders forecast to be missed by a timetable that would just pass.
        self._missed_limit = self._allowed_riders
        # By group: how much worse the further days have been than the reported ones.
        self._validation_miss_ratio = np.ones(len(self._riders))
        self.trials: list[Trial] = []
        self._runs, self._penalty = 0, np.zeros(1)  # as the last run left it
        self.aim(line.minimised, budget)

    def aim(self, minimised: str, budget: Budget, wait_an_hour: float | None = None) -> None:
        """Set the objective and the budget. What has been learnt so far is kept."""
        groups, self._budget = len(self._riders), budget
        self._objective = Objective(self._line, minimised, budget, self._trip, groups, wait_an_hour)
        self._missed_price = self._objective.missed_price(self._allowed_riders)

    def offer(self, short: Sequence[Sequence[Pattern]]) -> None:
        """Let the search run these short patterns in each direction from now on."""
        self._builder = CandidateBuilder(self._grid, self._limits, short)

    def best(self, validate: bool = True) -> Plan:
        """The best plan that meets the target, or else the one that comes nearest."""
        objective, budget = self._objective, self._budget
        if objective.bus_price or objective.counts_trips:
            self._budget = budget._replace(fleet=None)  # so that a fleet to spare changes nothing
            self._find_fleet()
            free, self._budget = self._best(), budget
            if not budget.allows(free.plan):
                self._use_fleet()
        else:
            self._use_fleet()
        return self._validated() if validate else self._best().plan

    def step(self, effort: int, heeds_target: bool = True) -> Trial | None:
        """One run of the annealing towards the aim. None if it stays over the budget."""
        if not heeds_target:
            self._missed_price = 0 * self._missed_price
        start, fleet = self._best().candidate if self.trials else self._start, self._budget.fleet
        for each in effort, ADJUST:
            built = self._build(start, fleet, each, self._limit(0) * (1 - Correction.RESERVE))
            if trial := self._simulated(built, fleet):
                return trial
            start = built.candidate
        return None

    def _find_fleet(self) -> None:
        """Plan with as many buses as it takes, and then with as few as pay."""
        if not self._try(self._fleet_to_keep() if self.trials else None):
            self._fall_back()
        if self._objective.counts_trips:  # buses come second
            self._improve(None)
            self._save_buses()
        else:
            self._save_buses()
            self._improve(self._fleet_to_keep())

    def _use_fleet(self) -> None:
        """Plan with the budget's buses."""
        if not self._try(self._budget.fleet):
            self._fall_back()
        self._improve(self._budget.fleet)

    def is_valid(self, trial: Trial) -> bool:
        """Whether a trial meets the target, on further days too where it is a close call."""
        timetable, reported = trial.plan.timetable, trial.outcome
        return (
            reported.target_met
            and self._target.validation(self._days, timetable, reported).target_met
        )

    def _try(self, fleet: int | None) -> bool:
        """Look for a timetable with which a fleet passes, and say whether one was found."""
        start = self._best().candidate if self.trials else self._start
        before, effort = self._missed_limit, EXPLORE
        rival = self._best() if any(map(self._will_do, self.trials)) else None
        reserve = Correction.RESERVE if self._objective.bus_price else 0
        over = 0.0
        for failures in range(Correction.TRIES * (1 if rival else 3)):
            built = self._build(start, fleet, effort, self._limit(failures) * (1 - reserve))
            was_over, over = over > 1, (built.measures[MISSED:] / self._limit(0)).max()
            if rival and (over > Correction.HOPELESS or not self._may_beat(built, fleet, rival)):
                break
            if not (trial := self._simulated(built, fleet)):
                start = built.candidate
                if failures:
                    break
                continue
            if self._passes(trial):
                return True
            if over > 1 and (was_over or (rival and self._ratios(trial).max() > 1.1)):
                break  # it is at the limits
            start, effort = trial.candidate, ADJUST if over <= 1 else EXPLORE
        if rival:
            self._missed_limit = before  # discard the correction made on the failed fleet
        return False

    def _fall_back(self) -> None:
        """Make do where the target is not met. Raises ConflictError if nothing fits the budget."""
        budget = self._budget
        if not any(budget.allows(trial.plan) for trial in self.trials):
            sparse = sparsest_within(self._grid, self._limits, self._builder, self._trip, budget)
            self._simulated(sparse, budget.fleet)
        if not any(budget):  # the target is out of reach, so save what can be saved near it
            nearest = self._best()
            self._target = self._target.eased_to(nearest.outcome)
            self._correct(nearest)

    def _save_buses(self) -> None:
        """Try fewer and fewer buses, for as long as that gives a better plan."""
        best = self._best()
        too_few, stride = 0, 1 + best.plan.fleet.size // 12
        while self._passes(best) and best.plan.fleet.size > too_few + 1:
            fleet = max(best.plan.fleet.size - stride, too_few + 1)
            self._try(fleet)
            if (better := self._best()) is best:
                too_few = fleet
            best = better
            stride = max((best.plan.fleet.size - too_few) // 2, 1) if too_few else stride

    def _improve(self, fleet: int | None) -> None:
        """Anneal the best plan further, and spend what the target leaves to spare."""
        best = self._best()
        start, effort, failures = best.candidate, SETTLE, 0
        # A plan that passes clearly needs no further days, and that is worth a little of the spare.
        margins = (1, 1 if self._objective.counts_trips else Validation.CLEAR_MARGINS)
        just, clearly = (self._target.missed_over_allowed(best.outcome, each) for each in margins)
        share = ratio(just, clearly, 1).clip(1 - Correction.RESERVE)
        for _ in range(Correction.TRIES):
            built = self._build(start, fleet, effort, self._limit(failures) * share)
            if self._passes(best) and not self._may_beat(built, fleet, best):
                return
            limit, trial = self._missed_limit, self._simulated(built, fleet)
            before, best = best, self._best()
            if not trial or (best is before and not self._passes(best)):
                return
            has_room = (self._missed_limit > limit * (1 + 2 * Correction.RESERVE)).all()
            start, effort = trial.candidate, SETTLE if has_room else ADJUST
            failures += not self._passes(trial)

    def _fleet_to_keep(self) -> int | None:
        """The buses of the best plan, where they were saved on purpose; or else the budget's."""
        best = self._best()
        is_saved = self._objective.bus_price and self._passes(best)
        return best.plan.fleet.size if is_saved else self._budget.fleet

    def _validated(self) -> Plan:
        """The best plan that also passes on further days. Each failure makes the limit stricter."""
        for _ in range(2 * Correction.TRIES):
            trial = self._best()
            if not trial.outcome.target_met:
                return replace(trial.plan, out_of_reach=not self._budget.trips)
            further = self._target.validation(self._days, trial.plan.timetable, trial.outcome)
            if self._target.is_clear(further) and further.target_met:
                return trial.plan
            ratios = self._target.missed_over_allowed(further, Validation.CLEAR_MARGINS)
            reported = np.maximum(self._target.missed_over_allowed(trial.outcome), 1e-3)
            worse = np.where(ratios > 1, ratios * (1 + Correction.CAUTION) / reported, 1)
            self._validation_miss_ratio = np.maximum(self._validation_miss_ratio, worse)
            if not self._mend(trial, may_add_buses=not further.target_met):
                break
        if further.target_met:
            return trial.plan
        return replace(trial.plan, out_of_reach=not self._budget.trips, failed_validation=further)

    def _mend(self, failed: Trial, may_add_buses: bool) -> bool:
        """Find a plan that passes the stricter limit, with as few buses more as it takes."""
        size, most = failed.plan.fleet.size, self._budget.fleet
        fleets = [size] if self._objective.bus_price or self._objective.counts_trips else [most]
        if may_add_buses or not self._objective.bus_price:
            fleets += [min(size + 1, most or size + 1), most]
        for fleet in dict.fromkeys(fleets):
            self._try(fleet)
            best = self._best()
            if self._will_do(best) and best.plan.fleet.size <= (fleet or best.plan.fleet.size):
                return True
        return False

    def _build(self, start: Candidate, fleet: int | None, effort: int, limit: Floats) -> Built:
        objective, self._runs = self._objective, self._runs + 1
        stands_for = (self._allowed_riders / limit).clip(1, 10)  # a forecast rider, in real ones
        prices = objective.prices(limit, self._missed_price * stands_for, fleet)
        if effort == ADJUST:
            prices.penalty[:] = np.maximum(self._penalty, prices.penalty / 30)
        self._penalty = prices.penalty
        return self._builder.build(start, prices, effort, objective.change_price, self._runs)

    def _limit(self, failures: int) -> Floats:
        """By group: the riders whom a candidate may be forecast to miss."""
        caution = Correction.CAUTION * (1 + failures**2) / 2
        return self._missed_limit * (1 - caution) / self._validation_miss_ratio

    def _simulated(self, built: Built, fleet: int | None) -> Trial | None:
        """Block a candidate exactly and score it, unless it is over the budget."""
        if not built.can_run:
            return None
        plan = Plan.of(self._line, CALIBRATED, self._builder.timetable(built.candidate))
        if not self._budget._replace(fleet=fleet).allows(plan):
            return None
        buses, measures = plan.fleet, built.measures.copy()
        measures[[PLATFORM_MIN, RUNNING_MIN]] = buses.platform_hours * 60, buses.hours * 60
        measures[KM] = (buses.bus_km or 0) + (buses.empty_km or 0)
        trial = Trial(built.candidate, measures, plan, *simulate_all(self._days, [plan.timetable]))
        self.trials.append(trial)
        self._correct(trial)
        return trial

    def _correct(self, trial: Trial) -> None:
        """Scale the limit by how the simulation differed from the forecast."""
        forecast = trial.measures[MISSED:] / self._missed_limit
        simulated = self._target.missed_over_allowed(trial.outcome)
        change = (forecast + Correction.PRIOR) / (simulated + Correction.PRIOR)
        self._missed_limit = self._missed_limit * change ** np.where(simulated > 1, 1.5, 1)

    def _may_beat(self, built: Built, fleet: int | None, rival: Trial) -> bool:
        """Whether a candidate would be clearly better than a plan, if it passed."""
        *first, cost = self._objective.rank(built.measures, fleet or rival.plan.fleet.size)
        return built.can_run and (*first, cost + self._trip.of / 2000) < self._rank(rival)

    def _rank(self, trial: Trial) -> tuple[float, ...]:
        return self._objective.rank(trial.measures, trial.plan.fleet.size)

    def _ratios(self, trial: Trial) -> Floats:
        """By group: missed over allowed, as it is expected to be on further days."""
        return self._target.missed_over_allowed(trial.outcome) * self._validation_miss_ratio

    def _excess(self, trial: Trial) -> float:
        """The penalty, in trips, for missing more riders than the target allows."""
        over = np.maximum(self._ratios(trial) - 1, 0) * self._allowed_riders
        return float(over @ self._missed_price)

    def _passes(self, trial: Trial) -> bool:
        return not self._excess(trial)

    def _will_do(self, trial: Trial) -> bool:
        return self._passes(trial) and self._budget.allows(trial.plan)

    def _best(self) -> Trial:
        """The best trial that passes, or else the one that best weighs riders against trips."""
        within = [trial for trial in self.trials if self._budget.allows(trial.plan)] or self.trials
        if passing := list(filter(self._passes, within)):
            return min(passing, key=self._rank)
        return min(
            within, key=lambda trial: self._excess(trial) + self._objective.price @ trial.measures
        )
