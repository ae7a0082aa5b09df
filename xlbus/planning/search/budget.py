"""What a plan may spend."""

from collections.abc import Sequence
from typing import NamedTuple, Self

from xlbus.model.errors import InputError, Problem
from xlbus.model.line import Line
from xlbus.model.settings import WAIT
from xlbus.planning.plans import Plan


class Budget(NamedTuple):
    """The most buses and platform hours, and the trips that are fixed."""

    fleet: int | None = None
    platform_hours: float | None = None
    trips: Sequence[int] = ()  # the total, or each direction's
    is_todays: bool = False  # the buses and hours are those of the Timetable tab

    @classmethod
    def of(cls, line: Line, trips: Sequence[int] = ()) -> Self:
        """The line's settings; or where they leave `wait` with no limit, today's timetable."""
        settings = line.settings
        trips = trips or ([settings.trips] if settings.trips else [])
        if line.minimised != WAIT or settings.fleet or settings.platform_hours or trips:
            return cls(settings.fleet, settings.platform_hours, trips)
        if not line.own_timetable:
            cause = (
                "found wait, but no budget to spend; expected Trips, Fleet or Platform hours, or"
                " today's departures on the Timetable tab."
            )
            raise InputError([Problem(cause, "Minimise")])
        today = Plan.given(line.with_stations(timepoint=False), line.own_timetable).fleet
        return cls(today.size, today.platform_hours, is_todays=True)

    def allows(self, plan: Plan) -> bool:
        """Whether a plan keeps within the buses and the hours."""
        buses, hours = plan.fleet.size, plan.fleet.platform_hours
        return buses <= (self.fleet or buses) and hours <= (self.platform_hours or hours) + 1e-9
