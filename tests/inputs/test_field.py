"""Habits of agencies' own sheets that give a wrong figure unless they are noticed."""

import pytest

from tests.inputs.sample import flows, folder, only_problem, read, rows, tabs, warned

RIDERS = "Start,End,Origin,Destination,Passengers; 6:00,7:00,Norte,Sur,9"


def with_timetable(text):
    return read(folder(tabs(Demand=rows(RIDERS), Timetable=rows(text))))


def trips(line):
    return [(trip.departure, trip.pattern.calls) for trip in line.own_timetable]


@pytest.mark.parametrize(
    "sheet",
    [
        "Stop,,1,2; Norte,dep,6:00,; Álamo,arr,6:05,; Álamo,dep,6:07,6:37; Sur,arr,6:20,6:50",
        "Stop,,1,2; Norte,d,6:00,; Álamo,a,6:05,; ,d,6:07,6:37; Sur,a,6:20,6:50",
        ",Norte,Álamo,,Álamo,Sur; ,11,12,,12,14; Block,DEPART,ARRIVE,Recovery,DEPART,ARRIVE;"
        " 7,6:00,6:05,2,6:07,6:20; 8,,6:35,2,6:37,6:50",
        "Note,Norte,Álamo,Sur; ,6:00,6:07,6:20; * School days,,6:37,6:50",
    ],
)
def test_a_schedulers_sheet_gives_each_trips_departure(sheet):
    assert trips(with_timetable(sheet)) == [(360, (0, 1, 2, 3)), (397, (1, 2, 3))]


@pytest.mark.parametrize(("lone", "column"), [(",6:15,", 2), (",,6:15", 3)])
def test_a_lone_time_is_no_trip(lone, column):
    line = with_timetable(f"Norte,Álamo,Sur; 6:00,6:05,6:20; {lone}; 6:30,6:35,6:50")
    assert line.timetable == (360, 390)
    assert warned(line, f"line 3, column {column}", "only time of its trip")


def test_counts_put_nobody_between_stations_that_no_trip_joins():
    counts = "; ".join(
        f"0:00,10:00,{row}" for row in ("Norte,60,0", "Álamo,20,10", "Plaza Mayor,5,30", "Sur,0,45")
    )
    sheets = tabs(
        Travel_times=rows(
            "From,To,Mean,SD; Norte,Álamo,0,0; Álamo,Plaza Mayor,0,0; Plaza Mayor,Sur,0,0"
        ),
        Demand=None,
        Counts=rows(f"Start,End,Station,Ons,Offs; {counts}"),
        Timetable=rows("Departure,Pattern; 6:00,A; 6:10,B"),
        Patterns=rows("Station,A,B; Norte,x,x; Álamo,x,; Plaza Mayor,,x; Sur,x,x"),
    )
    riders = {key[2:]: number for key, number in flows(read(sheets)).items()}
    assert riders == {(0, 1): 10, (0, 2): 30, (0, 3): 20, (1, 3): 20, (2, 3): 5}


def test_a_station_with_a_star_is_no_footnote():
    patterns = rows("Station,Fast; Norte,x; *Álamo,x; Sur,x; * On request")
    timetable = rows("Departure,Pattern; 6:00,Fast; 6:10,full")
    problem = only_problem(tabs(Patterns=patterns, Timetable=timetable))
    assert problem.startswith('Patterns!A3: found "*Álamo"')
    counts = rows("Station,Hour,Ons,Offs; Norte,6,9,0; *Álamo,6,5,0; Sur,6,0,14")
    assert 'Did you mean "Álamo"' in only_problem(tabs(Demand=None, Counts=counts))
    matrix = rows("6:00-7:00,Norte,Álamo,Sur; Norte,,1,2; *Álamo,,,5")
    assert 'Did you mean "Álamo"' in only_problem(tabs(Demand=matrix))


def test_a_late_matrix_or_band_follows_the_afternoons():
    pm, late = "PM (16:00-17:00)", "Late (9:00-10:00)"
    matrices = rows(f"{pm},Norte,Sur; Norte,,2; ; {late},Norte,Sur; Norte,,4")
    line = read(tabs(Demand=matrices, Timetable=rows(f"Period,Headway; {pm},60; {late},60")))
    assert flows(line) == {(960, 1020, 0, 3): 2, (1260, 1320, 0, 3): 4}
    assert line.timetable == (960, 1260)


@pytest.mark.parametrize(
    ("other", "late", "hours", "is_doubted"),
    [
        ("PM (16:00-18:00)", "Late (9:00-11:00)", (21, 23), True),
        ("Early (5:00-7:00)", "Late (9:00-11:00)", (9, 11), True),
        ("PM (16:00-18:00)", "Late morning (9:00-11:00)", (9, 11), False),
        ("PM (16:00-18:00)", "Late (21:00-23:00)", (21, 23), False),
    ],
)
def test_a_late_period_is_never_the_morning_in_silence(other, late, hours, is_doubted):
    demand = f"Period,Origin,Destination,Riders; {other},Norte,Sur,5; {late},Álamo,Sur,9"
    line = read(tabs(Demand=rows(demand)))
    assert flows(line)[60 * hours[0], 60 * hours[1], 1, 3] == 9
    assert warned(line, late, "is read as") == is_doubted


@pytest.mark.parametrize(("heading", "each"), [("Mean", 45), ("Mean (min)", 500)])
def test_travel_times_that_look_like_seconds_are_questioned(heading, each):
    segments = "; ".join(
        f"{pair},{each},5" for pair in ("Norte,Álamo", "Álamo,Plaza Mayor", "Plaza Mayor,Sur")
    )
    route = rows("Station; Norte; Álamo; Plaza Mayor; Sur")
    line = read(tabs(Route=route, Travel_times=rows(f"From,To,{heading},SD; {segments}")))
    assert warned(line, "Are the times in seconds?")


def test_riders_of_more_than_a_day_are_questioned():
    assert warned(read(tabs(Demand=rows(f"{RIDERS}; 33:00,34:00,Norte,Sur,9"))), "over 24 hours")


def test_a_station_with_lat_and_lon_swapped_is_named():
    route = "Station,Lat,Lon; Norte,4.6,-74; Álamo,-74,4.61; Plaza Mayor,4.62,-74; Sur,4.63,-74"
    assert warned(read(tabs(Route=rows(route))), "Route!B3", '"Álamo"', "swapped")
