"""The lines that methods are measured on."""

import math
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path

import xlbus
from xlbus.examples import SCENARIOS
from xlbus.model.demand import Demand
from xlbus.model.direction import Direction
from xlbus.model.line import Line
from xlbus.model.route import Route, Station
from xlbus.model.settings import Settings
from xlbus.model.travel import TravelTimes

ROOT = Path(__file__).parents[1]
REAL = ROOT.parent / "shared/lines"


def all_lines() -> Iterator[tuple[str, Line]]:
    if not REAL.is_dir():
        print("The real lines are left out: there is no folder ../shared/lines.\n")
    for folder in sorted(REAL.glob("*/")):
        yield folder.name, xlbus.read(folder)
    for name in SCENARIOS:
        yield name, xlbus.read(ROOT / f"workbooks/{name}.xlsx")


def dense(hours: range = range(6, 22), timepoints: bool = False) -> Line:
    """Synthetic: 30 stations, a segment CV of 0.3, and buses about 1.5 min apart in the peak."""
    stations = [Station(f"S{i}", timepoint=timepoints and i % 5 == 0) for i in range(30)]

    def riders(hour: int) -> float:
        morning, evening = (hour - 7.5) / 1.2, (hour - 17.5) / 1.5
        return 6 * (1 + 2.2 * math.exp(-(morning**2)) + 1.8 * math.exp(-(evening**2)))

    demand = Demand.of(
        (60 * hour, 60 * hour + 60, *pair, riders(hour))
        for hour in hours
        for pair in combinations(range(30), 2)
    )
    travel = TravelTimes.of([[(0, 2, 0.6)]] * 29)
    return Line((Direction(Route(tuple(stations)), travel, demand, Settings(capacity=160)),))
