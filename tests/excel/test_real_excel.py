"""`pytest -m excel`, on a computer with Excel, after `xlbus addin install`.

Each test works on its own workbook, in an Excel that it starts and closes.
"""

import sys
import time
from io import BytesIO

import openpyxl
import pytest
import xlwings as xw

from tests.excel.sample import WORKBOOK, contents, line_in_file
from xlbus import study
from xlbus.excel.addin.systems import this_system
from xlbus.excel.formulas.example import formulas_workbook
from xlbus.excel.ribbon import buttons
from xlbus.inputs.grid import column_letters
from xlbus.report.tabs import result_tabs
from xlbus.xlsx.draw import draw

pytestmark = [
    pytest.mark.excel,
    pytest.mark.skipif(sys.platform not in ("win32", "darwin"), reason="needs Excel"),
]
on_windows = pytest.mark.skipif(sys.platform != "win32", reason="needs Excel for Windows")


@pytest.fixture
def app(monkeypatch):
    if sys.platform == "win32":  # quitting would force-kill each Excel without a workbook window
        monkeypatch.setattr(xw._xlwindows.Apps, "cleanup", staticmethod(lambda: None))
    addin = this_system().addin
    if "excel" not in [engine.name for engine in xw.engines] or not addin.is_file():
        pytest.skip("needs Excel, and `xlbus addin install`")
    with xw.App(visible=True) as app:
        if sys.platform == "win32":  # an Excel that a program starts skips its startup folder
            app.api.Workbooks.Open(str(addin))
        yield app


def opened(app, workbook):
    buttons._open_copy(app, workbook)
    return app.books.active


def test_plan_writes_what_the_file_writer_writes_and_references_survive(app):
    book = opened(app, WORKBOOK)
    buttons.plan(book)
    watcher = book.sheets.add("Mine")["A1"]
    watcher.formula = "=Summary!A1"
    buttons.plan(book)
    assert watcher.formula == "=Summary!A1"
    tabs = result_tabs(study.run(line_in_file().with_settings(route_name=book.name)))
    for name, cells in contents(openpyxl.load_workbook(BytesIO(draw(tabs)))).items():
        rows = book.sheets[name].range("A1", book.sheets[name].used_range.last_cell)
        drawn = {
            f"{column_letters(column)}{row}": value
            for row, values in enumerate(rows.options(ndim=2).value, start=1)
            for column, value in enumerate(values, start=1)
            if value is not None
        }
        assert drawn == pytest.approx(cells)
    assert [len(book.sheets[tab.name].charts) for tab in tabs] == [len(t.charts) for t in tabs]


def test_a_button_starts_the_installed_python(app):
    book = opened(app, WORKBOOK)
    app.macro("'xlbus.xlam'!XlbusPress")("plan")
    deadline = time.monotonic() + 120  # macOS does not wait for Python
    while ("Summary" not in book.sheet_names or app.status_bar) and time.monotonic() < deadline:
        time.sleep(1)
    assert book.sheets["Summary"]["A1"].value


@on_windows
def test_formulas_calculate_and_spill(app):
    book = opened(app, formulas_workbook())
    app.api.CalculateFull()
    assert book.sheets["Weights"]["D5:F5"].value == pytest.approx([0, 0.5, 0.116299], abs=1e-6)
    assert book.sheets["Plan simulated"]["A10"].value == "Total"
