"""The tables of an export, as text: a CSV file, a workbook's tabs, or a folder's or zip's files."""

import csv
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from pathlib import Path, PurePosixPath

import polars as pl

from xlbus.fitting.exports.headings import field_of
from xlbus.inputs.files.archive import COMPOUND_FILE, SAVE_AS, open_archive
from xlbus.inputs.files.csv_files import encoding_of
from xlbus.inputs.grid import column_letters
from xlbus.model import limits
from xlbus.model.errors import InputError, Problem, require

_TEXT_FILES = ".csv", ".txt", ".tsv"
_DELIMITERS = ",;\t|"
_ROWS_SEARCHED = 30  # for the header, under any titles
_EXPECTED = "expected a CSV file, a workbook, or a TIDES or GTFS-ride folder or zip"
_BLANKS = ["", "NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null", "None", "\\N", "-", "."]


@dataclass(frozen=True)
class _Header:
    row: int
    cells: list[str]
    delimiter: str = ","

    @property
    def likeness(self) -> tuple[int, int]:
        """How much the row looks like a header: the columns that we know, then its width."""
        known = len({field_of(cell) for cell in self.cells} - {None})
        return (known if known > 1 else 0), sum(map(bool, self.cells))


class Table:
    """A file or a tab, of which only the columns that are asked for are parsed."""

    def __init__(self, name: str) -> None:
        self.name = name

    @property
    def headings(self) -> list[str]:
        return self._header.cells

    def read(self, headings: Sequence[str]) -> pl.DataFrame:
        """These columns as trimmed text, null where blank, and each row's number as `#row`."""
        places = sorted({self.headings.index(heading) for heading in headings})
        cells = self._columns(places)
        cells.columns = [self.headings[place] for place in places]
        # Exports write ="0067" to stop Excel from reading it as 67, and 24.0 for 24.
        text = pl.all().str.strip_chars().str.replace(r'^="(.*)"$|^(-?\d+)\.0$', "$1$2")
        cells = cells.select(text).select(pl.when(~pl.all().is_in(_BLANKS)).then(pl.all()))
        return cells.with_row_index("#row", self._header.row + 2)

    def place(self, row: int, heading: str) -> str:
        return f'{self.name}, line {row}, column "{heading}"'

    @cached_property
    def _header(self) -> _Header:
        return max(self._top_rows(), key=lambda row: row.likeness, default=_Header(0, []))

    def _top_rows(self) -> Iterator[_Header]:
        raise NotImplementedError

    def _columns(self, places: list[int]) -> pl.DataFrame:
        raise NotImplementedError


class _TextFile(Table):
    def __init__(self, name: str, contents: Callable[[], bytes]) -> None:
        super().__init__(name)
        self._contents = contents

    def _utf8(self) -> bytes:
        with _refusing(self.name):
            data = self._contents().removesuffix(b"\x1a")
            if (encoding := encoding_of(data)) != "utf-8":
                data = data.decode(encoding, errors="replace").encode()
            require(b"\0" not in data[:4096], f"found data that is not text; {_EXPECTED}.")
        return data if b"\n" in data else data.replace(b"\r", b"\n")

    def _top_rows(self) -> Iterator[_Header]:
        lines = islice(io.BytesIO(self._utf8()[: 2**17]), _ROWS_SEARCHED)
        for row, line in enumerate(lines):
            text = " ".join(line.decode(errors="replace").splitlines())
            for delimiter in _DELIMITERS:
                cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
                yield _Header(row, [cell.strip() for cell in cells], delimiter)

    def _columns(self, places: list[int]) -> pl.DataFrame:
        try:
            return pl.read_csv(
                self._utf8(),
                separator=self._header.delimiter,
                skip_lines=self._header.row,
                columns=places,
                infer_schema=False,
                truncate_ragged_lines=True,
            )
        except pl.exceptions.PolarsError as error:
            cause = "found a value that does not end properly; expected quotes in pairs."
            raise InputError([Problem(cause, self.name)]) from error


class _Tab(Table):
    def __init__(self, name: str, cells: pl.DataFrame) -> None:
        super().__init__(name)
        self._cells = cells

    def place(self, row: int, heading: str) -> str:
        return f"{self.name}!{column_letters(self.headings.index(heading) + 1)}{row}"

    def _top_rows(self) -> Iterator[_Header]:
        for row, cells in enumerate(self._cells.head(_ROWS_SEARCHED).rows()):
            yield _Header(row, [(cell or "").strip() for cell in cells])

    def _columns(self, places: list[int]) -> pl.DataFrame:
        return self._cells[self._header.row + 1 :, places]


def open_tables(path: Path) -> Mapping[str, Table]:
    """The tables at a path, by their names in lower case and without a suffix."""
    with _refusing(str(path)):
        require(path.exists(), f"there is no such file or folder; {_EXPECTED}.")
        if path.is_dir():
            files = [file for file in sorted(path.iterdir()) if _is_text(file.name)]
            tables: list[Table] = [_TextFile(file.name, partial(_contents, file)) for file in files]
        else:
            tables = _tables_in(path)
        require(tables, f"found no table in it; {_EXPECTED}.")
        named = {PurePosixPath(table.name.lower()).stem: table for table in tables}
        require(len(named) == len(tables), "found two files of one name; expected one export.")
    return named


def _tables_in(path: Path) -> list[Table]:
    data = _contents(path)
    require(data, f"found an empty file; {_EXPECTED}.")
    if not data.startswith((b"PK\x03", b"PK\x05", COMPOUND_FILE)):
        return [_TextFile(path.name, lambda: data)]
    if path.suffix.lower() != ".zip":
        return _tabs(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    _check_size(sum(part.file_size for part in archive.infolist()))
    names = filter(_is_text, archive.namelist())
    return [_TextFile(name.replace("\\", "/"), partial(_unzip, archive, name)) for name in names]


def _tabs(data: bytes) -> list[Table]:
    import fastexcel

    open_archive(data)
    try:
        book = fastexcel.read_excel(data)
        read = partial(book.load_sheet, header_row=None, skip_rows=0, dtypes="string")
        return [_Tab(name, read(name).to_polars()) for name in book.sheet_names]
    except fastexcel.FastExcelError as error:
        raise InputError(f"found a damaged workbook. {SAVE_AS}") from error


def _is_text(name: str) -> bool:
    return name.lower().endswith(_TEXT_FILES) and not PurePosixPath(name).name.startswith(".")


def _contents(path: Path) -> bytes:
    require(path.is_file(), "this is not an ordinary file.")
    _check_size(path.stat().st_size)
    return path.read_bytes()


def _unzip(archive: zipfile.ZipFile, name: str) -> bytes:
    """No more than the declared size, on which the limit relies."""
    with archive.open(name) as part:
        return part.read(archive.getinfo(name).file_size)


def _check_size(size: int) -> None:
    require(
        size <= limits.UNZIPPED_BYTES,
        f"found {size / 2**30:.2f} GB; the limit is {limits.UNZIPPED_BYTES / 2**30:g} GB."
        " Export one route, or fewer days.",
    )


@contextmanager
def _refusing(place: str) -> Iterator[None]:
    """Turn whatever stops a file from being read into an InputError that names it."""
    try:
        yield
    except InputError as error:
        raise InputError([Problem(each.cause, place) for each in error.problems]) from None
    except OSError as error:
        cause = f"cannot be read ({error.strerror}). Close any program that is using it."
        raise InputError([Problem(cause, place)]) from error
    # zipfile raises RuntimeError for a password, and ValueError for a garbled name or offset.
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        cause = "found a zip file that is damaged, or has a password. Unzip it and give its folder."
        raise InputError([Problem(cause, place)]) from error
