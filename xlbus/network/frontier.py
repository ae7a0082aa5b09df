"""Several plans for one line, along the trade-off between hours, buses and waiting."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlbus.model.errors import ConflictError
from xlbus.model.line import Line
from xlbus.model.settings import BUSES, HOURS, WAIT
from xlbus.planning.plans import Plan
from xlbus.planning.search.budget import Budget
from xlbus.planning.search.builder import ADJUST, EXPLORE, SETTLE
from xlbus.planning.search.short_turns import short_patterns
from xlbus.planning.search.solve import Search, Trial
from xlbus.planning.search.target import Target
from xlbus.simulation import simulate_all
from xlbus.simulation.days import Days
from xlbus.simulation.outcome import Outcome


class Ladder:
    """Where a frontier's plans stand."""

    RUNGS, FIRST_RUNG = 7, 1.05  # the prices, each as the growth in hours that it should bring
    TIMES_THE_LEAST, TIMES_TODAY = 2.5, 1.4  # the last rung is the larger of these
    FEWER_BUSES, ALL_DAY = 0.86, 0.8  # the shares of a rung's buses that it is also tried with
    # Around a chosen plan: strides of buses more, and the share of its price.
    AROUND = (1, 0.85), (1, 0.7), (0, 0.9), (0, 0.6), (-1, 0.65), (-1, 1.05), (-2, 0.9)
    BUSES_A_STRIDE = 15  # a stride is a bus for every so many
    SHORT_STEPS = 5  # under the target


class Verified(NamedTuple):
    """A plan, and what it did on the reported days."""

    plan: Plan
    outcome: Outcome
    target_met: bool  # on further days too, where it was a close call
    is_enough: bool  # it meets the target, or comes as near as the route can


def frontier(line: Line) -> list[Verified]:
    """Plans from the least that meets the target to several times as much, by price and by fleet.

    Service spans today's, as for `Minimise = wait`. The line's own budget stays a ceiling.
    """
    search, ceiling = _search(line), _ceiling(line)
    search.aim(BUSES, ceiling)
    least = _trial_of(search, search.best())
    fewest = least.plan.fleet.size
    for rung, price in enumerate(_prices(line, least)):
        buses = (_step(search, HOURS, ceiling, price, EXPLORE) or least).plan.fleet.size
        fewer = max(min(round(buses * Ladder.FEWER_BUSES), buses - 1), fewest)
        if fewer < buses:
            _step(search, HOURS, ceiling._replace(fleet=fewer), price)
        if rung % 2:
            all_day = max(round(buses * Ladder.ALL_DAY), fewest)
            _step(search, WAIT, ceiling._replace(fleet=all_day), price / 2)
    return _unbeaten(search, least)


def around(line: Line, fleet: int, hours: float | None, price: float) -> list[Verified]:
    """Plans near one with so many buses, hours, and riders' minutes of waiting for each hour.

    With no hours, they cost nothing, and the buses run wherever they save any waiting.
    """
    ceiling, stride = _ceiling(line), max(round(fleet / Ladder.BUSES_A_STRIDE), 1)
    search = _search(line, ceiling._replace(fleet=fleet + stride, platform_hours=hours))
    for strides, share in Ladder.AROUND:
        if 0 < (buses := fleet + strides * stride) <= (ceiling.fleet or buses):
            minimised, effort = HOURS if hours else WAIT, ADJUST if search.trials else EXPLORE
            _step(search, minimised, ceiling._replace(fleet=buses), price * share, effort)
    return [_verified(search, trial) for trial in search.trials]


def short_of_target(line: Line, fleet: int, hours: float) -> list[Verified]:
    """Plans with fewer buses or hours than these, down to the least that the headways allow."""
    search, ceiling = _search(line), _ceiling(line)
    search.aim(HOURS, ceiling)
    if not (floor := search.step(SETTLE, heeds_target=False)):
        return []
    fewest, least_hours = floor.plan.fleet.size, floor.plan.fleet.platform_hours
    while fewest > 1:
        search.aim(HOURS, ceiling._replace(fleet=fewest - 1))
        if not (trial := search.step(EXPLORE, heeds_target=False)):
            break
        fewest = trial.plan.fleet.size
    budgets: list[tuple[int, float]] = []
    for share in np.linspace(0, 1, Ladder.SHORT_STEPS + 1).tolist():
        buses = max(fewest + round(share * (fleet - 1 - fewest)), fewest)
        most = least_hours + max(share - 0.1, 0) * (hours - least_hours)
        budgets += (buses, hours), (max(fleet, fewest), most)
    for buses, most in dict.fromkeys(budgets):
        _step(search, HOURS, ceiling._replace(fleet=buses, platform_hours=most), None, EXPLORE)
    return [_verified(search, trial) for trial in search.trials]


def within(line: Line, fleet: int | None, hours: float | None) -> list[Verified]:
    """The plan that waits least on so many buses and hours, if there is one."""
    ceiling = _ceiling(line)
    budget = ceiling._replace(
        fleet=min(filter(None, (fleet, ceiling.fleet)), default=None),
        platform_hours=min(filter(None, (hours, ceiling.platform_hours)), default=None),
    )
    with suppress(ConflictError):
        search = _search(line, budget)
        return [_verified(search, _trial_of(search, search.best()))]
    return []


def with_doubts(line: Line, plan: Plan) -> Plan:
    """The plan, marked as failing on further days if it passes only on the reported ones."""
    days, allowed = Days(line), line.settings.allowed_missed
    (reported,) = simulate_all(days, [plan.timetable])
    if not reported.target_met:
        return plan
    further = Target(allowed, allowed).validation(days, plan.timetable, reported)
    return plan if further.target_met else replace(plan, failed_validation=further)


def _ceiling(line: Line) -> Budget:
    return Budget.of(line.with_settings(minimise=HOURS))


def _search(line: Line, budget: Budget | None = None) -> Search:
    search = Search(line.with_settings(minimise=WAIT), budget or _ceiling(line))
    if line.has_turnbacks:
        search.offer(short_patterns(line))
    return search


def _step(
    search: Search, minimised: str, budget: Budget, price: float | None, effort: int = ADJUST
) -> Trial | None:
    search.aim(minimised, budget, price)
    return search.step(effort)


def _trial_of(search: Search, plan: Plan) -> Trial:
    return next(trial for trial in search.trials if trial.plan.timetable is plan.timetable)


def _prices(line: Line, least: Trial) -> list[float]:
    """Riders' minutes of waiting that a platform hour must save, from the dearest down.

    Waiting goes as one over the hours, so a plan's own price goes as one over their square.
    """
    hours, total = least.plan.fleet.platform_hours, least.outcome.total
    if not (total.wait_min and total.wait_min.mean and hours):
        return []
    today = Plan.given(line, line.own_timetable).fleet.platform_hours if line.own_timetable else 0
    most = max(Ladder.TIMES_THE_LEAST, Ladder.TIMES_TODAY * today / hours)
    own = total.wait_min.mean * total.riders / hours
    return [own / each**2 for each in np.geomspace(Ladder.FIRST_RUNG, most, Ladder.RUNGS).tolist()]


def _unbeaten(search: Search, least: Trial) -> list[Verified]:
    """The trials that are enough, less any that another beats on every count."""

    def figures(trial: Trial) -> tuple[float, ...]:
        fleet, wait = trial.plan.fleet, trial.outcome.total.wait_min
        return fleet.platform_hours, fleet.size, fleet.cost or 0, wait.mean if wait else 0

    # Where the target is out of reach, it is enough to miss no more than the route alone would.
    is_in_reach, plans, kept = any(map(search.is_valid, search.trials)), [], np.empty((0, 4))
    for trial in sorted(search.trials, key=figures):
        if not (kept <= figures(trial)).all(axis=1).any():
            plan = _verified(search, trial)
            if plan.is_enough or (not is_in_reach and _missed(trial) <= _missed(least) * 1.05):
                kept = np.vstack([kept, figures(trial)])
                plans.append(plan._replace(is_enough=True))
    return plans


def _verified(search: Search, trial: Trial) -> Verified:
    is_valid = search.is_valid(trial)
    return Verified(trial.plan, trial.outcome, is_valid, is_valid)


def _missed(trial: Trial) -> float:
    missed = trial.outcome.total.missed
    return missed.mean if missed else 0
