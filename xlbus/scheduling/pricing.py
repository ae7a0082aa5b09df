"""The duties that gain the most at given prices for the tasks, by a labelling algorithm.

A label is a duty so far. One beats another if it has gained as much, with no more pieces, and both
signed on and last had a break no earlier. Time worked is charged at a flat rate, since labels that
differed in it would hardly ever beat each other. So these duties may break Longest work.
"""

from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.model.compiled import compiled, inner
from xlbus.scheduling.tasks import Limits, Work, rest_between

_GAIN, _PIECES, _SIGNED_ON, _RESTED, _BEFORE, _TASK = range(6)  # the columns of a label
_GRAINS = 0.5, 150, 300, 600, 1200, 2400  # seconds; times of signing on take twice these
_LABELS_A_TASK, _MOST_LABELS = 100, 400_000

Label = tuple[float, float, float, float, float, float]


class Priced(NamedTuple):
    """For each task, the best duty that ends with it."""

    gains: Floats  # its tasks' prices, less the charge for its time; -inf for no such duty
    duties: list[Ints]


class Pricer:
    """Where labels grow too many, it rounds their times up, which only lets more duties in."""

    def __init__(self, work: Work, limits: Limits) -> None:
        self._work, self._limits, self._grains = work, limits, list(_GRAINS)
        self._labels = np.empty((min(_LABELS_A_TASK * (len(work.start) + 200), _MOST_LABELS), 6))
        self.effort = 0  # so far; the time taken goes as the square of the labels

    def best_duties(self, prices: Floats, rate: float) -> Priced | None:
        """None where even the coarsest labels are too many."""
        work, limits, labels = self._work, self._limits, self._labels
        # All who sign on from this time are alike, since none can pass Longest spread.
        never_too_long = work.signs_off.max() - limits.longest_spread
        while self._grains:
            grain = self._grains[0]
            signed_on = np.ceil(np.minimum(work.signs_on, never_too_long) / grain / 2) * grain * 2
            times = np.array([signed_on, np.ceil(work.start / grain) * grain])
            gains, last, used = _label(work, limits, times, prices, rate, labels)
            self.effort += used**2
            if used < len(labels) - 1:
                return Priced(gains, self._traced(last))
            del self._grains[0]
        return None

    def _traced(self, rows: Ints) -> list[Ints]:
        backwards = []
        while (rows >= 0).any():
            backwards.append(np.where(rows < 0, -1, self._labels[rows, _TASK]))
            rows = np.where(rows < 0, -1, self._labels[rows, _BEFORE]).astype(np.int64)
        return [duty[duty >= 0] for duty in np.array(backwards[::-1], np.int64).T]


@compiled
def _label(
    work: Work, limits: Limits, times: Floats, prices: Floats, rate: float, labels: Floats
) -> tuple[Floats, Ints, int]:
    """Fill in the labels. Gives each task's best gain and its label, and the labels used.

    A task has two runs of labels. The second is for a driver who now takes a break, so that it
    leaves out those that are better only for a later start to the stretch. `times` has, for each
    task, the times to be noted for signing on before it and for a break before it.
    """
    count, end = len(prices), 0
    gains, last = np.full(count, -np.inf), np.full(count, -1)
    runs = np.zeros((count, 3), np.int64)
    for task in range(count):
        first, start = end, work.start[task]
        own = prices[task] - rate * (work.end[task] - start)
        gain = own - rate * (start - work.signs_on[task])
        alone = gain, 1.0, times[0, task], times[1, task], -1.0, float(task)
        end = _offer(labels, first, end, alone)
        on_by = work.end[task] - limits.longest_spread
        rested_by = work.end[task] - limits.longest_stretch
        for before in range(task - 1, -1, -1):
            rest = rest_between(work, before, task)
            if work.start[before] < on_by:
                break
            if rest < 0:
                continue
            unpaid = rest if rest > limits.longest_paid_break else 0
            gain = own - rate * (start - work.end[before] - unpaid)
            run = 1 if rest >= limits.shortest_break else 0
            changes = work.following[before] != task
            for row in range(runs[before, run], runs[before, run + 1]):
                pieces, signed_on = labels[row, _PIECES] + changes, labels[row, _SIGNED_ON]
                rested = times[1, task] if run else labels[row, _RESTED]
                if pieces <= limits.most_pieces and signed_on >= on_by and rested >= rested_by:
                    came_by = labels[row, _BEFORE] if run else float(row)
                    total = labels[row, _GAIN] + gain
                    label = total, pieces, signed_on, rested, came_by, float(task)
                    end = _offer(labels, first, end, label)
        middle = end
        for row in range(first, middle):
            gain, pieces = labels[row, _GAIN], labels[row, _PIECES]
            signed_on = labels[row, _SIGNED_ON]
            if pieces < limits.most_pieces:
                end = _offer(labels, middle, end, (gain, pieces, signed_on, 0.0, float(row), 0.0))
            gain -= rate * (work.signs_off[task] - work.end[task])
            if gain > gains[task] and work.signs_off[task] - signed_on <= limits.longest_spread:
                gains[task], last[task] = gain, row
        if end == len(labels) - 1:
            break
        runs[task, 0], runs[task, 1], runs[task, 2] = first, middle, end
    return gains, last, end


@inner
def _offer(labels: Floats, first: int, end: int, new: Label) -> int:
    """Add a label to a run of them, unless one beats it, and drop those that it beats.

    Gives the run's new end. It stops at the last row, which shows that room has run out.
    """
    gain, pieces, signed_on, rested = new[:4]
    for row in range(first, end):
        if (
            (labels[row, _GAIN] >= gain)
            & (labels[row, _PIECES] <= pieces)
            & (labels[row, _SIGNED_ON] >= signed_on)
            & (labels[row, _RESTED] >= rested)
        ):
            _swap(labels, row, (first + row) // 2)  # it is likely to beat the next one too
            return end
    for row in range(end - 1, first - 1, -1):
        if (
            (labels[row, _GAIN] <= gain)
            & (labels[row, _PIECES] >= pieces)
            & (labels[row, _SIGNED_ON] <= signed_on)
            & (labels[row, _RESTED] <= rested)
        ):
            end -= 1
            _swap(labels, row, end)
    for column in range(6):
        labels[end, column] = new[column]
    return min(end + 1, len(labels) - 1)


@inner
def _swap(labels: Floats, one: int, other: int) -> None:
    for column in range(6):
        labels[one, column], labels[other, column] = labels[other, column], labels[one, column]
