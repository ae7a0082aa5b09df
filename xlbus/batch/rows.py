"""What a batch has to say about each route."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from xlbus.inputs.files.sources import Source
from xlbus.model.day_types import SATURDAY, SUNDAY, WEEKDAY
from xlbus.network.year import Day, RouteDay, Year
from xlbus.report import measures

Overrides = tuple[tuple[str, str], ...]

MEASURES = (  # those that Figures holds, each under its key
    *measures.AT_A_GLANCE,
    *(measures.RIDERS, measures.BUS_HOURS),
)
_UNREAD = Source("")


class Figures(NamedTuple):
    """A study of the whole route in brief, as plain values that can be kept as JSON."""

    route: str
    method: str
    trips: int
    fleet: int
    riders: float
    boarded: float
    missed: float | None
    missed_low: float | None
    missed_high: float | None
    allowed_missed: float
    wait_min: float | None
    target_met: bool
    warnings: str
    directions: int = 1
    bus_hours: float | None = None
    cost: float | None = None
    platform_hours: float = 0
    cost_a_year: float | None = None
    missed_in_worst_hour: float | None = None
    has_poor_fit: bool = False
    day_type: str = WEEKDAY.name
    days_a_year: float | None = WEEKDAY.days_a_year
    todays_figures: Sequence[Any] | None = None  # those of a Day
    json: str = "{}"  # all that `run --json` prints

    @property
    def route_day(self) -> RouteDay:
        return RouteDay(self.route, self.day_type, self.days_a_year)

    @property
    def day(self) -> Day:
        return Day(*(getattr(self, name) for name in Day._fields))

    @property
    def today(self) -> Day | None:
        return Day(*self.todays_figures) if self.todays_figures else None


def planned_year(routes: Sequence[Figures]) -> Year:
    return Year.of([each.route_day for each in routes], [each.day for each in routes])


def todays_year(routes: Sequence[Figures]) -> Year | None:
    """None unless every route has a timetable."""
    days = [each.today for each in routes if each.today]
    is_whole = routes and len(days) == len(routes)
    return Year.of([each.route_day for each in routes], days) if is_whole else None


def by_day_type(routes: Sequence[Figures]) -> list[list[Figures]]:
    """In the order of the week, and then those of the planner's own."""
    groups: dict[str, list[Figures]] = {
        usual.name.casefold(): [] for usual in (WEEKDAY, SATURDAY, SUNDAY)
    }
    for each in routes:
        groups.setdefault(each.route_day.day_key, []).append(each)
    return list(filter(None, groups.values()))


@dataclass
class Row:
    """A route of the batch, with figures or a failure, or neither if it was not reached."""

    path: Path
    figures: Figures | None = None
    file: str | None = None
    failure: str | None = None
    was_current: bool = False
    source: Source = _UNREAD  # read once, so that every step works on the same bytes

    @property
    def is_waiting(self) -> bool:
        return self.figures is None and self.failure is None

    @property
    def status(self) -> str:
        if self.figures:
            return "ok" if self.figures.target_met else "misses target"
        return "not run" if self.is_waiting else "failed"


class Step(NamedTuple):
    """A route has been through one stage of the batch, which so many of its `total` now have."""

    stage: str
    done: int
    total: int
    row: Row


RESULTS = "Routes"  # the stage that writes each route's workbook, and a plain batch's only one
Report = Callable[[Step], None]
