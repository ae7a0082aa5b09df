"""`xlbus schedule` on each kind of input, with what it writes and what it refuses."""

import csv
from itertools import groupby, pairwise

import openpyxl
import pytest

import xlbus
from tests.gtfs import feeds
from tests.scheduling.agencies import folder_of, scheduled
from tests.support import ROOT, cli
from xlbus.scheduling.rules import Rules

PLACES, RUNS = "DAB", ["D,A,10", "D,B,15", "A,B,20"]
# Today, a bus for each route. One could run both, with an empty run from B back to A.
TRIPS = "a,1,A,6:00,B,6:30,x", "b,2,A,7:00,B,7:30,y", "c,1,B,16:00,A,16:30,x"


@pytest.fixture
def day(tmp_path):
    return folder_of(tmp_path / "day", TRIPS, PLACES, RUNS)


def rows_of(path, tab):
    rows = openpyxl.load_workbook(path)[tab].iter_rows(values_only=True)
    return [[cell for cell in row if cell is not None] for row in rows]


def table(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize(
    ("blocks", "fleet", "minutes"), [("new", 1, 170), ("by route", 2, 165), ("today", 2, 165)]
)
def test_blocks_are_new_or_by_route_or_todays(day, blocks, fleet, minutes):
    found = scheduled(day, "--set", f"Blocks={blocks}", "--set", "Cost per bus=100")
    assert (found["fleet"], found["platform_hours"] * 60) == (fleet, pytest.approx(minutes))
    assert (found["today"], found["cost"]) == ({"fleet": 2, "platform_hours": 2.75}, 100 * fleet)


def test_the_workbook_has_the_inputs_to_run_again_and_a_sheet_for_each_driver(day, tmp_path):
    out = tmp_path / "out.xlsx"
    first = scheduled(day, "-o", out, "--set", "Sign-on=5")
    assert scheduled(out) == first
    assert cli("schedule", out).status == 0
    tabs = "Settings", "Trips", "Places", "Empty runs", "Summary", "Blocks", "Duties"
    assert openpyxl.load_workbook(out).sheetnames == [*tabs, "Driver sheets"]
    assert ["Buses", 2, 1, -1] in [row[:4] for row in rows_of(out, "Summary")]
    for tab in "Summary", "Blocks", "Duties", "Driver sheets":
        assert "The depot is at D." in str(rows_of(out, tab))
    title, hours, _, *steps, _ = rows_of(out, "Driver sheets")
    assert (title, hours[0][:36]) == (["Duty 1: out"], "Sign on at 05:45 and off at 16:40. H")
    assert [next(cell for cell in row if isinstance(cell, str)) for row in steps] == [
        *("sign on", "pull-out", "trip", "empty run", "trip", "pull-in", "unpaid break"),
        *("pull-out", "trip", "pull-in", "sign off"),
    ]


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"trips": ["a,1,A,6:00,Z,7:00"]}, 'trips.csv, line 2, column 5: found "Z"'),
        ({"trips": ["a,1,A,23:50,B,0:10"]}, "column 6: trip a ends at 00:10, before it starts"),
        ({"trips": [TRIPS[0], TRIPS[0]]}, 'line 3, column 1: found "a" again'),
        ({"trips": []}, "trips.csv: found 0 rows"),
        ({"runs": RUNS[:1]}, "places.csv, line 4, column 1: B has no position and no empty runs"),
        ({"runs": RUNS[2:]}, "D has no position and no empty runs"),
        ({"places": "DABE", "runs": ["D,A,5", "B,E,5"]}, "no empty runs lead from B to the depot"),
        ({"runs": [*RUNS, "A,B,21"]}, "line 5, column 3: found 21; expected one time for this run"),
        ({"places": ["D,45", *"AB"]}, "expected both Lat and Lon"),
        ({"places": ["D,,,maybe", *"AB"]}, 'found "maybe"; expected yes, no or blank'),
        ({"trips": [TRIPS[0], "b,1,B,6:29,A,7:00,x"]}, "block x has two trips at once: a at 06:00"),
        ({"trips": ["a,1,A,6:00,B,7:00"], "Blocks": "today"}, "no trip has a block"),
        ({"trips": [TRIPS[0], f"{TRIPS[2]},long"], "Blocks": "today"}, "different vehicle types"),
        ({"Depot": "Z"}, 'Depot: found "Z"; expected one of the places'),
        ({"Most_pieces": 0}, "settings.csv, line 3, column 2: for Most pieces"),
        ({"trips": ["a,1,D,6:00,D,11:01"]}, "Trip a: no duty can cover 06:00–11:01"),
        ({"Longest_spread": 60}, "It needs 65 minutes, and Longest spread (min) is 60"),
        (
            {"trips": ["a,1,D,6:00,A,9:00", "b,1,A,9:10,D,12:00"], "places": ["A,,,no", *"DB"]},
            "Trips a to b: no duty can cover 06:00–12:00, in which drivers cannot change. It needs"
            " 360 minutes, and Longest stretch (min) is 300",
        ),
    ],
)
def test_bad_input_is_refused_with_its_place_and_cause(tmp_path, changes, said):
    folder = folder_of(tmp_path, **{"trips": TRIPS, "places": PLACES, "runs": RUNS} | changes)
    done = cli("schedule", folder, "-o", tmp_path / "out.xlsx")
    assert (done.status, (tmp_path / "out.xlsx").exists()) == (2, False)
    assert said in done.err


def test_with_no_depot_it_is_where_most_trips_start(day):
    found = xlbus.schedule(day, depot=None)
    assert "taken to be at A" in found.warnings[0]
    assert found.platform_hours * 60 == pytest.approx(110 + 50)


@pytest.fixture
def feed(tmp_path):
    trips = feeds.schedule("A=6:00 B C=6:30", "C=6:32 A=7:00", "D=7:30 A=8:00", "A=13:00 D=14:00")
    trips["trips"] = feeds.with_column(trips["trips"], "block_id", "x", "x", "y", "y")
    feeds.write_zip(tmp_path / "feed.zip", **trips)
    return tmp_path / "feed.zip"


def test_a_feed_gives_tods_whose_runs_join_up_and_name_its_own_ids(feed, tmp_path):
    tods, out = tmp_path / "tods", tmp_path / "out.xlsx"
    found = scheduled(feed, "--date", feeds.WEDNESDAY, "--tods", tods, "-o", out)
    # The depot is at A, 5.56 km and so 15 minutes from D.
    assert (found["fleet"], found["platform_hours"] * 60) == (1, pytest.approx(120 + 75))
    assert found["today"] == {"fleet": 1, "platform_hours": 3}
    events, trips = table(tods / "run_events.txt"), table(tods / "trips_supplement.txt")
    assert [(row["trip_id"], row["block_id"]) for row in trips if not row["TODS_trip_type"]] == [
        (f"t{number}", "xlbus-1") for number in (1, 2, 3, 4)
    ]
    added = [row for row in trips if row["TODS_trip_type"]]
    kinds = ["pull-out", "deadhead", "pull-in", "pull-out", "pull-in"]
    assert [row["TODS_trip_type"] for row in added] == kinds
    calls = [
        (row["stop_id"], row["departure_time"])
        for row in table(tods / "stop_times_supplement.txt")
        if row["trip_id"] == added[1]["trip_id"]
    ]
    assert calls == [("A", "07:00:00"), ("D", "07:15:00")]
    assert [row["trip_id"] for row in events if row["trip_id"]] == [row["trip_id"] for row in trips]
    assert {row["service_id"] for row in events + added} == {"week"}
    for _, run in groupby(events, lambda row: row["run_id"]):
        for one, then in pairwise(run):
            assert one["end_location"] == then["start_location"]
            assert one["start_time"] <= one["end_time"] <= then["start_time"]
    scheduled(out, "--tods", tods)
    assert table(tods / "run_events.txt") == events, "the workbook keeps the feed's ids"


def test_anothers_tods_files_are_left_alone(day, tmp_path):
    (tmp_path / "run_events.txt").write_text("ours")
    assert "did not write" in cli("schedule", day, "--tods", tmp_path).err
    assert (tmp_path / "run_events.txt").read_text() == "ours"


def test_a_feed_needs_a_day_with_service(feed):
    assert "--date" in cli("schedule", feed).err
    assert "2025-12-31 (Wednesday)" in cli("schedule", feed, "--date", "2026-03-02").err


def test_a_feeds_repeated_trips_are_each_run_and_one_at_midnight_signs_on_before_it(tmp_path):
    repeats = feeds.lines(feeds.FREQUENCIES, "t1,0:00:00,1:00:00,1800")
    feeds.write_zip(tmp_path / "feed.zip", frequencies=repeats)
    options = "--date", feeds.WEDNESDAY, "--tods", tmp_path / "tods", "-o", tmp_path / "out.xlsx"
    found = scheduled(tmp_path / "feed.zip", *options)
    assert [each["trip"] for each in found["trips"]] == ["t1 at 00:00:00", "t1 at 00:30:00", "t2"]
    assert table(tmp_path / "tods/run_events.txt")[0]["start_time"] == "00:00:00"
    assert "Sign on at 23:50" in str(rows_of(tmp_path / "out.xlsx", "Driver sheets"))


def route_in(folder, end, departures, more=""):
    """Half an hour each way from Hub, with no riders."""
    files = {
        "settings": f"setting,value\nCapacity,50\nDirections,both\n{more}",
        "route": f"station\nHub\n{end}",
        "travel_times": f"from,to,mean_min,sd_min\nHub,{end},30,0\n{end},Hub,30,0",
        "timetable": "direction,departure\n0,{}\n1,{}".format(*departures),
    }
    folder.mkdir(parents=True)
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text)
    return folder


def test_routes_share_buses_where_they_meet_and_keep_to_their_day_type(tmp_path):
    depot = "Depot run,10\n"
    one = route_in(tmp_path / "1", "North", ["6:00", "6:35"], depot)
    route_in(tmp_path / "2", "South", ["7:10", "7:45"], depot)
    route_in(tmp_path / "3", "West", ["6:00", "6:35"], f"{depot}Day type,Saturday")
    assert scheduled(one)["platform_hours"] * 60 == pytest.approx(85)
    found = scheduled(tmp_path)
    assert (found["fleet"], found["today"]["fleet"]) == (1, 2)
    assert found["platform_hours"] * 60 == pytest.approx(155)
    saturday = scheduled(tmp_path, "--date", "2025-01-18")["trips"]
    assert [each["trip"] for each in saturday] == ["3-Saturday-1", "3-Saturday-2"]  # as exported


def test_routes_with_no_depot_run_and_no_positions_share_no_bus(tmp_path):
    route_in(tmp_path / "1", "North", ["6:00", "6:35"])
    route_in(tmp_path / "2", "South", ["9:10", "9:45"])
    found = scheduled(tmp_path)
    assert found["fleet"] == 2
    assert "no bus changes routes" in found["warnings"][-1]


def test_a_batchs_results_give_their_plans_and_are_never_written_over(tmp_path):
    book = tmp_path / "route.xlsx"
    assert cli("new", book, "--set", "Method=even-load", "--set", "Trips=17").status == 0
    assert cli("run", book).status == 0
    openpyxl.Workbook().save(tmp_path / "network.xlsx")
    before = book.read_bytes()
    assert len(scheduled(tmp_path)["trips"]) == 17
    assert cli("schedule", book).status == 0
    assert "a workbook of its own" in cli("schedule", book, "-o", book).err
    assert book.read_bytes() == before


def test_the_manual_has_every_setting():
    page = (ROOT / "docs/schedule.md").read_text(encoding="utf-8")
    for (key, setting), default in zip(
        Rules.table().items(), Rules.defaults().values(), strict=True
    ):
        assert f"| {setting.name} | {default or setting.unset} | {setting.help} | `{key}` |" in page
