"""The output folder: which of its files are ours, which are up to date, and what to call them."""

import hashlib
import io
import os
import unicodedata
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import chain, count
from pathlib import Path, PurePath
from typing import Any

from xlbus.batch.ledger import Ledger, Record
from xlbus.files import save
from xlbus.inputs.files.archive import COMPOUND_FILE
from xlbus.model.errors import InputError, XlbusError

NETWORK = ""  # stands for a route, as the owner of the network workbook


class OutputFolder:
    """Keeps each route's result, under the same name from one batch to the next."""

    def __init__(self, path: Path, warn: Callable[[str], None]) -> None:
        try:
            path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot use {path} as the output folder: {error.strerror}.") from None
        self.path, self._warn = Path(os.path.realpath(path)), warn
        self.ledger = Ledger(path)
        self._records = self._latest(self.ledger.records())
        self._names = {key: record.file for key, record in self._records.items()}
        self._new_names = FreeNames(path, reserved=self._names.values())
        self._wanted = {NETWORK: "network.xlsx"}

    def close(self) -> None:
        self.ledger.close()

    def key(self, route: Path) -> str:
        """What a route goes by here: its relative path, so that the two can move together."""
        real = os.path.realpath(route)
        with suppress(ValueError):  # on another drive
            real = os.path.relpath(real, self.path)
        return Path(real).as_posix()

    def without_results(self, paths: Sequence[Path]) -> list[Path]:
        """The paths that are not results of an earlier batch."""
        ours = {record.file: record for record in self._records.values()}
        found = ((path, ours.get(self.key(path))) for path in paths)
        return [path for path, record in found if not (record and self._may_replace(record))]

    def expect(self, routes: Sequence[Path]) -> None:
        """Note the name that each route's result would best have."""
        self._wanted.update(zip(map(self.key, routes), wanted_names(routes), strict=True))

    def current(self, key: str, fingerprint: str) -> Record | None:
        """The route's result, if it was made from the same things and is as it was written."""
        record = self._records.get(key) or self._moved(key, fingerprint)
        if record and record.fingerprint == fingerprint and self._is_intact(record):
            return record
        return None

    def name(self, key: str) -> str:
        """Reserve a name under which the route's result overwrites nobody else's file."""
        name, record = self._names.get(key), self._records.get(key)
        if name and record and record.file == name:
            if self._may_replace(record):
                return name
            self._warn(f"{name} was changed after xlbus wrote it. It is kept, but not updated.")
        elif name and not os.path.lexists(self.path / name):
            return name
        self._names[key] = self._new_names.take(self._wanted[key])
        return self._names[key]

    def write(self, key: str, data: bytes, fingerprint: str = "", figures: Any = None) -> str:
        """Save a route's result, and give its file's name."""
        record = Record(key, self.name(key), _digest(data), fingerprint, figures)
        self.ledger.add(record)  # first, so that after a kill either file is known to be ours
        save(self.path / record.file, data)
        self._supersede(self._records.get(key), record)
        return record.file

    def discard(self, key: str) -> None:
        """Delete a result that no longer holds. Its name stays reserved."""
        if (record := self._records.get(key)) and self._may_replace(record):
            try:
                (self.path / record.file).unlink(missing_ok=True)
            except OSError as error:
                cause = f"{record.file} is out of date, and cannot be deleted: {error.strerror}."
                raise XlbusError(cause) from error

    def _latest(self, records: list[Record]) -> dict[str, Record]:
        """One record a route. Where a write was cut short there are two, and the file decides."""
        latest: dict[str, Record] = {}
        for record in records:
            if earlier := latest.get(record.route):
                if self._is_intact(earlier) and not self._is_intact(record):
                    earlier, record = record, earlier
                self.ledger.remove(earlier)
            latest[record.route] = record
        return latest

    def _moved(self, key: str, fingerprint: str) -> Record | None:
        """The result of an input that has only moved, filed again under its present key."""
        for was, record in self._records.items():
            if record.fingerprint == fingerprint and not os.path.lexists(self.path / was):
                self.ledger.add(moved := record._replace(route=key))
                self._supersede(record, moved)
                return moved
        return None

    def _supersede(self, old: Record | None, new: Record) -> None:
        if old and old != new:
            self.ledger.remove(old)
            del self._records[old.route]
        self._records[new.route], self._names[new.route] = new, new.file

    def _is_intact(self, record: Record) -> bool:
        data = self._contents(record)
        return data is not None and _digest(data) == record.digest

    def _may_replace(self, record: Record) -> bool:
        """Whether a result is gone, damaged or as written. Any other may hold someone's work."""
        if (data := self._contents(record)) is None:
            return not os.path.lexists(self.path / record.file)
        return _digest(data) == record.digest or _is_damaged(data)

    def _contents(self, record: Record) -> bytes | None:
        path = self.path / record.file
        with suppress(OSError):
            if path.is_file() and not path.is_symlink():
                return path.read_bytes()
        return None


class FreeNames:
    """Names for new files in a folder, which collide with nothing on any file system."""

    def __init__(self, folder: Path, reserved: Iterable[str]) -> None:
        self._folder = folder
        self._taken = set(map(_folded, chain(reserved, (each.name for each in folder.iterdir()))))

    def take(self, wanted: str) -> str:
        """Reserve `a.xlsx`, or else `a (2).xlsx`."""
        path = PurePath(wanted)
        numbered = (f"{path.stem} ({number}){path.suffix}" for number in count(2))
        name = next(filter(self._is_free, chain([wanted], numbered)))
        self._taken.add(_folded(name))
        return name

    def _is_free(self, name: str) -> bool:
        return _folded(name) not in self._taken and not os.path.lexists(self._folder / name)


def wanted_names(routes: Sequence[Path]) -> list[str]:
    """A name for each route's result: the input's own, with its folder if it has namesakes."""
    parts = list(map(_parts, routes))
    folders = defaultdict(set)
    for folder, stem, _ in parts:
        folders[_folded(stem)].add(folder)
    return [
        f"{stem} ({folder}){suffix}" if len(folders[_folded(stem)]) > 1 else stem + suffix
        for folder, stem, suffix in parts
    ]


def _parts(route: Path) -> tuple[str, str, str]:
    path = Path(os.path.normpath(route.absolute()))
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises where access is denied)
        return path.parent.name, path.name, ".xlsx"
    return path.parent.name, path.stem, path.suffix or ".xlsx"


def _folded(name: str) -> str:
    """A name as Windows and macOS compare it: whatever its case and the coding of its accents."""
    return unicodedata.normalize("NFC", name).casefold()


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _is_damaged(data: bytes) -> bool:
    try:
        return zipfile.ZipFile(io.BytesIO(data)).testzip() is not None
    except Exception:  # a broken archive can fail in a dozen ways
        return not data.startswith(COMPOUND_FILE)  # as a workbook with a password is
