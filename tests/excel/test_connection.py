"""What importing xlwings must not do. Its real back ends run, with their libraries doubled."""

import re
import subprocess
import sys

import pytest

from tests.support import ROOT

AS_WINDOWS = """
import asyncio, ctypes, subprocess, sys, types, numpy, xlbus.model.errors
from unittest.mock import MagicMock

def run(command, **options):
    print(*command)
    return types.SimpleNamespace(stdout="\\n\\n\\nEXCEL.EXE 4242 Console 1 90,000 K")

for name in (
    "pythoncom pywintypes win32api win32con win32gui win32process win32timezone win32com "
    "win32com.client xlwings._win32patch xlwings.com_server xlwings.udfs xlwings.pro"
).split():
    sys.modules[name] = MagicMock(__file__=name)
ctypes.PyDLL = ctypes.oledll = ctypes.windll = MagicMock()
ctypes.windll.user32.GetTopWindow.return_value = 0  # no Excel has a window
ctypes.windll.user32.GetWindow.return_value = 0
subprocess.run, subprocess.CREATE_NO_WINDOW = run, 0

class Platform:
    '''Only xlwings is told that this is Windows.'''
    def __getattr__(self, name):
        return "win32" if name == "platform" else getattr(sys, name)

def importing(name, scope=None, *rest, real=__import__, **options):
    deceived = name == "sys" and (scope or {}).get("__name__") == "xlwings"
    return Platform() if deceived else real(name, scope, *rest, **options)

__builtins__.__import__ = importing
"""


def commands_run_by(program):
    """No process is ended: each command is printed instead."""
    command = [sys.executable, "-c", AS_WINDOWS + program]
    return subprocess.check_output(command, cwd=ROOT, text=True, timeout=60)


def test_xlwings_alone_kills_an_excel_without_a_window():
    assert "taskkill /PID 4242 /F" in commands_run_by("import xlwings")


@pytest.mark.parametrize(
    "program",
    [
        "import xlbus.excel.ribbon",
        "import xlwings, xlbus.excel.server",  # as an earlier add-in starts the server
        "del sys.modules['xlwings.com_server'].serve\n"
        "try: import xlbus.excel.ribbon\nexcept ImportError: pass\nelse: sys.exit(1)",
    ],
    ids=["click", "formula", "broken xlwings"],
)
def test_no_excel_is_killed(program):
    assert commands_run_by(program) == ""


def test_one_module_imports_xlwings():
    importing = re.compile(r"(?m)^\s*(import|from) xlwings\b")
    found = [p.name for p in ROOT.glob("xlbus/**/*.py") if importing.search(p.read_text("utf-8"))]
    assert found == ["connection.py"]
