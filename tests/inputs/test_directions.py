"""Both directions, standards and patterns."""

import pytest

from tests.inputs.sample import (
    assert_clean,
    meaning,
    only_problem,
    problems,
    read,
    rows,
    warned,
    with_file,
    xlsx,
)
from xlbus.files import new_workbook
from xlbus.inputs import read_source
from xlbus.inputs.files.sources import Source
from xlbus.model.direction import Band
from xlbus.report.template import table_tabs

BOTH = {
    "Settings": "Setting,Value; Capacity,60; Directions,both",
    "Route": "Direction,Station,km; Out,A,0; Out,B,1; Out,C,4; Back,C,0; Back,X,2; Back,A,5",
    "Travel times": "From,To,Mean,SD; A,B,4,1; B,C,6,1; C,X,5,1; X,A,7,2",
    "Demand": "Period,Origin,Destination,Riders; 6:00-7:00,A,C,100; 6:00-7:00,X,A,40",
}
MIRRORED = {
    "Route": "Station,km; A,0; B,1; C,4",
    "Travel times": "From,To,Mean,SD; A,B,4,1; B,C,6,2",
    "Demand": "Period,Origin,Destination,Riders; 6:00-7:00,A,C,100; 6:00-7:00,B,A,40",
}
LOOP = {
    "Route": "Station; A; B; C; A",
    "Travel times": "From,To,Mean,SD; A,B,4,1; B,C,6,2; C,A,5,1",
    "Demand": "Dir,Period,Origin,Destination,Riders; CW,6:00-7:00,A,B,9; CW,6:00-7:00,B,C,100;"
    " CCW,6:00-7:00,C,B,40",
}
COUNTS = "Direction,Hour,Station,Ons,Offs; 1,6,C,40,0; 1,6,A,0,40; 0,6,A,100,0; 0,6,C,0,100"
PATTERNS = {
    "Patterns": "Direction,Station,Short,Fast,Idle; Out,A,x,x; Out,B,x; Out,C,,x; Back,C; Back,X",
    "Timetable": "Direction,Departure,Pattern; Out,6:00,full; Out,6:10,short; Out,6:05,Fast;"
    " Back,6:20",
}
STANDARDS = "Start,End,Direction,Max headway (min); 6:00,9:00,,10; 9:00,12:00,Back,20"
ONE = "Setting,Value; Capacity,60"


def book(*more, **changes):
    texts = BOTH | {k: v for tabs in more for k, v in tabs.items()} | changes
    return {name.replace("_", " "): rows(text) for name, text in texts.items() if text}


def journeys(line):
    return [
        list(zip(d.demand.origin, d.demand.destination, d.demand.riders, strict=True))
        for d in line.directions
    ]


def trips(line):
    return [(t.direction, t.departure, t.pattern.calls) for t in line.own_timetable]


def test_each_direction_has_its_own_stations_times_and_riders():
    line = read(book())
    out, back = line.directions
    assert (out.name, back.name, back.route.names) == ("Out", "Back", ["C", "X", "A"])
    assert (out.travel.mean_min.tolist(), back.travel.sd_min.tolist()) == ([[4], [6]], [[1], [2]])
    assert (journeys(line), line.warnings) == ([[(0, 2, 100)], [(1, 2, 40)]], ())


def test_the_way_back_is_the_route_reversed_with_the_same_times_unless_given():
    line = read(book(MIRRORED, **{"Travel times": MIRRORED["Travel times"] + "; B,A,9,3"}))
    back = line.directions[1]
    assert [(s.name, s.km) for s in back.route.stations] == [("C", 0), ("B", 3), ("A", 4)]
    assert (back.name, back.travel.mean_min.tolist()) == ("A", [[6], [9]])
    assert (journeys(line), line.warnings) == ([[(0, 2, 100)], [(1, 2, 40)]], ())


def test_a_full_matrix_serves_both():
    line = read(book(MIRRORED, Demand="6:00-7:00,A,B,C; A,,,100; B,40; C"))
    assert (journeys(line), line.warnings) == ([[(0, 2, 100)], [(1, 2, 40)]], ())


def test_labels_that_route_lacks_are_learnt_from_where_riders_go():
    line = read(book(MIRRORED, Demand="", Counts=COUNTS, Timetable="Dir,Time; 1,6:30; 0,6:40"))
    assert [d.name for d in line.directions] == ["0", "1"]
    assert journeys(line) == [[(0, 2, 100)], [(0, 2, 40)]]
    assert (trips(line), line.warnings) == ([(1, 390, (0, 1, 2)), (0, 400, (0, 1, 2))], ())


@pytest.mark.parametrize(("back", "out", "is_guess"), [("To A", "C", False), ("In", "Out", True)])
def test_a_timetables_labels_may_name_the_last_station(back, out, is_guess):
    line = read(book(MIRRORED, Timetable=f"Direction,Departure; {back},6:30; {out},6:40"))
    assert [trip.direction for trip in line.own_timetable] == [1, 0]
    assert warned(line, '"Out" is taken to run from "A" to "C"') == is_guess


def test_two_loops():
    line = read(book(LOOP))
    assert [d.route.names for d in line.directions] == [list("ABCA"), list("ACBA")]
    assert journeys(line) == [[(0, 1, 9), (1, 2, 100)], [(1, 2, 40)]]


def test_a_public_timetable_tells_its_directions_by_its_times():
    line = read(book(MIRRORED, Timetable="A,B,C; 6:00,6:04,6:10; 6:40,6:36,6:30; C,A; 7:00,7:10"))
    assert [trip[:2] for trip in trips(line)] == [(0, 360), (1, 390), (1, 420)]


def test_standards_hold_in_both_directions_unless_one_is_named():
    out, back = read(book(Standards=STANDARDS)).directions
    assert (out.standards, back.standards) == (((360, 540, 10),), ((360, 540, 10), (540, 720, 20)))
    assert isinstance(out.standards[0], Band)


def test_patterns():
    line = read(book(PATTERNS))
    full = (0, 1, 2)
    assert trips(line) == [(0, 360, full), (0, 365, (0, 2)), (0, 370, (0, 1)), (1, 380, full)]
    assert [p.name for p in line.own_timetable.patterns] == ["full", "Fast", "Short"]
    assert line.warnings == ()


def test_with_no_direction_column_a_pattern_runs_where_it_has_two_stations():
    line = read(book(PATTERNS, Patterns="Station,Short,Fast; A,•,x; B,•,|; C,,x"))
    assert trips(line) == trips(read(book(PATTERNS)))


@pytest.mark.parametrize(("header", "stop"), [("Station", "Second"), ("station", "Station")])
def test_a_station_may_be_named_like_a_unit_or_a_heading(header, stop):
    tabs = {name: text.replace("B", stop) for name, text in MIRRORED.items()}
    line = read(book(tabs, Route=f"{header}; A; {stop}; C"))
    assert line.directions[0].route.names == ["A", stop, "C"]


def test_a_misspelt_turnback_is_told():
    assert warned(read(book(MIRRORED, Route="Station,Turnback; A; B,yse; C")), '"yse"')


def test_turnbacks_hold_on_the_way_back():
    line = read(book(MIRRORED, Route="Station,Retorno; A; B,sí; C"))
    assert [d.route.stations[1].turnback for d in line.directions] == [True, True]


def test_with_one_direction_routes_labels_are_ignored_or_pick_one():
    plain = read(book(MIRRORED, Settings=ONE, Demand=BOTH["Demand"].rpartition(";")[0]))
    route = "Dirección,Station,km; North,A,0; East,B,1; North,C,4"
    labelled = book(MIRRORED, Settings=ONE, Demand=BOTH["Demand"].rpartition(";")[0], Route=route)
    assert (meaning(read(labelled)), read(labelled).warnings) == (meaning(plain), ())
    picked = labelled | {"Route": rows(BOTH["Route"])}
    assert meaning(read(picked, [("Use rows where", "Sentido=Out")]))[:3] == meaning(plain)[:3]


@pytest.mark.parametrize(
    "own",
    [
        {"Standards": "Topic,Rule; Shelters,every stop"},
        {"Patterns": "Station,Fabric; A,tartan", "Timetable": "Departure; 6:00"},
        {"Patterns": "Colour,Code; red,7", "Timetable": "Departure,Pattern; 6:00,7"},
        {"Route": "Station,km,Turnback; A,0; B,1,by the depot; C,4"},
    ],
)
def test_a_planners_own_tab_or_column_is_left_alone(own):
    one = {"Settings": ONE, "Demand": BOTH["Demand"].rpartition(";")[0]}
    line = read(book(MIRRORED, one, own))
    assert (meaning(line)[:4], line.warnings) == (meaning(read(book(MIRRORED, one)))[:4], ())


@pytest.mark.parametrize("name", ["patterns.csv", "standards.csv"])
def test_a_planners_own_file_need_not_even_be_readable(name):
    assert assert_clean(with_file(name, b'"\0\xa3\xb9')).warnings == ()


def with_timetable(more):
    return PATTERNS | {"Timetable": PATTERNS["Timetable"] + more}


THIRTEEN = {
    "Patterns": "Station"
    + "".join(f",P{i}" for i in range(13))
    + ";A"
    + ",x" * 13
    + ";B"
    + ",x" * 13,
    "Timetable": "Direction,Departure,Pattern" + "".join(f";Out,6:00,P{i}" for i in range(13)),
}


@pytest.mark.parametrize(
    ("tabs", "words"),
    [
        ({"Route": BOTH["Route"] + "; Spur,B,0; Spur,Y,1"}, 'Route!A1: found 3 directions ("Out",'),
        ({"Settings": ONE}, "Set Directions to both, or pick one by setting Use rows where to Dir"),
        ({"Travel times": "From,To,Mean,SD; A,B,4,1; B,C,6,1"}, 'no rows in the direction "Back"'),
        ({"Demand": BOTH["Demand"] + "; 6:00-7:00,B,X,5"}, '"B" to "X" that fits neither'),
        ({"Demand": BOTH["Demand"] + "; 6:00-7:00,A,Q,5"}, '"Q"; expected a station of the route'),
        ({"Demand": BOTH["Demand"].rpartition(";")[0]}, 'no riders in the direction "Back"'),
        ({"Demand": "6:00-7:00,A,B,X; A,,9; B,,,5; X,4"}, '"B" to "X", who fit neither'),
        (LOOP | {"Demand": LOOP["Demand"] + "; ,6:00-7:00,A,C,5"}, "Demand!A5: found a row with"),
        ({"Demand": "", "Counts": "Hour,Station,Ons,Offs; 6,A,5,0"}, "expected a Direction column"),
        ({"Timetable": "Departure; 6:00"}, "fits both directions"),
        ({"Timetable": "Direction,Departure; Out,6:00"}, 'no trips in the direction "Back"'),
        (with_timetable("; Up,7:00"), 'Timetable!A6: found "Up"; expected one of the route\'s two'),
        ({"Standards": STANDARDS + "; 8:00,9:00,Out,5"}, "does not overlap 06:00–09:00"),
        ({"Standards": STANDARDS + "; 13:00,14:00,Out,0"}, "Standards!D4: found"),
        (with_timetable("; Out,7:00,Shrot"), 'Timetable!C6: found "Shrot"; expected a pattern'),
        (with_timetable("; Back,7:00,Short"), 'a pattern that runs in the direction "Back"'),
        (PATTERNS | {"Patterns": PATTERNS["Patterns"] + ",x"}, '"Short" with only one station'),
        (
            PATTERNS | {"Timetable": "Direction,Departure,Pattern; Out,6:00,Short; Back,6:00"},
            '100 riders whom no pattern serves, such as from "A" to "C"',
        ),
        (PATTERNS | {"Patterns": "Station,Short,Fast; A,,x; C,,x"}, "no station marked"),
        (
            {"Patterns": "Station,Short; A; B", "Timetable": "Dir,Time,Pattern; Out,6:00,Short"},
            "no station marked",
        ),
        (
            MIRRORED
            | {"Settings": ONE, "Demand": BOTH["Demand"].rpartition(";")[0]}
            | {
                "Patterns": "Direction,Station,Short; Out,A,x; Out,B,x; Back,B,x; Back,C,x",
                "Timetable": "Departure,Pattern; 6:00,Short",
            },
            "Patterns!A1: found rows that differ",
        ),
        (MIRRORED | THIRTEEN, "found 13 patterns in the direction"),
    ],
)
def test_errors(tabs, words):
    assert words in only_problem(book(tabs))


def test_a_third_label_is_refused_where_route_has_none():
    found = problems(book(MIRRORED, Demand="", Counts=COUNTS + "; 2,6,A,1,0"))
    assert [problem.place for problem in found] == ["Counts!A6"]


@pytest.mark.parametrize("longest_table", [1, 1000])
@pytest.mark.parametrize(
    "tabs",
    [
        PATTERNS | {"Standards": STANDARDS},
        MIRRORED
        | {"Route": "Station,Turnback; A; B,x; C", "Timetable": "A,C; 6:00,6:10; 7:10,7:00"},
        MIRRORED | {"Demand": "", "Counts": COUNTS},
        LOOP,
    ],
)
def test_what_is_written_reads_back_the_same(tabs, longest_table, monkeypatch):
    monkeypatch.setattr(table_tabs, "LONGEST_TABLE", longest_table)
    first = read_source(xlsx(book(tabs)))
    again = read_source(Source("line", new_workbook(first.entries))).line

    def whole(line):
        parts = [
            (d.name, d.route, d.travel.mean_min.tolist(), d.standards) for d in line.directions
        ]
        return parts, journeys(line), line.own_timetable, line.settings

    assert (whole(again), again.warnings) == (whole(first.line), ())
