import json
import subprocess
import sys

import openpyxl
import pytest

import xlbus
from tests.support import cli

RESULTS = ["Summary", "Before and after", "Public timetable", "Frequencies", "Departures", "Blocks"]
RESULTS += ["Stations", "Loads", "Bunching", "Comparison"]
MEASURES = {"riders", "missed", "refused", "wait_min", "stranded"}
RUNNING = {"bus_hours", "empty_hours", "cost", "platform_hours", "cost_a_year"}


def data_of(*arguments):
    done = cli(*arguments, "--json")
    assert done.status == 0, done.err
    return json.loads(done.out)


def test_json_has_the_promised_keys(folder):
    data = data_of("run", folder, "--set", "Last departure=25:00")
    assert list(data) == [
        *("route", "method", "trips", "fleet", "target_met", "frequencies", "departures"),
        *("schedule", "total", "stations", "comparison", "warnings"),
        *("timetable", "directions", "bus_hours", "empty_hours", "cost"),
        *("platform_hours", "cost_a_year", "late", "street_missed"),
    ]
    assert (data["route"], data["method"], data["target_met"]) == ("Línea 1", "calibrated", True)
    assert set(data["frequencies"][0]) == {"start", "end", "per_hour"}
    assert (data["departures"][-1], len(data["departures"])) == ("25:00:00", data["trips"])
    assert data["schedule"][-1] == ["25:00:00", "25:04:00", "25:10:00"]
    assert set(data["total"]) == MEASURES
    assert set(data["total"]["missed"]) == {"mean", "low", "high"}
    assert data["stations"][-1] == dict.fromkeys(MEASURES) | {"station": "Cedar", "riders": 0}
    assert (
        set(data["comparison"][0])
        == MEASURES | {"method", "trips", "fleet", "target_met"} | RUNNING
    )


def test_a_folder_its_workbook_and_python_agree_and_json_writes_nothing(folder, book):
    before = book.read_bytes()
    data = data_of("run", book)
    assert data == data_of("run", folder)
    assert book.read_bytes() == before
    line = xlbus.read(book)
    outcome = xlbus.simulate(line, xlbus.plan(line).departures, replications=20, seed=1)
    assert outcome.total.missed.mean == data["total"]["missed"]["mean"]


def test_run_writes_into_the_workbook_and_a_rerun_changes_nothing(book):
    inputs = openpyxl.load_workbook(book).sheetnames
    done = cli("run", book)
    assert (done.status, "meets the target" in done.out) == (0, True)
    assert openpyxl.load_workbook(book).sheetnames == inputs + RESULTS
    first = book.read_bytes()
    cli("run", book)
    assert book.read_bytes() == first


def test_a_copy_leaves_the_input_alone(book, tmp_path):
    before = book.read_bytes()
    assert cli("compare", book, "-o", tmp_path / "copy.xlsx").status == 0
    assert book.read_bytes() == before
    assert openpyxl.load_workbook(tmp_path / "copy.xlsx").sheetnames[-1] == "Trade-off"


def test_a_folders_results_are_written_only_with_an_output_and_hold_its_inputs(folder, tmp_path):
    assert cli("run", folder).status == 0
    assert not list(tmp_path.rglob("*.xlsx"))
    assert data_of("run", folder, "-o", tmp_path / "out.xlsx") == data_of(
        "run", tmp_path / "out.xlsx"
    )


def test_simulate_scores_the_timetable(folder):
    data = data_of("simulate", folder)
    assert (data["method"], data["trips"], data["target_met"]) == ("timetable", 4, False)
    beside = data_of("simulate", folder, "--method", "riano", "--trips", 14)["comparison"]
    assert [(row["method"], row["trips"]) for row in beside] == [("riano", 14), ("timetable", 4)]


@pytest.mark.parametrize(
    ("sets", "beside"),
    [(["método=riano", "Trips=14"], [("riano", 14)]), (["Capacity=50"], [])],
)
def test_simulate_takes_method_and_trips_as_settings_too(folder, sets, beside):
    rows = data_of("simulate", folder, *(f"--set={each}" for each in sets))["comparison"]
    assert [(row["method"], row["trips"]) for row in rows] == [*beside, ("timetable", 4)]


def test_flags_change_the_settings(folder):
    flags = "--method", "ceder2", "--trips", 20, "--set", "round departures to (s)=60"
    data = data_of("run", folder, *flags, "--set", "Route name=a=b")
    assert (data["route"], data["method"], data["trips"]) == ("a=b", "ceder2", 20)
    assert all(time.endswith(":00") for time in data["departures"])


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        (["--trips", 3], 1, "at least 9 trips"),  # 124 minutes of service, at most 15 apart
        (["--set", "Min headway=20"], 1, "above Max headway"),
        (["--set", "Capasity=20"], 2, "Capacity"),
        (["--set", "Capacity"], 2, "SETTING=VALUE"),
        (["--method", "magic"], 2, "even-load"),
        (["--set", "Replications=10001"], 2, "10,000"),
        (["-o", "results.csv"], 2, ".xlsx"),
        (["-o", "nowhere/results.xlsx"], 2, "no folder"),
    ],
)
def test_a_refusal_has_its_status_and_writes_nothing(book, flags, status, words):
    before = book.read_bytes()
    done = cli("run", book, *flags)
    assert (done.status, done.out, book.read_bytes()) == (status, "", before)
    assert words in done.err


def test_a_workbook_saved_during_the_run_is_not_overwritten(book, monkeypatch):
    def run_while_the_planner_saves(line, progress):
        book.write_bytes(book.read_bytes() + b"edit")
        return real(line)

    real = xlbus.run
    monkeypatch.setattr("xlbus.study.run", run_while_the_planner_saves)
    assert cli("run", book).status == 2
    assert book.read_bytes().endswith(b"edit")


def test_new_never_overwrites(book):
    before = book.read_bytes()
    assert (cli("new", book).status, book.read_bytes()) == (2, before)


def test_help_imports_none_of_the_heavy_libraries():
    command = [sys.executable, "-X", "importtime", "-m", "xlbus", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    heavy = {"numpy", "scipy", "numba", "pulp", "openpyxl", "xlsxwriter", "xlwings", "distributed"}
    assert not imported & heavy


@pytest.mark.parametrize("start", [(), ("--example", "two-way")])
def test_new_fills_in_settings_and_refuses_a_wrong_one(tmp_path, start):
    path = tmp_path / "new.xlsx"
    assert (cli("new", path, *start, "--set", "Capacity=lots").status, path.exists()) == (2, False)
    assert cli("new", path, *start, "--set", "Capacidad=33", "--set", "Depot run=12").status == 0
    settings = xlbus.read(path).settings
    assert (settings.capacity, settings.depot_run_min, settings.headways) == (33, 12, "bands")
