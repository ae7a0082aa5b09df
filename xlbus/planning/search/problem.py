"""What the search knows of a line, and the measures that it takes of a candidate."""

from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.model.compiled import compiled, inner
from xlbus.planning.search.candidate import TRIPS, TRIPS_ASTRAY, Candidate
from xlbus.planning.search.forecast import Forecast, measure_riders
from xlbus.planning.search.headway_options import (
    DIRECTION,
    HeadwayOptions,
    keeps_window,
    list_trips,
    measure_headways,
)
from xlbus.planning.search.quick_blocks import Turns, measure_blocks


class Problem(NamedTuple):
    """A line as arrays: when its trips may leave, whom they meet, and how long they take."""

    options: HeadwayOptions
    forecast: Forecast
    turns: Turns


class Measured(NamedTuple):
    """A candidate with its trips and measures, and room in which to work those out."""

    candidate: Candidate
    trips: Ints  # [direction, trip], as `list_trips` gives them
    measures: Floats
    room_for_patterns: Ints
    room_for_buses: Ints


@compiled
def unmeasured(start: Candidate, problem: Problem, measures: int) -> Measured:
    """A copy of a candidate, with room for so many measures."""
    most_trips = start.cycles.shape[1]
    return Measured(
        Candidate(start.cycles.copy(), start.counts.copy()),
        np.empty((2, most_trips + 1), np.int64),
        np.zeros(measures),
        np.empty((3, len(problem.options.start)), np.int64),
        np.empty((2, most_trips), np.int64),
    )


@inner
def measure(state: Measured, changed: Ints, problem: Problem, trips: Ints, fleet: int) -> bool:
    """Measure a candidate anew, after some windows have changed. False if it breaks a limit.

    `trips` are those that are fixed: none, the total, or each direction's. With a `fleet` of 0,
    blocks are not measured.
    """
    options, candidate, measures = problem.options, state.candidate, state.measures
    for window in changed:
        if not keeps_window(candidate.cycles[window], candidate.counts[window], window, options):
            return False
    for window in changed:
        way = options.windows[window, DIRECTION]
        count = list_trips(candidate, way, options, state.trips[way])
        listed = state.trips[way, :count]
        if count < 0 or not (
            measure_headways(listed, way, options, state.room_for_patterns, measures)
            and measure_riders(candidate, way, options, problem.forecast, measures)
        ):
            return False
    out, back = int(measures[TRIPS]), int(measures[TRIPS + 1])
    if out + back > candidate.cycles.shape[1]:
        return False
    if len(trips) == 1:
        measures[TRIPS_ASTRAY] = abs(out + back - trips[0])
    elif len(trips):
        measures[TRIPS_ASTRAY] = abs(out - trips[0]) + abs(back - trips[1])
    if fleet:
        going, coming = state.trips[0, :out], state.trips[1, :back]
        measure_blocks(going, coming, problem.turns, fleet, state.room_for_buses, measures)
    return True
