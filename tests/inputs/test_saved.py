"""What a workbook's file holds beside plain values."""

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import xlbus
from tests.inputs.sample import CLEAN, assert_clean, book, flows, only_problem, read, saved, tabs
from xlbus.inputs.files.sources import Source


def merged(*ranges, sheets=CLEAN):
    workbook = book(sheets)
    for place in ranges:
        name, cells = place.split("!")
        workbook[name].merge_cells(cells)
    return workbook


def test_merged_periods_and_stations_hold_for_each_row():
    workbook = merged(
        *("Demand!A2:A4", "Demand!B2:B4", "Demand!C2:C3", "Demand!A5:A6", "Demand!B5:B9"),
        *("Travel times!A2:A3", "Travel times!B2:B3", "Travel times!C4:C5"),
    )
    assert_clean(saved(workbook))
    assert flows(xlbus.read(workbook)) == flows(read(CLEAN))


def test_merged_riders_are_not_counted_twice():
    assert "Demand!E3: found an empty cell" in only_problem(saved(merged("Demand!E2:E3")))


def test_a_tall_cell_is_one_departure_and_a_tall_header_is_no_data():
    rows = CLEAN["Timetable"]
    sheets = tabs(Timetable=[rows[0], [], rows[1], [], *rows[2:]])
    assert_clean(saved(merged("Timetable!A1:A2", "Timetable!A3:A4", sheets=sheets)))


def test_text_in_several_fonts():
    workbook = book(CLEAN)
    workbook["Route"]["A4"] = CellRichText("Plaza ", TextBlock(InlineFont(b=True), "Mayor"))
    assert_clean(saved(workbook))


@pytest.mark.parametrize("shown_as", ["h:mm", "[h]:mm"])
def test_times_in_a_workbook_whose_dates_start_in_1904(shown_as):
    workbook = book(CLEAN)
    workbook.epoch = CALENDAR_MAC_1904
    for address, hours in ("A2", 6), ("B5", 25):
        cell = workbook["Demand"][address]
        cell.value, cell.number_format = hours / 24, shown_as
    assert_clean(saved(workbook))


@pytest.mark.parametrize(("stations", "words"), [(501, "limit of 500 stations"), (500, "not text")])
def test_too_many_stations_are_refused_before_a_large_demand_is_read(stations, words):
    route = "\n".join(["station", *(f"S{i}" for i in range(stations)), "Source: survey"])
    files = {"route.csv": route.encode(), "demand.csv": bytes(2**21)}
    assert words in only_problem(Source("line", csv_files=files))
