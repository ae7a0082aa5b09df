"""Each bus's day: a chart, its totals, and its trips and empty runs in order."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, count, groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

from xlbus.model.words import counted
from xlbus.report import theme
from xlbus.report.directions import kind_of
from xlbus.report.layout import Area, Axis, Chart, Pen, Tab
from xlbus.report.table import Column, Page
from xlbus.report.tabs.parts import (
    PORTRAIT_ROWS,
    PORTRAIT_WIDTH,
    clock_format,
    labelled,
    page_for,
    time_axis,
    times,
)
from xlbus.study.result import Study

_EMPTY = "empty run"
_BUSES_A_CHART = 45
_COLORS = {  # by direction
    "full": (theme.NAVY, theme.ORANGE),
    "short turn": (theme.SKY_BLUE, theme.YELLOW),
    "express": (theme.GREEN, theme.PURPLE),
}


class Run(NamedTuple):
    """A trip, or an empty run, which has no number or direction."""

    vehicle: int
    origin: str
    departure: float
    destination: str
    arrival: float
    pattern: str = _EMPTY
    series: str = _EMPTY  # its name in the chart's legend
    pen: Pen = Pen(theme.LIGHT_GREY, width=2)
    number: int | None = None  # as on Departures
    direction: str | None = None


Day = list[Run]


def blocks(study: Study) -> Tab:
    line, form = study.line, clock_format(study)
    runs = sorted(_runs(study), key=attrgetter("vehicle"))
    days = [list(day) for _, day in groupby(runs, attrgetter("vehicle"))]
    totals, listed = _totals(days, form), _listed(days, form, line.is_two_way)
    note = (
        f"These trips need {counted(len(days), 'bus', 'buses')}, with a layover of at least"
        f" {line.settings.layover_min:g} min between trips. Runs to and from the depot are left"
        " out."
    )
    page = page_for(study, "Blocks", note, max(len(totals), len(listed)))
    page.rows_a_page = PORTRAIT_ROWS
    size = math.ceil(len(days) / math.ceil(len(days) / _BUSES_A_CHART))
    groups = [days[first : first + size] for first in range(0, len(days), size)]
    frames = [page.frame(len(group) + 10) for group in groups]
    page.heading("Each bus's day", new_page=not page.has_room(len(days) + 6))
    page.table(totals)
    page.heading("Each bus's trips, in order", new_page=True)
    firsts = accumulate(map(len, days[:-1]), initial=0)
    page.tab.header_row = page.table(listed, marked=set(firsts)).row
    page.widen(PORTRAIT_WIDTH)
    x = time_axis(min(run.departure for run in runs), max(run.arrival for run in runs), 22)
    for group, frame in zip(groups, frames, strict=True):
        page.tab.charts.append(_chart(page, group, frame, x, frames[0].row))
    return page.finished()


def _runs(study: Study) -> Iterator[Run]:
    """Each trip in order of departure, and then any empty run that follows it."""
    line, timetable, empty = study.line, study.plan.timetable, study.plan.fleet.empty_runs
    names = [each.route.names for each in line.directions]
    numbers = [count(1) for _ in line.directions]
    looks = {}
    for number, pattern in timetable.by_pattern():
        direction = line.directions[number]
        kind = kind_of(pattern, direction)
        series = labelled(line, direction, kind)
        looks[number, pattern] = direction.name, series, Pen(_COLORS[kind][number], width=6)
    arrivals = (timetable.departures + line.run_min(timetable)).tolist()
    for trip, arrival, following, empty_min in zip(
        timetable, arrivals, empty.next_trip, empty.minutes.tolist(), strict=True
    ):
        label, series, pen = looks[trip.direction, trip.pattern]
        origin, end = (names[trip.direction][i] for i in (trip.pattern.first, trip.pattern.last))
        way = origin, trip.departure, end, arrival
        number = next(numbers[trip.direction])
        yield Run(trip.vehicle, *way, trip.pattern.name, series, pen, number, label)
        if empty_min:
            then = timetable.trips[following]
            start = names[then.direction][then.pattern.first]
            yield Run(trip.vehicle, end, arrival, start, arrival + empty_min)


def _totals(days: Sequence[Day], form: str) -> list[Column]:
    def hours(day: Day, in_service: bool) -> float:
        return sum(r.arrival - r.departure for r in day if bool(r.number) == in_service) / 60

    return [
        Column("Vehicle", [day[0].vehicle for day in days], "0"),
        Column("Trips", [sum(bool(run.number) for run in day) for day in days], "0"),
        Column("Starts at", [day[0].origin for day in days], centred=True),
        times("First departure", [day[0].departure for day in days], form),
        Column("Ends at", [day[-1].destination for day in days], centred=True),
        times("Last arrival", [day[-1].arrival for day in days], form),
        Column("Hours in service", [hours(day, True) for day in days], theme.TENTHS),
        Column("Hours empty", [hours(day, False) for day in days], theme.TENTHS),
    ]


def _listed(days: Sequence[Day], form: str, is_two_way: bool) -> list[Column]:
    runs = [run for day in days for run in day]
    stands = [
        [*(round(then.departure - run.arrival, 6) or None for run, then in pairwise(day)), None]
        for day in days
    ]
    return [
        Column("Vehicle", [run.vehicle for run in runs], "0"),
        Column("Trip", [run.number for run in runs], "0"),
        Column("From", [run.origin for run in runs], centred=True),
        times("Departure", [run.departure for run in runs], form),
        Column("To", [run.destination for run in runs], centred=True),
        times("Arrival", [run.arrival for run in runs], form),
        Column("Then stands (min)", [minutes for day in stands for minutes in day], theme.TENTHS),
        Column("Pattern", [run.pattern for run in runs], centred=True),
        *([Column("Direction", [run.direction for run in runs])] if is_two_way else []),
    ]


def _chart(page: Page, days: Sequence[Day], frame: Area, x: Axis, row: int) -> Chart:
    """A bar for each run, as a thick line at its bus's number. An empty cell ends each."""
    runs = [run for day in days for run in day]
    points: list[tuple[float, str | None, int]] = []
    for run in runs:
        if points and points[-1][1] == run.series:
            points.append((run.departure, None, run.vehicle))
        points += [(time, run.series, run.vehicle) for time in (run.departure, run.arrival)]
    pens = dict(sorted({run.series: run.pen for run in runs}.items(), key=_legend_order))
    series = [
        Column(name, [vehicle if own == name else None for _, own, vehicle in points], "0")
        for name in pens
    ]
    source = page.aside([times("Time", (time for time, *_ in points)), *series], row)
    first, last = runs[0].vehicle, runs[-1].vehicle
    y = Axis("Vehicle", f'[<{first}]"";[>{last}]"";0', first - 1, last + 1, 1)
    title = f"The day of buses {first} to {last}" if first < last else f"The day of bus {first}"
    return Chart("scatter", title, source, frame, x, y, list(pens.values()))


def _legend_order(entry: tuple[str, Pen]) -> int:
    """By direction, then by kind of trip, with empty runs last."""
    colors = [color for own in zip(*_COLORS.values(), strict=True) for color in own]
    return [*colors, theme.LIGHT_GREY].index(entry[1].color)
