"""What becomes of each trip: full, short turn, express, or left out and named."""

import itertools
import random
import re
from collections import Counter

import pytest

from tests.gtfs.feeds import (
    FILES,
    FREQUENCIES,
    STOPS,
    column,
    departures,
    lines,
    refusal,
    schedule,
    travel,
    warned,
    with_column,
)

LETTERS = lines(STOPS, *(f"{c},{c},{50 + n / 100},10" for n, c in enumerate("ABCDEFGXY")))


def running(*trips):
    """Trips such as `ABD`, ten minutes apart from 6:00, with a minute between stops."""
    texts = [
        " ".join(f"{stop}={t // 60}:{t % 60:02}" for t, stop in enumerate(trip, 360 + 10 * number))
        for number, trip in enumerate(trips)
    ]
    return schedule(*texts) | {"stops": LETTERS}


def calls(imported):
    """Each trip of the Timetable, as the letters of its stations."""
    tables, route = imported.entries.tables, "".join(column(imported, "route", "stop_id"))
    names = tables["timetable"].get("pattern", ["full"] * len(departures(imported)))
    return [
        route if name == "full" else "".join(itertools.compress(route, tables["patterns"][name]))
        for name in names
    ]


@pytest.mark.parametrize(
    ("trips", "route"),
    [
        (["ABCD", "BC", "BC", "AD"], "ABCD"),  # the commonest is not the longest
        (["ABC", "BCDE"], "ABCDE"),  # none runs all the way
        (["ABDE", "ABCD", "ABDE"], "ABCDE"),
        (["ABDF", "ABDF", "ACEF", "ABCDEF"], "ABCDEF"),  # skip-stop
        (["ABCBA", "ABCBA", "CBA", "ABC"], "ABCBA"),
    ],
)
def test_every_trip_along_the_route_is_kept_as_it_runs(take, trips, route):
    imported = take(**running(*trips))
    assert "".join(column(imported, "route", "stop_id")) == route
    assert calls(imported) == trips
    assert departures(imported) == [360 + 10 * n for n in range(len(trips))]
    assert "Left out" not in warned(imported)


def test_patterns_are_named_by_kind_and_described(take):
    imported = take(**running("ABCD", "AD", "AB", "BCD", "BCD"))
    names = ["full", "Express 1", "Short 2", "Short 1", "Short 1"]
    assert column(imported, "timetable", "pattern") == names
    assert "Short 1 has 2 trips of 3 stops from B to D." in imported.summary
    assert "Only 1 of the 5 trips from A to D call at every station" in warned(imported)


@pytest.mark.parametrize(
    ("branch", "words"),
    [
        ("ABCX", "4 stops from A to X,"),
        ("ABXD", "4 stops from A to D by way of X,"),
        ("DXY", "3 stops from D to Y by way of X,"),
        ("ACBD", "4 stops from A to D,"),
    ],
)
def test_a_branch_is_counted_and_named_with_its_hours(take, branch, words):
    imported = take(**running("ABCD", branch, "ABCD", branch, "ABCD"))
    assert calls(imported) == ["ABCD"] * 3
    assert "Left out 2 of the day's 5 trips, for branching off the route" in warned(imported)
    assert f"2 trips of {words} leaving from 06:10 to 06:30 (t2, t4)" in warned(imported)


def test_a_rare_detour_does_not_make_expresses_of_all_other_trips(take):
    imported = take(**running(*["ABC"] * 20, "ABXC"))
    assert calls(imported) == ["ABC"] * 20
    assert "by way of X, leaving at 09:20 (t21)" in warned(imported)


@pytest.mark.parametrize(
    ("first", "last", "kept"),
    [
        ("X=5:48 A=6:00 B=6:01 C=6:02", "A=9:00 B=9:01 C=9:02", "ABC"),
        ("A=6:00 B=6:01 C=6:02", "A=9:00 B=9:01 C=9:02 Y=9:08 X=9:14", "ABC"),
        ("X=5:48 B=6:00 C=6:01", "A=9:00 B=9:01 C=9:02 X=9:14", "BC"),
    ],
)
def test_a_pull_out_or_pull_in_is_kept_from_where_it_is_on_the_route(take, first, last, kept):
    usual = [f"A=7:{tens}0 B=7:{tens}1 C=7:{tens}2" for tens in range(4)]
    imported = take(stops=LETTERS, **schedule(first, *usual, last))
    assert (calls(imported), departures(imported)[0]) == ([kept] + ["ABC"] * 5, 360)
    assert "set Depot run to 12." in warned(imported)


def test_a_far_stop_that_is_served_in_the_middle_of_the_day_is_no_depot(take):
    trips = [
        f"A={hour}:00 B={hour}:01 C={hour}:02" + " X=8:14" * (hour == 8) for hour in range(6, 11)
    ]
    assert "ABCX" in calls(take(stops=LETTERS, **schedule(*trips)))


def test_the_rarest_patterns_give_way_to_the_limit(take):
    others = ["A" + "".join(middle) + "G" for middle in itertools.combinations("BCDEF", 2)]
    others += ["AG", "ABG"]
    imported = take(**running("ABCDEFG", "ABCDEFG", "BC", *others, *others))
    assert Counter(calls(imported)) == dict.fromkeys(["ABCDEFG", *others], 2)
    assert "Left out 1 of the day's 27 trips, for the limit of 12 patterns" in warned(imported)


def test_whatever_the_trips_each_is_imported_as_it_runs_or_counted(take):
    dice = random.Random(1)
    for _ in range(25):
        roads = ["ABCDEFG", "ABCXEFG", "YCDEFG", "ABCDCBA"]
        kinds = [
            "".join(road[i] for i in sorted(dice.sample(range(6), dice.randint(2, 6))))
            for road in dice.choices(roads, k=4)
        ]
        trips = dice.choices([kind for kind in kinds if not re.search(r"(.)\1", kind)], k=8)
        imported = take(**running(*trips))
        kept = [trips[round((time - 360) / 10)] for time in departures(imported)]
        assert calls(imported) == kept
        assert len(kept) + sum(map(int, re.findall(r"Left out (\d+)", warned(imported)))) == 8
        segments = len(column(imported, "route", "station")) - 1
        assert len(set(column(imported, "travel_times", "from"))) == segments


def test_an_express_times_segments_only_in_hours_with_no_other_bus(take):
    imported = take(**schedule("A=6:00 B=6:04 C=6:10", "A=6:20 C=6:25", "A=13:00 C=13:20"))
    # 20 minutes shared 4 to 6, and the half minute that passing Bogotá saves.
    assert travel(imported) == [
        ("Alder", 360, 4),
        ("Alder", 780, 8.5),
        ("Bogotá", 360, 6),
        ("Bogotá", 780, 12),
    ]


def restricted(*kinds, trip="A=6:00 B=6:04 C=6:10 D=6:12"):
    """An ordinary trip at 5:00, and one with these pickup and drop-off types."""
    files = schedule("A=5:00 B=5:04 C=5:10 D=5:12", trip)
    types = "pickup_type,drop_off_type", *["0,0"] * 4, *(",".join(kind) for kind in kinds)
    return files | {"stop_times": with_column(files["stop_times"], *types)}


@pytest.mark.parametrize(
    ("kinds", "served", "departure"),
    [
        (("01", "23", "00", "10"), "ABCD", 360),
        (("00", "11", "11", "00"), "AD", 360),
        (("11", "00", "00", "00"), "BCD", 364),
        (("10", "10", "00", "00"), "CD", 370),
        (("00", "00", "01", "01"), "AB", 360),
    ],
)
def test_a_trip_calls_only_where_a_ride_can_start_or_end(take, kinds, served, departure):
    imported = take(**restricted(*kinds))
    assert (calls(imported), departures(imported)) == (["ABCD", served], [300, departure])
    assert "only pick up" not in warned(imported)


@pytest.mark.parametrize("kinds", [["11"] * 4, ["10"] * 4, ["01"] * 4, ["10", "10", "01", "01"]])
def test_a_trip_that_nobody_may_ride_is_left_out(take, kinds):
    imported = take(**restricted(*kinds))
    assert departures(imported) == [300]
    assert "Left out 1 trip that nobody may ride" in warned(imported)


def test_a_stop_that_only_sets_down_is_pointed_out(take):
    assert "At 1 stop on the way" in warned(take(**restricted("00", "10", "00", "00")))


def test_a_run_from_the_depot_moves_untimed_starts_and_frequencies(take):
    files = restricted("11", "00", "00", "00", trip="A=6:00 B C=6:10 D=6:12")
    windows = lines(FREQUENCIES, "t2,7:00:00,8:00:00,1800")
    assert departures(take(frequencies=windows, **files)) == [300, 425, 455]


@pytest.mark.parametrize("zone", ["location_id", "location_group_id"])
def test_a_trip_on_demand_is_left_out(take, zone):
    text = with_column(FILES["stop_times"], zone, *[""] * 6) + "t2,,,,12,zone\n"
    imported = take(stop_times=text)
    assert departures(imported) == [360]
    assert "Left out 1 trip with service on demand: t2." in warned(imported)


def test_a_trip_with_one_stop_is_left_out(take):
    imported = take(**schedule("A=6:00 B=6:04", "A=9:00"))
    assert "1 trip with fewer than 2 stops in stop_times.txt: t2" in warned(imported)


@pytest.mark.parametrize("broken", ["C=7:00 B=6:50 A=7:10", "C=7:00 B=7:99 A=7:10", "C=7:00 B A"])
def test_damage_stops_only_an_import_that_needs_the_trip(take, broken):
    files = schedule("A=6:00 B=6:04 C=6:10", ("1", broken))
    imported = take(**files)
    assert departures(imported) == [360]
    assert re.search(r"Skipped 1 trip with a fault.*: t2\..*stop_times.txt, line", warned(imported))
    assert "stop_times.txt, line" in refusal(take, direction="both", **files)


def test_an_unknown_stop_in_the_other_direction_stops_nothing(take):
    assert departures(take(**schedule("A=6:00 B=6:04", ("1", "Z=7:00 A=7:10")))) == [360]


def test_two_trips_with_one_id_are_named_with_their_lines(take):
    message = refusal(take, trips=FILES["trips"] + "r1,week,t1,1\n")
    assert "trips.txt, line 4: trip_id 't1' is on line 2 too" in message
