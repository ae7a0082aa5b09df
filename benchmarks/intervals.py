"""How often the upper limit of missed is below the truth, on a queue that can be solved exactly."""

from itertools import product

import numpy as np
from scipy.optimize import brentq

import xlbus
from benchmarks.exact_queue import exact_missed
from benchmarks.methods import table
from xlbus.model.demand import Demand
from xlbus.model.direction import Direction
from xlbus.model.line import Line
from xlbus.model.route import Route, Station
from xlbus.model.settings import Settings
from xlbus.model.travel import TravelTimes

CAPACITY, DEPARTURES = 50, np.arange(365, 541, 5)
SEEDS = 400
AT_MOST = 0.05


def main() -> None:
    print("### The upper limit against the truth\n")
    print(f"{len(DEPARTURES)} buses of {CAPACITY}, and {SEEDS} seeds of 100 days each.\n")
    headers = "Day-to-day variation", "Group size", "Truly missed", "Mean estimate"
    headers += "Mean upper limit", "Limit below the truth", f"At most {AT_MOST:.0%}"
    table(headers, (row(*case) for case in product((0, 0.1, 0.2), (1, 2), (0.01, 0.05))))


def row(variation: float, group_size: float, share: float) -> list[object]:
    def truth(load: float) -> float:
        return exact_missed([load] * len(DEPARTURES), CAPACITY, group_size, variation)

    load = brentq(lambda load: np.log(truth(load) / share), CAPACITY / 3, CAPACITY, xtol=0.01)
    missed, (means, highs) = truth(load), estimates(load, group_size, variation, SEEDS)
    too_low = np.mean(highs < missed)
    shares = (f"{each:.2%}" for each in (missed, means.mean(), highs.mean(), too_low))
    return [f"{variation:.0%}", group_size, *shares, "yes" if too_low <= AT_MOST else "**no**"]


def estimates(load: float, group_size: float, variation: float, seeds: int) -> np.ndarray:
    """The share missed and its upper limit, each by seed, where a bus meets so many riders."""
    direction = Direction(
        Route((Station("A"), Station("B"))),
        TravelTimes.of([[(0, 10, 0)]]),
        Demand.of([(360, 540, 0, 1, load * len(DEPARTURES))]),
        Settings(capacity=CAPACITY, group_size=group_size, daily_variation=variation),
    )
    line = Line((direction,))
    found = (xlbus.simulate(line, DEPARTURES, seed=seed).total.missed for seed in range(seeds))
    return np.array([(each.mean, each.high) for each in found]).T
