"""Works out the forecast's tables from a line's demand and traffic."""

import numpy as np
from numpy.typing import NDArray

from xlbus.model.arrays import Floats, Ints
from xlbus.model.compiled import compiled
from xlbus.model.demand import Demand
from xlbus.model.direction import Direction
from xlbus.model.line import Line
from xlbus.model.settings import EVERY_HOUR, EVERY_STATION
from xlbus.model.timetable import Pattern, Timetable, Trip
from xlbus.planning.loads import meeting_times
from xlbus.planning.search.candidate import Patterns
from xlbus.planning.search.forecast import BY_GROUP, ROW_S, Forecast, Table
from xlbus.simulation.days import Stream
from xlbus.simulation.kernel import move_buses
from xlbus.simulation.operation import Operation

_TRAFFIC_RUNS = 16  # they give a load's variance. More are steadier, and slower to start
_PASSING = 0.45  # of the sd of a short trip's lead: the rest is in the load's variance already
_MOST_KNOWN, _KNOWN_FIGURES = 2**18, 2**23  # cycles that are remembered, and their figures


def row_times(until: int) -> Floats:
    """The minutes that the rows stand for, up to a last second. The first is a row of zeros."""
    return np.append(0.0, np.arange(until // ROW_S + 4) * ROW_S / 60)


def forecast_of(line: Line, patterns: Patterns, until: int) -> Forecast:
    times, settings = row_times(until), line.settings
    segments = max(each.travel.segments for each in line.directions)
    load, boarding = np.zeros((2, len(patterns), len(times), segments), np.float32)
    variance = np.zeros((len(line.directions), len(times), segments), np.float32)
    group, groups = np.zeros(variance.shape, np.int16), 0
    level_time, passing_time, lead_sd = np.zeros((3, len(patterns), len(times)))
    for way, direction in enumerate(line.directions):
        runs, meeting = _runs_in_traffic(direction, times), meeting_times(direction, times)
        own = np.s_[..., : direction.travel.segments]
        everyone = _cumulative(direction.demand, runs)
        variance[way][own] = everyone[2]
        at = np.minimum(np.arange(segments), direction.travel.segments - 1)
        group[way] = groups + _groups(direction, meeting[:, :-1])[:, at]
        groups += len(riders_by_group(direction))
        for number, (its_way, pattern) in enumerate(patterns):
            if its_way != way or not (
                local := direction.demand.within(pattern.first, pattern.last)
            ):
                continue
            tables = everyone if number == way else _cumulative(local, runs)
            load[number, 1:][own], boarding[number, 1:][own] = tables[0][1:], tables[1][1:]
            passing_time[number] = meeting[:, pattern.first] * 60
            level_time[number] = np.interp(times, meeting[:, pattern.first], times) * 60
            lead_sd[number] = _lead_sd(direction, pattern, runs, int(tables[0][-1].argmax())) * 60
    riders = boarding.sum(axis=2, dtype=float)
    street = float(settings.capacity), float(settings.dispersion), float(settings.daily_variation)
    known = _memory(group)
    return Forecast(
        load, boarding, riders, variance, group, level_time, passing_time, lead_sd, *street, *known
    )


def forecast_of_waiting(riders: Floats) -> Forecast:
    """For riders who all find room, from how many have come by [direction, row]."""
    none, times = np.zeros((*riders.shape, 1), np.float32), 0 * riders
    group = (none + np.arange(len(riders))[:, None, None]).astype(np.int16)
    return Forecast(
        none, none, riders, none, group, times, times, times, 1.0, 1.0, 0.0, *_memory(group)
    )


def _memory(group: NDArray[np.int16]) -> tuple[Ints, Table]:
    columns = int(np.ptp(group, axis=2).max()) + 1 + BY_GROUP
    slots = min(_MOST_KNOWN, 2 ** int(np.log2(_KNOWN_FIGURES / columns)))
    return np.full(slots, -1), np.zeros((slots, columns), np.float32)


def riders_by_group(direction: Direction) -> Floats:
    """The riders a day in each group that must meet the target: all, a station's or an hour's."""
    demand, applies_to = direction.demand, direction.settings.applies_to
    if applies_to == EVERY_STATION:
        return np.bincount(demand.origin, demand.riders, direction.travel.segments).astype(float)
    if applies_to == EVERY_HOUR:
        edges = direction.judged_hours
        so_far: Floats = np.sum([each.total_by(edges) for each in direction.arrivals()], axis=0)
        return np.diff(so_far)
    return np.array([demand.total])


def _groups(direction: Direction, meeting: Floats) -> Ints:
    """The group of the riders whom a bus meets at these times, by [row, segment]."""
    if direction.settings.applies_to == EVERY_STATION:
        return np.broadcast_to(np.arange(meeting.shape[1]), meeting.shape)
    by_hour = direction.settings.applies_to == EVERY_HOUR
    return np.searchsorted(direction.judged_hours[1:-1] if by_hour else [], meeting)


def _runs_in_traffic(direction: Direction, times: Floats) -> Floats:
    """When a bus at each of the times leaves each station, by [run, row, station]."""
    buses = Timetable(Trip(0, direction.full, time) for time in times.tolist())
    operation = Operation(Line((direction,)), buses)
    random = np.random.default_rng([direction.settings.seed, Stream.SEARCH])
    traffic = random.standard_normal((_TRAFFIC_RUNS // 2, direction.travel.segments))
    off_time = random.normal(0, direction.settings.departure_sd_min, len(traffic))
    runs = []
    for sign in 1, -1:
        for on_the_road, at_the_start in zip(sign * traffic, sign * off_time, strict=True):
            noise = np.full((1, len(buses)), at_the_start), np.tile(on_the_road, (1, len(buses), 1))
            runs.append(move_buses(operation.arrays, operation.roads, *noise)[0])
    return np.array(runs)


def _cumulative(demand: Demand, runs: Floats) -> tuple[Floats, Floats, Floats]:
    """By [row, segment]: these riders' mean load so far, their boardings, and its variance."""
    _, rows, stations = runs.shape
    everyone = list(demand.by_origin(stations))
    onward = [np.cumsum(np.pad(each.onward, ((1, 0), (0, 0))), axis=0) for each in everyone]
    total, squares, boarding = np.zeros((3, rows, stations - 1))
    for leaving in runs:
        load = np.zeros_like(total)
        for arrivals, so_far in zip(everyone, onward, strict=True):
            origin, periods = arrivals.origin, np.arange(len(so_far))
            place = np.interp(leaving[:, origin], arrivals.edges, periods)
            _add_rows(load, so_far, place, origin)
            boarding[:, origin] += np.interp(place, periods, so_far[:, origin])
        total += load
        squares += load**2
    mean = total / len(runs)
    return mean, boarding / len(runs), np.maximum(squares / len(runs) - mean**2, 0)


def _lead_sd(direction: Direction, short: Pattern, runs: Floats, busiest: int) -> Floats:
    """By row: the sd of the minutes from a short trip to a full one, at the busiest segment."""
    of_full, before_the_turn = runs[..., [max(busiest, short.first), short.first]].var(axis=0).T
    of_short = (of_full - before_the_turn).clip(0) + direction.settings.departure_sd_min**2
    sd: Floats = _PASSING * np.sqrt(of_full + of_short)
    return sd


@compiled
def _add_rows(totals: Floats, table: Floats, places: Floats, first_column: int) -> None:
    """Add the table's rows at fractional places."""
    for row, place in enumerate(places):
        below = min(int(place), len(table) - 2)
        share = place - below
        total = totals[row, first_column:]
        low, high = table[below, first_column:], table[below + 1, first_column:]
        for column in range(len(total)):
            total[column] += low[column] + share * (high[column] - low[column])
