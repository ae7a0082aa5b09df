"""Blocks and duties for whole agencies, each checked, and blocks at the limit of size."""

import json
import tempfile
from pathlib import Path
from time import process_time

import numpy as np

import xlbus
from benchmarks.schedule_checker import Agency
from benchmarks.timing import hardware, peak_megabytes
from xlbus.model import limits
from xlbus.report.schedule.figures import as_json

AGENCIES = Path(__file__).parents[2] / "shared" / "trips"
BLOCK = """
import json, pathlib, sys, time
from xlbus.schedules.sources import read_service_at
from xlbus.scheduling.vehicles import Blocks
folder = pathlib.Path(sys.argv[1])
fleet = Blocks.anew(read_service_at(folder)).fleet
(folder / "found.json").write_text(json.dumps([fleet, time.process_time()]))
"""


def synthetic(folder: Path, routes: int, trips_each_way: int, seed: int) -> Path:
    """Routes with two peaks, each between two places of its own, in a city 20 km across."""
    rng, minutes = np.random.default_rng(seed), np.arange(300, 1380)
    busy = 1 + np.exp(-(((minutes - 480) / 70) ** 2)) + np.exp(-(((minutes - 1050) / 90) ** 2))
    spots = 45 + rng.random((2 * routes, 2)) * [0.18, 0.25]
    places = ["place,lat,lon", *(f"p{n},{lat:.6f},{lon:.6f}" for n, (lat, lon) in enumerate(spots))]
    trips = ["trip,route,from,departure,to,arrival"]
    for start in range(2 * routes):
        run = round(10 + 250 * float(np.hypot(*(spots[start] - spots[start ^ 1]))))
        shares = (np.arange(trips_each_way) + rng.random()) / trips_each_way
        for time in np.interp(shares, busy.cumsum() / busy.sum(), minutes).astype(int):
            leaves, arrives = (f"{each // 60}:{each % 60:02}" for each in (time, time + run))
            trips.append(f"{len(trips)},{start // 2},p{start},{leaves},p{start ^ 1},{arrives}")
    folder.mkdir()
    files = {"places": places, "trips": trips, "settings": ["setting,value", "Depot,p0"]}
    for name, lines in files.items():
        (folder / f"{name}.csv").write_text("\n".join(lines))
    return folder


def row(folder: Path) -> str:
    start = process_time()
    found = xlbus.schedule(folder)
    seconds = process_time() - start
    Agency(folder).check(as_json(found))
    today = f"{found.today.fleet}, {found.today.platform_hours:.1f}" if found.today else ""
    return (
        f"| {folder.name} | {len(found.trips):,} | {today} | {found.fleet},"
        f" {found.platform_hours:.1f} | {found.duties}, {found.paid_hours:.1f} |"
        f" {found.least_paid_hours:.1f} | {found.gap:.1%} | {seconds:.0f} |"
    )


def main() -> None:
    print(hardware(), end="\n\n")
    print(
        "| Agency | Trips | Today: buses, platform hours | Blocked anew | Duties, paid hours |"
        " Least paid hours | Gap | CPU seconds |\n|---|---|---|---|---|---|---|---|"
    )
    with tempfile.TemporaryDirectory() as temporary:
        xlbus.schedule(synthetic(Path(temporary, "compiling"), 1, 5, 0))
        real = sorted(path.parent for path in AGENCIES.glob("*/trips.csv"))
        for folder in *real, synthetic(Path(temporary, "synthetic"), 8, 30, 1):
            print(row(folder), flush=True)
        if not real:
            print(f"\nThere are no real agencies at {AGENCIES}.")
        each_way = limits.TRIPS // limits.PLACES
        largest = synthetic(Path(temporary, "largest"), limits.PLACES // 2, each_way, 2)
        megabytes = peak_megabytes("-c", BLOCK, largest)
        fleet, seconds = json.loads((largest / "found.json").read_text())
    print(
        f"\nBlocking {limits.TRIPS:,} synthetic trips between {limits.PLACES:,} places, on"
        f" {fleet:,} buses, took {megabytes:,.0f} MB and {seconds:.0f} CPU seconds."
    )
