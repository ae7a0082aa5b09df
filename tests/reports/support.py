"""Small lines whose results can be worked by hand, and ways to read tabs back."""

import io
from datetime import timedelta

import openpyxl

from xlbus.model.demand import Demand
from xlbus.model.direction import Direction
from xlbus.model.line import Line
from xlbus.model.route import Route, Station
from xlbus.model.settings import Settings
from xlbus.model.timetable import Pattern, Timetable, Trip
from xlbus.model.travel import TravelTimes
from xlbus.report.tabs import result_tabs
from xlbus.xlsx.draw import draw

FULL = Pattern("full", (0, 1, 2))
SHORT = Pattern("to B", (0, 1))
EXPRESS = Pattern("fast", (0, 2))
FEW = [(360, 420, 0, 2, 6)]


def abc(trips=(), out=FEW, back=None, sd=0, standards=(), **settings):
    """A–B–C, 15 minutes and 5 km a segment; with `back`, C–B–A too.

    Trips are (direction, pattern, departure), and demand is as for `make_line`.
    """
    directions = "one" if back is None else "both"
    settings = Settings(**{"capacity": 50, "replications": 20, "directions": directions} | settings)

    def direction(names, demand, label):
        stations = (Station(name, 5.0 * i) for i, name in enumerate(names))
        travel = TravelTimes.of([[(0, 15, sd)], [(0, 15, 0)]])
        return Direction(
            Route(tuple(stations)), travel, Demand.of(demand), settings, label, standards
        )

    ways = [direction("ABC", out, "Out"), *([direction("CBA", back, "Back")] if back else [])]
    return Line(tuple(ways), Timetable(Trip(*trip) for trip in trips))


def every(minutes, first, last, direction=0, pattern=FULL):
    return [(direction, pattern, time) for time in range(first, last + 1, minutes)]


def book_of(study):
    return openpyxl.load_workbook(io.BytesIO(draw(result_tabs(study))))


def tables(sheet, first_header):
    """The rows under each such header, as dictionaries, without the chart data to the right."""
    rows = list(sheet.iter_rows(values_only=True))
    found = []
    for top in (n for n, row in enumerate(rows) if row[0] == first_header):
        headers = rows[top][: [*rows[top], None].index(None)]
        end = next((n for n in range(top, len(rows)) if rows[n][0] is None), len(rows))
        found.append([dict(zip(headers, row, strict=False)) for row in rows[top + 1 : end]])
    return found


def table(sheet, first_header, skip=0):
    return tables(sheet, first_header)[skip]


def figures(sheet, first_header):
    """A table of Summary, as each label's values."""
    return {label: rest for label, *rest in map(dict.values, table(sheet, first_header))}


def clock(cell):
    assert isinstance(cell, timedelta)
    seconds = round(cell.total_seconds())
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def shown(row, *headers):
    """Some cells of a row, with times as 06:15."""
    cells = (row[header] for header in headers)
    return [clock(c).removesuffix(":00") if isinstance(c, timedelta) else c for c in cells]


def prose(sheet):
    return "\n".join(cell.value for cell in sheet["A"] if isinstance(cell.value, str))
