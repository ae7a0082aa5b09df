"""Imports xlwings without its exit hooks. Every other module takes `xw` from here.

On Windows, xlwings's hook force-kills each Excel that has no workbook window of its own, such as
one in Protected View.
"""

import atexit
import sys

__all__ = ["xw"]

try:
    import xlwings as xw
finally:  # an import that fails half way has already left its hook
    if _windows := sys.modules.get("xlwings._xlwindows"):
        atexit.unregister(_windows.cleanup)
