"""Check what usually goes wrong with the add-in, and say how to mend it."""

import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import xlbus
from xlbus.excel.addin.build import build
from xlbus.excel.addin.systems import MacOS, System, Windows, office_setting
from xlbus.excel.faults import HOW_TO_PERMIT, NOT_PERMITTED, fault_log

_REINSTALL = "Close Excel, and run `xlbus addin install`."
_NEW_ENVIRONMENT = "Install xlbus in a new virtual environment, then run `xlbus addin install`."
_PROBE = "import xlbus.excel.macros as m; print(m.xlbus.__version__, m.xw.__version__)"
_TRUST_CENTER = "File > Options > Trust Center > Trust Center Settings"
_BLOCKS = {
    (r"Common", "VBAOff"): "Ask your administrator to turn VBA on for Office.",
    (r"Excel\Security", "DisableAllAddins"): (
        f"In {_TRUST_CENTER} > Add-ins, clear “Disable all Application Add-ins”."
    ),
    (r"Excel\Security", "RequireAddinSig"): (
        f"In {_TRUST_CENTER} > Add-ins, clear “Require Application Add-ins to be signed”."
    ),
    (r"Excel\Security\Trusted Locations", "AllLocationsDisabled"): (
        f"In {_TRUST_CENTER} > Trusted Locations, clear “Disable all Trusted Locations”."
    ),
}


@dataclass(frozen=True)
class Check:
    claim: str
    holds: bool
    remedy: str

    def __str__(self) -> str:
        return f"ok   {self.claim}" if self.holds else f"NO   {self.claim}\n     {self.remedy}"


def examine(system: System) -> Iterator[Check]:
    is_current = _holds(system.addin, build())
    yield Check(f"The add-in is in place and up to date: {system.addin}", is_current, _REINSTALL)
    try:
        python = system.interpreter()
    except (OSError, KeyError, ValueError):
        yield Check("The add-in knows which Python to start", False, _REINSTALL)
        return
    for path, content in system.support_files(python).items():
        yield Check(f"This file is as installed: {path}", _holds(path, content), _REINSTALL)
    yield Check(f"Python is where the add-in expects it: {python}", python.is_file(), _REINSTALL)
    yield Check(
        "Python is outside OneDrive, which moves files to the cloud",
        not any(part.startswith("OneDrive") for part in python.parts),
        _NEW_ENVIRONMENT,
    )
    if isinstance(system, Windows):
        yield _starts(python)
        yield _has_dll(python)
        yield _is_trusted()
    else:
        yield _starts(system.launcher)
        yield _is_permitted(system)


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def _starts(python: Path) -> Check:
    versions = [xlbus.__version__, version("xlwings")]
    try:
        answer = subprocess.run([python, "-P", "-c", _PROBE], capture_output=True, timeout=120)
        found = answer.stdout.decode(errors="replace").split()
    except (OSError, subprocess.TimeoutExpired):
        found = []
    claim = "That Python starts, with xlbus {} and xlwings {}".format(*versions)
    return Check(claim, found == versions, _REINSTALL)


def _has_dll(python: Path) -> Check:
    """xlwings's VBA looks in two folders, for the DLL of Excel's bitness."""
    names = [f"xlwings{bits}-{version('xlwings')}.dll" for bits in (32, 64)]
    found = all(any((folder / name).is_file() for folder in python.parents[:2]) for name in names)
    claim = f"The DLLs that formulas need are beside Python: {', '.join(names)}"
    return Check(claim, found, _NEW_ENVIRONMENT)


def _is_trusted() -> Check:
    remedies = [remedy for (key, name), remedy in _BLOCKS.items() if office_setting(key, name)]
    return Check("The Trust Center lets add-ins run", not remedies, " ".join(remedies))


def _is_permitted(system: MacOS) -> Check:
    """The permission is Excel's, not this terminal's, so only a click can tell."""
    log = fault_log(system.home)
    refused = log.is_file() and NOT_PERMITTED in log.read_text("utf-8")
    return Check("macOS did not refuse the last click (error -1743)", not refused, HOW_TO_PERMIT)
