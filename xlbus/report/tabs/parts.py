"""What several result tabs share."""

import math
from collections.abc import Iterable, Iterator, Sequence

from xlbus.model.clock import DAY_MIN
from xlbus.planning.blocks import Fleet
from xlbus.report import theme
from xlbus.report.directions import DirectionStudy, by_direction
from xlbus.report.layout import Axis
from xlbus.report.table import Column, Page
from xlbus.simulation.estimates import Estimate
from xlbus.study.result import Study

PORTRAIT_WIDTH = 112  # characters, at which a page holds about 60 rows
_TICKS_MIN = 5, 10, 15, 30, 60, 120, 240, 480


def page_for(study: Study, name: str, note: str, columns: int, landscape: bool = False) -> Page:
    page = Page(name, f"{name}: {study.line.name}", columns, landscape)
    page.text(note, theme.NOTE)
    return page


def sections(page: Page, study: Study) -> Iterator[DirectionStudy]:
    """Each direction that has trips. Where there are two, each gets a heading and a page."""
    for own in by_direction(study):
        if study.line.is_two_way:
            page.heading(f"Direction {own.name}", new_page=own.number > 0)
        if own.trips:
            yield own
        else:
            page.text("No trips run.")


def clock_format(study: Study) -> str:
    """Without seconds, where every trip leaves on a whole minute."""
    on_the_minute = all(round(trip.departure * 60) % 60 == 0 for trip in study.plan.timetable)
    return theme.MINUTE if on_the_minute else theme.TIME


def times(header: str, minutes: Iterable[float], number_format: str = theme.TIME) -> Column:
    """Excel times, to the second. NaN is an empty cell."""
    days = [None if math.isnan(time) else round(time * 60) / (DAY_MIN * 60) for time in minutes]
    return Column(header, days, number_format)


def time_axis(first: float, last: float) -> Axis:
    """An axis with round ticks that holds these two times."""
    tick = next((tick for tick in _TICKS_MIN if last - first <= 12 * tick), _TICKS_MIN[-1])
    low, high = first // tick * tick, (last // tick + 1) * tick
    return Axis("Time", theme.MINUTE, low / DAY_MIN, high / DAY_MIN, tick / DAY_MIN)


def empty_hours_and_cost(fleets: Sequence[Fleet]) -> list[Column]:
    """The cost is left out where nothing has a price."""
    empty = Column("Empty hours", [fleet.empty_hours for fleet in fleets], theme.TENTHS)
    cost = Column("Cost", [fleet.cost for fleet in fleets], theme.MONEY)
    return [empty] if fleets[0].cost is None else [empty, cost]


def known(values: Iterable[float]) -> list[float | None]:
    """An empty cell where there is no value."""
    return [float(value) if math.isfinite(value) else None for value in values]


def means(estimates: Iterable[Estimate | None]) -> list[float | None]:
    return [each.mean if each else None for each in estimates]


def interval(header: str, estimates: Sequence[Estimate | None], number_format: str) -> list[Column]:
    return [
        Column(name, [getattr(each, part, None) for each in estimates], number_format)
        for name, part in [(header, "mean"), (f"{header} low", "low"), (f"{header} high", "high")]
    ]
