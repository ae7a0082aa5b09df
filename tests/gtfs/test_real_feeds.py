"""Published feeds, against figures worked out from their text files with pandas."""

from collections import Counter
from datetime import date

import pytest

from tests.gtfs.feeds import column, departures, load, warned
from tests.support import shared
from xlbus.model.clock import clock


def real(feed, route, direction, day):
    return load(shared(f"gtfs/{feed}.zip"), route, direction, date.fromisoformat(day))


@pytest.mark.parametrize(
    ("feed", "route", "direction", "day", "trips", "stops", "first", "last"),
    [
        ("sample-feed-1", "CITY", 0, "2007-06-05", 52, 5, "06:00:00", "21:30:00"),
        ("ride_sample_all", "AD", 0, "2010-04-01", 32, 4, "06:00:00", "21:30:00"),
        ("ride_sample_simple", "DA", 1, "2010-04-03", 10, 4, "18:00:00", "22:30:00"),
        ("saopaulo", "121G-10", 0, "2019-06-19", 133, 68, "00:00:00", "23:40:00"),
        ("poa", "T2", 0, "2019-03-13", 88, 62, "05:20:00", "23:57:00"),
        ("cairns_gtfs", "110-423", 0, "2014-06-09", 16, 35, "07:16:00", "22:16:00"),
        ("cairns_gtfs", "110", 0, "2014-06-10", 30, 35, "05:50:00", "22:13:00"),
        ("nyc_subway_gtfs", "1", 1, "2024-12-18", 231, 38, "00:06:30", "23:52:30"),
    ],
)
def test_check_case(feed, route, direction, day, trips, stops, first, last):
    imported = real(feed, route, direction, day)
    times = departures(imported)
    assert (len(times), clock(times[0]), clock(times[-1])) == (trips, first, last)
    assert len(column(imported, "route", "station")) == stops
    assert all(0 <= mean < 30 for mean in column(imported, "travel_times", "mean_min"))
    assert "along the route's shape" in imported.entries.notes["route"] or stops <= 5


def test_sao_paulo_is_a_loop():
    imported = real("saopaulo", "121G-10", 0, "2019-06-19")
    names, ids = column(imported, "route", "station"), column(imported, "route", "stop_id")
    assert (ids[0], ids[-1]) == ("910000819", "910000819")
    assert (names[0], len(set(names))) == (names[-1], 67)


def test_new_yorks_short_turns_are_patterns():
    imported = real("nyc_subway_gtfs", "1", 1, "2024-12-18")
    trips = Counter(column(imported, "timetable", "pattern"))
    assert trips == {"full": 210, "Short 1": 15, "Short 2": 6}
    assert [sum(column(imported, "patterns", f"Short {n}")) for n in (1, 2)] == [37, 26]
    assert "Left out" not in warned(imported)
