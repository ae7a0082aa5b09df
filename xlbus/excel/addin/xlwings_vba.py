"""The VBA that starts Python: the installed xlwings's own, cut off from the user's workbooks.

As xlwings ships it, a workbook can choose what runs: by a settings tab or a file beside it, by a
tab named *.py, by its own name (which goes into a shell command), or by =RunPython(...) in a cell.
"""

import re
from collections.abc import Iterable
from importlib.metadata import distribution, version
from pathlib import Path

from xlbus.model.errors import XlbusError

SCRIPT_NAME = "xlbus.applescript"

# Even with no folder to add, this call puts the current one first on sys.path.
_PATH_SETUP = r"import xlwings\.utils;xlwings\.utils\.prepare_sys_path\(.*?PYTHONPATH.*?\); ?"
_EDITS = (
    (r'PROJECT_NAME As String = "myaddin"', 'PROJECT_NAME As String = "xlbus"'),
    # Settings come from the user's own file alone, and no workbook's name or tabs are looked at.
    (r'Optional source As String = ""', 'Optional source As String = "user"'),
    (r"\bActiveWorkbook\b", "ThisWorkbook"),
    # Excel's current folder may be the workbook's: take neither modules nor cmd.exe from it.
    (r'" -B -c ', '" -P -c '),
    (_PATH_SETUP, ""),
    (r'"cmd\.exe ', 'Environ("ComSpec") & " '),
    # The server too must take xlwings without its exit hook.
    (r"import xlwings; xlwings\.serve", "from xlbus.excel.connection import xw; xw.serve"),
    # The DLL waits two minutes on a shell that has outlived its Python.
    (r" /K ", " /C "),
    # The macOS shell would split the interpreter's path at a space.
    (
        r"= ToPosixPath\(PYTHON_MAC\)",
        r"""= "'" & Replace(ToPosixPath(PYTHON_MAC), "'", "'\\''") & "'" """.rstrip(),
    ),
    # Our own copy of the script, so that removing it cannot break xlwings's add-in.
    (r'"xlwings-" & XLWINGS_VERSION & "\.applescript"', f'"{SCRIPT_NAME}"'),
    (r"xlwings runpython install", "xlbus addin install"),
    # It becomes a class, because a cell can call any function of a plain module.
    (r'\AAttribute VB_Name = "xlwings"\n', ""),
    (r"(?m)^( *)(?:Public (?=Const )|(?=Declare ))", r"\1Private "),
    (r"Private Sub CleanUp", "Public Sub CleanUp"),
)


def runner_classes() -> dict[str, str]:
    source = _xlwings_file("xlwings_custom_addin.bas").read_text(encoding="utf-8")
    dictionary = _xlwings_file("addin/Dictionary.cls").read_text(encoding="utf-8")
    return {"Runner": confined(source, _EDITS), "Dictionary": dictionary}


def confined(source: str, edits: Iterable[tuple[str, str]]) -> str:
    for pattern, replacement in edits:
        source, count = re.subn(pattern, replacement, source)
        if not count:
            raise XlbusError(
                f"The add-in cannot be built safely from xlwings {version('xlwings')}: its code "
                f"has nothing like {pattern}. Install xlbus again, to get an xlwings that fits."
            )
    return source


def mac_script() -> bytes:
    script = _xlwings_file(f"xlwings-{version('xlwings')}.applescript").read_bytes()
    return confined(script.decode("latin-1"), [(_PATH_SETUP, "")]).encode("latin-1")


def _xlwings_file(name: str) -> Path:
    return Path(str(distribution("xlwings").locate_file(f"xlwings/{name}")))
