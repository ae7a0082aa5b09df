"""The Kept plan tab as a plan: on its own buses where they can run it, and what an edit costs."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from xlbus.model.clock import short_clock
from xlbus.model.depot import TIE_MIN
from xlbus.model.empty_runs import empty_runs, ready_times, start_of
from xlbus.model.line import Line
from xlbus.model.timetable import Timetable, Trip
from xlbus.model.words import counted
from xlbus.planning.blocks import Fleet, with_vehicles
from xlbus.planning.plans import KEPT_PLAN, Plan

_LONGEST_MOVE_MIN = 30
_TRIPS_TO_BLOCK = 40_000  # in all, over the moves that are tried
_MOVES_SHOWN = 2


class Clash(NamedTuple):
    """Two trips of one bus, by their places, of which the second leaves before it is ready."""

    before: int
    after: int
    minutes: float


def kept_plan(line: Line) -> Plan:
    trips = line.kept_plan
    plan = replace(Plan.given(line, trips), method=KEPT_PLAN)
    if all(trip.vehicle for trip in trips) and not _clashes(line):
        return replace(plan, timetable=trips, fleet=Fleet.of(line, trips))
    return plan


def vehicle_warnings(line: Line, plan: Plan) -> Iterator[str]:
    """Where the tab's Vehicle column cannot be followed, or is not the fewest buses."""
    trips, needed = line.kept_plan, plan.fleet.size
    typed = len({trip.vehicle for trip in trips} - {0})
    if not typed:
        return
    if plan.timetable == trips:
        if (fewest := _fewest_buses(line, trips)) < typed:
            yield (
                f"Kept plan names {typed} buses, and {fewest} could run its trips. Clear its"
                " Vehicle column to have them assigned anew."
            )
        return
    clashes = _clashes(line)
    unassigned = [place for place, trip in enumerate(trips) if not trip.vehicle]
    if clashes:
        before, after = (trips.trips[place] for place in clashes[0][:2])
        yield (
            f"On Kept plan, bus {after.vehicle} cannot run {_named(line, after)} after"
            f" {_named(line, before)}: with its layover, it is ready"
            f" {_minutes(clashes[0].minutes)} min too late. So all buses were assigned anew."
        )
    else:
        first = _named(line, trips.trips[unassigned[0]])
        yield f"On Kept plan, {first} has no Vehicle. So all buses were assigned anew."
    if needed > typed:
        cost = f"As edited, the plan takes {counted(needed, 'bus', 'buses')} in place of {typed}."
        moves = [_advice(line, *move) for move in _saving_moves(line, needed, clashes, unassigned)]
        yield " ".join([cost, *(moves or ["No small move of one trip was found to save a bus."])])


def _clashes(line: Line) -> list[Clash]:
    timetable, found = line.kept_plan, []
    for before, after in enumerate(empty_runs(line, timetable).next_trip):
        if after >= 0:
            one, then = timetable.trips[before], timetable.trips[after]
            start, leaves = start_of(line, *then[:2]), timetable.departures[[before]]
            ready = ready_times(line, one.direction, one.pattern, leaves, start).item()
            if ready > then.departure + TIE_MIN:
                found.append(Clash(before, after, ready - then.departure))
    return found


def _saving_moves(
    line: Line, needed: int, clashes: list[Clash], unassigned: list[int]
) -> list[tuple[Trip, float]]:
    """The least moves that each save a bus, among the trips that an edit may have touched."""
    trips = line.kept_plan.trips
    later = [clash.after for clash in clashes] + unassigned
    earlier = [clash.before for clash in clashes] + unassigned
    exact = (math.ceil(clash.minutes * 60 - TIE_MIN) / 60 for clash in clashes)
    has_seconds = any(trip.departure % 1 for trip in trips)
    sizes = {*range(1, _LONGEST_MOVE_MIN + 1), *(exact if has_seconds else map(math.ceil, exact))}
    moves = [
        (place, sign * size)
        for size in sorted(sizes)
        for places, sign in ((later, 1), (earlier, -1))
        for place in places
        if trips[place].departure + sign * size >= 0
    ]
    found: dict[int, float] = {}
    for place, minutes in moves[: _TRIPS_TO_BLOCK // len(trips)]:
        if place not in found and len(found) < _MOVES_SHOWN:
            moved = trips[place]._replace(departure=trips[place].departure + minutes)
            if (
                _fewest_buses(line, Timetable([*trips[:place], moved, *trips[place + 1 :]]))
                < needed
            ):
                found[place] = minutes
    return [(trips[place], minutes) for place, minutes in found.items()]


def _fewest_buses(line: Line, timetable: Timetable) -> int:
    return len({trip.vehicle for trip in with_vehicles(line, timetable)})


def _advice(line: Line, trip: Trip, minutes: float) -> str:
    name, time = _named(line, trip), short_clock(trip.departure + minutes)
    if minutes > 0:
        return f"Running {name} {_minutes(minutes)} min later, at {time}, would save a bus."
    return f"Running {name} {_minutes(-minutes)} min earlier, at {time}, would save a bus."


def _named(line: Line, trip: Trip) -> str:
    start = line.directions[trip.direction].route.names[trip.pattern.first]
    return f"the {short_clock(trip.departure)} from {start}"


def _minutes(minutes: float) -> str:
    return f"{math.ceil(round(minutes * 10, 6)) / 10:g}"
