"""A network on one budget: what it gives, what a frontier costs, and how the time grows."""

import json
import sys
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

import numpy as np

import xlbus
from benchmarks.lines import ROOT
from benchmarks.timing import HEADER, Result, hardware, python, ratio
from xlbus.inputs import read_path
from xlbus.network.frontier import around, frontier
from xlbus.schedules.routes import plan_at
from xlbus.simulation import simulate_one
from xlbus.simulation.days import THREADS
from xlbus.study.warm_up import compile_kernels

GENEVA = ROOT.parent / "shared/networks/geneva"
SETTINGS = ("Headways", "bands"), ("Depot run (min)", "15")
BUDGETS = (81, 1237), (75, 1232)  # buses, and platform hours a day
FEW, MANY = 20, 200
# A batch with workers of its own, which it waits for, so that their use is counted with its own.
MEASURED = (
    "import resource, subprocess, sys;"
    "subprocess.run([sys.executable, '-m', 'xlbus', 'batch', *sys.argv[1:]], check=True);"
    "used = resource.getrusage(resource.RUSAGE_CHILDREN);"
    "print(used.ru_utime + used.ru_stime, used.ru_maxrss)"
)


def batch(*arguments: object) -> tuple[dict, float, float]:
    """Its JSON, its CPU seconds, and the megabytes of its largest process. Not for Windows."""
    printed, used = python("-c", MEASURED, *arguments, "--json", "--jobs", 1).stdout.splitlines()
    seconds, peak = map(float, used.split())
    return json.loads(printed), seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def geneva(folder: Path) -> Iterator[Result]:
    options = [each for name, value in SETTINGS for each in ("--set", f"{name}={value}")]
    seconds = []
    for buses, hours in BUDGETS:
        budget = "--fleet", buses, "--hours", hours * 255
        result, used, megabytes = batch(GENEVA, "-o", folder, *options, *budget)
        seconds.append([used])
        wait, meeting = on_fresh_days([folder / f"{each.name}.xlsx" for each in GENEVA.iterdir()])
        bands = [len(way["bands"]) for each in result["routes"] for way in each["directions"]]
        yield Result(
            f"Geneva on {buses} buses and {hours:,} hours a day",
            f"{in_brief(result['total'])}; {wait:.3f} on fresh days",
            "every route meets its level on fresh days",
            all(meeting),
            f"{min(bands)} to {max(bands)} bands a direction; {megabytes:,.0f} MB",
        )
    yield Result("Geneva's recorded timetables", in_brief(result["today"]))
    yield ratio("The second budget over the first, in CPU time", seconds[1], seconds[0])


def in_brief(year: dict) -> str:
    hours = year["platform_hours_a_year"] / 255
    return f"{year['fleet']} buses, {hours:,.0f} hours, {year['wait_min']:.3f} min"


def on_fresh_days(results: list[Path]) -> tuple[float, list[bool]]:
    """The mean wait of the workbooks' plans on 400 days of another seed, and each one's verdict."""
    outcomes = [
        simulate_one(line.with_settings(seed=2024, replications=400), timetable)
        for line, timetable, _ in map(plan_at, results)
    ]
    waits, riders = zip(*((o.total.wait_min.mean, o.total.riders) for o in outcomes), strict=True)
    return float(np.average(waits, weights=riders)), [each.target_met for each in outcomes]


def frontier_costs(paths: list[Path]) -> Result:
    """Each route's frontier, with the plans around its middle one, over one plain plan."""
    compile_kernels()
    THREADS.set(1)
    plain, frontiers = [], []
    for path in paths:
        line, start = read_path(path, SETTINGS), process_time()
        xlbus.plan(line)
        plain.append(process_time() - start)
        plans = frontier(line)
        middle = plans[len(plans) // 2]
        fleet, total = middle.plan.fleet, middle.outcome.total
        price = total.wait_min.mean * total.riders / fleet.platform_hours
        around(line, fleet.size, fleet.platform_hours, price)
        frontiers.append(process_time() - start - plain[-1])
    result = ratio("A route's frontier over a plain plan", frontiers, plain, at_most=6)
    return result._replace(detail=result.detail.replace("rounds", "routes"))


def synthetic(folder: Path, routes: int) -> Path:
    """Small routes of five stations, each with its own length and riders, on a morning."""
    random = np.random.default_rng(1)
    for number in range(routes):
        minutes, riders = random.uniform(3, 7), random.lognormal(3, 0.6)
        pairs = [(i, j) for i in range(5) for j in range(i + 1, 5)]
        files = {
            "settings": ["setting,value", "Capacity,60", "Max headway (min),30", "Replications,20"],
            "route": ["station", *(f"S{i}" for i in range(5))],
            "travel_times": ["from,to,mean_min,sd_min"]
            + [f"S{i},S{i + 1},{minutes:.1f},{minutes / 5:.1f}" for i in range(4)],
            "demand": ["start,end,origin,destination,passengers"]
            + [f"6:00,10:00,S{i},S{j},{2 * riders:.0f}" for i, j in pairs],
            "timetable": ["departure", *(f"{m // 60}:{m % 60:02}" for m in range(375, 601, 15))],
        }
        (folder / str(number)).mkdir(parents=True)
        for name, lines in files.items():
            (folder / str(number) / f"{name}.csv").write_text("\n".join(lines))
    return folder


def growth(folder: Path) -> Iterator[Result]:
    each = {}
    for routes in FEW, MANY:
        inputs, output = synthetic(folder / f"in{routes}", routes), folder / f"out{routes}"
        result, seconds, megabytes = batch(inputs, "-o", output, "--hours=today", "--fleet=today")
        each[routes] = [seconds / routes]
    what = f"CPU time a route, {MANY} synthetic routes over {FEW}"
    yield ratio(what, each[MANY], each[FEW], at_most=1.2)
    yield Result("Its largest process", f"{megabytes:,.0f} MB", "under 2 GB", megabytes < 2000)
    yield Result("Its plan", in_brief(result["total"]), detail=f"today {in_brief(result['today'])}")


def main() -> None:
    print(hardware(), HEADER, sep="\n\n")
    examples = [ROOT / f"workbooks/{name}.xlsx" for name in ("two-way", "realistic")]
    with TemporaryDirectory() as temporary:
        real = geneva(Path(temporary, "geneva")) if GENEVA.is_dir() else ()
        for result in chain(real, growth(Path(temporary))):
            print(result, flush=True)
    print(frontier_costs([*sorted(GENEVA.glob("*/")), *examples]))
