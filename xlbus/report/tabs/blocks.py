"""Each bus's day: a chart, its totals, and a sheet that its driver can carry."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

from xlbus.model.clock import short_clock
from xlbus.model.words import counted
from xlbus.report import theme
from xlbus.report.directions import by_direction, kind_of
from xlbus.report.layout import Block, Pen, Tab
from xlbus.report.table import Column, Page
from xlbus.report.tabs.day_charts import OF_BUSES, Bar, DayCharts
from xlbus.report.tabs.parts import (
    PORTRAIT_ROWS,
    PORTRAIT_WIDTH,
    clock_format,
    labelled,
    page_for,
    times,
)
from xlbus.scheduling.outings import Outing, platform_hours
from xlbus.study.result import Study

_EMPTY, _PULL_OUT, _PULL_IN, _DEPOT = "deadhead", "pull-out", "pull-in", "Depot"
_TIMEPOINTS = replace(theme.NOTE, color=theme.NAVY, ruled=True)
_COLORS = {  # by direction
    "full": (theme.NAVY, theme.ORANGE),
    "short turn": (theme.SKY_BLUE, theme.YELLOW),
    "express": (theme.GREEN, theme.PURPLE),
}


class Run(NamedTuple):
    """A trip, or a deadhead run, which has no number or direction."""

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
    timepoints: str | None = None


Day = list[Run]


def blocks(study: Study) -> Tab:
    line, form = study.line, clock_format(study)
    days = [list(day) for _, day in groupby(_runs(study), attrgetter("vehicle"))]
    totals = _totals(days, study.plan.fleet.outings, form, line.has_depot)
    note = (
        f"These trips need {counted(len(days), 'bus', 'buses')}, with a layover of at least"
        f" {line.settings.layover_min:g} min between trips."
    )
    if not line.has_depot:
        note += " No Depot run is set, so there are no pull-outs or pull-ins."
    page = page_for(study, "Blocks", note, len(totals))
    page.rows_a_page = PORTRAIT_ROWS
    bars = [
        [Bar(run.vehicle, run.departure, run.arrival, run.series) for run in day] for day in days
    ]
    charts = DayCharts(page, bars)
    page.heading("Each bus's day", new_page=not page.has_room(len(days) + 6))
    page.table(totals)
    for day in days:
        page.row += 1
        page.tab.page_breaks.append(page.row)
        page.text(f"Bus {day[0].vehicle}: {line.name}", theme.TITLE)
        _add_sheet(page, day, form, line.is_two_way)
    page.widen(PORTRAIT_WIDTH)
    pens = {run.series: run.pen for day in days for run in day}
    charts.draw(dict(sorted(pens.items(), key=_legend_order)), OF_BUSES)
    return page.finished()


def _runs(study: Study) -> Iterator[Run]:
    """Each bus's trips in order, with its pull-outs, pull-ins and other deadhead."""
    trips, fleet, has_depot = _trips(study), study.plan.fleet, study.line.has_depot
    for bus, pull_out, pull_in, places in fleet.outings:
        first, last = trips[places[0]], trips[places[-1]]
        if has_depot:
            yield Run(bus, _DEPOT, pull_out, first.origin, first.departure, _PULL_OUT)
        for place, following in pairwise(places):
            yield (trip := trips[place])
            if minutes := fleet.empty_runs.minutes[place].item():
                there = trips[following].origin, trip.arrival + minutes
                yield Run(bus, trip.destination, trip.arrival, *there)
        yield last
        if has_depot:
            yield Run(bus, last.destination, last.arrival, _DEPOT, pull_in, _PULL_IN)


def _trips(study: Study) -> list[Run]:
    """In the timetable's order."""
    line, timetable, runs = study.line, study.plan.timetable, {}
    for own in by_direction(study):
        route = own.direction.route
        names, held = route.names, route.holding_stations
        places = (place for place, trip in enumerate(timetable) if trip.direction == own.number)
        schedule = own.direction.schedule_of(own.trips).tolist()
        for number, (place, calls) in enumerate(zip(places, schedule, strict=True), 1):
            _, pattern, departure, bus = timetable.trips[place]
            way = names[pattern.first], departure, names[pattern.last], calls[pattern.last]
            kind = kind_of(pattern, own.direction)
            look = labelled(line, own.direction, kind), Pen(_COLORS[kind][own.number], width=6)
            waits = (i for i in held if i in pattern.calls[1:-1])
            timepoints = "; ".join(f"{names[i]} {short_clock(calls[i] // 1)}" for i in waits)
            runs[place] = Run(bus, *way, pattern.name, *look, number, own.name, timepoints or None)
    return [runs[place] for place in range(len(timetable))]


def _totals(
    days: Sequence[Day], outings: Sequence[Outing], form: str, has_depot: bool
) -> list[Column]:
    def hours(day: Day, in_service: bool) -> float:
        return sum(r.arrival - r.departure for r in day if bool(r.number) == in_service) / 60

    trips = [[run for run in day if run.number] for day in days]
    paid = [platform_hours(own) for _, own in groupby(outings, attrgetter("vehicle"))]
    start, end = ("Pull-out", "Pull-in") if has_depot else ("First departure", "Last arrival")
    return [
        Column("Vehicle", [day[0].vehicle for day in days], "0"),
        Column("Trips", [len(own) for own in trips], "0"),
        Column("Starts at", [own[0].origin for own in trips], centred=True),
        times(start, [day[0].departure for day in days], form),
        Column("Ends at", [own[-1].destination for own in trips], centred=True),
        times(end, [day[-1].arrival for day in days], form),
        Column("Hours in service", [hours(day, True) for day in days], theme.TENTHS),
        Column("Deadhead hours", [hours(day, False) for day in days], theme.TENTHS),
        Column("Platform hours", paid, theme.TENTHS),
    ]


def _add_sheet(page: Page, day: Day, form: str, is_two_way: bool) -> None:
    """A bus's runs, with a line under each trip that has timepoints."""
    layovers = [*(_layover(run, then, form) for run, then in pairwise(day)), None]
    columns = [
        Column("Vehicle", [run.vehicle for run in day], "0"),
        Column("Trip", [run.number for run in day], "0"),
        Column("From", [run.origin for run in day], centred=True),
        times("Departure", [run.departure for run in day], form),
        Column("To", [run.destination for run in day], centred=True),
        times("Arrival", [run.arrival for run in day], form),
        Column("Layover (min)", layovers, theme.TENTHS if form == theme.TIME else "0"),
        Column("Pattern", [run.pattern for run in day], centred=True),
        *([Column("Direction", [run.direction for run in day])] if is_two_way else []),
    ]
    rows = [
        (n, note) for n, run in enumerate(day) for note in dict.fromkeys([None, run.timepoints])
    ]
    table = page.table(
        [replace(c, values=[None if note else c.values[n] for n, note in rows]) for c in columns],
        marked=[row for row, (n, _) in enumerate(rows) if not day[n].number],
    )
    for row, (_, note) in enumerate(rows, table.row + 1):
        if note:
            text = f"Do not leave before: {note}"
            page.tab.blocks.append(Block(row, 2, [[text]], _TIMEPOINTS, len(columns) - 2))


def _layover(run: Run, then: Run, form: str) -> float | None:
    """The minutes before a trip, between the times as they are shown. The depot has none."""
    if not then.number or run.pattern == _PULL_OUT:
        return None
    arrival = run.arrival if form == theme.TIME else (run.arrival + 1e-6) // 1
    return round(then.departure - arrival, 1)


def _legend_order(entry: tuple[str, Pen]) -> int:
    """By direction, then by kind of trip, with deadhead last."""
    colors = [color for own in zip(*_COLORS.values(), strict=True) for color in own]
    return [*colors, theme.LIGHT_GREY].index(entry[1].color)
