"""A folder's CSV files as grids."""

import io
import re
from array import array
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial
from pathlib import PurePath

from xlbus.inputs.files.code_pages import code_page_of
from xlbus.inputs.files.text_files import KEPT_AS_TEXT, TextFile, wide_encoding
from xlbus.inputs.grid import MOST_CELLS, CsvGrid, Grid
from xlbus.inputs.layout.headers import header_in
from xlbus.inputs.tables import Table, find_tabs
from xlbus.model import limits
from xlbus.model.errors import InputError, Problem


def grids_in_files(
    files: Mapping[str, bytes], keys: Collection[str], tables: Mapping[str, Table]
) -> dict[str, Grid]:
    stems = {PurePath(name).stem: name for name in files}
    names = {key: stems[stem] for key, stem in find_tabs(stems, tables).items()}
    legacy = [key for key, name in names.items() if not _is_unicode(files[name])]
    # A name must come out the same in every file, so they share one guess.
    page, doubt = code_page_of(files[names[key]] for key in legacy if not tables[key].is_extra)
    grids: dict[str, Grid] = {}
    problems: list[Problem] = []
    for key in filter(keys.__contains__, names):
        table, data = tables[key], files[names[key]]
        file = TextFile(names[key], partial(io.BytesIO, data), page)
        delimiter = file.delimiter(partial(_merit, table))
        try:
            grids[key] = replace(_grid(file, data, delimiter), doubt=doubt * (key in legacy))
        except InputError as error:
            # A file with an extra tab's name and not its header is the planner's own.
            headers = (header_in(row, table) for row in file.top_rows(delimiter))
            if not table.is_extra or any(not header.missing for header in headers):
                problems += error.problems
    if problems:
        raise InputError(problems)
    return grids


def _grid(file: TextFile, data: bytes, delimiter: str) -> CsvGrid:
    if max(data.count(b"\n"), data.count(b"\r")) > limits.ROWS:
        raise file.refusal(f"the limit is {limits.ROWS:,} rows.")
    if data.count(delimiter.encode()) > MOST_CELLS:
        raise file.refusal(f"the limit is {MOST_CELLS:,} cells.")
    cells, rows, lines = _Cells(), [], array("L")
    for line, row in file.records(delimiter, is_strict=True):
        rows.append(tuple(map(cells.__getitem__, row)))
        lines.append(line)
    return CsvGrid(file.name, rows, lines=lines, delimiter=delimiter)


class _Cells(dict[str, str]):
    """Holds each distinct text once: a million rows name only a few stations."""

    def __missing__(self, text: str) -> str:
        found = re.fullmatch(KEPT_AS_TEXT, text)
        self[text] = found[1] if found else text
        return self[text]


def _is_unicode(data: bytes) -> bool:
    is_plain = data.isascii() or wide_encoding(data)
    return bool(is_plain) or len(data.decode(errors="ignore").encode()) == len(data)


def _merit(table: Table, rows: list[list[str]]) -> tuple[int, int]:
    """How good a header a delimiter makes, or for matrices how many lines it splits."""
    least = min(2, sum(column.required for column in table.columns))
    headers = [(len(header_in(row, table).columns), len(row)) for row in rows]
    most = max((known for known, _ in headers), default=0)
    best = max(headers) if most == 1 else next((h for h in headers if h[0] == most), (0, 0))
    return best if best[0] >= least else (0, sum(len(row) > 1 for row in rows))
