"""Where the add-in's files go on each system, and how they name the Python to start."""

import csv
import locale
import os
import shlex
import sys
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from xlbus.excel.addin.xlwings_vba import SCRIPT_NAME, mac_script
from xlbus.model.errors import XlbusError


@dataclass(frozen=True)
class Windows:
    home: Path
    app_data: Path
    code_page: str
    startup_folder: str = "XLSTART"

    @property
    def addin(self) -> Path:
        return self.app_data / "Microsoft/Excel" / self.startup_folder / "xlbus.xlam"

    @property
    def settings(self) -> Path:
        return self.home / ".xlbus/xlbus.conf"

    def support_files(self, python: Path) -> dict[Path, bytes]:
        text = f'"INTERPRETER_WIN","{python}"\r\n'
        return {self.settings: text.encode(self.code_page, errors="replace")}

    def interpreter(self) -> Path:
        lines = self.settings.read_text(self.code_page).splitlines()
        return Path(dict(csv.reader(lines))["INTERPRETER_WIN"])

    def require_reachable(self, python: Path) -> None:
        """Refuse a path outside the system's code page, in which VBA spells files and DLLs."""
        for path in (python, self.settings):
            try:
                str(path).encode(self.code_page)
            except UnicodeEncodeError as error:
                raise XlbusError(
                    f"Excel's macros cannot reach {path}: this computer's code page has no "
                    f"{error.object[error.start]!r}. Set Region > Administrative > Language for "
                    "non-Unicode programs to a language that has it, and install again."
                ) from None


@dataclass(frozen=True)
class MacOS:
    """The files on macOS. Excel starts a launcher, as VBA would garble accents in a path."""

    home: Path

    @property
    def addin(self) -> Path:
        office = self.home / "Library/Group Containers/UBF8T346G9.Office"
        return office / "User Content.localized/Startup.localized/Excel/xlbus.xlam"

    @property
    def settings(self) -> Path:
        return self.home / "Library/Containers/com.microsoft.Excel/Data/xlbus.conf"

    @property
    def script(self) -> Path:
        return self.home / "Library/Application Scripts/com.microsoft.Excel" / SCRIPT_NAME

    @property
    def launcher(self) -> Path:
        return self.home / ".xlbus/python"

    def support_files(self, python: Path) -> dict[Path, bytes]:
        launcher = f"$HOME/{self.launcher.relative_to(self.home).as_posix()}"
        return {
            self.settings: f'"INTERPRETER_MAC","{launcher}"\n'.encode(),
            self.script: mac_script(),
            self.launcher: f'#!/bin/sh\nexec {shlex.quote(str(python))} -P "$@"\n'.encode(),
        }

    def interpreter(self) -> Path:
        _, python, *_ = shlex.split(self.launcher.read_text("utf-8"), comments=True)
        return Path(python)


System = Windows | MacOS


def this_system() -> System:
    platform = sys.platform  # through a name, or mypy would check one branch only
    if platform == "win32":
        # In some languages, Office has another name for the folder.
        startup = office_setting(r"Common\General", "Xlstart") or Windows.startup_folder
        return Windows(Path.home(), Path(os.environ["APPDATA"]), locale.getencoding(), str(startup))
    if platform == "darwin":
        return MacOS(Path.home())
    raise XlbusError("The add-in needs Excel on Windows or macOS. Here, use `xlbus run`.")


def office_setting(key: str, name: str) -> object:
    """One of the user's Office settings, or None. A policy outranks the user's own choice."""
    paths = (rf"{root}\Microsoft\Office\16.0\{key}" for root in (r"Software\Policies", "Software"))
    return registry_value("HKEY_CURRENT_USER", paths, name)


def registry_value(hive: str, paths: Iterable[str], name: str) -> object:
    """A value from the first of these keys that has it and may be read, or None."""
    registry = import_module("winreg")
    for path in paths:
        with suppress(OSError), registry.OpenKey(getattr(registry, hive), path) as opened:
            return registry.QueryValueEx(opened, name)[0]
    return None
