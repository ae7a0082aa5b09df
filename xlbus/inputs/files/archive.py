"""Whether some bytes are a workbook that is safe to open, and how to save one that is not."""

import io
import zipfile

from xlbus.model import limits
from xlbus.model.errors import InputError, require

SAVE_AS = "In Excel, choose File > Save As and the type Excel Workbook (.xlsx)."
COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")
_LARGE_PART_BYTES = 2**25
_TIGHTEST_PACKING = 100  # sheets pack about 10 to 1, and repeated filler about 1,000 to 1


def open_archive(data: bytes) -> zipfile.ZipFile:
    if data.startswith(COMPOUND_FILE):
        require(
            "EncryptedPackage".encode("utf-16-le") not in data,
            "found a workbook that is protected by a password. In Excel, choose File > Info >"
            " Protect Workbook > Encrypt with Password, clear the password, and save it as .xlsx.",
        )
        raise InputError(
            f"found the old .xls format, or a file protected by a password. {SAVE_AS}"
            " Set no password."
        )
    require(data, "found an empty file; expected a workbook (.xlsx or .xlsm).")
    require(data.startswith(b"PK"), f"found a file that is not an .xlsx workbook. {SAVE_AS}")
    archive = zipfile.ZipFile(io.BytesIO(data))
    _check_size(archive)
    names = archive.namelist()
    require(
        "[Content_Types].xml" in names and "xl/workbook.bin" not in names,
        f"found another format, such as .xlsb, .ods or .numbers. {SAVE_AS}",
    )
    # Unlike a plain read, this unpacks in small steps a part that lies about its size.
    require(archive.testzip() is None, f"found a damaged workbook. {SAVE_AS}")
    return archive


def _check_size(archive: zipfile.ZipFile) -> None:
    limit = f"the limit is {limits.UNZIPPED_BYTES / 2**30:g} GB"
    size = sum(part.file_size for part in archive.infolist())
    require(size <= limits.UNZIPPED_BYTES, f"found {size / 2**30:,.2f} GB once unzipped; {limit}.")
    for part in archive.infolist():
        require(
            part.file_size <= max(_LARGE_PART_BYTES, _TIGHTEST_PACKING * part.compress_size),
            f"found a part that unzips to {part.file_size / 2**20:,.0f} MB; the limit is"
            f" {_TIGHTEST_PACKING} times its zipped size. {SAVE_AS}",
        )
