"""An input's bytes, read once, so that they can travel to another machine."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Self

from xlbus.inputs.grid import Grid
from xlbus.inputs.tables import TABLES, Table, find_tabs
from xlbus.model import limits
from xlbus.model.errors import InputError, Problem

_EXPECTED = "expected a workbook (.xlsx or .xlsm), or a folder with a CSV file for each tab."


@dataclass(frozen=True)
class Source:
    """A workbook, or the CSV files of a folder. `name` has no suffix."""

    name: str
    workbook: bytes | None = field(default=None, repr=False)
    csv_files: Mapping[str, bytes] = field(default_factory=dict, repr=False)

    @classmethod
    def at(cls, path: str | PathLike[str], tables: Mapping[str, Table] = TABLES) -> Self:
        path = Path(path)
        try:
            if path.is_dir():
                return cls(path.resolve().name, csv_files=_csv_files(path, tables))
            if not path.exists():
                raise _refusal(path, f"there is no such file or folder; {_EXPECTED}")
            if path.suffix.lower() == ".csv":
                raise _refusal(path, f"found a single CSV file; {_EXPECTED} Give its folder.")
            return cls(path.stem, workbook=_contents(path))
        except OSError as error:
            cause = f"cannot be read ({error.strerror}). Close any program that is using it."
            raise _refusal(Path(error.filename or path), cause) from error

    @property
    def size(self) -> int:
        return len(self.workbook or b"") + sum(map(len, self.csv_files.values()))

    def grids(
        self, keys: Collection[str] = TABLES, tables: Mapping[str, Table] = TABLES
    ) -> dict[str, Grid]:
        if self.workbook is None:
            from xlbus.inputs.files.csv_files import grids_in_files

            return grids_in_files(self.csv_files, keys, tables)

        from xlbus.inputs.files.workbooks import grids_in_file

        return grids_in_file(self.workbook, self.name, keys, tables)


def _csv_files(folder: Path, tables: Mapping[str, Table]) -> dict[str, bytes]:
    paths = {path.stem: path for path in sorted(folder.iterdir()) if path.suffix.lower() == ".csv"}
    ours = [paths[stem] for stem in find_tabs(paths, tables).values()]
    if not ours:
        raise _refusal(folder, f"found no route.csv or other input file in it; {_EXPECTED}")
    return {path.name: _contents(path) for path in ours}


def _contents(path: Path) -> bytes:
    if not path.is_file():
        raise _refusal(path, "this is not an ordinary file.")
    if path.stat().st_size > limits.UNZIPPED_BYTES:
        raise _refusal(path, f"the limit for a file is {limits.UNZIPPED_BYTES / 2**30:g} GB.")
    return path.read_bytes()


def _refusal(path: Path, cause: str) -> InputError:
    return InputError([Problem(cause, str(path))])
