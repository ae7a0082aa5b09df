"""What a timetable did over the simulated days."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from xlbus.model.arrays import Floats, ratio
from xlbus.model.settings import EVERY_HOUR, EVERY_STATION, Settings
from xlbus.simulation import tally
from xlbus.simulation.estimates import (
    Estimate,
    moments,
    paired_difference,
    ratio_estimate,
    share_estimate,
)
from xlbus.simulation.operation import Operation


@dataclass(frozen=True)
class Measures:
    """For a station, a direction or the route. An estimate is None with nobody to count."""

    riders: float
    missed: Estimate | None
    refused: Estimate | None
    wait_min: Estimate | None
    stranded: Estimate | None


class Hour(NamedTuple):
    """The share missed among those who reach their stations between two times."""

    start: float
    end: float
    missed: Estimate | None


@dataclass(frozen=True)
class Calls:
    """A mean day, by [trip, station]. A last row holds the riders who come after the last bus."""

    arrivals: Floats
    missed: Floats
    load: Floats
    headway_variance: Floats  # about the printed headway behind the last trip of the same pattern


@dataclass(frozen=True, eq=False)
class DirectionOutcome:
    """What happened in one direction. Its trips are in the timetable's order."""

    total: Measures
    stations: tuple[Measures, ...]
    hours: tuple[Hour, ...]  # only where hours are judged, or were asked for
    late: Estimate | None  # the share of trips that wait for their bus; None with one direction
    calls: Calls = field(repr=False)
    _settings: Settings = field(repr=False)

    @property
    def judged(self) -> list[Estimate | None]:
        """The shares missed that must each meet the target: the total, or each station or hour."""
        if self._settings.applies_to == EVERY_STATION:
            return [station.missed for station in self.stations[:-1]]
        if self._settings.applies_to == EVERY_HOUR:
            return [hour.missed for hour in self.hours]
        return [self.total.missed]

    @property
    def target_met(self) -> bool:
        return all(each.high <= self._settings.allowed_missed for each in self.judged if each)

    def headway_cv(self, rows: Sequence[int], departures: Floats, longest_min: float) -> Floats:
        """By station: the sd of one pattern's headways about those printed, over their mean.

        `rows` are that pattern's trips. Gaps of over `longest_min` are breaks, and are left out.
        """
        headways = np.diff(departures)
        counted = headways <= longest_min
        variance = self.calls.headway_variance[list(rows[1:])][counted].sum(axis=0)
        return ratio(np.sqrt(variance * counted.sum()), headways[counted].sum(), np.nan)


@dataclass(frozen=True, eq=False)
class Outcome:
    """What happened on the whole route, and in each direction."""

    total: Measures
    directions: tuple[DirectionOutcome, ...] = field(repr=False)
    ride_min: float | None
    late: Estimate | None
    _daily: Floats = field(repr=False)
    _confidence: float = field(repr=False)
    refuted: bool = field(default=False, repr=False)  # further days showed these to be lucky

    @classmethod
    def of(cls, operation: Operation, tallies: Sequence[tally.Tally]) -> Self:
        line = operation.line
        sample = _Sample(line.settings, len(tallies[0].daily), tallies[0].weight, line.is_two_way)
        directions = tuple(map(sample.direction, tallies, operation.hours))
        daily = np.sum([each.daily for each in tallies], axis=0)
        sums = _summed(daily)
        aboard, served = sums[tally.RIDE, :2].tolist()
        ride_min = aboard / served if served else None
        total, late = sample.measures(sums), sample.late(sums)
        return cls(total, directions, ride_min, late, daily, line.settings.confidence)

    @property
    def stations(self) -> tuple[Measures, ...]:
        """The first direction's."""
        return self.directions[0].stations

    @property
    def days(self) -> int:
        return len(self._daily)

    @property
    def target_met(self) -> bool:
        return not self.refuted and all(each.target_met for each in self.directions)

    def missed_beyond(self, other: "Outcome") -> Estimate | None:
        """This share missed less the other's, paired day by day."""
        return self._beyond(other, tally.MISSED)

    def wait_beyond(self, other: "Outcome") -> Estimate | None:
        return self._beyond(other, tally.WAIT)

    def _beyond(self, other: "Outcome", measure: int) -> Estimate | None:
        ours, theirs = self._daily[:, measure], other._daily[:, measure]
        return paired_difference(ours, theirs, self._confidence)


@dataclass(frozen=True)
class _Sample:
    """Turns the sums over a sample of weighted days into estimates."""

    settings: Settings
    days: int
    weight: float
    has_late_buses: bool

    def direction(self, counted: tally.Tally, hour_edges: Floats) -> DirectionOutcome:
        sums = _summed(np.array(counted.daily))
        hours = zip(pairwise(hour_edges.tolist()), counted.hours, strict=True)
        return DirectionOutcome(
            self.measures(sums),
            tuple(map(self.measures, counted.stations.swapaxes(0, 1))),
            tuple(Hour(*edges, self.share(each)) for edges, each in hours),
            self.late(sums),
            Calls(*counted.calls / self.weight),
            self.settings,
        )

    def measures(self, sums: Floats) -> Measures:
        return Measures(
            riders=float(sums[tally.MISSED, 1]) / self.weight,
            missed=self.share(sums[tally.MISSED]),
            refused=self.share(sums[tally.REFUSED]),
            wait_min=ratio_estimate(sums[tally.WAIT], self.days, self.settings.confidence),
            stranded=self.share(sums[tally.STRANDED]),
        )

    def late(self, sums: Floats) -> Estimate | None:
        return self.share(sums[tally.LATE], together=1) if self.has_late_buses else None

    def share(self, sums: Floats, together: float | None = None) -> Estimate | None:
        """A share of riders, of whom a group is left behind together."""
        group = together or self.settings.group_size
        one_chance = group * self.weight / self.days
        return share_estimate(sums, self.days, self.settings.confidence, one_chance, group > 1)


def _summed(daily: Floats) -> Floats:
    """From [day, measure, (top, bottom)] to [measure, moment]."""
    sums: Floats = moments(daily[..., 0], daily[..., 1]).sum(axis=0)
    return sums
