"""Travel times and the timetable."""

import pytest

from tests.gtfs.feeds import FILES, FREQUENCIES, column, departures, lines, schedule, travel, warned


def test_times_go_by_the_hour_in_which_a_bus_enters_the_segment(take):
    trips = "A=6:00 B=6:04 C=6:10", "A=6:55 B=7:01 C=7:10", "A=8:00 B=8:05 C=8:12"
    assert travel(take(**schedule(*trips))) == [
        ("Alder", 360, 5),  # and the same at 8:00, which needs no row
        ("Bogotá", 360, 6),
        ("Bogotá", 420, 9),
        ("Bogotá", 480, 7),
    ]


def test_dwell_counts_but_waiting_at_either_end_does_not(take):
    imported = take(**schedule("A=5:50/6:00 B=6:04/6:06 C=6:10/6:25"))
    assert travel(imported) == [("Alder", 360, 6), ("Bogotá", 360, 4)]
    assert departures(imported) == [360]


def test_the_sd_is_assumed_and_marked(take):
    imported = take(cv=0.25)
    assert column(imported, "travel_times", "sd_min") == [1, 1.5]
    assert "assumed, as 0.25 ×" in imported.entries.notes["travel_times"]


def test_blank_times_are_spread_by_distance_from_departure_to_arrival(take):
    imported = take(**schedule("A=6:00 B C=6:08/6:09 D=6:12"))  # B is a quarter of the way to C
    assert column(imported, "travel_times", "mean_min") == [2, 7, 3]
    assert "1 of 4 stop times blank" in warned(imported)


def test_blank_times_are_spread_evenly_without_coordinates(take):
    imported = take(stops=lines("stop_id", "A", "B", "C"), **schedule("A=6:00 B C=6:08"))
    assert column(imported, "travel_times", "mean_min") == [4, 4]


@pytest.mark.parametrize("trip", ["A=23:55 B=24:02 C=24:10", "A=23:55 B=23:59/0:02 C=0:10"])
def test_a_trip_over_midnight(take, trip):
    assert travel(take(**schedule(trip))) == [("Alder", 23 * 60, 7), ("Bogotá", 24 * 60, 8)]


def test_a_segment_of_no_minutes_is_kept(take):
    imported = take(**schedule("A=6:00 B=6:00 C=6:10"))
    assert column(imported, "travel_times", "mean_min") == [0, 10]
    assert "0 minutes to 1 segment" in warned(imported)


def test_frequencies_replace_the_template_and_stop_short_of_their_end(take):
    windows = lines(FREQUENCIES, "t1,7:00:00,8:00:00,1200", "t1,23:30:00,0:30:00,1800")
    assert departures(take(frequencies=windows)) == [390, 420, 440, 460, 1410, 1440]


def test_each_run_of_a_frequency_weighs_in_the_mean(take):
    files = schedule("A=12:00 B=12:04", "A=6:05 B=6:13")
    imported = take(frequencies=lines(FREQUENCIES, "t1,6:00:00,7:00:00,1200"), **files)
    assert travel(imported) == [("Alder", 360, (3 * 4 + 8) / 4)]


def test_two_trips_at_one_time_are_kept_with_a_warning(take):
    imported = take(**schedule("A=6:00 B=6:04", "A=6:00 B=6:04"))
    assert departures(imported) == [360, 360]
    assert "at the same time" in warned(imported)


@pytest.mark.parametrize(
    ("trip", "cedar", "words"),
    [
        ("A=6:00 B=7:00 C=8:00", "50.04", "Alder to Cedar is 4.4 km in 120 min, or 2.2 km/h"),
        ("A=6:00 B=6:04 C=6:10", "59.00", "Alder to Cedar is 1,000.8 km in 10 min, or 6,004.5"),
        ("A=6:00 B=6:00 C=6:00", "50.04", "Alder to Cedar is 4.4 km in 0 min."),
        ("A=6:00 B=6:20 C=6:22", "50.41", "Bogotá to Cedar is 44.5 km in 2 min, or 1,334.3"),
    ],
)
def test_a_speed_that_cannot_be_right_is_questioned(take, trip, cedar, words):
    stops = FILES["stops"].replace("50.04", cedar)
    assert f"unlikely speed: {words}" in warned(take(stops=stops, **schedule(trip)))


@pytest.mark.parametrize(
    ("odd", "words"),
    [
        ("A=9:00 B=9:04 C=9:06", "Cedar is 44.5 km in 2 min, or 1,334.3 km/h, from 09:00."),
        ("A=9:00 B=11:04 C=11:54", "Bogotá is 1.1 km in 124 min, or 0.5 km/h, from 09:00."),
    ],
)
def test_so_is_one_that_a_segment_has_in_one_hour_only(take, odd, words):
    stops = FILES["stops"].replace("50.04", "50.41")
    assert words in warned(take(stops=stops, **schedule("A=6:00 B=6:04 C=6:54", odd)))


@pytest.mark.parametrize("trip", ["A=6:00 B=6:00 C=6:10", "A=6:00 B=6:04/6:34 C=6:40"])
def test_rounding_to_the_minute_or_a_rest_on_the_way_is_no_unlikely_speed(take, trip):
    assert "speed" not in warned(take(**schedule(trip)))
