"""What several result tabs share."""

import math
from collections.abc import Iterable, Iterator, Sequence

from xlbus.model.clock import DAY_MIN
from xlbus.model.direction import Direction
from xlbus.model.line import Line
from xlbus.model.settings import EVERY_HOUR, EVERY_STATION
from xlbus.report import measures, theme
from xlbus.report.directions import DirectionStudy, by_direction
from xlbus.report.layout import Axis
from xlbus.report.table import Column, Page
from xlbus.simulation.estimates import Estimate
from xlbus.study.result import Scored, Study

PORTRAIT_WIDTH, PORTRAIT_ROWS = 112, 60  # characters, and the rows that a page then holds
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


def titled(line: Line, direction: Direction, title: str) -> str:
    """A heading that names its direction, where there are two."""
    name = f"direction {direction.name}" if direction.name.isdigit() else direction.name
    return f"{title}: {name}" if line.is_two_way else title


def labelled(line: Line, direction: Direction, label: str) -> str:
    """The label of a row or a series, after its direction where there are two."""
    name = f"Direction {direction.name}" if direction.name.isdigit() else direction.name
    return f"{name}, {label}" if line.is_two_way else label


def towards(line: Line, direction: Direction) -> str:
    """A direction as riders know it. Two loops end at one station, so their labels part them."""
    ends = [each.route.names[-1] for each in line.directions]
    label = f" ({direction.name})" if len(set(ends)) < len(ends) else ""
    return f"To {direction.route.names[-1]}{label}"


def clock_format(study: Study) -> str:
    """Without seconds, where every trip leaves on a whole minute."""
    on_the_minute = all(round(trip.departure * 60) % 60 == 0 for trip in study.plan.timetable)
    return theme.MINUTE if on_the_minute else theme.TIME


def times(header: str, minutes: Iterable[float], number_format: str = theme.TIME) -> Column:
    """Excel times, to the second. NaN is an empty cell."""
    days = [None if math.isnan(time) else round(time * 60) / (DAY_MIN * 60) for time in minutes]
    return Column(header, days, number_format)


def time_axis(first: float, last: float, most_ticks: int = 10) -> Axis:
    """An axis with round ticks that holds these two times."""
    tick = next((tick for tick in _TICKS_MIN if last - first <= most_ticks * tick), _TICKS_MIN[-1])
    low, high = first // tick * tick, (last // tick + 1) * tick
    return Axis("Time", theme.MINUTE, low / DAY_MIN, high / DAY_MIN, tick / DAY_MIN)


def column_of(measure: measures.Measure, entries: Sequence[Scored]) -> Column:
    return Column(measure.label, [measure.of(each) for each in entries], measure.unit.in_cell)


def further_columns(entries: Sequence[Scored], line: Line) -> Iterator[Column]:
    """What sets plans apart besides their trips: hours, cost and the share that decides."""
    running = measures.PLATFORM_HOURS, measures.EMPTY_HOURS, measures.COST
    yield from (column_of(each, entries) for each in measures.known(running, entries[0]))
    judged = {EVERY_STATION: "station", EVERY_HOUR: "hour"}.get(line.settings.applies_to)
    if judged or line.is_two_way:
        highs = [
            max((s.high for own in each.outcome.directions for s in own.judged if s), default=None)
            for each in entries
        ]
        yield Column(f"Missed high, worst {judged or 'direction'}", highs, theme.PERCENT)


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
