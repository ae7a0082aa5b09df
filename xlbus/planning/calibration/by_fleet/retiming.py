"""Moves departures, a little at a time and within the limits, to where they miss fewer riders."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.planning.calibration.by_fleet.cycles import CycleLoads, cycle_cost
from xlbus.planning.calibration.by_fleet.forecast import Forecast, Layout
from xlbus.planning.calibration.parameters import Retiming
from xlbus.planning.limits.repair import Constraints
from xlbus.simulation.compiled import compiled


class CycleTrips(NamedTuple):
    """A timetable's cycles, through one direction and then the other, and how to cost them."""

    direction: Ints
    pattern: Ints  # that of the cycle's short trips
    full: Ints  # its full trip, as a place in an array of departures
    first_short: Ints  # its short trips are those from this place on
    shorts: Ints
    loads: tuple[CycleLoads, CycleLoads]  # by direction; a single one stands twice
    weights: tuple[Floats, Floats]  # likewise: what a rider missed is worth, by [time, segment]

    @classmethod
    def of(cls, forecasts: Sequence[Forecast], layouts: Sequence[Layout], worth: Floats) -> Self:
        """For departures in the order of a `Dispatch`. `worth` is a rider's, by group."""
        columns, first = [], 0
        for number, (_, shorts, pattern) in enumerate(layouts):
            full = first + np.arange(len(shorts))
            first_short = full[-1] + 1 + np.cumsum(shorts) - shorts
            columns.append([np.full(len(full), number), pattern, full, first_short, shorts])
            first += len(full) + shorts.sum()
        out, back = forecasts[0], forecasts[-1]
        weights = worth[: len(out.riders)][out.group], worth[-len(back.riders) :][back.group]
        return cls._make([*np.hstack(columns), (out.loads, back.loads), weights])


class _Ties(NamedTuple):
    """What a move of each trip bears on."""

    cycle: Ints  # by trip
    links: Ints  # trip t is an end of the links `links[first_link[t] : first_link[t + 1]]`
    first_link: Ints


def retime(seconds: Ints, constraints: Constraints, cycles: CycleTrips) -> None:
    """Change `seconds` in place, in sweeps of the day by ever smaller shares of a headway.

    A trip that is moved pushes those that the limits tie to it, such as its bus's next.
    """
    numbers, cycle = np.arange(len(cycles.full)), np.full(len(seconds), -1)
    cycle[cycles.full] = numbers
    cycle[cycle < 0] = np.repeat(numbers, cycles.shorts)
    ends = np.concatenate([constraints.before, constraints.after])
    order = np.argsort(ends, kind="stable")
    first_link = np.searchsorted(ends[order], np.arange(len(seconds) + 1))
    ties = _Ties(cycle, order % max(len(constraints.before), 1), first_link)
    moves = np.repeat(Retiming.MOVES, Retiming.SWEEPS)
    _sweep(seconds, constraints, cycles, ties, moves, Retiming.MOST_PUSHED, Retiming.NEGLIGIBLE)


@compiled
def cycle_costs(seconds: Ints, cycles: CycleTrips) -> Floats:
    """By cycle: the riders forecast to be missed at these departures, by the cycles' weights."""
    costs = np.empty(len(cycles.full))
    for cycle in range(len(costs)):
        costs[cycle] = _cost(seconds, cycles, cycle)
    return costs


@compiled
def _sweep(
    seconds: Ints,
    constraints: Constraints,
    cycles: CycleTrips,
    ties: _Ties,
    shares: Floats,
    most_pushed: int,
    negligible_share: float,
) -> None:
    count = len(cycles.full)
    costs, kept = cycle_costs(seconds, cycles), seconds.copy()
    negligible = negligible_share * costs.sum() / count
    tried = np.zeros(count, np.int64)  # the shift last tried, until a nearby trip moves

    def move(trips: Ints, shift: int) -> bool:
        """Shift these trips, and take that back unless it keeps the limits and costs less."""
        moved = np.empty(len(trips) + most_pushed - 1, np.int64)
        for place, trip in enumerate(trips):
            moved[place], seconds[trip] = trip, seconds[trip] + shift
        size, fits = _push(seconds, constraints, ties, moved, len(trips), shift)
        least_gain = negligible * negligible_share
        is_better = fits and _accept(seconds, cycles, ties, moved[:size], costs, least_gain)
        for trip in moved[:size]:
            kept[trip] = seconds[trip] = seconds[trip] if is_better else kept[trip]
            if is_better:
                tried[max(ties.cycle[trip] - 2, 0) : ties.cycle[trip] + 3] = 0
        return is_better

    for share in shares:
        for cycle in range(count):
            is_last = cycle + 1 == count or cycles.direction[cycle + 1] != cycles.direction[cycle]
            other, full = max(cycle - 1, 0) if is_last else cycle + 1, cycles.full[cycle]
            if costs[cycle] + costs[other] <= negligible:
                continue
            headway, step = abs(seconds[cycles.full[other]] - seconds[full]), constraints.step[full]
            shift = max(round(share * headway / step), 1) * step
            if shift == tried[cycle]:
                continue
            tried[cycle] = shift
            trips = cycles.first_short[cycle] + np.arange(cycles.shorts[cycle] + 1)
            trips[-1] = full
            # Each trip by itself, after all of the cycle's at once.
            for place in range(-1 if len(trips) > 1 else 0, len(trips)):
                some = trips if place < 0 else trips[place : place + 1]
                for signed in shift, -shift:
                    if move(some, signed):
                        break


@compiled
def _push(
    seconds: Ints, constraints: Constraints, ties: _Ties, moved: Ints, size: int, shift: int
) -> tuple[int, bool]:
    """Move on the trips that the first `size` of `moved` run into, and add them to it.

    Gives how many it then holds, and whether the limits are kept.
    """
    place = 0
    while place < size:
        trip, place = moved[place], place + 1
        if (
            seconds[trip] % constraints.step[trip]
            or not constraints.lower[trip] <= seconds[trip] <= constraints.upper[trip]
        ):
            return size, False
        for link in ties.links[ties.first_link[trip] : ties.first_link[trip + 1]]:
            before, after, table = (
                constraints.before[link],
                constraints.after[link],
                constraints.table[link],
            )
            if not 0 <= seconds[before] < constraints.tables.shape[1]:
                return size, False
            least = constraints.tables[table, seconds[before]]
            if seconds[after] >= least:
                continue
            if size == len(moved):
                return size, False
            if shift > 0:
                moved[size], seconds[after] = after, least + -least % constraints.step[after]
            else:
                most = np.searchsorted(constraints.tables[table], seconds[after], side="right") - 1
                moved[size], seconds[before] = before, most - most % constraints.step[before]
            size += 1
    return size, True


@compiled
def _accept(
    seconds: Ints, cycles: CycleTrips, ties: _Ties, moved: Ints, costs: Floats, least_gain: float
) -> bool:
    """Whether the cycles of the moved trips, and the two after each, now cost less.

    If they do, `costs` is brought up to date.
    """
    touched, tried = np.empty(3 * len(moved), np.int64), np.empty(3 * len(moved))
    size, gain = 0, 0.0
    for trip in moved:
        for cycle in range(ties.cycle[trip], min(ties.cycle[trip] + 3, len(costs))):
            if cycle not in touched[:size]:
                touched[size], tried[size] = cycle, _cost(seconds, cycles, cycle)
                size, gain = size + 1, gain + costs[cycle] - tried[size]
    if gain <= least_gain:
        return False
    for place in range(size):
        costs[touched[place]] = tried[place]
    return True


@compiled
def _cost(seconds: Ints, cycles: CycleTrips, cycle: int) -> float:
    """What the cycle's riders missed are worth.

    Those whom a full trip leaves crowd the next, so it is half judged by the mean of their gaps.
    """
    direction, first, pattern = (
        cycles.direction[cycle],
        cycles.first_short[cycle],
        cycles.pattern[cycle],
    )
    loads, weights = cycles.loads[direction], cycles.weights[direction]
    follows = cycle > 0 and cycles.direction[cycle - 1] == direction
    before = seconds[cycles.full[cycle - 1]] / 60 if follows else loads.start
    short = seconds[first : first + cycles.shorts[cycle]] / 60
    now = seconds[cycles.full[cycle]] / 60
    cost = cycle_cost(loads, weights, before, short, now, pattern)
    if (
        cycle < 2
        or cycles.direction[cycle - 2] != direction
        or len(short)
        or cycles.shorts[cycle - 1]
    ):
        return cost
    # A gap of that mean length, in the middle of the two.
    quarter = (now - seconds[cycles.full[cycle - 2]] / 60) / 4
    return (cost + cycle_cost(loads, weights, now - 3 * quarter, short, now - quarter, pattern)) / 2
