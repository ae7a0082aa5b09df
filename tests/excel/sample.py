"""A small route whose stations Excel would like to turn into a formula, a number and a date."""

from datetime import datetime, time, timedelta
from io import BytesIO
from itertools import combinations

import openpyxl
from openpyxl.utils.datetime import to_excel

import xlbus
from xlbus.files import new_workbook
from xlbus.inputs.entries import Entries

STATIONS = ["=A1", "0067", "1-2", "'t Zand"]
_FLOWS = [
    (hour * 60, hour * 60 + 60, *pair, riders)
    for hour, riders in {22: 90, 23: 60, 24: 20}.items()
    for pair in combinations(STATIONS, 2)
]
_DEMAND = ("start", "end", "origin", "destination", "passengers")
ENTRIES = Entries(
    {"capacity": 50, "replications": 10, "method": "riano"},
    {
        "route": {"station": STATIONS, "km": [0, 2, 5, 7]},
        "travel_times": {
            "from": STATIONS[:-1],
            "to": STATIONS[1:],
            "mean_min": [6, 8, 5],
            "sd_min": [1, 2, 1],
        },
        "demand": dict(zip(_DEMAND, zip(*_FLOWS, strict=True), strict=True)),
        "timetable": {"departure": [22 * 60 + 12 * trip for trip in range(16)]},
    },
)


WORKBOOK = new_workbook(ENTRIES)


def line_in_file():
    """The same route, by way of the file reader."""
    line = xlbus.read(openpyxl.load_workbook(BytesIO(WORKBOOK)))
    return line.with_settings(route_name="Line 7")


def cell_of(worksheet, text, down=0, right=0):
    """The cell so far from the last one that holds a text."""
    *_, found = (cell for row in worksheet.iter_rows() for cell in row if cell.value == text)
    return found.offset(down, right)


def setting(book, name):
    worksheet = book.api["Settings"]
    return next(row[1] for row in worksheet.iter_rows() if row[0].value == name)


def _held(cell):
    """A number to the 16 digits that a file keeps, and a time as Excel holds it."""
    value = cell.value
    if isinstance(value, time | timedelta | datetime):
        value = to_excel(value)
    if isinstance(value, str):
        return value
    return round(value * 86400) / 86400 if "h" in cell.number_format else float(f"{value:.16g}")


def contents(workbook, held=_held):
    return {
        sheet.title: {c.coordinate: held(c) for row in sheet for c in row if c.value is not None}
        for sheet in workbook
    }


def opened(excel, tabs):
    """A workbook of these rows, open in the stand-in."""
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in tabs.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(file := BytesIO())
    return excel._open(file, "Route.xlsx")


def both_ways(*settings, turnback=None):
    """The tabs of a route of 30 minutes each way, with 5 of layover and room for everyone."""
    return {
        "Settings": [
            ("Setting", "Value"),
            *{
                "Capacity": 500,
                "Directions": "both",
                "Layover": 5,
                "Replications": 10,
                "Method": "even-load",
                **dict(settings),
            }.items(),
        ],
        "Route": [("Station", "Turnback"), ("A", None), ("B", turnback), ("C", None)],
        "Travel times": [("From", "To", "Mean", "SD"), ("A", "B", 15, 0), ("B", "C", 15, 0)],
        "Demand": [
            ("Start", "End", "Origin", "Destination", "Passengers"),
            ("6:00", "9:00", "A", "C", 300),
            ("6:00", "9:00", "C", "A", 150),
        ],
    }


def short_turning(directions):
    """The tabs of a route whose first half is far busier than the rest."""
    tabs = both_ways(
        ("Capacity", 40), ("Directions", directions), ("Method", "calibrated"), turnback="yes"
    )
    tabs["Demand"][1:] = [("6:00", "8:00", "A", "C", 80), ("6:00", "8:00", "A", "B", 600)]
    tabs["Demand"] += [("6:00", "8:00", "C", "A", 80)] * (directions == "both")
    return tabs
