"""Who comes to each station on one sampled day. No timetable has any say in it."""

import numpy as np
from numpy.typing import NDArray

from xlbus.model.arrays import Floats, Ints
from xlbus.model.direction import Direction
from xlbus.simulation.compiled import compiled
from xlbus.simulation.kernel import Riders


class RiderSource:
    """A direction's demand as blocks, one for each station and period, ready to be sampled."""

    def __init__(self, direction: Direction) -> None:
        blocks, choices, weights = [], [], []
        for arrivals in direction.arrivals():
            totals, widths = arrivals.riders.sum(axis=1), (arrivals.riders > 0).sum(axis=1)
            origins, edges = np.full(len(totals), arrivals.origin), arrivals.edges
            blocks.append(np.array([origins, edges[:-1], edges[1:], totals, widths])[:, totals > 0])
            choices.append(np.nonzero(arrivals.riders)[1])
            weights.append(arrivals.riders[arrivals.riders > 0])
        origins, self._starts, self._ends, self._means, widths = np.hstack(blocks).copy("C")
        self._first_block = np.searchsorted(origins, np.arange(len(direction.route) + 1))
        self._first_choice = np.append(0, np.cumsum(widths)).astype(np.int64)
        self._cutoffs, picks = _alias_tables(np.concatenate(weights), self._first_choice)
        self._destinations = np.concatenate(choices).astype(np.uint16)[picks]
        self._group_size = direction.settings.group_size

    def sample(self, random: np.random.Generator, factor: float) -> Riders:
        """The riders of a day on which all demand is scaled by the factor."""
        counts = random.poisson(self._means * factor / self._group_size)
        bounds = np.append(0, np.cumsum(counts))
        arrival = random.standard_exponential(bounds[-1])
        _space_out(
            arrival, random.standard_exponential(len(counts)), bounds, self._starts, self._ends
        )
        destination = _choose(
            random.random(bounds[-1]), bounds, self._first_choice, self._cutoffs, self._destinations
        )
        first = bounds[self._first_block]
        if self._group_size == 1:
            return Riders(first, arrival, destination)
        sizes = random.geometric(1 / self._group_size, len(arrival))
        before = np.append(0, np.cumsum(sizes))
        return Riders(before[first], np.repeat(arrival, sizes), np.repeat(destination, sizes))


@compiled
def _space_out(gaps: Floats, last_gaps: Floats, bounds: Ints, starts: Floats, ends: Floats) -> None:
    """Turn exponential gaps into sorted uniform times within each block, without sorting."""
    for block in range(len(starts)):
        times = gaps[bounds[block] : bounds[block + 1]]
        total = 0.0
        for rider in range(len(times)):
            total += times[rider]
            times[rider] = total
        start, scale = starts[block], (ends[block] - starts[block]) / (total + last_gaps[block])
        for rider in range(len(times)):
            times[rider] = start + scale * times[rider]


@compiled
def _choose(
    draws: Floats, bounds: Ints, first: Ints, cutoffs: Floats, destinations: NDArray[np.uint16]
) -> NDArray[np.uint16]:
    """Turn each rider's uniform draw into a destination, by their block's alias table."""
    chosen = np.empty(len(draws), np.uint16)
    for block in range(len(bounds) - 1):
        riders = slice(bounds[block], bounds[block + 1])
        slots = slice(first[block], first[block + 1])
        uniform, out, cutoff, pair = (
            draws[riders],
            chosen[riders],
            cutoffs[slots],
            destinations[slots],
        )
        for rider in range(len(uniform)):
            spot = uniform[rider] * len(cutoff)
            slot = np.uint32(spot)
            out[rider] = pair[slot, np.uint8(spot - slot >= cutoff[slot])]
    return chosen


@compiled
def _alias_tables(weights: Floats, first: Ints) -> tuple[Floats, Ints]:
    """Walker's alias method for each block: a slot gives its own choice below its cutoff."""
    cutoffs = np.empty(len(weights))
    picks = np.empty((len(weights), 2), np.int64)
    for block in range(len(first) - 1):
        slots = range(first[block], first[block + 1])
        mean = weights[first[block] : first[block + 1]].mean()
        for slot in slots:
            cutoffs[slot] = weights[slot] / mean
            picks[slot, 0] = picks[slot, 1] = slot
        light = [slot for slot in slots if cutoffs[slot] < 1]
        heavy = [slot for slot in slots if cutoffs[slot] >= 1]
        while light and heavy:
            taker, giver = light.pop(), heavy[-1]
            picks[taker, 1] = giver
            cutoffs[giver] -= 1 - cutoffs[taker]
            if cutoffs[giver] < 1:
                light.append(heavy.pop())
    return cutoffs, picks
