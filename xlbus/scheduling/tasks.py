"""Blocks cut wherever drivers may change, and the rules for putting the parts into duties.

A task is the work between two such points. Times here are whole seconds.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.model.compiled import compiled, inner
from xlbus.scheduling.outings import Outing
from xlbus.scheduling.rules import Rules
from xlbus.scheduling.service import Service


class Task(NamedTuple):
    start: int
    end: int
    origin: int
    destination: int
    outing: int
    trips: tuple[int, ...]


class Limits(NamedTuple):
    """The rules, as the kernels take them."""

    sign_on: int
    shortest_break: int
    longest_stretch: int
    longest_paid_break: int
    longest_spread: int
    longest_work: int
    guarantee: int
    most_pieces: int
    overtime_rate: float

    @classmethod
    def of(cls, rules: Rules) -> Self:
        return cls(
            seconds(rules.sign_on_min),
            seconds(rules.shortest_break_min),
            seconds(rules.longest_stretch_min),
            seconds(rules.longest_paid_break_min),
            seconds(rules.longest_spread_min),
            seconds(rules.longest_work_min),
            seconds(rules.guaranteed_pay_min),
            rules.most_pieces,
            float(rules.overtime_rate),
        )


class Work(NamedTuple):
    """All of the tasks as the kernels take them, in order of their starts."""

    start: Ints
    end: Ints
    origin: Ints
    destination: Ints
    following: Ints  # the next task of the same outing, or -1
    next_to_start: Ints  # the first task to start once this one has ended
    signs_on: Ints  # for a duty that starts with this task
    signs_off: Ints  # for a duty that ends with it
    travel: Ints  # from each place to each other

    @classmethod
    def of(cls, tasks: Sequence[Task], service: Service) -> Self:
        start, end, origin, destination, outing = np.array([task[:5] for task in tasks]).T.copy()
        travel = np.round(np.nan_to_num(service.empty_min, posinf=1e6) * 60).astype(np.int64)
        by_outing, following = np.argsort(outing, kind="stable"), np.full(len(tasks), -1)
        goes_on = np.diff(outing[by_outing]) == 0
        following[by_outing[:-1][goes_on]] = by_outing[1:][goes_on]
        signs_on = start - travel[service.depot, origin] - seconds(service.rules.sign_on_min)
        signs_off = end + travel[destination, service.depot]
        later = np.array(np.searchsorted(start, end))
        return cls(start, end, origin, destination, following, later, signs_on, signs_off, travel)


def seconds(minutes: float) -> int:
    return round(minutes * 60)


def tasks_of(service: Service, outings: Sequence[Outing]) -> list[Task]:
    """In order of their starts."""
    tasks, depot = [], service.depot
    for number, outing in enumerate(outings):
        start, origin, first = seconds(outing.pull_out), depot, 0
        for done, index in enumerate(outing.trips[:-1], start=1):
            trip = service.trips[index]
            if service.places[trip.destination].relief or trip.destination == depot:
                end, trips = seconds(trip.arrival), outing.trips[first:done]
                tasks.append(Task(start, end, origin, trip.destination, number, trips))
                start, origin, first = end, trip.destination, done
        end = seconds(outing.pull_in)
        tasks.append(Task(start, end, origin, depot, number, outing.trips[first:]))
    return sorted(tasks, key=lambda task: task[:2])


@inner
def rest_between(work: Work, task: int, then: int) -> int:
    """A driver's time between two tasks, less the travel."""
    travel = work.travel[work.destination[task], work.origin[then]]
    rest: int = work.start[then] - work.end[task] - travel
    return rest


@inner
def pay_for(limits: Limits, worked: int) -> float:
    return limits.guarantee + limits.overtime_rate * max(worked - limits.guarantee, 0)


@inner
def assess(work: Work, limits: Limits, duty: Ints) -> tuple[int, int, int]:
    """A duty's time worked, its pieces, and the seconds by which it breaks the limits on time."""
    pieces, unpaid, excess = 1, 0, 0
    task = duty[0]
    since_break = work.start[task]
    for then in duty[1:]:
        if work.following[task] != then:
            pieces += 1
            rest = rest_between(work, task, then)
            excess += max(-rest, 0)
            if rest > limits.longest_paid_break:
                unpaid += rest
            if rest >= limits.shortest_break:
                excess += max(work.end[task] - since_break - limits.longest_stretch, 0)
                since_break = work.start[then]
        task = then
    spread = work.signs_off[task] - work.signs_on[duty[0]]
    excess += max(work.end[task] - since_break - limits.longest_stretch, 0)
    excess += max(spread - limits.longest_spread, 0) + max(spread - unpaid - limits.longest_work, 0)
    return spread - unpaid, pieces, excess


def measure(work: Work, limits: Limits, duties: Sequence[Ints]) -> Floats:
    """The time worked, the pay and the pieces of each duty, as three rows."""
    return _measure(work, limits, np.concatenate(duties), np.cumsum([0, *map(len, duties)]))


@compiled
def _measure(work: Work, limits: Limits, tasks: Ints, starts: Ints) -> Floats:
    figures = np.empty((3, len(starts) - 1))
    for duty in range(len(starts) - 1):
        worked, pieces, _ = assess(work, limits, tasks[starts[duty] : starts[duty + 1]])
        figures[0, duty], figures[2, duty] = worked, pieces
        figures[1, duty] = pay_for(limits, worked)
    return figures
