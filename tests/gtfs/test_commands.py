"""The two commands, from a feed to a workbook and back."""

import subprocess
import sys

import openpyxl
import pytest

import xlbus
from tests.gtfs.feeds import FILES, departures, load, schedule, travel, write_zip
from tests.gtfs.test_export import errors, rows
from tests.support import cli, shared

QUICKLY = ("--method", "riano", "--set", "Capacity=50")


def run_import(feed, book, route="10", day="2025-01-15", *more):
    return cli("gtfs", "import", feed, "--route", route, "--date", day, "-o", book, *more)


def header(sheet, label):
    return next(cell for row in sheet.iter_rows() for cell in row if cell.value == label)


def fill_in(path):
    """As a planner would: 100 riders from end to end, and a capacity."""
    book = openpyxl.load_workbook(path)
    top = header(book["Route"], "Station")
    names = [cell.value for cell in book["Route"][top.column_letter][top.row :] if cell.value]
    corner = header(book["Counts"], "Start")
    for down, counts in enumerate([(names[0], 100, 0), (names[-1], 0, 100)], 1):
        for across, value in enumerate(("6:00", "9:00", *counts)):
            corner.offset(down, across).value = value
    header(book["Settings"], "Capacity").offset(0, 1).value = 50
    book.save(path)
    return path


@pytest.fixture
def feed(tmp_path):
    return write_zip(tmp_path / "feed.zip")


@pytest.fixture
def book(feed, tmp_path):
    assert run_import(feed, tmp_path / "10.xlsx").status == 0
    return fill_in(tmp_path / "10.xlsx")


def test_import_leaves_capacity_and_counts_to_the_planner(feed, tmp_path):
    done = run_import(feed, tmp_path / "10.xlsx")
    assert "2 trips of 3 stops from Alder to Cedar" in done.out
    assert "The sd is assumed, as 0.2 ×" in done.err
    cells = openpyxl.load_workbook(tmp_path / "10.xlsx")["Travel times"].values
    assert "The sd is assumed" in str(list(cells))
    with pytest.raises(xlbus.InputError, match=r"(?s)(?=.*Capacity)(?=.*Counts)"):
        xlbus.read(tmp_path / "10.xlsx")


def test_a_filled_in_workbook_runs_the_feeds_schedule(book):
    line = xlbus.read(book)
    assert line.schedule(line.timetable).tolist() == [[360, 364, 370], [390, 394, 400]]


@pytest.mark.parametrize(
    "names", [("=1+1", "0067", "67"), ("Total", "Station", "NA"), ("Peña", "Pena", "PEÑA")]
)
def test_names_stay_text_and_stay_apart(tmp_path, names):
    stops = FILES["stops"]
    for old, new in zip(("Bogotá", "Cedar", "Dock"), names, strict=True):
        stops = stops.replace(old, new)
    files = schedule("A=6:00 B C D A=6:20")
    run_import(write_zip(tmp_path / "feed.zip", stops=stops, **files), tmp_path / "10.xlsx")
    read = xlbus.read(fill_in(tmp_path / "10.xlsx")).directions[0].route.names
    assert [name.split(" (")[0] for name in read] == ["Alder", *names, "Alder"]


def test_import_never_overwrites(feed, book):
    before = book.read_bytes()
    done = run_import(feed, book)
    assert (done.status, book.read_bytes()) == (2, before)
    assert "already exists" in done.err


@pytest.mark.parametrize(
    ("name", "day", "message"),
    [
        ("10.xlsx", "2025-01-18", "no service on 2025-01-18"),
        ("10.xlsx", "01/02/2025", "expected a date such as"),
        ("10.csv", "2025-01-15", "must end in .xlsx"),
    ],
)
def test_a_refused_import_writes_nothing(feed, tmp_path, name, day, message):
    done = run_import(feed, tmp_path / name, day=day)
    assert (done.status, list(tmp_path.iterdir())) == (2, [feed])
    assert message in done.err


def test_export_needs_no_flag_and_repeats_itself(book, tmp_path):
    out = tmp_path / "plan.zip"
    done = cli("gtfs", "export", book, "-o", out)
    assert (done.status, errors(out)) == (0, [])
    assert "placeholders" in done.err
    first = out.read_bytes()
    assert cli("gtfs", "export", book, "-o", out).status == 0
    assert out.read_bytes() == first


def test_the_round_trip_carries_the_plan_and_the_details(feed, book, tmp_path):
    out = tmp_path / "plan.zip"
    details = ("--agency", "Metro", "--url", "https://metro.example", "--timezone", "Asia/Tokyo")
    dates = ("--start", "2025-01-06", "--end", "2025-06-30")
    done = cli("gtfs", "export", book, "-o", out, *QUICKLY, "--trips", 20, *details, *dates)
    assert (done.status, errors(out)) == (0, [])
    assert "placeholders" not in done.err
    data = out.read_bytes()
    assert rows(data, "agency", "agency_name", "agency_url", "agency_timezone") == [details[1::2]]
    assert rows(data, "calendar", "start_date", "end_date") == [("20250106", "20250630")]
    again, original = load(out, "10 Crosstown"), load(feed)
    assert departures(again) == pytest.approx(xlbus.plan(xlbus.read(book), "riano", 20).departures)
    assert again.entries.tables["route"] == original.entries.tables["route"]
    assert [row[::2] for row in travel(again)] == [row[::2] for row in travel(original)]


def test_export_warns_of_a_plan_that_misses_its_target(book, tmp_path):
    few_seats = ("--method", "riano", "--trips", 15, "--set", "Capacity=2")
    done = cli("gtfs", "export", book, "-o", tmp_path / "plan.zip", *few_seats)
    assert done.status == 0
    assert "95% is missed" in done.err


def test_export_spares_the_agencys_own_feed(feed, book):
    before = feed.read_bytes()
    assert (cli("gtfs", "export", book, "-o", feed).status, feed.read_bytes()) == (2, before)


def test_export_names_what_it_lacks_and_writes_nothing(tmp_path):
    stops = FILES["stops"].replace("50.01,10", ",")
    run_import(write_zip(tmp_path / "feed.zip", stops=stops), tmp_path / "10.xlsx")
    done = cli("gtfs", "export", fill_in(tmp_path / "10.xlsx"), "-o", tmp_path / "plan.zip")
    assert (done.status, (tmp_path / "plan.zip").exists()) == (2, False)
    assert "needs lat, lon, missing for Bogotá" in done.err


def test_a_real_loop_goes_in_and_comes_out_valid(tmp_path):
    book, out = tmp_path / "loop.xlsx", tmp_path / "plan.zip"
    run_import(shared("gtfs/saopaulo.zip"), book, "121G-10", "2019-06-19")
    assert cli("gtfs", "export", fill_in(book), "-o", out, *QUICKLY).status == 0
    assert (errors(out), len(rows(out.read_bytes(), "stops", "stop_id"))) == ([], 67)


def test_the_commands_are_light_to_import():
    code = "import sys, xlbus.cli.gtfs; print({'numpy', 'xlbus.gtfs'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
