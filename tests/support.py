"""What tests of every part need."""

import io
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pytest

from xlbus.model.demand import Demand
from xlbus.model.direction import Direction
from xlbus.model.line import Line
from xlbus.model.route import Route, Station
from xlbus.model.settings import Settings
from xlbus.model.timetable import Timetable, Trip
from xlbus.model.travel import TravelTimes

ROOT = Path(__file__).parents[1]


def shared(path):
    """A file or folder of real data, which is not ours to distribute."""
    found = ROOT.parent / "shared" / path
    if not found.exists():
        pytest.skip(f"needs the real data in ../shared/{path}")
    return found


def make_line(segments, demand, timepoints=(), timetable=(), **settings):
    """From each segment's (mean, sd), and rows of (start, end, origin, destination, riders)."""
    stations = [Station(f"S{i}", timepoint=i in timepoints) for i in range(len(segments) + 1)]
    travel = TravelTimes.of([[(0, mean, sd)] for mean, sd in segments])
    return one_way(
        Route(tuple(stations)), travel, Demand.of(demand), Settings(**settings), timetable
    )


def both_ways(out, back=None):
    """Two lines of one direction as one of two, under the first's settings, with names reversed."""
    (first,), (second,) = out.directions, (back or out).directions
    names = zip(second.route.stations, second.route.names[::-1], strict=True)
    route = Route(tuple(replace(station, name=name) for station, name in names))
    second = replace(second, route=route, settings=first.settings, label="Back")
    return Line((replace(first, label="Out"), second))


def one_way(route, travel, demand, settings, departures=()):
    line = Line((Direction(route, travel, demand, settings),))
    return replace(line, own_timetable=full_trips(line, departures))


def full_trips(line, *departures):
    """A timetable of full trips, from the departures of each direction."""
    return Timetable(
        Trip(number, line.directions[number].full, float(time))
        for number, times in enumerate(departures)
        for time in times
    )


def with_parts(line, **parts):
    """A line of one direction, with another route, travel times, demand or standards."""
    return replace(line, directions=(replace(line.directions[0], **parts),))


class Finished(NamedTuple):
    status: int
    out: str
    err: str


def cli(*arguments):
    """Run the command line in this process."""
    from xlbus.cli import main

    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as stop:
        main([str(argument) for argument in arguments])
    return Finished(stop.value.code or 0, out.getvalue(), err.getvalue())
