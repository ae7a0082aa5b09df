"""The riders missed in one cycle: the short trips after a full trip, and the next full trip.

A short trip's time here is its dispatch time: when a full trip would leave the first station, to
be level with it. So all patterns read their loads from the same tables.
"""

import math
from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.planning.calibration.overflow import Bus, overflow
from xlbus.simulation.compiled import compiled


class CycleLoads(NamedTuple):
    """One direction's cumulative loads, at evenly spaced times.

    Under pattern 0 stand all riders; under a short pattern, those whom it could carry.
    """

    start: float
    step: float
    riders: Floats  # [pattern, time, segment]
    boarded: Floats  # likewise: those of them who board as the segment starts
    variance: Floats  # [time, segment], of all riders, from traffic
    gap_sd: Floats  # [pattern, time]: of the minutes by which a full trip follows a short one
    dispatch_time: Floats  # [pattern, time]: that of a short trip that really leaves at this time
    bus: Bus


@compiled
def best_timing(
    loads: CycleLoads, before: Floats, now: Floats, pattern: Ints, shorts: Ints, gaps: Floats
) -> tuple[Floats, Floats]:
    """For some cycles: the best gap from the last short trip to the full, and missed by segment."""
    best_gaps, least = np.zeros(len(now)), np.full((len(now), loads.variance.shape[1]), np.inf)
    missed = np.empty(least.shape[1])
    for cycle, count in enumerate(shorts):
        headway = now[cycle] - before[cycle]
        for gap in (gaps if count else gaps[:1]) * headway / (count + 1):
            short = before[cycle] + (headway - gap) * np.arange(1, count + 1) / max(count, 1)
            _cycle_missed(loads, before[cycle], short, now[cycle], pattern[cycle], missed)
            if missed.sum() < least[cycle].sum():
                best_gaps[cycle], least[cycle] = gap, missed
    return best_gaps, least


@compiled
def cycle_cost(
    loads: CycleLoads, weights: Floats, before: float, short: Floats, now: float, pattern: int
) -> float:
    """A cycle's riders missed, each times `weights[time, segment]`.

    `short` has the short trips' departures, and is overwritten with their dispatch times.
    """
    for number in range(len(short)):
        row, share = _row(loads, short[number])
        low, high = loads.dispatch_time[pattern, row], loads.dispatch_time[pattern, row + 1]
        short[number] = low + share * (high - low)
    missed = np.empty(weights.shape[1])
    _cycle_missed(loads, before, short, now, pattern, missed)
    row, _ = _row(loads, (before + now) / 2)
    cost = 0.0
    for segment in range(len(missed)):
        cost += missed[segment] * weights[row, segment]
    return cost


@compiled
def _cycle_missed(
    loads: CycleLoads, before: float, short: Floats, now: float, pattern: int, missed: Floats
) -> None:
    """Put a cycle's riders missed, by the segment at whose start they wait, into `missed`."""
    missed[:] = 0
    last = second_last = before
    for time in short:
        last, second_last = max(time, last), last
        _add_bus(loads, pattern, second_last, last, 0, second_last, 1.0, missed)
    passes = 0.0
    if len(short):
        # A full trip that catches up with the last short one meets that one's riders too.
        sd = loads.gap_sd[pattern, _row(loads, now)[0]] + 1e-6
        passes = math.erfc((now - last) / sd / math.sqrt(2)) / 2
        _add_bus(loads, 0, before, now, pattern, second_last, passes, missed)
    _add_bus(loads, 0, before, now, pattern, min(last, now), 1 - passes, missed)


@compiled
def _add_bus(
    loads: CycleLoads,
    pattern: int,
    since: float,
    until: float,
    ahead: int,
    cleared: float,
    chance: float,
    missed: Floats,
) -> None:
    """Add those missed by a bus that meets its pattern's riders from one time to another.

    Trips on the pattern `ahead` have taken theirs, up to the time `cleared`.
    """
    if chance < 1e-3:
        return
    start, end, taken = _row(loads, since), _row(loads, until), _row(loads, cleared)
    for segment in range(len(missed)):
        load = _growth(loads.riders, pattern, start, end, segment)
        load = max(load - _growth(loads.riders, ahead, start, taken, segment), 0.0)
        boarding = _growth(loads.boarded, pattern, start, end, segment)
        boarding = max(boarding - _growth(loads.boarded, ahead, start, taken, segment), 0.0)
        if boarding > 0:
            traffic = (loads.variance[start[0], segment] + loads.variance[end[0], segment]) / 2
            if pattern:
                traffic *= (load / (_growth(loads.riders, 0, start, end, segment) + 1e-9)) ** 2
            after = overflow(load, traffic, loads.bus)
            already = overflow(max(load - boarding, 0.0), traffic, loads.bus)
            missed[segment] += chance * max(after - already, 0.0)


@compiled
def _growth(
    table: Floats, pattern: int, start: tuple[int, float], end: tuple[int, float], segment: int
) -> float:
    """How much a cumulative table grows between two of its fractional rows."""
    (low, low_share), (high, high_share) = start, end
    column = table[pattern]
    before = column[low, segment] + low_share * (column[low + 1, segment] - column[low, segment])
    after = column[high, segment] + high_share * (column[high + 1, segment] - column[high, segment])
    return float(after - before)


@compiled
def _row(loads: CycleLoads, time: float) -> tuple[int, float]:
    """The row of the tables at or before a time, and the share of the way to the next."""
    rows = len(loads.variance)
    place = min(max((time - loads.start) / loads.step, 0.0), rows - 1.0)
    row = min(int(place), rows - 2)
    return row, place - row
