"""The moves that may give any headway. Each writes `new` from `old`, and gives its cycles."""

from xlbus.model.arrays import Ints
from xlbus.model.compiled import inner
from xlbus.planning.search.candidate import TIME, copy_cycles
from xlbus.planning.search.headway_options import (
    DIRECTION,
    FIRST_BY,
    FIRST_FROM,
    LAST_BY,
    LAST_FROM,
    HeadwayOptions,
)
from xlbus.planning.search.moves import Move, put, rounded, stretch_factor


@inner
def warp(
    move: Move,
    old: Ints,
    count: int,
    new: Ints,
    between: tuple[float, float],
    shift: int,
    step: int,
) -> int:
    """Move the trips between two times earlier or later, those in the middle most."""
    (start, end), steepness = between, max(4 * move.shape + 1, 1)
    copy_cycles(old, new, count)
    for cycle in range(count):
        inside = min(old[cycle, TIME] - start, end - old[cycle, TIME])
        if inside > 0:
            share = min(2 * steepness * inside / (end - start), 1)
            new[cycle, TIME] = rounded(old[cycle, TIME] + share * shift, step)
    return count


@inner
def respace(move: Move, old: Ints, count: int, new: Ints, first: int, last: int, step: int) -> int:
    """Run more trips or fewer between two that stay, or run them more evenly."""
    gaps = last - first
    extra = round(move.change * (1.5 + move.change**2 * gaps / 30))
    if move.shorts >= 0:
        extra = round(gaps * (stretch_factor(move) - 1))
    if gaps < 1 or gaps + extra < 1 or count + extra > len(new):
        return 0
    evenness = max(move.shape, 0.0) if extra else abs(move.shape)
    copy_cycles(old, new, first + 1)
    for number in range(1, gaps + extra):
        share = number / (gaps + extra)
        place = first + share * gaps
        before, after = old[int(place), TIME], old[int(place) + 1, TIME]
        time = before + (place - int(place)) * (after - before)
        time += evenness * ((1 - share) * old[first, TIME] + share * old[last, TIME] - time)
        put(old, round(place), new, first + number, rounded(time, step))
    copy_cycles(old[last:], new[last + extra :], count - last)
    return count + extra


@inner
def spread(
    move: Move,
    old: Ints,
    count: int,
    new: Ints,
    first: int,
    last: int,
    window: int,
    options: HeadwayOptions,
) -> int:
    """Run a stretch, or all the rest of the day, at the max headway. Later trips follow it."""
    bounds, step = options.windows[window], options.step
    first, shift = first if move.shape < 0 else 0, 0
    copy_cycles(old, new, count)
    for cycle in range(first + 1, count):
        if cycle <= last or move.far_shape > 0:
            before = min(new[cycle - 1, TIME], bounds[LAST_BY])
            shift = options.latest_next[bounds[DIRECTION], before] // step * step - old[cycle, TIME]
        new[cycle, TIME] += shift
    return count


@inner
def add_or_drop_first(move: Move, old: Ints, count: int, new: Ints, opens: int, step: int) -> int:
    """Start with the second trip, or with one more, between the window's opening and the first."""
    if move.change < 0:
        copy_cycles(old[1:], new, count - 1)
        return count - 1
    if count == len(new):
        return 0
    put(old, 0, new, 0, rounded(opens + move.change * (old[0, TIME] - opens), step))
    copy_cycles(old, new[1:], count)
    return count + 1


@inner
def keep_headways(cycles: Ints, count: int, window: int, options: HeadwayOptions) -> None:
    """Push trips along, forwards and then back, wherever a gap is too long or too short."""
    bounds, step = options.windows[window], options.step
    latest_next = options.latest_next[bounds[DIRECTION]]
    earliest_before = options.earliest_before[bounds[DIRECTION]]
    time = cycles[0, TIME] = min(max(cycles[0, TIME], bounds[FIRST_FROM]), bounds[FIRST_BY])
    for cycle in range(1, count):
        if cycles[cycle, TIME] > latest_next[time]:
            cycles[cycle, TIME] = latest_next[time] // step * step
        elif cycles[cycle, TIME] < time + options.shortest:
            cycles[cycle, TIME] = -((-time - options.shortest) // step) * step
        time = cycles[cycle, TIME] = min(cycles[cycle, TIME], bounds[LAST_BY])
    time = cycles[count - 1, TIME] = max(time, bounds[LAST_FROM])
    for cycle in range(count - 2, -1, -1):
        if cycles[cycle, TIME] < earliest_before[time]:
            cycles[cycle, TIME] = -(-earliest_before[time] // step) * step
        elif cycles[cycle, TIME] > time - options.shortest:
            cycles[cycle, TIME] = (time - options.shortest) // step * step
        time = cycles[cycle, TIME] = max(cycles[cycle, TIME], 0)
