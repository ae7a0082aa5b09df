import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest
from oletools.olevba import VBA_Parser
from pyvbaanalysis import (
    ConditionalCompilationEnvironment,
    DiagnosticSeverity,
    analyze_workbook,
)
from typer.testing import CliRunner

from xlbus.excel.addin import build, xlwings_vba
from xlbus.excel.addin.commands import app
from xlbus.excel.formulas.functions import FORMULAS
from xlbus.model.errors import InputError, XlbusError

SYSTEM_PYTHON = "/usr/bin/python3"


def modules_of(addin):
    parser = VBA_Parser(str(addin))
    found = {Path(name).stem: code for *_, name, code in parser.extract_macros()}
    parser.close()
    return {name: code.replace("\r\n", "\n") for name, code in found.items()}


def test_another_process_builds_the_same_bytes(addin, tmp_path):
    program = "from xlbus.excel.addin.commands import app; app()"
    subprocess.run([sys.executable, "-c", program, "build", "-o", tmp_path / "a.xlam"], check=True)
    assert (tmp_path / "a.xlam").read_bytes() == addin.read_bytes()


@pytest.mark.parametrize("name", ["route.xlsx", "absent/xlbus.xlam"])
def test_build_refuses_a_bad_target(tmp_path, name):
    result = CliRunner().invoke(app, ["build", "-o", str(tmp_path / name)])
    assert isinstance(result.exception, InputError)
    assert not (tmp_path / name).exists()


def test_the_commands_import_nothing_heavy():
    program = "import sys, xlbus.excel.addin.commands; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"numpy", "xlwings", "openpyxl", "pyopenvba", "numba"} & set(loaded)


def test_olevba_reads_the_sources_back(addin):
    found = modules_of(addin)
    for name, source in (build.modules() | {"ThisWorkbook": build.workbook_events()}).items():
        assert source.isascii(), "VBA would read anything else in the user's code page"
        assert source.strip() in found[name]


@pytest.mark.parametrize("mac", [False, True], ids=["windows", "macos"])
def test_the_linter_finds_nothing_in_our_vba_and_no_error_in_xlwingss(addin, mac):
    constants = {"Mac": mac, "Win32": not mac, "Win64": not mac, "VBA7": True}
    environment = ConditionalCompilationEnvironment(compiler_constants=constants)
    findings = analyze_workbook(addin, conditional_compilation=environment)
    assert {"Bridge", "Formulas", "Helpers", "Runner"} <= set(findings)
    assert not [
        (module, finding.message)
        for module, found in findings.items()
        for finding in found
        if finding.severity is DiagnosticSeverity.ERROR or module not in ("Runner", "Dictionary")
    ]


def test_a_cell_can_reach_none_of_xlwingss_procedures(addin):
    """Cells and shapes can call into plain modules, even private ones, but not into classes."""
    plain = [code for code in modules_of(addin).values() if "Attribute VB_Base" not in code]
    names = re.findall(r"(?m)^(?:Public |Private )?(?:Function|Sub) (\w+)", "\n".join(plain))
    assert "XlbusClick" in names
    assert not {"RunPython", "RunFrozenPython", "ExecuteWindows", "SaveConfigToFile"} & set(names)


def test_an_xlwings_that_cannot_be_confined_is_refused():
    with pytest.raises(XlbusError, match="cannot be built safely"):
        xlwings_vba.confined("Function RunPython()", [("ActiveWorkbook", "ThisWorkbook")])


def test_the_package_links_a_ribbon_whose_controls_have_icons_and_tips(addin):
    with ZipFile(addin) as package:
        links = ElementTree.fromstring(package.read("_rels/.rels"))
        [part] = [link.get("Target") for link in links if "ui/extensibility" in link.get("Type")]
        ribbon = ElementTree.fromstring(package.read(part))
    controls = ribbon.findall(".//{*}group/*")
    assert len(controls) == 13
    assert all(control.get("imageMso") and control.get("supertip") for control in controls)
    ids = [element.get("id") for element in ribbon.iter() if element.get("id")]
    assert len(ids) == len(set(ids)), "Excel hides a ribbon that repeats an id"


def test_the_wizard_gets_help_that_fits_excels_limit(addin):
    code = modules_of(addin)["Formulas"]
    for formula in FORMULAS.values():
        for text in (formula.help, *(argument.help for argument in formula.arguments)):
            assert len(text) <= 255
            assert text in code
    assert "Volatile" not in "".join(modules_of(addin).values())


def test_libreoffice_loads_it_and_runs_the_wrappers(addin, tmp_path):
    if not shutil.which("soffice") or not shutil.which(SYSTEM_PYTHON):
        pytest.skip("needs LibreOffice: apt-get install libreoffice-calc python3-uno")
    if subprocess.run([SYSTEM_PYTHON, "-c", "import uno"], capture_output=True).returncode:
        pytest.skip("needs LibreOffice's bridge: apt-get install python3-uno")
    driver = Path(__file__).with_name("libreoffice_driver.py")
    calls = {f.name: [7 for each in f.arguments if not each.optional] for f in FORMULAS.values()}
    command = [SYSTEM_PYTHON, driver, addin, tmp_path / "profile"]
    seen = json.loads(subprocess.check_output(command, input=json.dumps(calls), text=True))
    assert set(seen["modules"]) == set(modules_of(addin))
    assert seen["answers"] == {f.name: f"{f.name}:7:{len(f.arguments)}" for f in FORMULAS.values()}
