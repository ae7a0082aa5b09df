"""Chains trips into blocks: the fewest buses, then platform hours, then empty running.

Buses flow through queues. Each place has a queue of its departures, where a waiting bus is paid
for, and the depot has a queue of pull-outs, where it is not. A bus that ends a trip joins a queue
at the first trip that it is in time for. That takes an arc for each trip and place, where a
matching would take one for each pair of trips.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.model.depot import TIE_MIN
from xlbus.model.progress import Progress, silent
from xlbus.scheduling.flow import OUTSIDE, Arcs, least_cost_flow
from xlbus.scheduling.trips import TripsToBlock

_IN_TURN_MIN = 1e-11  # parts trips that leave together, so that none can follow itself


class _Queue(NamedTuple):
    """The trips that may take their buses from one place, or from the depot, in order."""

    trips: Ints
    times: Floats  # when each would take its bus
    nodes: Ints
    place: int  # at the depot: the place of the first of its trips
    at_depot: bool


def block(trips: TripsToBlock, progress: Progress = silent) -> Ints:
    """The vehicle of each trip, numbered from 1 in order of first departure."""
    network = _Network(trips)
    fixed = Arcs.joined(network.fixed_arcs())
    flow = least_cost_flow(network.demand, fixed, network.joining_arcs, progress)
    vehicles, fleet = [0] * len(trips), 0
    for trip, earlier in enumerate(network.trips_before(*flow).tolist()):
        fleet += earlier < 0
        vehicles[trip] = fleet if earlier < 0 else vehicles[earlier]
    return np.array(vehicles, np.int64)


class _Network:
    """Has a node for each trip's arrival, for its departure, and for its turn in each queue.

    An arc costs platform seconds, and then empty seconds.
    """

    def __init__(self, trips: TripsToBlock) -> None:
        self._trips, count = trips, len(trips)
        nodes = 1 + np.arange(4 * count).reshape(4, count)
        self._arrivals, self._departures, self._at_places, self._at_depot = nodes
        self._in_turn = np.arange(count) * _IN_TURN_MIN
        by_place = [np.flatnonzero(trips.origin == place) for place in np.unique(trips.origin)]
        self._queues = [self._queue(each, at_depot=False) for each in by_place]
        self._has_depot = bool(np.isfinite(trips.depot.least_stay_min))
        if self._has_depot:
            shared = all(map(self._depot_is_no_short_cut, self._queues))
            groups = [np.arange(count)] if shared else by_place
            self._queues += [self._queue(each, at_depot=True) for each in groups]
        self.demand = np.repeat([0, -1, 1, 0], [1, count, count, count * (1 + self._has_depot)])

    def fixed_arcs(self) -> Iterator[Arcs]:
        """Those that start and end a bus's day, lead along and out of queues, or run through."""
        trips = self._trips
        pull_out, pull_in = trips.depot.pull_out * 60, trips.depot.pull_in * 60
        day = (trips.arrival.max() - trips.departure[0]) * 60
        a_bus = (day + pull_out + pull_in + 2).sum()  # dearer than all platform time
        yield Arcs.of(self._arrivals, OUTSIDE, pull_in, pull_in)
        if not self._has_depot:
            yield Arcs.of(OUTSIDE, self._departures, a_bus, 0)
        for queue in self._queues:
            waits = 0 if queue.at_depot else np.diff(np.round(queue.times * 60))
            run = pull_out[queue.trips] * queue.at_depot
            yield Arcs.of(queue.nodes[:-1], queue.nodes[1:], waits, 0)
            yield Arcs.of(queue.nodes, self._departures[queue.trips], run, run)
            if queue.at_depot:
                yield Arcs.of(OUTSIDE, queue.nodes[:1], a_bus, 0)
            else:
                yield self._running_through(queue)

    def joining_arcs(self) -> Iterator[Arcs]:
        """Those from the end of a trip to each queue in turn."""
        trips = self._trips
        for queue in self._queues:
            first = np.searchsorted(queue.times, self._ready(queue))
            able = np.flatnonzero(first < len(queue.trips))
            if queue.at_depot:
                paid = empty = trips.depot.pull_in[able] * 60
            else:
                able = able[~trips.goes_home(able, queue.trips[first[able]])]
                paid = self._gap_s(able, queue.trips[first[able]])
                empty = trips.empty_min(queue.place)[able] * 60
            yield Arcs.of(self._arrivals[able], queue.nodes[first[able]], paid, empty)

    def trips_before(self, tails: Ints, heads: Ints) -> Ints:
        """The trip that each trip's bus ran last, or -1: in each queue, first in is first out."""
        head_from, tail_to = np.zeros((2, len(self.demand)), np.int64)
        head_from[tails], tail_to[heads] = heads, tails
        goes_to, comes_from = head_from[self._arrivals], tail_to[self._departures]
        before = np.where(np.isin(comes_from, self._arrivals), comes_from - self._arrivals[0], -1)
        for queue in self._queues:
            ready = self._ready(queue)
            coming = np.flatnonzero(np.isin(goes_to, queue.nodes))
            waiting = deque(coming[np.argsort(ready[coming], kind="stable")].tolist())
            served = comes_from[queue.trips] == queue.nodes
            for trip, time in zip(queue.trips[served], queue.times[served], strict=True):
                if waiting and ready[waiting[0]] <= time:
                    before[trip] = waiting.popleft()
        return before

    def _queue(self, trips: Ints, at_depot: bool) -> _Queue:
        times = self._trips.departure[trips] + self._in_turn[trips]
        if at_depot:
            times = times - self._trips.depot.pull_out[trips]
        order = np.argsort(times)
        trips, nodes = trips[order], self._at_depot if at_depot else self._at_places
        place = int(self._trips.origin[trips[0]])
        return _Queue(trips, times[order], nodes[trips], place, at_depot)

    def _depot_is_no_short_cut(self, queue: _Queue) -> bool:
        """Whether every bus that has time to go home could also come straight to this place."""
        by_depot = self._rested() + self._trips.depot.pull_out[queue.trips[0]]
        return bool((self._ready(queue) <= by_depot).all())

    def _rested(self) -> Floats:
        """When each trip's bus could leave the depot again."""
        return self._trips.arrival + self._trips.depot.pull_in + self._trips.depot.least_stay_min

    def _ready(self, queue: _Queue) -> Floats:
        """When each trip's bus could be taken from a queue."""
        trips = self._trips
        ready = trips.arrival + trips.empty_min(queue.place) + trips.layover_min
        if queue.at_depot:
            ready = np.maximum(ready - trips.depot.pull_out[queue.trips[0]], self._rested())
        return np.maximum(ready - TIE_MIN, trips.departure + self._in_turn + _IN_TURN_MIN / 2)

    def _running_through(self, queue: _Queue) -> Arcs:
        """The pairs that may share a bus with too little time between them to join the queue."""
        trips = self._trips
        before, after = trips.through[trips.origin[trips.through[:, 1]] == queue.place].T
        is_tight = self._ready(queue)[before] > trips.departure[after] + self._in_turn[after]
        before, after = before[is_tight], after[is_tight]
        gap = self._gap_s(before, after)
        direct = gap, np.minimum(trips.empty_min(queue.place)[before] * 60, gap)
        by_depot = (trips.depot.pull_in[before] + trips.depot.pull_out[after]) * 60
        costs = np.where(trips.goes_home(before, after), by_depot, direct)
        return Arcs.of(self._arrivals[before], self._departures[after], *costs)

    def _gap_s(self, before: Ints, after: Ints) -> Floats:
        departure, arrival = self._trips.departure[after], self._trips.arrival[before]
        return np.round(departure * 60) - np.round(arrival * 60)
