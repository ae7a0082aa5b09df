"""Puts tasks into duties for the least pay, and then the fewest pieces, by simulated annealing.

A round starts hot, with the rules cheap to break, so that duties merge. It cools while it raises
the price of a fault until none is left, and is then polished on pay alone.
"""

from collections.abc import Iterator

import numpy as np

from xlbus.model.arrays import Ints
from xlbus.model.progress import Progress
from xlbus.scheduling.exchanges import Roster, Weights, exchange
from xlbus.scheduling.tasks import Limits, Work, measure

_ROUNDS = 3
_HEATS, _POLISHING_HEATS = np.geomspace(1200, 100, 60), np.geomspace(100, 0.1, 12)  # in seconds
_MOVES_A_TASK, _MOST_MOVES = 50_000, 200_000_000
_COOLING = Weights(fault=0.2, work=0.5, piece=400.0, idle=0.7, new_duty=40 * 3600.0)
_POLISHING = Weights(fault=1e6, work=0.0, piece=1.0, idle=0.0, new_duty=0.0)
_FAULTY_SHARE = 0.3  # of the duties, at the start of a round
_FAULT_STEP = 1.3
_MOST_TASKS = 500  # in one duty


def cheapest_duties(work: Work, limits: Limits, seed: int, progress: Progress) -> list[Ints]:
    """The tasks of each duty. Every task must be a legal duty by itself."""
    search, best, best_totals = _Search(work, limits, seed), list[Ints](), (np.inf, 0)
    for number in range(_ROUNDS):
        for done in search.round():
            if done == 1 or not search.faulty:
                duties = search.legal_duties()
                _, pay, pieces = measure(work, limits, duties).sum(axis=1)
                if (totals := (round(pay, 3), pieces)) < best_totals:
                    best, best_totals = duties, totals
            progress(f"Cutting duties: {(number + done) / _ROUNDS:.0%}")
    return best


class _Search:
    """Starts with a duty for each task."""

    def __init__(self, work: Work, limits: Limits, seed: int) -> None:
        self._work, self._limits, self._rng = work, limits, np.random.default_rng(seed)
        self._count = count = len(work.start)
        fit = np.searchsorted(np.sort(work.end - work.start).cumsum(), limits.longest_work)
        tasks = np.zeros((count + 2, min(int(fit) + 2, _MOST_TASKS)), np.int64)
        tasks[:count, 0] = np.arange(count)
        sizes, (costs, faults) = np.ones(count + 2, np.int64), np.zeros((2, count + 2))
        self._roster = Roster(tasks, sizes, np.arange(count), costs, faults)
        moves = min(count * min(400 * count, _MOVES_A_TASK), _MOST_MOVES)
        self._moves = moves // (_ROUNDS * (len(_HEATS) + len(_POLISHING_HEATS))) + 50

    @property
    def faulty(self) -> int:
        return int(np.count_nonzero(self._roster.faults[: self._count]))

    def legal_duties(self) -> list[Ints]:
        """A duty that breaks a rule is given as a duty for each of its tasks."""
        return [
            part.copy()
            for row, duty in self._duties().items()
            for part in (duty[:, None] if self._roster.faults[row] else [duty])
        ]

    def round(self) -> Iterator[float]:
        """Run one round, and give the share of it that is done after each step."""
        steps, weights = len(_HEATS) + len(_POLISHING_HEATS), _COOLING
        for step, heat in enumerate([*_HEATS, *_POLISHING_HEATS], start=1):
            dice = self._rng.random((self._moves, 5))
            exchange(self._work, self._limits, weights, self._roster, heat, dice)
            yield step / steps
            cooled = step / len(_HEATS)
            weights = self._adjusted(weights, cooled) if cooled < 1 else _POLISHING

    def _adjusted(self, weights: Weights, cooled: float) -> Weights:
        """Steer towards no faults, and open new duties where overtime would pay for a few."""
        duties = list(self._duties().values())
        pay = measure(self._work, self._limits, duties)[1].sum()
        is_too_faulty = self.faulty > len(duties) * _FAULTY_SHARE * max(1 - cooled / 0.8, 0)
        fault = weights.fault * _FAULT_STEP ** (1 if is_too_faulty else -1)
        is_short = cooled > 0.3 and pay > (len(duties) + 2) * self._limits.guarantee
        new_duty = 3600.0 if is_short else _COOLING.new_duty
        return weights._replace(fault=max(fault, _COOLING.fault), new_duty=new_duty)

    def _duties(self) -> dict[int, Ints]:
        tasks, sizes = self._roster.tasks, self._roster.sizes[: self._count]
        return {row: tasks[row, : sizes[row]] for row in np.flatnonzero(sizes).tolist()}
