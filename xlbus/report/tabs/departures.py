"""The timetable, by direction, as it would be printed."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlbus.report import theme
from xlbus.report.directions import DirectionStudy, by_direction, has_patterns
from xlbus.report.layout import Area, Block, Tab
from xlbus.report.table import Column, Page
from xlbus.report.tabs.parts import clock_format, known, page_for, times
from xlbus.study.result import Study

_CHARACTERS_A_PAGE = 165
_TRIPS_A_PAGE = 25  # under a heading and the stations' names, on a page that is not shrunk


def departures(study: Study) -> Tab:
    line, form, mixed = study.line, clock_format(study), has_patterns(study)
    directions = [own for own in by_direction(study) if own.trips]
    tables = [_columns(own, form, line.is_two_way, mixed) for own in directions]
    note = "The time at which each trip is expected to leave each station."
    if mixed:
        note += " A blank: it does not call. Headways are behind the same pattern."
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
        *([Column("Direction", [own.name] * len(trips))] if is_two_way else []),
        *([Column("Pattern", [trip.pattern.name for trip in trips])] if mixed else []),
        *(times(name, calls.tolist(), form) for name, calls in schedule),
    ]


def _add_pages(
    page: Page, directions: Sequence[DirectionStudy], tables: Sequence[list[Column]]
) -> None:
    """Head each page afresh: Excel repeats only one header row, and the directions' differ."""
    page.tab.frozen = 0, 2
    for own, columns in zip(directions, tables, strict=True):
        for first in range(0, len(own.trips), _TRIPS_A_PAGE):
            rows = slice(first, first + _TRIPS_A_PAGE)
            heading = f"Direction {own.name}{', continued' if first else ''}"
            page.heading(heading, new_page=bool(first) or own is not directions[0])
            page.row -= not own.direction.route.holding_stations
            _add_table(page, own, [replace(each, values=each.values[rows]) for each in columns])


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
