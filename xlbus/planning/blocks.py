"""A route's blocks: the buses that its timetable needs, and their hours and cost."""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from xlbus.model.arrays import Floats
from xlbus.model.depot import TIE_MIN
from xlbus.model.empty_runs import (
    EmptyRuns,
    depot_runs,
    empty_run,
    empty_runs,
    ready_times,
    start_of,
)
from xlbus.model.line import Line
from xlbus.model.timetable import Timetable
from xlbus.scheduling.costs import day_cost
from xlbus.scheduling.outings import Outing, outings_of, platform_hours
from xlbus.scheduling.trips import TripsToBlock


@dataclass(frozen=True, eq=False)
class Fleet:
    """The buses that a timetable needs, and what they run and cost in the day."""

    size: int
    vehicles: tuple[int, ...]  # the bus of each trip in the first direction, numbered from 1
    bus_hours: float  # in service: from each trip's first station to its last
    bus_km: float | None
    empty_hours: float  # between trips, and to and from the depot
    empty_km: float | None  # between stations: the distance to the depot is not known
    cost: float | None
    empty_runs: EmptyRuns
    peak_time: float  # when the last bus is first needed
    platform_hours: float  # from each pull-out to its pull-in
    cost_a_year: float | None
    outings: tuple[Outing, ...]  # by vehicle, and then by time
    _departures: Floats
    _free_again: Floats

    @classmethod
    def of(cls, line: Line, timetable: Timetable) -> Self:
        """For a timetable whose trips have their vehicles, however those are numbered."""
        trips, empty = _trips_to_block(line, timetable), empty_runs(line, timetable)
        vehicles = np.array([trip.vehicle for trip in timetable])
        first_trips = np.unique(vehicles, return_index=True)[1]
        outings = outings_of(trips, vehicles)
        size, paid_hours = len(first_trips), platform_hours(outings)

        hours = float(line.run_min(timetable).sum()) / 60
        km = sum(
            line.directions[number].route.km_between(pattern.first, pattern.last) * len(rows)
            for (number, pattern), rows in timetable.by_pattern().items()
        )
        last_trips = np.less(empty.next_trip, 0)
        at_ends = trips.depot.pull_out[first_trips].sum() + trips.depot.pull_in[last_trips].sum()
        empty_hours, empty_km = float(empty.minutes.sum() + at_ends) / 60, float(empty.km.sum())
        has_km = all(each.route.segment_km for each in line.directions)
        cost = day_cost(line.settings, size, paid_hours, hours + empty_hours, km + empty_km)
        days = line.settings.days_in_year
        return cls(
            size,
            tuple(trip.vehicle for trip in timetable if trip.direction == 0),
            hours,
            km if has_km else None,
            empty_hours,
            empty_km if has_km else None,
            cost,
            empty,
            float(trips.departure[first_trips.max()]),
            paid_hours,
            None if cost is None or days is None else cost * days,
            outings,
            trips.departure,
            np.sort(_free_again(line, timetable, empty)) - TIE_MIN,
        )

    @property
    def hours(self) -> float:
        """In service and empty."""
        return self.bus_hours + self.empty_hours

    def most_busy(self, start: float, end: float) -> int:
        """The most buses that are running or on their layover at once, between two times."""
        leaving = self._departures
        times = np.append(start, leaving[(leaving > start) & (leaving <= end)])
        gone = np.searchsorted(leaving, times, side="right")
        return int((gone - np.searchsorted(self._free_again, times, side="right")).max())


def with_vehicles(line: Line, timetable: Timetable) -> Timetable:
    """The trips with their buses: the fewest, then the fewest platform hours and empty runs."""
    from xlbus.scheduling.blocks import block

    vehicles = block(_trips_to_block(line, timetable)).tolist()
    with_buses = zip(timetable, vehicles, strict=True)
    return Timetable(trip._replace(vehicle=vehicle) for trip, vehicle in with_buses)


def _trips_to_block(line: Line, timetable: Timetable) -> TripsToBlock:
    departures, by_pattern = timetable.departures, timetable.by_pattern()
    places = sorted({start_of(line, *kind) for kind in by_pattern})
    origin = np.empty(len(timetable), np.int64)
    for kind, rows in by_pattern.items():
        origin[rows] = places.index(start_of(line, *kind))

    @cache
    def empty_min(place: int) -> Floats:
        minutes = np.empty(len(timetable))
        for kind, rows in by_pattern.items():
            minutes[rows], _ = empty_run(line, *kind, departures[rows], places[place])
        return minutes

    arrivals, depot = departures + line.run_min(timetable), depot_runs(line, timetable)
    return TripsToBlock(departures, arrivals, origin, empty_min, line.settings.layover_min, depot)


def _free_again(line: Line, timetable: Timetable, empty: EmptyRuns) -> Floats:
    """When each trip's bus has made any empty run to a station, and had its layover."""
    departures, between_stations = timetable.departures, np.where(empty.goes_home, 0, empty.minutes)
    free = departures + line.run_min(timetable) + between_stations + line.settings.layover_min
    if not line.is_two_way:  # even a bus's last trip keeps it until it could be back
        for kind, rows in timetable.by_pattern().items():
            last = [row for row in rows if empty.next_trip[row] < 0 or empty.goes_home[row]]
            free[last] = ready_times(line, *kind, departures[last], start_of(line, *kind))
    return free
