"""The timetable for riders: a few stops, and one line for each run of regular trips."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from xlbus.model.arrays import Floats
from xlbus.model.clock import DAY_MIN
from xlbus.model.timetable import Pattern
from xlbus.report import theme
from xlbus.report.directions import DirectionStudy, by_direction
from xlbus.report.headways import as_from_the_start
from xlbus.report.layout import Block, Tab, Value
from xlbus.report.table import Page
from xlbus.report.tabs.parts import towards
from xlbus.study.result import Study

_STOPS, _MOST_TIMEPOINTS = 8, 12
_LONGEST_CYCLE = 4  # trips that repeat together, as full and short ones do in turn
_DRIFT_MIN = 3  # how far a hidden trip may be from where the headway puts it, along the route
_FREQUENT_MIN = 10  # under this, gaps need only agree to the minute
_ROWS_A_PAGE, _ROW_HEIGHT = 64, 13.5
_LEAST_WIDTH, _WIDTH_A_ROW = 108, 2.15  # a long page is made wide, so that it shrinks to fit
_NO_CALL = "–"
_STOP = replace(theme.HEADER, align="center")
_TIME = replace(theme.BODY, number_format=theme.CLOCK, align="center")
_THEN = replace(theme.BODY, italic=True, color=theme.NAVY, fill=theme.PALE_BLUE, align="center")

Entry = str | list[Value]  # a line such as "then every 10 minutes until", or a trip's times


def public_timetable(study: Study) -> Tab:
    directions = [(own, _stops_shown(own)) for own in by_direction(study) if own.trips]
    columns = max(len(stops) for _, stops in directions)
    title = f"Public timetable: {study.line.name}"
    page = Page("Public timetable", title, columns, landscape=False)
    page.tab.header_row = 0
    width = _LEAST_WIDTH
    for own, stops in directions:
        entries = list(_entries(own, stops))
        names = [own.direction.route.names[stop] for stop in stops]
        for part in _pages(entries):
            if page.row > 1:
                page.tab.page_breaks.append(page.row)
            page.text(towards(study.line, own.direction), replace(theme.HEADING, size=14))
            page.text(_note(study, len(stops) < len(own.direction.route), part), theme.NOTE)
            page.put_row(0, names, _STOP)
            page.row += 1
            _put(page, part, len(stops))
            width = max(width, round(_WIDTH_A_ROW * len(part)))
    page.tab.widths.update(dict.fromkeys(range(columns), round(width / columns, 1)))
    return replace(page.finished(), pages_tall=0)


def _stops_shown(own: DirectionStudy) -> list[int]:
    """The ends and the timepoints. With none, stops that are evenly spread in running time."""
    route, direction = own.direction.route, own.direction
    held, ends = route.holding_stations, [0, len(route) - 1]
    turns = [end for pattern in own.rows_by_pattern for end in (pattern.first, pattern.last)]
    shown = list(dict.fromkeys([*ends, *turns]))  # or a short trip might show no time at all
    choices = [stop for stop in held or range(len(route)) if stop not in shown]
    minutes = np.append(0, direction.travel.mean_min.mean(axis=1).cumsum())
    most = _MOST_TIMEPOINTS if held else _STOPS
    shown = shown[:most]
    marks = np.linspace(0, minutes[-1], most).tolist()
    for stop in shown:
        marks.remove(min(marks, key=lambda mark: abs(mark - minutes[stop])))
    for mark in marks[: len(choices)]:
        shown.append(min(choices, key=lambda stop: abs(mark - minutes[stop])))
        choices.remove(shown[-1])
    return sorted(shown)


def _entries(own: DirectionStudy, stops: list[int]) -> Iterator[Entry]:
    order = np.argsort(as_from_the_start(own.direction, own.trips), kind="stable")
    patterns = [own.trips.trips[place].pattern for place in order]
    departures = own.trips.departures[order]
    times = own.direction.schedule_of(own.trips)[order][:, stops]
    run_min = np.nan_to_num(times - departures[:, None])
    shown, trip = [_printed(each) for each in times.tolist()], 0
    while trip < len(shown):
        runs = [
            (_run_length(patterns[trip:], departures[trip:], run_min[trip:], cycle), cycle)
            for cycle in range(1, _LONGEST_CYCLE + 1)
        ]
        # A run prints its first and last cycle, and is worth a line only if it hides more.
        length, cycle = next(((n, cycle) for n, cycle in runs if n >= 5 * cycle - 1), (0, 0))
        if length:
            run = departures[trip : trip + length]
            yield from shown[trip : trip + cycle]
            yield _then(run[cycle:] - run[:-cycle], cycle)
            trip += length - cycle
        else:
            yield shown[trip]
            trip += 1


def _run_length(
    patterns: Sequence[Pattern], departures: Floats, run_min: Floats, cycle: int
) -> int:
    """How many trips, from the first, repeat the one a cycle before them at one headway."""

    def headway(trip: int) -> tuple[int, int]:
        minutes, seconds = divmod(round((departures[trip] - departures[trip - cycle]) * 60), 60)
        return minutes, min(seconds, 1) if minutes < _FREQUENT_MIN else seconds

    for trip in range(cycle, len(patterns)):
        is_alike = patterns[trip] == patterns[trip - cycle] and headway(trip) == headway(cycle)
        drift = abs(run_min[trip] - run_min[trip % cycle]).max()
        if not is_alike or headway(trip) == (0, 0):
            return trip
        if drift > _DRIFT_MIN:
            return trip + (cycle == 1)  # the last trip of a run is printed, so it may differ
    return len(patterns)


def _then(gaps: Floats, cycle: int) -> str:
    least, most = math.floor(gaps.min() + 1e-6), math.ceil(gaps.max() - 1e-6)
    every = f"{least} minutes" if least == most else f"{least} to {most} minutes"
    if most == 1:
        every = "minute" if least else "minute or less"
    if cycle == 1:
        return f"then every {every} until"
    return f"then every {every} for each of the {cycle} trips above, until"


def _printed(times: list[float]) -> list[Value]:
    """Rounded down, so that no bus leaves before its time, and on the clock's own 24 hours."""
    return [_NO_CALL if math.isnan(t) else (t + 1e-6) // 1 % DAY_MIN / DAY_MIN for t in times]


def _pages(entries: list[Entry]) -> Iterator[list[Entry]]:
    """Pages of about one length. None ends or starts with a line that needs a trip on each side."""
    size, start = math.ceil(len(entries) / math.ceil(len(entries) / _ROWS_A_PAGE)), 0
    while start < len(entries):
        breaks = (
            end
            for end in range(start + size, min(start + size + 3, len(entries)))
            if not any(isinstance(entry, str) for entry in entries[end - 1 : end + 1])
        )
        end = next(breaks, start + size + isinstance(entries[start:][:size][-1], str))
        yield entries[start:end]
        start = end


def _note(study: Study, has_other_stops: bool, entries: list[Entry]) -> str:
    day_type = study.line.settings.day_type
    sentences = [f"{day_type}." if day_type else "", "Times are approximate."]
    if has_other_stops:
        sentences.append("Buses also call at the stops between these.")
    if any(_NO_CALL in entry for entry in entries if isinstance(entry, list)):
        sentences.append(f"A {_NO_CALL} marks a stop that the bus does not serve.")
    return " ".join(filter(None, sentences))


def _put(page: Page, entries: list[Entry], columns: int) -> None:
    for is_text, alike in groupby(entries, lambda entry: isinstance(entry, str)):
        rows = [[entry] if isinstance(entry, str) else entry for entry in alike]
        look, span = (_THEN, columns) if is_text else (_TIME, 1)
        page.tab.blocks.append(Block(page.row, 0, rows, look, span))
        page.tab.heights.update(dict.fromkeys(range(page.row, page.row + len(rows)), _ROW_HEIGHT))
        page.row += len(rows)
