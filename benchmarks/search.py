"""The time that a two-way plan takes: in bands, with turnbacks, and against the last release."""

import subprocess
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import xlbus
from benchmarks.lines import REAL, ROOT
from benchmarks.routes import with_turnbacks
from benchmarks.timing import HEADER, interleaved, python, ratio

LAST_RELEASE = "1c353b2"
ROUTES = [REAL.parent / "routes" / name for name in ("geneva_3", "geneva_5", "xiamen_230")]


def run_from(source: Path) -> None:
    """`-P` keeps the working folder's xlbus off the path."""
    for route in ROUTES:
        python("-P", "-m", "xlbus", "run", route, "--json", PYTHONPATH=str(source))


def main() -> None:
    print(HEADER)
    lines = [xlbus.read(route) for route in ROUTES]
    xlbus.plan(lines[0])
    banded = [line.with_settings(headways="bands") for line in lines]
    kinds = lines, banded, list(map(with_turnbacks, lines))
    plain, bands, turnbacks = interleaved(3, *(lambda k=k: [*map(xlbus.plan, k)] for k in kinds))
    print(ratio("Three two-way plans in bands, over `any`", bands, plain))
    print(ratio("The same with four turnbacks, over none", turnbacks, plain, at_most=4))
    with TemporaryDirectory() as folder:
        source = subprocess.check_output(["git", "archive", LAST_RELEASE, "xlbus"], cwd=ROOT)
        subprocess.run(["tar", "x", "-C", folder], input=source, check=True)
        run_from(Path(folder))
        now, before = interleaved(3, partial(run_from, ROOT), partial(run_from, Path(folder)))
    print(ratio("`xlbus run` on those routes, over the last release", now, before, at_most=1))
