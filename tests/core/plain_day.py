"""A day on the line, told bus by bus and rider by rider, to check the compiled simulation by."""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import pairwise


@dataclass
class Rider:
    direction: int
    origin: int
    destination: int
    arrival: float
    weight: float
    refusals: int = 0
    boarded: float | None = None
    alighted: float | None = None


@dataclass
class Bus:
    """One trip, as it ran."""

    trip: object
    traffic: list
    due: float
    late: bool = False
    times: dict | None = None  # by station
    loads: dict | None = None


def plain_day(line, plan, day):
    """Every rider's fate, and the trips as they ran, in the timetable's order."""
    buses = _due(plan.timetable, day)
    _drive(line, buses, plan.fleet.empty_runs.minutes)
    riders = []
    for number, sampled in enumerate(day.riders):
        first, arrival, destination = (column.tolist() for column in sampled)
        platforms = [
            [Rider(number, i, destination[r], arrival[r], day.weight) for r in range(*ends)]
            for i, ends in enumerate(pairwise(first))
        ]
        riders += [rider for platform in platforms for rider in platform]
        own = [bus for bus in buses if bus.trip.direction == number]
        _carry(own, platforms, line.settings.capacity)
    return riders, buses


def plain_measures(riders):
    def total(value):
        return sum(rider.weight * value(rider) for rider in riders)

    everyone, served = total(lambda r: 1), total(lambda r: r.boarded is not None)
    refusals = total(lambda r: r.refusals)
    ratios = {
        "missed": (total(lambda r: r.refusals > 0 or r.boarded is None), everyone),
        "refused": (refusals, refusals + served),
        "wait_min": (total(lambda r: 0 if r.boarded is None else r.boarded - r.arrival), served),
        "stranded": (total(lambda r: r.boarded is None), everyone),
    }
    return {name: top / bottom if bottom else None for name, (top, bottom) in ratios.items()}


def _due(timetable, day):
    buses = []
    for trip in timetable:
        earlier = [bus for bus in buses if bus.trip.direction == trip.direction]
        own = trip.departure + day.off_time_min[trip.direction, len(earlier)]
        ahead = [bus.due for bus in earlier if bus.trip.pattern == trip.pattern]
        buses.append(Bus(trip, day.traffic[trip.direction, len(earlier)], max([own, *ahead])))
    return buses


def _drive(line, buses, empty_min):
    def bus_is_in(number):
        """Infinite while its trip before has yet to run."""
        vehicle = buses[number].trip.vehicle
        before = [n for n in range(number) if buses[n].trip.vehicle == vehicle]
        if not before or len(line.directions) == 1:
            return -float("inf")
        times = buses[before[-1]].times
        return max(times.values()) + empty_min[before[-1]] if times else float("inf")

    gone = []
    while waiting := [number for number, bus in enumerate(buses) if not bus.times]:
        now, number = min((max(buses[n].due, bus_is_in(n)), n) for n in waiting)
        bus, (way, pattern, departure, _) = buses[number], buses[number].trip
        direction, travel = line.directions[way], line.directions[way].travel
        schedule = direction.schedule([departure], pattern)[0]
        ahead = [other for other in gone if other.trip[:2] == (way, pattern)]
        bus.late, bus.times = now > bus.due + 1 / 60, {pattern.calls[0]: now}
        for i in range(pattern.calls[0] + 1, pattern.calls[-1] + 1):
            step = max(bisect_right(travel.starts, now + 1e-9) - 1, 0)
            mean, sd = travel.mean_min[i - 1, step], travel.sd_min[i - 1, step]
            saved = 0 if i in pattern.calls else line.settings.stop_time_s / 60
            now += max(mean + sd * bus.traffic[i - 1] - saved, 0)
            now = max([now, *(other.times[i] for other in ahead)])
            if direction.route.stations[i].timepoint and i in pattern.calls[:-1]:
                now = max(now, schedule[i])
            bus.times[i] = now
        gone.append(bus)


def _carry(buses, platforms, capacity):
    aboard = [[] for _ in buses]
    for bus in buses:
        bus.loads = dict.fromkeys(range(len(platforms)), 0)
    for i, waiting in enumerate(platforms):
        waiting = sorted(waiting, key=lambda rider: rider.arrival)
        for now, number in sorted((b.times[i], n) for n, b in enumerate(buses) if i in b.times):
            calls = buses[number].trip.pattern.calls
            for rider in aboard[number]:
                rider.alighted = now if rider.destination == i else None
            aboard[number] = [rider for rider in aboard[number] if rider.alighted is None]
            for rider in waiting:
                if rider.arrival <= now and i in calls and rider.destination in calls:
                    if len(aboard[number]) < capacity:
                        rider.boarded = now
                        aboard[number].append(rider)
                    else:
                        rider.refusals += 1
            waiting = [rider for rider in waiting if rider.boarded is None]
            buses[number].loads[i] = len(aboard[number])
