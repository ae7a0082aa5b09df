"""Routes and day types on one budget, from the command to the workbooks."""

import json
import math
from pathlib import Path

import openpyxl
import pytest

from tests.batch.routes import column, contents, shuttle, stamps
from tests.support import cli
from xlbus.batch import frontier_work

pytestmark = pytest.mark.usefixtures("in_this_process")


def shared(*options, folder="out"):
    done = cli("batch", "in", "-o", folder, "--json", *options)
    assert done.status == 0, done.err
    return json.loads(done.out)


def board(folder="out"):
    sheet = openpyxl.load_workbook(Path(folder, "network.xlsx")).worksheets[0]
    return {row[0]: row[1:] for row in sheet.values if row[0]}


@pytest.fixture(autouse=True)
def _short_searches(monkeypatch):
    monkeypatch.setattr("xlbus.planning.search.parameters.Annealing.FEWEST_TRIPS", 10)


@pytest.fixture
def frontiers_made(monkeypatch):
    """The routes whose frontiers are worked out. One named `stop` is first met with Ctrl-C."""
    made, work = [], frontier_work.search.frontier

    def counted(line, *more):
        made.append(line.name)
        if made == ["busy", "stop"]:
            raise KeyboardInterrupt
        return work(line, *more)

    monkeypatch.setattr(frontier_work.search, "frontier", counted)
    return made


def test_six_buses_go_four_to_the_busy_route_and_two_to_the_quiet(frontiers_made):
    """By the square-root rule: (400 * 7.5 + 100 * 15) / 500 = 9 minutes, and 3 and 3 give 10."""
    shuttle("in/busy", 400), shuttle("in/quiet", 100)
    result = shared("--fleet", "today")
    assert [route["fleet"] for route in result["routes"]] == [4, 2]
    assert result["total"]["wait_min"] == pytest.approx(9, abs=0.4)
    assert (result["today"]["fleet"], result["total"]["fleet"]) == (6, 6)
    assert result["today"]["wait_min"] == pytest.approx(10, abs=0.2)

    page = board()
    assert page["busy"][1:3] == (3, 4)
    assert page["Plan"][:2] == (6, pytest.approx(result["total"]["platform_hours_a_year"]))
    assert any("falls on routes that carry 80% of riders: busy" in text for text in page)
    assert any("rises on routes that carry 20% of riders: quiet" in text for text in page)
    summary = openpyxl.load_workbook("out/busy.xlsx")["Summary"]
    assert f"{result['routes'][0]['trips']} trips and 4 buses" in summary["A2"].value

    before = stamps()
    assert (shared("--fleet", 6), stamps()) == (result, before)
    more = shared("--hours", "120%")
    hours = more["total"]["platform_hours_a_year"] / more["today"]["platform_hours_a_year"]
    assert 1.15 < hours <= 1.2
    assert more["total"]["wait_min"] < result["total"]["wait_min"]
    assert frontiers_made == ["busy", "quiet"]


def test_a_stopped_week_goes_on_to_the_same_result(frontiers_made):
    costs = {"Cost per platform hour": 100, "Cost per bus": 50}
    shuttle("in/busy", 400, **costs)
    shuttle("in/stop", 100, **costs, **{"Day type": "Saturday"})
    assert cli("batch", "in", "-o", "out", "--budget", "today").status == 130
    result = shared("--budget", "today")
    assert frontiers_made == ["busy", "stop", "stop"]
    assert (shared("--budget", "today", folder="whole"), contents("whole")) == (
        result,
        contents("out"),
    )
    weekday, saturday = result["routes"]
    assert (saturday["day_type"], saturday["days_a_year"]) == ("Saturday", 52)
    total = result["total"]
    assert total["cost_a_year"] == pytest.approx(255 * weekday["cost"] + 52 * saturday["cost"])
    assert total["cost_a_year"] <= result["today"]["cost_a_year"]
    assert total["fleet"] == max(weekday["fleet"], saturday["fleet"])


def test_a_budget_that_is_too_small_drops_no_route_and_says_what_would_do():
    """400 riders an hour need more than 8 buses of 50 an hour, on a cycle of an hour."""
    shuttle("in/busy", 400, Capacity=50), shuttle("in/quiet", 20, Capacity=50)
    done = cli("batch", "in", "-o", "out", "--fleet", 7)
    assert (done.status, column("Fleet")) == (0, [6, 1])
    assert column("Status") == ["misses target", "ok"]
    needed = int(done.out.split("that takes ")[1].split()[0])
    assert 9 <= needed <= 11
    assert {route["status"] for route in shared("--fleet", needed)["routes"]} == {"ok"}

    before = contents("out")
    done = cli("batch", "in", "-o", "out", "--fleet", 1)
    assert (done.status, contents("out")) == (1, before)
    assert "at least 2 buses" in done.err


def test_the_part_of_a_route_that_fails_goes_to_nobody():
    shuttle("in/good", 400), shuttle("in/bad", 100, Capacity="many")
    done = cli("batch", "in", "-o", "out", "--hours", 9000)
    assert (done.status, column("Status")) == (1, ["failed", "not run"])
    assert "The budget was not shared" in done.out
    assert set(contents("out")) == {"network.xlsx"}


@pytest.mark.parametrize(
    ("other", "options", "message"),
    [
        ({"has_timetable": False}, ["--hours", "90%"], "no trips on the Timetable tab"),
        ({"Cost per bus": 5}, ["--budget", "1000"], "a: found no costs"),
        ({"Route name": "A", "Day type": "Laborable"}, ["--fleet", "6"], "day type once"),
        ({"Day type": "Holiday"}, ["--fleet", "6"], "no Days a year"),
        ({}, ["--fleet", "6.5"], "a whole number"),
        ({}, ["--fleet", "1%"], "under one bus"),
        ({}, ["--hours", "-5"], "above 0"),
        ({}, ["--hours", "today", "--method", "riano"], "no method"),
    ],
)
def test_bad_input_is_named_before_any_route_is_planned(other, options, message, frontiers_made):
    shuttle("in/a", 100), shuttle("in/b", 100, **other)
    done = cli("batch", "in", "-o", "out", *options)
    assert (done.status, frontiers_made, contents("out")) == (2, [], {})
    assert message in done.err


def test_with_no_budget_the_json_holds_what_run_prints():
    folder = shuttle("in/a", 100, Method="riano", **{"Day type": "Sunday"})
    result, alone = shared(), json.loads(cli("run", folder, "--json").out)
    own = {"input": str(folder), "day_type": "Sunday", "days_a_year": 58, "status": "ok"}
    assert result["routes"] == [own | alone]
    assert math.isclose(result["total"]["platform_hours_a_year"], 58 * alone["platform_hours"])
    assert result["today"]["fleet"] == 3
