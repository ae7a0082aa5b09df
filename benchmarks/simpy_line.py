"""The line as an analyst would model it in SimPy: a process for each trip and each platform.

It shares no simulation code with xlbus, so it checks our figures as well as our speed. It is
written to be quick: a rider costs one event and one tuple, not a process or a resource request.
"""

import math
import random
from bisect import bisect_right
from collections import Counter, defaultdict
from itertools import accumulate

import simpy

from xlbus.model.direction import Direction
from xlbus.model.line import Line
from xlbus.planning.plans import Plan

_EVE = -1440  # `Departure sd` may move a trip to before midnight


class _Road:
    """One direction, in plain lists."""

    def __init__(self, direction: Direction) -> None:
        self.timepoints = set(direction.route.holding_stations)
        self.starts = direction.travel.starts.tolist()
        self.mean_min = direction.travel.mean_min.tolist()
        self.sd_min = direction.travel.sd_min.tolist()
        self.periods = defaultdict(Counter)
        demand = direction.demand
        columns = demand.origin, demand.start, demand.end, demand.destination, demand.riders
        for origin, start, end, destination, riders in zip(
            *(column.tolist() for column in columns), strict=True
        ):
            self.periods[origin, start, end][destination] += riders


class SimpyLine:
    """A line and a plan's trips and buses, prepared once for all the days."""

    def __init__(self, line: Line, plan: Plan) -> None:
        self.settings, self.has_late_buses = line.settings, line.is_two_way
        self.roads = [_Road(direction) for direction in line.directions]
        self.trips = plan.timetable.trips
        self.empty_min = plan.fleet.empty_runs.minutes.tolist()
        self.schedule = [
            line.directions[trip.direction].schedule(trip.departure, trip.pattern).tolist()
            for trip in self.trips
        ]

    def simulate(self, replications: int, seed: int = 1) -> list[Counter]:
        """Each day's riders, missed, refusals, boarded, minutes waited, trips and late trips."""
        chance = random.Random(seed)
        return [_Day(self, chance).run() for _ in range(replications)]


class _Day:
    def __init__(self, line: SimpyLine, chance: random.Random) -> None:
        self.line, self.chance = line, chance
        self.env = simpy.Environment(_EVE)
        self.queues = defaultdict(list)  # by direction and station
        self.last_out = {}  # by direction and pattern: an event for each station that it leaves
        self.totals = Counter(trips=len(line.trips))

    def run(self) -> Counter:
        line, env = self.line, self.env
        variance = line.settings.daily_variation**2
        factor = self.chance.gammavariate(1 / variance, variance) if variance else 1
        for way, road in enumerate(line.roads):
            for (origin, start, end), riders in road.periods.items():
                env.process(self.platform(self.queues[way, origin], start, end, riders, factor))
        due, last_trip = {}, {}
        for number, (way, pattern, departure, vehicle) in enumerate(line.trips):
            moved = self.chance.gauss(departure, line.settings.departure_sd_min)
            due[way, pattern] = max(moved, due.get((way, pattern), _EVE))
            before = last_trip.get(vehicle) if line.has_late_buses else None
            last_trip[vehicle] = env.process(self.trip(number, due[way, pattern], before))
        env.run()
        stranded = sum(map(len, self.queues.values()))
        self.totals["missed"] += stranded
        self.totals["riders"] = self.totals["boarded"] + stranded
        return self.totals

    def platform(self, queue, start, end, riders, factor):
        env, chance = self.env, self.chance
        destinations, weights = list(riders), list(accumulate(riders.values()))
        group = self.line.settings.group_size
        rate = weights[-1] * factor / group / (end - start)
        yield env.timeout(start - env.now)
        while env.now + (gap := chance.expovariate(rate)) < end:
            yield env.timeout(gap)
            destination = destinations[bisect_right(weights, chance.random() * weights[-1])]
            rider = env.now, destination, False  # not yet turned away
            if group == 1:
                queue.append(rider)
            else:
                size = 1 + int(math.log(1 - chance.random()) / math.log(1 - 1 / group))
                queue.extend([rider] * size)

    def trip(self, number, due, trip_before):
        """Ends when its bus stands at the start of its next trip."""
        line, env = self.line, self.env
        (way, pattern, *_), schedule = line.trips[number], line.schedule[number]
        road, calls, bound_for, load = line.roads[way], set(pattern.calls), defaultdict(int), 0
        yield env.timeout(due - env.now)
        if trip_before and trip_before.is_alive:
            self.totals["late"] += 1
            yield trip_before
        ahead = self.last_out.get((way, pattern))
        has_left = self.last_out[way, pattern] = [env.event() for _ in range(pattern.last + 1)]
        for station in range(pattern.first, pattern.last + 1):
            is_held = station in road.timepoints and station in pattern.calls[1:-1]
            if is_held and env.now < schedule[station]:
                yield env.timeout(schedule[station] - env.now)
            if ahead and not ahead[station].triggered:
                yield ahead[station]
            if station in calls:
                load -= bound_for[station]
                room = line.settings.capacity - load
                load += self.board(self.queues[way, station], calls, bound_for, room)
            has_left[station].succeed()
            if station < pattern.last:
                step = max(bisect_right(road.starts, env.now) - 1, 0)
                minutes = self.chance.gauss(
                    road.mean_min[station][step], road.sd_min[station][step]
                )
                saved = 0 if station + 1 in calls else line.settings.stop_time_s / 60
                yield env.timeout(max(minutes - saved, 0))
        yield env.timeout(line.empty_min[number])

    def board(self, queue, calls, bound_for, room):
        now, staying = self.env.now, []
        boarded = waited = missed = refusals = 0
        for came, destination, was_refused in queue:
            if destination not in calls:
                staying.append((came, destination, was_refused))
            elif boarded < room:
                bound_for[destination] += 1
                boarded, waited, missed = boarded + 1, waited + now - came, missed + was_refused
            else:
                staying.append((came, destination, True))
                refusals += 1
        queue[:] = staying
        self.totals.update(boarded=boarded, waited=waited, missed=missed, refusals=refusals)
        return boarded
