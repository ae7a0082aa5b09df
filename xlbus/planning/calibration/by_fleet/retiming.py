"""Moves departures, a little at a time and within the limits, to where they miss fewer riders."""

from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.planning.calibration.by_fleet.cycles import CycleLoads, cycle_cost
from xlbus.planning.calibration.parameters import Cycles
from xlbus.planning.limits.repair import Rules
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


class _Ties(NamedTuple):
    """What a move of each trip bears on."""

    cycle: Ints  # by trip
    links: Ints  # trip t is an end of the rules' links `links[first_link[t] : first_link[t + 1]]`
    first_link: Ints


def retime(seconds: Ints, rules: Rules, cycles: CycleTrips) -> None:
    """Change `seconds` in place, in sweeps of the day by ever smaller shares of a headway.

    A trip that is moved pushes those that the limits tie to it, such as its bus's next.
    """
    numbers, cycle = np.arange(len(cycles.full)), np.full(len(seconds), -1)
    cycle[cycles.full] = numbers
    cycle[cycle < 0] = np.repeat(numbers, cycles.shorts)
    ends = np.concatenate([rules.before, rules.after])
    order = np.argsort(ends, kind="stable")
    first_link = np.searchsorted(ends[order], np.arange(len(seconds) + 1))
    ties = _Ties(cycle, order % max(len(rules.before), 1), first_link)
    _sweep(seconds, rules, cycles, ties, np.repeat(Cycles.MOVES, Cycles.SWEEPS), Cycles.MOST_PUSHED)


@compiled
def _sweep(
    seconds: Ints, rules: Rules, cycles: CycleTrips, ties: _Ties, shares: Floats, most_pushed: int
) -> None:
    costs = np.empty(len(cycles.full))
    for cycle in range(len(costs)):
        costs[cycle] = _cost(seconds, cycles, cycle)
    negligible = 1e-3 * costs.sum() / len(costs)
    kept, moved = seconds.copy(), np.empty(most_pushed, np.int64)
    for share in shares:
        for cycle in range(len(costs) - 1):
            if costs[cycle] + costs[cycle + 1] <= negligible:
                continue
            full, shorts = cycles.full[cycle], cycles.shorts[cycle]
            wanted = share * abs(seconds[cycles.full[cycle + 1]] - seconds[full])
            shift = max(round(wanted / rules.step[full]), 1) * rules.step[full]
            # The whole cycle's trips at once, and then each by itself.
            for choice in range(-1, shorts + 1 if shorts else 0):
                size = min(shorts + 1, most_pushed) if choice < 0 else 1
                for sign in 1, -1:
                    for place in range(size):
                        number = shorts - place if choice < 0 else choice
                        trip = cycles.first_short[cycle] + number if number < shorts else full
                        moved[place], seconds[trip] = trip, seconds[trip] + sign * shift
                    pushed, fits = _push(seconds, rules, ties, moved, size, sign)
                    trips = moved[:pushed]
                    is_better = fits and _gains(seconds, cycles, ties, trips, costs, negligible)
                    for trip in trips:
                        kept[trip] = seconds[trip] = seconds[trip] if is_better else kept[trip]
                    if is_better:
                        break


@compiled
def _push(
    seconds: Ints, rules: Rules, ties: _Ties, moved: Ints, size: int, sign: int
) -> tuple[int, bool]:
    """Move on the trips that the first `size` of `moved` run into, and add them to it.

    Gives how many it then holds, and whether the limits are kept.
    """
    place = 0
    while place < size:
        trip, place = moved[place], place + 1
        if (
            seconds[trip] % rules.step[trip]
            or not rules.lower[trip] <= seconds[trip] <= rules.upper[trip]
        ):
            return size, False
        for link in ties.links[ties.first_link[trip] : ties.first_link[trip + 1]]:
            before, after, table = rules.before[link], rules.after[link], rules.table[link]
            if not 0 <= seconds[before] < rules.tables.shape[1]:
                return size, False
            least = rules.tables[table, seconds[before]]
            if seconds[after] >= least:
                continue
            if size == len(moved):
                return size, False
            if sign > 0:
                moved[size], seconds[after] = after, least + -least % rules.step[after]
            else:
                most = np.searchsorted(rules.tables[table], seconds[after], side="right") - 1
                moved[size], seconds[before] = before, most - most % rules.step[before]
            size += 1
    return size, True


@compiled
def _gains(
    seconds: Ints, cycles: CycleTrips, ties: _Ties, moved: Ints, costs: Floats, negligible: float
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
    if gain <= negligible * 1e-3:
        return False
    for place in range(size):
        costs[touched[place]] = tried[place]
    return True


@compiled
def _cost(seconds: Ints, cycles: CycleTrips, cycle: int) -> float:
    """What the cycle's riders missed are worth.

    Those whom a full trip leaves crowd the next, so it is half judged by the mean of their gaps.
    """
    way, first, pattern = cycles.direction[cycle], cycles.first_short[cycle], cycles.pattern[cycle]
    loads, weights = cycles.loads[way], cycles.weights[way]
    follows = cycle > 0 and cycles.direction[cycle - 1] == way
    before = seconds[cycles.full[cycle - 1]] / 60 if follows else loads.start
    short = seconds[first : first + cycles.shorts[cycle]] / 60
    now = seconds[cycles.full[cycle]] / 60
    cost = cycle_cost(loads, weights, before, short, now, pattern)
    if cycle < 2 or cycles.direction[cycle - 2] != way or len(short) or cycles.shorts[cycle - 1]:
        return cost
    quarter = (now - seconds[cycles.full[cycle - 2]] / 60) / 4
    return (cost + cycle_cost(loads, weights, now - 3 * quarter, short, now - quarter, pattern)) / 2
