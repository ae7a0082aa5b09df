"""The random changes that the search makes to one stretch of a window's cycles.

A move is drawn once, and may then be made in both directions, so that its buses come back.
"""

from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Ints
from xlbus.model.compiled import inner
from xlbus.planning.search.candidate import OFFSET, PATTERN, SHORTS, TIME

WARP, RESPACE, SPREAD, SLIDE, REPAINT, CONTINUE_EARLIER, CONTINUE_LATER, NUDGE_SHORTS = range(8)
MOST_SHORTS = 4  # ahead of one full trip


class Move(NamedTuple):
    """What is done to a stretch. The floats from `change` on are chances, from -1 to 1."""

    kind: int
    shorts: int  # that each of its cycles gets; -1 leaves them as they are
    pattern: float  # which short pattern they run, from 0 to 1
    lead: float  # of the last short trip over the full one, as a share of an even gap
    change: float  # how far its trips move, or their number or headway changes
    shape: float  # in bands: whether it reaches back to its band's start, and how it fits there
    far_shape: float  # likewise at its end
    rest: float  # in bands: how the trips outside it move


@inner
def draw_move(random: np.random.Generator, is_banded: bool, has_shorts: bool) -> Move:
    chance, shorts = random.random(), -1
    if not is_banded:
        kind = (
            RESPACE
            if chance < 0.35
            else WARP
            if chance < 0.9
            else SLIDE
            if chance < 0.97
            else SPREAD
        )
    elif chance < 0.35:
        kind = SLIDE if chance < 0.15 else CONTINUE_EARLIER if chance < 0.25 else CONTINUE_LATER
    else:
        kind = REPAINT
    chance = random.random()
    if has_shorts and chance < 0.1:
        kind = NUDGE_SHORTS
    elif has_shorts and chance < 0.5:
        kind = REPAINT if is_banded else RESPACE
        shorts = 0 if chance < 0.16 else 1 if chance < 0.45 else 2 + int((0.5 - chance) * 60)
    pattern, lead = random.random(), 0.1 + 0.9 * random.random() ** 2
    change, shape, far_shape, rest = (
        _either_way(random),
        _either_way(random),
        _either_way(random),
        _either_way(random),
    )
    return Move(kind, min(shorts, MOST_SHORTS), pattern, lead, change, shape, far_shape, rest)


@inner
def _either_way(random: np.random.Generator) -> float:
    return 2 * random.random() - 1


@inner
def shift_of(move: Move, cycles: Ints, first: int, last: int, step: int) -> int:
    """Seconds either way: from half of the stretch's headway down to very few."""
    headway = (cycles[last, TIME] - cycles[first, TIME]) / max(last - first, 1)
    seconds = max(rounded(max(headway, 60) / 2 * 0.01 ** abs(move.change), step), step)
    return seconds if move.change > 0 else -seconds


@inner
def stretch_factor(move: Move) -> float:
    """From a half to two: the change of full trips that may go with a change of short ones."""
    return float(2.0 ** (move.change * abs(move.change)))


@inner
def put(source: Ints, cycle: int, target: Ints, to: int, time: int) -> None:
    """Copy a cycle, to leave at another time."""
    for field in SHORTS, PATTERN, OFFSET:
        target[to, field] = source[cycle, field]
    target[to, TIME] = time


@inner
def rounded(time: float, step: int) -> int:
    return int(np.floor(time / step + 0.5)) * step
