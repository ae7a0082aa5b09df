"""Runs the built add-in's VBA on pyopenvba's interpreter, with the operating system doubled."""
# ruff: noqa: N802

import csv
import re
from pathlib import Path, PureWindowsPath

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._objects import VBAObject, member, method

from xlbus.excel.addin.systems import MacOS

# These hide the built-in functions and objects of the same names.
_DOUBLES = """
Function Environ(key): Environ = Os.Environ(key): End Function
Function MacScript(script): MacScript = Os.MacScript(script): End Function
Function AppleScriptTask(file, handler, text): Os.AppleScriptTask file, text: End Function
Function Now(): Now = Os.Now: End Function
Function Application(): Set Application = Os: End Function
"""
# The interpreter has no files, DLLs or COM, so these procedures of xlwings's get other bodies.
_BODIES = {
    "FileExists": "FileExists = Os.IsFile(FileSpec)",
    "GetConfigFromFile": 'sValue = Os.Setting(sFile, sName): GetConfigFromFile = sValue <> ""',
    "ReadFile": 'ReadFile = ""',
    "WScript": "Set WScript = Os",
    "XLPy": "Os.Run XLPyCommand, 0, False: Set XLPy = Os",
}
_BEYOND_THE_INTERPRETER = {
    r"(?m)^( *#[^'\n]*)'.*": r"\1",  # a remark after a directive
    r"Kill LOG_FILE": "",
    r", False\) = True": ', False) = "True"',  # text compared with a Boolean
}
COMSPEC = r"C:\Windows\system32\cmd.exe"


class Os(VBAObject):
    """The shell, the file system, and the members of Application that describe the machine."""

    def __init__(self, system, drive):
        self.system, self.drive, self.commands, self.calls = system, drive, [], []
        self.refusal, self.days = None, 46_000.0
        self.is_mac = isinstance(system, MacOS)

    def _local(self, path):
        return Path(path.replace("\\", "/").replace("C:/", f"{self.drive}/"))

    @method
    def Environ(self, key):
        if self.is_mac:
            return str(self.system.settings.parent)
        home = str(PureWindowsPath("C:/", self.system.home.relative_to(self.drive)))
        return COMSPEC if key == "ComSpec" else home

    @method
    def MacScript(self, script):
        if "home folder" in script:
            return f"{self.system.settings.parent}/"
        return re.search(r'\("(.*)"\)', script)[1]

    @method
    def AppleScriptTask(self, file, text):
        self.commands.append(_shell_command(self.system.script.with_name(file), text))

    @method
    def IsFile(self, path):
        return self._local(path).is_file()

    @method
    def Setting(self, path, key):
        lines = self._local(path).read_text("ascii" if self.is_mac else "cp1252").splitlines()
        return dict(csv.reader(lines)).get(key, "")

    @method
    def ExpandEnvironmentStrings(self, text):
        return text

    @method
    def Run(self, command, style, wait):
        self.commands.append(command)
        if self.refusal:
            raise self.refusal
        return 0

    @member
    def Now(self):
        return self.days

    @method
    def CallUDF(self, module, function, arguments, book, caller):
        self.calls.append((module, function, arguments.elements()))
        return "from Python"

    @member
    def OperatingSystem(self):
        return "Macintosh (Intel) Version 15.0" if self.is_mac else "Windows (64-bit) NT 10.00"

    @member
    def Name(self):
        return "Microsoft Excel"

    @member
    def Path(self):
        return "/Applications/Microsoft Excel.app" if self.is_mac else r"C:\Program Files\Office"

    @member
    def Hwnd(self):
        return 4242

    @member
    def Caller(self):
        return "A1"

    def vba_set(self, name, value, *arguments, **options):
        assert name == "StatusBar"


class Control(VBAObject):
    def __init__(self, button):
        self.button = button

    @member
    def ID(self):
        return self.button


def _shell_command(script, text):
    """Join the pieces of the installed AppleScript's own ShellCommand."""
    source = script.read_text("utf-8", errors="replace")
    names = re.search(r"set \{(.*)\} to SplitString", source)[1].split(", ")
    values = dict(zip(names, text.split("|"), strict=True))
    expression = re.search(r"set ShellCommand to (.*?)\n\ttry", source, re.DOTALL)[1]
    pieces = re.findall(r'"((?:\\.|[^"\\])*)"|([A-Za-z_]+)', expression)
    return "".join(values[name] if name else text.replace('\\"', '"') for text, name in pieces)


def _doubled(source):
    for name, body in _BODIES.items():
        pattern = rf"(?ms)^(Function {name}\([^\n]*\n).*?^End Function"
        source, count = re.subn(pattern, rf"\1{body}\nEnd Function", source)
        assert count == 1, name
    for pattern, replacement in _BEYOND_THE_INTERPRETER.items():
        source = re.sub(pattern, replacement, source)
    return source


class VbaHost:
    def __init__(self, system, drive=Path("/")):
        """`drive` is the folder that stands for C:."""
        self.os = Os(system, drive)
        self.excel = ExcelApplication.open(system.addin, with_vba=False)
        self.excel.application._this_workbook = self.excel.application.active_book
        self.excel.application.active_book = None  # an add-in is never the active workbook
        bridge = self.excel.interpreter.host
        others = bridge.global_object
        bridge.global_object = lambda name: self.os if name == "os" else others(name)
        self.excel.add_module(_DOUBLES, name="Doubles")
        with ExcelFile(system.addin) as addin:
            sources = addin.vba_modules()
        platform = f"#Const Mac = {self.os.is_mac}\n"
        for name in ("Bridge", "Formulas", "Helpers"):
            self.excel.add_module(platform + sources[name], name=name)
        self.excel.add_module(platform + _doubled(sources["Runner"]), name="Runner", kind="class")

    @property
    def messages(self):
        return [prompt for _, prompt, *_ in self.excel.interpreter.dialogs]

    def click(self, callback, button):
        self.os.commands.clear()
        self.excel.run(callback, Control(button))
        return self.os.commands[-1] if self.os.commands else None
