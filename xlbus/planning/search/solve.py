"""The search: anneal on the forecast, simulate, correct the forecast, and try fewer buses."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Floats
from xlbus.model.line import Line
from xlbus.model.timetable import Pattern
from xlbus.planning.plans import Plan
from xlbus.planning.search.budget import Budget
from xlbus.planning.search.builder import ADJUST, EXPLORE, SETTLE, Built, CandidateBuilder
from xlbus.planning.search.candidate import KM, MISSED, PLATFORM_MIN, RUNNING_MIN, Candidate
from xlbus.planning.search.forecast_tables import riders_by_group
from xlbus.planning.search.missed_limit import MissedLimit
from xlbus.planning.search.objective import Objective
from xlbus.planning.search.parameters import Correction, Worth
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
        self._line, self._days, settings = line, Days(line, keep=True), line.settings
        grid = on_the_grid(line, budget)
        self._builder = CandidateBuilder(grid, search_limits(grid))
        first = even_loads(grid, self._builder.limits, budget)
        self._start, self._trip = self._builder.candidate(first), average_trip(line, first)
        riders = np.concatenate([riders_by_group(each) for each in line.directions])
        target = Target(settings.allowed_missed, settings.allowed_missed)
        if settings.last_departure is not None or len(riders) > len(line.directions):
            target = target.without_the_unreachable(self._days, first)
        self._missed = MissedLimit(target, riders, min(settings.capacity, sum(riders) / len(first)))
        self.trials: list[Trial] = []
        self._runs, self._penalty = 0, np.zeros(1)  # as the last run left it
        self._unforeseen_min = 0.0  # by which exact blocks have run over the estimate
        self.aim(line.minimised, budget)

    def aim(self, minimised: str, budget: Budget, wait_an_hour: float | None = None) -> None:
        """Set the objective and the budget. What has been learnt so far is kept."""
        groups, self._budget = len(self._missed.riders), budget
        self._objective = Objective(self._line, minimised, budget, self._trip, groups, wait_an_hour)

    def offer(self, short: Sequence[Sequence[Pattern]]) -> None:
        """Let the search run these short patterns in each direction from now on."""
        self._builder = CandidateBuilder(self._builder.line, self._builder.limits, short)

    def best(self, validate: bool = True) -> Plan:
        """The best plan that meets the target, or else the one that comes nearest."""
        budget, is_settled = self._budget, False
        if self._objective.bus_price or self._objective.counts_trips:
            self._budget = budget._replace(fleet=None)  # so that a fleet to spare changes nothing
            self._find_fleet()
            is_settled, self._budget = budget.allows(self._best().plan), budget
        if not is_settled:
            self._reach(budget.fleet)
            self._improve(budget.fleet)
        return self._validated() if validate else self._best().plan

    def step(self, effort: int, heeds_target: bool = True) -> Trial | None:
        """One run of the annealing towards the aim. None if it stays over the budget."""
        start, fleet = self._best().candidate if self.trials else self._start, self._budget.fleet
        limit = self._missed.after(0) * (1 - Correction.RESERVE) if heeds_target else None
        for each in effort, ADJUST:
            built = self._build(start, fleet, each, limit)
            if trial := self._simulated(built, fleet):
                return trial
            start = built.candidate
        return None

    def is_valid(self, trial: Trial) -> bool:
        """Whether a trial meets the target, on further days too where it is a close call."""
        return trial.outcome.target_met and self._on_further_days(trial).target_met

    def _find_fleet(self) -> None:
        """Plan with as many buses as it takes, and then with as few as pay."""
        self._reach(self._fleet_to_keep())
        stride = 1 + self._best().plan.fleet.size // 10
        if self._objective.counts_trips:  # buses come second
            self._improve(None)
            self._save_buses(stride)
            return
        for first_step in stride, 1:
            limit_when_refused = self._save_buses(first_step)
            self._improve(self._fleet_to_keep())
            if (self._missed.riders / limit_when_refused).min() < 1 + 3 * Correction.RESERVE:
                break  # otherwise a smaller fleet was refused on a limit that has proved too strict
        best, price = self._best(), self._objective.price
        least = min(
            price @ each.measures for each in self.trials if self._passes(each) or each is best
        )
        if price @ best.measures - least > self._objective.bus_price / 4:  # one more may pay
            self._improve(best.plan.fleet.size + 1)

    def _fleet_to_keep(self) -> int | None:
        """The buses of the best plan so far, where it passes and they have a price."""
        is_kept = self._objective.bus_price and self._passing()
        return self._best().plan.fleet.size if is_kept else None

    def _try(self, fleet: int | None) -> bool:
        """Look for a timetable with which a fleet passes, and say whether one was found."""
        missed, rival = self._missed, self._passing()
        start, before = self._best().candidate if self.trials else self._start, missed.riders
        share = 1 - Correction.RESERVE if self._objective.bus_price else 1
        effort, times_over = EXPLORE, 0
        is_last = not rival or fleet == rival.plan.fleet.size - 1  # which gets a second chance
        for failures in range(Correction.TRIES * (1 if rival else 3)):
            built = self._build(start, fleet, effort, missed.after(failures) * share)
            over = (built.measures[MISSED:] / missed.after(0)).max()
            if rival and over > Correction.HOPELESS ** (2 if is_last and not failures else 1):
                break
            if rival and not self._may_beat(built, fleet, rival):
                if failures or not is_last:
                    break
                start, effort = built.candidate, SETTLE
                continue
            trial = self._simulated(built, fleet)
            if trial and self._passes(trial):
                return True
            worst = missed.over_allowed(trial.outcome).max() if trial else np.inf
            patience = 0 if worst > 1.1 and not is_last else 1 if worst > 1.03 else 2
            times_over += over > 1 or not trial
            if times_over > (patience if trial else 1):
                break
            start, effort = built.candidate, ADJUST if trial and over <= 1 else SETTLE
        if rival:
            missed.riders = before  # discard the correction made on the failed fleet
        return False

    def _reach(self, fleet: int | None) -> None:
        """Meet the target, or else make do. Raises ConflictError if nothing fits the budget."""
        budget, missed = self._budget, self._missed
        if self._try(fleet) or self._passing():
            return
        if not any(budget.allows(trial.plan) for trial in self.trials):
            sparse = sparsest_within(self._builder, self._trip, budget)
            self._simulated(sparse, budget.fleet)
        if not any(budget):  # the target is out of reach, so save what can be saved near it
            nearest = self._best()
            missed.target = missed.target.eased_to(nearest.outcome)
            missed.correct(nearest.measures[MISSED:], nearest.outcome)

    def _save_buses(self, stride: int) -> Floats:
        """Try fewer buses while that gives a better plan. Gives the limit at the last refusal."""
        best, price, too_few, limit = self._best(), self._objective.price, 0, self._missed.riders
        while self._passes(best) and (buses := best.plan.fleet.size) > 1:
            fleet = min(max(buses - stride, too_few + 1), buses - 1)
            self._try(fleet)
            before, best = best, self._best()
            if best is before:
                too_few, limit = fleet, self._missed.riders
                if fleet == buses - 1:  # only a refusal from next door is final
                    break
            if too_few:
                stride = max((best.plan.fleet.size - too_few + 1) // 2, 1)
            elif price @ best.measures > 1.01 * price @ before.measures:  # the fleet is tight
                stride = max(stride // 3, 1)
        return limit

    def _improve(self, fleet: int | None) -> None:
        """Anneal the best plan further, and spend what the target leaves to spare."""
        best, missed = self._best(), self._missed
        start, effort, failures = best.candidate, SETTLE, 0
        share = 1 if self._objective.counts_trips else missed.clear_share(best.outcome)
        for _ in range(2 * Correction.TRIES):
            built = self._build(start, fleet, effort, missed.after(failures) * share)
            if self._passes(best) and not self._may_beat(built, fleet, best):
                return
            limit, trial = missed.riders, self._simulated(built, fleet)
            before, best = best, self._best()
            if trial and best is before and not self._passes(best):
                return
            has_room = (missed.riders > limit * (1 + 2 * Correction.RESERVE)).all()
            start, effort = built.candidate, SETTLE if has_room else ADJUST
            failures += bool(trial and not self._passes(trial))

    def _validated(self) -> Plan:
        """The best plan that also passes on further days. Each failure makes the limit stricter."""
        for _ in range(2 * Correction.TRIES):
            if not (trial := self._best()).outcome.target_met:
                return replace(trial.plan, out_of_reach=not self._budget.trips)
            further = self._on_further_days(trial)
            if further.target_met and self._missed.target.is_clear(further):
                break
            self._missed.tighten(trial.outcome, further)
            is_mended = self._mend(trial.plan.fleet.size, may_add_buses=not further.target_met)
            if not is_mended and (further.target_met or self._best() is trial):
                break
        if further.target_met:
            return trial.plan
        return replace(trial.plan, out_of_reach=not self._budget.trips, failed_validation=further)

    def _mend(self, buses: int, may_add_buses: bool) -> bool:
        """Find a plan that passes the stricter limit, with as few buses more as it takes."""
        most, fleets = self._budget.fleet, [self._budget.fleet]
        if self._objective.bus_price or self._objective.counts_trips:
            more = [min(buses + 1, most or buses + 1), most]
            fleets = [buses, *(more if may_add_buses or self._objective.counts_trips else ())]
        for fleet in dict.fromkeys(fleets):
            self._try(fleet)
            if (best := self._passing()) and Budget(fleet).allows(best.plan):
                return True
        return False

    def _build(
        self, start: Candidate, fleet: int | None, effort: int, limit: Floats | None
    ) -> Built:
        objective, self._runs = self._objective, self._runs + 1
        saves_a_bus = objective.bus_price > self._trip.of and self._passing()  # whatever it takes
        prices = objective.prices(fleet, limit, self._missed.price * (10 if saves_a_bus else 1))
        prices.limit[PLATFORM_MIN] -= self._unforeseen_min
        if effort == ADJUST:
            prices.penalty[:] = np.maximum(self._penalty, prices.penalty / 30)
        self._penalty = prices.penalty
        return self._builder.build(start, prices, effort, objective.change_price, self._runs)

    def _simulated(self, built: Built, fleet: int | None) -> Trial | None:
        """Block a candidate exactly and score it, unless it is over the budget."""
        if not built.can_run:
            return None
        plan, measures = self._builder.plan(built.candidate), built.measures.copy()
        buses = plan.fleet
        measures[[PLATFORM_MIN, RUNNING_MIN]] = buses.platform_hours * 60, buses.hours * 60
        measures[KM] = (buses.bus_km or 0) + (buses.empty_km or 0)
        if not self._budget._replace(fleet=fleet).allows(plan):
            self._unforeseen_min = max((measures - built.measures)[PLATFORM_MIN], 0)
            return None
        trial = Trial(built.candidate, measures, plan, *simulate_all(self._days, [plan.timetable]))
        self.trials.append(trial)
        self._missed.correct(measures[MISSED:], trial.outcome)
        return trial

    def _on_further_days(self, trial: Trial) -> Outcome:
        return self._missed.target.validation(self._days, trial.plan.timetable, trial.outcome)

    def _may_beat(self, built: Built, fleet: int | None, rival: Trial) -> bool:
        """Whether a candidate would be clearly better than a plan, if it passed."""
        *first, cost = self._objective.rank(built.measures, fleet or rival.plan.fleet.size)
        clearly = cost + Worth.LEAST_GAIN * self._trip.of
        return built.can_run and (*first, clearly) < self._rank(rival)

    def _rank(self, trial: Trial) -> tuple[float, ...]:
        return self._objective.rank(trial.measures, trial.plan.fleet.size)

    def _passes(self, trial: Trial) -> bool:
        return not self._missed.excess(trial.outcome)

    def _passing(self) -> Trial | None:
        """The best trial within the budget that passes."""
        within = (trial for trial in self.trials if self._budget.allows(trial.plan))
        return min(filter(self._passes, within), key=self._rank, default=None)

    def _best(self) -> Trial:
        """That; or the one that best weighs riders against trips; or the least over the budget."""

        def in_trips(trial: Trial) -> tuple[bool, float]:
            cost = self._missed.excess(trial.outcome) + self._objective.price @ trial.measures
            is_over = not self._budget.allows(trial.plan)
            return is_over, trial.plan.fleet.size if is_over else float(cost)

        return self._passing() or min(self.trials, key=in_trips)
