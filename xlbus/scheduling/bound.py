"""A proven lower bound on the pay for some tasks, by column generation.

Give each task a price. Any set of duties is then paid the sum of the prices, plus what each duty
is paid over the prices of its own tasks. No two duties end with the same task, so the best duty
that ends with each shows how far below zero that second part can go. This holds for any prices,
so the search for good ones may stop at any time.

The prices are the duals of a linear program that picks duties, and pools their overtime. They are
held in a box around the best so far, which makes them settle far sooner.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import sparse

from xlbus.model.arrays import Floats, Ints
from xlbus.model.progress import Progress
from xlbus.scheduling.pricing import Pricer
from xlbus.scheduling.solver import ColumnProgram, UnsolvedError
from xlbus.scheduling.tasks import Limits, Work, measure

_HOUR = 3600  # the program is in hours, which suits the solver's tolerances
_FIRST_BOX, _WIDEST_BOX = 2 / 60, 100
_BAND_S, _BAND_ROUNDS = 900, 15
_SETTLED = 1e-3
# Effort is counted, not timed, so that every machine gives the same bound. One is about a second.
_LABEL_EFFORT, _SIMPLEX_EFFORT = 1e-10, 2.5e-7
_LEAST_EFFORT, _EFFORT_A_TASK, _MOST_EFFORT = 10, 0.02, 60


class _Prices(NamedTuple):
    tasks: Floats
    rate: float  # for a second worked, from 0 to the overtime rate


def least_pay(work: Work, limits: Limits, duties: list[Ints], progress: Progress) -> float:
    """The seconds of pay that no legal duties can beat. `duties` are the best that are known."""
    search = _Search(work, limits, duties, progress)
    known, count = float(measure(work, limits, duties)[1].sum()), len(work.start)
    steps = [(count, known)]
    if limits.guarantee:  # so many duties are paid their guarantees, so only fewer need a bound
        whole = math.floor(known / limits.guarantee + 1e-9)
        steps = [(whole - 1, whole * limits.guarantee), (whole, known)]
    with suppress(UnsolvedError):  # the bound so far still holds
        search.improve(_by_time_of_day(work), *steps[0], _BAND_ROUNDS)
        for most_duties, ceiling in steps:
            search.improve(sparse.eye_array(count, format="csr"), most_duties, ceiling, 200)
            if search.bound < ceiling:
                break
    return min(search.bound, known)


def _by_time_of_day(work: Work) -> sparse.csr_array:
    """Each task's share of each band of time. A price for each band is quick to find."""
    edges = np.arange(work.start.min(), work.end.max() + _BAND_S + 1, _BAND_S)
    within = np.minimum(work.end[:, None], edges[1:]) - np.maximum(work.start[:, None], edges[:-1])
    return sparse.csr_array(np.maximum(within, 0) / _BAND_S)


class _Search:
    """Starts from prices that pay for a task's time, and its share of a full duty's sign-on."""

    def __init__(self, work: Work, limits: Limits, duties: list[Ints], progress: Progress) -> None:
        self._work, self._limits, self._duties, self._progress = work, limits, duties, progress
        self._pricer, self._simplex_effort = Pricer(work, limits), 0
        self._budget = np.clip(_EFFORT_A_TASK * len(work.start), _LEAST_EFFORT, _MOST_EFFORT)
        share = limits.guarantee / max(limits.guarantee - limits.sign_on, 1)
        rate = float(np.clip(share, 1, limits.overtime_rate))
        self._best = _Prices(rate * (work.end - work.start), rate)
        self.bound = float((work.end - work.start).sum())

    def improve(self, parts: sparse.csr_array, most: int, ceiling: float, rounds: int) -> None:
        """Raise the bound as far as a ceiling, which only `most` duties or fewer could beat.

        The prices may change by any sum of the columns of `parts`.
        """
        master = _Master(self._work, self._limits, parts, self._best.tasks, most)
        master.add(self._duties)
        prices, box, best = self._best, _FIRST_BOX, -1e18
        for _ in range(rounds):
            if self.bound >= ceiling or self._effort() > self._budget:
                return
            self._progress(f"Proving that the pay is at least {self.bound / _HOUR:,.1f} hours")
            if (priced := self._pricer.best_duties(*prices)) is None:
                return
            margins = self._limits.guarantee * (1 - prices.rate) - priced.gains
            value = prices.tasks.sum() + np.minimum(np.sort(margins)[:most], 0).sum()
            if value > best:
                box *= 2 if 2 * value > best + master.cost else 1
                best, self._best = value, prices
                self.bound = max(self.bound, min(float(value), ceiling))
                master.centre_on_last()
            if master.cost - best <= _SETTLED * best:
                if not master.is_boxed_in or box > _WIDEST_BOX:
                    return
                box *= 2
            master.add([priced.duties[i] for i in np.flatnonzero(margins < master.duty_price - 1)])
            prices, effort = master.solve(box)
            self._simplex_effort += effort

    def _effort(self) -> float:
        return self._pricer.effort * _LABEL_EFFORT + self._simplex_effort * _SIMPLEX_EFFORT


class _Master:
    """Has a row for each part of the prices, one for the overtime, and one for the duties.

    Its first columns leave a part short or over, at the prices of the box's sides.
    """

    def __init__(
        self, work: Work, limits: Limits, parts: sparse.csr_array, base: Floats, most: int
    ) -> None:
        self._work, self._limits, self._parts, self._base = work, limits, parts, base
        needed = parts.sum(axis=0)
        self._program = ColumnProgram([*needed, -np.inf, -np.inf], [*needed, 0, most])
        rows = np.arange(len(needed) + 1)
        self._program.add(0, rows[:-1], rows[:-1], 1)
        self._program.add(0, rows, rows, -1)
        self._centre = self._last = np.zeros(len(needed))
        self.cost, self.duty_price, self.is_boxed_in = np.inf, np.inf, True

    def centre_on_last(self) -> None:
        self._centre = self._last

    def add(self, duties: list[Ints]) -> None:
        if not duties:
            return
        tasks, starts = np.concatenate(duties), np.cumsum([0, *map(len, duties)])
        shape, guarantee = (len(duties), len(self._base)), self._limits.guarantee
        covers = sparse.csr_array((np.ones(len(tasks)), tasks, starts), shape=shape)
        overtime = (measure(self._work, self._limits, duties)[0] - guarantee) / _HOUR
        totals = np.column_stack([overtime, np.ones(len(duties))])
        terms = sparse.hstack([covers @ self._parts, totals], format="csr")
        costs = (guarantee - covers @ self._base) / _HOUR
        self._program.add(costs, terms.indptr[:-1], terms.indices, terms.data, most=1)

    def solve(self, box: float) -> tuple[_Prices, int]:
        """The next prices, and the effort that they took."""
        sides, dearest = [*box + self._centre, *box - self._centre], self._limits.overtime_rate
        self._program.set_costs(np.array([*sides, dearest]))
        solution = self._program.solve()
        self._last, (overtime, duty) = solution.prices[:-2], solution.prices[-2:]
        self.cost, self.duty_price = solution.cost * _HOUR + self._base.sum(), duty * _HOUR
        self.is_boxed_in = bool(solution.values[: len(sides)].sum() > 1e-6)
        tasks = self._base + self._parts @ self._last * _HOUR
        rate = float(np.clip(-overtime, 0, dearest))
        return _Prices(tasks, rate), solution.steps * len(solution.prices)
