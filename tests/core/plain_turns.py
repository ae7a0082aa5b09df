"""Which trip a bus can run after which, worked out for every pair, to check the blocks by."""

from bisect import bisect_right

import numpy as np


class Turns:
    """By [trip, later trip]: the empty run between them, when the bus is ready, and if in time.

    Where trips end part-way, the line must have km, and the same pace on every segment.
    """

    def __init__(self, line, timetable):
        self._line, self._trips = line, timetable.trips
        self._is_loop = all(each.route.is_loop for each in line.directions)
        self.start = [self._place(trip.direction, trip.pattern.calls[0]) for trip in timetable]
        self.empty_min, self.ready = np.zeros((2, len(timetable), len(timetable)))
        self.arrival = np.array([self._arrival(trip) for trip in timetable])
        for row, (trip, arrival) in enumerate(zip(timetable, self.arrival, strict=True)):
            empty = {place: self._empty_min(trip, arrival, *place) for place in set(self.start)}
            self.empty_min[row] = [empty[place] for place in self.start]
            self.ready[row] = arrival + self.empty_min[row] + line.settings.layover_min
        self.can_follow = np.triu(self.ready <= timetable.departures + 1e-6, 1)

    def _place(self, way, station):
        return (0, 0) if self._is_loop and not station else (way, station)

    def _arrival(self, trip):
        direction, calls = self._line.directions[trip.direction], trip.pattern.calls
        return _drive(
            direction.scheduled_travel,
            calls[0],
            calls[-1],
            trip.departure,
            calls,
            self._line.settings.stop_time_s / 60,
        )

    def _empty_min(self, trip, arrival, to_way, there):
        directions, back = self._line.directions, self._line.settings.return_min
        way, here = trip.direction, trip.pattern.calls[-1]
        own, end = directions[way], len(directions[way].route) - 1
        if len(directions) == 1 and there < here and not (self._is_loop and back is None):
            if back is None:
                back = _drive(own.scheduled_travel, 0, end, trip.departure) - trip.departure
            return back * (_share(own, here) - _share(own, there))
        if not (self._is_loop and (here == end or not there)):
            for along in (to_way, 1 - to_way)[: len(directions)]:
                first, last = self._seen(way, here, along), self._seen(to_way, there, along)
                if first <= last:
                    return _drive(directions[along].travel, first, last, arrival) - arrival
        assert self._is_loop
        at_terminal = _drive(own.travel, here, end, arrival)
        return _drive(directions[to_way].travel, 0, there, at_terminal) - arrival

    def _seen(self, way, station, along):
        """A station of one direction, as the nearest of another's."""
        own, other = self._line.directions[way], self._line.directions[along]
        if way == along:
            return station
        to_go = 1 - _share(own, station)
        return min(range(len(other.route)), key=lambda i: abs(_share(other, i) - to_go))


def _share(direction, station):
    stations = direction.route.stations
    if station in (0, len(stations) - 1):
        return float(station > 0)
    return stations[station].km / stations[-1].km


def _drive(travel, first, last, leaving, calls=(), saved_min=0):
    """When a bus at mean running times gets from one station to another, to the second."""
    now = leaving
    for segment in range(first, last):
        step = max(bisect_right(travel.starts, now + 1e-9) - 1, 0)
        now += max(travel.mean_min[segment, step] - saved_min * (segment + 1 not in calls), 0)
    return leaving + round((now - leaving) * 60) / 60
