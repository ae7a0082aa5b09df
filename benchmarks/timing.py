"""Times taken side by side, so that a machine's moods fall on both sides of a ratio alike."""

import os
import platform
import subprocess
import sys
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple

from xlbus.batch.processes import cores


class Result(NamedTuple):
    what: str
    measured: str
    target: str = ""
    met: bool | None = None
    detail: str = ""

    def __str__(self) -> str:
        met = {True: "yes", False: "**no**", None: ""}[self.met]
        return f"| {self.what} | {self.measured} | {self.target} | {met} | {self.detail} |"


HEADER = "| What | Measured | Target | Met | Detail |\n|---|---|---|---|---|"


def interleaved(rounds: int, *tasks: Callable[[], object]) -> list[list[float]]:
    """The seconds of each task in each round. Every other round runs backwards."""
    seconds = [[] for _ in tasks]
    for number in range(rounds):
        for task, times in list(zip(tasks, seconds, strict=True))[:: (-1) ** number]:
            start = perf_counter()
            task()
            times.append(perf_counter() - start)
    return seconds


def ratio(
    what: str,
    top: list[float],
    bottom: list[float],
    at_most: float | None = None,
    at_least: float | None = None,
) -> Result:
    """The median of the rounds' own ratios."""
    ratios = [one / other for one, other in zip(top, bottom, strict=True)]
    middle = median(ratios)
    spread = f"{_times(min(ratios))} to {_times(max(ratios))} in {len(ratios)} rounds"
    detail = f"{median(top):.3g} s against {median(bottom):.3g} s; "
    detail += spread if len(ratios) > 1 else "one round"
    target, met = "", None
    if at_most:
        target, met = f"at most {at_most}×", middle <= at_most
    if at_least:
        target, met = f"at least {at_least}×", middle >= at_least
    return Result(what, _times(middle), target, met, detail)


def python(*arguments: object, **environment: str) -> subprocess.CompletedProcess[str]:
    """A new Python, as a click starts. It keeps bytecode, which an installed xlbus has too."""
    command = [sys.executable, *map(str, arguments)]
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | environment
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    if done.returncode:
        raise RuntimeError(f"{command} failed:\n{done.stderr}")
    return done


def peak_megabytes(*arguments: object) -> float:
    """The most memory that Python takes with these arguments. Not for Windows.

    A small process starts it, since a child inherits its parent's peak.
    """
    starter = (
        "import resource, subprocess, sys;"
        "subprocess.run([sys.executable, *sys.argv[1:]], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    unit = 1 if sys.platform == "darwin" else 1024
    return int(python("-c", starter, *arguments).stdout) * unit / 1e6


def hardware() -> str:
    libraries = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "Numba", "SimPy"))
    python = f"Python {platform.python_version()}"
    return f"{_processor()}, {cores()} cores, {platform.system()}; {python}, {libraries}."


def _processor() -> str:
    listing = Path("/proc/cpuinfo")
    lines = listing.read_text().splitlines() if listing.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or platform.machine())


def _times(factor: float) -> str:
    return f"{factor:,.0f}×" if factor >= 100 else f"{factor:.3g}×"
