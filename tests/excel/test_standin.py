"""The stand-in must be no more obliging than Excel."""

import ast
import inspect
import re
from pathlib import Path

import pytest
import xlwings as xw
from pyopenvba.apps.excel import ExcelApplication

from tests.excel.standin import books, cells, charts, vba
from xlbus.excel.addin import build

STANDINS = {
    name: found
    for module in (books, cells, charts)
    for name, found in vars(module).items()
    if inspect.isclass(found) and found.__module__ == module.__name__
}


def members_in(back_end):
    """Read from source, since neither back end can be imported on the other's system."""
    tree = ast.parse(Path(xw.__file__).with_name(back_end).read_text("utf-8"))
    return {
        node.name: {each.name for each in node.body if isinstance(each, ast.FunctionDef)}
        | set(re.findall(r"self\.(\w+) = ", ast.unparse(node)))
        for node in tree.body
        if isinstance(node, ast.ClassDef)
    }


@pytest.mark.parametrize("back_end", ["_xlwindows.py", "_xlmac.py"])
def test_it_offers_only_what_the_real_back_end_implements(back_end):
    real = members_in(back_end)
    invented = {
        f"{name}.{member}"
        for name, standin in STANDINS.items()
        for member in vars(standin)
        if not member.startswith("_") and member not in real[name]
    }
    assert not invented


def test_its_helpers_are_those_of_the_vba():
    cases = re.findall(r'Case "([A-Z]\w+)": (.*)', build.modules()["Helpers"])
    assert {name: re.findall(r"\ba\((\d)\)", call) for name, call in cases} == {
        name: [str(position) for position in range(function.__code__.co_argcount - 1)]
        for name, function in vars(vba.Helpers).items()
        if not name.startswith("_")
    }


@pytest.mark.parametrize(
    "text",
    ["0067", "'0067", "''x", "4900084E2", "1-2", "12%", "25:30", "true", "Calle 5", "", "=1"],
)
def test_it_reads_text_as_pyopenvbas_model_of_excel_does(text):
    model = ExcelApplication()
    model.add_workbook()
    model.add_module('Sub Enter(text)\nRange("A1").Value = text\nEnd Sub', name="Typist")
    model.run("Enter", text)
    read = "Formula" if model.evaluate('Range("A1").HasFormula') else "Value2"
    assert cells.typed(text)[0] == pytest.approx(model.evaluate(f'Range("A1").{read}'))
