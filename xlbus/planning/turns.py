"""Pairs trips so that a given fleet runs them all, with the least lateness."""

from collections.abc import Callable

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.model.empty_runs import Place, empty_run, start_of
from xlbus.model.line import Line
from xlbus.model.timetable import Pattern, Timetable

_TIE_MIN = 1e-6
_LATE_MINUTE = 30  # in minutes of empty running: moving a departure a little is the lesser evil

Ready = Callable[[int, Pattern, Floats, Place], Floats]  # as `ready_times`, on a given line


def turns_within(
    line: Line, timetable: Timetable, fleet: int, ready: Ready
) -> list[tuple[int, int]]:
    """Pairs of trips for one bus to run in turn, so that the fleet runs them all.

    Where it cannot do so on time, these are the pairs that would make trips least late.
    """
    turns = _Turns(line, timetable, ready)
    goes_to, at_first = turns.destinations(fleet)
    pairs: list[tuple[int, int]] = []
    for place, buses in enumerate(at_first):
        coming = np.flatnonzero(goes_to == place)
        in_order = coming[np.argsort(turns.ready[coming, place], kind="stable")]
        leaving = np.flatnonzero(turns.start == place)[buses:]
        pairs += zip(in_order.tolist(), leaving.tolist(), strict=False)
    return pairs


class _Turns:
    """When each trip's bus could be ready at each place where trips start."""

    def __init__(self, line: Line, timetable: Timetable, ready: Ready) -> None:
        by_pattern = timetable.by_pattern()
        self._departures = departures = timetable.departures
        self._has_choice = line.is_two_way or len(by_pattern) > 1
        self.places = sorted({start_of(line, *kind) for kind in by_pattern})
        self.start = np.empty(len(timetable), np.int64)
        self.ready, self._empty_min = np.empty((2, len(timetable), len(self.places)))
        for kind, rows in by_pattern.items():
            self.start[rows] = self.places.index(start_of(line, *kind))
            for number, place in enumerate(self.places):
                self.ready[rows, number] = ready(*kind, departures[rows], place)
                self._empty_min[rows, number], _ = empty_run(line, *kind, departures[rows], place)
        self.ready -= _TIE_MIN

    def destinations(self, fleet: int | None = None) -> tuple[Ints, Ints]:
        """The place that each trip's bus goes on to, or -1; and the buses that start at each."""
        if not self._has_choice:
            return np.zeros(len(self.start), np.int64), np.array([fleet or 0])
        goes_to, at_first = self._least_cost_flow(fleet)
        stays = (goes_to < 0) & (self._empty_min.min(axis=1) == 0)
        return np.where(stays, self._empty_min.argmin(axis=1), goes_to), at_first

    def _least_cost_flow(self, fleet: int | None) -> tuple[Ints, Ints]:
        """Match trips to those that can follow them, as a flow of buses through places and times.

        A bus joins a place's line of departures when it is ready, and waits along it. That takes
        an arc for each trip and place, where a matching would take one for each pair of trips.
        """
        from xlbus.planning.lp.solver import SparseProgram

        program, trips = SparseProgram(is_flow=True), np.arange(len(self.start))
        needs_bus, frees_bus = program.rows(len(trips), 1, 1), program.rows(len(trips), high=1)
        a_bus = 0 if fleet else self._empty_min.max(axis=1).sum() + 1  # dearer than any empty runs
        new_buses = program.variables(np.full(len(self.places), a_bus))
        program.add(program.rows(1, high=fleet or np.inf), new_buses)
        arcs = []
        for place in range(len(self.places)):
            leaving = trips[self.start == place]
            times, nodes = self._departures[leaving], needs_bus[leaving]
            program.add(nodes[0], new_buses[place])
            waits = program.variables(np.zeros(len(leaving) - 1))
            program.add([nodes[:-1], nodes[1:]], waits, [[-1], [1]])
            on_time = np.maximum(
                np.searchsorted(times, self.ready[:, place]), np.searchsorted(leaving, trips + 1)
            )
            if fleet:
                delays = program.variables(np.diff(times) * _LATE_MINUTE)
                program.add([nodes[:-1], nodes[1:]], delays, [[1], [-1]])
            for joins in (on_time, on_time - 1) if fleet else (on_time,):
                able = trips[(joins >= 0) & (joins < len(leaving))]
                late_min = np.maximum(self.ready[able, place] - times[joins[able]], 0)
                runs = program.variables(self._empty_min[able, place] + late_min * _LATE_MINUTE)
                program.add([frees_bus[able], nodes[joins[able]]], runs)
                arcs.append((place, able, runs))
        answer = program.solve()
        assert answer is not None  # a trip can always take a new bus, or wait for one
        flow = np.round(answer).astype(np.int64)
        goes_to = np.full(len(trips), -1)
        for place, able, runs in arcs:
            goes_to[able[flow[runs] > 0]] = place
        return goes_to, flow[new_buses]
