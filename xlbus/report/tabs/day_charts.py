"""Charts with a row of bars for each bus or driver, across the day."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlbus.report.layout import Area, Axis, Chart, Pen
from xlbus.report.table import Column, Page
from xlbus.report.tabs.parts import time_axis, times

_ROWS_A_CHART = 45


class Bar(NamedTuple):
    number: int  # of its bus or duty
    start: float
    end: float
    series: str  # its name in the legend


class Titles(NamedTuple):
    axis: str
    of_one: str
    of_several: str


OF_BUSES = Titles("Vehicle", "The day of bus {first}", "The day of buses {first} to {last}")


class DayCharts:
    """Takes its room on a page at once, and is drawn last, when the page has its widths."""

    def __init__(self, page: Page, days: Sequence[Sequence[Bar]]) -> None:
        size = math.ceil(len(days) / math.ceil(len(days) / _ROWS_A_CHART))
        self._page = page
        self._groups = [days[first : first + size] for first in range(0, len(days), size)]
        self._frames = [page.frame(len(group) + 10) for group in self._groups]
        first, last = min(day[0].start for day in days), max(day[-1].end for day in days)
        self._x = time_axis(max(first, 0), last, 22)  # Excel shows no time before 0:00

    def draw(self, pens: Mapping[str, Pen], titles: Titles) -> None:
        for group, frame in zip(self._groups, self._frames, strict=True):
            bars = [bar for day in group for bar in day]
            shown = {bar.series for bar in bars}
            own = {name: pen for name, pen in pens.items() if name in shown}
            self._page.tab.charts.append(self._chart(bars, own, titles, frame))

    def _chart(self, bars: list[Bar], pens: dict[str, Pen], titles: Titles, frame: Area) -> Chart:
        """Each bar is a thick line at its number. An empty cell ends it."""
        points: list[tuple[float, str | None, int]] = []
        for bar in bars:
            if points and points[-1][1] == bar.series:
                points.append((bar.start, None, bar.number))
            points += [(time, bar.series, bar.number) for time in (bar.start, bar.end)]
        series = [
            Column(name, [number if own == name else None for _, own, number in points], "0")
            for name in pens
        ]
        x_values = times("Time", (max(time, 0) for time, *_ in points))
        source = self._page.aside([x_values, *series], self._frames[0].row)
        first, last = bars[0].number, bars[-1].number
        y = Axis(titles.axis, f'[<{first}]"";[>{last}]"";0', first - 1, last + 1, 1)
        title = (titles.of_several if first < last else titles.of_one).format(
            first=first, last=last
        )
        return Chart("scatter", title, source, frame, self._x, y, list(pens.values()))
