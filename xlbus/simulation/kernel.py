"""One day on the line, in two steps: move the buses, then carry the riders."""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlbus.model.arrays import Flags, Floats, Ints
from xlbus.model.compiled import compiled


class TripArrays(NamedTuple):
    """What each trip of a timetable has to do, as arrays by trip."""

    departure: Floats
    direction: Ints
    row: Ints  # its place among the trips of its direction
    pattern: Ints  # a row of `Roads.ends` and `Roads.saved_min`
    next_trip: Ints  # the trip that must wait for this one's bus, or -1
    empty_min: Floats  # the empty run to that trip
    not_before: Floats  # [trip, station]: its schedule where it is held, and elsewhere -inf


class Roads(NamedTuple):
    """The travel times of each direction, and where each pattern runs along them."""

    starts: Floats  # [direction, step]
    mean_min: Floats  # [direction, segment, step]
    sd_min: Floats
    ends: Ints  # [pattern, (first station, last station)]
    saved_min: Floats  # [pattern, segment]: what passing the next station saves


class Queues(NamedTuple):
    """The lines that riders wait in. Those whom the same patterns serve share one."""

    first: Ints  # station i has the queues from `first[i]` up to `first[i + 1]`
    of_journey: Ints  # [origin, destination]
    served: Flags  # [pattern, queue]


class Riders(NamedTuple):
    """Queue q's riders are those from `first[q]` up to `first[q + 1]`, in order of arrival.

    As they are sampled, each station is one queue.
    """

    first: Ints
    arrival: Floats
    destination: NDArray[np.uint16]


class Carried(NamedTuple):
    """What became of one direction's riders. The first four are by [trip, station]."""

    arrivals: Ints  # those for whom it is the first bus; a last row has those who find none
    missed: Ints  # those of them who don't board it
    boarded: Ints
    load: Ints
    refusals: Ints  # by station
    waited_min: Floats  # in all, by station
    by_hour: Floats  # [hour, (missed, riders)]


@compiled
def move_buses(
    arrays: TripArrays, roads: Roads, off_time: Floats, traffic: Floats
) -> tuple[Floats, Flags]:
    """When each trip leaves each station, and whether it had to wait for its bus.

    `off_time[direction, row]` moves each departure, and `traffic[direction, row, segment]` holds
    standard normals. Beyond its own ends, a trip keeps the times of those ends.
    """
    trips, stations = arrays.not_before.shape
    due, has_bus = np.empty(trips), np.ones(trips, np.bool_)
    due_ahead = np.full(len(roads.ends), -np.inf)
    for trip in range(trips):
        pattern = arrays.pattern[trip]
        own = arrays.departure[trip] + off_time[arrays.direction[trip], arrays.row[trip]]
        due[trip] = due_ahead[pattern] = max(own, due_ahead[pattern])
        if arrays.next_trip[trip] >= 0:
            has_bus[arrays.next_trip[trip]] = False
    waiting = [(due[each], each) for each in range(trips) if has_bus[each]]
    heapq.heapify(waiting)

    leaving, late = np.empty((trips, stations)), np.zeros(trips, np.bool_)
    ahead = np.full((len(roads.ends), stations), -np.inf)  # no trip passes one of its own pattern
    steps = np.zeros((len(roads.ends), stations), np.int64)  # so each pattern's clock only advances
    while waiting:
        time, trip = heapq.heappop(waiting)
        way, row, pattern = (
            arrays.direction[trip],
            arrays.row[trip],
            arrays.pattern[trip],
        )
        first, last = roads.ends[pattern, 0], roads.ends[pattern, 1]
        leaving[trip, : first + 1] = time
        for segment in range(first, last):
            step = steps[pattern, segment]
            while roads.starts[way, step + 1] <= time + 1e-9:
                step += 1
            steps[pattern, segment] = step
            mean = roads.mean_min[way, segment, step] - roads.saved_min[pattern, segment]
            time += max(mean + roads.sd_min[way, segment, step] * traffic[way, row, segment], 0.0)
            time = max(time, ahead[pattern, segment], arrays.not_before[trip, segment + 1])
            leaving[trip, segment + 1] = ahead[pattern, segment] = time
        leaving[trip, last + 1 :] = time
        next_trip = arrays.next_trip[trip]
        if next_trip >= 0:
            is_in = time + arrays.empty_min[trip]
            late[next_trip] = is_in > due[next_trip] + 1 / 60  # schedules are printed to the second
            heapq.heappush(waiting, (max(is_in, due[next_trip]), next_trip))
    return leaving, late


@compiled
def carry_riders(
    leaving: Floats, pattern: Ints, queues: Queues, riders: Riders, capacity: int, hours: Floats
) -> Carried:
    """Board each rider, in order of arrival, on the first bus that serves them and has room.

    `hours` has the edges of the hours whose riders are to be counted apart, and may be empty.
    """
    trips, stations = leaving.shape
    first, arrival, destination = _queued(riders, queues)
    arrivals, missed, boarded, load = np.zeros((4, stations, trips + 1), np.int32)
    refusals, waited = np.zeros(stations, np.int64), np.zeros(stations)
    by_hour = np.zeros((max(len(hours) - 1, 0), 2))
    bound_for = np.zeros((stations, trips), np.int32)
    order, aboard = np.arange(trips), np.zeros(trips, np.int64)
    # By [queue of the station, trip]: the riders so far who have come, and who have boarded.
    # `come` is -1 where the trip does not serve the queue.
    come, gone = np.empty((2, np.diff(queues.first).max(), trips), np.int64)
    for station in range(stations):
        low, high = queues.first[station], queues.first[station + 1]
        now, starts = leaving[:, station].copy(), first[low : high + 1]
        _sort_by_time(order, now)
        aboard -= bound_for[station]
        for queue in range(high - low):
            served = queues.served[:, low + queue]
            front, end = starts[queue], starts[queue + 1]
            for trip in order:
                if served[pattern[trip]]:
                    come[queue, trip] = front = _first_after(now[trip], arrival, front, end)
                else:
                    come[queue, trip] = -1
        _board(order, aboard, capacity, arrival, starts, come, gone)

        for queue in range(high - low):
            seen = away = starts[queue]  # the next who has yet to see a bus, and to board one
            wait = 0.0
            for trip in order:
                if come[queue, trip] < 0:
                    continue
                here, leave = come[queue, trip], gone[queue, trip]
                for rider in range(np.uint64(away), np.uint64(leave)):
                    bound_for[destination[rider], np.uint64(trip)] += 1
                    wait += now[trip] - arrival[rider]
                left_from = max(leave, seen)
                arrivals[station, trip] += here - seen
                missed[station, trip] += here - left_from
                boarded[station, trip] += leave - away
                refusals[station] += here - leave
                if len(hours) and left_from < here:
                    _count_by_hour(arrival[left_from:here], hours, by_hour[:, 0])
                seen, away = here, leave
            waited[station] += wait
            too_late = arrival[seen : starts[queue + 1]]
            arrivals[station, trips] += len(too_late)
            missed[station, trips] += len(too_late)
            _count_by_hour(too_late, hours, by_hour[:, 0])
            _count_by_hour(arrival[starts[queue] : starts[queue + 1]], hours, by_hour[:, 1])
        for row in range(trips):
            load[station, row] = aboard[row] = aboard[row] + boarded[station, row]
    return Carried(arrivals.T, missed.T, boarded.T[:-1], load.T[:-1], refusals, waited, by_hour)


@compiled
def _board(
    order: Ints, aboard: Ints, capacity: int, arrival: Floats, starts: Ints, come: Ints, gone: Ints
) -> None:
    """Fill `gone`: each bus takes those who came first, from all the queues that it serves."""
    queues, heads = len(starts) - 1, starts[:-1].copy()
    for trip in order:
        room, waiting = capacity - aboard[trip], 0
        for queue in range(queues):
            waiting += max(come[queue, trip] - heads[queue], 0)
        if waiting <= room or queues == 1:
            for queue in range(queues):
                heads[queue] += min(max(come[queue, trip] - heads[queue], 0), room)
                gone[queue, trip] = heads[queue]
            continue
        for _ in range(room):
            next_queue, came = 0, np.inf
            for queue in range(queues):
                if heads[queue] < come[queue, trip] and arrival[heads[queue]] < came:
                    next_queue, came = queue, arrival[heads[queue]]
            heads[next_queue] += 1
        for queue in range(queues):
            gone[queue, trip] = heads[queue]


@compiled
def _queued(riders: Riders, queues: Queues) -> Riders:
    """Each station's riders dealt into its queues."""
    if queues.first[-1] == len(riders.first) - 1:
        return riders
    queue = np.empty(len(riders.arrival), np.int64)
    for station in range(len(riders.first) - 1):
        for rider in range(riders.first[station], riders.first[station + 1]):
            queue[rider] = queues.of_journey[station, riders.destination[rider]]
    first = np.zeros(queues.first[-1] + 1, np.int64)
    for each in queue:
        first[each + 1] += 1
    first = np.cumsum(first)
    free = first.copy()
    arrival, destination = np.empty_like(riders.arrival), np.empty_like(riders.destination)
    for rider, each in enumerate(queue):
        arrival[free[each]] = riders.arrival[rider]
        destination[free[each]] = riders.destination[rider]
        free[each] += 1
    return Riders(first, arrival, destination)


@compiled
def _sort_by_time(order: Ints, times: Floats) -> None:
    """Sort trips by their times, and then as listed. By insertion, since few change places."""
    for place in range(1, len(order)):
        trip = order[place]
        while place and (times[order[place - 1]], order[place - 1]) > (times[trip], trip):
            order[place] = order[place - 1]
            place -= 1
        order[place] = trip


@compiled
def _first_after(time: float, arrival: Floats, rider: int, end: int) -> int:
    """The first rider from this one on who comes after the time; `end` if none does."""
    while rider + 16 <= end and arrival[np.uint64(rider + 15)] <= time:
        rider += 16
    passed = 0
    for other in range(np.uint64(rider), np.uint64(min(rider + 16, end))):
        passed += arrival[other] <= time  # counted, since a branch here could not be predicted
    return rider + passed


@compiled
def _count_by_hour(arrival: Floats, hours: Floats, counts: Floats) -> None:
    for hour in range(len(counts)):
        counts[hour] += np.searchsorted(arrival, hours[hour + 1]) - np.searchsorted(
            arrival, hours[hour]
        )
