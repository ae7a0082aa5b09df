"""An invented trunk line: from a suburban terminal, through the centre, to the far side."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from xlbus.inputs.entries import Columns, columns_of


class Stop(NamedTuple):
    name: str
    km: float
    homes: float  # homes and jobs within reach, on any one scale
    jobs: float


STOPS = (
    Stop("North Terminal", 0.0, 30, 3),  # feeder buses end here
    Stop("Alder Heights", 0.9, 9, 1),
    Stop("Quarry Road", 1.7, 7, 1),
    Stop("Larkfield", 2.4, 10, 1),
    Stop("Brickworks", 3.3, 5, 3),
    Stop("Willow Park", 4.0, 8, 1),
    Stop("Ring Road North", 4.8, 14, 4),
    Stop("Orchard Lane", 5.5, 7, 2),
    Stop("Stadium", 6.3, 4, 3),
    Stop("Millbrook", 7.0, 6, 2),
    Stop("General Hospital", 7.6, 4, 8),
    Stop("Botanic Garden", 8.3, 4, 3),
    Stop("University", 8.9, 4, 13),
    Stop("Library", 9.4, 3, 7),
    Stop("Exchange", 9.9, 2, 14),
    Stop("Central Station", 10.4, 8, 22),
    Stop("City Hall", 10.9, 2, 15),
    Stop("Old Market", 11.4, 3, 11),
    Stop("Museum", 12.0, 3, 6),
    Stop("River Bridge", 12.7, 4, 4),
    Stop("Foundry Street", 13.4, 4, 6),
    Stop("Canal Basin", 14.2, 5, 4),
    Stop("Technical College", 14.9, 4, 6),
    Stop("Ring Road South", 15.7, 11, 5),
    Stop("Weavers Green", 16.5, 7, 2),
    Stop("Heron Marsh", 17.4, 5, 1),
    Stop("Freight Yard", 18.2, 3, 4),
    Stop("Poplar Hill", 19.0, 8, 1),
    Stop("Southfield", 19.8, 8, 1),
    Stop("South Terminal", 20.7, 24, 4),
)

_CRUISING_KM_PER_MIN = 0.55
_DWELL_MIN = 0.5
_KM_PER_DEGREE = 111.2
# From each hour: the mean time as a multiple of the night's, and its coefficient of variation.
_TRAFFIC = {5: (1.0, 0.15), 6: (1.3, 0.25), 9: (1.1, 0.2), 16: (1.35, 0.25), 20: (1.0, 0.15)}
# Round headways by time of day, as a scheduler would set them: (from hour, minutes).
_HEADWAYS = ((4, 20), (5, 6), (6, 2), (8, 4), (9, 7), (16, 3), (19, 6), (20, 10), (21, 15), (23, 0))


def route() -> Columns:
    lat, lon = zip(*_positions(), strict=True)
    return {
        "station": [stop.name for stop in STOPS],
        "km": [stop.km for stop in STOPS],
        "stop_id": [f"T{number:02}" for number in range(1, len(STOPS) + 1)],
        "lat": [round(degrees, 5) for degrees in lat],
        "lon": [round(degrees, 5) for degrees in lon],
    }


def _positions() -> list[tuple[float, float]]:
    """A gentle curve southwards, so near the equator that a degree is as long either way."""
    positions = [(4.6, -71.0)]
    for here, there in pairwise(STOPS):
        lat, lon = positions[-1]
        step, bearing = (there.km - here.km) / _KM_PER_DEGREE, 0.6 * math.sin(here.km / 4)
        positions.append((lat - step * math.cos(bearing), lon + step * math.sin(bearing)))
    return positions


def travel_times() -> Columns:
    rows = []
    for here, there in pairwise(STOPS):
        at_night = _DWELL_MIN + (there.km - here.km) / _CRUISING_KM_PER_MIN
        for hour, (slowdown, cv) in _TRAFFIC.items():
            mean = at_night * slowdown
            rows.append((here.name, there.name, hour * 60, round(mean, 2), round(mean * cv, 2)))
    return columns_of(rows, "from", "to", "start", "mean_min", "sd_min")


def timetable() -> Columns:
    return {"departure": departures(_HEADWAYS)}


def departures(headways: Sequence[tuple[int, int]]) -> list[int]:
    """A day's departures, from pairs of an hour and the headway from then. The last ends it."""
    bands = pairwise(headways)
    minutes = [m for (start, gap), (end, _) in bands for m in range(start * 60, end * 60, gap)]
    return [*minutes, headways[-1][0] * 60]
