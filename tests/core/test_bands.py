"""Bands and changes of headway, on timetables small enough to count."""

from xlbus.model.bands import bands_of, changes
from xlbus.model.timetable import Pattern, Timetable, Trip

FULL, SHORT = Pattern("full", (0, 1, 2)), Pattern("short", (0, 1))


def trips(departures, pattern=FULL, direction=0):
    return [Trip(direction, pattern, departure) for departure in departures]


def test_two_bands_share_a_trip_and_make_one_change():
    timetable = Timetable(trips([0, 10, 20, 35, 50]))
    assert bands_of(timetable, 0) == [(0, 20, FULL, 10), (20, 50, FULL, 15)]
    assert changes(timetable, 0) == 1


def test_each_pattern_and_direction_has_bands_of_its_own():
    timetable = Timetable(trips([0, 10, 20]) + trips([3, 8], SHORT) + trips([4], direction=1))
    assert bands_of(timetable, 0) == [(0, 20, FULL, 10), (3, 8, SHORT, 5)]
    assert bands_of(timetable, 1) == [(4, 4, FULL, None)]
    assert changes(timetable, 0) == changes(timetable, 1) == changes(Timetable(), 0) == 0


def test_headways_are_compared_to_the_second():
    steady = [360 + 140 / 60 * trip for trip in range(50)]
    assert changes(Timetable(trips(steady)), 0) == 0
    assert changes(Timetable(trips([*steady, steady[-1] + 141 / 60])), 0) == 1
