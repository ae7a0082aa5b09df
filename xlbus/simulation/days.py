"""Sampled days: the same riders and traffic for every timetable, whatever the threads."""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from enum import IntEnum
from typing import TypeVar

import numpy as np
from scipy.special import gammaincinv

from xlbus.model.line import Line
from xlbus.simulation.riders import RiderSource

_CORES = min(os.cpu_count() or 1, 8)
# A batch sets this to 1, having a route on each core already.
THREADS = ContextVar("threads", default=_CORES)

_TASKS_AT_ONCE = 32
_BYTES_AT_ONCE = 2**30
_BYTES_KEPT = 2**28
_WIDENING = 2  # how much wider than the true one is the gamma that days are drawn from

Result = TypeVar("Result")


class Stream(IntEnum):
    """Independent sets of days, so that no plan rests on the luck of one set."""

    REPORTED = 0  # they give the figures, and settle how many trips and buses it takes
    SEARCH = 1  # they choose among the departures proposed for a number of trips
    CONFIRMATION = 2  # they check the plan that was settled on


class Day:
    """One day's riders and traffic, and how much it counts among the days of its sample."""

    def __init__(self, days: "Days", stream: Stream, number: int, count: int) -> None:
        self._line, self._key = days.line, (int(stream), number)
        self._random = [self._generator(), *(self._generator(1) for _ in days.sources[1:])]
        factor, self.weight = 1.0, 1.0
        if variation := days.line.settings.daily_variation:
            factor, self.weight = _busyness((number + self._random[0].random()) / count, variation)
        self.riders = [
            source.sample(random, factor)
            for source, random in zip(days.sources, self._random, strict=True)
        ]
        segments = max(each.travel.segments for each in days.line.directions)
        self.traffic = np.empty((len(self.riders), 0, segments))  # standard normals
        self.off_time_min = np.empty((len(self.riders), 0))  # from `Departure sd`

    @property
    def nbytes(self) -> int:
        return self.traffic.nbytes + sum(part.nbytes for each in self.riders for part in each)

    def draw_for(self, trips: int) -> None:
        """Draw traffic and punctuality trip by trip, so every timetable's k-th meets the same."""
        directions, drawn, segments = self.traffic.shape
        if trips > drawn:
            more = [random.standard_normal((trips - drawn, segments)) for random in self._random]
            self.traffic = np.concatenate([self.traffic, more], axis=1)
            self.off_time_min = np.zeros((directions, trips))
            if sd := self._line.settings.departure_sd_min:
                self.off_time_min += self._generator(2).normal(0, sd, (trips, directions)).T

    def _generator(self, *purpose: int) -> np.random.Generator:
        seed = np.random.SeedSequence(self._line.settings.seed, spawn_key=self._key + purpose)
        return np.random.Generator(np.random.SFC64(seed))


class Days:
    """A line's days. With `keep`, those that a search meets again and again are sampled once."""

    def __init__(self, line: Line, keep: bool = False) -> None:
        self.line = line
        self.sources = [RiderSource(each) for each in line.directions]
        self._kept: dict[tuple[Stream, int, int], Day] = {}
        self._room = _BYTES_KEPT if keep else 0

    def sample(
        self, number: int, trips: int, stream: Stream = Stream.REPORTED, count: int = 0
    ) -> Day:
        """One of `count` days, by default the line's replications, with traffic for the trips."""
        key = stream, number, count or self.line.settings.replications
        day = self._kept.get(key) or Day(self, *key)
        day.draw_for(trips)
        if self._room > 0 and key not in self._kept and stream != Stream.CONFIRMATION:
            self._room -= day.nbytes
            self._kept[key] = day
        return day


def in_parallel(
    work: Callable[[Sequence[int]], Result], numbers: range, a_task: int, bytes_a_task: int = 1
) -> Iterator[Result]:
    """Do `work` on fixed runs of numbers, and give the results in order, a few at a time."""
    tasks = [numbers[first : first + a_task] for first in range(0, len(numbers), a_task)]
    threads = min(THREADS.get(), max(_BYTES_AT_ONCE // bytes_a_task, 1))
    with ThreadPoolExecutor(threads) as pool:
        for first in range(0, len(tasks), _TASKS_AT_ONCE):
            yield from pool.map(work, tasks[first : first + _TASKS_AT_ONCE])


def _busyness(quantile: float, variation: float) -> tuple[float, float]:
    """The factor on a day's demand at a quantile of the widened gamma, and that day's weight.

    Most missed riders come on a few very busy days, so these are sampled on purpose. The weight is
    in proportion to the true density over the widened one.
    """
    shape = 1 / max(variation, 1e-6) ** 2
    widened = shape / _WIDENING**2
    factor = max(float(gammaincinv(widened, quantile)) / widened, 1e-30)
    return factor, math.exp((shape - widened) * (math.log(factor) - (factor - 1)))
