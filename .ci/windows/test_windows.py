"""The Windows build, under Wine. Its figures must be those that this Linux gives."""

import json
from contextlib import contextmanager
from io import BytesIO

import openpyxl
import pytest

import xlbus
from tests.excel.sample import WORKBOOK, both_ways, contents, line_in_file
from tests.fitting.street import Street, written
from tests.support import ROOT, cli
from xlbus.excel.formulas.functions import FORMULAS

HOST = ROOT / ".ci/windows/formula_host.py"
MISSING = -2147352572  # how COM hands over an argument that was left out
DEFENDER = r"HKLM\Software\Policies\Microsoft\Windows Defender"


@pytest.fixture(autouse=True)
def no_excel_is_hunted(windows):
    """xlwings's exit hook starts with tasklist. Wine's lists nothing, so the kill is not seen."""
    log = windows.home / "started.txt"
    yield
    assert "tasklist" not in (log.read_text("utf-8") if log.exists() else "")


def test_xlwings_alone_hunts_for_excels(windows):
    windows.run(windows.python, "-c", "import xlwings")
    log = windows.home / "started.txt"
    assert log.read_text("utf-8").count("tasklist") == 1
    log.unlink()


def assert_planned_as_on_linux(windows, path):
    """A search may take another turn on a float's last bit, but a given timetable may not."""
    found = json.loads(windows.run("xlbus", "run", path, "--json", "-o", path))
    expected = json.loads(cli("run", path, "--json", "-o", path.with_stem("on Linux")).out)
    assert found["target_met"] == expected["target_met"]
    for key in ("trips", "fleet"):
        assert found[key] == pytest.approx(expected[key], rel=0.05, abs=1)
    own, on_linux = (
        next(row for row in each["comparison"] if row["method"] == "timetable")
        for each in (found, expected)
    )
    assert own["fleet"] == on_linux["fleet"]
    for key in ("missed", "wait_min"):
        assert own[key] == pytest.approx(on_linux[key], abs=1e-3)
    assert openpyxl.load_workbook(path)["Summary"]["B6"].value == found["trips"]


def test_new_and_run_in_both_directions(windows):
    path = windows.home / "Línea 7.xlsx"
    windows.run("xlbus", "new", path, "--example", "two-way")
    assert_planned_as_on_linux(windows, path)


@pytest.fixture(scope="module")
def visits(windows):
    return written(windows.home / "conteo de días.csv", Street().visits())


def test_fit_and_run(windows, visits):
    path, on_linux = windows.home / "ajustó.xlsx", windows.home / "fitted on Linux.xlsx"
    windows.run("xlbus", "fit", visits, "-o", path, "--set", "Capacity=60")
    assert cli("fit", visits, "-o", on_linux, "--set", "Capacity=60").status == 0
    found, expected = (xlbus.read(each) for each in (path, on_linux))
    assert found.settings == expected.settings
    assert found.directions[0].demand.riders == pytest.approx(expected.directions[0].demand.riders)
    assert_planned_as_on_linux(windows, path)


def test_batch(windows):
    network = windows.home / "red de autobús"
    network.mkdir()
    for name in ("Línea 1", "Línea 2"):
        (network / f"{name}.xlsx").write_bytes(WORKBOOK)
    windows.run("xlbus", "batch", network, "-o", windows.home / "año 2", "--jobs", "2")
    planned = sorted(windows.home.glob("año 2/**/Línea*.xlsx"))
    trips = [openpyxl.load_workbook(path)["Summary"]["B6"].value for path in planned]
    assert trips == [xlbus.plan(line_in_file()).trips] * 2


def click(windows, button, *answers):
    """Run the button's own command in Wine's cmd.exe, on a stand-in for Excel."""
    (windows.home / "answers.json").write_text(json.dumps(answers))
    command = windows.vba().click("XlbusClick", button)
    program = "import subprocess, sys; sys.exit(subprocess.call(input()))"  # as WScript.Run does
    windows.run(windows.python, "-c", program, given=command)
    said = json.loads((windows.home / "said.json").read_text())
    return said, openpyxl.load_workbook(windows.home / "clicked.xlsx")


def test_a_click_on_plan(windows):
    (windows.home / "clicked.xlsx").write_bytes(WORKBOOK)
    said, book = click(windows, "plan")
    assert said == []
    assert book["Summary"]["B6"].value == xlbus.plan(line_in_file()).trips


def test_a_click_on_fit(windows, visits):
    (windows.home / "clicked.xlsx").write_bytes(WORKBOOK)
    said, book = click(windows, "fit", windows.path(visits), "60", "all", "yes", "yes")
    assert "Click Plan" in said[-1]
    assert "Backtest" in book


def calculate(windows, *formulas, **options):
    vba = windows.vba()
    for name, *_ in formulas:
        vba.excel.run(name, *range(len(FORMULAS[name].arguments)))
    calls = [
        (module, function, [*formula, *[MISSING] * (len(passed) - len(formula))])
        for (module, function, passed), formula in zip(vba.os.calls, formulas, strict=True)
    ]
    job = json.dumps({"command": vba.os.commands[0], "calls": calls})
    return windows.run(windows.python, HOST, given=job, **options)


def ranges(workbook, *tabs):
    book = openpyxl.load_workbook(BytesIO(workbook))
    values = contents(book)
    return [
        {"tab": tab, "rows": [[values[tab].get(c.coordinate) for c in row] for row in book[tab]]}
        for tab in tabs
    ]


def test_formulas_through_the_dll_and_the_com_server(windows):
    inputs = ranges(WORKBOOK, "Settings", "Route", "Travel times", "Demand")
    answers = calculate(
        windows,
        ("XLBUS_SUPPLY", 1000.0, 0.95),
        ("XLBUS_SUPPLY", {"tab": "Año", "rows": [[1.0], ["más"]]}),
        ("XLBUS_DEPARTURES", *inputs),
        ("XLBUS_SUMMARY", *[{"tab": tab, "rows": rows} for tab, rows in both_ways().items()]),
    )
    supply, refusal, (_, *trips), summary = json.loads(answers)
    assert supply == pytest.approx(1000 + 1.644854 * 1000**0.5)
    assert refusal.startswith('xlbus: Año!A2: found "más"')
    assert [row[1] * 1440 for row in trips] == pytest.approx(xlbus.plan(line_in_file()).departures)
    assert summary[1][:2] == ["Target met", True]


@contextmanager
def lost(windows, file):
    path = windows.python.parents[1] / "Lib/site-packages" / file
    hidden = path.rename(path.with_suffix(".hidden"))
    try:
        yield
    finally:
        hidden.rename(path)


def test_a_server_that_cannot_start_is_seen_to_exit(windows):
    """Were its shell to stay, the DLL would wait for two minutes and report a time-out."""
    with lost(windows, "xlbus/excel/connection.py"):
        refusal = calculate(windows, ("XLBUS_SUPPLY", 1.0), status=1)
    assert "Python process exited" in refusal


def test_doctor_sees_defenders_rule_and_a_broken_pywin32(windows):
    rules = rf"{DEFENDER}\Windows Defender Exploit Guard\ASR\Rules"
    windows.run("reg", "add", rules, "/v", "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", "/d", "1", "/f")
    with lost(windows, "win32/win32api.pyd"):
        report = windows.run("xlbus", "addin", "doctor", status=1)
    windows.run("reg", "delete", rules, "/f")
    assert "child processes" in report
    assert "win32api" in report


def test_doctor_passes_and_remove_takes_it_all_away(windows):
    assert windows.path(windows.python) in windows.run("xlbus", "addin", "doctor")
    assert "xlbus.xlam" in windows.run("xlbus", "addin", "remove")
    assert not windows.system.addin.exists()
    assert not windows.system.settings.parent.exists()
