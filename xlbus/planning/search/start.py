"""The timetable that the search starts from: about the same load on every bus."""

import math
from collections.abc import Sequence

import numpy as np

from xlbus.model.arrays import Floats
from xlbus.model.limits import HOURS
from xlbus.model.line import Line
from xlbus.model.settings import ANY, WAIT
from xlbus.model.timetable import Timetable
from xlbus.planning.allocation import allocate_trips, round_up, split_trips, trips_for
from xlbus.planning.departures import timetable_of
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.loads import boardings, heaviest_load
from xlbus.planning.periods import TripsByPeriod
from xlbus.planning.search.budget import Budget
from xlbus.planning.search.headway_options import FINE_STEP, FINE_UNDER, banded_headways
from xlbus.planning.search.objective import AverageTrip

_USUAL_LOAD = 0.9  # of capacity


def on_the_grid(line: Line, budget: Budget) -> Line:
    """The line with the rounding that its bands need: whole minutes, unless buses come quickly."""
    settings = line.settings
    if settings.headways == ANY:
        return line
    headways = banded_headways(line)
    first = even_loads(line, search_limits(line), budget)
    gaps = (np.diff(first.departures[rows]) for rows in first.by_pattern().values())
    quickest = min(np.quantile(np.append(each, np.inf), 0.1, method="lower") for each in gaps) * 60
    longest = [band.max_headway_min * 60 for each in line.directions for band in each.standards]
    needs_fine = min([quickest, *longest]) < FINE_UNDER and headways[0] < FINE_UNDER
    step = FINE_STEP if needs_fine or (headways % 60).all() else 60
    return line.with_settings(rounding_s=math.lcm(settings.rounding_s, step))


def search_limits(line: Line) -> list[DispatchLimits]:
    """Each direction's limits. For `wait` they span today's service, so no rider is dropped."""
    found, settings, step = [], line.settings, line.settings.rounding_s
    for way, direction in enumerate(line.directions):
        today = np.round(line.own_timetable.in_direction(way).departures * 60)
        if line.minimised == WAIT and len(today):
            own = DispatchLimits(direction)
            first, last = today[0] // step * step, -(-today[-1] // step) * step
            latest_first = min(own.headways.latest_next[own.windows[0].start], own.windows[0].end)
            if settings.first_departure is None and first < latest_first:
                direction = direction.with_settings(first_departure=first / 60)
            if settings.last_departure is None and last > own.windows[-1].end:
                direction = direction.with_settings(last_departure=min(last / 60, HOURS * 60))
        found.append(DispatchLimits(direction))
    return found


def even_loads(line: Line, limits: Sequence[DispatchLimits], budget: Budget) -> Timetable:
    """The fixed trips; or those that fill the buses; or for `wait`, about those it can pay for."""
    trips, planned = _each_way(limits, budget.trips), []
    for way, each in enumerate(limits):
        periods = each.periods(1)
        load = heaviest_load(each.direction, periods.end)
        if not line.settings.fleet:  # refuse a load that is past the limit on trips
            round_up(each, periods.by_window(load / line.settings.capacity))
        wanted = load / (line.settings.capacity * _USUAL_LOAD)
        if line.minimised == WAIT and (budget.fleet or budget.platform_hours or trips):
            load = wanted = np.sqrt(boardings(each.direction, periods.end)) + 1e-9
            wanted = wanted / wanted.sum() * _affordable(line, budget, periods.minutes.sum())
        most = each.most // len(limits) if not each.has_ceiling else each.most
        wanted = wanted * min(most / (wanted.sum() + 1), 1) * (1 - 1e-9)
        count = trips[way] if trips else min(trips_for(each, periods, wanted), each.most)
        planned.append(TripsByPeriod(periods, allocate_trips(each, periods, load, count)))
    return timetable_of(limits, planned)


def even_headways(limits: Sequence[DispatchLimits], trips: Sequence[int]) -> Timetable:
    """The fixed trips, or else the fewest that the limits allow, spread evenly."""
    counts, planned = _each_way(limits, trips) or [each.fewest for each in limits], []
    for own, count in zip(limits, counts, strict=True):
        periods = own.periods(1)
        planned.append(TripsByPeriod(periods, allocate_trips(own, periods, periods.minutes, count)))
    return timetable_of(limits, planned)


def _each_way(limits: Sequence[DispatchLimits], trips: Sequence[int]) -> Sequence[int]:
    if trips and len(trips) < len(limits):
        return split_trips(limits, trips[0], [each.fewest for each in limits])
    return trips


def _affordable(line: Line, budget: Budget, service_min: float) -> float:
    """About how many trips each way a budget pays for."""
    cycle = len(line.directions) * _trip_min(line, np.array([12 * 60.0]))[0]
    bus_min = min((budget.fleet or np.inf) * service_min, (budget.platform_hours or np.inf) * 60)
    return min(0.8 * bus_min / cycle, service_min)


def average_trip(line: Line, first: Timetable) -> AverageTrip:
    platform_min, running_min = _trip_min(line, first.departures)
    km = np.mean([sum(each.route.segment_km or ()) for each in line.directions])
    waited = 0.0
    for way, direction in enumerate(line.directions):
        departures = first.in_direction(way).departures
        gaps = np.diff(departures, prepend=direction.demand.start.min()).clip(0.25, 120)
        waited += boardings(direction, departures) @ gaps / 2
    km *= 1 if line.is_two_way else 2
    return AverageTrip(len(first), platform_min, running_min, km, max(waited / len(first), 1e-6))


def _trip_min(line: Line, departures: Floats) -> tuple[float, float]:
    """The mean minutes that a trip keeps its bus, and those that it runs, with any way back."""
    if line.is_two_way:
        held = np.mean([each.run_min(departures) for each in line.directions])
        held += line.settings.layover_min
    else:
        held = DispatchLimits(line.directions[0]).round_trip_min(departures).mean()
    return max(held, 1), max(held - line.settings.layover_min, 1)
