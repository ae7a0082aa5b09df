"""The timetable, by direction, as it would be printed."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from xlbus.report import theme
from xlbus.report.directions import DirectionStudy, by_direction, has_patterns
from xlbus.report.layout import Area, Block, Tab
from xlbus.report.table import Column, Page
from xlbus.report.tabs.parts import clock_format, known, page_for, times
from xlbus.study.result import Study

_CHARACTERS_A_PAGE = 165
_PAGE_CHARACTERS, _PAGE_ROWS = 139, 33  # what a page on its side holds before it is shrunk
_HEAD_ROWS = 9  # the room for the title, a heading and the stations' names
_OWN_COLUMNS = 4  # up to Vehicle


def departures(study: Study) -> Tab:
    line, form, mixed = study.line, clock_format(study), has_patterns(study)
    directions = [own for own in by_direction(study) if own.trips]
    tables = [_columns(own, form, line.is_two_way, mixed) for own in directions]
    note = "The time at which each trip is expected to leave each station."
    if mixed:
        note += " It is blank where a trip does not call. Headways are within each pattern."
    if form == theme.MINUTE:
        note += " Seconds are not shown."
    if any(own.direction.route.holding_stations for own in directions):
        note += " At a timepoint, a bus that is early waits for its time."
    page = page_for(study, "Departures", note, min(*map(len, tables), 12), landscape=True)
    if line.is_two_way:
        _add_pages(page, directions, tables)
    else:
        page.keep_in_view(_add_table(page, directions[0], tables[0]), columns=2)
        page.tab.pages_wide = math.ceil(sum(page.tab.widths.values()) / _CHARACTERS_A_PAGE)
    return page.finished()


def _columns(own: DirectionStudy, form: str, is_two_way: bool, mixed: bool) -> list[Column]:
    trips, headways = own.trips, np.full(len(own.trips), np.nan)
    for rows in own.rows_by_pattern.values():
        headways[rows[1:]] = np.diff(trips.departures[rows])
    schedule = zip(own.direction.route.names, own.direction.schedule_of(trips).T, strict=True)
    return [
        Column("Trip", range(1, len(trips) + 1), "0"),
        times("Departure", trips.departures, form),
        Column("Headway (min)", known(headways), theme.HUNDREDTHS if form == theme.TIME else "0"),
        Column("Vehicle", [trip.vehicle for trip in trips], "0"),
        *([Column("Direction", [own.name] * len(trips), centred=True)] if is_two_way else []),
        *([Column("Pattern", [trip.pattern.name for trip in trips])] if mixed else []),
        *(times(name, calls.tolist(), form) for name, calls in schedule),
    ]


def _add_pages(
    page: Page, directions: Sequence[DirectionStudy], tables: Sequence[list[Column]]
) -> None:
    """Head each page afresh: Excel repeats only one header row, and the directions' differ."""
    widths = [max(_narrowest(each) for each in stacked if each) for stacked in zip_longest(*tables)]
    repeated, rest = sum(widths[:_OWN_COLUMNS]), sum(widths[_OWN_COLUMNS:])
    page.tab.pages_wide = math.ceil(rest / _CHARACTERS_A_PAGE)
    slack = max(widths) / 2 if page.tab.pages_wide > 1 else 0  # a page takes whole columns
    shrunk = max((repeated + rest / page.tab.pages_wide + slack) / _PAGE_CHARACTERS, 1)
    trips_a_page = int(_PAGE_ROWS * shrunk) - _HEAD_ROWS
    for own, columns in zip(directions, tables, strict=True):
        pages = math.ceil(len(own.trips) / trips_a_page)
        evenly = math.ceil(len(own.trips) / pages)
        for first in range(0, len(own.trips), evenly):
            rows = slice(first, first + evenly)
            page.heading(f"Direction {own.name}", new_page=bool(first) or own is not directions[0])
            if not own.direction.route.holding_stations:
                page.row -= 1  # none to mark
            _add_table(page, own, [replace(each, values=each.values[rows]) for each in columns])
    page.tab.widths.update(enumerate(widths))
    page.tab.frozen, page.tab.across_first = (0, _OWN_COLUMNS), True


def _narrowest(column: Column) -> float:
    """A width that breaks no word. Excel wraps a header at spaces and after hyphens."""
    if column.is_text:
        return column.width
    longest = max(map(len, re.split(r" |(?<=-)", column.header)))
    return round(max(longest * 1.05 + 1.5, 9 if column.number_format == theme.TIME else 6.5), 1)


def _add_table(page: Page, own: DirectionStudy, columns: Sequence[Column]) -> Area:
    """The trips, under a row that marks the timepoints."""
    route = own.direction.route
    held = [len(columns) - len(route) + station for station in route.holding_stations]
    for column in held:
        page.put(column, "Timepoint", theme.GROUP_HEADER)
    page.row += 1
    table = page.table(columns)
    for column in held:
        style = replace(theme.BODY, number_format=columns[column].number_format)
        values = [[time] for time in columns[column].values]
        shaded = replace(style, fill=theme.PALE_BLUE)
        page.tab.blocks.append(Block(table.row + 1, column, values, shaded))
    return table
