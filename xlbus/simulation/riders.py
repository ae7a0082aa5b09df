"""Who comes to each station on one sampled day. No timetable has any say in it."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlbus.model.arrays import Floats, Ints
from xlbus.model.compiled import compiled
from xlbus.model.demand import Demand
from xlbus.model.direction import Direction
from xlbus.simulation.kernel import Riders


class _Blocks(NamedTuple):
    """A direction's demand, in a block for each station and period that has riders."""

    starts: Floats
    ends: Floats
    first_slot: Ints  # block b has the slots of the alias table from here up to block b + 1's
    cutoffs: Floats  # by slot
    destinations: NDArray[np.uint16]  # [slot, (below its cutoff, above it)]


class RiderSource:
    """A direction's demand, ready to be sampled."""

    def __init__(self, direction: Direction) -> None:
        self._group_size = direction.settings.group_size
        self._blocks, self._means, self._first_block = _blocks(
            direction.demand, len(direction.route)
        )

    def sample(self, random: np.random.Generator, factor: float) -> Riders:
        """The riders of a day on which all demand is scaled by the factor."""
        counts = random.poisson(self._means * factor / self._group_size)
        bounds = np.append(0, np.cumsum(counts))
        gaps = random.standard_exponential(bounds[-1] + len(counts))
        arrival, last_gaps = gaps[: bounds[-1]], gaps[bounds[-1] :]
        destination = _place(arrival, last_gaps, random.random(bounds[-1]), bounds, *self._blocks)
        first = bounds[self._first_block]
        if self._group_size == 1:
            return Riders(first, arrival, destination)
        sizes = random.geometric(1 / self._group_size, len(arrival))
        before = np.append(0, np.cumsum(sizes))
        return Riders(before[first], np.repeat(arrival, sizes), np.repeat(destination, sizes))


@lru_cache(maxsize=2)  # a line's two directions, which a study samples under several settings
def _blocks(demand: Demand, stations: int) -> tuple[_Blocks, Floats, Ints]:
    """The blocks, the mean riders of each, and each station's first block."""
    blocks, choices, weights = [], [], []
    for arrivals in demand.by_origin(stations):
        totals, widths = arrivals.riders.sum(axis=1), (arrivals.riders > 0).sum(axis=1)
        origins, edges = np.full(len(totals), arrivals.origin), arrivals.edges
        blocks.append(np.array([origins, edges[:-1], edges[1:], totals, widths])[:, totals > 0])
        choices.append(np.nonzero(arrivals.riders)[1])
        weights.append(arrivals.riders[arrivals.riders > 0])
    origins, starts, ends, means, widths = np.hstack(blocks).copy("C")
    first_slot = np.append(0, np.cumsum(widths)).astype(np.int64)
    cutoffs, picks = _alias_tables(np.concatenate(weights), first_slot)
    destinations = np.concatenate(choices).astype(np.uint16)[picks]
    first_block = np.searchsorted(origins, np.arange(stations + 1))
    return _Blocks(starts, ends, first_slot, cutoffs, destinations), means, first_block


@compiled
def _place(
    gaps: Floats,
    last_gaps: Floats,
    uniforms: Floats,
    bounds: Ints,
    starts: Floats,
    ends: Floats,
    first_slot: Ints,
    cutoffs: Floats,
    destinations: NDArray[np.uint16],
) -> NDArray[np.uint16]:
    """Give each rider's destination, by their uniform draw and their block's alias table.

    Their exponential `gaps` become sorted uniform times within the block, without sorting.
    """
    chosen = np.empty(len(gaps), np.uint16)
    for block in range(len(starts)):
        riders = range(np.uint64(bounds[block]), np.uint64(bounds[block + 1]))
        first, slots, total = first_slot[block], first_slot[block + 1] - first_slot[block], 0.0
        for rider in riders:
            total += gaps[rider]
            gaps[rider] = total
            spot = uniforms[rider] * slots
            slot = np.uint64(first + int(spot))
            chosen[rider] = destinations[slot, np.uint8(spot - int(spot) >= cutoffs[slot])]
        start, scale = starts[block], (ends[block] - starts[block]) / (total + last_gaps[block])
        for rider in riders:
            gaps[rider] = start + scale * gaps[rider]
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
