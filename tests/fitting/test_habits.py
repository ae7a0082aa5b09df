"""Habits of agencies' exports that give a wrong figure unless they are noticed."""

from datetime import date, timedelta

import pytest

import xlbus
from tests.fitting.street import hms, written
from tests.fitting.test_exports import assert_holds, moment, seconds, without
from tests.fitting.test_runs import patterns, service
from tests.support import cli
from xlbus import InputError
from xlbus.visits.account import dates_of


def plain(stops="ABCD", **more):
    return service(lambda day, trip: stops, **more)


def number(row):
    return int(row["trip"].split("-")[1])


def later(row, minutes):
    return row | {"departed": hms(seconds(row) / 60 + minutes)}


@pytest.mark.parametrize("columns", [{}, {"boardings": "Count", "alightings": "Count"}])
def test_a_row_for_those_who_board_and_another_for_those_who_alight(read, week, columns):
    rows = [
        without(row, "boardings", "alightings") | {"Event": side, "Count": row[name]}
        for row in week
        for side, name in (("Off", "alightings"), ("Boarding", "boardings"))
    ]
    assert_holds(read(rows, **columns), week)
    with pytest.raises(InputError, match="given for both boardings and alightings"):
        read(week, boardings="boardings", alightings="boardings")


def test_times_in_three_columns(read, week):
    parts = (dict(zip(("HR", "MIN", "SEC"), moment(r).timetuple()[3:6], strict=True)) for r in week)
    assert_holds(read([without(r, "departed") | p for r, p in zip(week, parts, strict=True)]), week)


def test_a_blank_column_gives_way_to_the_doors_or_is_named(read, week):
    rows = [without(r, "departed") | {"actual_departure_time": ""} for r in week]
    doors = [row | {"door_close": r["departed"]} for row, r in zip(rows, week, strict=True)]
    assert_holds(read(doors), week)
    with pytest.raises(InputError, match='nothing under "actual_departure_time"'):
        read(rows)


@pytest.mark.parametrize("column", ["route", "direction", "date", "trip"])
def test_a_total_may_stand_in_any_column(read, week, column):
    rows = [row | {"route": 7, "direction": 0} for row in week]
    found = read([*rows, dict.fromkeys(rows[0], "") | {column: "Route total", "boardings": 999}])
    assert_holds(found, week)
    assert (found.warnings, found.records.route_name) == ("", "7")


def test_a_separator_in_a_value_does_not_shift_the_counts(read, week, tmp_path):
    path = written(tmp_path / "v.csv", week)
    path.write_text(path.read_text().replace(",S1,", ",S1,7,"))
    with pytest.raises(InputError, match="line 3: found more values than headings"):
        read(path)


@pytest.mark.parametrize(
    ("more", "where", "day"),
    [
        ({"dow": "Mon"}, None, date(2025, 2, 3)),
        ({"dow": "Sunday"}, "Day type=all", date(2025, 3, 2)),
        ({}, "Date=2025-03-02", date(2025, 3, 2)),
        ({}, None, None),
    ],
)
def test_one_day_whose_day_and_month_could_be_either_way_round(read, more, where, day):
    found = read([row | more | {"date": "2/3/2025"} for row in plain(days=1)], where)
    assert dates_of(found.runs.days) == [day or date(2025, 2, 3)]
    assert ("either way round" in found.warnings) == (day is None)


@pytest.mark.parametrize("is_calendar_date", [False, True])
def test_a_trip_at_two_in_the_morning_ends_the_day_before(read, is_calendar_date):
    def owl(row):
        day = row["date"] + timedelta(is_calendar_date)
        return later(row, -240) | {"date": day}

    found = read([later(row, 600) if number(row) else owl(row) for row in plain()])
    assert found.day.departures[[0, -1]].tolist() == [970, 26 * 60]
    assert (len(found.runs.days), found.riders) == (5, pytest.approx(72, abs=0.1))


def test_rows_of_timepoints_are_no_stations(read):
    def timepoint(row):
        marks = {"station": f"tp{row['station']}", "scheduled": later(row, -1)["departed"]}
        return row | marks | {"boardings": "", "alightings": ""}

    rows = [
        each
        for row in plain()
        for each in [timepoint(row)] * (row["station"] in "AC") + [row | {"scheduled": ""}]
    ]
    found = read(rows)
    assert (found.stations, found.day.departures[0]) == (list("ABCD"), 359)


def test_a_loop_whose_last_call_is_the_first_row_of_the_next_trip(read):
    def left_open(row):  # three buses, each round in 30 minutes
        time = later(row, 4 * "ABCDE".index(row["station"]))["departed"]
        riders = {"boardings": 2, "alightings": 2 * (row["station"] != "A" or number(row) > 2)}
        return row | riders | {"bus": number(row) % 3, "arrived": time, "departed": time}

    found = read(list(map(left_open, plain("ABCDE"))))
    assert (found.stations, found.riders) == (list("ABCDEA"), pytest.approx(120, abs=0.1))
    assert found.day.travel.run_min([400]) == pytest.approx(30)


@pytest.mark.parametrize("depot", ["X", "North Garage"])
def test_pull_outs_and_pull_ins_are_no_part_of_the_route(read, depot):
    empty = {"station": depot, "boardings": 0, "alightings": 0}
    rows = plain()
    rows += [later(r, -9) | empty for r in rows if number(r) == 0 and r["station"] == "A"]
    rows += [later(r, 9) | empty for r in rows if number(r) == 11 and r["station"] == "D"]
    found = read(rows)
    assert patterns(found) == {"ABCD": 12}
    assert "set Depot run to 9." in found.warnings


def two_routes(heading, other):
    rows = service(lambda day, trip: "ABCDE" if trip % 3 else other)
    return [row | {heading: 14 if number(row) % 3 else 41} for row in rows]


def test_an_unknown_column_that_splits_the_runs_is_named(read):
    with pytest.raises(InputError, match=r'"Svc no" splits the runs.*"route=Svc no".*=14,41'):
        read(two_routes("Svc no", "ABCXY"))
    assert read(two_routes("Svc no", "ABCXY"), "Svc no=14").riders == pytest.approx(64, abs=0.1)
    assert "splits" not in read(two_routes("Svc no", "ABCXY"), "Svc no=14,41").warnings
    assert '"Svc no" splits the runs' in read(two_routes("Svc no", "ABC")).warnings
    assert "splits" not in read(two_routes("Pattern", "ABC")).warnings
    with pytest.raises(InputError, match="Found 2 routes"):
        read(two_routes("signed_route_id", "ABCDE"))


def test_so_is_one_whose_routes_share_their_trips_ids_but_not_one_that_describes_stops(read):
    rows = [row | {"Svc": 14, "Fare zone": row["station"] < "C"} for row in plain("ABCDE")]
    other = [later(row, 2) | {"Svc": 41, "Fare zone": False} for row in plain("ABCXY")]
    assert "splits" not in read(rows).warnings
    with pytest.raises(InputError, match='"Svc" splits the runs'):
        read(rows + other)


def test_an_added_trip_takes_the_route_and_direction_of_its_stops(read):
    kinds = ("ABCD", 7, 0), ("DCBA", 7, 1), ("ABXY", 8, 0), ("DCBA", "", "")
    rows = service(lambda day, trip: kinds[trip % 4][0], trips=16)
    labels = (dict(zip(("route", "dir"), kinds[number(r) % 4][1:], strict=True)) for r in rows)
    found = read([row | own for row, own in zip(rows, labels, strict=True)], "Route=7")
    assert {label: len(day.departures) for label, day in found.days.items()} == {"0": 4, "1": 8}


def test_km_come_from_coordinates_and_a_swapped_pair_is_named(read):
    places = {"A": (50, 10), "B": (10, 50.01), "C": (50.02, 10), "D": (50.04, 10)}
    found = read(
        [r | dict(zip(("lat", "lon"), places[r["station"]], strict=True)) for r in plain()]
    )
    (route,) = found.records.routes.values()
    assert route.segment_km == pytest.approx([1.112, 1.112, 2.224], abs=0.001)
    assert "The lat and lon of B seem to be swapped" in found.warnings


def test_each_route_and_day_type_gets_a_workbook_or_a_reason(tmp_path, week, few_days):
    monday = [row for row in week if row["date"] == "2025-03-03"]
    rows = [row | {"route": "7/A"} for row in monday + [r | {"date": "2025-03-08"} for r in monday]]
    visits = written(tmp_path / "v.csv", rows + [row | {"route": "10"} for row in monday[:8]])
    command = "fit", visits, "-o", tmp_path / "all", "--each", "--set", "Capacity=40"
    assert cli(*command).status == 1
    lines = [xlbus.read(path) for path in sorted((tmp_path / "all").glob("*.xlsx"))]
    assert [(line.name, line.settings.day_type) for line in lines] == [
        ("Route 7-A", "Saturday"),
        ("Route 7-A", "Weekday"),
    ]
    riders = sum(row["boardings"] for row in monday)
    assert lines[0].directions[0].demand.total == pytest.approx(riders, abs=0.1)
    report = (tmp_path / "all" / "fit report.txt").read_text()
    assert report.startswith("Not fitted\nRoute 10 Weekday: The records are too short")
    assert "one day is too few" in report
    assert "already exists" in cli(*command).err


def test_a_fitted_workbook_gets_no_warning_of_its_own_first_riders(tmp_path, few_days):
    rows = service(lambda day, trip: "CDEF" if trip == 1 else "ABCDEF", days=3)
    rows = [later(row, -11) if number(row) == 1 else row for row in rows]
    book, visits = tmp_path / "a.xlsx", written(tmp_path / "v.csv", rows)
    cli("fit", visits, "-o", book, "--set", "Capacity=50", "--set", "Replications=2")
    scored = cli("simulate", book)
    assert (scored.status, "Before the first bus" in scored.err) == (0, False)
