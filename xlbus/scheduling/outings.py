"""The times that buses are out of the depot, which are what an agency pays for."""

from collections.abc import Iterable
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Ints
from xlbus.model.depot import TIE_MIN
from xlbus.scheduling.trips import TripsToBlock


class Outing(NamedTuple):
    """One bus's trips from a pull-out to the next pull-in."""

    vehicle: int
    pull_out: float  # when it leaves the depot; with no depot, its first departure
    pull_in: float  # when it is back; with no depot, its last arrival
    trips: tuple[int, ...]


def outings_of(trips: TripsToBlock, vehicles: Ints) -> tuple[Outing, ...]:
    """The outings of any blocks, by vehicle and then by time."""
    order = np.argsort(vehicles, kind="stable")
    before, after = order[:-1], order[1:]
    ends = np.flatnonzero(trips.goes_home(before, after) | (vehicles[before] != vehicles[after]))
    leaves, back = trips.departure - trips.depot.pull_out, trips.arrival + trips.depot.pull_in
    return tuple(
        Outing(int(vehicles[run[0]]), leaves[run[0]].item(), back[run[-1]].item(), (*run.tolist(),))
        for run in np.split(order, ends + 1)
    )


def platform_hours(outings: Iterable[Outing]) -> float:
    return sum(outing.pull_in - outing.pull_out for outing in outings) / 60


def most_out(outings: Iterable[Outing]) -> int:
    """The most blocks that are out at once, each from its first pull-out to its last pull-in."""
    days = [list(day) for _, day in groupby(outings, attrgetter("vehicle"))]
    leaves, back = np.sort([(day[0].pull_out, day[-1].pull_in) for day in days], axis=0).T
    returned = np.searchsorted(back, leaves + TIE_MIN)
    return max(int((np.arange(1, len(days) + 1) - returned).max()), 1)
