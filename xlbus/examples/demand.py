"""Who rides the invented line. Every scenario has the same riders in each hour."""

import math
from collections.abc import Callable
from itertools import combinations

from xlbus.examples.trunk import STOPS, Stop
from xlbus.inputs.entries import Columns, columns_of

# The weight of a journey from one station to a later one, in an hour of the day.
Weights = Callable[[int, int, int], float]

RIDERS_BY_HOUR = {
    5: 2100, 6: 5700, 7: 7200, 8: 4800, 9: 3000, 10: 2400, 11: 2400, 12: 2700, 13: 2700,
    14: 2400, 15: 2700, 16: 3900, 17: 5700, 18: 5100, 19: 3000, 20: 2100, 21: 1350, 22: 750,
}  # fmt: skip

_LAST = len(STOPS) - 1


def commuting(origin: int, destination: int, hour: int) -> float:
    return gravity(STOPS[origin], STOPS[destination], hour)


def gravity(here: Stop, there: Stop, hour: int) -> float:
    """The weight of a journey: from homes to jobs in the morning, and back in the evening."""
    to_work = 0.9 if hour < 9 else 0.5 if hour < 16 else 0.15
    pull = to_work * here.homes * there.jobs + (1 - to_work) * here.jobs * there.homes
    km = abs(there.km - here.km)
    # People walk the shortest journeys, and avoid the longest.
    return pull * (1 - math.exp(-km)) * math.exp(-km / 12)


def decreasing(origin: int, destination: int, hour: int) -> float:
    return _to_any_later_station(origin, boardings=_LAST - origin)


def increasing(origin: int, destination: int, hour: int) -> float:
    return _to_any_later_station(origin, boardings=origin + 1)


def _to_any_later_station(origin: int, boardings: float) -> float:
    return boardings / (_LAST - origin)


def table(weight_of: Weights) -> Columns:
    journeys = list(combinations(range(len(STOPS)), 2))
    rows = []
    for hour, riders in RIDERS_BY_HOUR.items():
        weights = [weight_of(origin, destination, hour) for origin, destination in journeys]
        scale = riders / math.fsum(weights)
        for (origin, destination), weight in zip(journeys, weights, strict=True):
            names = STOPS[origin].name, STOPS[destination].name
            rows.append((hour * 60, (hour + 1) * 60, *names, round(weight * scale, 3)))
    return columns_of(rows, "start", "end", "origin", "destination", "passengers")
