"""Drivers' duties for some blocks, with the least that any could be paid."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Ints
from xlbus.model.clock import on_the_clock, period_text
from xlbus.model.errors import InputError, Problem
from xlbus.model.progress import Progress
from xlbus.scheduling.annealing import cheapest_duties
from xlbus.scheduling.bound import least_pay
from xlbus.scheduling.outings import Outing
from xlbus.scheduling.rules import Rules
from xlbus.scheduling.service import Service
from xlbus.scheduling.tasks import Limits, Task, Work, measure, tasks_of

_MOST_PROBLEMS = 20


class Piece(NamedTuple):
    """A driver's spell on one bus."""

    vehicle: int
    start: float
    end: float
    trips: tuple[int, ...]


@dataclass(frozen=True)
class Duty:
    """One driver's day. Times are minutes."""

    pieces: tuple[Piece, ...]
    signs_on: float
    signs_off: float
    work_min: float  # the spread, less unpaid rests
    paid_min: float


def cut(
    service: Service, outings: Sequence[Outing], progress: Progress
) -> tuple[tuple[Duty, ...], float]:
    """The duties, in order of signing on, and a lower bound on the hours paid for any duties.

    Raises InputError where some work between two reliefs is too long for any duty.
    """
    tasks, limits = tasks_of(service, outings), Limits.of(service.rules)
    work = Work.of(tasks, service)
    if problems := list(_too_long(service, tasks, work, limits)):
        more = Problem(f"{len(problems) - _MOST_PROBLEMS:,} more stretches are too long.")
        raise InputError([*problems[:_MOST_PROBLEMS], *[more][: len(problems) > _MOST_PROBLEMS]])
    chosen = cheapest_duties(work, limits, service.rules.seed, progress)
    chosen.sort(key=lambda duty: (work.signs_on[duty[0]], duty[0]))
    worked, paid, _ = (measure(work, limits, chosen) / 60).tolist()
    duties = tuple(
        Duty(
            tuple(_pieces(duty, tasks, work, outings)),
            int(work.signs_on[duty[0]]) / 60,
            int(work.signs_off[duty[-1]]) / 60,
            work_min,
            paid_min,
        )
        for duty, work_min, paid_min in zip(chosen, worked, paid, strict=True)
    )
    return duties, least_pay(work, limits, chosen, progress) / 3600


def _pieces(
    duty: Ints, tasks: list[Task], work: Work, outings: Sequence[Outing]
) -> Iterator[Piece]:
    for run in np.split(duty, np.flatnonzero(work.following[duty[:-1]] != duty[1:]) + 1):
        first, last = tasks[run[0]], tasks[run[-1]]
        trips = tuple(trip for task in run for trip in tasks[task].trips)
        yield Piece(outings[first.outing].vehicle, first.start / 60, last.end / 60, trips)


def _too_long(service: Service, tasks: list[Task], work: Work, limits: Limits) -> Iterator[Problem]:
    alone = (work.signs_off - work.signs_on).tolist()
    for task, spread in zip(tasks, alone, strict=True):
        needs = (
            ("longest_stretch_min", task.end - task.start, limits.longest_stretch),
            ("longest_work_min", spread, limits.longest_work),
            ("longest_spread_min", spread, limits.longest_spread),
        )
        for key, needed, allowed in [need for need in needs if need[1] > need[2]][:1]:
            first, last = (service.trips[task.trips[end]].name for end in (0, -1))
            rule = Rules.table()[key].name
            period = period_text(on_the_clock(task.start / 60), task.end / 60)
            yield Problem(
                f"no duty can cover {period}, in which"
                f" drivers cannot change. It needs {needed / 60:g} minutes, and {rule} is"
                f" {allowed / 60:g}. Raise that, allow relief at a place on the way, or split a"
                " long trip in two.",
                f"Trip {first}" if len(task.trips) == 1 else f"Trips {first} to {last}",
            )
