"""Running sums over simulated days, so that memory does not grow with their number."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.model.compiled import compiled
from xlbus.simulation.kernel import Carried
from xlbus.simulation.operation import Headways, Trace

MISSED, REFUSED, WAIT, STRANDED, RIDE, LATE = range(6)  # the measures: each is top over bottom
ARRIVALS, LEFT, LOAD, HEADWAY_ERROR = range(4)  # what is kept for each call of a bus at a station


@dataclass
class Tally:
    """One direction's sums. Every term carries the weight of its day."""

    calls: Floats  # [kind, trip, station]; an extra trip holds those who come after the last
    stations: Floats  # [measure, station, moment]
    hours: Floats  # missed, as [hour, moment]
    daily: list[Floats]  # each day's [measure, (top, bottom)] for the whole direction
    weight: float = 0

    @classmethod
    def empty(cls, trips: int, stations: int, hours: int) -> Self:
        calls = np.zeros((4, trips + 1, stations))
        return cls(calls, np.zeros((LATE, stations, 5)), np.zeros((hours, 5)), [])

    def add(self, trace: Trace, headways: Headways, weight: float) -> None:
        sums = self.calls, self.stations, self.hours
        day = _count(trace.leaving, *headways, trace.riders, weight, *sums)
        day[LATE] = weight * np.count_nonzero(trace.late), weight * len(trace.late)
        self.daily.append(day)
        self.weight += weight

    def absorb(self, other: "Tally") -> None:
        self.calls += other.calls
        self.stations += other.stations
        self.hours += other.hours
        self.daily += other.daily
        self.weight += other.weight


@compiled
def _count(
    leaving: Floats,
    ahead: Ints,
    headway_due: Floats,
    riders: Carried,
    weight: float,
    calls: Floats,
    by_station: Floats,
    by_hour: Floats,
) -> Floats:
    """Add one day to the three sums, and return its own [measure, (top, bottom)]."""
    trips, stations = leaving.shape
    came, missed, served, ridden = np.zeros((4, stations))
    for trip in range(trips + 1):
        for station in range(stations):
            came[station] += riders.arrivals[trip, station]
            missed[station] += riders.missed[trip, station]
            calls[ARRIVALS, trip, station] += weight * riders.arrivals[trip, station]
            calls[LEFT, trip, station] += weight * riders.missed[trip, station]
    for trip in range(trips):
        for station in range(stations):
            headway = leaving[trip, station] - leaving[ahead[trip], station]
            calls[LOAD, trip, station] += weight * riders.load[trip, station]
            calls[HEADWAY_ERROR, trip, station] += weight * (headway - headway_due[trip]) ** 2
            served[station] += riders.boarded[trip, station]
        for station in range(stations - 1):
            minutes = leaving[trip, station + 1] - leaving[trip, station]
            ridden[station] += riders.load[trip, station] * minutes

    day = np.zeros((LATE + 1, 2))
    for station in range(stations):
        refusals = float(riders.refusals[station])
        for measure, top, bottom in (
            (MISSED, missed[station], came[station]),
            (
                REFUSED,
                refusals,
                served[station] + refusals,
            ),  # each attempt ends in one or the other
            (WAIT, riders.waited_min[station], served[station]),
            (STRANDED, came[station] - served[station], came[station]),
            (RIDE, ridden[station], served[station]),
        ):
            _add_moments(by_station[measure, station], weight * top, weight * bottom)
            day[measure, 0] += weight * top
            day[measure, 1] += weight * bottom
    for hour in range(len(by_hour)):
        _add_moments(
            by_hour[hour], weight * riders.by_hour[hour, 0], weight * riders.by_hour[hour, 1]
        )
    return day


@compiled
def _add_moments(sums: Floats, top: float, bottom: float) -> None:
    """As `estimates.moments`, in place."""
    for moment, term in enumerate((top, bottom, top * top, top * bottom, bottom * bottom)):
        sums[moment] += term
