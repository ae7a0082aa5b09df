"""xlwings's real back ends, imported in a new Python with the system's libraries doubled."""

import re
import subprocess
import sys

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="must reach no real Excel")

PRETENCE = """
import ctypes, subprocess, sys, types
from unittest.mock import MagicMock

def double(names):
    for name in names.split():
        sys.modules[name] = MagicMock(__file__=name)

class System:
    def __getattr__(self, name):
        return PLATFORM if name == "platform" else getattr(sys, name)

def importing(name, scope=None, *rest, real=__import__, **options):
    asked_by_xlwings = name == "sys" and (scope or {}).get("__name__") == "xlwings"
    return System() if asked_by_xlwings else real(name, scope, *rest, **options)

__builtins__.__import__ = importing
sys.modules["pandas"] = sys.modules["matplotlib"] = None  # slow to import, and optional
"""
# One Excel runs, with no window. Commands are printed, and not run.
WINDOWS = """
PLATFORM = "win32"
double("pythoncom pywintypes win32api win32con win32gui win32process win32timezone win32com")
double("win32com.client xlwings._win32patch xlwings.com_server xlwings.udfs")
ctypes.PyDLL = ctypes.oledll = ctypes.windll = MagicMock()
ctypes.windll.user32.GetTopWindow.return_value = 0

def run(command, **options):
    print(*command)
    return types.SimpleNamespace(stdout="\\n\\n\\nEXCEL.EXE 4242 Console 1 90,000 K")

subprocess.run, subprocess.CREATE_NO_WINDOW = run, 0
"""
# One Excel runs. As in appscript, each call is a Command, with 60 s unless it is told otherwise.
MACOS = """
PLATFORM = "darwin"
double("aem appscript appscript.reference osax psutil")

class Command:
    def __call__(self, name, timeout=60, **arguments):
        print(name, timeout)
        return MagicMock()

sys.modules["appscript.reference"].Command = Command
sys.modules["appscript"].app().run_VB_macro = sys.modules["osax"].OSAX().display_alert = Command()
import xlwings._xlmac as back_end
back_end.is_excel_running = lambda: True
back_end.App.pid = 4242
back_end.Apps._iter_excel_instances = lambda self: [4242]
"""


def calls_of(*program, arguments=()):
    command = [sys.executable, "-c", "\n".join([PRETENCE, *program]), *arguments]
    return subprocess.check_output(command, cwd=ROOT, text=True, timeout=60).splitlines()


def test_xlwings_alone_kills_an_excel_or_runs_anyones_macro():
    assert "taskkill /PID 4242 /F" in calls_of(WINDOWS, "import xlwings")
    assert calls_of(MACOS) == ["CleanUp 60"]


@pytest.mark.parametrize(
    "program",
    [
        "import xlbus.excel.ribbon",
        "import xlwings, xlbus.excel.cells",  # as the first release's add-in starts the server
        "del sys.modules['xlwings.com_server'].serve\n"
        "try: import xlbus.excel.ribbon\nexcept ImportError: pass\nelse: sys.exit(1)",
    ],
    ids=["click", "formula", "broken xlwings"],
)
def test_no_excel_is_killed(program):
    assert calls_of(WINDOWS, program) == []


def test_one_module_imports_xlwings():
    importing = re.compile(r"(?m)^\s*(import|from) xlwings\b")
    found = [p.name for p in ROOT.glob("xlbus/**/*.py") if importing.search(p.read_text("utf-8"))]
    assert found == ["connection.py"]


def test_on_macos_dialogs_wait_and_a_click_ends_with_the_addins_own_macro():
    click = "from xlbus.excel.ribbon import dialogs as d, xw; app = xw.apps.active"
    dialogs = "d.tell(app, 'Done'); d.on_excel(app, 'AskFile')"
    assert calls_of(MACOS, click, dialogs, arguments=["--wb=xlbus 2.xlam", "--from_xl=1"]) == [
        "xlbus -1",
        "'xlbus 2.xlam'!XlbusCall -1",
        "'xlbus 2.xlam'!CleanUp -1",
    ]


def test_on_macos_install_and_doctor_run_no_macro():
    assert calls_of(MACOS, "import xlbus.excel.ribbon") == []
