"""What batches have written into a folder, and the frontiers that they have worked out.

It is an SQLite file because that survives a kill at any moment, and because its lock, which ends
with the process, keeps a second batch out of the folder.
"""

import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from xlbus.model.errors import XlbusError

LEDGER_FILE = ".xlbus-batch.db"


class Record(NamedTuple):
    route: str  # the input's path from the folder
    file: str
    digest: str  # of the file
    fingerprint: str  # of all that the file was made from
    figures: Any


class Ledger:
    def __init__(self, folder: Path) -> None:
        self._path = folder / LEDGER_FILE
        with self._explained():
            self._database = sqlite3.connect(self._path, timeout=1, isolation_level=None)
            try:
                self._database.executescript(
                    "PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE;"
                    "CREATE TABLE IF NOT EXISTS written (record TEXT PRIMARY KEY);"
                    "CREATE TABLE IF NOT EXISTS answers"
                    " (route, made_from, question, answer, PRIMARY KEY (made_from, question));"
                    "COMMIT;"
                )
            except sqlite3.Error:
                self.close()
                raise

    def records(self) -> list[Record]:
        """Oldest first."""
        with self._explained():
            rows = self._database.execute("SELECT record FROM written ORDER BY rowid")
            return [Record(*json.loads(text)) for (text,) in rows]

    def add(self, record: Record) -> None:
        with self._explained():
            self._database.execute("REPLACE INTO written VALUES (?)", [json.dumps(record)])

    def remove(self, record: Record) -> None:
        with self._explained():
            self._database.execute("DELETE FROM written WHERE record = ?", [json.dumps(record)])

    def answer(self, made_from: str, question: str) -> str | None:
        """What a worker has said of a route as it now is, though it may since have moved."""
        query = "SELECT answer FROM answers WHERE made_from = ? AND question = ?"
        with self._explained():
            found = self._database.execute(query, [made_from, question]).fetchone()
        return zlib.decompress(found[0]).decode() if found else None

    def keep_answer(self, route: str, made_from: str, question: str, answer: str) -> None:
        """Keep an answer, and drop those about the route as it was before."""
        outdated = "DELETE FROM answers WHERE route = ? AND made_from != ?"
        row = [ascii(route), made_from, question, zlib.compress(answer.encode())]
        with self._explained():
            self._database.execute(outdated, row[:2])
            self._database.execute("REPLACE INTO answers VALUES (?, ?, ?, ?)", row)

    def close(self) -> None:
        self._database.close()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            folder = self._path.parent
            if error.sqlite_errorname.startswith("SQLITE_BUSY"):
                message = f"Another batch is writing to {folder}. Wait for it, or choose another."
            elif error.sqlite_errorname.startswith(("SQLITE_NOTADB", "SQLITE_CORRUPT")):
                message = f"{self._path} is damaged. Delete it and the results beside it."
            else:
                message = f"Cannot write in {folder}: {error}."
            raise XlbusError(message) from error
