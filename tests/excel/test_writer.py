"""The live writer against the file writer, and what a rerun keeps."""

import inspect
import re
from dataclasses import fields
from io import BytesIO
from itertools import product
from operator import attrgetter
from pathlib import Path

import openpyxl
import pytest
import xlwings as xw
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils import get_column_letter
from openpyxl.workbook.protection import WorkbookProtection

import xlbus
from tests.excel.sample import contents, line_in_file, opened, setting, short_turning
from tests.excel.standin import cells, charts, vba
from xlbus import study
from xlbus.excel import writer
from xlbus.excel.faults import fault_log
from xlbus.excel.ribbon import click
from xlbus.excel.writer import write_tabs
from xlbus.excel.writer.sheets import joined
from xlbus.model.progress import silent
from xlbus.report.layout import Area, Axis, Block, Chart, Pen, Style, Tab
from xlbus.report.tabs import result_tabs
from xlbus.xlsx.draw import draw

_LOUD = Style("0.0%", True, True, 14, "#112233", "#445566", "right", wrap=True, ruled=True)
_PENS = [Pen("#AA0000", 0, markers=True), Pen("#00BB00", 1.5, dashed=True)]
EVERY_FIELD = Tab(
    "Every field",
    blocks=[
        Block(0, 1, [["=1+1", "TRUE"], ["12%", "#N/A"]], _LOUD, span=2),
        Block(3, 0, [["x", "a", "b"], [1, float("nan"), 0], [2, float("inf"), 3]], Style()),
        Block(7, 0, [["under", "under"]], _LOUD),
        Block(7, 1, [["over"]], Style()),
    ],
    charts=[
        Chart(kind, kind, Area(3, 0, 3, 3), Area(8, 0, 9, 4), axis, axis, _PENS)
        for kind in ("column", "line", "scatter")
        for axis in [Axis("Title", "0.00", 0, 4, 0.5)]
    ],
    widths={0: 20, 1: 20, 3: 7},
    heights={0: 30, 1: 30},
    frozen=(4, 1),
    printed=Area(0, 0, 20, 5),
    header_row=3,
    page_breaks=[7],
    landscape=False,
    pages_wide=0,
    pages_tall=2,
    across_first=True,
)


def rgb(color):
    return color.rgb[-6:] if color is not None and color.type == "rgb" else None


def looks(cell):
    font, align, rule = cell.font, cell.alignment, cell.border.bottom
    return (
        cell.data_type.replace("d", "n"),
        (cell.number_format, bool(font.b), bool(font.i), font.sz, rgb(font.color)),
        (align.horizontal, align.vertical, bool(align.wrap_text)),
        (cell.fill.fill_type and rgb(cell.fill.fgColor), rule.style and rgb(rule.color)),
    )


def page(sheet):
    setup = sheet.page_setup
    pixels = {row: round((size.height or 15) * 4 / 3) for row, size in sheet.row_dimensions.items()}
    fit = [1 if pages is None else pages for pages in (setup.fitToWidth, setup.fitToHeight)]
    return (
        (sheet.freeze_panes, sheet.print_area, sheet.print_title_rows, sheet.print_title_cols),
        (setup.orientation, setup.pageOrder, fit, [each.id for each in sheet.row_breaks.brk]),
        {row: height for row, height in pixels.items() if height != 20},
        sorted(map(str, sheet.merged_cells.ranges)),
    )


def series_in(chart):
    def cells_of(data):
        return (data.numRef or data.strRef).f.split("!")[1]

    pairs = [(s.xVal, s.yVal) if s.xVal else (s.cat, s.val) for s in chart.series]
    return [(cells_of(xs), cells_of(ys)) for xs, ys in pairs]


def assert_drawn_alike(book, tabs):
    filed = openpyxl.load_workbook(BytesIO(draw(tabs)))
    drawn, expected = contents(book.api), contents(filed)
    for tab in tabs:
        live, file = book.sheets(tab.name), filed[tab.name]
        assert drawn[tab.name] == expected[tab.name]
        for block in tab.blocks:
            area = block.area
            columns = range(area.column, area.last_column + 1, block.span)
            for row, column in product(range(area.row, area.last_row + 1), columns):
                assert looks(live.api.cell(row + 1, column + 1)) == looks(
                    file.cell(row + 1, column + 1)
                )
        assert page(live.api) == page(file)
        sizes = live.api.column_dimensions
        assert {c: sizes[get_column_letter(c + 1)].width for c in tab.widths} == tab.widths
        assert live.api.sheet_view.showGridLines is file.sheet_view.showGridLines is False
        assert [[(s._told["xs"], s._told["ys"]) for s in c.series] for c in live.charts] == [
            series_in(chart) for chart in file._charts
        ]


@pytest.mark.parametrize(
    ("button", "command"),
    [("plan", study.run), ("simulate_timetable", study.score), ("compare", study.compare)],
)
def test_a_button_draws_what_the_file_writer_draws(excel, book, button, command):
    click(button)
    assert excel._alerts == []
    assert_drawn_alike(book, result_tabs(command(line_in_file())))
    assert book._active.name == "Summary"


def test_two_directions_with_short_turns_and_their_blocks_are_drawn_as_in_a_file(excel):
    book = opened(excel, short_turning("both"))
    tabs = result_tabs(study.run(xlbus.read(book.api)))
    assert write_tabs(xw.Book(impl=book), tabs, silent) == []
    assert_drawn_alike(book, tabs)
    [chart] = book.sheets("Blocks").charts
    assert "scatter" in chart.chart_type
    assert len(chart.series) >= 3, "each direction's full trips, and the short turns"


def test_every_field_is_drawn(book):
    write_tabs(xw.Book(impl=book), [EVERY_FIELD], silent)
    assert_drawn_alike(book, [EVERY_FIELD])
    column, line, scatter = book.sheets(EVERY_FIELD.name).charts
    assert [c.chart_type[:6] for c in (column, line, scatter)] == ["column", "line", "xy_sca"]
    assert column.series(1)._told["fill_color"] == (0xAA, 0, 0)
    dots, dashes = (series._told for series in line.series)
    assert (dots["label"], dots["points"], dots["marker_style"]) == ("$B$4:$B$4", 0, "circle")
    assert (dashes["points"], dashes["dashed"], dashes["marker_style"]) == (1.5, True, "none")
    scale = {"title": "Title", "minimum_scale": 0, "maximum_scale": 4, "major_unit": 0.5}
    scale["number_format"] = "0.00"
    assert scatter.category_axis._told == scatter.value_axis._told == scale
    assert scatter.title == "scatter"


def test_a_field_added_to_the_layout_is_not_overlooked():
    folder = Path(writer.__file__).parent
    source = "".join((folder / f"{name}.py").read_text("utf-8") for name in ("sheets", "charts"))
    source += inspect.getsource(Chart.has_legend.fget)
    named = {f.name for kind in (Tab, Block, Style, Chart, Axis, Pen) for f in fields(kind)}
    unused = {name for name in named if f".{name}" not in source and f'"{name}"' not in source}
    assert unused <= {"name", "is_result", "rules", "column_styles"}  # only input tabs vary these


def test_a_rerun_draws_on_the_same_sheets_and_leaves_nothing_stale(excel, book):
    click("compare")
    sheets, trade_off = list(book.sheets), contents(book.api)["Trade-off"]
    setting(book, "Capacity").value = 200
    click("plan")
    assert list(book.sheets) == sheets, "deleting a sheet would turn references into #REF!"
    assert_drawn_alike(book, result_tabs(study.run(line_in_file().with_settings(capacity=200))))
    assert len(trade_off) > len(contents(book.api)["Trade-off"]) == 1
    assert not len(book.sheets("Trade-off").charts)


def test_tabs_from_the_command_line_are_replaced_and_the_planners_own_are_not(excel):
    filed = openpyxl.load_workbook(BytesIO(draw([EVERY_FIELD])))
    filed.create_sheet("Summary")["A1"] = "='Every field'!A5"
    filed.save(file := BytesIO())
    book = excel._open(file, "route.xlsx")
    tabs = [Tab(name, blocks=[Block(0, 0, [[7]], Style())]) for name in filed.sheetnames]
    for _ in range(2):
        write_tabs(xw.Book(impl=book), tabs, silent)
    assert contents(book.api) == {
        "Every field": {"A1": 7},
        "Summary": {"A1": "='Every field'!A5"},
        "Summary (xlbus)": {"A1": 7},
    }


def test_results_that_lost_their_mark_are_pointed_out_and_left(excel, book):
    click("plan")
    for sheet in book.api:
        sheet.defined_names.clear()
    stale = contents(book.api)["Summary"]
    setting(book, "Capacity").value = 200
    click("plan")
    [said] = excel._alerts
    assert re.search(r"not updated: Summary, .*Loads.*are on: Summary \(xlbus\), ", said)
    assert contents(book.api)["Summary"] == stale != contents(book.api)["Summary (xlbus)"]


def test_a_locked_structure_gets_no_tab(excel, book):
    book.api.security = WorkbookProtection(lockStructure=True)
    before = contents(book.api)
    click("plan")
    assert "Protect Workbook" in excel._alerts[0]
    assert contents(book.api) == before


def test_a_hidden_result_tab_is_updated_and_stays_hidden(excel, book):
    click("plan")
    before = contents(book.api)["Summary"]
    book.api["Summary"].sheet_state = "hidden"
    setting(book, "Capacity").value = 200
    click("plan")
    assert (excel._alerts, book.api["Summary"].sheet_state) == ([], "hidden")
    assert contents(book.api)["Summary"] != before


def test_protection_is_refused_before_anything_is_written(excel, book):
    click("plan")
    setting(book, "Capacity").value = 200
    before = contents(book.api)
    book.api["Loads"].protection.sheet = True
    click("plan")
    book.api["Loads"].protection.sheet = False
    book.api.security = WorkbookProtection(lockStructure=True)
    click("compare")
    assert "Unprotect Sheet" in excel._alerts[0]
    assert "Protect Workbook" in excel._alerts[1]
    assert contents(book.api) == before


def test_figures_that_fail_halfway_are_put_back(excel, book, monkeypatch):
    click("plan")
    setting(book, "Capacity").value = 200
    before, real, refusals = (
        contents(book.api, held=attrgetter("value")),
        cells.Range.raw_value,
        [RuntimeError("busy")],
    )

    def assign(self, rows):
        if self.sheet.name == "Stations" and refusals:
            raise refusals.pop()
        real.fset(self, rows)

    monkeypatch.setattr(cells.Range, "raw_value", real.setter(assign))
    click("plan")
    assert "Something unforeseen" in excel._alerts[0]
    assert contents(book.api, held=attrgetter("value")) == before
    assert (excel.calculation, excel.screen_updating) == ("automatic", True)


def test_a_refused_chart_costs_no_figure(excel, book, monkeypatch):
    monkeypatch.delattr(charts.Charts, "add")
    click("plan")
    assert "The figures are new and complete" in excel._alerts[0]
    tabs = result_tabs(study.run(line_in_file()))
    for tab in tabs:
        tab.charts.clear()
    assert_drawn_alike(book, tabs)


def test_a_refusal_in_the_vba_is_told_and_logged(excel, book, home, monkeypatch):
    def refuse(*_):
        raise RuntimeError("no panes today")

    monkeypatch.setattr(vba.Helpers, "SetWindow", refuse)
    click("plan")
    assert "The figures are new and complete" in excel._alerts[0]
    assert "no panes today" in fault_log(home).read_text("utf-8")


def test_a_heat_map_takes_far_fewer_calls_than_it_has_cells(book, monkeypatch):
    shades = [Style(fill="#F4F8FC"), Style(fill="#74A3D6")]
    squares = product(range(20), range(20))
    tab = Tab("Map", blocks=[Block(r, c, [[1]], shades[(r + c) % 2]) for r, c in squares])
    calls, real = [], vba.Helpers.SetTrait
    monkeypatch.setattr(vba.Helpers, "SetTrait", lambda *given: calls.append(real(*given)))
    write_tabs(xw.Book(impl=book), [tab], silent)
    assert_drawn_alike(book, [tab])
    assert len(calls) <= 400 / 15


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.dictionaries(st.tuples(st.integers(0, 4), st.integers(0, 4)), st.booleans()))
def test_joined_areas_cover_the_same_cells_once(marks):
    covered = [
        ((row, column), trait)
        for area, trait in joined((Area(*cell), trait) for cell, trait in marks.items())
        for row in range(area.row, area.last_row + 1)
        for column in range(area.column, area.last_column + 1)
    ]
    assert sorted(covered) == sorted(marks.items())


def test_a_heat_maps_shared_traits_take_one_call():
    heat_map = ((Area(row, column), "0%") for row, column in product(range(30), range(20)))
    assert list(joined(heat_map)) == [(Area(0, 0, 30, 20), "0%")]
