"""One direction of a line: all that it takes to plan it by itself."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlbus.model.arrays import Floats
from xlbus.model.demand import Arrivals, Demand
from xlbus.model.errors import require
from xlbus.model.route import Route
from xlbus.model.settings import Settings
from xlbus.model.timetable import FULL, Pattern, Timetable
from xlbus.model.travel import TravelTimes


class Band(NamedTuple):
    """A time of day with a max headway of its own."""

    start: float
    end: float
    max_headway_min: float


@dataclass(frozen=True, eq=False)
class Direction:
    """The stations, travel times, demand and standards of one direction, under its settings."""

    route: Route
    travel: TravelTimes
    demand: Demand
    settings: Settings
    label: str | None = None
    standards: tuple[Band, ...] = ()

    def __post_init__(self) -> None:
        require(self.travel.segments == len(self.route) - 1, "Each segment needs a travel time.")
        require(self.demand.destination.max() < len(self.route), "Demand must stay on the route.")
        object.__setattr__(self, "standards", tuple(sorted(self.standards)))
        apart = all(one.end <= other.start for one, other in pairwise(self.standards))
        require(apart, "The bands of Standards must not overlap.")

    @property
    def name(self) -> str:
        return self.label or self.route.names[-1]

    @cached_property
    def full(self) -> Pattern:
        """The pattern that calls at every station."""
        return Pattern(FULL, tuple(range(len(self.route))))

    def short_turn(self, first: int, last: int) -> Pattern:
        """The pattern that calls at every station between two, named after them."""
        names = self.route.names
        return Pattern(f"{names[first]}–{names[last]}", tuple(range(first, last + 1)))

    def with_settings(self, **changes: Any) -> "Direction":
        return replace(self, settings=self.settings.changed(**changes))

    def arrivals(self) -> Iterator[Arrivals]:
        return self.demand.by_origin(len(self.route))

    @cached_property
    def judged_hours(self) -> Floats:
        """The edges of the clock hours with riders. One with under a busload joins the next."""
        demand = self.demand
        hours = np.arange(demand.start.min() // 60, math.ceil(demand.end.max() / 60) + 1) * 60.0
        so_far = np.sum([arrivals.total_by(hours) for arrivals in self.arrivals()], axis=0)
        edges = [0]
        for hour in range(1, len(hours) - 1):
            since, to_come = so_far[hour] - so_far[edges[-1]], so_far[-1] - so_far[hour]
            if min(since, to_come) >= self.settings.capacity - 1e-9:
                edges.append(hour)
        return hours[[*edges, -1]]

    @cached_property
    def scheduled_travel(self) -> TravelTimes:
        """The travel times that plans are made on: slower where buses are held."""
        holding = self.route.holding_stations
        return self.travel.padded(self.settings.holding_slack) if holding else self.travel

    def travel_on(self, pattern: Pattern) -> TravelTimes:
        """The scheduled travel times from a pattern's first station to its last."""
        travel = self.scheduled_travel
        if pattern == self.full:
            return travel
        mean = travel.mean_min.copy()
        mean[[station - 1 for station in pattern.passed]] -= self.settings.stop_time_s / 60
        return replace(travel, mean_min=mean.clip(0)).between(pattern.first, pattern.last)

    def schedule(self, departures: ArrayLike, pattern: Pattern | None = None) -> Floats:
        """The printed times, to the second, as [trip, station]. NaN where a trip does not call."""
        pattern = pattern or self.full
        path = np.round(self.travel_on(pattern).path(departures) * 60) / 60
        times = np.full((*path.shape[:-1], len(self.route)), np.nan)
        times[..., pattern.calls] = path[..., np.subtract(pattern.calls, pattern.first)]
        return times

    def schedule_of(self, trips: Timetable) -> Floats:
        """As `schedule`, for this direction's trips, each on its own pattern."""
        times, departures = np.empty((len(trips), len(self.route))), trips.departures
        for (_, pattern), rows in trips.by_pattern().items():
            times[rows] = self.schedule(departures[rows], pattern)
        return times

    def run_min(self, departures: ArrayLike, pattern: Pattern | None = None) -> Floats:
        """The scheduled minutes, to the second, from a pattern's first station to its last."""
        return np.round(self.travel_on(pattern or self.full).run_min(departures) * 60) / 60
