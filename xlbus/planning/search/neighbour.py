"""Makes a candidate's random neighbour: one move, in one direction or in both."""

import numpy as np

from xlbus.model.arrays import Ints
from xlbus.model.compiled import inner
from xlbus.planning.search.band_moves import fit_ends, repaint, slide
from xlbus.planning.search.candidate import OFFSET, PATTERN, SHORTS, TIME, Candidate, copy_cycles
from xlbus.planning.search.forecast import table_at
from xlbus.planning.search.free_moves import add_or_drop_first, keep_headways, respace, spread, warp
from xlbus.planning.search.headway_options import DIRECTION, FIRST_FROM, LAST_BY, OPENS
from xlbus.planning.search.moves import (
    NUDGE_SHORTS,
    REPAINT,
    RESPACE,
    SLIDE,
    SPREAD,
    WARP,
    Move,
    draw_move,
    rounded,
    shift_of,
)
from xlbus.planning.search.problem import Problem
from xlbus.planning.search.quick_blocks import turn_seconds


@inner
def make_neighbour(
    now: Candidate, trial: Candidate, problem: Problem, random: np.random.Generator, changed: Ints
) -> int:
    """Change `trial`, which starts as `now`. List the windows changed, and give their number."""
    options, ways = problem.options, len(problem.options.latest_next)
    window = total = 0
    for count in now.counts:
        total += count
    cycle = int(random.random() * total)
    while cycle >= now.counts[window]:
        window, cycle = window + 1, cycle - now.counts[window]
    cycles, count, way = now.cycles[window], now.counts[window], options.windows[window, DIRECTION]
    headway = max(cycles[min(cycle + 1, count - 1), TIME] - cycles[max(cycle - 1, 0), TIME], 2) / 2
    fewest = max(count / 200, 1)  # trips in the stretch: mostly few, and at times all
    reach = headway / 2 * fewest * (count / fewest) ** (random.random() ** 2)
    middle = cycles[cycle, TIME] + (random.random() - 0.5) * headway / 2
    move = draw_move(random, len(options.banded) > 0, len(options.direction) > ways)

    changed[0], moved = window, 1
    lag = turn_seconds(problem.turns, way, cycles[cycle, TIME])
    if ways == 2 and random.random() < 1 / 3:  # also the trips that take these buses, or bring them
        if random.random() < 0.5:
            lag = -turn_seconds(problem.turns, 1 - way, max(cycles[cycle, TIME] - lag, 0))
        for other in range(len(now.counts)):
            bounds = options.windows[other]
            is_near = bounds[FIRST_FROM] - reach < middle + lag < bounds[LAST_BY] + reach
            if is_near and bounds[DIRECTION] != way:
                changed[1], moved = other, 2
    for number in range(moved):
        between = middle + number * lag - reach, middle + number * lag + reach
        _make_move(move, between, now, trial, changed[number], problem)
    return moved


@inner
def _make_move(
    move: Move,
    between: tuple[float, float],
    now: Candidate,
    trial: Candidate,
    window: int,
    problem: Problem,
) -> None:
    """Make a move in one window. Where it cannot be made, the window is left with no trips."""
    options, step = problem.options, problem.options.step
    old, count, new = now.cycles[window], now.counts[window], trial.cycles[window]
    first = max(_after(old, count, between[0]) - 1, 0)
    last = min(_after(old, count, between[1]), count - 1)
    shift = shift_of(move, old, first, last, step)
    if move.kind == NUDGE_SHORTS:
        copy_cycles(old, new, count)
        for cycle in range(first, last + 1):
            new[cycle, OFFSET] += shift
    elif move.kind in (RESPACE, REPAINT) and last <= 1 and (count == 1 or move.shape > 0.5):
        count = add_or_drop_first(move, old, count, new, options.windows[window, OPENS], step)
    elif move.kind == WARP:
        count = warp(move, old, count, new, between, shift, step)
    elif move.kind == RESPACE:
        count = respace(move, old, count, new, first, last, step)
    elif move.kind == SPREAD:
        count = spread(move, old, count, new, first, last, window, options)
    elif move.kind == SLIDE or first == last:
        count = slide(move, old, count, new, first, shift, step)
    else:
        count = repaint(move, old, count, new, first, last, options)
    if move.kind not in (WARP, RESPACE):
        count = fit_ends(new, count, options.windows[window])
    if count and not len(options.banded):
        keep_headways(new, count, window, options)
    if move.shorts >= 0:
        since = old[first, TIME] if between[0] > old[0, TIME] else -1
        first, end = _after(new, count, since), _after(new, count, old[last, TIME])
        _set_shorts(move, new, first, end, options.windows[window], problem)
    if new[0, TIME] <= options.windows[window, OPENS]:  # no trip runs ahead of a fixed first one
        new[0, SHORTS] = 0
    trial.counts[window] = count


@inner
def _set_shorts(
    move: Move, cycles: Ints, first: int, end: int, bounds: Ints, problem: Problem
) -> None:
    """Put the same short trips, or none, ahead of each of some full trips."""
    options, way, offset = problem.options, bounds[DIRECTION], 0
    lowest = highest = len(options.latest_next)  # the short patterns are in order of direction
    for direction in options.direction[lowest:]:
        lowest, highest = lowest + (direction < way), highest + (direction <= way)
    pattern = lowest + int(move.pattern * (highest - lowest))
    for cycle in range(first, end if highest > lowest else first):
        time = cycles[cycle, TIME]
        headway = time - (cycles[cycle - 1, TIME] if cycle else bounds[OPENS])
        if cycle == first or not len(options.banded):  # a band's short trips keep its headway
            level = time - move.lead * headway / (move.shorts + 1)
            leaves = table_at(problem.forecast.passing_time, pattern, level)
            offset = rounded(leaves, options.step) - time
        cycles[cycle, SHORTS], cycles[cycle, PATTERN] = move.shorts, pattern
        cycles[cycle, OFFSET] = offset


@inner
def _after(cycles: Ints, count: int, time: float) -> int:
    """The first cycle whose full trip leaves after a time."""
    low, high = 0, count
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if cycles[middle, TIME] <= time else (low, middle)
    return low
