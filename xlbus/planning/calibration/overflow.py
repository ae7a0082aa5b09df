"""A quick estimate of the riders whom a bus leaves behind, to choose departures by."""

import math
from typing import NamedTuple, Self

import numpy as np
from scipy.special import ndtr

from xlbus.model.arrays import Floats
from xlbus.model.demand import Demand
from xlbus.model.direction import Direction
from xlbus.model.line import Line
from xlbus.model.settings import Settings
from xlbus.model.timetable import Timetable, Trip
from xlbus.planning.calibration.parameters import Overflow
from xlbus.simulation.compiled import compiled
from xlbus.simulation.days import Stream
from xlbus.simulation.kernel import move_buses
from xlbus.simulation.operation import Operation

# The standard normal loss function as a table, which is quicker than exp and erf.
_ROWS_AN_SD = 512
_Z = np.arange(7 * _ROWS_AN_SD) / _ROWS_AN_SD
_LOSS = np.exp(-(_Z**2) / 2) / math.sqrt(2 * math.pi) - _Z * ndtr(-_Z)


class Bus(NamedTuple):
    """The settings that a bus's overflow depends on."""

    capacity: float
    dispersion: float
    daily_variation: float
    knock_on: float

    @classmethod
    def of(cls, settings: Settings) -> Self:
        figures = settings.capacity, settings.dispersion, settings.daily_variation
        return cls(*map(float, (*figures, Overflow.KNOCK_ON)))


class CumulativeLoad:
    """The riders so far who cross each segment, by the time at which a bus that meets them leaves.

    The difference between two departures is the load of the later one, if nobody is left behind.
    It is sampled over some runs in traffic, for a bus at each of `times`.
    """

    def __init__(self, direction: Direction, start: float, end: float) -> None:
        self._direction = direction
        self.times = np.linspace(start, end, int((end - start) / Overflow.STEP_MIN) + 2)
        buses = Timetable(Trip(0, direction.full, time) for time in self.times.tolist())
        operation = Operation(Line((direction,)), buses)
        random = np.random.default_rng([direction.settings.seed, Stream.SEARCH])
        traffic = random.standard_normal((Overflow.TRAFFIC_RUNS // 2, direction.travel.segments))
        off_time = random.normal(0, direction.settings.departure_sd_min, len(traffic))
        self.runs: list[Floats] = []  # when each bus leaves each station
        for sign in 1, -1:
            for on_the_road, at_the_start in zip(sign * traffic, sign * off_time, strict=True):
                noise = (
                    np.full((1, len(buses)), at_the_start),
                    np.tile(on_the_road, (1, len(buses), 1)),
                )
                self.runs.append(move_buses(operation.duties, operation.roads, *noise)[0])

    def of(self, demand: Demand) -> tuple[Floats, Floats, Floats]:
        """By [time, segment]: these riders' mean, its variance, and those who board there."""
        everyone = list(demand.by_origin(len(self._direction.route)))
        onward = [np.cumsum(np.pad(each.onward, ((1, 0), (0, 0))), axis=0) for each in everyone]
        total, squares, boarded = np.zeros((3, len(self.times), self._direction.travel.segments))
        for leaving in self.runs:
            riders = np.zeros_like(total)
            for arrivals, so_far in zip(everyone, onward, strict=True):
                origin, periods = arrivals.origin, np.arange(len(so_far))
                place = np.interp(leaving[:, origin], arrivals.edges, periods)
                add_rows(riders, so_far, place, origin)
                boarded[:, origin] += np.interp(place, periods, so_far[:, origin])
            total += riders
            squares += riders**2
        mean = total / len(self.runs)
        return mean, np.maximum(squares / len(self.runs) - mean**2, 0), boarded / len(self.runs)

    def at(self, table: Floats, departures: Floats) -> Floats:
        """The rows of a table by time, for other departures."""
        rows = np.zeros((len(departures), table.shape[1]))
        add_rows(rows, table, np.interp(departures, self.times, np.arange(len(self.times))), 0)
        return rows


@compiled
def overflow(load: float, traffic_variance: float, bus: Bus) -> float:
    """About how many riders do not fit on a segment, where the load is normal."""
    sd, z = standardised(load, traffic_variance, bus)
    return normal_overflow(sd, z, bus)


@compiled
def standardised(load: float, traffic_variance: float, bus: Bus) -> tuple[float, float]:
    """A load's sd, and the number of them by which its mean is over the capacity."""
    sd = math.sqrt(
        bus.dispersion * load + (bus.daily_variation * load) ** 2 + traffic_variance + 1e-9
    )
    return sd, (load - bus.capacity) / sd


@compiled
def normal_overflow(sd: float, z: float, bus: Bus) -> float:
    """The riders expected over the capacity, and those whom they crowd off the next bus."""
    row = np.uint32(min(abs(z) * _ROWS_AN_SD + 0.5, len(_LOSS) - 1.0))
    excess: float = max(z, 0.0) + _LOSS[row]
    return sd * excess * (1 + bus.knock_on * excess)


@compiled
def add_rows(totals: Floats, table: Floats, places: Floats, first_column: int) -> None:
    """Add the table's rows at fractional places."""
    for row, place in enumerate(places):
        below = min(int(place), len(table) - 2)
        share = place - below
        total, low, high = (
            totals[row, first_column:],
            table[below, first_column:],
            table[below + 1, first_column:],
        )
        for column in range(len(total)):
            total[column] += low[column] + share * (high[column] - low[column])
