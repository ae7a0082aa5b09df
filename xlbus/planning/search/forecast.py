"""A quick forecast of the riders whom each bus leaves behind, and of the time that riders wait.

A bus's load is the difference of two cumulative loads, and is taken as normal. A short trip is
read from the same tables, at its level time: when a full trip would leave to be level with it.
Those left behind queue for the next bus at its fullest segment.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from xlbus.model.arrays import Floats, Ints
from xlbus.model.compiled import inner
from xlbus.planning.search.candidate import (
    MISSED,
    OFFSET,
    PATTERN,
    PATTERN_BASE,
    SHORTS,
    TIME,
    WAIT_MIN,
    Candidate,
    short_departure,
)
from xlbus.planning.search.headway_options import DIRECTION, OPENS, HeadwayOptions

Table = NDArray[np.float32]

ROW_S = 30  # the tables have a row for every so many seconds, after a first row of zeros
_HASH = 0x2545F4914F6CDD1D  # any large odd number
_KNOCK_ON = 3.0  # those left behind crowd other stations, by this much more for each sd of them

# What is forecast of one cycle: its riders' waiting; then at the full trip's fullest segment, its
# load less the capacity, the riders whom it leaves, the share of a small queue that it passes on,
# and that segment's column; and from BY_GROUP on, the riders missed, by group from the first's.
_WAITED, _OVER, _LEFT, _PASSED_ON, _FULLEST, BY_GROUP = range(6)

# The standard normal loss function as a table, which is quicker than exp and erf.
_ROWS_AN_SD, _NEGLIGIBLE_SDS = 512, 3.5
_Z = np.arange(_NEGLIGIBLE_SDS * _ROWS_AN_SD) / _ROWS_AN_SD
_LOSS = np.exp(-(_Z**2) / 2) / math.sqrt(2 * math.pi) - _Z * ndtr(-_Z)
_LOSS -= _LOSS[-1]


class Forecast(NamedTuple):
    """The riders so far whom each pattern could carry, by the time at which a full trip leaves."""

    load: Table  # [pattern, row, segment]
    boarding: Table  # likewise: those of them who board as the segment starts
    riders: Floats  # [pattern, row]: at all stations
    variance: Table  # [direction, row, segment]: of the load, from traffic
    group: NDArray[np.int16]  # [direction, row, segment]: whose target those riders count towards
    level_time: Floats  # [pattern, row]: that of a short trip that leaves at the row's time
    passing_time: Floats  # [pattern, row]: when a full trip passes the pattern's first station
    lead_sd: Floats  # [pattern, row]: of the seconds by which a short trip leads a full one
    capacity: float
    dispersion: float
    daily_variation: float
    known_keys: Ints  # the cycles that were forecast lately, each in the slot of its hash
    known: Table  # [slot, column]


@inner
def measure_riders(
    candidate: Candidate, way: int, options: HeadwayOptions, forecast: Forecast, measures: Floats
) -> bool:
    """Forecast one direction's waiting and riders missed. False if a short trip is misplaced."""
    end_group = MISSED + forecast.group[way, -1, -1] + 1
    for group in range(MISSED + forecast.group[way, 0, 0], end_group):
        measures[group] = 0
    waited, queue, is_first = 0.0, 0.0, True
    for window, count in enumerate(candidate.counts):
        cycles, before = candidate.cycles[window], options.windows[window, OPENS]
        for cycle in range(count if options.windows[window, DIRECTION] == way else 0):
            now, shorts = cycles[cycle, TIME], cycles[cycle, SHORTS]
            row, headway = (now + ROW_S // 2) // ROW_S, max(now - before, 0)
            if headway > 256 and not shorts:  # cycles that are so much alike share a forecast
                row, headway = (now + ROW_S) // (2 * ROW_S) * 2, (headway + 2) // 4 * 4
            pattern, offset = (
                (cycles[cycle, PATTERN], cycles[cycle, OFFSET]) if shorts else (way, 0)
            )
            key = (((row << 18 | headway) * PATTERN_BASE + pattern) * 8 + shorts) * 2 + is_first
            key = key << 18 | offset % 2**18  # 18 bits hold any seconds
            slot = np.uint32(key * _HASH >> 44 & len(forecast.known) - 1)
            known = forecast.known[slot]
            if forecast.known_keys[slot] != key:
                forecast.known_keys[slot], own = key, (row, headway, shorts, pattern, offset)
                _forecast_cycle(forecast, way, own, is_first, options.step, known)

            group = MISSED + forecast.group[way, row + 1, 0] - BY_GROUP
            queue = max(queue * known[_PASSED_ON], queue + known[_OVER] - known[_LEFT])
            measures[group + int(known[_FULLEST])] += queue
            for column in range(BY_GROUP, min(len(known), end_group - group)):
                measures[group + column] += known[column]
                waited += known[column] * headway
            waited += known[_WAITED] + queue * headway
            queue += known[_LEFT]
            before, is_first = now, False
    measures[WAIT_MIN + way] = waited / 60
    return waited < math.inf


@inner
def _forecast_cycle(
    forecast: Forecast,
    way: int,
    cycle: tuple[int, int, int, int, int],
    is_first: bool,
    step: int,
    result: Table,
) -> None:
    """Work out a cycle's forecast, as if it met no queue."""
    row, headway, shorts, pattern, offset = cycle
    for column in range(len(result)):
        result[column] = 0
    now = float(row * ROW_S)
    last = second_last = before = -1.0 if is_first else max(now - headway, 0)
    result[_WAITED] = _gain(forecast.riders, way, before, now) * headway / 2
    for ahead in range(shorts - 1, -1, -1):
        leaves = short_departure(row * ROW_S + offset, headway, shorts, ahead, step)
        leaves = min(max(leaves, 0), (forecast.riders.shape[1] - 3) * ROW_S)
        last, second_last = table_at(forecast.level_time, pattern, leaves), last
        if not second_last < last <= now:
            result[_WAITED] = math.inf
            return
        result[_WAITED] -= (now - last) * _gain(forecast.riders, pattern, second_last, last)
        _add_bus(forecast, way, row, pattern, (second_last, last), way, second_last, 1.0, result)
    passes = 0.0
    if shorts:  # a full trip that catches up with the last short one meets that one's riders too
        sd = table_at(forecast.lead_sd, pattern, now) + 1e-6
        passes = math.erfc((now - last) / sd / math.sqrt(2)) / 2
        _add_bus(forecast, way, row, way, (before, now), pattern, second_last, passes, result)
    _add_bus(forecast, way, row, way, (before, now), pattern, last, 1 - passes, result)


@inner
def _add_bus(
    forecast: Forecast,
    way: int,
    row: int,
    pattern: int,
    meets: tuple[float, float],
    ahead: int,
    cleared: float,
    chance: float,
    result: Table,
) -> None:
    """Add those missed by a bus that meets its pattern's riders between two times.

    Trips on the pattern `ahead` have taken theirs, up to the time `cleared`.
    """
    if chance < 1e-3:
        return
    start, end, taken = _row(meets[0]), _row(meets[1]), _row(cleared)
    variance, groups = forecast.variance[way], forecast.group[way, row + 1]
    heaviest, fullest = 0.0, 0
    for segment in range(forecast.load.shape[2]):
        load = _growth(forecast.load, pattern, start, end, segment)
        if cleared > meets[0]:
            load -= _growth(forecast.load, ahead, start, taken, segment)
        if load > heaviest:
            heaviest, fullest = load, segment
        # Half of the traffic's variance: what it adds to one bus, it takes from the next.
        traffic = 0.5 * (variance[start[0], segment] + variance[end[0], segment])
        if pattern != way:
            traffic *= (load / (_growth(forecast.load, way, start, end, segment) + 1e-9)) ** 2
        after = _overflow(load, traffic, forecast)
        if after > 0:
            boarding = _growth(forecast.boarding, pattern, start, end, segment)
            if cleared > meets[0]:
                boarding -= _growth(forecast.boarding, ahead, start, taken, segment)
            missed = max(after - _overflow(load - boarding, traffic, forecast), 0.0)
            result[BY_GROUP + groups[segment] - groups[0]] += chance * missed
    # Traffic makes no lasting queue, since the bus behind a late one has room.
    over, sd = heaviest - forecast.capacity, math.sqrt(_variance(heaviest, forecast) + 1e-9)
    result[_OVER], result[_LEFT] = over, _expected_over(over, sd)
    result[_PASSED_ON] = math.erfc(-over / sd / math.sqrt(2)) / 2
    result[_FULLEST] = BY_GROUP + groups[fullest] - groups[0]


@inner
def _overflow(load: float, traffic: float, forecast: Forecast) -> float:
    """The riders expected over the capacity, counted more heavily the more they are."""
    variance, over = _variance(load, forecast) + traffic, load - forecast.capacity
    if load <= 0 or (over < 0 and over**2 > _NEGLIGIBLE_SDS**2 * variance):
        return 0.0
    sd = math.sqrt(variance)
    left = _expected_over(over, sd)
    return left * (1 + _KNOCK_ON * left / sd)


@inner
def _expected_over(mean: float, sd: float) -> float:
    """The mean of a normal variable's part above zero."""
    row = np.uint32(min(abs(mean) / sd * _ROWS_AN_SD, len(_LOSS) - 1.0))
    return float(max(mean, 0.0) + sd * _LOSS[row])


@inner
def _variance(load: float, forecast: Forecast) -> float:
    """Of a load, from its riders alone."""
    return load * (forecast.dispersion + forecast.daily_variation**2 * load)


@inner
def table_at(table: Floats, pattern: int, time: float) -> float:
    row, share = _row(time)
    return float(table[pattern, row] + share * (table[pattern, row + 1] - table[pattern, row]))


@inner
def _gain(table: Floats, pattern: int, since: float, until: float) -> float:
    return table_at(table, pattern, until) - table_at(table, pattern, since)


@inner
def _growth(
    table: Table, pattern: int, start: tuple[int, float], end: tuple[int, float], segment: int
) -> float:
    """How much a cumulative table grows between two of its fractional rows."""
    (low, low_share), (high, high_share) = start, end
    own = table[pattern]
    before = own[low, segment] * (1 - low_share) + own[low + 1, segment] * low_share
    after = own[high, segment] * (1 - high_share) + own[high + 1, segment] * high_share
    return float(after - before)


@inner
def _row(time: float) -> tuple[int, float]:
    """The row at or before a time, and the share of the way to the next."""
    place = time / ROW_S + 1 if time >= 0 else 0.0
    return int(place), place - int(place)
