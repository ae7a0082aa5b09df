"""How a bus gets from the end of one trip to the start of its next."""

from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Flags, Floats, ratio
from xlbus.model.depot import DepotRuns
from xlbus.model.direction import Direction
from xlbus.model.line import Line
from xlbus.model.timetable import Pattern, Timetable, Trip


class Place(NamedTuple):
    """A station of one direction, where trips start."""

    direction: int
    station: int


class Leg(NamedTuple):
    """A stretch of one direction, between two of its stations."""

    direction: int
    first: int
    last: int


class EmptyRuns(NamedTuple):
    """By trip: the one that its bus runs next, or -1, and the empty run to get there."""

    next_trip: list[int]
    minutes: Floats  # for a bus that goes home, to the depot and out again
    km: Floats  # 0 where the route has no km, and by way of the depot
    goes_home: Flags


def start_of(line: Line, direction: int, pattern: Pattern) -> Place:
    """Where a pattern's trips start. Two loops share their one terminal."""
    return Place(0 if _is_loop(line) and not pattern.first else direction, pattern.first)


def empty_run(
    line: Line, direction: int, pattern: Pattern, departures: Floats, to: Place
) -> tuple[Floats, float]:
    """The minutes that each of these trips' buses then takes to reach a place, and the km."""
    own, back = line.directions[direction], line.settings.return_min
    turns_round = not line.is_two_way and to.station < pattern.last
    if turns_round and (back is not None or not own.route.is_loop):
        whole_way = own.run_min(departures) if back is None else np.full(len(departures), back)
        share = _share_of_run(own)
        leg = Leg(direction, to.station, pattern.last)
        return whole_way * (share[leg.last] - share[leg.first]), _km(line, leg)
    legs = _legs(line, Place(direction, pattern.last), to)
    time = arrival = departures + own.run_min(departures, pattern)
    for leg in legs:
        travel = line.directions[leg.direction].travel
        time = time + travel.between(leg.first, leg.last).run_min(time)
    return np.round((time - arrival) * 60) / 60, sum(_km(line, leg) for leg in legs)


def ready_times(
    line: Line, direction: int, pattern: Pattern, departures: Floats, at: Place
) -> Floats:
    """When each of these trips' buses can leave a place: after its run, empty run and layover."""
    run = line.directions[direction].run_min(departures, pattern)
    empty, _ = empty_run(line, direction, pattern, departures, at)
    return departures + (run + empty + line.settings.layover_min)


def empty_runs(line: Line, timetable: Timetable) -> EmptyRuns:
    """The empty runs between the trips of each vehicle."""
    trips, next_trip = timetable.trips, [-1] * len(timetable)
    latest: dict[int, int] = {}
    alike: dict[tuple[int, Pattern, Place], list[int]] = {}
    for number, trip in enumerate(trips):
        if trip.vehicle and (before := latest.get(trip.vehicle)) is not None:
            next_trip[before] = number
            alike.setdefault((*trips[before][:2], _start(line, trip)), []).append(before)
        latest[trip.vehicle] = number
    minutes, km = np.zeros((2, len(trips)))
    for (direction, pattern, to), rows in alike.items():
        minutes[rows], km[rows] = empty_run(
            line, direction, pattern, timetable.departures[rows], to
        )
    depot, following = depot_runs(line, timetable), np.array(next_trip, np.int64)
    gaps = timetable.departures[following] - timetable.departures - line.run_min(timetable)
    home = (following >= 0) & depot.goes_home(np.arange(len(trips)), following, gaps)
    minutes[home], km[home] = (depot.pull_in + depot.pull_out[following])[home], 0
    return EmptyRuns(next_trip, minutes, km, home)


def depot_runs(line: Line, timetable: Timetable) -> DepotRuns:
    """Each trip's runs from and to the depot.

    A station with no `depot_min` takes `Depot run`, or else the longest of the other stations'.
    """
    stations = [station for each in line.directions for station in each.route.stations]
    own = {each.name: each.depot_min for each in stations if each.depot_min is not None}
    usual = line.settings.depot_run_min
    if usual is None and not own:
        return DepotRuns.none(len(timetable))
    pull_out, pull_in = np.empty((2, len(timetable)))
    for (direction, pattern), rows in timetable.by_pattern().items():
        start, end = start_of(line, direction, pattern), Place(direction, pattern.last)
        for runs, place in (pull_out, start), (pull_in, end):
            station = line.directions[place.direction].route.stations[place.station]
            known = station.depot_min, own.get(station.name), usual, max(own.values(), default=0)
            runs[rows] = next(minutes for minutes in known if minutes is not None)
    return DepotRuns(pull_out, pull_in, line.settings.least_depot_stay_min)


def opposite(line: Line, place: Place) -> int:
    """The same spot in the other direction: by name, or else at the same share of the way."""
    own, other = line.directions[place.direction], line.directions[1 - place.direction]
    if place.station in (0, len(own.route) - 1):
        return 0 if place.station else len(other.route) - 1
    names = [name.casefold() for name in other.route.names]
    if (name := own.route.names[place.station].casefold()) in names:
        return names.index(name)
    still_to_go = 1 - _share_of_way(own)[place.station]
    return int(np.argmin(abs(_share_of_way(other) - still_to_go)))


def _legs(line: Line, here: Place, there: Place) -> list[Leg]:
    """The way between two places: along the direction that leads there, or else by the ends."""

    def on(direction: int, place: Place) -> int:
        return place.station if place.direction == direction else opposite(line, place)

    ends = [len(each.route) - 1 for each in line.directions]
    via_the_end = [Leg(*here, ends[here.direction]), Leg(there.direction, 0, there.station)]
    if _is_loop(line) and (here.station == ends[here.direction] or not there.station):
        return via_the_end
    other = 1 - there.direction
    for direction in (there.direction, other)[: len(ends)]:
        if on(direction, here) <= on(direction, there):
            return [Leg(direction, on(direction, here), on(direction, there))]
    if here.direction == there.direction and not _is_loop(line):
        via_the_end.insert(1, Leg(other, 0, ends[other]))
    return via_the_end


def _start(line: Line, trip: Trip) -> Place:
    return start_of(line, trip.direction, trip.pattern)


def _is_loop(line: Line) -> bool:
    return all(each.route.is_loop for each in line.directions)


def _km(line: Line, leg: Leg) -> float:
    return line.directions[leg.direction].route.km_between(leg.first, leg.last)


def _share_of_run(direction: Direction) -> Floats:
    return _shares(direction.travel.mean_min.mean(axis=1))


def _share_of_way(direction: Direction) -> Floats:
    km = direction.route.segment_km
    return _shares(np.array(km)) if km else _share_of_run(direction)


def _shares(lengths: Floats) -> Floats:
    """By station, from 0 at the first to 1 at the last."""
    so_far = np.append(0, np.cumsum(lengths if lengths.any() else lengths + 1))
    return ratio(so_far, so_far[-1])
