"""Which inputs a batch finds, what it calls their results, and what it leaves alone."""

import shutil
import sys
from pathlib import Path

import openpyxl
import pytest

from tests.batch.routes import column, contents, csv_route, network, workbook_route
from tests.support import cli
from xlbus.batch.finding import find_routes
from xlbus.batch.folder import FreeNames, wanted_names

pytestmark = pytest.mark.usefixtures("in_this_process")


def found(*inputs):
    routes = find_routes(map(Path, inputs), Path("out"), warn=print)
    return [route.as_posix() for route in routes]


def touch(*paths):
    for path in map(Path, paths):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()


def test_routes_are_found_once_at_any_depth():
    touch("in/B.XLSX", "in/sat/c.xlsm", "in/a/route.csv", "in/a/demand.csv", "in/a/copy.xlsx")
    touch("in/~$B.XLSX", "in/._B.XLSX", "in/.git/x.xlsx", "in/notes.txt", "in/counts.csv")
    touch("in/half/demand.csv", "in/other/fares.csv")
    everything = ["in/a", "in/B.XLSX", "in/half", "in/sat/c.xlsm"]
    assert found("in", "in/a", "in/sat/../B.XLSX", "in/~$B.XLSX") == everything


def test_routes_come_in_the_order_of_their_numbers():
    touch("in/10.xlsx", "in/2b.xlsx", "in/2A.xlsx")
    assert found("in") == ["in/2A.xlsx", "in/2b.xlsx", "in/10.xlsx"]


@pytest.mark.skipif(sys.platform == "win32", reason="links need privileges")
def test_a_link_to_its_own_folder_is_not_followed_for_ever():
    touch("in/a.xlsx")
    Path("in/again").symlink_to(".")
    assert found("in") == ["in/a.xlsx"]


def test_namesakes_are_told_apart_by_their_folders():
    touch("week/1.xlsx", "sat/1.xlsm", "sat/2.5/route.csv")
    routes = [Path("week/1.xlsx"), Path("sat/1.xlsm"), Path("sat/2.5")]
    assert wanted_names(routes) == ["1 (week).xlsx", "1 (sat).xlsm", "2.5.xlsx"]


def test_names_differ_by_more_than_case_or_the_coding_of_an_accent():
    touch("out/LÍNEA.xlsx")
    names = FreeNames(Path("out"), reserved=["línea (2).xlsx"])
    assert names.take("li\u0301nea.xlsx") == "li\u0301nea (3).xlsx"
    assert [names.take("a.xlsx"), names.take("A.xlsx")] == ["a.xlsx", "A (2).xlsx"]


def test_no_result_takes_the_place_of_another_or_of_the_network():
    csv_route("in/a")
    for name in "a.xlsx", "m.xlsm", "Network.xlsx":
        workbook_route(f"in/{name}")
    assert cli("batch", "in", "-o", "out").status == 0
    assert column("Result") == ["a.xlsx", "a (2).xlsx", "m.xlsm", "Network (2).xlsx"]


def test_a_route_keeps_its_name_as_others_come_and_go():
    cli("batch", csv_route("week/1"), "-o", "out")
    weekday = contents("out")["1.xlsx"]
    cli("batch", csv_route("sat/1", riders=100), "-o", "out")
    assert column("Result") == ["1 (2).xlsx"]
    cli("batch", csv_route("sun/1", riders=50), "sat", "week", "-o", "out")
    assert column("Result") == ["1 (sun).xlsx", "1 (2).xlsx", "1.xlsx"]
    assert contents("out")["1.xlsx"] == weekday


def test_files_that_are_not_ours_are_never_overwritten():
    Path("out").mkdir()
    for name in "A.xlsx", "network.xlsx":
        Path("out", name).write_text("mine")
    for riders in 100, 200:
        cli("batch", csv_route("a", riders=riders), "-o", "out")
    assert contents("out")["A.xlsx"] == contents("out")["network.xlsx"] == b"mine"
    assert network(name="network (2).xlsx")[0]["Result"] == "a (2).xlsx"
    assert len(contents("out")) == 4


@pytest.mark.parametrize("capacity", [50, "wrong"])
def test_a_result_that_the_planner_saved_over_is_theirs(capacity):
    cli("batch", csv_route("a"), "-o", "out")
    book = openpyxl.load_workbook("out/a.xlsx")
    book.create_sheet("My notes")
    book.save("out/a.xlsx")
    theirs = contents("out")["a.xlsx"]
    done = cli("batch", csv_route("a", capacity=capacity), "-o", "out")
    assert contents("out")["a.xlsx"] == theirs
    assert done.err.count("a.xlsx was changed") == 1
    assert column("Result") == ["a (2).xlsx" if capacity == 50 else None]


@pytest.mark.parametrize("output", ["in", "in/out", "in/deep/out"])
def test_results_among_the_inputs_do_not_become_inputs(output):
    before = workbook_route("in/a.xlsx").read_bytes()
    for _ in range(2):
        assert cli("batch", "in", "-o", output).status == 0
        assert column("Route", output) == ["a"]
    assert Path("in/a.xlsx").read_bytes() == before


def test_the_results_of_another_batch_are_skipped_aloud():
    csv_route("in/a")
    cli("batch", "in", "-o", "in/monday")
    assert "monday" in cli("batch", "in", "-o", "out").err
    assert column("Route") == ["a"]


def test_an_input_that_has_moved_takes_its_result_with_it():
    cli("batch", csv_route("old/a"), "-o", "out")
    shutil.move("old", "new")
    assert "Already up to date: 1" in cli("batch", "new", "-o", "out").out
    cli("batch", csv_route("new/a", riders=100), "-o", "out")
    assert set(contents("out")) == {"a.xlsx", "network.xlsx"}
