"""CSV files to grids, whatever their encoding and delimiter."""

import codecs
import csv
import io
import re
from array import array
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import PurePath

from xlbus.inputs.files.code_pages import code_page_of
from xlbus.inputs.grid import MOST_CELLS, MOST_COLUMNS, CsvGrid, Grid
from xlbus.inputs.layout.headers import header_in
from xlbus.inputs.tables import Table, find_tabs
from xlbus.model import limits
from xlbus.model.errors import InputError, Problem

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_DELIMITERS = "\t;|,"  # on a tie, the one least likely to stand inside a value
_DECLARED = re.compile(r'"?sep=([\t;|,])"?[\t;|,]*\r?$', re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports stop Excel from reading 0067 as 67
_SAMPLE_BYTES = 2**16
_SAVE = "In Excel, choose Save As and CSV UTF-8."


def grids_in_files(
    files: Mapping[str, bytes], keys: Collection[str], tables: Mapping[str, Table]
) -> dict[str, Grid]:
    names = {PurePath(name).stem: name for name in files}
    grids: dict[str, Grid] = {}
    problems: list[Problem] = []
    encodings = {name: _unicode_of(data) for name, data in files.items()}
    # A name must come out the same in every file, so they share one guess.
    tabs = find_tabs(names, tables)
    ours = [names[stem] for key, stem in tabs.items() if not tables[key].is_extra]
    page, doubt = code_page_of(files[name] for name in ours if not encodings[name])
    for key, stem in tabs.items():
        name, table = names[stem], tables[key]
        try:
            if key in keys:
                grid = _grid(name, files[name], encodings[name] or page, table)
                grids[key] = grid if encodings[name] else replace(grid, doubt=doubt)
        except InputError as error:
            sample = files[name][:_SAMPLE_BYTES].decode(encodings[name] or page, "ignore")
            rows = (re.split(f"[{_DELIMITERS}]", line) for line in sample.splitlines()[:200])
            # A file with an extra tab's name and not its header is the planner's own.
            if not table.is_extra or any(not header_in(row, table).missing for row in rows):
                problems += error.problems
    if problems:
        raise InputError(problems)
    return grids


def _grid(name: str, data: bytes, encoding: str, table: Table) -> CsvGrid:
    data = data.removesuffix(b"\x1a")  # the end-of-file mark of old Windows programs
    if max(data.count(b"\n"), data.count(b"\r")) > limits.ROWS:
        raise _refusal(name, f"the limit is {limits.ROWS:,} rows.")
    sample = data[:_SAMPLE_BYTES].decode(encoding, errors="ignore")
    if "\0" in sample:
        raise _refusal(name, f"found data that is not text; expected a CSV file. {_SAVE}")
    delimiter = _delimiter(sample.splitlines()[:200], table)
    if data.count(delimiter.encode()) > MOST_CELLS:
        raise _refusal(name, f"the limit is {MOST_CELLS:,} cells.")
    text = io.TextIOWrapper(io.BytesIO(data), encoding, newline="")
    narrow = _narrow_lines(name, text, delimiter)
    reader = csv.reader(narrow, delimiter=delimiter, skipinitialspace=True, strict=True)
    cells, rows, lines = _Cells(), [], array("L", [1])
    try:
        for row in reader:
            rows.append(tuple(map(cells.__getitem__, row)))
            lines.append(reader.line_num + 1)
    except csv.Error as error:
        cause = f"found a value that does not end properly ({error}); expected quotes in pairs."
        raise _refusal(f"{name}, line {lines[-1]}", cause) from error
    except UnicodeError as error:
        cause = (
            f"found text in an unknown encoding; expected UTF-8, UTF-16 or Windows-1252. {_SAVE}"
        )
        raise _refusal(name, cause) from error
    return CsvGrid(name, rows, lines=lines, delimiter=delimiter)


def _narrow_lines(name: str, lines: Iterable[str], delimiter: str) -> Iterator[str]:
    for number, line in enumerate(lines, start=1):
        if line.count(delimiter) >= MOST_COLUMNS:
            raise _refusal(f"{name}, line {number}", f"the limit is {MOST_COLUMNS:,} columns.")
        yield line


class _Cells(dict[str, str]):
    """Holds each distinct text once: a million rows name only a few stations."""

    def __missing__(self, text: str) -> str:
        found = _KEPT_AS_TEXT.fullmatch(text)
        self[text] = found[1] if found else text.lstrip("\ufeff")
        return self[text]


def encoding_of(data: bytes) -> str:
    """The encoding of a text file, as far as it can be told."""
    return _unicode_of(data) or code_page_of([data])[0]


def _unicode_of(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:200]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if len(start) / 4 < high_bytes.count(0) > start.count(0) * 0.9:
            return encoding
    try:
        for _ in codecs.iterdecode(_chunks(data), "utf-8"):
            pass
    except UnicodeError:
        return None
    return "utf-8"


def _chunks(data: bytes) -> Iterator[bytes]:
    return (data[at : at + _SAMPLE_BYTES] for at in range(0, len(data), _SAMPLE_BYTES))


def _delimiter(lines: list[str], table: Table) -> str:
    """The one that makes the best header, or for matrices the one that splits the most lines."""
    if lines and (declared := _DECLARED.match(lines[0])):
        return declared[1]
    least = min(2, sum(column.required for column in table.columns))

    def fit(delimiter: str) -> tuple[int, int]:
        rows = [next(csv.reader([line], delimiter=delimiter), []) for line in lines]
        headers = [(len(header_in(row, table).columns), len(row)) for row in rows]
        most = max((known for known, _ in headers), default=0)
        best = max(headers) if most == 1 else next((h for h in headers if h[0] == most), (0, 0))
        return best if best[0] >= least else (0, sum(len(row) > 1 for row in rows))

    return max(_DELIMITERS, key=fit)


def _refusal(place: str, cause: str) -> InputError:
    return InputError([Problem(cause, place)])
