from itertools import accumulate

import numpy as np

from xlbus.model.arrays import Floats
from xlbus.model.clock import DAY_MIN
from xlbus.planning.limits.windows import BREAK_MIN
from xlbus.report import theme
from xlbus.report.layout import Area, Axis, Chart, Pen, Tab
from xlbus.report.table import Column, Page
from xlbus.report.tabs.parts import PORTRAIT_WIDTH, known, page_for
from xlbus.study.result import Study

_NOTE = (
    "Headway CV: how far the gaps between buses stray from those dispatched, as a standard"
    " deviation over the mean headway. Near 0 buses keep their spacing; near 1 they bunch."
)
_TRIPS_DRAWN = 20
_TICKS_MIN = 5, 10, 15, 30, 60, 120, 240, 480


def bunching(study: Study) -> Tab:
    route, departures = study.line.route, study.plan.departures
    longest = max(study.line.settings.max_headway_min or 0, BREAK_MIN) + 1e-6
    cv = Column(
        "Headway CV",
        known(
            study.outcome.directions[0].headway_cv(
                list(range(len(departures))), departures, longest
            )
        ),
        theme.HUNDREDTHS,
    )
    names = Column("Station", route.names)
    held = ["yes" if i in route.holding_stations else None for i in range(len(route))]
    distance = Column("Number", range(1, len(route) + 1), "0")
    if km := route.segment_km:
        distance = Column("km", list(accumulate(km, initial=0.0)), theme.TENTHS)
    page = page_for(study, "Bunching", _NOTE, 4)
    peak_frame, cv_frame = page.frame(26), page.frame(22)
    page.heading("Headways, by station", new_page=True)
    table = page.table([names, distance, cv, Column("Timepoint", held)])
    page.widen(PORTRAIT_WIDTH)
    source, axes = page.aside([names, cv], table.row), (Axis(""), Axis("Headway CV", "0.00", low=0))
    title, pens = "Headways along the route", [Pen(theme.NAVY, markers=True)]
    page.tab.charts.append(_time_distance(page, _peak(study), distance, peak_frame, table.row))
    page.tab.charts.append(Chart("line", title, source, cv_frame, *axes, pens))
    return page.finished()


def _peak(study: Study) -> Floats:
    """The run of trips that leave closest together, as they ran on one day: [trip, station]."""
    departures, count = study.plan.departures, min(_TRIPS_DRAWN, len(study.plan.departures))
    first = int(np.argmin(departures[count - 1 :] - departures[: len(departures) - count + 1]))
    return study.one_day[0][first : first + count]


def _time_distance(page: Page, leaving: Floats, distance: Column, frame: Area, row: int) -> Chart:
    """One series draws every bus, with a gap between each and the next."""
    clock = [time for trip in (leaving / DAY_MIN).tolist() for time in [*trip, trip[-1]]]
    buses = Column("A bus", [*distance.values, None] * len(leaving), distance.number_format)
    source = page.aside([Column("Time", clock, theme.TIME), buses], row)
    tick = next((tick for tick in _TICKS_MIN if np.ptp(leaving) <= 10 * tick), _TICKS_MIN[-1])
    low, high = leaving.min() // tick * tick, (leaving.max() // tick + 1) * tick
    x = Axis("Time", "[h]:mm", float(low) / DAY_MIN, float(high) / DAY_MIN, tick / DAY_MIN)
    y = Axis("km" if distance.header == "km" else "Station number", "0", low=0)
    title = "The peak on one simulated day: lines that meet are bunched buses"
    return Chart("scatter", title, source, frame, x, y, [Pen(theme.NAVY, width=1)])
