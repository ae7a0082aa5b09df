"""A whole service's blocks: new ones across routes or by route, or today's."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from xlbus.model.arrays import Ints
from xlbus.model.progress import Progress, silent
from xlbus.scheduling.blocks import block
from xlbus.scheduling.outings import Outing, most_out, outings_of, platform_hours
from xlbus.scheduling.rules import BY_ROUTE
from xlbus.scheduling.service import Service


@dataclass(frozen=True, eq=False)
class Blocks:
    """Which bus runs each trip, and what that takes."""

    names: tuple[str, ...]  # of the blocks, for vehicles 1, 2 and so on
    outings: tuple[Outing, ...]  # by vehicle, and then by time
    fleet: int
    platform_hours: float
    empty_hours: float  # between trips, and to and from the depot

    @classmethod
    def anew(cls, service: Service, progress: Progress = silent) -> Self:
        """The fewest buses, then platform hours. Each type of vehicle keeps to its own trips."""
        groups: dict[tuple[str | None, str | None], list[int]] = {}
        for number in service.in_order.tolist():
            trip = service.trips[number]
            route = trip.route if service.rules.blocks == BY_ROUTE else None
            groups.setdefault((trip.vehicle_type, route), []).append(number)
        vehicles = np.zeros(len(service.trips), np.int64)
        for numbers in map(np.array, groups.values()):
            vehicles[numbers] = vehicles.max() + block(service.to_block(numbers), progress)
        names = tuple(map(str, range(1, vehicles.max() + 1)))
        outings = _outings(service, vehicles)
        return cls(names, outings, len(names), *_hours(service, outings))

    @classmethod
    def today(cls, service: Service) -> Self | None:
        """Those of the trips' own column, if any. Their fleet is the most that are out at once.

        A trip with no block is one by itself.
        """
        if all(trip.block is None for trip in service.trips):
            return None
        numbers: dict[tuple[str | None, str], int] = {}
        vehicles = np.zeros(len(service.trips), np.int64)
        for number in service.in_order:
            trip = service.trips[number]
            key = trip.block, trip.block or f"trip {trip.name}"
            vehicles[number] = numbers.setdefault(key, len(numbers) + 1)
        outings = _outings(service, vehicles)
        names = tuple(name for _, name in numbers)
        return cls(names, outings, most_out(outings), *_hours(service, outings))


def _outings(service: Service, vehicles: Ints) -> tuple[Outing, ...]:
    order = service.in_order
    return tuple(
        outing._replace(trips=tuple(order[list(outing.trips)].tolist()))
        for outing in outings_of(service.to_block(order), vehicles[order])
    )


def _hours(service: Service, outings: tuple[Outing, ...]) -> tuple[float, float]:
    """Platform hours, and empty hours. A bus that runs through has only its gap to run empty."""
    empty_min = 0.0
    for outing in outings:
        trips = [service.trips[number] for number in outing.trips]
        empty_min += trips[0].departure - outing.pull_out + outing.pull_in - trips[-1].arrival
        for trip, following in pairwise(trips):
            run = service.empty_min[trip.destination, following.origin]
            empty_min += min(run, following.departure - trip.arrival)
    return platform_hours(outings), float(empty_min) / 60
