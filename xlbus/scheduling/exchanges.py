"""The annealer's inner loop: two duties exchange the tasks of some part of the day.

A move picks a task, and another that could come straight after it in some other duty. It joins
the two, by exchanging the duties' tails, or a run of tasks on either side of the join.
"""

from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.model.compiled import compiled, inner
from xlbus.scheduling.tasks import Limits, Work, assess, pay_for, rest_between

_A_PIECE_TOO_MANY = 3600  # as bad as breaking a limit by so many seconds


class Weights(NamedTuple):
    """What the search adds to a duty's pay, in seconds."""

    fault: float  # for each second by which it breaks a rule
    work: float  # for each second worked, so that time is saved even within the guarantee
    piece: float
    idle: float  # the share of the guarantee that an idle duty is let off, so that it dwindles
    new_duty: float  # for a move that opens one


class Roster(NamedTuple):
    """Duties that are being changed. Most of its rows are empty, and its last two are drafts."""

    tasks: Ints  # [duty, place in it]
    sizes: Ints
    duty_of: Ints  # by task
    costs: Floats
    faults: Floats


class Span(NamedTuple):
    """The tasks of a duty from one place in it up to another."""

    duty: int
    first: int
    end: int


@compiled
def exchange(
    work: Work, limits: Limits, weights: Weights, roster: Roster, heat: float, dice: Floats
) -> None:
    """Try a move for each row of five dice, and make it or not by Metropolis's rule."""
    count, draft = len(work.start), len(roster.sizes) - 2
    for duty in range(draft):
        _score(work, limits, weights, roster, duty)
    for roll in range(len(dice)):
        task = int(dice[roll, 0] * count)
        own, other = _spans(work, roster, task, dice[roll, 1], dice[roll, 2], dice[roll, 3])
        if own.duty == other.duty:
            continue
        if _draft(work, roster, own, other, draft) and _draft(work, roster, other, own, draft + 1):
            change = -roster.costs[own.duty] - roster.costs[other.duty]
            change += weights.new_duty * (roster.sizes[other.duty] == 0)
            for duty in draft, draft + 1:
                change += _score(work, limits, weights, roster, duty)
            if change <= -heat * np.log(1 - dice[roll, 4]):
                _adopt(roster, draft, own.duty)
                _adopt(roster, draft + 1, other.duty)


@inner
def _spans(
    work: Work, roster: Roster, task: int, partner: float, kind: float, length: float
) -> tuple[Span, Span]:
    """What two duties are to exchange, by three dice. Both are of one duty for no move."""
    count, a = len(work.start), roster.duty_of[task]
    own = roster.tasks[a, : roster.sizes[a]]
    i = _place(own, task) + 1
    if kind < 0.02:  # to a duty picked blind, which is mostly a new one
        b = int(partner * count)
        end = i + int(length * (len(own) - i + 1))
        return Span(a, i - 1, end), Span(b, roster.sizes[b], roster.sizes[b])
    then = work.following[task]
    if then < 0 or roster.duty_of[then] == a or partner > 0.3:
        near = (partner * 10 % 1) ** 2
        then = work.next_to_start[task] + int(near * (count / 6 + 8))
        if then >= count or rest_between(work, task, then) < 0:
            return Span(a, 0, 0), Span(a, 0, 0)
    b = roster.duty_of[then]
    other = roster.tasks[b, : roster.sizes[b]]
    j = _place(other, then)
    whole_piece, one_more = kind * 100 % 1 < 0.5, length * 100 % 1 < 0.3
    if kind < 0.3:
        return Span(a, i, len(own)), Span(b, j, len(other))
    if kind < 0.65:
        taken = j + 1 + int(length**2 * (len(other) - j))
        while whole_piece and _is_mid_piece(work, other, taken):
            taken += 1
        given = i
        while given < len(own) and rest_between(work, other[taken - 1], own[given]) < 0:
            given += 1
        return Span(a, i, min(given + one_more, len(own))), Span(b, j, taken)
    given = i - 1 - int(length**2 * i)
    while whole_piece and _is_mid_piece(work, own, given):
        given -= 1
    taken = j
    while taken and rest_between(work, other[taken - 1], own[given]) < 0:
        taken -= 1
    return Span(a, given, i), Span(b, max(taken - one_more, 0), j)


@inner
def _is_mid_piece(work: Work, duty: Ints, place: int) -> bool:
    return 0 < place < len(duty) and work.following[duty[place - 1]] == duty[place]


@inner
def _place(duty: Ints, task: int) -> int:
    place = 0
    while duty[place] != task:
        place += 1
    return place


@inner
def _draft(work: Work, roster: Roster, given: Span, taken: Span, row: int) -> bool:
    """Write a duty with one span in place of another. False if two of its tasks would overlap."""
    size, free_at = 0, -np.inf
    before = Span(given.duty, 0, given.first)
    for duty, first, end in before, taken, Span(given.duty, given.end, roster.sizes[given.duty]):
        if first < end:
            is_full = size + end - first > roster.tasks.shape[1]
            if is_full or work.start[roster.tasks[duty, first]] < free_at:
                return False
            free_at = work.end[roster.tasks[duty, end - 1]]
        for place in range(first, end):
            roster.tasks[row, size] = roster.tasks[duty, place]
            size += 1
    roster.sizes[row] = size
    return True


@inner
def _score(work: Work, limits: Limits, weights: Weights, roster: Roster, duty: int) -> float:
    """Note a duty's faults and its cost to the search, and give that cost."""
    cost, fault, size = 0.0, 0.0, roster.sizes[duty]
    if size:
        worked, pieces, excess = assess(work, limits, roster.tasks[duty, :size])
        fault = excess + max(pieces - limits.most_pieces, 0) * _A_PIECE_TOO_MANY
        idle = max(limits.guarantee - worked, 0) ** 2 / max(limits.guarantee, 1)
        cost = pay_for(limits, worked) - weights.idle * idle
        cost += weights.fault * fault + weights.work * worked + weights.piece * pieces
    roster.costs[duty], roster.faults[duty] = cost, fault
    return cost


@inner
def _adopt(roster: Roster, draft: int, duty: int) -> None:
    roster.sizes[duty] = roster.sizes[draft]
    roster.costs[duty], roster.faults[duty] = roster.costs[draft], roster.faults[draft]
    for place in range(roster.sizes[draft]):
        task = roster.tasks[duty, place] = roster.tasks[draft, place]
        roster.duty_of[task] = duty
