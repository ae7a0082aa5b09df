"""The ribbon and the formulas read a workbook as the file reader does."""

import csv

import pytest
import xlwings as xw

import xlbus
from tests.excel.sample import both_ways, opened
from tests.excel.standin.cells import typed
from tests.support import shared
from xlbus.excel.cells import input_grids, range_grid, read_line
from xlbus.excel.formulas import cache
from xlbus.excel.ribbon import click
from xlbus.inputs.tables import TABLES

COUNTS = [
    ("Day type", "Period", "Station", "Ons", "Offs"),
    ("Weekday", "Early", "A", 90, 0),
    (None, None, "B", 30, 40),
    (None, None, "C", 0, 80),
    ("Sunday", "Early", "A", 9, 0),
    (None, None, "C", 0, 9),
]


def lines_of(book):
    """As the ribbon reads it, and as a formula does from whole columns."""
    live = xw.Book(impl=book)
    grids = {sheet.name: range_grid(sheet.range("A:Z")) for sheet in live.sheets}
    riders = grids.get("Demand") or grids["Counts"]
    plain = grids["Settings"], grids["Route"], grids["Travel times"], riders
    return [
        lambda: read_line(live, input_grids(live)),
        lambda: cache.line(*plain, departures=grids.get("Timetable")),
    ]


def test_rows_are_picked_and_periods_named_through_merged_cells(excel):
    tabs = both_ways(
        ("Directions", "one"),
        ("Use rows where", "Day type=Weekday"),
        ("Periods", "Early=5:00-7:00"),
    )
    del tabs["Demand"]
    book = opened(excel, tabs | {"Counts": COUNTS})
    for area in "A2:A4", "B2:B4", "A5:A6", "B5:B6":
        book.api["Counts"].merge_cells(area)
    assert input_grids(xw.Book(impl=book))["counts"].merged == {
        (1, 0): 3,
        (1, 1): 3,
        (4, 0): 5,
        (4, 1): 5,
    }
    for read in lines_of(book):
        demand = read().directions[0].demand
        assert (demand.total, demand.start.min()) == (pytest.approx(120), 300)


@pytest.mark.usefixtures("figures_only")
def test_the_readers_warnings_reach_the_summary_tab(excel):
    tabs = both_ways()
    tabs["Demand"] = [(*row, "Weight" if not i else 2) for i, row in enumerate(tabs["Demand"])]
    book = opened(excel, tabs)
    click("plan")
    assert 'Demand!F1: "Weight"' in str(list(book.api["Summary"].values))


def what_is_read(read):
    try:
        line = read()
    except xlbus.InputError as error:
        return len(error.problems)
    [direction] = line.directions
    figures = direction.demand.riders, direction.demand.start, direction.travel.mean_min
    times = [trip.departure for trip in line.own_timetable]
    return [each.round(6).tolist() for each in figures], times, len(line.warnings)


def test_tables_that_go_wrong_are_read_as_from_files(excel):
    folders = [
        path for path in shared("faults/tables").glob("*/input") if "code-page" not in str(path)
    ]
    assert folders
    for folder in folders:
        tabs = {}
        for file in folder.glob("*.csv"):
            rows = csv.reader(file.read_text("utf-8-sig").splitlines())
            tabs[TABLES[file.stem].tab] = [[typed(cell)[0] for cell in row] for row in rows]
        expected = what_is_read(lambda folder=folder: xlbus.read(folder))
        for read in lines_of(opened(excel, tabs)):
            assert what_is_read(read) == expected, folder
