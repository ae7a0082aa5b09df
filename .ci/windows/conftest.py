"""A planner's Windows computer, under the Wine that `run` has set up."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.excel.vba_host import VbaHost
from tests.support import ROOT
from xlbus.excel.addin.systems import Windows

HERE = Path(__file__).parent


class Computer:
    def __init__(self, folder):
        self.drive = folder / "prefix/drive_c"
        self.home = self.drive / "users" / os.environ["USER"]
        self.python = self.home / "AppData/Roaming/uv/tools/xlbus/Scripts/python.exe"
        self.system = Windows(self.home, self.home / "AppData/Roaming", "cp1252")
        # Nothing of this machine's own Python, pip or uv reaches Windows.
        kept = re.compile("WINE|(USER|HOME|PATH|LC_ALL)$|OPENBLAS")
        self.environment = {key: value for key, value in os.environ.items() if kept.match(key)}
        programs = folder / "python", self.home / ".local/bin"
        self.environment["WINEPATH"] = ";".join(map(self.path, programs))

    def path(self, path):
        inside = path.is_relative_to(self.drive)
        return (f"C:/{path.relative_to(self.drive)}" if inside else f"Z:{path}").replace("/", "\\")

    def run(self, *command, given="", folder=".", status=0):
        """Run a program, and return what it printed. Under Wine, Python needs pipes."""
        words = [self.path(word) if isinstance(word, Path) else word for word in command]
        done = subprocess.run(
            ["wine", *words],
            input=given,
            cwd=self.home / folder,
            env=self.environment,
            capture_output=True,
            encoding="cp1252",
            errors="replace",
            timeout=900,  # against a hang. On a busy machine, compiling takes minutes
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr if status else done.stdout

    def vba(self):
        """The installed add-in's VBA, which gives the commands that Excel would run."""
        return VbaHost(self.system, self.drive)


@pytest.fixture(scope="session")
def windows():
    """Has xlbus, installed by the tutorial's own line, and its add-in."""
    folder = Path(os.environ["XLBUS_WINE"])
    computer = Computer(folder)
    [wheel] = folder.glob("wheels/uv-*.whl")
    with ZipFile(wheel) as archive:
        [uv] = [name for name in archive.namelist() if name.endswith("/uv.exe")]
        (folder / "python/uv.exe").write_bytes(archive.read(uv))
    settings = computer.home / "AppData/Roaming/uv/uv.toml"
    settings.parent.mkdir(parents=True, exist_ok=True)
    wheels = computer.path(folder / "wheels")
    settings.write_text(f"offline = true\nno-index = true\nfind-links = ['{wheels}']\n")

    project = computer.home / "Downloads/xlbus más"
    shutil.copytree(ROOT, project, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    [line] = re.findall(r"(?m)^uv tool install .*", (ROOT / "docs/tutorial.md").read_text("utf-8"))
    computer.run(*line.split(), folder=project)
    startup = shutil.copytree(HERE / "startup", computer.home / "startup")
    (project / "tests").rename(startup / "tests")
    shutil.rmtree(project)

    computer.environment["PYTHONPATH"] = computer.path(startup)
    computer.run("xlbus", "addin", "install")
    return computer
