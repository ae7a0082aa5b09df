"""Foresees the riders that one direction would miss, and lays its trips out to miss the fewest."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Flags, Floats, Ints, ratio
from xlbus.model.settings import EVERY_HOUR, EVERY_STATION
from xlbus.model.timetable import Pattern, Trip
from xlbus.planning.calibration.by_fleet.cycles import CycleLoads, best_timing
from xlbus.planning.calibration.overflow import Bus, CumulativeLoad
from xlbus.planning.calibration.parameters import Cycles, ShortTurns
from xlbus.planning.departures import wanted_times
from xlbus.planning.fleet_dispatch import Wanted
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.loads import meeting_times
from xlbus.planning.lp.fleet_program import Ways
from xlbus.planning.periods import TripsByPeriod

_GAPS = np.array(ShortTurns.GAPS)


class Layout(NamedTuple):
    """One direction's wanted trips, and the cycles that they form."""

    wanted: Wanted
    shorts: Ints  # by cycle: how many short trips run ahead of its full trip
    pattern: Ints


class Forecast:
    """One direction's loads under each pattern, and the groups of its riders that are judged."""

    def __init__(self, number: int, limits: DispatchLimits, short: Sequence[Pattern]) -> None:
        self._number, self._limits, direction = number, limits, limits.direction
        self._patterns = [direction.full, *short]
        self._periods = limits.periods(Cycles.PERIOD_MIN)
        self._load = CumulativeLoad(direction, self._periods.start[0], self._periods.end[-1])
        self._meeting = meeting_times(direction, self._load.times)
        self.loads = self._cycle_loads()
        self.group, self.riders = self._groups()

    def ways(self, fastest_per_min: float) -> Ways:
        """The ways to run each period: a range of headways, with and without short trips."""
        period, headway, shorts, pattern = map(
            np.concatenate, zip(*self._cycles(fastest_per_min), strict=True)
        )
        periods, windows = self._periods, self._limits.windows
        ends = np.array([[each.start, each.start + each.seconds] for each in windows]) / 60
        opens, closes = ends[periods.window[period]].T
        middle = (periods.start + periods.end)[period] / 2
        before = np.clip(middle - headway / 2, opens, np.maximum(closes - headway, opens))
        _, by_segment = best_timing(self.loads, before, before + headway, pattern, shorts, _GAPS)

        cycles = periods.minutes[period] / headway
        groups = self.group[np.searchsorted(self._load.times[:-1], middle)]
        missed = np.zeros((len(period), len(self.riders)))
        np.add.at(missed, (np.arange(len(period))[:, None], groups), by_segment * cycles[:, None])

        is_ample = by_segment.sum(axis=1) < Cycles.NEGLIGIBLE * self._limits.settings.capacity
        kept = _worth_offering(period, shorts, pattern, is_ample)
        columns = period, cycles, cycles * shorts, pattern, missed
        return Ways._make([periods, self._patterns, *(column[kept] for column in columns)])

    @property
    def peak_per_min(self) -> float:
        """The busloads a minute at the busiest time."""
        return float(self._heaviest(self.loads.riders[0]).max())

    def lay_out(self, trips: Floats, shorts_in_all: int) -> Layout:
        """Turn trips by [pattern, period] into cycles, with short trips at their best times."""
        periods = self._periods
        full = TripsByPeriod(periods, trips[0])
        now = wanted_times(self._limits, full)
        before = np.append(periods.start[0], now[:-1])
        sent = np.array([periods.dispatched(each, now) for each in trips[1:]]).reshape(-1, len(now))
        shorts, pattern = _shorts_by_cycle(sent, shorts_in_all)
        gaps, _ = best_timing(self.loads, before, now, pattern, shorts, _GAPS)
        short = []
        for cycle in np.flatnonzero(shorts):
            own = self._patterns[pattern[cycle]]
            times = np.linspace(before[cycle], now[cycle] - gaps[cycle], shorts[cycle] + 1)[1:]
            leaving = np.interp(times, self._load.times, self._meeting[:, own.first])
            short += [Trip(self._number, own, time) for time in leaving.tolist()]
        return Layout(Wanted(full, short), shorts, pattern)

    def _cycle_loads(self) -> CycleLoads:
        direction, times = self._limits.direction, self._load.times
        riders, boarded = np.zeros((2, len(self._patterns), len(times), direction.travel.segments))
        gap_sd, dispatch_time = np.zeros((2, len(self._patterns), len(times)))
        riders[0], variance, boarded[0] = self._load.of(direction.demand)
        for number, pattern in enumerate(self._patterns[1:], start=1):
            if local := direction.demand.within(pattern.first, pattern.last):
                riders[number], _, boarded[number] = self._load.of(local)
            gap_sd[number] = self._gap_sd(pattern, int(riders[number, -1].argmax()))
            dispatch_time[number] = np.interp(times, self._meeting[:, pattern.first], times)
        # Of those who are waiting as service starts, only a trip at that moment takes any away.
        taken = min(ratio(direction.settings.capacity, riders[0, 0].max(), 1).item(), 1)
        for table in riders, boarded:
            table[:, 0] *= taken * self._limits.opening_trips
        tables = riders, boarded, variance, gap_sd, dispatch_time
        return CycleLoads(times[0], times[1] - times[0], *tables, Bus.of(direction.settings))

    def _gap_sd(self, short: Pattern, busiest: int) -> Floats:
        """By time: the sd of the gap from a short trip to a full one, at the busiest segment."""
        stations = [max(busiest, short.first), short.first]
        of_full, before_the_turn = np.var([run[:, stations] for run in self._load.runs], axis=0).T
        of_short = (of_full - before_the_turn).clip(0) + self._limits.settings.departure_sd_min**2
        sd: Floats = ShortTurns.PASSING * np.sqrt(of_full + of_short)
        return sd

    def _groups(self) -> tuple[Ints, Floats]:
        """The group that riders belong to, by [time, segment], and each group's riders a day."""
        direction, meeting = self._limits.direction, self._meeting[:, :-1]
        if direction.settings.applies_to == EVERY_STATION:
            riders = np.bincount(direction.demand.origin, direction.demand.riders, meeting.shape[1])
            return np.indices(meeting.shape)[1], riders.astype(float)
        edges = direction.judged_hours
        if direction.settings.applies_to != EVERY_HOUR:
            edges = edges[[0, -1]]
        so_far = np.sum([arrivals.total_by(edges) for arrivals in direction.arrivals()], axis=0)
        return np.searchsorted(edges[1:-1], meeting), np.diff(so_far)

    def _cycles(self, fastest_per_min: float) -> Iterator[tuple[Ints, Floats, Ints, Ints]]:
        """The cycles to try, as their period, headway, number of short trips and short pattern."""
        periods, limits = self._periods, self._limits
        window_min = periods.by_window(periods.minutes)[periods.window]
        longest = np.minimum(ratio(periods.minutes, limits.floor(periods), np.inf), window_min)
        shortest = np.minimum(periods.minutes / limits.ceiling(periods), longest)
        for pattern, shorts, stretch in self._mixes():
            headways = self._headways(stretch[:, None] * Cycles.LOADS)
            if not shorts:  # so that any number of trips can be run, such as to take buses back
                fastest = np.full(len(periods), 1 / fastest_per_min)
                headways = np.column_stack([fastest, headways, longest])
            least = np.maximum(shortest * (shorts + 1), 1e-3)
            headways = np.sort(np.clip(headways, least[:, None], longest[:, None]))
            is_new = np.diff(headways, prepend=0) > 1e-9
            period, level = np.nonzero(is_new & ((stretch > 0) & (least <= longest))[:, None])
            yield period, headways[period, level], 0 * period + shorts, 0 * period + pattern

    def _mixes(self) -> list[tuple[int, int, Floats]]:
        """Each pattern and number of short trips, with the times by which it stretches a headway.

        That is by period, and 0 where so many short trips would be of no use.
        """
        everyone = self.loads.riders[0]
        mixes = [(0, 0, np.ones(len(self._periods)))]
        for pattern, local in enumerate(self.loads.riders[1:], start=1):
            most = ratio(self._heaviest(everyone), self._heaviest(everyone - local) + 1e-9)
            for shorts in range(1, ShortTurns.MOST + 1):
                mixes.append(
                    (
                        pattern,
                        shorts,
                        np.minimum(most, shorts + 1) * (most > shorts + ShortTurns.LEAST_LOAD),
                    )
                )
        return mixes

    def _heaviest(self, riders: Floats) -> Floats:
        """By period: the busloads a minute on the busiest segment."""
        periods = self._periods
        gained = self._load.at(riders, periods.end) - self._load.at(riders, periods.start)
        busloads: Floats = gained.max(axis=1).clip(0) / self._limits.settings.capacity
        return busloads / periods.minutes

    def _headways(self, busloads: Floats) -> Floats:
        """By [period, level]: the headway, around its middle, in which so many busloads come."""
        periods = self._periods
        each = (self._heaviest(self.loads.riders[0]) + 1e-9) * periods.minutes
        ends = np.cumsum(periods.minutes)  # on a clock without the breaks
        clock, so_far = np.append(0, ends), np.append(0, np.cumsum(each))
        since = np.clip(
            (so_far[1:] - each / 2)[:, None] - busloads / 2, 0, np.maximum(so_far[-1] - busloads, 0)
        )
        return np.asarray(
            np.interp(since + busloads, so_far, clock) - np.interp(since, so_far, clock)
        )


def _worth_offering(period: Ints, shorts: Ints, pattern: Ints, is_ample: Flags) -> Flags:
    """Of ways in order of headway: those that a slower way, which misses nobody, does not outdo.

    A period's fastest full trips stay all the same, since they can take buses back.
    """
    alike = (np.diff(period) == 0) & (np.diff(shorts) == 0) & (np.diff(pattern) == 0)
    is_outdone, is_fastest = np.append(alike & is_ample[1:], False), np.append(True, ~alike)
    kept: Flags = ~is_outdone | (is_fastest & (shorts == 0))
    return kept


def _shorts_by_cycle(sent: Floats, in_all: int) -> tuple[Ints, Ints]:
    """Each cycle's number of short trips and their pattern, from those sent by [pattern, cycle]."""
    so_far = np.round(ratio(sent.sum(axis=0), sent[:, -1].sum()) * in_all)
    in_cycle = np.vstack([np.zeros(sent.shape[1]), np.diff(sent, prepend=0)])
    return np.diff(so_far, prepend=0).astype(np.int64), in_cycle.argmax(axis=0)
