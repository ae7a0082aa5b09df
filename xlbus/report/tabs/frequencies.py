"""The buses that leave in each period, against the demand that they meet."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlbus.model.arrays import Floats, ratio
from xlbus.model.clock import short_clock
from xlbus.planning.blocks import Fleet
from xlbus.planning.loads import heaviest_load
from xlbus.report import theme
from xlbus.report.directions import DirectionStudy, by_direction, has_patterns
from xlbus.report.layout import Axis, Chart, Pen, Tab
from xlbus.report.table import Column
from xlbus.report.tabs.parts import PORTRAIT_WIDTH, clock_format, known, page_for, sections, times
from xlbus.study.result import Study

_OWN_COLUMNS = 7


def frequencies(study: Study) -> Tab:
    patterns = study.plan.timetable.patterns if has_patterns(study) else []
    names = list(dict.fromkeys(pattern.name for pattern in patterns))
    run = [{trip.pattern.name for trip in own.trips} for own in by_direction(study)]
    by_way = [[name for name in names if name in own] for own in run]
    start = "their first station, on any pattern," if names else "the first station"
    out = "the return and layover"
    if study.line.is_two_way:
        out = "both directions, with empty runs and layover"
    note = (
        f"Buses that leave {start} in each period. Busloads are the riders whom those buses meet on"
        f" their busiest segment, over the capacity. Buses out counts {out}."
    )
    page = page_for(study, "Frequencies", note, _OWN_COLUMNS + max(map(len, by_way)))
    for own in sections(page, study):
        columns = _columns(own, study.plan.fleet, by_way[own.number], clock_format(study))
        table = page.table(columns)
        if not study.line.is_two_way:
            page.keep_in_view(table, columns=0)
        source = page.aside(_bars(own, [columns[2], columns[5]]), table.row)
        axes = Axis("Leaving the first station from"), Axis("An hour", "0", low=0)
        pens = Pen(theme.NAVY), Pen(theme.LIGHT_BLUE)
        page.tab.charts.append(
            Chart("column", "Buses against demand", source, page.frame(), *axes, pens)
        )
    page.widen(PORTRAIT_WIDTH)
    return page.finished()


def _bars(own: DirectionStudy, rates: Sequence[Column]) -> list[Column]:
    """The chart's data. A few minutes at an end of the day join the period beside them."""
    start, end = np.array([(each.start, each.end) for each in own.frequencies]).T
    minutes = end - start
    is_sliver = minutes < own.direction.settings.period_min / 2
    follows = np.append(False, start[1:] <= end[:-1] + 1e-6)
    joins = follows & (is_sliver | np.roll(is_sliver & ~follows, 1))
    firsts = np.flatnonzero(~joins)
    merged = (
        np.add.reduceat(np.array(each.values, float) * minutes, firsts)
        / np.add.reduceat(minutes, firsts)
        for each in rates
    )
    return [
        Column("From", [short_clock(time // 1) for time in start[firsts]]),
        *(replace(each, values=bars.tolist()) for each, bars in zip(rates, merged, strict=True)),
    ]


def _columns(own: DirectionStudy, fleet: Fleet, patterns: Sequence[str], form: str) -> list[Column]:
    start, end, per_hour = np.array([(f.start, f.end, f.per_hour) for f in own.frequencies]).T
    loads = heaviest_load(own.direction, end) / own.direction.settings.capacity
    out = [fleet.most_busy(*period) for period in zip(start, end, strict=True)]

    def trips(header: str, departures: Sequence[float] | Floats) -> Column:
        """A short trip may start part-way after the last full one has left: it is the last's."""
        so_far = np.searchsorted(departures, np.append(end[:-1] + 1e-9, np.inf))
        return Column(header, np.diff(so_far, prepend=0).tolist(), theme.COUNT)

    return [
        times("Start", start, form),
        times("End", end, form),
        Column("Buses an hour", per_hour.tolist(), theme.TENTHS),
        Column("Headway (min)", known(ratio(60, per_hour, np.nan)), theme.TENTHS),
        trips("Trips", own.trips.departures),
        Column("Busloads an hour", (loads / (end - start) * 60).tolist(), theme.TENTHS),
        Column("Buses out", out, theme.COUNT),
        *(
            trips(f"Trips, {name}", [t.departure for t in own.trips if t.pattern.name == name])
            for name in patterns
        ),
    ]
