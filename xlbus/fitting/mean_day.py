"""One direction's mean day: its timetable, travel times and counts by period."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlbus.fitting.missing import Service
from xlbus.fitting.riders import balanced, with_mean_counts
from xlbus.model.arrays import Floats
from xlbus.model.counts import Counts, flows_from_counts
from xlbus.model.demand import Demand
from xlbus.model.route import Route
from xlbus.model.travel import TravelTimes
from xlbus.visits.input_tabs import Day, Row
from xlbus.visits.runs import Flags, Runs
from xlbus.visits.travel import hourly_steps

PERIOD_MIN = 30
WHOLE_MINUTES_FROM = 2  # minutes of headway; rounding would make shorter ones uneven
_EVENED_OVER = 2  # trips on each side
_BREAK_MIN = 60  # a gap that is this long, and several usual headways, is a break in service


@dataclass(frozen=True, eq=False)
class MeanDay(Day):
    """A day with its riders."""

    boardings: Counts
    alightings: Counts  # in the same periods

    @cached_property
    def travel(self) -> TravelTimes:
        return TravelTimes.of(self.steps)

    @cached_property
    def demand(self) -> Demand:
        return Demand.of(flows_from_counts(self.boardings, self.alightings, self.travel))

    def rows(self, route: Route, names: Iterable[str]) -> Iterator[Row]:
        yield from super().rows(route, names)
        ons, offs, stations = self.boardings, self.alightings, route.names
        counts = np.column_stack([ons.start, ons.end, ons.station, ons.riders, offs.riders])
        for start, end, place, boardings, alightings in counts.tolist():
            period = {"start": start, "end": end, "station": stations[int(place)]}
            yield "counts", period | {"boardings": boardings, "alightings": alightings}


def mean_day(service: Service) -> MeanDay:
    steps = hourly_steps(service.runs)
    departures, calls = _timetable(service)
    passing = np.full(calls.shape, np.nan)
    travel, firsts = TravelTimes.of(steps), calls.argmax(axis=1)
    for first in np.unique(firsts):
        path = travel.follow(departures[firsts == first], first)
        passing[firsts == first, first:] = np.column_stack([time for time, _ in path])
    counts = _counts(with_mean_counts(service.runs), np.where(calls, passing, np.nan))
    return MeanDay(departures, calls, steps, *counts)


def evened(times: Floats) -> Floats:
    """Sorted times at locally even headways: each is the mean of those around it."""
    parts = []
    for window in _windows(times):
        place = np.arange(len(window))
        reach = np.minimum(np.minimum(place, place[::-1]), _EVENED_OVER)
        sums = np.append(0, window.cumsum())
        parts.append((sums[place + reach + 1] - sums[place - reach]) / (2 * reach + 1))
    return np.concatenate(parts)


def _windows(times: Floats) -> list[Floats]:
    """Sorted times, split at the breaks in service."""
    gaps = np.diff(times)
    longest = max(_BREAK_MIN, 3 * np.median(gaps)) if len(gaps) else 0
    return np.split(times, np.flatnonzero(gaps > longest) + 1)


def _timetable(service: Service) -> tuple[Floats, Flags]:
    """The trips of a day with the usual number of them, as scheduled, or else evened out."""
    runs = service.runs[service.runs.is_trip]
    sizes = np.unique(runs.day, return_counts=True)[1]
    usual = np.median(sizes) if service.are_trips_known else sizes.mean()
    typical = runs[runs.day == runs.days[abs(sizes - usual).argmin()]]
    departures = typical.due.copy() if service.are_trips_known else typical.departed
    trunk = np.flatnonzero(typical.pattern[:, runs.busiest_station])
    if not service.is_scheduled and len(trunk):
        trunk = trunk[typical.times[trunk, 0].argsort()]
        starts = evened(_usual_starts(runs.on_trunk(), len(trunk)))
        departures[trunk] = starts + (typical.departed - typical.times[:, 0])[trunk]
        is_sparse = np.diff(starts).min(initial=np.inf) >= WHOLE_MINUTES_FROM
        departures = np.round(departures) if is_sparse else np.round(departures * 60) / 60
    calls, longest = typical.pattern.copy(), typical.pattern.sum(axis=1).argmax()
    departures[longest] -= typical.departed[longest] - typical.times[longest, 0]
    calls[longest] = True  # so that every rider has a bus
    order = departures.argsort(kind="stable")
    return np.maximum(departures[order], 0), calls[order]


def _usual_starts(runs: Runs, trips: int) -> Floats:
    """So many times, spread over the day as the runs of all the days are."""
    starts = np.sort(runs.times[:, 0])
    return np.asarray(starts[((np.arange(trips) + 0.5) * len(starts) / trips).astype(int)])


def _counts(runs: Runs, passing: Floats) -> tuple[Counts, Counts]:
    """Boardings and alightings by period, with a bus's spread over the headway before it."""
    ons, offs, _ = balanced(runs)
    headways, rows = runs.headways(), []
    for station, buses in enumerate(passing.T):
        times = runs.times[:, station]
        buses = (
            np.sort(buses[~np.isnan(buses)]) if any(buses >= 0) else np.array([np.median(times)])
        )
        usual = np.interp(times, buses, _headways(buses))
        since = times - np.where(
            headways[:, station] < 4 * usual, headways[:, station] + 0.01, usual
        )
        starts, ends = _periods(buses)
        # Riders outside the hours of service belong to the nearest period.
        cuts = np.concatenate([[-np.inf], (ends[:-1] + starts[1:]) / 2, [np.inf]])
        so_far = ((cuts[:, None] - since) / (times - since)).clip(0, 1)
        each_bus = np.array([ons[:, station], offs[:, station]])
        riders = np.diff(np.einsum("kr,cr->kc", each_bus, so_far)) / len(runs.days)
        rows.append([starts, ends, np.full(len(starts), station), *riders])
    start, end, stations, boardings, alightings = map(np.concatenate, zip(*rows, strict=True))
    counted = Counts(start, end, stations, boardings.round(3))
    return counted, replace(counted, riders=alightings.round(3))


def _headways(buses: Floats) -> Floats:
    """The gap before each of a timetable's buses. The first after a break has the next one's."""
    parts = []
    for window in _windows(buses):
        gaps = np.diff(window)
        parts += [gaps[0] if len(gaps) else PERIOD_MIN, *gaps]
    return np.array(parts, float).clip(1)


def _periods(buses: Floats) -> tuple[Floats, Floats]:
    """A station's periods, from a headway before its first bus until its last."""
    starts, ends = [], []
    for window in _windows(buses):
        opens = max(np.floor(window[0] - min(_headways(window)[0], _BREAK_MIN / 2)), 0)
        closes = max(np.floor(window[-1]), opens + 1)
        marks = np.arange(0, closes - PERIOD_MIN / 2, PERIOD_MIN)
        edges = [opens, *marks[marks > opens + PERIOD_MIN / 2], closes]
        starts += edges[:-1]
        ends += edges[1:]
    return np.array(starts), np.array(ends)
