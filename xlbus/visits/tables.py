"""An agency's tables: a CSV file, a workbook's tabs, or the files of a folder or a zip."""

import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import dropwhile, islice
from operator import itemgetter
from pathlib import Path, PurePosixPath
from typing import IO, Any

import polars as pl

from xlbus.inputs.cells.vocabulary import field_of
from xlbus.inputs.files.archive import COMPOUND_FILE, SAVE_AS, open_archive
from xlbus.inputs.files.text_files import KEPT_AS_TEXT, Record, TextFile, refusing
from xlbus.inputs.grid import column_letters
from xlbus.model import limits
from xlbus.model.errors import InputError, require

ROW, IS_TOO_LONG = "#row", "#is too long"

_TEXT_FILES = ".csv", ".txt", ".tsv"
_ROWS_SEARCHED = 30  # for the header, under any titles
_ROWS_AT_ONCE = 300  # more would not stay in the processor's cache
_BLANKS = ["", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", "\\N", "-", "."]


class Table:
    """A file or a tab, of which only the columns that are asked for are kept."""

    name: str

    @cached_property
    def headings(self) -> list[str]:
        """Without the marks by which polars would take one for a pattern."""
        return [cell.strip().lstrip("^*") for cell in self._header[1]]

    def read(self, headings: Iterable[str], most: int | None = None) -> pl.DataFrame:
        """These columns as trimmed text, null where blank, with ROW and IS_TOO_LONG."""
        cells = self._cells({name: self.headings.index(name) for name in headings}, most)
        return cells.with_columns(map(_plain, cells.select(pl.col(pl.String))))

    def place(self, row: int, heading: str) -> str:
        return f'{self.name}, line {row}, column "{heading}"'

    @cached_property
    def _header(self) -> Record:
        rows = enumerate(self._top_rows()[:_ROWS_SEARCHED], 1)
        return max(rows, key=lambda row: _likeness(row[1]), default=(0, []))

    def _top_rows(self) -> list[list[str]]:
        raise NotImplementedError

    def _cells(self, places: Mapping[str, int], most: int | None) -> pl.DataFrame:
        raise NotImplementedError


class TextTable(Table):
    def __init__(self, file: TextFile) -> None:
        self.name, self.file = file.name, file

    def records(self) -> Iterator[Record]:
        return self.file.records(self._delimiter)

    @cached_property
    def _delimiter(self) -> str:
        return self.file.delimiter(
            lambda rows: max(map(_likeness, rows[:_ROWS_SEARCHED]), default=())
        )

    def _top_rows(self) -> list[list[str]]:
        return self.file.top_rows(self._delimiter)

    def _cells(self, places: Mapping[str, int], most: int | None) -> pl.DataFrame:
        width, wanted = len(self.headings), itemgetter(-2, -1, *places.values())

        def rows() -> Iterator[Any]:
            for line, cells in dropwhile(lambda row: row[0] <= self._header[0], self.records()):
                is_too_long = len(cells) > width and any(map(str.strip, cells[width:]))
                if len(cells) < width:
                    cells += [""] * (width - len(cells))
                yield wanted([*cells, line, is_too_long])

        schema = {ROW: pl.UInt32, IS_TOO_LONG: pl.Boolean} | dict.fromkeys(places, pl.String)
        parts, remaining = [pl.DataFrame(schema=schema)], islice(rows(), most)
        while columns := list(zip(*islice(remaining, _ROWS_AT_ONCE), strict=True)):
            parts.append(pl.DataFrame(columns, schema, orient="col"))
        return pl.concat(parts, rechunk=True)


class _Tab(Table):
    def __init__(self, name: str, cells: pl.DataFrame) -> None:
        self.name, self._all = name, cells

    def place(self, row: int, heading: str) -> str:
        return f"{self.name}!{column_letters(self.headings.index(heading) + 1)}{row}"

    def _top_rows(self) -> list[list[str]]:
        return [[cell or "" for cell in row] for row in self._all.head(_ROWS_SEARCHED).rows()]

    def _cells(self, places: Mapping[str, int], most: int | None) -> pl.DataFrame:
        wanted = (pl.nth(place).cast(pl.String).alias(name) for name, place in places.items())
        cells = self._all.select(*wanted, pl.lit(False).alias(IS_TOO_LONG))
        return cells.with_row_index(ROW, 1).slice(self._header[0], most)


def open_tables(path: Path, expected: str) -> list[Table]:
    """The tables at a path. `expected` says, for an error, what should be there."""
    with refusing(str(path)):
        require(path.exists(), f"there is no such file or folder; expected {expected}.")
        tables = _tables_at(path, expected)
        require(tables, f"found no table in it; expected {expected}.")
    return tables


def _tables_at(path: Path, expected: str) -> list[Table]:
    require(path.is_file() or path.is_dir(), "this is not an ordinary file.")
    files = [file for file in sorted(path.glob("*")) if _is_text(file.name) and file.is_file()]
    if path.is_file():
        files = [path]
        with path.open("rb") as stream:
            start = stream.read(len(COMPOUND_FILE))
        require(start, f"found an empty file; expected {expected}.")
        if start.startswith((b"PK\x03", b"PK\x05", COMPOUND_FILE)) or path.suffix == ".zip":
            _check_size(path.stat().st_size)
            is_workbook = path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
            return (_tabs if is_workbook else _zipped)(path.read_bytes())
    _check_size(sum(file.stat().st_size for file in files))
    return [TextTable(TextFile(file.name, partial(_open, file))) for file in files]


def _zipped(data: bytes) -> list[Table]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = {part.filename.replace("\\", "/"): part for part in archive.infolist()}
    _check_size(sum(part.file_size for part in archive.infolist()))
    # Only with these two does zipfile stop at the declared size, on which the limit relies.
    methods = {part.compress_type for part in parts.values()}
    usual = {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}
    require(methods <= usual, "found an unusual compression. Unzip it and give its folder.")
    names = list(filter(_is_text, parts))
    inner = ", ".join(name for name in parts if name.lower().endswith(".zip"))
    is_wrapper = inner and len(names) < 3
    require(not is_wrapper, f"found other zip files in it. Unzip it and give one of: {inner}.")
    return [TextTable(TextFile(name, partial(archive.open, parts[name]))) for name in names]


def _tabs(data: bytes) -> list[Table]:
    import fastexcel

    open_archive(data)
    try:
        book = fastexcel.read_excel(data)
        read = partial(book.load_sheet, header_row=None, skip_rows=0, dtypes="string")
        return [_Tab(name, read(name).to_polars()) for name in book.sheet_names]
    except fastexcel.FastExcelError as error:
        raise InputError(f"found a damaged workbook. {SAVE_AS}") from error


def _plain(texts: pl.Series) -> pl.Series:
    """Without what exports add: spaces, ="0067" for 0067, 24.0 for 24, and NA for a blank."""
    if texts.str.contains(r"^[\s=０-９]|(\s|\.0)$").any():
        texts = texts.str.strip_chars().str.replace(rf"^{KEPT_AS_TEXT}$|^(-?\d+)\.0$", "$1$2")
        is_wide = texts.str.contains("^[０-９．：／－]+$")  # figures typed on a Japanese keyboard
        texts = texts.str.normalize("NFKC").zip_with(is_wide, texts)
    return texts.replace(_BLANKS, None)


def _likeness(cells: Sequence[str]) -> tuple[int, int]:
    """How much a row looks like a header: the columns that we know, then its width."""
    known = len({field_of(cell.strip()) for cell in cells[:200]} - {None})
    return (known if known > 1 else 0), sum(map(bool, cells))


def _is_text(name: str) -> bool:
    return name.lower().endswith(_TEXT_FILES) and not PurePosixPath(name).name.startswith(".")


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def _check_size(size: int) -> None:
    require(
        size <= limits.UNZIPPED_BYTES,
        f"found {size / 2**30:.2f} GB; the limit is {limits.UNZIPPED_BYTES / 2**30:g} GB."
        " Cut it down to the routes and days that you need.",
    )
