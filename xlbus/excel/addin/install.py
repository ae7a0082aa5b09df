"""Put the add-in among the user's own files, and take it away again."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from xlbus.excel.addin.build import build
from xlbus.excel.addin.systems import MacOS, System, Windows
from xlbus.excel.faults import fault_log
from xlbus.model.errors import XlbusError


def install(system: System, python: Path) -> None:
    if isinstance(system, Windows):
        _refuse_store_python()
        system.require_reachable(python)
    # The add-in goes first: if Excel holds it, the earlier installation stays whole.
    for path, content in ({system.addin: build()} | system.support_files(python)).items():
        with _explained(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    if isinstance(system, MacOS):
        system.launcher.chmod(0o755)


def remove(system: System) -> list[Path]:
    """Delete what was installed, and return it."""
    log = fault_log(system.home)
    found = [path for path in (system.addin, *system.support_files(Path()), log) if path.exists()]
    for path in found:
        with _explained(path):
            path.unlink()
    with suppress(OSError):  # gone already, or it holds something of the user's
        log.parent.rmdir()
    return found


def _refuse_store_python() -> None:
    """Refuse the Microsoft Store's Python: no other program sees what it writes in AppData."""
    if "PythonSoftwareFoundation.Python." in sys.base_prefix:
        raise XlbusError(
            "This Python is from the Microsoft Store, and Excel cannot see the files that it "
            "installs. Install xlbus with a Python from python.org or from uv, and try again."
        )


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise XlbusError(
            f"Cannot change {path}: {error.strerror}. Close Excel and try again. On macOS, "
            "allow the terminal to access data from other apps."
        ) from None
