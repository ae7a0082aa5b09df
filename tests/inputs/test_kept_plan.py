"""The Kept plan tab, and the depot runs of Route."""

import pytest

from tests.inputs.sample import folder, only_problem, read, rows, tabs
from xlbus.files import new_workbook
from xlbus.inputs import read_source
from xlbus.inputs.files.sources import Source

KEPT = "Departure,Pattern,Vehicle; 6:00,full,1; 6:10,álamo–Sur,2; 6:20,Fast,; 24:10,,1"
PATTERNS = "Station,Fast; Norte,x; Álamo,; Plaza Mayor,; Sur,x"


def trips(timetable):
    return [(t.direction, t.departure, t.pattern.calls, t.vehicle) for t in timetable]


def through_a_workbook(sheets):
    entries = read_source(folder(sheets)).entries
    return read(Source("again", new_workbook(entries)))


@pytest.mark.parametrize("reader", [read, through_a_workbook])
def test_a_kept_plan_stands_beside_the_timetable(reader):
    line = reader(tabs(Kept_plan=rows(KEPT), Patterns=rows(PATTERNS)))
    full = (0, 1, 2, 3)
    expected = [(0, 360, full, 1), (0, 370, (1, 2, 3), 2), (0, 380, (0, 3), 0), (0, 1450, full, 1)]
    assert trips(line.kept_plan) == expected
    assert line.kept_plan.trips[1].pattern == line.directions[0].short_turn(1, 3)
    assert (line.timetable, line.warnings) == ((360, 750, 1430, 1445), ())


@pytest.mark.parametrize("reader", [read, through_a_workbook])
def test_short_turns_of_both_directions_need_no_patterns_tab(reader):
    kept = "Direction,Departure,Pattern; Sur,6:00,; Norte,6:30,full; Norte,7:00,Sur–Álamo"
    demand = "Start,End,Origin,Destination,Passengers; 6:00,7:00,Norte,Sur,9; 6:00,7:00,Sur,Norte,9"
    settings = "Setting,Value; Capacity,80; Directions,both"
    line = reader(
        tabs(Settings=rows(settings), Demand=rows(demand), Timetable=None, Kept_plan=rows(kept))
    )
    full = (0, 1, 2, 3)
    assert trips(line.kept_plan) == [(0, 360, full, 0), (1, 390, full, 0), (1, 420, (0, 1, 2), 0)]


@pytest.mark.parametrize("own", ["Task,Who; Print,Us", "Time,Note; 9:00,Meeting", "Departure"])
def test_another_tab_of_that_name_is_left_alone(own):
    line = read(tabs(Kept_plan=rows(own)))
    assert (len(line.kept_plan), line.warnings) == (0, ())


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("6:10,Sur–Álamo,1", 'Kept plan!B3: found "Sur–Álamo"; expected "full", or two stations'),
        ("6:10,full,1.5", 'Kept plan!C3: found "1.5"; expected a whole number from 1'),
    ],
)
def test_a_fault_of_a_kept_plan_names_its_cell(row, fault):
    kept = rows(f"Departure,Pattern,Vehicle; 6:00,full,1; {row}")
    assert only_problem(tabs(Kept_plan=kept)).startswith(fault)


@pytest.mark.parametrize("reader", [read, through_a_workbook])
@pytest.mark.parametrize(
    ("heading", "cell", "minutes"),
    [("depot_min", "0", 0), ("Tiempo a cochera", "0:12", 12), ("Depot run (s)", "90", 1.5)],
)
def test_a_station_may_have_its_own_depot_run(reader, heading, cell, minutes):
    route = rows(f"Station,Depot,{heading}; Norte,East,{cell}; Álamo; Plaza Mayor; Sur")
    stations = reader(tabs(Route=route)).directions[0].route.stations
    assert [station.depot_min for station in stations] == [minutes, None, None, None]
