"""Calls worksheet functions as the add-in's VBA does: through xlwings's DLL and COM server.

Runs under Wine. Reads the server's command and the calls as JSON, and writes the answers as JSON.
An argument {"tab": ..., "rows": ...} is served as a range, over COM.
"""

import ctypes
import json
import sys
from importlib.metadata import version
from pathlib import Path
from tempfile import mkdtemp

import pythoncom
import pywintypes
from win32com.client import Dispatch
from win32com.server.policy import DynamicPolicy
from win32com.server.util import wrap

EXCELS_RANGE = pywintypes.IID("{00020846-0000-0000-C000-000000000046}")


class Variant(ctypes.Structure):
    _fields_ = (("type", ctypes.c_uint64), ("value", ctypes.c_void_p), ("_", ctypes.c_void_p))


def start_server(command):
    dll = ctypes.WinDLL(str(Path(sys.prefix, f"xlwings64-{version('xlwings')}.dll")))
    answer = Variant()
    if dll.XLPyDLLActivateAuto(ctypes.byref(answer), command.encode("mbcs"), 1):
        sys.exit(ctypes.wstring_at(answer.value))
    return Dispatch(pythoncom.ObjectFromAddress(answer.value, pythoncom.IID_IDispatch))


def range_type():
    """The type by which xlwings knows a range."""
    library = pythoncom.CreateTypeLib2(pythoncom.SYS_WIN32, str(Path(mkdtemp(), "excel.tlb")))
    described = library.CreateTypeInfo("Range", pythoncom.TKIND_DISPATCH)
    described.SetGuid(EXCELS_RANGE)
    return described.QueryInterface(pythoncom.IID_ITypeInfo)


def com_object(described=None, **properties):
    class Properties:
        def _dynamic_(self, name, locale, flags, arguments):
            return {key.lower(): value for key, value in properties.items()}[name.lower()]

    class Policy(DynamicPolicy):
        def _GetTypeInfo_(self, index, locale):  # noqa: N802
            return (0, described) if described else super()._GetTypeInfo_(index, locale)

    return wrap(Properties(), usePolicy=Policy)


def com_range(tab, rows):
    return com_object(
        RANGE,
        Worksheet=com_object(Name=tab, Parent=com_object(Application=com_object(Hwnd=0))),
        Row=1,
        Column=1,
        Rows=com_object(Count=len(rows)),
        Columns=com_object(Count=len(rows[0])),
        Count=len(rows) * len(rows[0]),
        MergeCells=False,
        Value=rows,
    )


def argument(given):
    return com_range(**given) if isinstance(given, dict) else given


RANGE = range_type()
job = json.load(sys.stdin)
server, caller = start_server(job["command"]), com_range("Mine", [[None]])
answers = [
    server.CallUDF(module, function, [argument(each) for each in arguments], None, caller)
    for module, function, arguments in job["calls"]
]
json.dump(answers, sys.stdout)
