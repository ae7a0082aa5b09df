"""The procedures of Helpers.bas that pyopenvba's model of Excel can run."""

import re

import pytest
from pyopenvba.apps.excel import ExcelApplication

from xlbus.excel.addin import build


@pytest.fixture
def model():
    model = ExcelApplication()
    model.add_workbook()
    model.add_module(build.modules()["Helpers"], name="Helpers")
    return model


def do(model, statements):
    model.add_module(f"Sub Arrange()\n{statements}\nEnd Sub", name="Arrangement")
    model.run("Arrange")


def helper(model, name, *arguments):
    return model.run("XlbusCall", name, model.evaluate("ActiveWorkbook.Name"), *arguments)


def test_error_cells_are_counted_from_the_corner_of_the_range(model):
    do(model, 'Range("C4").Formula = "=1/0"\nRange("D5").Formula = "=NA()"\nRange("B2") = "#5"')
    assert helper(model, "ErrorCells", "Sheet1", "B2:D5").split() == ["3,2", "4,3"]
    assert helper(model, "ErrorCells", "Sheet1", "C4") == "1,1"
    assert helper(model, "ErrorCells", "Sheet1", "B2") == ""


@pytest.mark.parametrize(
    ("trait", "member", "value"),
    [
        ("number_format", "NumberFormat", "0.0%"),
        ("bold", "Font.Bold", True),
        ("italic", "Font.Italic", True),
        ("size", "Font.Size", 16),
        ("color", "Font.Color", 0x332211),
        ("fill", "Interior.Color", 0x665544),
        ("align", "HorizontalAlignment", -4152),
        ("wrap", "WrapText", True),
    ],
)
def test_a_trait_is_set_on_every_area_and_not_between(model, trait, member, value):
    helper(model, "SetTrait", "Sheet1", "$A$1:$B$2,$D$4:$D$4", trait, value)
    found = [model.evaluate(f'Range("{cell}").{member}') for cell in ("B2", "C3", "D4")]
    assert [each == value for each in found] == [True, False, True]


def test_clearing_takes_values_merges_and_heights_but_keeps_references(model):
    do(
        model,
        'Worksheets.Add.Name = "Mine"\nRange("A1").Formula = "=Sheet1!A2"\n'
        'With Worksheets("Sheet1").Range("A2:C2")\n.Merge\n.Value = 5\n.RowHeight = 60\nEnd With',
    )
    helper(model, "ClearSheet", "Sheet1")
    cell = 'Worksheets("Sheet1").Range("A2")'
    assert model.evaluate(f"IsEmpty({cell}.Value) And Not {cell}.MergeCells")
    assert model.evaluate(f"{cell}.RowHeight") < 20
    assert model.evaluate('Worksheets("Mine").Range("A1").Formula') == "=Sheet1!A2"


@pytest.mark.parametrize(("rows", "columns"), [(3, 1), (0, 0)])
def test_freezing_replaces_the_earlier_panes(model, rows, columns):
    helper(model, "SetWindow", "Sheet1", 5, 5)
    helper(model, "SetWindow", "Sheet1", rows, columns)
    window = [
        model.evaluate(f"ActiveWindow.{m}") for m in ("FreezePanes", "SplitRow", "SplitColumn")
    ]
    assert window == [rows > 0, rows, columns]
    assert not model.evaluate("ActiveWindow.DisplayGridlines")


def test_a_cell_on_another_sheet_is_shown(model):
    do(model, "Worksheets.Add")
    helper(model, "ShowCell", "Sheet1", "C4")
    assert model.evaluate("ActiveSheet.Name & ActiveCell.Address") == "Sheet1$C$4"


def test_an_error_comes_back_as_text_and_stops_no_macro(model):
    assert helper(model, "ClearSheet", "No such tab").startswith("Excel refused ClearSheet: ")


def test_protection_is_seen(model):
    assert not helper(model, "IsProtected", "Sheet1")
    assert helper(model, "CanAddSheets")
    do(model, "ActiveSheet.Protect\nActiveWorkbook.Protect Structure:=True")
    assert helper(model, "IsProtected", "Sheet1")
    assert not helper(model, "CanAddSheets")


def test_pages_are_set_without_the_printer_which_is_then_reconnected():
    [body] = re.findall(r"(?s)Sub SetPages.*?End Sub", build.modules()["Helpers"])
    before, meanwhile, after = re.split("TalkToPrinter (?:False|True)", body)
    assert [part.count(".PageSetup.") for part in (before, meanwhile, after)] == [1, 7, 0]
    assert body.index("TalkToPrinter False") < body.index("TalkToPrinter True")
