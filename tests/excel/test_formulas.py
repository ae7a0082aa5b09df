"""The worksheet functions, through xlwings's own dispatch."""

import re
from datetime import UTC, datetime
from decimal import Decimal
from io import BytesIO
from zipfile import ZipFile

import numpy as np
import pytest
from openxml_audit import OpenXmlValidator

import xlbus
from tests.excel.sample import STATIONS, cell_of, line_in_file, setting
from tests.excel.standin.cells import ERRORS
from tests.support import ROOT
from xlbus import planning, simulation
from xlbus.excel.formulas import cache
from xlbus.excel.formulas.example import formulas_workbook
from xlbus.excel.formulas.functions import FORMULAS

H = 1 / 24


@pytest.fixture
def inputs(book):
    """Whole columns, titles and notes included, and one range that is merely generous."""
    areas = {"Settings": "A:B", "Route": "A1:F60", "Travel times": "A:E", "Demand": "A:E"}
    return [book.sheets(tab).range(area) for tab, area in areas.items()]


def column(table, heading):
    return [row[table[0].index(heading)] for row in table[1:]]


def minutes(table):
    return pytest.approx([time * 1440 for time in column(table, "Departure")], abs=1e-6)


def on_sheet(book, rows, corner="C3"):
    """The rows on a tab of the planner's, in a range with room to spare."""
    sheet = book.sheets.add(None, book.sheets(1), "Mine")
    first = sheet.range(corner)
    sheet.range(first, first(len(rows), len(rows[0]))).raw_value = rows
    return sheet.range(first, first(len(rows) + 20, len(rows[0])))


# Two hours of lag: A to B takes 60 minutes, and B to C 10.
LAG = (
    (("Setting", "Value"), ("Capacity", 100.0), ("Max headway (min)", 60.0), ("Method", "riano")),
    (("Station",), ("A",), ("B",), ("C",)),
    (("From", "To", "Mean (min)", "SD (min)"), ("A", "B", 60.0, 0.0), ("B", "C", 10.0, 0.0)),
    (
        ("Start", "End", "Origin", "Destination", "Passengers"),
        *((h * H, (h + 1) * H, "A", "C", n) for h, n in {6: 400.0, 7: 100.0, 8: 100.0}.items()),
        *((h * H, (h + 1) * H, "B", "C", n) for h, n in {7: 500.0, 8: 300.0}.items()),
    ),
)


def test_loads_arrive_downstream_an_hour_late(call):
    header, *rows = call("XLBUS_LOADS", *LAG)
    assert header == ["Start", "End", "A → B", "B → C"]
    loads = {6: (400, 0), 7: (100, 900), 8: (100, 400), 9: (0, 100)}
    expected = [[h * H, (h + 1) * H, *pair] for h, pair in loads.items()]
    assert np.array(rows) == pytest.approx(np.array(expected))


def test_the_lagged_line_needs_fifteen_trips(call):
    assert column(call("XLBUS_DEPARTURES", *LAG), "Trip") == list(range(1, 16))
    _, *rows = call("XLBUS_FREQUENCIES", *LAG)
    assert sum((end - start) * 24 * rate for start, end, rate, _ in rows) == pytest.approx(15)
    assert all(rate * headway == pytest.approx(60) for *_, rate, headway in rows)


def test_departures_and_their_simulation_are_those_of_the_file(call, inputs):
    line = line_in_file()
    plan = xlbus.plan(line)
    departures = call("XLBUS_DEPARTURES", *inputs)
    assert plan.departures.tolist() == minutes(departures)
    assert column(departures, "Vehicle") == list(plan.fleet.vehicles)

    outcome = xlbus.simulate(line, plan.departures)
    table = call("XLBUS_SIMULATE", *inputs, departures)
    assert column(table, "Station") == [*STATIONS, "Total"]
    assert table[4][1:] == [0, *[""] * 9], "nobody boards at the last station"
    total = outcome.total
    measures = ("Missed", "Refused", "Wait (min)")
    assert table[0][2:] == [name + end for name in measures for end in ("", " low", " high")]
    estimates = [(e.mean, e.low, e.high) for e in (total.missed, total.refused, total.wait_min)]
    assert table[-1][1:] == [total.riders, *np.ravel(estimates)]


def test_method_and_trips_replace_the_settings_and_a_blank_cell_does_not(call, inputs, book):
    expected = xlbus.plan(line_in_file(), "ceder2", 30).departures.tolist()
    assert expected == minutes(call("XLBUS_DEPARTURES", *inputs, "Ceder2", 30.0))
    blank = book.sheets("Route").range("Z9")
    assert call("XLBUS_DEPARTURES", *inputs, blank, blank) == call("XLBUS_DEPARTURES", *inputs)


def test_counts_may_stand_for_demand(call):
    counts = (
        ("Start", "End", "Station", "Boardings", "Alightings"),
        (6 * H, 7 * H, "A", 120.0, 0.0),
        (7 * H, 8 * H, "B", 0.0, 120.0),
    )
    loads = call("XLBUS_LOADS", *LAG[:3], counts)
    assert sum(column(loads, "A → B")) == pytest.approx(120)
    assert sum(column(loads, "B → C")) == pytest.approx(0, abs=1e-6)


def test_formulas_share_one_solve_until_an_input_changes(call, inputs, book, monkeypatch):
    solves, plan, simulate = [], planning.plan, simulation.simulate_one
    monkeypatch.setattr(planning, "plan", lambda *a: solves.append("plan") or plan(*a))
    monkeypatch.setattr(simulation, "simulate_one", lambda *a: solves.append("day") or simulate(*a))
    cache._read.cache_clear()
    before = call("XLBUS_DEPARTURES", *inputs)
    call("XLBUS_FREQUENCIES", *inputs)
    call("XLBUS_BLOCKS", *inputs)
    call("XLBUS_SUMMARY", *inputs)
    figures = call("XLBUS_SIMULATE", *inputs, before)
    assert call("XLBUS_SIMULATE", *inputs, before) == figures
    assert solves == ["plan", "day"]

    cache._read.cache_clear()
    assert call("XLBUS_SIMULATE", *inputs, before) == figures, "the seed fixes the days"
    setting(book, "Capacity").value = 25
    assert len(call("XLBUS_DEPARTURES", *inputs)) > len(before)


@pytest.mark.parametrize("heading", [[], [["Departure"]], [["My times"]]])
def test_any_column_of_departures_will_do(call, inputs, book, heading):
    typed = on_sheet(book, [*heading, ["22:30"], [""], ["'11:30 PM"], [25 * H]])
    expected = xlbus.simulate(line_in_file(), [1350, 1410, 1500]).total.missed.mean
    assert column(call("XLBUS_SIMULATE", *inputs, typed), "Missed")[-1] == expected


@pytest.mark.parametrize(
    ("mean", "sd", "expected"),
    [
        (30.0, 0.0, [0.5, 0.5]),
        (55.0, 10.0, [0.116299, 0.850734, 0.032966]),
        (90.0, 20.0, [0.009768, 0.490231, 0.490231, 0.009768]),
        (180.0, 0.0, [0, 0, 0, 1]),
    ],
)
def test_weights(call, mean, sd, expected):
    _, *rows = call("XLBUS_WEIGHTS", mean, sd)
    assert np.array(rows) == pytest.approx(np.array(list(enumerate(expected))), abs=1e-6)


def test_weights_of_several_means_each_sum_to_one(call, book):
    header, *rows = call("XLBUS_WEIGHTS", on_sheet(book, [[5], [40]]), 10.0, 15.0)
    assert header == ["Periods later", "5 ± 10 min", "40 ± 10 min"]
    assert np.sum(rows, axis=0)[1:] == pytest.approx([1, 1], abs=1e-5)


@pytest.mark.parametrize("level", [(), (0.95,), (95.0,), ("95%",)])
def test_supply(call, level):
    assert call("XLBUS_SUPPLY", 1000.0, *level) == pytest.approx(1052.0148)


def test_supply_keeps_a_ranges_shape_and_allows_for_groups(call, book):
    table = call("XLBUS_SUPPLY", on_sheet(book, [[100, ""], [0, 4]]), 0.8413447, 2.5)
    assert table == [[pytest.approx(120), ""], [0, pytest.approx(8)]]  # z = 1, dispersion 4


def test_timetable(call, book):
    rows = [["Start", "End", "Buses an hour"], ["6:00", "7:00", 4], [""] * 3, ["7:00", "8:00", 6]]
    table = call("XLBUS_TIMETABLE", on_sheet(book, rows))
    assert minutes(table) == [375, 390, 405, 420, 430, 440, 450, 460, 470, 480]
    assert column(table, "Headway (min)") == ["", 15, 15, 15, *[10] * 6]


def test_timetable_ends_each_span_with_a_bus_and_passes_midnight(call):
    rows = (("6:00", "7:00", 1.5), ("7:00", "23:00", 0.0), ("23:00", "1:00", 1.0))
    assert minutes(call("XLBUS_TIMETABLE", rows)) == [390, 420, 1440, 1500]


def test_timetable_takes_the_table_of_frequencies(call):
    table = call("XLBUS_TIMETABLE", call("XLBUS_FREQUENCIES", *LAG))
    planned = column(call("XLBUS_DEPARTURES", *LAG), "Departure")
    assert column(table, "Departure") == pytest.approx(planned, abs=1.5 / 86400)


def test_currency_and_times_in_a_date_format_are_numbers(call):
    start, end = (datetime(1899, 12, 31, hour, tzinfo=UTC) for hour in (1, 2))
    assert minutes(call("XLBUS_TIMETABLE", ((start, end, Decimal(2)),))) == [1530, 1560]


@pytest.mark.parametrize(
    ("name", "arguments", "cause"),
    [
        ("SUPPLY", [-1.0], "mean_load: found -1"),
        ("SUPPLY", [None], "mean_load: found nothing"),
        ("SUPPLY", [ERRORS["#SPILL!"]], "the error #SPILL!"),
        ("SUPPLY", [10.0, 0.2], "service_level: found 0.2; expected a share from 50%"),
        ("SUPPLY", [10.0, (0.9, 0.95)], "several values"),
        ("WEIGHTS", [(1.0, 2.0, 3.0), (1.0, 2.0)], "sd_min: found 2 values"),
        ("WEIGHTS", [5.0, 1.0, 0.0], "period_min: found 0"),
        ("TIMETABLE", [((6 * H, 8 * H, 4.0), (7 * H, 9 * H, 4.0))], "row 2: 07:00–09:00 overlaps"),
        ("TIMETABLE", [(("From", "To", "Headway"), (6 * H, 7 * H, 10.0))], 'heading "Headway"'),
        ("TIMETABLE", [(6 * H, 7 * H)], "too few columns"),
        ("TIMETABLE", [(6 * H, 7 * H, None)], "found an empty cell"),
        ("TIMETABLE", [(7 * H, 6 * H, 4.0)], "ends after it starts"),
        ("TIMETABLE", [(6 * H, 7 * H, 0.0)], "Every frequency is 0"),
        ("TIMETABLE", [(6 * H, 16 * H, 3000.0)], "the limit is 20,000"),
        ("TIMETABLE", [None], "no frequencies"),
        ("DEPARTURES", [*LAG, "rianno"], 'Did you mean "riano"?'),
        ("DEPARTURES", [*LAG, "riano", 1.0], "needs at least"),
        ("DEPARTURES", [LAG[1], LAG[0], *LAG[2:]], "found the headings"),
        ("SIMULATE", [*LAG, ((1.0, 0.3), (2.0, 0.4))], "several columns"),
        ("SIMULATE", [*LAG, ((0.3,), ("7h99",))], 'departures, row 2: found "7h99"'),
        ("SIMULATE", [*LAG, "Departure"], "no departures"),
        ("SIMULATE", [*LAG, "xlbus: the first cause"], "xlbus: the first cause"),
    ],
)
def test_a_bad_argument_gives_one_line_with_the_cause(call, name, arguments, cause):
    line = call(f"XLBUS_{name}", *arguments)
    assert re.fullmatch("xlbus: .*", line)
    assert cause in line


def test_bad_cells_are_named_and_an_error_is_never_a_blank(call, inputs, book):
    first, second = (cell_of(book.api["Demand"], "Passengers", down) for down in (2, 3))
    first.value, second.value = "#DIV/0!", "many"
    line = call("XLBUS_LOADS", *inputs)
    assert line.startswith(f"xlbus: Demand!{first.coordinate}: found the error #DIV/0!")
    assert line.endswith("(1 more.)")


def test_every_formula_of_the_example_calculates(call, excel):
    book, seen = excel._open(BytesIO(formulas_workbook()), "formulas.xlsx"), {}

    def argument(sheet, text):
        tab, _, area = text.rpartition("!")
        sheet = book.sheets(tab.strip("'")) if tab else sheet
        return sheet.range(area) if "$" in area else float(area)

    for sheet in book.sheets:
        for cell in [cell for row in sheet.api for cell in row if cell.data_type == "f"]:
            name, given = re.fullmatch(r"=(\w+)\((.*)\)", cell.value.text).groups()
            seen[name] = table = call(name, *(argument(sheet, a) for a in given.split(",")))
            assert isinstance(table, list), table
            corner = sheet.range(cell.coordinate)
            sheet.range(corner, corner(len(table), len(table[0]))).raw_value = table
    assert set(seen) == set(FORMULAS)
    assert column(seen["XLBUS_SIMULATE"], "Missed high")[-1] <= 0.05
    assert len(seen["XLBUS_TIMETABLE"]) == 1 + 5 + 20 + 4


def parts_of(file):
    with ZipFile(file) as package:
        return {name: package.read(name) for name in package.namelist()}


def test_the_example_in_workbooks_is_current_and_valid():
    path = ROOT / "workbooks/formulas.xlsx"
    assert parts_of(path) == parts_of(BytesIO(formulas_workbook()))
    assert not OpenXmlValidator().validate(path).errors
