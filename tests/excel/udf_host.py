"""xlwings's real `call_udf`, decorators and converters, with pywin32 doubled."""

import sys
from importlib.util import find_spec, module_from_spec
from types import SimpleNamespace

import xlwings as xw

from tests.excel.standin.cells import Range
from xlbus.excel.formulas.functions import FORMULAS

MISSING = -2147352572  # how COM hands over an optional argument that was left out


def _loaded_afresh(name):
    spec = find_spec(name)
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def udf_caller(monkeypatch):
    for name in ("pythoncom", "pywintypes", "win32com", "win32com.client", "xlwings.com_server"):
        double = SimpleNamespace(CoInitialize=None, Dispatch=None, loop=None)
        monkeypatch.setitem(sys.modules, name, double)
    windows = SimpleNamespace(Range=lambda xl: xl, is_range_instance=lambda x: isinstance(x, Range))
    monkeypatch.setattr(xw, "_xlwindows", windows, raising=False)
    udfs = _loaded_afresh("xlwings.udfs")
    monkeypatch.setattr(xw, "func", udfs.xlfunc)
    monkeypatch.setattr(xw, "arg", udfs.xlarg)
    monkeypatch.setitem(sys.modules, "xlbus.excel.server", _loaded_afresh("xlbus.excel.server"))
    caller = Range(None, 1, 1)

    def call(name, *arguments, declared=None):
        """`declared` is how many arguments the add-in's wrapper has, if not today's number."""
        absent = [MISSING] * ((declared or len(FORMULAS[name].arguments)) - len(arguments))
        given = (name, *arguments, *absent)
        table = udfs.call_udf("xlbus.excel.server", "evaluate", given, None, caller)
        assert all(type(cell) in (str, int, float, bool) for row in table for cell in row), (
            "for COM"
        )
        assert len(table) == 1 or all(len(str(cell)) <= 255 for row in table for cell in row)
        return table[0][0] if len(table) == len(table[0]) == 1 else table

    return call
