"""The speed of whole commands, each in a new Python."""

import shutil
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import xlbus
from benchmarks.timing import Result, interleaved, peak_megabytes, python, ratio
from xlbus.batch.processes import cores
from xlbus.examples import example_entries
from xlbus.files import new_workbook

# Those that `xlbus run` uses. The command line is itself made of Typer and Rich.
HEAVY = "numpy", "scipy.special", "numba", "pulp", "highspy", "openpyxl", "lxml.etree", "xlsxwriter"
BARE_SCRIPT = f"import sys, typer, {', '.join(HEAVY)}; openpyxl.load_workbook(sys.argv[1])"
SHARED = Path(__file__).parents[2] / "shared"
MEGABYTES = {"lines/bengaluru_purple": 1000, "routes/transmilenio_calle80": 2000}
CALIBRATE = "import sys, xlbus as x; x.run(x.read(sys.argv[1]).with_settings(method='calibrated'))"
BATCH_ROUTES = 100

command = partial(python, "-m", "xlbus")


def workbook(folder: Path, pieces: int = 1) -> Path:
    """The example, with each row of its demand cut into pieces: the same riders in more rows."""
    entries = example_entries("realistic")
    demand = {key: np.repeat(values, pieces) for key, values in entries.tables["demand"].items()}
    minutes = (demand["end"] - demand["start"]) / pieces
    start = demand["start"] + minutes * (np.arange(len(minutes)) % pieces)
    demand |= {"start": start, "end": start + minutes, "passengers": demand["passengers"] / pieces}
    tables = {**entries.tables, "demand": {key: each.tolist() for key, each in demand.items()}}
    path = folder / f"realistic-{pieces}.xlsx"
    path.write_bytes(new_workbook(replace(entries, tables=tables)))
    return path


def run(book: Path, method: str, *options: str, **environment: str) -> None:
    with TemporaryDirectory() as folder:
        command(
            "run", book, "--method", method, "-o", Path(folder, "out.xlsx"), *options, **environment
        )


def against_a_bare_script(folder: Path) -> Iterator[Result]:
    book = workbook(folder)
    run(book, "calibrated")
    riano, bare, calibrated = interleaved(
        5,
        partial(run, book, "riano"),
        partial(python, "-c", BARE_SCRIPT, book),
        partial(run, book, "calibrated"),
    )
    over = "over a script that imports the libraries and reads the workbook"
    yield ratio(f"`xlbus run`, riano, {over}", riano, bare, at_most=2.5)
    yield ratio("The same, calibrated", calibrated, bare, at_most=3.5)


def help_imports() -> Iterator[Result]:
    log = python("-X", "importtime", "-m", "xlbus", "--help").stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    heavy = imported & {name.partition(".")[0] for name in (*HEAVY, "xlwings", "distributed")}
    what = "Libraries that `xlbus --help` imports, other than Typer and Rich"
    yield Result(what, str(len(heavy)), "0", not heavy, ", ".join(sorted(heavy)))


def first_click(folder: Path) -> Iterator[Result]:
    """The installer's own step, on an empty cache, without touching this machine's Excel."""
    cache = folder / "cache"
    warm_up = "from xlbus.excel.addin.warm_up import warm_up; warm_up()"
    python("-c", warm_up, NUMBA_CACHE_DIR=str(cache))
    installed = set(cache.rglob("*.nbc"))
    run(workbook(folder), "calibrated", NUMBA_CACHE_DIR=str(cache))
    late = set(cache.rglob("*.nbc")) - installed
    what = "Kernels compiled by the first run after the add-in's warm-up"
    met = bool(installed) and not late
    yield Result(what, str(len(late)), "0", met, f"the warm-up compiled {len(installed)}")


def more_rows(folder: Path) -> Iterator[Result]:
    """Within one Python, since start-up would hide the growth."""

    def study(book: Path) -> None:
        xlbus.run(xlbus.read(book).with_settings(method="riano"))

    usual, long = workbook(folder), workbook(folder, pieces=10)
    study(usual)
    times = interleaved(3, partial(study, long), partial(study, usual))
    yield ratio("`read` and `run`, ten times the rows of demand", *times, at_most=12)


def two_directions(folder: Path) -> Iterator[Result]:
    """Each route against its first direction alone, which is planned for the fewest trips."""
    example = folder / "two-way.xlsx"
    example.write_bytes(new_workbook(example_entries("two-way")))
    run(example, "calibrated")
    for route in example, *sorted(SHARED.glob("routes/*/")):
        first = xlbus.read(route).directions[0].name
        alone = "--set", "Directions=one", "--set", f"Use rows where=Direction={first}"
        times = interleaved(
            3, partial(run, route, "calibrated"), partial(run, route, "calibrated", *alone)
        )
        yield ratio(f"`xlbus run`, two directions over one: {route.stem}", *times, at_most=4)


def memory() -> Iterator[Result]:
    for name, most in MEGABYTES.items():
        path = SHARED / name
        what, target = f"Peak memory to calibrate {path.name}", f"under {most:,} MB"
        if not path.exists() or sys.platform == "win32":
            yield Result(what, "skipped", target, detail="needs ../shared, and not Windows")
            continue
        megabytes = peak_megabytes("-c", CALIBRATE, path)
        yield Result(what, f"{megabytes:,.0f} MB", target, megabytes < most)


def two_cores(folder: Path) -> Iterator[Result]:
    """One round, since each side takes minutes."""
    what = f"`xlbus batch` of {BATCH_ROUTES} routes, riano, one core over two"
    if cores() < 2:
        yield Result(what, "skipped", detail="needs two cores")
        return
    book, routes = workbook(folder), folder / "routes"
    routes.mkdir()
    for number in range(BATCH_ROUTES):
        shutil.copy(book, routes / f"{number}.xlsx")

    def batch(jobs: int) -> None:
        with TemporaryDirectory() as output:
            command("batch", routes, "-o", output, "--method", "riano", "--jobs", jobs)

    yield ratio(what, *interleaved(1, partial(batch, 1), partial(batch, 2)), at_least=1.7)
