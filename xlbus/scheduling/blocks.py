"""Chains trips into blocks: the fewest buses, then platform hours, then empty running.

Buses flow through queues. Each place has a queue of its departures, where a waiting bus is paid
for, and the depot has a queue of pull-outs, where it is not. A bus that ends a trip joins a queue
at the first trip that it is in time for. That takes an arc for each trip and place, where a
matching would take one for each pair of trips.
"""

from collections import deque
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Flags, Floats, Ints
from xlbus.model.depot import TIE_MIN
from xlbus.scheduling.flow import OUTSIDE, Arcs, least_cost_flow
from xlbus.scheduling.trips import TripsToBlock

_IN_TURN_MIN = 1e-11  # parts trips that leave together, so that none can follow itself


class _Queue(NamedTuple):
    """The trips that take their buses from one place, or from the depot, in order."""

    trips: Ints
    times: Floats  # when each takes its bus
    nodes: Ints
    place: int  # at the depot: the place of the first of its trips
    at_depot: bool


def block(trips: TripsToBlock) -> Ints:
    """The vehicle of each trip, numbered from 1 in order of first departure."""
    network = _Network(trips)
    before = network.trips_before(*least_cost_flow(network.demand, Arcs.joined(network.arcs())))
    vehicles, fleet = [0] * len(trips), 0
    for trip, earlier in enumerate(before.tolist()):
        fleet += earlier < 0
        vehicles[trip] = fleet if earlier < 0 else vehicles[earlier]
    return np.array(vehicles, np.int64)


class _Network:
    """Has a node for each trip's arrival, its departure and its pull-out."""

    def __init__(self, trips: TripsToBlock) -> None:
        self._trips, count = trips, len(trips)
        nodes = 1 + np.arange(3 * count).reshape(3, count)
        self._arrivals, self._departures, self._pull_outs = nodes
        self._in_turn = np.arange(count) * _IN_TURN_MIN
        places = np.unique(trips.origin)
        by_place = [np.flatnonzero(trips.origin == place) for place in places]
        self._queues = [self._queue(each, at_depot=False) for each in by_place]
        self._has_depot = bool(np.isfinite(trips.depot.least_stay_min))
        if self._has_depot:
            shared = all(map(self._depot_is_no_short_cut, self._queues))
            groups = [np.arange(count)] if shared else by_place
            self._queues += [self._queue(each, at_depot=True) for each in groups]
        self.demand = np.repeat([0, -1, 1, 0], [1, count, count, count * self._has_depot])

    def arcs(self) -> Iterator[Arcs]:
        """Each costs platform seconds, and then empty seconds."""
        pull_out, pull_in = self._trips.depot.pull_out * 60, self._trips.depot.pull_in * 60
        day = self._trips.arrival.max() - self._trips.departure[0]
        a_bus = (day * 60 + pull_out + pull_in + 2).sum()  # dearer than all platform time
        yield Arcs.of(self._arrivals, OUTSIDE, pull_in, pull_in)
        if self._has_depot:
            yield Arcs.of(self._pull_outs, self._departures, pull_out, pull_out)
        else:
            yield Arcs.of(OUTSIDE, self._departures, a_bus, 0)
        for queue in self._queues:
            paid = 0 if queue.at_depot else np.diff(np.round(queue.times * 60))
            yield Arcs.of(queue.nodes[:-1], queue.nodes[1:], paid, 0)
            if queue.at_depot:
                yield Arcs.of(OUTSIDE, queue.nodes[:1], a_bus, 0)
            yield self._joining(queue)

    def trips_before(self, tails: Ints, heads: Ints) -> Ints:
        """The trip that each trip's bus ran last, or -1: in each queue, first in is first out."""
        count = len(self._trips)
        from_trip = np.isin(tails, self._arrivals)
        goes_to = np.empty(count, np.int64)
        goes_to[tails[from_trip] - 1] = heads[from_trip]
        pulls_out = self._pulling_out(heads[(tails == OUTSIDE) | np.isin(tails, self._pull_outs)])
        before = np.full(count, -1)
        for queue in self._queues:
            ready = self._ready(queue)
            coming = np.flatnonzero(np.isin(goes_to, queue.nodes))
            waiting = deque(coming[np.argsort(ready[coming], kind="stable")].tolist())
            served = pulls_out[queue.trips] == queue.at_depot
            for trip, time in zip(queue.trips[served], queue.times[served], strict=True):
                if waiting and ready[waiting[0]] <= time:
                    before[trip] = waiting.popleft()
        return before

    def _pulling_out(self, nodes: Ints) -> Flags:
        """Which trips take a bus from the depot. Trips that leave together may share a node."""
        buses = np.bincount(nodes, minlength=len(self.demand))
        for queue in self._queues:
            if not queue.at_depot:
                for node, following in pairwise(queue.nodes.tolist()):
                    buses[following] += max(buses[node] - 1, 0)
        return buses[self._departures] > 0

    def _queue(self, trips: Ints, at_depot: bool) -> _Queue:
        times = self._trips.departure[trips] + self._in_turn[trips]
        if at_depot:
            times = times - self._trips.depot.pull_out[trips]
        order = np.argsort(times)
        trips, nodes = trips[order], self._pull_outs if at_depot else self._departures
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

    def _joining(self, queue: _Queue) -> Arcs:
        trips = self._trips
        first = np.searchsorted(queue.times, self._ready(queue))
        able = np.flatnonzero(first < len(queue.trips))
        if queue.at_depot:
            pull_in = trips.depot.pull_in[able] * 60
            return Arcs.of(self._arrivals[able], queue.nodes[first[able]], pull_in, pull_in)
        after = queue.trips[first[able]]
        stays = ~trips.depot.goes_home(able, after, trips.departure[after] - trips.arrival[able])
        able, after = able[stays], after[stays]
        paid = np.round(trips.departure[after] * 60) - np.round(trips.arrival[able] * 60)
        empty = trips.empty_min(queue.place)[able] * 60
        return Arcs.of(self._arrivals[able], self._departures[after], paid, empty)
