"""Builds candidates for a line by annealing, and turns them into plans."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlbus.model import limits as most
from xlbus.model.arrays import Floats
from xlbus.model.line import Line
from xlbus.model.settings import ANY
from xlbus.model.timetable import Pattern, Timetable, Trip
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.plans import CALIBRATED, Plan
from xlbus.planning.search.annealing import Prices, Schedule, anneal
from xlbus.planning.search.candidate import LATE_MIN, PATTERN_BASE, TIME, TRIPS_ASTRAY, Candidate
from xlbus.planning.search.forecast import Forecast
from xlbus.planning.search.forecast_tables import forecast_of
from xlbus.planning.search.headway_options import DIRECTION, OPENS, HeadwayOptions, list_trips
from xlbus.planning.search.parameters import Annealing
from xlbus.planning.search.problem import Problem
from xlbus.planning.search.quick_blocks import Turns

EXPLORE, SETTLE, ADJUST = range(3)  # the efforts of `parameters.Annealing`


class Built(NamedTuple):
    """A candidate, and the search's own estimate of its measures."""

    candidate: Candidate
    measures: Floats

    @property
    def can_run(self) -> bool:
        """Whether it has the trips that were asked for, and a bus in time for each."""
        return not self.measures[[LATE_MIN, TRIPS_ASTRAY]].any()


class CandidateBuilder:
    """Anneals one line's candidates. `short` has each direction's short patterns."""

    def __init__(
        self,
        line: Line,
        limits: Sequence[DispatchLimits],
        short: Sequence[Sequence[Pattern]] = (),
        forecast: Forecast | None = None,
    ) -> None:
        self.line, self.limits = line, limits
        self._patterns = [(way, each.full) for way, each in enumerate(line.directions)]
        self._patterns += [(way, each) for way, own in enumerate(short) for each in own]
        options = HeadwayOptions.of(line, limits, self._patterns)
        forecast = forecast or forecast_of(line, self._patterns, options.until)
        self._problem = Problem(options, forecast, Turns.of(line, self._patterns, options.until))

    def build(
        self, start: Candidate, prices: Prices, effort: int, change_price: float, run: int
    ) -> Built:
        """The best candidate of one run of the annealing. Each `run` has its own random moves."""
        is_free = self.line.settings.headways == ANY
        moves_a_trip, hot, cold = (Annealing.FREE if is_free else Annealing.BANDED)[effort]
        trips, unit = int(start.counts.sum()), 1 if is_free else change_price
        if is_free and effort != ADJUST:  # among few trips, each move is a larger step
            unit = np.clip(Annealing.MOST_TRIPS / trips, 1, Annealing.HOTTEST)
        moves = moves_a_trip * np.clip(trips, Annealing.FEWEST_TRIPS, Annealing.MOST_TRIPS)
        moves *= min(Annealing.MOST_TRIPS / trips, 1) ** (0.35 if trips < 5000 else 0.6)
        moves *= 3 if len(self._patterns) > len(self.line.directions) else 1
        schedule = Schedule(int(moves), float(hot * unit), float(cold * unit))
        random = np.random.default_rng([self.line.settings.seed, run])
        return Built(*anneal(start, self._problem, prices, schedule, random))

    @property
    def groups(self) -> int:
        """How many groups of riders the forecast tells apart."""
        return int(self._problem.forecast.group.max()) + 1

    def candidate(self, timetable: Timetable) -> Candidate:
        """A timetable of full trips that keeps the line's `DispatchLimits`, as a candidate."""
        windows = self._problem.options.windows
        cycles = np.zeros((len(windows), most.TRIPS, 4), np.int64)
        counts = np.zeros(len(windows), np.int64)
        for way in range(len(self.line.directions)):
            seconds = np.round(timetable.in_direction(way).departures * 60)
            own = np.flatnonzero(windows[:, DIRECTION] == way)
            parts = np.split(seconds, np.searchsorted(seconds, windows[own[1:], OPENS]))
            for window, times in zip(own, parts, strict=True):
                counts[window], cycles[window, : len(times), TIME] = len(times), times
        return Candidate(cycles, counts)

    def plan(self, candidate: Candidate) -> Plan:
        """A candidate's trips, with their exact blocks."""
        listed, trips = np.empty(candidate.cycles.shape[1] + 1, np.int64), []
        for way in range(len(self.line.directions)):
            count = list_trips(candidate, way, self._problem.options, listed)
            seconds, patterns = np.divmod(listed[:count], PATTERN_BASE)
            for time, pattern in zip((seconds / 60).tolist(), patterns, strict=True):
                trips.append(Trip(way, self._patterns[pattern][1], time))
        return Plan.of(self.line, CALIBRATED, Timetable(trips))
