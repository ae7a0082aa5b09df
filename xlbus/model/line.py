"""A route in one direction or two, with all that the planner told us of it."""

import reprlib
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlbus.model.arrays import Floats
from xlbus.model.direction import Direction
from xlbus.model.errors import require
from xlbus.model.route import Route
from xlbus.model.settings import BUSES, READING, SETTINGS, TRIPS, Settings
from xlbus.model.timetable import Timetable, as_departures


@dataclass(frozen=True, eq=False, repr=False)
class Line:
    """One or two directions that share their settings and their buses."""

    directions: tuple[Direction, ...]
    own_timetable: Timetable = field(default_factory=Timetable)
    warnings: tuple[str, ...] = ()  # what the reader had to say
    source: object = None  # what it was read from, for `xlbus.write`; the core never looks at it
    kept_plan: Timetable = field(default_factory=Timetable)  # the plan that the planner chose
    poor_fits: tuple[str, ...] = ()  # the verdicts of its backtest, where they are bad

    def __post_init__(self) -> None:
        require(1 <= len(self.directions) <= 2, "A line has one direction or two.")
        shared = all(each.settings == self.settings for each in self.directions)
        require(shared, "Both directions must have the same settings.")
        has_km = all(each.route.segment_km for each in self.directions)
        require(
            has_km or not self.settings.cost_per_bus_km,
            "Cost per bus-km: found a cost, but no km; expected km for every station on Route.",
        )

    def __repr__(self) -> str:
        return f"Line({self.name!r})"

    @property
    def settings(self) -> Settings:
        return self.directions[0].settings

    @property
    def name(self) -> str:
        return self.settings.route_name or "Route"

    @property
    def timetable(self) -> tuple[float, ...]:
        """The departures of the planner's own timetable, in the first direction."""
        return tuple(trip.departure for trip in self.own_timetable.in_direction(0))

    @property
    def is_two_way(self) -> bool:
        return len(self.directions) == 2

    @property
    def has_turnbacks(self) -> bool:
        return any(len(each.route.turnbacks) > 2 for each in self.directions)

    @property
    def has_depot(self) -> bool:
        own = (station.depot_min for each in self.directions for station in each.route.stations)
        return any(minutes is not None for minutes in (self.settings.depot_run_min, *own))

    @property
    def minimised(self) -> str:
        """What `calibrated` minimises: the setting, or else what suits this line."""
        return self.settings.minimise or (BUSES if self.is_two_way or self.has_turnbacks else TRIPS)

    def about(self, direction: Direction, text: str) -> str:
        """A sentence about one direction, which names it where there are two."""
        return f"Direction {direction.name}: {text}" if self.is_two_way else text

    def with_settings(self, **changes: Any) -> "Line":
        """A copy under other settings, given by their names in Python."""
        settings = self.settings.changed(**changes)
        for key in READING:
            require(
                getattr(settings, key) == getattr(self.settings, key),
                f"{SETTINGS[key].name} decides how the tabs are read, so it cannot change"
                " afterwards. Set it on the Settings tab, and read the line again.",
            )
        return replace(
            self, directions=tuple(replace(each, settings=settings) for each in self.directions)
        )

    def with_stations(self, **changes: Any) -> "Line":
        """A copy with the same change to every station, such as `timepoint=False`."""

        def changed(route: Route) -> Route:
            return Route(tuple(replace(station, **changes) for station in route.stations))

        directions = (replace(each, route=changed(each.route)) for each in self.directions)
        return replace(self, directions=tuple(directions))

    def schedule(self, departures: ArrayLike) -> Floats:
        """The printed times of full trips in the first direction, as [trip, station]."""
        return self.directions[0].schedule(as_departures(departures))

    def run_min(self, timetable: Timetable) -> Floats:
        """Each trip's scheduled minutes from its first station to its last."""
        minutes, departures = np.empty(len(timetable)), timetable.departures
        for (direction, pattern), rows in timetable.by_pattern().items():
            minutes[rows] = self.directions[direction].run_min(departures[rows], pattern)
        return minutes


def require_line(line: object) -> None:
    """Raise InputError where a script gives something else for a line."""
    found = reprlib.repr(line)
    require(isinstance(line, Line), f"line: found {found}; expected what xlbus.read gives.")
