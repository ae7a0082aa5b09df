"""Make the .xlam from vba_shim/, with the examples and the worksheet functions filled in.

The same sources give the same bytes.
"""

import re
from io import BytesIO
from pathlib import Path
from string import Template
from tempfile import TemporaryDirectory
from xml.sax.saxutils import quoteattr
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from pyopenvba import ExcelFile, VBAModuleKind

import xlbus
from xlbus.examples import EXAMPLES
from xlbus.excel.addin.xlwings_vba import runner_classes
from xlbus.excel.formulas import example
from xlbus.excel.formulas.functions import FORMULAS
from xlbus.excel.formulas.signature import Formula

_RIBBON_PART = "customUI/customUI14.xml"
_RIBBON_LINK = (
    f'<Relationship Id="ribbon" Target="{_RIBBON_PART}" '
    'Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"/>'
)


def build() -> bytes:
    parts = _parts_with_vba()
    parts[_RIBBON_PART] = ribbon().encode()
    end = b"</Relationships>"
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(end, _RIBBON_LINK.encode() + end)
    # pyopenvba's blank add-in names its own author.
    author = rb"(<dc:creator>|<cp:lastModifiedBy>)[^<]*"
    parts["docProps/core.xml"] = re.sub(author, rb"\1xlbus", parts["docProps/core.xml"])
    return _zipped(parts)


def ribbon() -> str:
    buttons = (
        f'<button id="open_example.{name}" label={quoteattr(label)} onAction="XlbusClick"/>'
        for name, label in {**EXAMPLES, example.NAME: example.LABEL}.items()
    )
    return Template(_read("ribbon.xml")).substitute(examples="\n".join(buttons))


def modules() -> dict[str, str]:
    formulas = Template(_read("Formulas.bas")).substitute(
        wrappers="\n\n".join(map(_wrapper, FORMULAS.values())),
        descriptions="\n".join(map(_description, FORMULAS.values())),
    )
    return {"Bridge": _read("Bridge.bas"), "Helpers": _read("Helpers.bas"), "Formulas": formulas}


def workbook_events() -> str:
    return _read("ThisWorkbook.cls")


def _wrapper(formula: Formula) -> str:
    declared = ", ".join("Optional " * each.optional + each.name for each in formula.arguments)
    passed = ", ".join(each.name for each in formula.arguments)
    return (
        f"Public Function {formula.name}({declared})\n"
        f'    {formula.name} = XlbusEvaluate(Array("{formula.name}", {passed}))\n'
        "End Function"
    )


def _description(formula: Formula) -> str:
    arguments = ", _\n            ".join(_literal(each.help) for each in formula.arguments)
    return (
        f'    Application.MacroOptions Macro:="\'" & ThisWorkbook.Name & "\'!{formula.name}", _\n'
        f"        Description:={_literal(formula.help)}, _\n"
        f"        Category:=category, ArgumentDescriptions:=Array( _\n            {arguments})"
    )


def _literal(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _read(name: str) -> str:
    package = Path(xlbus.__file__).parent
    in_wheel, in_checkout = package / "vba_shim", package.parent / "vba_shim"
    return ((in_wheel if in_wheel.is_dir() else in_checkout) / name).read_text(encoding="utf-8")


def _parts_with_vba() -> dict[str, bytes]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "xlbus.xlam")
        with ExcelFile.create_new(path) as addin:
            project = addin.vba_project()
            for name, source in modules().items():
                project.add_module(name, _crlf(source))
            for name, source in runner_classes().items():
                project.add_module(name, _crlf(source), kind=VBAModuleKind.other)
            project.delete_module("Module1")
            addin.set_module("ThisWorkbook", _crlf(workbook_events()))
            addin.save()
        with ZipFile(path) as package:
            return {name: package.read(name) for name in package.namelist()}


def _crlf(source: str) -> str:
    return source.replace("\n", "\r\n")


def _zipped(parts: dict[str, bytes]) -> bytes:
    buffer = BytesIO()
    with ZipFile(buffer, "w") as package:
        for name, content in parts.items():
            package.writestr(ZipInfo(name), content, ZIP_DEFLATED)  # a ZipInfo has a fixed date
    return buffer.getvalue()
