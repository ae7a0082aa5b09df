import sys
from io import BytesIO
from types import SimpleNamespace

import pytest
import xlwings as xw

from tests.excel.sample import WORKBOOK
from tests.excel.standin.books import Engine
from tests.excel.udf_host import udf_caller
from xlbus.excel import ribbon, writer
from xlbus.excel.addin import doctor, install
from xlbus.excel.addin.build import build
from xlbus.excel.addin.systems import MacOS, Windows


@pytest.fixture(autouse=True)
def home(request, tmp_path, monkeypatch):
    """A home folder with all that troubles a path. Only real Excel needs the real one."""
    folder = tmp_path / "José O'Ñ (planner)"
    folder.mkdir()
    if not request.node.get_closest_marker("excel"):
        for variable in ("HOME", "USERPROFILE", "APPDATA"):
            monkeypatch.setenv(variable, str(folder))
    return folder


@pytest.fixture
def windows(home, built_once):
    return Windows(home, home / "AppData/Roaming", "cp1252")


@pytest.fixture
def macos(home, built_once):
    return MacOS(home)


@pytest.fixture(params=["windows", "macos"])
def system(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xlbus.xlam"
    path.write_bytes(build())
    return path


@pytest.fixture
def built_once(addin, monkeypatch):
    for module in (install, doctor):
        monkeypatch.setattr(module, "build", addin.read_bytes)


@pytest.fixture
def figures_only(monkeypatch):
    """Leaves out the result tabs' looks, which are slow to draw. test_writer.py has them."""
    monkeypatch.setattr(writer, "_LOOKS", ())


@pytest.fixture
def excel(tmp_path, monkeypatch):
    """The stand-in's application, registered as xlwings's engine for Excel."""
    engine = xw.Engine(impl=Engine(tmp_path))
    monkeypatch.setitem(xw.engines.engines_by_name, "excel", engine)
    monkeypatch.setattr(xw.engines, "active", engine)
    monkeypatch.setattr(ribbon, "sys", SimpleNamespace(platform="darwin", exit=sys.exit))
    return engine.impl.apps[0]


@pytest.fixture
def book(excel):
    """A small route, open in the stand-in."""
    return excel._open(BytesIO(WORKBOOK), "Line 7.xlsx")


@pytest.fixture
def call(excel, monkeypatch):
    """Calls a worksheet function as xlwings's server on Windows would."""
    return udf_caller(monkeypatch)
