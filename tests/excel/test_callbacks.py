"""From a button of the built add-in, through its VBA, to the Python command and its effect."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
import xlwings as xw
from pyopenvba.exceptions import VBARuntimeError

from tests.excel.sample import ENTRIES
from tests.excel.standin.books import Book
from tests.excel.vba_host import COMSPEC, VbaHost
from tests.support import ROOT
from xlbus import examples
from xlbus.excel import ribbon
from xlbus.excel.addin import build
from xlbus.excel.addin.install import install
from xlbus.excel.addin.systems import Windows
from xlbus.excel.formulas.functions import FORMULAS
from xlbus.excel.ribbon import buttons

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="doubles Windows on POSIX paths")

WINDOWS_PYTHON = "C:" + sys.executable.replace("/", "\\")
BUTTONS = {
    button.get("id"): button.get("onAction")
    for button in ElementTree.fromstring(build.ribbon()).findall(".//{*}button")
}


@pytest.fixture
def host(system):
    install(system, Path(WINDOWS_PYTHON if isinstance(system, Windows) else sys.executable))
    return VbaHost(system)


def python_words(command):
    """The interpreter and its arguments, without the shell's own words."""
    command = re.sub(rf'^{re.escape(COMSPEC)} /C C: & cd "[^"]*" & ', "", command)
    interpreter, *arguments = shlex.split(re.split(r" 2?> ", command)[0])
    return interpreter, arguments


def test_every_function_has_a_button():
    assert {button.split(".")[0] for button in BUTTONS} == set(buttons.BUTTONS)


@pytest.mark.usefixtures("figures_only")
def test_each_button_starts_a_command_that_does_its_job(host, excel, book, monkeypatch):
    effects = {
        "check_inputs": lambda: excel._alerts[-1].startswith("No problems"),
        "plan": lambda: "Summary" in book.api,
        "compare": lambda: "Trade-off" in book.api,
        "keep_plan": lambda: "Kept plan" in book.api,
        "export_gtfs": lambda: not excel._answers,
        "schedule": lambda: "Driver sheets" in excel.books.active.api,
        "simulate_timetable": lambda: "Drawing Summary" in str(excel._statuses),
        "show_help": lambda: "xlbus addin doctor" in excel._alerts[-1],
        "import_gtfs": lambda: not excel._answers,
        "fit": lambda: not excel._answers,
        "plan_network": lambda: excel._alerts[-1].startswith("Which folder"),
    }
    monkeypatch.setattr(examples, "example_entries", dict.fromkeys(examples.EXAMPLES, ENTRIES).get)
    excel.books._items.append(Book(excel, book.api, "xlbus.xlam"))
    for button, callback in BUTTONS.items():
        _, arguments = python_words(host.click(callback, button))
        start = arguments.index("-c")
        argv = ["-c", *arguments[start + 2 :]]
        monkeypatch.setattr(sys, "argv", argv)
        if not host.os.is_mac:
            windows = SimpleNamespace(platform="win32", argv=argv, exit=sys.exit)
            monkeypatch.setattr(ribbon, "sys", windows)
            monkeypatch.setattr(xw.main, "sys", windows)
            by_window = SimpleNamespace(App=lambda xl: {4242: excel}[xl])
            monkeypatch.setattr(xw, "_xlwindows", by_window, raising=False)
        book._activate()
        excel._statuses[:], excel._answers[:] = [False], [""]
        exec(arguments[start + 1], {})
        opened_a_workbook = excel.books.active is not book and "Route" in excel.books.active.api
        assert effects[button]() if button in effects else opened_a_workbook, excel._alerts
    assert len(excel._alerts) == 4, excel._alerts


def test_nothing_of_the_open_workbook_reaches_the_command(host, home):
    plain = host.click("XlbusClick", "plan")
    folder = home / "Downloads"
    folder.mkdir()
    (folder / "xlbus.conf").write_text('"INTERPRETER_WIN","other"\n"INTERPRETER_MAC","other"\n')
    host.excel.add_module(
        f"""Sub Arrange()
        Workbooks.Add
        Worksheets.Add.Name = "code.py"
        Worksheets.Add.Name = "xlbus.conf"
        Range("A1") = "INTERPRETER_WIN": Range("B1") = "other"
        Range("A2") = "INTERPRETER_MAC": Range("B2") = "other"
        ActiveWorkbook.SaveAs "{folder}/Sent by mail.xlsx"
        End Sub""",
        name="Arrangement",
    )
    host.excel.run("Arrange")
    assert host.excel.evaluate("ActiveWorkbook.Name") == "Sent by mail.xlsx"
    assert python_words(host.click("XlbusClick", "plan")) == python_words(plain)
    assert python_words(plain)[0] in (WINDOWS_PYTHON, str(home / ".xlbus/python"))


STANDIN_AT_START = """
import atexit, sys, xlwings as xw
from tests.excel.sample import ENTRIES
from tests.excel.standin.books import Engine

engine = Engine(None)
xw.engines.add(xw.Engine(impl=engine))
xw.engines.active = xw.engines["excel"]
excel = engine.apps[0]
excel._open({workbook!r}, "route.xlsx")
atexit.register(lambda: open({told!r}, "w").write(repr([excel._alerts, sys.path])))
"""


def test_a_shell_runs_the_command_and_ignores_modules_beside_the_workbook(
    host, book, home, tmp_path
):
    folder, told = home / "Downloads", tmp_path / "told"
    folder.mkdir()
    for module in ("xlbus", "xlwings", "decimal", "difflib"):
        (folder / f"{module}.py").write_text("raise SystemExit('taken from the folder')")
    book.api.save(folder / "route.xlsx")
    start = STANDIN_AT_START.format(workbook=str(folder / "route.xlsx"), told=str(told))
    (tmp_path / "sitecustomize.py").write_text(start, encoding="utf-8")
    command = host.click("XlbusClick", "show_help")
    if not host.os.is_mac:
        command = shlex.join([sys.executable, *python_words(command)[1]])
    environment = os.environ | {"PYTHONPATH": f"{tmp_path}:{ROOT}"}
    subprocess.run(f"{command}\nwait", shell=True, cwd=folder, env=environment, check=True)
    assert "Check inputs, then Plan" in told.read_text()
    assert "''" not in told.read_text(), "the current folder is on sys.path"


def test_only_a_plain_name_goes_into_the_command(host):
    assert host.click("XlbusClick", "it's not a button") is None


def test_without_settings_nothing_is_started(host):
    host.os.system.settings.unlink()
    assert host.click("XlbusClick", "plan") is None
    assert "xlbus addin install" in host.messages[-1]


def test_formulas_reach_the_installed_python_on_windows(windows):
    install(windows, Path(sys.executable))
    host = VbaHost(windows)
    for name, formula in FORMULAS.items():
        given = list(range(len(formula.arguments)))
        assert host.excel.run(name, *given) == "from Python"
        assert host.os.calls[-1] == ("xlbus.excel.server", "evaluate", [name, *given])
    [command] = set(host.os.commands)
    assert command.startswith(f'{COMSPEC}  /C ""{sys.executable}" -P -c "import sys, os;from ')
    assert "from xlbus.excel.connection import xw; xw.serve(" in command
    assert "prepare_sys_path" not in command


def test_a_click_that_defender_blocks_names_the_rule_and_the_way_round(windows):
    install(windows, Path(WINDOWS_PYTHON))
    host = VbaHost(windows)
    host.os.refusal = VBARuntimeError(70, "Permission denied")
    host.click("XlbusClick", "plan")
    assert "creating child processes" in host.messages[-1]
    assert "xlbus run" in host.messages[-1]
    host.os.refusal = VBARuntimeError(429, "ActiveX component can't create object")
    host.click("XlbusClick", "plan")
    assert host.messages[-1].startswith("ActiveX")


def test_a_server_that_cannot_start_is_not_tried_again_for_every_formula(windows):
    install(windows, Path(sys.executable))
    host = VbaHost(windows)
    host.os.refusal = VBARuntimeError(1000, "Python process exited")
    [answer] = {host.excel.run("XLBUS_SUPPLY", load) for load in range(3)}
    assert re.fullmatch("xlbus: .*xlbus addin doctor.*Python process exited.*", answer)
    assert len(host.os.commands) == 1
    host.os.refusal = None
    host.os.days += 1 / 1440
    assert host.excel.run("XLBUS_SUPPLY", 1) == "from Python"


def test_formulas_explain_themselves_on_macos(macos):
    install(macos, Path(sys.executable))
    assert "need Excel for Windows" in VbaHost(macos).excel.run("XLBUS_SUPPLY", 1)
