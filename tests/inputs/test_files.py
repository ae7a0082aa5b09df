"""Files that are not what they should be."""

import io
import re
import zipfile

import pytest
import xlsxwriter
from openpyxl import load_workbook

import xlbus
from tests.inputs.sample import CLEAN, assert_clean, book, edited, only_problem, with_file, xlsx
from xlbus.inputs.files.sources import Source
from xlbus.model import limits

DEMAND_PART = "xl/worksheets/sheet4.xml"
COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(504)


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return data.getvalue()


def parts_of(source):
    archive = zipfile.ZipFile(io.BytesIO(source.workbook))
    return {name: archive.read(name) for name in archive.namelist()}


def rewritten(pattern, replacement, sheets=CLEAN):
    parts = parts_of(xlsx(sheets))
    parts[DEMAND_PART], changes = re.subn(pattern, replacement, parts[DEMAND_PART])
    assert changes
    return Source("line", zipped(parts))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (COMPOUND_FILE, "old .xls format"),
        (COMPOUND_FILE + "EncryptedPackage".encode("utf-16-le"), "clear the password"),
        (b"<html><table>", "Save As"),
        (zipped({"mimetype": "ods"}), "another format"),
        (xlsx(CLEAN).workbook[:-100], "damaged"),
        (b"", "empty file"),
    ],
    ids=["xls", "password", "html", "ods", "cut short", "empty"],
)
def test_what_is_not_a_workbook(data, words):
    assert words in only_problem(Source("line", data))


def test_paths_that_lead_to_no_input(tmp_path):
    (tmp_path / "mine.csv").touch()
    for name, words in (
        ("x.xlsx", "no such file"),
        ("mine.csv", "its folder"),
        (".", "no route.csv"),
    ):
        with pytest.raises(xlbus.InputError, match=words):
            xlbus.read(tmp_path / name)


def test_a_wrong_declared_size_hides_no_rows():
    assert_clean(rewritten(rb'<dimension ref="[^"]*"', b'<dimension ref="A1:B2"'))
    assert_clean(rewritten(rb'<dimension ref="[^"]*"', b'<dimension ref="A1:XFD1048576"'))


def test_a_calculated_formula_is_its_value():
    assert_clean(rewritten(rb"<v ?/>|<v></v>", b"<v>30</v>", edited({"Demand!E2": "=10*3"})))


def test_a_formula_that_gives_no_text_is_blank():
    blank = b'<row r="9"><c r="A9" t="str"><f>""</f><v></v></c></row></sheetData>'
    assert_clean(rewritten(b"</sheetData>", blank))


def test_a_formula_outside_the_table_is_left_alone():
    assert_clean(CLEAN | {"Demand": [[*row, None, "=1+1"] for row in CLEAN["Demand"]]})


def test_the_zero_that_xlsxwriter_stores_for_a_formula_is_no_result():
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as workbook:
        for name, rows in edited({"Demand!E2": "=10*3"}).items():
            sheet = workbook.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    assert "Demand!E2: found a formula" in only_problem(Source("line", data.getvalue()))


def test_formulas_in_an_openpyxl_workbook():
    sheets = edited({"Demand!E2": "=10*3"})
    for workbook in book(sheets), load_workbook(io.BytesIO(xlsx(sheets).workbook), read_only=True):
        with pytest.raises(xlbus.InputError, match=r"Demand!E2.*data_only"):
            xlbus.read(workbook)


def test_text_that_starts_like_a_formula_is_text():
    workbook = book(
        {n: [["=1+1" if c == "Sur" else c for c in r] for r in rows] for n, rows in CLEAN.items()}
    )
    for cell in (cell for sheet in workbook for row in sheet for cell in row):
        cell.data_type = cell.data_type.replace("f", "s")
    assert xlbus.read(workbook).directions[0].route.names[-1] == "=1+1"


def test_a_workbook_too_large_once_unzipped(monkeypatch):
    monkeypatch.setattr(limits, "UNZIPPED_BYTES", 5_000)
    assert "once unzipped; the limit is" in only_problem(xlsx(CLEAN))


def test_a_zip_bomb():
    assert "limit is 100 times" in only_problem(
        rewritten(b"<sheetData>", b"<sheetData>" + b" " * 2**25)
    )


@pytest.mark.parametrize(
    ("part", "pattern", "replacement"),
    [
        ("xl/styles.xml", rb"<fill>.*?</fill>", b"<fill/>"),
        ("xl/styles.xml", rb'<family val="2"', b'<family val="34"'),
        ("xl/workbook.xml", rb"<definedNames ?/>", b'<definedNames><definedName localSheetId="0"'
         b' name="_xlnm.Print_Titles">#N/A</definedName></definedNames>'),
        ("docProps/core.xml", rb"\d{4}-\d\d-\d\dT[^<]*", b"yesterday"),
    ],
)  # fmt: skip
def test_styles_names_and_properties_cannot_stop_the_reading(part, pattern, replacement):
    parts = parts_of(xlsx(CLEAN))
    parts[part], changes = re.subn(pattern, replacement, parts[part])
    assert changes
    assert_clean(Source("line", zipped(parts)))


def test_entities_are_not_expanded():
    doctype = b'<!DOCTYPE worksheet [<!ENTITY a "aaaa">]><worksheet'
    assert "damaged" in only_problem(rewritten(b"<worksheet", doctype))


def test_a_row_beyond_all_rows():
    far = b'<row r="2000000000"><c><v>1</v></c></row></sheetData>'
    assert "Demand: the limit for a tab" in only_problem(rewritten(b"</sheetData>", far))


def test_a_cell_in_the_far_corner_of_an_openpyxl_workbook():
    workbook = book(CLEAN)
    workbook["Demand"]["XFD1048576"] = 1
    with pytest.raises(xlbus.InputError, match="the limit for a tab"):
        xlbus.read(workbook)


@pytest.mark.parametrize(
    ("filler", "times", "words"), [(b"\n", 5_000_001, "rows"), (b",", 20_000, "columns")]
)
def test_a_csv_file_too_large(filler, times, words):
    message = only_problem(with_file("demand.csv", b"start,end\n" + filler * times))
    assert re.search(f"limit is [0-9,]+ {words}", message)
