"""Which route, day and directions are taken."""

from datetime import date

import pytest

from tests.gtfs.feeds import (
    FILES,
    column,
    departures,
    lines,
    refusal,
    schedule,
    warned,
    with_column,
)

SATURDAY = date(2025, 1, 18)
EXCEPTIONS = "service_id,date,exception_type"
NORTH, SOUTH = "A=6:00 B=6:04 C=6:10", "C=7:00 B=7:06 A=7:10"


@pytest.mark.parametrize("name", ["10", " 10 ", "crosstown"])
def test_a_route_by_its_public_number_or_name(take, name):
    assert take(name) == take("r1")
    assert take(name).entries.settings == {"route_name": "10 Crosstown", "headways": "bands"}


def test_an_unknown_route_lists_the_routes_with_the_likeliest_first(take):
    message = refusal(take, "010", routes=FILES["routes"] + "r2,010X,Express\n")
    assert message.endswith("It has: r2 (010X Express); r1 (10 Crosstown).")


def second_route(route, service):
    trips = FILES["trips"].replace("r1,week,t2", f"{route},{service},t2")
    return {"routes": FILES["routes"] + f"{route},10,Other\n", "trips": trips}


def test_a_shared_number_takes_the_route_that_runs_that_day(take):
    imported = take("10", day=SATURDAY, **second_route("r2", "end"))
    assert departures(imported) == [390]
    assert "r2 (10 Other)" in warned(imported)


def test_a_shared_number_is_not_guessed(take):
    message = refusal(take, "10", **second_route("r2", "week"))
    assert "r1 (10 Crosstown); r2 (10 Other)" in message
    assert "--route r1 --route r2 --direction both" in message


@pytest.mark.parametrize("back", ["1", "0"])
def test_a_route_with_an_id_for_each_direction(take, back):
    files = schedule(NORTH, (back, SOUTH)) | {"routes": FILES["routes"] + "r2,10,Back\n"}
    files["trips"] = files["trips"].replace("r1,week,t2", "r2,week,t2")
    joined = take(["r1", "r2"], "both", **files).entries
    assert joined.tables == take(direction="both", **schedule(NORTH, ("1", SOUTH))).entries.tables
    assert joined.settings["route_name"] == "10"
    assert take("r1, r2", "both", **files).entries == joined


def test_an_id_beats_a_number_and_says_so(take):
    imported = take("10", **second_route("10", "week"))
    assert departures(imported) == [390]
    assert "r1 (10 Crosstown)" in warned(imported)


def test_no_service_names_the_date_and_the_nearest_with_some(take):
    message = refusal(take, day=SATURDAY)
    assert "no service on 2025-01-18 (Saturday)" in message
    assert "2025-01-17 (Friday), 2025-01-20 (Monday)" in message
    assert refusal(take, day=date.max).endswith("2025-12-31 (Wednesday).")


def test_calendar_dates_remove_and_add_days(take):
    swap = lines(EXCEPTIONS, "week,20250115,2", "week,20250118,1")
    assert "no service on 2025-01-15" in refusal(take, calendar_dates=swap)
    assert departures(take(day=SATURDAY, calendar_dates=swap)) == [360, 390]
    assert departures(take(day=SATURDAY, calendar_dates=swap, calendar=None)) == [360, 390]
    assert refusal(take, calendar_dates=swap, calendar=None).endswith(": 2025-01-18 (Saturday).")


def test_a_direction_takes_its_own_trips(take):
    both = schedule(("1", NORTH), ("0", SOUTH))
    assert departures(take(direction=1, **both)) == [360]
    assert departures(take(direction=0, **both)) == [420]


def test_a_direction_with_no_trips_offers_the_other(take):
    assert "Direction 0 has 2 trips of 3 stops from Alder to Cedar" in refusal(take, direction=1)


def test_blank_directions_are_told_apart_across_the_street(take):
    stops = FILES["stops"] + lines("a,a,50,10.0002", "b,b,50.01,10.0002", "c,c,50.04,10.0002")
    files = schedule(NORTH, SOUTH.lower(), "A=8:00 B=8:04 C=8:10", direction="") | {"stops": stops}
    assert departures(take(direction=0, **files)) == [360, 480]
    assert departures(take(direction=1, **files)) == [420]
    assert "Direction 1 is taken to run from c to a" in warned(take(direction=1, **files))


def test_a_blank_direction_follows_the_trips_that_have_one(take):
    files = schedule(("1", NORTH), ("", "A=8:00 B=8:04 C=8:10"), ("", SOUTH))
    assert departures(take(direction=1, **files)) == [360, 480]


def test_one_direction_says_what_the_other_has(take):
    imported = take(**schedule(NORTH, ("1", SOUTH), ("1", "C=8:00 A=8:10")))
    assert imported.summary.endswith("Direction 1 has 2 trips, not imported.")


def test_both_directions_are_labelled_in_every_table(take):
    imported = take(direction="Both", **schedule(NORTH, ("1", SOUTH), ("1", "C=8:00 B=8:06")))
    out, back = "To Cedar", "To Alder"
    tables = imported.entries.tables
    assert imported.entries.settings["directions"] == "both"
    assert tables["route"]["direction"] == [out] * 3 + [back] * 3
    assert tables["route"]["stop_id"] == list("ABCCBA")
    assert tables["travel_times"]["direction"] == [out, out, back, back]
    assert tables["travel_times"]["mean_min"] == [4, 6, 6, 4]
    assert tables["timetable"] == {
        "direction": [out, back, back],
        "departure": [360, 420, 480],
        "pattern": ["full", "full", "Short 1"],
    }
    assert tables["patterns"]["Short 1"] == [False, False, False, True, True, False]


def test_two_loops_take_the_feeds_numbers_as_labels(take):
    imported = take(direction="both", **schedule("A=6:00 B C A=6:20", ("1", "A=7:00 C B A=7:20")))
    assert column(imported, "timetable", "direction") == ["Direction 0", "Direction 1"]


def test_both_directions_of_a_route_that_has_one(take):
    imported = take(direction="both")
    assert imported.entries == take().entries
    assert "runs only in direction 0" in warned(imported)


def test_directions_that_do_not_meet_are_pointed_out(take):
    imported = take(direction="both", **schedule(NORTH, ("1", "D=7:00 B=7:06 A=7:10")))
    assert "Direction 0 ends at Cedar, 1.1 km from Dock" in warned(imported)
    assert "Direction 1 ends" not in warned(imported)


def test_the_feeds_blocks_are_counted(take):
    files = schedule(NORTH, ("1", SOUTH), "A=6:30 B=6:34 C=6:40")
    files["trips"] = with_column(files["trips"], "block_id", "x", "x", "y")
    assert "runs them in 2 blocks" in take(direction="both", **files).summary


@pytest.mark.parametrize(
    "given", [{"cv": -0.1}, {"cv": 20}, {"cv": float("nan")}, {"direction": 2}]
)
def test_values_out_of_range(take, given):
    assert "expected" in refusal(take, **given)
