"""Each fault is one error, which names its cell, what was found and what is expected."""

from datetime import datetime, time

import pytest

from tests.inputs.sample import (
    CLEAN,
    edited,
    folder,
    only_problem,
    problems,
    read,
    tabs,
    warned,
    with_file,
)
from xlbus.inputs.grid import Grid
from xlbus.inputs.reader import read_grids
from xlbus.inputs.tables import find_tabs
from xlbus.model.errors import InputError

DEMAND, TRAVEL, ROUTE = CLEAN["Demand"], CLEAN["Travel times"], CLEAN["Route"]


@pytest.mark.parametrize(
    ("place", "cell", "words"),
    [
        (
            "Demand!D2",
            "Alamo",
            'found "Alamo"; expected a station of the route. Did you mean "Álamo"?',
        ),
        ("Demand!D2", "Total Garag", "expected a station"),
        ("Demand!D6", "Norte", 'found "Norte"; expected a station after "Plaza Mayor"'),
        ("Demand!D2", "Norte", "expected a station after"),
        ("Demand!C2", datetime(2024, 1, 2), "found the date 2024-01-02"),
        ("Demand!E2", -3, "found -3; expected a number, 0 or more"),
        ("Demand!E2", None, "found an empty cell"),
        ("Demand!E2", True, "TRUE"),
        ("Demand!E2", "nan", 'found "nan"'),
        ("Demand!E2", "1_000", 'found "1_000"'),
        ("Demand!E2", "1,2,3", 'found "1,2,3"'),
        ("Demand!E2", "30%", 'found "30%"'),
        ("Demand!E2", "#DIV/0!", "#DIV/0!"),
        ("Demand!E2", "=10*3", "never calculated"),
        ("Demand!A3", None, "expected a time"),
        ("Demand!B2", "5:00", "06:00–05:00"),
        ("Demand!B2", "6:00", "ends after it starts"),
        ("Demand!B5", "11:01", "ends after it starts"),
        ("Demand!B5", "49:00", "48 hours"),
        ("Demand!E1", "Pasengers", 'no column "Passengers"'),
        ("Route!A3", "#REF!", "the error #REF!"),
        ("Route!A3", None, "found an empty cell"),
        ("Route!B4", 1, "cannot fall"),
        ("Travel times!A4", "Alamo", "Did you mean"),
        ("Travel times!B4", "Sur", 'expected "Plaza Mayor" after "Álamo"'),
        ("Travel times!C3", "6:00", "second, different time"),
        ("Travel times!C3", "=C2+0.5", "never calculated"),
        ("Travel times!D2", time(0, 5), "found the time 00:05:00"),
        ("Travel times!D2", "300 s", 'found "300 s"'),
        ("Travel times!E2", -1, "found -1"),
        ("Timetable!A5", "7:3O", "expected a time"),
        ("Timetable!A5", "*7:30", "expected a time"),
        ("Timetable!A5", "noon", "expected a time"),
    ],
)
def test_a_bad_cell(place, cell, words):
    (problem,) = problems(edited({place: cell}))
    assert problem.place == f"{problem.tab}!{problem.cell}" == place
    assert words in problem.cause


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"Settings": None}, "Settings: found no such tab"),
        ({"Route": None}, "Route: found no such tab"),
        ({"Travel_times": None}, "Travel times: found no such tab"),
        ({"Demand": None}, "Demand or Counts: found no such tab"),
        ({"Demand": DEMAND[:1]}, "Demand: found no riders"),
        ({"Demand": [DEMAND[0], [*DEMAND[1][:4], 0]]}, "Demand: found no riders"),
        ({"Demand": DEMAND[1:]}, "Demand!A1: found no header row"),
        ({"Demand": [DEMAND[1], DEMAND[0], *DEMAND[2:]]}, "Demand!A1: found data above the header"),
        ({"Demand": [[*row, row[4]] for row in DEMAND]}, "Demand!F1: found a second column"),
        ({"Demand": [DEMAND[0], [*DEMAND[1][:4], 5_000_001]]}, "limit is 5,000,000 riders"),
        ({"Travel_times": TRAVEL[:-1]}, 'no travel time from "Plaza Mayor" to "Sur"'),
        ({"Travel_times": TRAVEL[:1]}, "expected one for each segment"),
        ({"Travel_times": [row[:4] for row in TRAVEL]}, 'no column "SD (min)"'),
        ({"Route": ROUTE[:2]}, "expected from 2"),
        ({"Route": [*ROUTE, ["álamo", 7]]}, 'Route!A6: found "álamo"; expected a name of its own'),
        ({"Route": [["station"], *([f"S{i}"] for i in range(501))]}, "limit of 500 stations"),
        ({"Timetable": [["departure"], *[["6:00"]] * 20_001]}, "limit is 20,000 trips"),
        ({"Timetable": [["6:00"], ["7:00"]]}, "Timetable!A1: found no header row"),
    ],
)
def test_a_bad_tab(changes, words):
    assert words in only_problem(tabs(**changes))


def test_all_errors_come_at_once():
    cells = {
        "Settings!B3": 2,
        "Route!B2": "x",
        "Travel times!D3": "",
        "Demand!A2": "x",
        "Demand!C3": "x",
        "Demand!D6": "Norte",
        "Demand!E4": -1,
        "Timetable!A2": "x",
    }
    assert {problem.place for problem in problems(edited(cells))} == set(cells)


def test_a_station_misspelt_on_the_route_is_one_line():
    message = str(InputError(problems(edited({"Route!A2": "Nrote"}))))
    assert "\n" not in message
    assert 'Did you mean "Nrote"?' in message


def test_a_nameless_row_that_is_not_a_total_is_refused():
    found = problems(tabs(Demand=[*DEMAND, ["6:00", "7:00", None, None, 55]]))
    assert [problem.cell for problem in found] == ["C7", "D7"]


def test_rows_with_no_periods_are_not_taken_for_matrices():
    found = problems(tabs(Demand=[[None, *row[2:]] for row in DEMAND]))
    assert [problem.cause[:21] for problem in found] == [
        'found no column "Star',
        'found no column "End"',
    ]


def test_a_flood_of_errors_is_cut_short():
    rows = [["6:00", "7:00", "Norte", "Sur", f"x{i}"] for i in range(3_000)]
    assert "stopped after 1,000 errors" in problems(folder(tabs(Demand=DEMAND + rows)))[-1].cause


def test_a_range_is_addressed_from_its_own_corner():
    sheets = edited({"Demand!E2": -1})
    grids = {key: Grid(name, sheets[name], 10, 26) for key, name in find_tabs(sheets).items()}
    with pytest.raises(InputError, match="Demand!AD11"):
        read_grids(grids, "line")


def test_a_schedule_of_some_other_kind_is_left_alone():
    line = read(tabs(Timetable=None, Schedule=[["Task", "Due"], ["Survey", 3]]))
    assert line.timetable == ()
    assert warned(line, "Schedule", "not used")


HEADER = b"start,end,origin,destination,passengers\n"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b'"A\ntitle"\n\n' + HEADER + b"6:00,7:00,Norte,Sur,x", "demand.csv, line 5, column 5"),
        (HEADER + b"6:00,7:00,Norte,Sur,2,5\n", "line 2: found 6 values; expected 5"),
        (HEADER + b"6:00,7:00,Norte,Sur\n", "line 2, column 5: found an empty cell"),
        (HEADER + b'6:00,7:00,"Norte,Sur,2\n6:00,7:00,Norte,Sur,2\n', "line 2: found a value"),
        (HEADER + b"\x81\x8d", "unknown encoding"),
        (b"PK\x03\x04\0\0\0\x08", "not text"),
    ],
)
def test_a_bad_file(data, words):
    assert words in only_problem(with_file("demand.csv", data))


def test_a_missing_file_is_named_as_a_file():
    assert only_problem(folder(tabs(Travel_times=None))).startswith("travel_times.csv: ")
