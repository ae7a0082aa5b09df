"""Each bus's day and each driver's: as charts, as tables, and as sheets to hand out."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, groupby
from operator import attrgetter

from xlbus.model.clock import on_the_clock, short_clock
from xlbus.report import theme
from xlbus.report.layout import Pen, Tab
from xlbus.report.schedule.figures import bus_assumptions, driver_assumptions
from xlbus.report.table import Column, Page
from xlbus.report.tabs.day_charts import OF_BUSES, Bar, DayCharts, Titles
from xlbus.report.tabs.parts import PORTRAIT_ROWS, PORTRAIT_WIDTH, times
from xlbus.scheduling.events import DEPOT, Event, Kind, days_of_drivers, runs_of
from xlbus.scheduling.outings import platform_hours
from xlbus.scheduling.rules import TODAY
from xlbus.scheduling.schedule import Schedule

_SHEETS_A_TAB = 1000  # Excel keeps no more page breaks
_WIDEST = 25
_IN_SERVICE, _EMPTY = "in service", "deadhead"
_DRIVING, _OTHER_WORK, _BREAK = "on a bus", "signing on, travel and waits", "paid break"
_PENS = {
    _IN_SERVICE: Pen(theme.NAVY, width=6),
    _EMPTY: Pen(theme.ORANGE, width=2),
    _DRIVING: Pen(theme.NAVY, width=6),
    _OTHER_WORK: Pen(theme.ORANGE, width=2),
    _BREAK: Pen(theme.SKY_BLUE, width=2),
}
_PAID = dict.fromkeys([Kind.SIGN_ON, Kind.TRAVEL, Kind.WAIT], _OTHER_WORK) | {Kind.BREAK: _BREAK}
_OF_DUTIES = Titles("Duty", "Duty {first}", "Duties {first} to {last}")


def blocks(schedule: Schedule) -> Tab:
    service, form = schedule.service, _clock_format(schedule)
    outings = [list(own) for _, own in groupby(schedule.blocks.outings, attrgetter("vehicle"))]
    days = [_shown(run for each in own for run in runs_of(service, each)) for own in outings]
    trips = [[service.trips[trip] for each in own for trip in each.trips] for own in outings]
    kinds = [own[0].vehicle_type for own in trips]
    totals = [
        Column("Vehicle", range(1, len(days) + 1), "0"),
        Column("Trips", [len(own) for own in trips], "0"),
        Column("Routes", [_distinct(trip.route for trip in own) for own in trips], centred=True),
        _times("Pull-out", [own[0].pull_out for own in outings], form),
        Column("Outings", [len(own) for own in outings], "0"),
        _times("Pull-in", [own[-1].pull_in for own in outings], form),
        Column("Platform hours", [platform_hours(own) for own in outings], theme.TENTHS),
        *[Column("Block", schedule.blocks.names)] * (service.rules.blocks == TODAY),
        *[Column("Vehicle type", kinds)] * any(kinds),
    ]
    bars = [
        [
            Bar(bus, run.start, run.end, _IN_SERVICE if run.kind == Kind.TRIP else _EMPTY)
            for run in day
        ]
        for bus, day in enumerate(days, start=1)
    ]
    runs, duty_of = [run for day in days for run in day], [each.duty for each in schedule.trips]
    drivers = Column("Duty", [duty_of[run.trip or 0] for run in runs], "0")
    listed = [*_steps(schedule, runs, form), drivers]
    page = _page(schedule, "Blocks", bus_assumptions(service), max(len(totals), len(listed)))
    charts = DayCharts(page, bars)
    page.heading("Each bus's day", new_page=not page.has_room(len(days) + 6))
    page.table(totals)
    page.heading("Each bus's trips, in order", new_page=True)
    firsts = set(accumulate(map(len, days[:-1]), initial=0))
    page.tab.header_row = page.table(listed, marked=firsts).row
    _fit_width(page)
    charts.draw(_PENS, OF_BUSES)
    return page.finished()


def duties(schedule: Schedule) -> Tab:
    drivers, form = schedule.drivers, _clock_format(schedule)
    days = list(map(_shown, days_of_drivers(schedule)))
    buses = [", ".join(str(piece.vehicle) for piece in duty.pieces) for duty in drivers]
    totals = [
        Column("Duty", range(1, len(drivers) + 1), "0"),
        _times("Signs on", [duty.signs_on for duty in drivers], form),
        _times("Signs off", [duty.signs_off for duty in drivers], form),
        Column("Pieces", [len(duty.pieces) for duty in drivers], "0"),
        Column("Vehicles", buses, centred=True),
        Column("Spread (h)", [(d.signs_off - d.signs_on) / 60 for d in drivers], theme.HUNDREDTHS),
        Column("Work (h)", [duty.work_min / 60 for duty in drivers], theme.HUNDREDTHS),
        Column("Paid (h)", [duty.paid_min / 60 for duty in drivers], theme.HUNDREDTHS),
    ]
    bars = []
    for number, (duty, day) in enumerate(zip(drivers, days, strict=True), start=1):
        own = [Bar(number, piece.start, piece.end, _DRIVING) for piece in duty.pieces]
        own += [Bar(number, e.start, e.end, _PAID[e.kind]) for e in day if e.kind in _PAID]
        bars.append(sorted(own))
    note = f"{driver_assumptions(schedule.service)} {bus_assumptions(schedule.service)}"
    page = _page(schedule, "Duties", note, len(totals))
    charts = DayCharts(page, bars)
    page.heading("Each driver's day", new_page=not page.has_room(len(days) + 6))
    page.table(totals)
    _fit_width(page)
    charts.draw(_PENS, _OF_DUTIES)
    return page.finished()


def driver_sheets(schedule: Schedule) -> Iterator[Tab]:
    """A page for each duty."""
    service, form, note = schedule.service, _clock_format(schedule), _travel_note(schedule)
    days = list(zip(schedule.drivers, days_of_drivers(schedule), strict=True))
    for first in range(0, len(days), _SHEETS_A_TAB):
        name = f"Driver sheets {first // _SHEETS_A_TAB + 1}" if first else "Driver sheets"
        page = Page(name, f"Duty {first + 1}: {service.name}", 8, landscape=False)
        for number, (duty, day) in enumerate(days[first : first + _SHEETS_A_TAB], first + 1):
            if number > first + 1:
                page.tab.page_breaks.append(page.row)
                page.text(f"Duty {number}: {service.name}", replace(theme.TITLE, wrap=True))
            signs_on, signs_off = map(short_clock, (on_the_clock(duty.signs_on), duty.signs_off))
            page.text(
                f"Sign on at {signs_on} and off at {signs_off}."
                f" Hours worked: {duty.work_min / 60:.2f}. Hours paid: {duty.paid_min / 60:.2f}.",
                replace(theme.HEADING, wrap=True),
            )
            steps = _shown(day)
            off_the_bus = [row for row, step in enumerate(steps) if step.vehicle is None]
            page.table(_steps(schedule, steps, form), marked=off_the_bus)
            page.text(note, theme.NOTE)
        _fit_width(page)
        yield page.finished()


def _travel_note(schedule: Schedule) -> str:
    service = schedule.service
    return (
        "You take over a bus as its previous trip arrives. The depot is at"
        f" {service.places[service.depot].name}. Travel and empty runs take the minutes on Empty"
        f" runs, or else go at {service.rules.empty_speed_kmh:g} km/h as the crow flies."
    )


def _page(schedule: Schedule, name: str, note: str, columns: int) -> Page:
    page = Page(name, f"{name}: {schedule.service.name}", columns, landscape=False)
    page.rows_a_page = PORTRAIT_ROWS
    page.text(note, theme.NOTE)
    return page


def _fit_width(page: Page) -> None:
    """Wrap long names, or the whole page would be shrunk to hold them."""
    widths, blocks = page.tab.widths, page.tab.blocks
    wide = {column for column, width in widths.items() if width > _WIDEST}
    widths.update(dict.fromkeys(wide, _WIDEST))
    for number, block in enumerate(blocks):
        if wide.intersection(range(block.column, block.column + len(block.values[0]))):
            blocks[number] = replace(block, style=replace(block.style, wrap=True))
    page.widen(PORTRAIT_WIDTH)


def _steps(schedule: Schedule, events: Sequence[Event], form: str) -> list[Column]:
    def place(number: int) -> str:
        return "Depot" if number == DEPOT else schedule.service.places[number].name

    trips = [schedule.service.trips[e.trip or 0] if e.kind == Kind.TRIP else None for e in events]
    return [
        Column("Vehicle", [event.vehicle for event in events], "0"),
        Column("What", [str(event.kind) for event in events], centred=True),
        Column("From", [place(event.origin) for event in events], centred=True),
        _times("Starts", [event.start for event in events], form),
        Column("To", [place(event.destination) for event in events], centred=True),
        _times("Ends", [event.end for event in events], form),
        Column("Route", [trip and trip.route for trip in trips], centred=True),
        Column("Trip", [trip and trip.name for trip in trips], centred=True),
    ]


def _shown(events: Iterable[Event]) -> list[Event]:
    """Without the moves of no time, such as from one bay to the next."""
    moves = Kind.EMPTY_RUN, Kind.TRAVEL
    return [event for event in events if event.kind not in moves or event.end > event.start]


def _times(header: str, minutes: Iterable[float], form: str) -> Column:
    return times(header, map(on_the_clock, minutes), form)


def _distinct(names: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(names))


def _clock_format(schedule: Schedule) -> str:
    """Without seconds, where every time is a whole minute."""
    service = schedule.service
    minutes = [time for trip in service.trips for time in (trip.departure, trip.arrival)]
    minutes += [*service.empty_runs.values(), service.rules.sign_on_min]
    return theme.TIME if any(round(each * 60) % 60 for each in minutes) else theme.MINUTE
