"""Puts a schedule's TODS files in a folder, and overwrites nobody else's."""

import datetime
from pathlib import Path

from xlbus.files import save
from xlbus.gtfs.exporting import as_csv
from xlbus.gtfs.tods import FILES, is_ours, tods_of
from xlbus.model.errors import XlbusError, require
from xlbus.scheduling.schedule import Schedule


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot take the files, before they are waited for."""
    require(
        folder.is_dir() or not folder.exists(), f"--tods: {folder} is a file; expected a folder."
    )
    there = {name: folder / f"{name}.txt" for name in FILES}
    try:
        contents = [path.read_bytes() for path in there.values() if path.exists()]
    except OSError as error:
        raise XlbusError(f"Cannot use {folder} for TODS: {error.strerror}.") from None
    require(
        all(map(is_ours, contents)),
        f"{folder} has TODS files that xlbus did not write. Give another folder.",
    )


def write_tods(schedule: Schedule, day: datetime.date | None, folder: Path) -> list[str]:
    """Gives the warnings."""
    tables, warnings = tods_of(schedule, day)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in FILES:
            if name in tables:
                save(folder / f"{name}.txt", as_csv(tables[name]).encode())
            else:
                (folder / f"{name}.txt").unlink(missing_ok=True)
    except OSError as error:
        raise XlbusError(f"Cannot use {folder} for TODS: {error.strerror}.") from None
    return warnings
