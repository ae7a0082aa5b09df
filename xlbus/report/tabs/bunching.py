"""How well buses keep their spacing: one day's peak, and the headways over all days."""

from itertools import accumulate, cycle

import numpy as np

from xlbus.model.route import Route
from xlbus.model.timetable import Pattern
from xlbus.planning.limits.windows import BREAK_MIN
from xlbus.report import theme
from xlbus.report.directions import DirectionStudy, by_direction
from xlbus.report.layout import Area, Axis, Chart, Pen, Tab
from xlbus.report.table import Column, Page
from xlbus.report.tabs.parts import PORTRAIT_WIDTH, known, page_for, sections, time_axis, times
from xlbus.study.result import Study

_NOTE = (
    "Headway CV: how far the gaps between buses stray from those dispatched, as a standard"
    " deviation over the mean headway. Near 0 buses keep their spacing; near 1 they bunch."
)
_TRIPS_DRAWN = 12


def bunching(study: Study) -> Tab:
    most_patterns = max(len(own.rows_by_pattern) for own in by_direction(study))
    note = _NOTE + (" Each pattern is measured by itself." if most_patterns > 1 else "")
    page = page_for(study, "Bunching", note, 3 + most_patterns)
    for own in sections(page, study):
        route = own.direction.route
        colors = dict(zip(own.rows_by_pattern, cycle(theme.SERIES)))
        names, cvs = Column("Station", route.names), _headway_cvs(own)
        held = ["yes" if i in route.holding_stations else None for i in range(len(route))]
        peak_frame, cv_frame = page.frame(26), page.frame(22)
        page.heading("Headways, by station", new_page=True)
        table = page.table([names, *_distance(route), *cvs, Column("Timepoint", held)])
        source = page.aside([names, *cvs], table.row)
        axes = Axis(""), Axis("Headway CV", "0.00", low=0)
        pens = [Pen(color, markers=True) for color in colors.values()]
        page.tab.charts += [
            _time_distance(page, own, colors, peak_frame, table.row),
            Chart("line", "Headways along the route", source, cv_frame, *axes, pens),
        ]
    page.widen(PORTRAIT_WIDTH)
    return page.finished()


def _distance(route: Route) -> list[Column]:
    km = route.segment_km
    return [Column("km", list(accumulate(km, initial=0.0)), theme.TENTHS)] if km else []


def _headway_cvs(own: DirectionStudy) -> list[Column]:
    """A column for each pattern, filled where it calls."""
    direction, patterns, columns = own.direction, own.rows_by_pattern, []
    limits = [band.max_headway_min for band in direction.standards]
    longest = max(direction.settings.max_headway_min or 0, BREAK_MIN, *limits) + 1e-6
    for pattern, rows in patterns.items():
        cv = own.outcome.headway_cv(rows, own.trips.departures[rows], longest)
        calls = np.isin(np.arange(len(cv)), pattern.calls)
        header = "Headway CV" if len(patterns) == 1 else f"Headway CV, {pattern.name}"
        columns.append(Column(header, known(np.where(calls, cv, np.nan)), theme.HUNDREDTHS))
    return columns


def _peak(own: DirectionStudy) -> range:
    """The run of trips that meet the most riders a minute."""
    count, departures = min(_TRIPS_DRAWN, len(own.trips)), own.trips.departures
    riders = own.outcome.calls.arrivals[:-1].sum(axis=1).cumsum()
    firsts = len(departures) - count + 1
    minutes = np.maximum(departures[count - 1 :] - departures[:firsts], 1)
    first = int(np.argmax((riders[count - 1 :] - riders[:firsts]) / minutes))
    return range(first, first + count)


def _time_distance(
    page: Page, own: DirectionStudy, colors: dict[Pattern, str], frame: Area, row: int
) -> Chart:
    """A line for each bus, through the time at which it left each station."""
    peak = _peak(own)
    series = [times(f"Trip {trip + 1}", own.one_day[trip].tolist()) for trip in peak]
    source = page.aside([Column("Station", own.direction.route.names), *series], row)
    y = time_axis(np.nanmin(own.one_day[peak]).item(), np.nanmax(own.one_day[peak]).item())
    pens = [Pen(colors[own.trips.trips[trip].pattern], width=1.25) for trip in peak]
    title = "The peak on one simulated day: lines that meet are bunched buses"
    return Chart("line", title, source, frame, Axis(""), y, pens, names_series=False)
