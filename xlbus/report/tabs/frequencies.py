import numpy as np

from xlbus.model.arrays import ratio
from xlbus.model.clock import short_clock
from xlbus.planning.loads import heaviest_load
from xlbus.report import theme
from xlbus.report.layout import Axis, Chart, Pen, Tab
from xlbus.report.table import Column
from xlbus.report.tabs.parts import PORTRAIT_WIDTH, known, page_for, times
from xlbus.study.result import Study

_NOTE = (
    "Buses that leave the first station in each period. Busloads are the riders whom those buses"
    " meet on their busiest segment, over the capacity. Buses out counts the return and layover."
)


def frequencies(study: Study) -> Tab:
    line, plan = study.line, study.plan
    start, end, per_hour = np.array([(f.start, f.end, f.per_hour) for f in plan.frequencies]).T
    trips = np.diff(np.searchsorted(plan.departures, end + 1e-9), prepend=0)
    busloads = heaviest_load(line.directions[0], end) / line.settings.capacity / (end - start) * 60
    out = [plan.fleet.most_busy(*period) for period in zip(start, end, strict=True)]
    buses = Column("Buses an hour", per_hour.tolist(), theme.TENTHS)
    demand = Column("Busloads an hour", busloads.tolist(), theme.TENTHS)
    columns = [
        times("Start", start),
        times("End", end),
        buses,
        Column("Headway (min)", known(ratio(60, per_hour, np.nan)), theme.TENTHS),
        Column("Trips", trips.tolist(), theme.COUNT),
        demand,
        Column("Buses out", out, theme.COUNT),
    ]
    page = page_for(study, "Frequencies", _NOTE, len(columns))
    table = page.table(columns)
    page.keep_in_view(table, columns=0)
    page.widen(PORTRAIT_WIDTH)
    labels = Column("From", [short_clock(time // 1) for time in start])
    source = page.aside([labels, buses, demand], table.row)
    axes = Axis("Leaving the first station from"), Axis("An hour", "0", low=0)
    pens = Pen(theme.NAVY), Pen(theme.LIGHT_BLUE)
    page.tab.charts.append(
        Chart("column", "Buses against demand", source, page.frame(), *axes, pens)
    )
    return page.finished()
