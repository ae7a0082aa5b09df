"""Names, places and km."""

import math

import pytest

from tests.gtfs.feeds import (
    FILES,
    STEP_KM,
    STOPS,
    column,
    departures,
    lines,
    refusal,
    schedule,
    warned,
    with_column,
)


def stops(*names):
    return lines(STOPS, *(f"{'ABCD'[n]},{name},50.0{n},10" for n, name in enumerate(names)))


def along(*points, trip="A=6:00 B=6:04 C=6:10"):
    files = schedule(trip)
    rows = [f"s,{lat},{lon},{n}" for n, (lat, lon) in enumerate(points)]
    return files | {
        "trips": with_column(files["trips"], "shape_id", "s"),
        "shapes": lines("shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence", *reversed(rows)),
    }


def stating(files, *marks):
    return files | {"stop_times": with_column(files["stop_times"], "shape_dist_traveled", *marks)}


def steps(imported):
    return pytest.approx([km / STEP_KM for km in column(imported, "route", "km")], abs=0.002)


def test_the_route_has_ids_and_places_but_no_timepoints(take):
    flagged = with_column(FILES["stop_times"], "timepoint", *[1] * 6)
    assert take(stop_times=flagged).entries.tables["route"] == {
        "station": ["Alder", "Bogotá", "Cedar"],
        "km": [0, round(STEP_KM, 3), round(4 * STEP_KM, 3)],
        "stop_id": ["A", "B", "C"],
        "lat": [50, 50.01, 50.04],
        "lon": [10, 10, 10],
    }


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["Elm", "ELM", "Oak", "Elm"], ["Elm", "ELM (2)", "Oak", "Elm (3)"]),
        (["Elm", "Elm", "Elm (2)", ""], ["Elm", "Elm (3)", "Elm (2)", "D"]),
    ],
)
def test_a_name_that_comes_again_gets_a_suffix(take, names, expected):
    imported = take(stops=stops(*names), **schedule("A=6:00 B C D=6:10"))
    assert column(imported, "route", "station") == expected
    assert expected[1] in warned(imported)


@pytest.mark.parametrize("last", ["A", "bay"])
def test_a_loop_ends_at_the_name_it_began_with(take, last):
    files = schedule(f"A=6:00 B C B {last}=6:20")
    imported = take(stops=FILES["stops"] + "bay,Alder,50.0005,10\n", **files)
    names = column(imported, "route", "station")
    assert names == ["Alder", "Bogotá", "Cedar", "Bogotá (2)", "Alder"]


@pytest.mark.parametrize("place", [",", "0,0"])
def test_a_stop_with_no_place_leaves_km_blank(take, place):
    imported = take(stops=FILES["stops"].replace("50.01,10", place))
    assert column(imported, "route", "km") == [None] * 3
    assert "no coordinates for: Bogotá." in warned(imported)


@pytest.mark.parametrize("per_km", [1, 1000, 1 / 1.609344, 1000 / 0.3048])
def test_stated_distances_in_any_unit(take, per_km):
    files = stating(schedule("A=6:00 B=6:04 C=6:10"), *(km * per_km for km in (2, 3.5, 7.5)))
    assert column(take(**files), "route", "km") == [0, 1.5, 5.5]


@pytest.mark.parametrize("marks", [(0, 0, 0), (0, 6, 5), (0, "", 5), (0, 25, 100)])
def test_stated_distances_that_make_no_sense_give_way_to_the_map(take, marks):
    imported = take(**stating(schedule("A=6:00 B=6:04 C=6:10"), *marks))
    assert steps(imported) == [0, 1, 4]
    assert "straight lines" in imported.entries.notes["route"]


def test_km_follow_the_shape_and_it_tells_miles_from_kilometres(take):
    east = 10 + 0.02 / math.cos(math.radians(50.025))  # two steps
    files = along((49.99, 10), (50.02, 10), (50.02, east), (50.03, east), (50.03, 10), (50.05, 10))
    assert steps(take(**files)) == [0, 1, 8]
    miles = [count * STEP_KM / 1.609344 for count in (0, 1.1, 8)]
    assert steps(take(**stating(files, *miles))) == [0, 1.1, 8]


def test_a_street_used_twice_is_measured_twice(take):
    files = along((50, 10), (50.05, 10), (50, 10), trip="A=6:00 B D C B A=6:30")
    assert steps(take(**files)) == [0, 1, 5, 6, 9, 10]


@pytest.mark.parametrize("shape", [[(51, 10), (51.1, 10)], [(50.05, 10), (50, 10)]])
def test_a_shape_from_elsewhere_or_in_reverse_is_ignored(take, shape):
    assert steps(take(**along(*shape))) == [0, 1, 4]


BAYS = schedule("a1=6:00 B=6:04 C=6:10", "a2=6:30 B=6:34 C=6:40", "a2=7:00 B=7:04 C=7:10")


@pytest.mark.parametrize(
    "bays",
    [
        ("P,Alder,50,10,", "a1,North side,50,10,P", "a2,South side,49.995,10,P"),
        ("a1,Alder,50,10,", "a2,ALDER,50.001,10,"),
        ("a1,Alder - Bay 1,50,10,", "a2,Alder - Bay 12,50.001,10,"),
        ("a1,Alder (Stand A),50,10,", "a2,Alder andén 2,50.001,10,"),
    ],
)
def test_the_bays_of_a_station_are_one_station(take, bays):
    text = lines(f"{STOPS},parent_station", *bays, "B,Birch,50.01,10,", "C,Cedar,50.04,10,")
    imported = take(stops=text, **BAYS)
    assert imported.entries.tables["timetable"] == {"departure": [360, 390, 420]}
    assert [name.title() for name in column(imported, "route", "station")][:2] == ["Alder", "Birch"]
    assert column(imported, "route", "stop_id") == ["a2", "B", "C"]


@pytest.mark.parametrize("other", ["a1,Alder,49.99,10", "a1,Alder Bay,50,10"])
def test_a_namesake_far_off_and_a_neighbour_are_other_stations(take, other):
    imported = take(stops=FILES["stops"] + lines(other, "a2,Alder,50,10"), **BAYS)
    assert departures(imported) == [390, 420]


@pytest.mark.parametrize("again", ["B,Willow,50.01,10", "B,Bogotá,50.4,10"])
def test_two_stops_with_one_id_are_named_with_their_lines(take, again):
    message = refusal(take, stops=FILES["stops"] + lines(again))
    assert "stops.txt, line 6: stop_id 'B' is on line 3 too" in message
