"""The moves that keep headways in bands. Each writes `new` from `old`, and gives its cycles."""

import numpy as np

from xlbus.model.arrays import Ints
from xlbus.model.compiled import inner
from xlbus.planning.search.candidate import TIME, copy_cycles
from xlbus.planning.search.headway_options import (
    FIRST_BY,
    FIRST_FROM,
    LAST_BY,
    LAST_FROM,
    HeadwayOptions,
)
from xlbus.planning.search.moves import (
    CONTINUE_EARLIER,
    CONTINUE_LATER,
    REPAINT,
    Move,
    put,
    rounded,
    stretch_factor,
)

_GIVE_OR_TAKE = 3  # trips, of the bands on either side of a new one


@inner
def slide(move: Move, old: Ints, count: int, new: Ints, first: int, shift: int, step: int) -> int:
    """Move all the trips, or those on one side of the stretch's first."""
    for cycle in range(count):
        moves = abs(move.rest) < 0.5 or (cycle > first) == (move.rest > 0)
        put(old, cycle, new, cycle, rounded(old[cycle, TIME] + shift * moves, step))
    return count


@inner
def repaint(
    move: Move, old: Ints, count: int, new: Ints, first: int, last: int, options: HeadwayOptions
) -> int:
    """Give a stretch one headway. The trips on one side of it may move, to make it fit."""
    while move.shape > 0.6 and _is_inside_band(old, count, first):
        first -= 1
    while move.far_shape > 0.6 and _is_inside_band(old, count, last):
        last += 1
    before = old[first, TIME] - old[first - 1, TIME] if first else 0
    after = old[last + 1, TIME] - old[last, TIME] if last + 1 < count else 0
    own = (old[last, TIME] - old[first, TIME]) / (last - first)
    headway, step = _headway(move, before, own, after, options.banded), options.step

    sooner, later, fits = 0, 0, False
    if before and after and abs(move.rest) < 0.8:
        sooner, later, fits = _exact_fit(move, old, count, first, last, headway)
    first, last = first + min(sooner, 0), last + max(later, 0)
    sooner, later = max(sooner, 0), max(-later, 0)
    span = old[last, TIME] - later * after - old[first, TIME] - sooner * before
    gaps = max(round(span / headway), 0 if fits else 1)
    if count + sooner + gaps + later >= len(new):
        return 0
    shift, moves_earlier = gaps * headway - span, not before or (after > 0 and move.rest < 0)

    for cycle in range(first + 1):
        put(old, cycle, new, cycle, rounded(old[cycle, TIME] - shift * moves_earlier, step))
    time, placed = old[first, TIME] - shift * moves_earlier, first + 1
    middle = (first + last + 1) // 2
    for like, gap, trips in (
        (first, before, sooner),
        (middle, headway, gaps),
        (last + 1, after, later),
    ):
        for _ in range(trips):
            time += gap
            put(old, like, new, placed, rounded(time, step))
            placed += 1
    for cycle in range(last + 1, count):
        put(old, cycle, new, placed, rounded(old[cycle, TIME] + shift * (not moves_earlier), step))
        placed += 1
    return placed


@inner
def _headway(move: Move, before: int, own: float, after: int, banded: Ints) -> int:
    """A band's headway for a stretch: that of the trips before it or after, or near its own."""
    wanted = own / stretch_factor(move) if move.shorts >= 0 else own
    if move.kind == CONTINUE_EARLIER and before:
        wanted = before
    elif move.kind == CONTINUE_LATER and after:
        wanted = after
    option = 0
    while option + 1 < len(banded) and 2 * wanted > banded[option] + banded[option + 1]:
        option += 1
    if move.kind == REPAINT and move.shorts < 0:
        option += round(move.change * (1.5 + move.change**4 * 3))
    return int(banded[min(max(option, 0), len(banded) - 1)])


@inner
def _exact_fit(
    move: Move, cycles: Ints, count: int, first: int, last: int, headway: int
) -> tuple[int, int, bool]:
    """By how many of its neighbours' trips a stretch's ends must move, to hold whole headways."""
    start, end = cycles[first, TIME], cycles[last, TIME]
    before, after = start - cycles[first - 1, TIME], cycles[last + 1, TIME] - end
    best, nearest = (0, 0, False), np.inf
    for ahead in range(max(-_GIVE_OR_TAKE, -first), _GIVE_OR_TAKE + 1):
        opens = cycles[first + ahead, TIME] if ahead < 0 else start + ahead * before
        for behind in range(-_GIVE_OR_TAKE, min(_GIVE_OR_TAKE + 1, count - last)):
            closes = cycles[last + behind, TIME] if behind > 0 else end + behind * after
            distance = abs(ahead - 1.5 * move.shape) + abs(behind - 1.5 * move.far_shape)
            if distance < nearest and closes >= opens and (closes - opens) % headway == 0:
                best, nearest = (ahead, behind, True), distance
    return best


@inner
def fit_ends(cycles: Ints, count: int, bounds: Ints) -> int:
    """Cut or extend the first band and the last, so that service starts and ends in time."""
    if count < 2:
        return count
    early = 0
    while early + 2 < count and cycles[early, TIME] < bounds[FIRST_FROM]:
        early += 1
    count -= early
    copy_cycles(cycles[early:], cycles, count if early else 0)
    if cycles[0, TIME] > bounds[FIRST_BY] and count < len(cycles):
        for cycle in range(count, 0, -1):
            put(cycles, cycle - 1, cycles, cycle, cycles[cycle - 1, TIME])
        cycles[0, TIME] = max(2 * cycles[1, TIME] - cycles[2, TIME], bounds[FIRST_FROM])
        count += 1
    while count > 2 and cycles[count - 2, TIME] >= bounds[LAST_FROM]:
        count -= 1
    headway = cycles[count - 1, TIME] - cycles[count - 2, TIME]
    while cycles[count - 1, TIME] < bounds[LAST_FROM] and headway > 0 and count < len(cycles):
        put(cycles, count - 1, cycles, count, cycles[count - 1, TIME] + headway)
        count += 1
    cycles[count - 1, TIME] = min(cycles[count - 1, TIME], bounds[LAST_BY])
    return count


@inner
def _is_inside_band(cycles: Ints, count: int, cycle: int) -> bool:
    if not 0 < cycle < count - 1:
        return False
    return bool(2 * cycles[cycle, TIME] == cycles[cycle - 1, TIME] + cycles[cycle + 1, TIME])
