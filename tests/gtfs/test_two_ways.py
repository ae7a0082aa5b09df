"""Two directions with patterns, from a feed to a workbook and out again."""

from itertools import pairwise

import openpyxl
import pytest

import xlbus
from tests.gtfs.feeds import lines, load, schedule, write_zip
from tests.gtfs.test_commands import header, run_import
from tests.gtfs.test_export import errors, rows
from tests.support import cli

TRIPS = [
    ("0", "A=6:00 B=6:04 C=6:10 D=6:12"),
    ("0", "A=6:05 D=6:16"),
    ("1", "D=6:20 C=6:23 B=6:29 A=6:33"),
    ("0", "B=6:40 C=6:46 D=6:48"),
    ("1", "D=6:55 C=6:58 B=7:04"),
]


@pytest.fixture
def feed(tmp_path):
    return write_zip(tmp_path / "feed.zip", **schedule(*TRIPS))


@pytest.fixture
def book(feed, tmp_path):
    path = tmp_path / "10.xlsx"
    assert run_import(feed, path, "10", "2025-01-15", "--direction", "both").status == 0
    book = openpyxl.load_workbook(path)
    corner = header(book["Demand"], "Start")
    for down, ends in enumerate([("Alder", "Dock"), ("Dock", "Alder")], 1):
        for across, value in enumerate(("6:00", "7:00", *ends, 200)):
            corner.offset(down, across).value = value
    header(book["Settings"], "Capacity").offset(0, 1).value = 50
    book.save(path)
    return path


def exported(book, *flags):
    out = book.with_name("plan.zip")
    done = cli("gtfs", "export", book, "-o", out, "--set", "Replications=5", *flags)
    assert (done.status, errors(out)) == (0, []), done.err
    return out


def trips_of(path):
    """Each trip as its direction, its block, and a list of (stop, time)."""
    data = path.read_bytes()
    calls = rows(data, "stop_times", "trip_id", "stop_id", "departure_time")
    return [
        (way, block, [(stop, time) for trip, stop, time in calls if trip == id])
        for id, way, block in rows(data, "trips", "trip_id", "direction_id", "block_id")
    ]


def test_the_feeds_timetable_comes_out_as_it_went_in(feed, book):
    out = exported(book, "--timetable")
    trips = trips_of(out)
    assert [
        (way, " ".join(f"{stop}={time[1:5]}" for stop, time in calls)) for way, _, calls in trips
    ] == TRIPS
    stops = dict(rows(out.read_bytes(), "stops", "stop_id", "stop_name"))
    assert rows(out.read_bytes(), "trips", "trip_headsign") == [(stops[id],) for id in "DDADB"]
    # The second bus leaves before the first is back. One bus can then run the rest in turn.
    assert len({block for _, block, _ in trips}) == 2
    again, original = load(out, "10 Crosstown", "both"), load(feed, direction="both")
    assert again.entries.tables == original.entries.tables


def test_a_plans_blocks_are_its_buses_and_never_overlap(book):
    out = exported(book, "--method", "even-load")
    plan = xlbus.plan(xlbus.read(book), "even-load")
    blocks = {}
    for _, block, calls in trips_of(out):
        blocks.setdefault(block, []).append((calls[0][1], calls[-1][1]))
    assert len(blocks) == plan.fleet.size
    assert all(one[1] < next[0] for day in blocks.values() for one, next in pairwise(sorted(day)))
    again = load(out, "10 Crosstown", "both").entries.tables["timetable"]
    for way, label in enumerate(["To Dock", "To Alder"]):
        times = [
            t for t, d in zip(again["departure"], again["direction"], strict=True) if d == label
        ]
        assert times == pytest.approx([t.departure for t in plan.timetable if t.direction == way])


def test_a_calibrated_plan_with_short_turns_comes_back_the_same_past_midnight(tmp_path):
    route = [f"{s},{s},50.0{i},10,{'yes' * (s in 'BC')}" for i, s in enumerate("ABCD")]
    rides = [f"23:30,24:30,{ride}" for ride in ("A,D,20", "D,A,20", "B,C,400", "C,B,300")]
    files = {
        "settings": ["setting,value", "Route name,10", "Capacity,50", "Directions,both"],
        "route": ["station,stop_id,lat,lon,turnback", *route],
        "travel_times": ["from,to,mean_min,sd_min", "A,B,12,1", "B,C,5,1", "C,D,12,1"],
        "demand": ["start,end,origin,destination,passengers", *rides],
    }
    (folder := tmp_path / "night").mkdir()
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(lines(*text))
    planned = xlbus.plan(xlbus.read(folder).with_settings(replications=5)).timetable
    assert {(0, (1, 2)), (1, (1, 2))} <= {
        (trip.direction, trip.pattern.calls) for trip in planned if trip.departure > 24 * 60
    }
    tables = load(exported(folder), "10", "both").entries.tables
    marks, again = {"full": [True] * 8} | tables["patterns"], tables["timetable"]
    ways = [("To D", "To A").index(label) for label in again["direction"]]
    assert [
        (way, round(60 * time), tuple(i for i in range(4) if marks[name][4 * way + i]))
        for way, time, name in zip(ways, again["departure"], again["pattern"], strict=True)
    ] == sorted((t.direction, round(60 * t.departure), t.pattern.calls) for t in planned)


def test_directions_that_are_labelled_as_in_a_feed_keep_their_numbers(book):
    edited = openpyxl.load_workbook(book)
    for cell in (cell for sheet in edited for cell in sheet["A"]):
        cell.value = {"To Dock": 1, "To Alder": 0}.get(cell.value, cell.value)
    edited.save(book)
    assert [way for way, *_ in trips_of(exported(book, "--timetable"))] == list("11010")


def test_the_timetable_takes_no_method(book, tmp_path):
    done = cli("gtfs", "export", book, "-o", tmp_path / "plan.zip", "--timetable", "--trips", 9)
    assert (done.status, "--timetable takes no" in done.err) == (2, True)
