"""Check what usually goes wrong with the add-in, and say how to mend it."""

import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import xlbus
from xlbus.excel.addin.build import build
from xlbus.excel.addin.systems import MacOS, System, Windows, office_setting, registry_value
from xlbus.excel.faults import HOW_TO_PERMIT, NOT_PERMITTED, fault_log

_REINSTALL = "Close Excel, and run `xlbus addin install`."
_NEW_ENVIRONMENT = (
    "Install xlbus afresh, with uv or in a new virtual environment, then run `xlbus addin install`."
)
# xlwings hides a failure to import pywin32 or appscript, so its back end is imported by name.
_PROBE = """import sys, xlbus.excel.ribbon as r
if sys.platform == 'win32': import xlwings._xlwindows, xlwings.com_server
if sys.platform == 'darwin': import xlwings._xlmac
print(sys.modules['xlbus'].__version__, r.xw.__version__)"""
_CHILD_PROCESS_RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_BLOCK, _WARN = "1", "6"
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
        yield _may_start_python()
    else:
        yield _starts(system.launcher)
        yield _is_permitted(system)


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def _starts(python: Path) -> Check:
    versions = [xlbus.__version__, version("xlwings")]
    claim = "That Python starts and can talk to Excel, with xlbus {} and xlwings {}"
    claim = claim.format(*versions)
    try:
        answer = subprocess.run([python, "-P", "-c", _PROBE], capture_output=True, timeout=300)
    except (OSError, subprocess.TimeoutExpired):
        return Check(claim, False, _REINSTALL)
    if answer.returncode:
        cause = answer.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        return Check(claim, False, f"It stopped with “{cause}”. {_NEW_ENVIRONMENT}")
    return Check(claim, answer.stdout.decode(errors="replace").split() == versions, _REINSTALL)


def _has_dll(python: Path) -> Check:
    """Look for the DLLs in the two folders where xlwings's VBA does."""
    names = [f"xlwings{bits}-{version('xlwings')}.dll" for bits in (32, 64)]
    found = all(any((folder / name).is_file() for folder in python.parents[:2]) for name in names)
    claim = f"The DLLs that formulas need are beside Python: {', '.join(names)}"
    return Check(claim, found, _NEW_ENVIRONMENT)


def _is_trusted() -> Check:
    remedies = [remedy for (key, name), remedy in _BLOCKS.items() if office_setting(key, name)]
    return Check("The Trust Center lets add-ins run", not remedies, " ".join(remedies))


def _may_start_python() -> Check:
    """Look for Defender's rule as Intune, a group policy or this computer sets it."""
    policy = r"Software\Policies\Microsoft\Windows Defender"
    local = r"Software\Microsoft\Windows Defender"
    listed = registry_value("HKEY_LOCAL_MACHINE", [rf"{policy}\Policy Manager"], "ASRRules")
    by_intune = re.search(rf"(?i){_CHILD_PROCESS_RULE}=(\d)", str(listed))
    keys = (rf"{root}\Windows Defender Exploit Guard\ASR\Rules" for root in (policy, local))
    mode = registry_value("HKEY_LOCAL_MACHINE", keys, _CHILD_PROCESS_RULE)
    return Check(
        "No rule of Microsoft Defender is seen to stop Excel from starting Python",
        (by_intune[1] if by_intune else str(mode)) not in (_BLOCK, _WARN),
        "The rule “Block all Office applications from creating child processes” is on. If the "
        "buttons fail, ask your administrator for an exclusion. `xlbus run` works on a closed "
        "workbook regardless.",
    )


def _is_permitted(system: MacOS) -> Check:
    """Look for a refusal in the last click's log: the permission is Excel's, not ours."""
    log = fault_log(system.home)
    refused = log.is_file() and NOT_PERMITTED in log.read_text("utf-8")
    return Check("macOS did not refuse the last click (error -1743)", not refused, HOW_TO_PERMIT)
