import shlex
import shutil
import subprocess
import sys
import venv
from contextlib import nullcontext
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from xlbus.excel.addin import doctor, systems
from xlbus.excel.addin.commands import app
from xlbus.excel.addin.install import install, remove
from xlbus.excel.faults import explain
from xlbus.model.errors import XlbusError

pytestmark = pytest.mark.skipif(
    sys.platform == "win32", reason="stands shell scripts in for Python"
)

RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
DEFENDER_RULES = r"Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"


@pytest.fixture
def python(home):
    """This Python, at a path with spaces and accents, with the DLLs that Windows would have."""
    path = home / "entorno virtual/Scripts/python.exe"
    path.parent.mkdir(parents=True)
    path.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n')
    path.chmod(0o755)
    for bits in (32, 64):
        (path.parents[1] / f"xlwings{bits}-{version('xlwings')}.dll").touch()
    return path


@pytest.fixture(autouse=True)
def registry(monkeypatch):
    values = {}

    def query(key, name):
        if (key, name) not in values:
            raise FileNotFoundError
        return values[key, name], 4

    winreg = SimpleNamespace(
        HKEY_CURRENT_USER=0,
        HKEY_LOCAL_MACHINE=1,
        OpenKey=lambda _, key: nullcontext(key),
        QueryValueEx=query,
    )
    monkeypatch.setitem(sys.modules, "winreg", winreg)
    return values


@pytest.fixture
def any_python_starts(monkeypatch):
    monkeypatch.setattr(doctor, "_starts", lambda _: doctor.Check("starts", True, ""))


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def failures(system):
    return "\n".join(str(check) for check in doctor.examine(system) if not check.holds)


def test_windows_gets_the_addin_and_settings_in_its_code_page(windows, home):
    install(windows, Path(r"C:\Users\José Ñ\env\Scripts\python.exe"))
    assert files_in(home) == {
        "AppData/Roaming/Microsoft/Excel/XLSTART/xlbus.xlam",
        ".xlbus/xlbus.conf",
    }
    assert windows.settings.read_bytes() == (
        b'"INTERPRETER_WIN","C:\\Users\\Jos\xe9 \xd1\\env\\Scripts\\python.exe"\r\n'
    )


def test_macos_gets_the_addin_its_script_and_ascii_settings(macos, home):
    install(macos, Path("/Users/josé/my env/bin/python"))
    assert files_in(home) == {
        "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized"
        "/Excel/xlbus.xlam",
        "Library/Containers/com.microsoft.Excel/Data/xlbus.conf",
        "Library/Application Scripts/com.microsoft.Excel/xlbus.applescript",
        ".xlbus/python",
    }
    assert macos.settings.read_bytes().isascii()
    assert macos.interpreter() == Path("/Users/josé/my env/bin/python")


def test_a_path_that_vba_cannot_spell_is_refused_before_anything_is_written(windows, home):
    with pytest.raises(XlbusError, match="code page has no 'Ł'"):
        install(windows, Path(r"C:\Łódź\python.exe"))
    assert not files_in(home)


def test_the_stores_python_is_refused_before_anything_is_written(windows, home, monkeypatch):
    package = "PythonSoftwareFoundation.Python.3.13_3.13.5.0_x64__qbz5n2kfra8p0"
    monkeypatch.setattr(sys, "base_prefix", rf"C:\Program Files\WindowsApps\{package}")
    with pytest.raises(XlbusError, match="Microsoft Store"):
        install(windows, Path(r"C:\env\Scripts\python.exe"))
    assert not files_in(home)


def test_the_startup_folder_has_the_name_that_office_gives_it(registry, monkeypatch):
    monkeypatch.setattr(systems, "sys", SimpleNamespace(platform="win32"))
    assert systems.this_system().addin.parent.name == "XLSTART"
    registry[r"Software\Microsoft\Office\16.0\Common\General", "Xlstart"] = "XLINICIO"
    assert systems.this_system().addin.parent.name == "XLINICIO"


def test_an_addin_that_cannot_be_replaced_leaves_the_settings_alone(system, python):
    install(system, python)
    system.addin.unlink()
    system.addin.mkdir()
    with pytest.raises(XlbusError, match="Close Excel"):
        install(system, Path("/another/python"))
    assert system.interpreter() == python


def test_remove_takes_ours_and_nothing_else(system, python, home):
    system.addin.parent.mkdir(parents=True)
    system.addin.with_name("PERSONAL.XLSB").touch()
    before = files_in(home)
    install(system, python)
    explain(RuntimeError("leaves a log"))
    assert system.addin in remove(system)
    assert files_in(home) == before
    assert remove(system) == []


def test_doctor_passes_a_sound_installation(system, python):
    install(system, python)
    assert failures(system) == ""


def test_doctor_says_to_install_where_nothing_is(system):
    assert failures(system).count("xlbus addin install") == 2


def test_doctor_sees_a_stale_addin_and_a_python_that_has_gone(system, python):
    install(system, python)
    system.addin.write_bytes(b"an earlier version")
    python.unlink()
    for claim in ("up to date", "where the add-in expects it", "That Python starts"):
        assert claim in failures(system)


def test_doctor_sees_a_python_with_another_xlwings(system, python):
    install(system, python)
    python.write_text("#!/bin/sh\necho 0.1.0 0.30.0\n")
    assert "That Python starts" in failures(system)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a Python with neither library")
@pytest.mark.parametrize(("platform", "library"), [("win32", "pywintypes"), ("darwin", "aem")])
def test_doctor_sees_a_back_end_that_xlwings_could_not_import(
    windows, python, monkeypatch, platform, library
):
    install(windows, python)
    pretence = f"import sys, xlbus.excel.ribbon; sys.platform = {platform!r}\n"
    monkeypatch.setattr(doctor, "_PROBE", pretence + doctor._PROBE)
    assert f"No module named '{library}'" in failures(windows)


@pytest.mark.usefixtures("any_python_starts")
def test_doctor_sees_onedrive_and_a_missing_dll(windows, home):
    install(windows, home / "OneDrive - Transit/env/python.exe")
    assert "OneDrive, which" in failures(windows)
    assert f"xlwings64-{version('xlwings')}.dll" in failures(windows)


@pytest.mark.usefixtures("any_python_starts")
def test_doctor_reads_the_trust_center_and_lets_policy_win(windows, python, registry):
    install(windows, python)
    key = r"\Microsoft\Office\16.0\Excel\Security\Trusted Locations"
    registry["Software" + key, "AllLocationsDisabled"] = 1
    assert "Disable all Trusted Locations" in failures(windows)
    registry[r"Software\Policies" + key, "AllLocationsDisabled"] = 0
    assert failures(windows) == ""


@pytest.mark.usefixtures("any_python_starts")
@pytest.mark.parametrize(
    ("key", "name", "value"),
    [
        (rf"Software\Policies\{DEFENDER_RULES}", RULE, "{}"),
        (rf"Software\{DEFENDER_RULES}", RULE, "{}"),
        (
            r"Software\Policies\Microsoft\Windows Defender\Policy Manager",
            "ASRRules",
            f"be9ba2d9-53ea-4cdc-84e5-9b1eeee46550=1|{RULE.upper()}={{}}",
        ),
    ],
    ids=["group policy", "local", "intune"],
)
def test_doctor_sees_defenders_rule_where_it_blocks(windows, python, registry, key, name, value):
    install(windows, python)
    for mode, blocks in {0: False, 1: True, 2: False, 6: True}.items():  # off, block, audit, warn
        registry[key, name] = value.format(mode)
        assert ("child processes" in failures(windows)) == blocks


@pytest.mark.usefixtures("any_python_starts")
def test_doctor_sees_a_lost_script_and_a_refused_permission(macos, python):
    install(macos, python)
    macos.script.unlink()
    explain(RuntimeError("Command failed: OSERROR: -1743 The user has declined permission"))
    assert "xlbus.applescript" in failures(macos)
    assert "Privacy & Security > Automation" in failures(macos)


def test_the_commands_refuse_a_system_without_excel(monkeypatch):
    monkeypatch.setattr(systems, "sys", SimpleNamespace(platform="linux"))
    assert "Windows or macOS" in str(CliRunner().invoke(app, ["install"]).exception)


@pytest.mark.parametrize("platform", ["win32", "darwin"])
def test_the_commands_install_compile_and_remove(platform, home, monkeypatch):
    from xlbus.excel.addin import warm_up

    runs = []
    monkeypatch.setattr(warm_up, "warm_up", lambda: runs.append("compiled"))
    monkeypatch.setattr(systems, "sys", SimpleNamespace(platform=platform))
    invoke = CliRunner().invoke
    assert "checks failed" in str(invoke(app, ["doctor"]).exception)
    assert "Restart Excel" in invoke(app, ["install"]).output
    assert runs == ["compiled"]
    assert systems.this_system().interpreter() == Path(sys.executable)
    assert "xlbus.xlam" in invoke(app, ["remove"]).output
    assert not files_in(home)


FROM_THE_WHEEL = """
import sys, types, xlbus
from pathlib import Path
from xlbus.excel.addin import doctor, install, systems

assert Path(xlbus.__file__).is_relative_to(sys.prefix)
systems.office_setting = lambda key, name: None
for platform in ("win32", "darwin"):
    systems.sys = types.SimpleNamespace(platform=platform)
    system = systems.this_system()
    install.install(system, Path(sys.executable))
    assert system.addin.read_bytes() == Path(sys.argv[1]).read_bytes()
    assert system.interpreter() == Path(sys.executable)
    if platform == "darwin":
        assert all(check.holds for check in doctor.examine(system))
    assert install.remove(system)
"""


def test_an_installed_wheel_installs_the_same_addin(addin, home, tmp_path):
    hatchling = pytest.importorskip("hatchling.builders.wheel", reason="builds the wheel")
    [wheel] = hatchling.WheelBuilder(str(Path(__file__).parents[2])).build(
        directory=str(tmp_path), versions=["standard"]
    )
    environment = home / "entorno más nuevo"
    venv.create(environment, symlinks=True)
    [packages] = environment.glob("lib/*/site-packages")
    shutil.unpack_archive(wheel, packages, "zip")  # this Python may have no pip
    (packages / "libraries.pth").write_text("\n".join(sys.path), encoding="utf-8")
    python = environment / "bin/python"
    subprocess.run([python, "-E", "-c", FROM_THE_WHEEL, addin], check=True, cwd=home)
