"""Moves departures, a little at a time and within the limits, to where they miss fewer riders."""

from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.planning.calibration.by_fleet.cycles import CycleLoads, cycle_cost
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


@compiled
def retime(
    seconds: Ints, rules: Rules, cycles: CycleTrips, moves: Floats, most_pushed: int
) -> None:
    """Change `seconds` in place. Each of `moves` is a sweep of the day, by that share of a headway.

    A trip that is moved pushes those that the limits tie to it, such as its bus's next.
    """
    count, cycle_of = len(cycles.full), np.empty(len(seconds), np.int64)
    for cycle in range(count):
        cycle_of[_trips(cycles, cycle)] = cycle
    ends = np.concatenate((rules.before, rules.after))
    links = np.argsort(ends)
    first_link = np.searchsorted(ends[links], np.arange(len(seconds) + 1))
    links %= max(len(rules.before), 1)

    costs = np.array([_cost(seconds, cycles, cycle) for cycle in range(count)])
    negligible, kept = 1e-3 * costs.mean(), seconds.copy()
    moved, touched = np.empty(most_pushed, np.int64), np.empty(2 * most_pushed, np.int64)
    tried = np.empty(2 * most_pushed)
    for share in moves:
        for cycle in range(count - 1):
            if costs[cycle] + costs[cycle + 1] <= negligible:
                continue
            own = _trips(cycles, cycle)
            headway = abs(seconds[cycles.full[cycle + 1]] - seconds[own[-1]])
            # The whole cycle's trips at once, and then each by itself.
            for choice in range(len(own) + 1 if len(own) > 1 else 1):
                some = own[choice - 1 : choice] if choice else own[-most_pushed:]
                step = rules.step[some].max()
                for sign in 1, -1:
                    seconds[some] += sign * max(round(share * headway / step), 1) * step
                    moved[: len(some)] = some
                    size, fits = _push(seconds, rules, links, first_link, moved, len(some), sign)
                    changed = _cycles_changed(cycle_of, moved[:size], count, touched) if fits else 0
                    gain = 0.0
                    for place in range(changed):
                        tried[place] = _cost(seconds, cycles, touched[place])
                        gain += costs[touched[place]] - tried[place]
                    if gain > negligible * 1e-3:
                        costs[touched[:changed]] = tried[:changed]
                        kept[moved[:size]] = seconds[moved[:size]]
                        break
                    seconds[moved[:size]] = kept[moved[:size]]


@compiled
def _push(
    seconds: Ints, rules: Rules, links: Ints, first_link: Ints, moved: Ints, size: int, sign: int
) -> tuple[int, bool]:
    """Move on the trips that those in `moved` run into, and add them to it.

    Gives how many it then holds, and whether the limits are kept.
    """
    place = 0
    while place < size:
        trip, place = moved[place], place + 1
        if not rules.lower[trip] <= seconds[trip] <= rules.upper[trip]:
            return size, False
        for link in links[first_link[trip] : first_link[trip + 1]]:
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
def _cycles_changed(cycle_of: Ints, moved: Ints, count: int, touched: Ints) -> int:
    """Put the cycles of some trips, and those that follow them, into `touched`; and count them."""
    size = 0
    for trip in moved:
        for cycle in range(cycle_of[trip], min(cycle_of[trip] + 2, count)):
            if cycle not in touched[:size]:
                touched[size], size = cycle, size + 1
    return size


@compiled
def _cost(seconds: Ints, cycles: CycleTrips, cycle: int) -> float:
    way, first = cycles.direction[cycle], cycles.first_short[cycle]
    follows = cycle > 0 and cycles.direction[cycle - 1] == way
    before = seconds[cycles.full[cycle - 1]] / 60 if follows else cycles.loads[way].start
    short, now = (
        seconds[first : first + cycles.shorts[cycle]] / 60,
        seconds[cycles.full[cycle]] / 60,
    )
    return cycle_cost(
        cycles.loads[way], cycles.weights[way], before, short, now, cycles.pattern[cycle]
    )


@compiled
def _trips(cycles: CycleTrips, cycle: int) -> Ints:
    """A cycle's short trips, and last its full one."""
    trips: Ints = cycles.first_short[cycle] + np.arange(cycles.shorts[cycle] + 1)
    trips[-1] = cycles.full[cycle]
    return trips
