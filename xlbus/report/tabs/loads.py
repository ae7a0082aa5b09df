"""Heat maps of how full buses are, and of who misses them."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from xlbus.model.arrays import Floats, ratio
from xlbus.model.clock import DAY_MIN
from xlbus.model.direction import Direction
from xlbus.model.settings import EVERY_HOUR
from xlbus.model.words import target
from xlbus.report import theme
from xlbus.report.day_grid import DayGrid
from xlbus.report.directions import by_direction, has_patterns
from xlbus.report.layout import Block, Style, Tab, Value
from xlbus.report.table import Column, Page
from xlbus.report.tabs.parts import known, page_for, sections
from xlbus.study.result import Study

_LOAD_STEPS = 0.25, 0.5, 0.7, 0.85, 0.95
_MISSED_STEPS = 0.2, 1, 2, 4, 8  # times the share allowed
_CELL_WIDTH = 6.5
_ROWS_ON_ONE_PAGE = 44


def loads(study: Study) -> Tab:
    directions = [own for own in by_direction(study) if own.trips]
    grids = {own.number: DayGrid.of(own) for own in directions}
    lengths = " or ".join(dict.fromkeys(f"{grid.length_min:g}" for grid in grids.values()))
    note = f"By station, and by the {lengths} minutes in which the bus is due there."
    if has_patterns(study):
        note += " A bus counts only on the segments that it runs, whether or not it calls."
    if any(own.outcome.calls.missed[-1].any() for own in directions):
        note += " Riders who come after the last bus are not shown."
    periods = max(len(grid.starts) for grid in grids.values())
    page = page_for(study, "Loads", note, max(periods + 1, 8), landscape=True)
    names = [own.direction.route.names[:-1] for own in directions]
    page.tab.widths.update(dict.fromkeys(range(1, page.columns), _CELL_WIDTH))
    page.tab.widths[0] = max(Column("Station", own).width for own in names)
    # The directions' periods may differ, so one's header cannot stand over the other's cells.
    page.tab.frozen = 0 if study.line.is_two_way else page.row + 3, 1
    for own in sections(page, study):
        _add_maps(page, own.direction, grids[own.number])
    page.widen(150 if max(map(len, names)) > 20 else 0)
    return page.finished()


def _add_maps(page: Page, direction: Direction, grid: DayGrid) -> None:
    names, settings = direction.route.names[:-1], direction.settings
    page.heading("Load factor: riders on board as buses leave, over their capacity")
    _header(page, grid.starts)
    _shade(page, names, ratio(grid.load, grid.places, np.nan), "0%", _LOAD_STEPS, theme.BLUES)

    allowed = settings.allowed_missed
    span = "in each hour" if settings.applies_to == EVERY_HOUR else "over the day"
    heading = f"Missed: riders who don't board their first bus ({target(allowed)} may, {span})"
    page.heading(heading, new_page=2 * len(names) > _ROWS_ON_ONE_PAGE - 8)
    _header(page, grid.starts)
    steps = [allowed * step for step in _MISSED_STEPS]
    _shade(page, names, ratio(grid.missed, grid.arrivals, np.nan), "0.0%", steps, theme.ORANGES)


def _header(page: Page, starts: Floats) -> None:
    page.put(0, "Station", theme.HEADER)
    clock = replace(theme.HEADER, number_format=theme.MINUTE, align="right", wrap=False)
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
