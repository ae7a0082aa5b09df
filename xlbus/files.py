"""Make workbooks, and put them on disk without ever leaving half of one."""

import io
import os
import re
import reprlib
import secrets
import shutil
import sys
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING, Any
from zipfile import BadZipFile, ZipFile

from xlbus.inputs.entries import Entries
from xlbus.inputs.files.archive import COMPOUND_FILE
from xlbus.inputs.files.sources import Source
from xlbus.inputs.origin import Origin
from xlbus.model.errors import InputError, XlbusError, require
from xlbus.model.progress import silent
from xlbus.report.layout import Tab
from xlbus.report.template import input_tabs
from xlbus.xlsx.copies import has_same_inputs, is_copy_of, is_grafted_from, marked_as_copy
from xlbus.xlsx.draw import draw
from xlbus.xlsx.graft import graft
from xlbus.xlsx.selection import with_no_tab_selected

if TYPE_CHECKING:
    from xlbus.model.line import Line
    from xlbus.scheduling.schedule import Schedule
    from xlbus.scheduling.service import Service
    from xlbus.study.result import Study

_SUFFIXES = {b".sheet.macroEnabled.main+xml": ".xlsm", b".sheet.main+xml": ".xlsx"}
_BACKUP = "before xlbus"
_DRAFT = ".xlbus-{}.tmp"
_TRIES = 20
_OPEN_IN_EXCEL = "it seems to be open in Excel. Close it and try again, or write to another file."


def new_workbook(entries: Entries | None, *others: Tab, **settings: Any) -> bytes:
    """A workbook of input tabs, and any others after them. Without entries, the template."""
    return with_no_tab_selected(draw([*input_tabs(entries, **settings), *others]))


def write(study: "Study | Schedule", path: str | os.PathLike[str]) -> None:
    """Save the workbook or folder that a study or a schedule was read from, with result tabs.

    The path may be the source's own. Raises InputError for bad input, and XlbusError where the
    file cannot be written.
    """
    from xlbus.scheduling.schedule import Schedule
    from xlbus.study.result import Study

    if not isinstance(study, Study | Schedule):
        expected = "a study, as xlbus.run(line) or xlbus.compare(line) gives"
        raise InputError(f"study: found {reprlib.repr(study)}; expected {expected}.")
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise InputError(f'path: found {reprlib.repr(path)}; expected a name such as "plan.xlsx".')
    path = Path(os.fsdecode(path))
    remarks = (
        write_results(study, path) if isinstance(study, Study) else write_schedule(study, path)
    )
    for warning in remarks:
        warnings.warn(warning, stacklevel=2)


def write_results(study: "Study", path: Path) -> list[str]:
    """Do as `write`, and give what the planner should know of what was written."""
    from xlbus.report.tabs import result_tabs

    check_output(study.line, path)
    remarks: list[str] = []
    book = with_results(study.line, result_tabs(study), remarks.append)
    return remarks + _save_results(study.line, book, path)


def write_schedule(schedule: "Schedule", path: Path) -> list[str]:
    """As `write_results`, for a schedule."""
    check_output(schedule.service, path)
    remarks: list[str] = []
    book = with_schedule(schedule, remarks.append)
    return remarks + _save_results(schedule.service, book, path)


def with_schedule(schedule: "Schedule", warn: Callable[[str], None] = silent) -> bytes:
    """The schedule's workbook with its result tabs. Any other source is put into a new one."""
    from xlbus.report.schedule import schedule_tabs
    from xlbus.report.template.service_tabs import service_tabs

    if (workbook := Origin.of(schedule.service).workbook) is not None:
        return graft(workbook, schedule_tabs(schedule), warn)
    return draw([*service_tabs(schedule.service), *schedule_tabs(schedule)])


def _save_results(line: "Line | Service", book: bytes, path: Path) -> list[str]:
    origin, remarks = Origin.of(line), []
    if path.resolve() == origin.path:
        require_unchanged(origin, path)
    else:
        source = _source_name(line)
        book = marked_as_copy(book, source)
        if backup := _back_up(path, book, source):
            remarks.append(f"{path} had contents of its own, so it was first copied to {backup}.")
    save(path, book)
    return remarks


def _source_name(line: "Line | Service") -> str:
    origin = Origin.of(line)
    if origin.path is None:
        return line.name
    return origin.path.stem if origin.workbook else origin.path.name


def is_backup(path: Path) -> bool:
    return bool(re.search(rf" \({_BACKUP}( \d+)?\)$", path.stem))


def _back_up(path: Path, replacement: bytes, source: str) -> Path | None:
    """Copy a workbook that is about to be replaced, if anything of the planner's would be lost."""
    if _obstacle(Path(os.path.realpath(path))) or not path.is_file():
        return None
    try:
        old = path.read_bytes()
    except OSError as error:
        raise XlbusError(f"Cannot keep a copy of {path}: {error.strerror}.") from error
    is_workbook = old.startswith((b"PK", COMPOUND_FILE))
    if not is_workbook or is_copy_of(old, source) or has_same_inputs(old, replacement):
        return None
    labels = chain([_BACKUP], (f"{_BACKUP} {number}" for number in count(2)))
    names = (path.with_stem(f"{path.stem} ({label})") for label in labels)
    backup = next(name for name in names if not os.path.lexists(name))
    _save_bytes(backup, old)
    _copy_permissions(path, backup)
    return backup


def check_output(line: "Line | Service", path: Path) -> None:
    """Refuse a path that cannot take a line's results, before they are waited for."""
    suffix = _suffix_for(Origin.of(line).workbook or b"") or ".xlsx"
    require(path.suffix.lower() == suffix, f"Cannot write {path}: its name must end in {suffix}.")
    require(path.parent.is_dir(), f"Cannot write {path}: there is no folder {path.parent}.")
    require(
        Origin.of(line).workbook or path.resolve() != Origin.of(line).path,
        f"Cannot write {path}: a route's schedule needs a workbook of its own. Give another name.",
    )


def with_results(line: "Line", tabs: Sequence[Tab], warn: Callable[[str], None] = silent) -> bytes:
    """The line's workbook with these result tabs. A folder's inputs are put into a new one."""
    origin = Origin.of(line)
    if origin.workbook is not None:
        return graft(origin.workbook, tabs, warn)
    if origin.entries is None:
        raise InputError(origin.failure)
    # All of the settings: the route was named after its folder, and a script may change any.
    entries = replace(origin.entries, settings=asdict(line.settings))
    return draw([*input_tabs(entries), *tabs])


def require_unchanged(origin: Origin, path: Path) -> None:
    """Refuse to write over edits that were saved to the source after it was read."""
    if origin.workbook is not None and path.is_file():
        now = Source.at(path).workbook or b""
        require(
            now == origin.workbook or is_grafted_from(now, origin.workbook),
            f"{path} was saved again after xlbus read it, and is left as it is. Run once more.",
        )


def save(path: Path | str, data: bytes) -> None:
    """Save a file in one step, by a rename, so that a failure leaves the old one as it was."""
    if (suffix := _suffix_for(data)) is not None:
        cause = f"its name must end in {suffix}, or Excel will not open it."
        require(Path(path).suffix.lower() == suffix, f"Cannot write {path}: {cause}")
    _save_bytes(path, data)


def _save_bytes(path: Path | str, data: bytes) -> None:
    target = Path(os.path.realpath(path))
    try:
        if obstacle := _obstacle(target):
            raise XlbusError(f"Cannot write {path}: {obstacle}")
        _replace(target, data)
    except OSError as error:
        raise XlbusError(f"Cannot write {path}: {_explained(error)}") from error


def _suffix_for(data: bytes) -> str | None:
    """The suffix that Excel demands of a workbook, with macros or without. None for others."""
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            types = archive.read("[Content_Types].xml")
    except (BadZipFile, KeyError):
        return None
    return next((suffix for kind, suffix in _SUFFIXES.items() if kind in types), None)


def _obstacle(target: Path) -> str | None:
    if not target.parent.is_dir():
        return f"there is no folder {target.parent}."
    if not target.exists():
        return None
    if not target.is_file():
        return "it is a folder or a device. Give the name of a file."
    # A rename would replace even a read-only file.
    if not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
        return "it is read-only. Allow changes to it, or write to another file."
    # Only Windows refuses the rename. Elsewhere, Excel's next save would wipe out what we wrote.
    lock = target.with_name(f"~${target.name}")
    if sys.platform != "win32" and os.path.lexists(lock):
        return f"{_OPEN_IN_EXCEL} If it is not open, delete the hidden file {lock.name} beside it."
    return None


def _replace(target: Path, data: bytes) -> None:
    for draft in target.parent.glob(_DRAFT.format("*")):  # left by a kill in the middle of a save
        with suppress(OSError):
            draft.unlink()
    for _ in range(_TRIES):
        with suppress(FileNotFoundError):  # another save in this folder cleared our draft too
            return _write_and_rename(target, data)
    return _write_and_rename(target, data)


def _write_and_rename(target: Path, data: bytes) -> None:
    draft = target.with_name(_DRAFT.format(secrets.token_hex(4)))
    file = draft.open("xb")
    try:
        with file:
            if target.exists():
                _copy_permissions(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _copy_permissions(original: Path, draft: Path) -> None:
    """Copy owner and mode where that is allowed: network drives often have none to set."""
    if hasattr(os, "chown"):
        owner = original.stat()
        with suppress(OSError):
            os.chown(draft, -1, owner.st_gid)
            os.chown(draft, owner.st_uid, -1)
    with suppress(OSError):
        shutil.copymode(original, draft)


def _explained(error: OSError) -> str:
    if not isinstance(error, PermissionError):
        return f"{error.strerror or error}. Nothing was changed."
    if error.filename2:  # the rename, which Windows refuses while the file is open
        return _OPEN_IN_EXCEL
    return "you may not write in its folder. Write to a file in another folder."
