"""A timetable, and how it came to be."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from xlbus.model.arrays import Floats
from xlbus.model.line import Line
from xlbus.model.timetable import Timetable
from xlbus.planning.blocks import Fleet, with_vehicles
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.limits.windows import BREAK_MIN
from xlbus.planning.periods import Binding, Periods, TripsByPeriod
from xlbus.simulation.outcome import Outcome

OWN_TIMETABLE, KEPT_PLAN, CALIBRATED = "timetable", "kept plan", "calibrated"
_BREAK_HEADWAYS = 3  # a gap of this many usual headways, and over an hour, is a break in service


@dataclass(frozen=True)
class Frequency:
    """The trips an hour, of all patterns, that leave between two times."""

    start: float
    end: float
    per_hour: float


@dataclass(frozen=True, eq=False)
class Plan:
    """A timetable with its buses, and what the method that made it found out on the way."""

    method: str
    timetable: Timetable
    fleet: Fleet = field(repr=False)
    frequencies_by_direction: tuple[tuple[Frequency, ...], ...] = field(repr=False)
    bindings: tuple[tuple[Binding, ...], ...] = field(default=(), repr=False)  # by direction
    out_of_reach: bool = field(default=False, repr=False)  # no plan within the limits would do
    failed_validation: Outcome | None = field(default=None, repr=False)  # on further days
    without_short_turns: "Plan | None" = field(default=None, repr=False)  # if they were tried

    @property
    def is_given(self) -> bool:
        """Whether its trips come from a tab, and not from a method."""
        return self.method in (OWN_TIMETABLE, KEPT_PLAN)

    @property
    def trips(self) -> int:
        return len(self.timetable)

    @property
    def trips_by_direction(self) -> tuple[int, ...]:
        directions = [trip.direction for trip in self.timetable]
        return tuple(map(directions.count, range(len(self.frequencies_by_direction))))

    @property
    def departures(self) -> Floats:
        """The first direction's, in minutes after midnight."""
        return self.timetable.in_direction(0).departures

    @property
    def frequencies(self) -> tuple[Frequency, ...]:
        """The first direction's."""
        return self.frequencies_by_direction[0]

    @classmethod
    def made(
        cls,
        line: Line,
        method: str,
        timetable: Timetable,
        limits: Sequence[DispatchLimits],
        planned: Sequence[TripsByPeriod],
    ) -> Self:
        """A rule's timetable, with the frequencies that it planned in each direction."""
        timetable, frequencies = with_vehicles(line, timetable), []
        for each, rates in zip(limits, planned, strict=True):
            shown = each.periods(line.settings.period_min)
            sent = rates.periods.dispatched(rates.trips, [shown.start, shown.end])
            frequencies.append(_frequencies(shown, sent[1] - sent[0]))
        bindings = tuple(rates.bindings for rates in planned)
        out_of_reach = any(rates.falls_short for rates in planned)
        fleet = Fleet.of(line, timetable)
        return cls(method, timetable, fleet, tuple(frequencies), bindings, out_of_reach)

    @classmethod
    def given(cls, line: Line, timetable: Timetable) -> Self:
        """The planner's own timetable."""
        return cls.of(line, OWN_TIMETABLE, timetable)

    @classmethod
    def of(cls, line: Line, method: str, timetable: Timetable) -> Self:
        """A timetable with its blocks, and with the frequencies that its trips come to."""
        timetable = with_vehicles(line, timetable)
        is_open = method not in (OWN_TIMETABLE, KEPT_PLAN) and line.settings.first_departure is None
        frequencies = (
            _frequencies_of(trips.departures, line.settings.period_min, is_open)
            for trips in map(timetable.in_direction, range(len(line.directions)))
        )
        return cls(method, timetable, Fleet.of(line, timetable), tuple(frequencies))


def _frequencies_of(departures: Floats, period_min: float, is_open: bool) -> tuple[Frequency, ...]:
    """The trips an hour in each period, where a trip is spread over the headway before it.

    Where service `is_open` before its first trip, that has the headway of the second.
    """
    gaps = np.diff(departures)
    longest = max(BREAK_MIN, _BREAK_HEADWAYS * np.median(gaps) if len(gaps) else 0)
    frequencies: tuple[Frequency, ...] = ()
    for run in filter(len, np.split(departures, np.flatnonzero(gaps > longest) + 1)):
        if is_open:
            run = np.append(max(run[0] - np.diff(run[:2]).sum().clip(1), 0), run)
        shown = Periods.cut([(run[0], max(run[-1], run[0] + 1))], period_min)
        sent = np.interp(shown.end, run, np.arange(len(run)))
        frequencies += _frequencies(shown, np.diff(sent, prepend=0))
    return frequencies


def _frequencies(periods: Periods, trips: Floats) -> tuple[Frequency, ...]:
    rows = np.array([periods.start, periods.end, np.maximum(trips, 0) / periods.minutes * 60])
    return tuple(Frequency(*row) for row in rows.T.tolist())
