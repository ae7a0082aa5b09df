"""Sifts the pairs of turnbacks for the few short patterns that are worth planning with."""

from itertools import combinations

import numpy as np

from xlbus.model.arrays import Floats
from xlbus.model.direction import Direction
from xlbus.model.empty_runs import Place, opposite
from xlbus.model.line import Line
from xlbus.model.timetable import Pattern
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.loads import meeting_times
from xlbus.planning.search.moves import MOST_SHORTS

Ends = tuple[int, int]

# The patterns that are tried in a direction, besides the mirrors of the other's; and the turnbacks
# that they are chosen from, spread along the route. More save little, and take longer.
_PATTERNS, _TURNBACKS = 3, 24
_USUAL_LOAD = 0.8  # of capacity


def short_patterns(line: Line) -> list[list[Pattern]]:
    """For each direction: those that would save it most, and the mirrors of the other's."""
    chosen = [_most_saving(DispatchLimits(each)) for each in line.directions]
    if line.is_two_way:
        mirrors = [
            [_mirror(line, number, ends) for ends in own] for number, own in enumerate(chosen)
        ]
        chosen = [own + others for own, others in zip(chosen, mirrors[::-1], strict=True)]
    return [
        [direction.short_turn(*ends) for ends in dict.fromkeys(own) if _is_short(direction, ends)]
        for direction, own in zip(line.directions, chosen, strict=True)
    ]


def _most_saving(limits: DispatchLimits) -> list[Ends]:
    """Add one at a time the pair that saves most running, hour by hour, on the mean loads."""
    direction, hours = limits.direction, limits.periods(60)
    turnbacks = np.array(direction.route.turnbacks)
    spread = np.unique(np.linspace(0, len(turnbacks) - 1, _TURNBACKS).round().astype(int))
    pairs = [
        ends for ends in combinations(turnbacks[spread].tolist(), 2) if _is_short(direction, ends)
    ]
    if not pairs:
        return []
    journeys = _journeys(direction, hours.end) / (direction.settings.capacity * _USUAL_LOAD)
    floor, loads = limits.floor(hours), _segment_loads(journeys)
    minutes = direction.travel.mean_min.mean(axis=1) + 1e-9
    shorts = np.arange(1, MOST_SHORTS + 1)[:, None]
    running = []  # by [pair, hour], in full trips
    for first, last in pairs:
        through = loads.copy()
        through[:, first:last] -= _segment_loads(journeys[:, first : last + 1, first : last + 1])
        full = np.maximum(np.maximum(through.max(axis=1), floor), loads.max(axis=1) / (shorts + 1))
        running.append(
            (full * (1 + shorts * minutes[first:last].sum() / minutes.sum())).min(axis=0)
        )

    chosen, least = [], np.maximum(loads.max(axis=1), floor)
    for _ in range(_PATTERNS):
        savings = np.maximum(least - running, 0).sum(axis=1)
        if savings.max() > least.sum() / 1000:
            chosen.append(pairs[savings.argmax()])
            least = np.minimum(least, running[savings.argmax()])
    return chosen


def _journeys(direction: Direction, ends: Floats) -> Floats:
    """By [period, origin, destination]: the riders whom buses that leave in each period meet."""
    stations, meeting = len(direction.route), meeting_times(direction, ends)
    so_far = np.zeros((len(ends), stations, stations))
    for arrivals in direction.arrivals():
        since, until = arrivals.edges[:-1], arrivals.edges[1:]
        come = np.clip((meeting[:, arrivals.origin, None] - since) / (until - since), 0, 1)
        so_far[:, arrivals.origin] = come @ arrivals.riders
    return np.diff(so_far, axis=0, prepend=0)


def _segment_loads(journeys: Floats) -> Floats:
    """By [period, segment]: all who have boarded, less all who have alighted."""
    loads: Floats = np.cumsum(journeys.sum(axis=2) - journeys.sum(axis=1), axis=1)[:, :-1]
    return loads


def _mirror(line: Line, direction: int, ends: Ends) -> Ends:
    last, first = (opposite(line, Place(direction, station)) for station in ends)
    return first, last


def _is_short(direction: Direction, ends: Ends) -> bool:
    """Whether a short trip may run between these stations."""
    are_turnbacks = set(ends) <= set(direction.route.turnbacks)
    return are_turnbacks and 0 < ends[1] - ends[0] < direction.travel.segments
