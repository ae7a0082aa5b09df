"""Have Numba compile every kernel now, and keep it on disk, so that no later run waits for it."""

from xlbus import planning
from xlbus.model.demand import Demand
from xlbus.model.direction import Direction
from xlbus.model.line import Line
from xlbus.model.route import Route, Station
from xlbus.model.settings import Settings
from xlbus.model.travel import TravelTimes
from xlbus.study import run


def compile_kernels() -> None:
    direction = Direction(
        Route((Station("A"), Station("B"), Station("C"))),
        TravelTimes.of([[(0, 10, 1)], [(0, 10, 1)]]),
        Demand.of([(360, 420, 0, 1, 100), (360, 420, 0, 2, 200), (420, 480, 1, 2, 100)]),
        Settings(capacity=30, replications=10),
    )
    line = Line((direction,))
    run(line)
    # A departure that must move off its rounded time has a kernel of its own.
    planning.plan(
        line.with_settings(first_departure=361, rounding_s=300, min_headway_min=5), "riano"
    )
