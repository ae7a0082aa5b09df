from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from xlbus.model.arrays import Floats, ratio
from xlbus.model.clock import DAY_MIN
from xlbus.model.words import target
from xlbus.report import theme
from xlbus.report.day_grid import DayGrid
from xlbus.report.layout import Block, Style, Tab, Value
from xlbus.report.table import Column, Page
from xlbus.report.tabs.parts import known, page_for
from xlbus.study.result import Study

_LOAD_STEPS = 0.25, 0.5, 0.7, 0.85, 0.95
_MISSED_STEPS = 0.2, 1, 2, 4, 8  # times the share allowed
_CELL_WIDTH = 6.5
_ROWS_ON_ONE_PAGE = 44


def loads(study: Study) -> Tab:
    grid, names = DayGrid.of(study), study.line.route.names[:-1]
    allowed = study.line.settings.allowed_missed
    note = f"By station, and by the {grid.length_min:g} minutes in which the bus is due there."
    if study.outcome.directions[0].calls.missed[-1].any():
        note += " Riders who come after the last bus are not shown."
    page = page_for(study, "Loads", note, max(len(grid.starts) + 1, 8), landscape=True)
    page.tab.widths.update(dict.fromkeys(range(1, page.columns), _CELL_WIDTH))
    page.tab.widths[0] = Column("Station", names).width

    page.heading("Load factor: riders on board as buses leave, over their capacity")
    page.tab.frozen = page.row + 1, 1
    _header(page, grid.starts)
    _shade(page, names, ratio(grid.load, grid.places, np.nan), "0%", _LOAD_STEPS, theme.BLUES)

    heading = (
        f"Missed: riders who don't board their first bus ({target(allowed)} may, over the day)"
    )
    page.heading(heading, new_page=2 * len(names) > _ROWS_ON_ONE_PAGE - 8)
    _header(page, grid.starts)
    steps = [allowed * step for step in _MISSED_STEPS]
    _shade(page, names, ratio(grid.missed, grid.arrivals, np.nan), "0.0%", steps, theme.ORANGES)
    page.widen(150 if len(names) > 20 else 0)
    return page.finished()


def _header(page: Page, starts: Floats) -> None:
    page.put(0, "Station", theme.HEADER)
    clock = replace(theme.HEADER, number_format="[h]:mm", align="right", wrap=False)
    page.tab.blocks.append(Block(page.row, 1, [(starts / DAY_MIN).tolist()], clock))
    page.row += 1


def _shade(
    page: Page,
    names: Sequence[str],
    shares: Floats,
    number_format: str,
    steps: Sequence[float],
    fills: Sequence[str],
) -> None:
    """Plain fills, since conditional formats cannot be set in an open workbook on a Mac."""

    def fill(share: float | None) -> str | None:
        return [None, *fills][bisect_right(steps, share or 0)]

    style = Style(number_format, size=10)
    rows = [known(row) for row in shares]
    page.tab.blocks.append(Block(page.row, 0, [[name] for name in names], Style()))
    page.tab.blocks.append(Block(page.row, 1, rows, replace(style, color=theme.GREY)))
    for row in rows:
        column = 1
        for color, alike in groupby(row, fill):
            cells: list[Value] = list(alike)
            if color:
                page.tab.blocks.append(Block(page.row, column, [cells], replace(style, fill=color)))
            column += len(cells)
        page.row += 1
