"""From a plan to a feed: keep it, edit it, score it and export it."""

import json
import shutil
from datetime import timedelta

import openpyxl
import pytest

import xlbus
from tests.files.support import audit
from tests.gtfs.test_export import errors, rows
from tests.reports.support import table
from tests.support import ROOT, cli
from xlbus.model.clock import clock

# 25 minutes each way and 5 of layover: a bus every 10 minutes takes 6, with no minute to spare.
FILES = {
    "settings": "setting,value\nRoute name,Route 2\nCapacity,60\nReplications,10\nDirections,both\n"
    "Method,even-load\nMax headway,10\nFirst departure,23:00\nLast departure,25:00",
    "route": "station,stop_id,lat,lon\nAsh,a,46.2,6.1\nBirch,b,46.21,6.1\nCedar,c,46.22,6.1",
    "travel_times": "from,to,mean_min,sd_min\nAsh,Birch,10,0\nBirch,Cedar,15,0",
    "demand": "start,end,origin,destination,passengers\n23:00,25:00,Ash,Cedar,90\n"
    "23:00,25:00,Cedar,Ash,90",
    "timetable": "direction,departure\nCedar,24:00\nCedar,25:00\nAsh,24:00\nAsh,25:00",
}


@pytest.fixture(scope="module")
def kept_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("route")
    for name, text in FILES.items():
        (folder / f"{name}.csv").write_text(text)
    assert cli("run", folder, "-o", folder / "2.xlsx").status == 0
    assert cli("keep", folder / "2.xlsx").out.startswith("Kept 26 trips on 6 buses")
    return folder / "2.xlsx"


@pytest.fixture
def kept(kept_once, tmp_path):
    return tmp_path / shutil.copy(kept_once, tmp_path)


def edit(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)


def delay(book):
    """The 23:40 from Ash."""
    book["Kept plan"]["B9"] = book["Kept plan"]["B9"].value + timedelta(minutes=3)


def published(path, *flags):
    done = cli("gtfs", "export", path, "-o", path.with_suffix(".zip"), *flags)
    assert (done.status, errors(path.with_suffix(".zip"))) == (0, [])
    feed = path.with_suffix(".zip").read_bytes()
    blocks = dict(rows(feed, "trips", "trip_id", "block_id"))
    calls = rows(feed, "stop_times", "trip_id", "stop_sequence", "departure_time")
    return [(time, blocks[trip].split("-")[-1]) for trip, n, time in calls if n == "1"], done.err


def test_keep_copies_the_plan_that_is_shown_and_not_a_new_one(kept, tmp_path):
    today = xlbus.read(kept).own_timetable
    shown = json.loads(cli("run", kept, "--trips", 31, "--json", "-o", kept).out)
    assert any("Kept plan holds other trips" in each for each in shown["warnings"])
    assert cli("keep", kept).status == 0
    line = xlbus.read(kept)
    trips = [(clock(trip.departure), trip.vehicle) for trip in line.kept_plan]
    assert trips == [(trip["departure"], trip["vehicle"]) for trip in shown["timetable"]]
    assert (line.own_timetable, audit(kept.read_bytes(), tmp_path)) == (today, [])


def test_an_edit_is_scored_beside_today_and_published_and_its_cost_is_named(kept):
    edit(kept, delay)
    done = cli("simulate", kept)
    assert done.out.splitlines()[1].startswith("The kept plan meets")
    assert "takes 7 buses in place of 6" in done.err
    assert "the 23:43 from Ash 3 min earlier, at 23:40, would save a bus" in done.err
    assert "over the max headway: 23:30–23:43 (13 min)." in done.err
    trips, buses, *_ = table(openpyxl.load_workbook(kept)["Before and after"], "A day")
    assert (trips["Today"], trips["Plan"], buses["Plan"]) == (4, 26, 7)
    times = [time for time, _ in published(kept)[0]]
    assert times == [clock(trip.departure) for trip in xlbus.read(kept).kept_plan]
    assert "23:43:00" in times


def test_edits_are_replaced_only_when_asked(kept):
    edit(kept, lambda book: None)
    assert cli("keep", kept).status == 0
    edit(kept, delay)
    before = kept.read_bytes()
    done = cli("keep", kept)
    assert (done.status, "--replace" in done.err, kept.read_bytes()) == (2, True, before)
    assert cli("keep", kept, "--replace").status == 0
    assert 23 * 60 + 43 not in xlbus.read(kept).kept_plan.departures


def test_export_keeps_the_plans_own_buses_and_needs_no_riders(kept):
    def renumber(book):
        for (cell,) in book["Kept plan"]["C5:C30"]:
            cell.value = 707 - cell.value
        del book["Demand"]

    edit(kept, renumber)
    cells = table(openpyxl.load_workbook(kept)["Kept plan"], "Direction")
    typed = [(clock(row["Departure"].total_seconds() / 60), str(row["Vehicle"])) for row in cells]
    trips, warnings = published(kept)
    assert (sorted(trips), "not simulated" in warnings) == (sorted(typed), True)
    assert len(published(kept, "--timetable")[0]) == 4
    assert cli("gtfs", "export", kept, "-o", kept.with_suffix(".zip"), "--trips", 30).status == 2


def test_keep_needs_results(book, folder):
    assert "no plan to keep" in cli("keep", book).err
    assert "found a folder" in cli("keep", folder).err


def test_a_stored_workbooks_own_tabs_under_the_new_names_are_untouched(tmp_path):
    path = tmp_path / shutil.copy(ROOT / "tests/stored/format1/route.xlsx", tmp_path)
    names = "Kept plan", "Before and after", "Public timetable"
    edit(path, lambda book: [book.create_sheet(name).append(["Mine", 7]) for name in names])
    assert cli("run", path, "--method", "ceder2").status == 0
    done = cli("keep", path, "--replace")
    assert (done.status, "Rename it" in done.err) == (2, True)
    book = openpyxl.load_workbook(path)
    assert [list(book[name].values) for name in names] == [[("Mine", 7)]] * 3
    assert {"Before and after (xlbus)", "Public timetable (xlbus)"} < set(book.sheetnames)
