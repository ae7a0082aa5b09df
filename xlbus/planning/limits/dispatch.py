"""All the limits on one direction's full trips, worked out once for every method to read."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from xlbus.model import limits
from xlbus.model.arrays import Floats, Ints
from xlbus.model.direction import Direction
from xlbus.model.empty_runs import Place, ready_times
from xlbus.model.errors import ConflictError, InputError
from xlbus.model.line import Line
from xlbus.model.settings import BOTH
from xlbus.model.words import counted
from xlbus.planning.limits.headways import HeadwayLimits
from xlbus.planning.limits.repair import TimetableRepair
from xlbus.planning.limits.windows import service_windows
from xlbus.planning.periods import Periods


class DispatchLimits:
    """When one direction's buses run, and the fewest and the most trips that there may be.

    Counts by window leave out the trip at `First departure`; totals for the day include it.
    `fleet` is a limit on this direction alone, whose buses come back empty.
    """

    def __init__(self, direction: Direction, fleet: int | None = None) -> None:
        self.direction, self.settings, self.fleet = direction, direction.settings, fleet
        self.windows = service_windows(direction)
        self.headways = HeadwayLimits(direction, self.windows[-1].end)
        self.opening_trips = int(self.windows[0].opens_with_trip)
        self.fewest_by_window = np.array([self.headways.fewest_trips(w) for w in self.windows])
        self.fewest = int(self.fewest_by_window.sum()) + self.opening_trips
        self._check_max_headway_can_be_kept()

        seconds = np.array([window.seconds for window in self.windows])
        self._ends_min = np.array([[w.start, w.start + w.seconds] for w in self.windows]) / 60
        steady = self.headways.trips_at_max_headway(*self._ends_min.T)
        # Gaps across a band's edge, or off the rounding, let a few trips fewer than that do.
        self._floor_share: Floats = self.fewest_by_window / np.maximum(
            steady, self.fewest_by_window
        )
        shortest = self.headways.shortest_rounded
        self._fastest_per_min: Floats = 60 * np.maximum(
            self.fewest_by_window / seconds, 1 / shortest if shortest else np.inf
        )
        self.most_by_window = self._most_by_window(seconds / 60)
        self.most = min(int(self.most_by_window.sum()) + self.opening_trips, limits.TRIPS)

    def periods(self, length_min: float) -> Periods:
        """The windows cut at clock multiples of a length, and wherever a band starts or ends."""
        return Periods.cut(self._ends_min.tolist(), length_min, self.headways.edges / 60)

    def floor(self, periods: Periods) -> Floats:
        """The fewest trips in each period."""
        steady = self.headways.trips_at_max_headway(periods.start, periods.end)
        return steady * self._floor_share[periods.window]

    def ceiling(self, periods: Periods) -> Floats:
        """The most trips in each period."""
        return self._fastest_per_min[periods.window] * periods.minutes

    def add_trips_to(
        self, repair: TimetableRepair, counts: Sequence[int] | Ints, fleet: int | None = None
    ) -> Ints:
        """Add so many full trips in each window, with their limits, and give their numbers."""
        numbers = []
        for window, count in zip(self.windows, counts, strict=True):
            lower, upper = np.tile([[window.start], [window.end]], count + window.opens_with_trip)
            first = (
                window.start if window.opens_with_trip else self.headways.latest_next[window.start]
            )
            upper[0], lower[-1] = min(first, window.end), window.end
            numbers.append(repair.add_trips(lower, upper, self.headways.step))
        trips = np.concatenate(numbers)
        followed = np.concatenate([each[:-1] for each in numbers])
        repair.link(trips[:-1], trips[1:], self.headways.earliest_next)
        repair.link(followed + 1, followed, self.headways.earliest_before)
        if fleet:
            repair.link(trips[:-fleet], trips[fleet:], self._back)
        return trips

    def round_trip_min(self, departures: Floats) -> Floats:
        """How long each departure keeps its bus, where that comes back empty."""
        alone = Line((self.direction,))
        return ready_times(alone, 0, self.direction.full, departures, Place(0, 0)) - departures

    @property
    def has_ceiling(self) -> bool:
        """Whether the planner's limits may allow fewer trips than demand calls for."""
        limited = self.most_by_window.min() < limits.TRIPS
        return bool(self.fleet or self.headways.shortest or limited)

    @property
    def floor_name(self) -> str:
        """What sets the fewest trips, in the planner's words."""
        if self.direction.standards:
            return "keeping the max headways"
        longest = self.settings.max_headway_min
        return f"a Max headway of {longest:g} min" if longest else "the span of service"

    @property
    def ceiling_name(self) -> str:
        """What sets the most trips, in the planner's words."""
        names = [f"a Fleet of {self.fleet}"] if self.fleet else []
        if shortest := self.settings.min_headway_min:
            names.append(f"a Min headway of {shortest:g} min")
        is_coarse = self.headways.shortest_rounded > self.headways.shortest
        if is_coarse or (not names and self.most < limits.TRIPS):
            names.append(f"rounding departures to {self.headways.step} s")
        return " with ".join(names) or f"the limit of {limits.TRIPS:,} trips a day"

    @cached_property
    def _back(self) -> Ints:
        """By second of departure: when that bus, and any earlier one, can leave again."""
        minutes = np.arange(self.windows[-1].end + 1) / 60
        ready = (minutes + self.round_trip_min(minutes)) * 60
        return np.maximum.accumulate(np.ceil(ready - 1e-6).astype(np.int64))

    def _fits(self, counts: Sequence[int] | Ints, fleet: int | None) -> bool:
        repair = TimetableRepair()
        self.add_trips_to(repair, counts, fleet)
        return repair.is_possible

    def _check_max_headway_can_be_kept(self) -> None:
        refuse_past_limit(self.fewest, "The Max headway")
        if not self._fits(self.fewest_by_window, None):
            raise ConflictError(
                "No timetable keeps Min headway and Max headway from the first departure to the"
                " last. Widen the headway limits, or move First departure or Last departure."
            )
        if self.fleet and not self._fits(self.fewest_by_window, self.fleet):
            enough = bisect_left(
                range(self.fewest + 1),
                True,
                lo=self.fleet,
                key=lambda fleet: self._fits(self.fewest_by_window, fleet),
            )
            raise ConflictError(
                f"Fleet is {self.fleet}, but {self.floor_name} needs at least {enough} buses."
            )

    def _most_by_window(self, minutes: Floats) -> Ints:
        fitting = self._fastest_per_min * minutes + 1e-6
        allowed: Ints = np.minimum(fitting, limits.TRIPS).astype(np.int64)
        if self._fits(allowed, self.fleet):
            return allowed
        counts = self.fewest_by_window.copy()
        for window, most in enumerate(allowed):

            def too_many(count: int, window: int = window) -> bool:
                return not self._fits([*counts[:window], count, *counts[window + 1 :]], self.fleet)

            counts[window] = bisect_left(range(most + 1), True, lo=counts[window], key=too_many) - 1
        return counts


def limits_of(line: Line) -> list[DispatchLimits]:
    """Each direction's limits. Two directions share `Fleet`, so neither has it for its own."""
    fleet = None if line.is_two_way else line.settings.fleet
    return [DispatchLimits(direction, fleet) for direction in line.directions]


def check_trips(trips: int, *directions: DispatchLimits) -> None:
    """Raise ConflictError unless these directions can have so many trips between them."""
    fewest, most = sum(d.fewest for d in directions), sum(d.most for d in directions)
    first, given = directions[0], f"Trips is {trips}"
    if len(directions) == 1 and first.settings.directions == BOTH:
        given = f"Direction {first.direction.name} has {counted(trips, 'trip')}"
    if trips < fewest:
        cause = f"{first.floor_name} needs at least {counted(fewest, 'trip')}"
        raise ConflictError(f"{given}, but {cause}.")
    if trips > most:
        cause = f"{first.ceiling_name} allows at most {counted(most, 'trip')}"
        raise ConflictError(f"{given}, but {cause}.")


def refuse_past_limit(trips: float, who: str) -> None:
    if trips > limits.TRIPS:
        raise InputError(
            f"{who} needs {trips:,.0f} trips or more; the limit is {limits.TRIPS:,} trips a day."
        )
