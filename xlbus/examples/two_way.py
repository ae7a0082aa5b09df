"""An invented route in both directions: from a suburb into town in the morning, and back."""

import math
from itertools import combinations, pairwise

from xlbus.examples.demand import gravity
from xlbus.examples.trunk import Stop, departures
from xlbus.inputs.entries import Columns, columns_of

STOPS = (
    Stop("Hill Estate", 0.0, 12, 1),
    Stop("Beech Avenue", 1.3, 9, 1),
    Stop("Reservoir", 2.4, 6, 1),
    Stop("High School", 3.8, 8, 3),
    Stop("Gasworks", 5.0, 5, 3),
    Stop("Tram Junction", 6.1, 6, 6),
    Stop("Infirmary", 7.3, 3, 8),
    Stop("Corn Street", 8.2, 2, 11),
    Stop("Town Square", 9.0, 2, 18),
)
DIRECTIONS = {"Inbound": STOPS, "Outbound": STOPS[::-1]}
RIDERS_BY_HOUR = {
    6: 620, 7: 1150, 8: 880, 9: 480, 10: 380, 11: 380, 12: 440, 13: 440, 14: 420, 15: 540,
    16: 820, 17: 1080, 18: 760, 19: 400, 20: 210,
}  # fmt: skip

_KM_PER_MIN = 0.33
_KM_PER_DEGREE = 111.2
# From each hour: the mean time as a multiple of the quietest hour's.
_TRAFFIC = {6: 1.0, 7: 1.2, 9: 1.05, 16: 1.2, 19: 1.0}
_CV = 0.18
# The same headways both ways, as a scheduler might set them: (from hour, minutes).
_HEADWAYS = ((6, 10), (7, 5), (9, 15), (15, 10), (16, 5), (19, 15), (21, 0))


def route() -> Columns:
    rows = [
        (
            label,
            stop.name,
            round(abs(stop.km - stops[0].km), 1),
            f"W{STOPS.index(stop) + 1}",
            4.6,
            round(-71.2 + stop.km / _KM_PER_DEGREE, 5),
        )
        for label, stops in DIRECTIONS.items()
        for stop in stops
    ]
    return columns_of(rows, "direction", "station", "km", "stop_id", "lat", "lon")


def travel_times() -> Columns:
    rows = [
        (label, here.name, there.name, hour * 60, round(mean, 2), round(mean * _CV, 2))
        for label, stops in DIRECTIONS.items()
        for here, there in pairwise(stops)
        for hour, slowdown in _TRAFFIC.items()
        for mean in [abs(there.km - here.km) / _KM_PER_MIN * slowdown]
    ]
    return columns_of(rows, "direction", "from", "to", "start", "mean_min", "sd_min")


def demand() -> Columns:
    """The demand: each hour's riders, shared among the journeys of both directions."""
    journeys = [
        (label, *pair) for label, stops in DIRECTIONS.items() for pair in combinations(stops, 2)
    ]
    rows = []
    for hour, riders in RIDERS_BY_HOUR.items():
        weights = [gravity(here, there, hour) for _, here, there in journeys]
        scale = riders / math.fsum(weights)
        rows += [
            (label, hour * 60, hour * 60 + 60, here.name, there.name, round(weight * scale, 2))
            for (label, here, there), weight in zip(journeys, weights, strict=True)
        ]
    rows.sort(key=lambda row: row[0])
    return columns_of(rows, "direction", "start", "end", "origin", "destination", "passengers")


def timetable() -> Columns:
    rows = [(label, minute) for label in DIRECTIONS for minute in departures(_HEADWAYS)]
    return columns_of(rows, "direction", "departure")
