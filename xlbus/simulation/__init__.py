"""Scores any timetable on sampled days."""

from collections.abc import Sequence

import numpy as np

from xlbus.model.arrays import Floats
from xlbus.model.line import Line
from xlbus.model.timetable import Timetable
from xlbus.simulation.days import Days, Stream, in_parallel
from xlbus.simulation.operation import Operation
from xlbus.simulation.outcome import Outcome
from xlbus.simulation.tally import Tally

_DAYS_A_TASK = 4


def simulate_one(line: Line, timetable: Timetable) -> Outcome:
    """Score one timetable on the reported days. A trip waits for the bus that it has been given."""
    return simulate_all(Days(line), [timetable])[0]


def simulate_all(
    days: Days,
    timetables: Sequence[Timetable],
    stream: Stream = Stream.REPORTED,
    count: int = 0,
    capacity: int = 0,
    by_hour: bool = False,
) -> list[Outcome]:
    """Score timetables on the same days. The `count` and `capacity` default to the settings.

    `by_hour` counts the riders missed in each hour, even where hours are not judged.
    """
    line, count = days.line, count or days.line.settings.replications
    operations = [Operation(line, timetable, capacity, by_hour) for timetable in timetables]
    most_trips = max(each.trips for each in operations)

    def empty() -> list[Tally]:
        """One for each direction of each timetable."""
        return [
            Tally.empty(len(rows), len(direction.route), len(hours[1:]))
            for each in operations
            for rows, direction, hours in zip(each.rows, line.directions, each.hours, strict=True)
        ]

    def work(numbers: Sequence[int]) -> list[Tally]:
        tallies = empty()
        for number in numbers:
            day = days.sample(number, most_trips, stream, count)
            runs = (
                run for each in operations for run in zip(each.run(day), each.headways, strict=True)
            )
            for tally, (trace, headways) in zip(tallies, runs, strict=True):
                tally.add(trace, headways, day.weight)
        return tallies

    totals = empty()
    bytes_a_task = sum(total.calls.nbytes for total in totals)
    for tallies in in_parallel(work, range(count), _DAYS_A_TASK, bytes_a_task):
        for total, tally in zip(totals, tallies, strict=True):
            total.absorb(tally)
    directions = len(line.directions)
    return [
        Outcome.of(each, totals[number * directions : (number + 1) * directions])
        for number, each in enumerate(operations)
    ]


def one_day(days: Days, timetable: Timetable) -> tuple[Floats, ...]:
    """By direction: when each trip left each station on the first day. NaN beyond a trip's ends."""
    operation, times = Operation(days.line, timetable), []
    for rows, trace in zip(
        operation.rows, operation.run(days.sample(0, operation.trips)), strict=True
    ):
        first, last = operation.roads.ends[operation.arrays.pattern[rows]].T[..., None]
        stations = np.arange(trace.leaving.shape[1])
        times.append(np.where((first <= stations) & (stations <= last), trace.leaving, np.nan))
    return tuple(times)
