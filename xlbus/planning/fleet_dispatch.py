"""Fits the departures of all directions and patterns to one fleet."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.model.empty_runs import Place, ready_times, start_of
from xlbus.model.errors import ConflictError
from xlbus.model.limits import TRIPS
from xlbus.model.line import Line
from xlbus.model.timetable import Pattern, Timetable, Trip
from xlbus.planning.departures import wanted_times
from xlbus.planning.limits.dispatch import DispatchLimits, ready_seconds
from xlbus.planning.limits.repair import Constraints, TimetableRepair
from xlbus.planning.periods import TripsByPeriod
from xlbus.planning.turns import turns_within


class Wanted(NamedTuple):
    """What one direction would like to run: its full trips, and short trips with their times."""

    full: TripsByPeriod
    short: Sequence[Trip] = ()


class Dispatch(NamedTuple):
    """Trips at times that keep the limits. Each direction's full trips come before its short."""

    trips: Sequence[Trip]
    seconds: Ints
    constraints: Constraints

    def timetable(self) -> Timetable:
        moved = zip(self.trips, (self.seconds / 60).tolist(), strict=True)
        return Timetable(trip._replace(departure=time) for trip, time in moved)


class FleetDispatcher:
    """Makes departures for a whole line, in such a way that a given fleet can run them."""

    def __init__(self, line: Line, limits: Sequence[DispatchLimits]) -> None:
        self._line, self._limits = line, limits
        self._ready_table = cache(self._ready_by)

    def dispatch(self, wanted: Sequence[Wanted], fleet: int) -> Dispatch | None:
        """The departures nearest to those wanted. None where the fleet cannot be made to do."""
        repair, trips = TimetableRepair(), list[Trip]()
        for number, each in enumerate(wanted):
            trips += self._add_direction(repair, number, each)
        wanted_seconds = np.array([trip.departure * 60 for trip in trips])
        if (seconds := repair.nearest(wanted_seconds)) is None:
            return None

        order = np.argsort(seconds, kind="stable")
        timetable = Dispatch(trips, seconds, repair.constraints()).timetable()
        alike: dict[tuple[int, Pattern, Place], list[Ints]] = {}
        for pair in turns_within(self._line, timetable, fleet, self._ready):
            before, after = (timetable.trips[number] for number in pair)
            place = start_of(self._line, after.direction, after.pattern)
            alike.setdefault((before.direction, before.pattern, place), []).append(order[[*pair]])
        for turn, pairs in alike.items():
            first, second = np.transpose(pairs)
            repair.link(first, second, self._ready_table(*turn, 1))
        seconds = repair.nearest(wanted_seconds)
        return None if seconds is None else Dispatch(trips, seconds, repair.constraints())

    def _add_direction(self, repair: TimetableRepair, number: int, wanted: Wanted) -> list[Trip]:
        limits = self._limits[number]
        times = wanted_times(limits, wanted.full).tolist()
        trips = [*(Trip(number, limits.direction.full, time) for time in times), *wanted.short]
        numbers = limits.add_trips_to(repair, wanted.full.by_window)
        if wanted.short:
            ends = [[limits.windows[0].start], [limits.windows[-1].end]]
            lower, upper = np.tile(ends, len(wanted.short))
            numbers = np.append(numbers, repair.add_trips(lower, upper, limits.headways.step))
        # Min headway holds between the trips that start at one station, whatever their patterns.
        for station in {trip.pattern.first for trip in wanted.short}:
            here = [row for row, trip in enumerate(trips) if trip.pattern.first == station]
            in_turn = numbers[sorted(here, key=lambda row: trips[row].departure)]
            repair.link(in_turn[:-1], in_turn[1:], limits.headways.earliest_next)
        return trips

    def _ready(self, direction: int, pattern: Pattern, departures: Floats, at: Place) -> Floats:
        """As `ready_times`, but no bus is in before one that left earlier, as the repair has it."""
        by_minute = self._ready_table(direction, pattern, at, 60)[departures.astype(np.int64)] / 60
        return np.maximum(ready_times(self._line, direction, pattern, departures, at), by_minute)

    def _ready_by(self, direction: int, pattern: Pattern, at: Place, step_s: int) -> Ints:
        seconds = np.arange(0, self._limits[direction].windows[-1].end + 1, step_s)
        return ready_seconds(self._line, direction, pattern, seconds, at)


def fleet_conflict(
    line: Line, limits: Sequence[DispatchLimits], will_do: Callable[[int], bool], trips: int = 0
) -> ConflictError:
    """The refusal of a `Fleet` that no timetable was found for, with the fewest buses that do."""
    fleet = too_few = line.settings.fleet or 0
    enough = too_few + 1
    while not will_do(enough):
        too_few, enough = enough, enough + 2 * (enough - too_few)
        if too_few > TRIPS:
            return ConflictError("No timetable keeps all of the limits, with any number of buses.")
    enough = bisect_left(range(enough), True, lo=too_few + 1, key=will_do)
    cause = f"running {trips:,} trips" if trips else limits[0].floor_name
    return ConflictError(f"Fleet is {fleet}, but {cause} needs at least {enough} buses.")
