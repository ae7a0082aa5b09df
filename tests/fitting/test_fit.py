"""From records to a line, and to a workbook that plans."""

import re

import numpy as np
import openpyxl
import pytest

import xlbus
from tests.fitting.street import Street, written
from tests.support import cli, shared
from xlbus.fitting.backtest import Backtest, Comparison
from xlbus.fitting.backtest_tab import verdicts


@pytest.mark.parametrize("unrecorded", [0, 1 / 3])
def test_known_values_come_back_and_missed_is_foreseen(tmp_path, unrecorded):
    street = Street()
    visits = street.visits(days=15, unrecorded=unrecorded)
    line = xlbus.fit(written(tmp_path / "visits.csv", visits), capacity=50)
    (direction,), settings = line.directions, line.settings
    demand, travel = direction.demand, direction.travel

    assert demand.total == pytest.approx(street.riders, rel=0.06)
    at_first = next(direction.arrivals())
    assert np.diff(at_first.total_by([360, 480, 600, 720])) == pytest.approx(
        [120, 240, 120], rel=0.13
    )
    assert at_first.riders.sum(axis=0)[1:] == pytest.approx(at_first.riders.sum() / 5, rel=0.15)
    assert travel.run_min([420, 600]) == pytest.approx([15, 20], rel=0.03)
    assert np.median(travel.sd_min) == pytest.approx(0.5, rel=0.15)
    assert line.timetable == pytest.approx(street.departures, abs=1.01)
    assert settings.departure_sd_min == pytest.approx(1.5, rel=0.35)
    assert settings.group_size == pytest.approx(2, rel=0.3)
    assert settings.daily_variation == pytest.approx(0.1, abs=0.035)
    foreseen = xlbus.simulate(line, line.timetable).total.missed.mean
    assert foreseen == pytest.approx(street.missed(50), rel=0.25)
    assert any("of the trips seem to be missing" in text for text in line.warnings) == bool(
        unrecorded
    )


def test_both_directions_plan_unedited_and_later_runs_leave_the_backtest(tmp_path, week, few_days):
    back = [row | {"station": f"S{3 - int(row['station'][1])}", "DIR": "01"} for row in week]
    short = [row for row in back if row["trip"] not in ("T5", "T9") or row["station"] != "S0"]
    visits = written(tmp_path / "visits.csv", [row | {"DIR": "00"} for row in week] + short)
    book = tmp_path / "route.xlsx"
    sets = "--set", "Capacity=30", "--set", "Max headway=60", "--set", "Method=even-load"
    fitted = cli(
        "fit", visits, "-o", book, *sets, "--set", "Group size=3", "--set", "Replications=4"
    )
    assert fitted.status == 0, fitted.err
    assert "Patterns: Short 1, 2 trips from S3 to S1" in fitted.out
    assert "Group size 3," in fitted.out

    def backtest():
        tab = openpyxl.load_workbook(book)["Backtest"]
        return list(tab.values), len(tab._charts)

    before = backtest()
    assert before[1] == 2
    line = xlbus.read(book)
    assert line.warnings == ()
    assert [direction.name for direction in line.directions] == ["00", "01"]
    assert not (xlbus.plan(line).timetable.departures % 1).any()
    assert cli("run", book).status == 0
    assert backtest() == before


def test_a_fitted_line_can_be_planned_and_written(tmp_path, week, few_days):
    rows = [{"Zustieg": row["boardings"]} | row | {"boardings": 0} for row in week[:64]]
    visits = written(tmp_path / "visits.csv", rows)
    line = xlbus.fit(
        visits, columns={"boardings": "Zustieg"}, capacity=30, method="riano", replications=4
    )
    assert line.directions[0].demand.total == pytest.approx(
        sum(r["Zustieg"] for r in rows), abs=0.1
    )
    xlbus.write(xlbus.run(line), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert "one day is too few" in book["Backtest"]["A2"].value
    assert "Summary" in book


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], '--set "Capacity=80"'),
        (["--column", "boardings"], "expected NAME=HEADING"),
        (["--column", "riders=boardings"], "expected one of date"),
        (["--column", "trip=tripp"], 'no column "tripp".* Did you mean "trip"'),
        (["--set", "Capacity=9", "--set", "Directions=both"], "the records have 1"),
        (["--set", "Use rows where=Monday"], "expected a heading and its values"),
    ],
)
def test_bad_arguments_write_no_workbook(tmp_path, week, arguments, message):
    done = cli("fit", written(tmp_path / "v.csv", week), "-o", tmp_path / "a.xlsx", *arguments)
    assert done.status == 2
    assert re.search(message, done.err)
    assert not (tmp_path / "a.xlsx").exists()


@pytest.mark.parametrize(
    "arguments", [{"visits": 3}, {"foo": 1}, {"capacity": "9"}, {"columns": 3}]
)
def test_a_scripts_bad_input_is_an_input_error(arguments):
    with pytest.raises(xlbus.InputError, match=f"(?i){next(iter(arguments))}: found"):
        xlbus.fit(**{"visits": "visits.csv", "capacity": 9} | arguments)


@pytest.mark.parametrize(
    ("foreseen", "days", "missing", "words"),
    [
        (0.06, 5, 0, "^The fit holds"),
        (0.03, 5, 0, "poor: it foresees too few.*8% more riders.*miss more riders than they say"),
        (0.08, 5, 0, "poor: it foresees too many.*8.0%. Plans may have more buses"),
        (0.05, 3, 0, "thin evidence.*3 days are too few"),
        (0.05, 9, 0.6, r"thin evidence.*Most trips \(60%\) are missing.*no real queue"),
    ],
)
def test_the_verdict_is_candid(foreseen, days, missing, words):
    comparison = Comparison([40], 0, [0.05], [foreseen], [0.02], 0.08, missing)
    backtest = Backtest(np.arange(days)[::2], np.arange(days)[1::2], {None: comparison})
    ((text, is_good),) = verdicts(backtest, [None])
    assert re.search(words, text)
    assert is_good == (words == "^The fit holds")


@pytest.mark.parametrize(
    ("export", "expected"),
    [
        (
            "geneva_2/schedule-real-time",
            {"A": (22, 7404 * 0.99, 7404 * 1.02), "R": (24, 8705 * 0.99, 8705 * 1.02)},
        ),
        (
            "san_francisco_24/passenger-count",
            {"0": (56, 5931, 5931 * 1.15), "1": (59, 5231, 5231 * 1.15)},
        ),
    ],
)
def test_real_exports_give_their_check_figures_and_their_excerpts_are_too_short(
    read, export, expected
):
    found = read(shared(f"exports/{export}.csv"))
    for label, (stations, least, most) in expected.items():
        assert len(found.records.routes[label]) == stations
        assert least <= found.days[label].demand.total <= most
    with pytest.raises(xlbus.InputError, match=r"too short to fit.* of 2 trips on 1 day"):
        read(shared(f"exports/{export}.excerpt.csv"))


@pytest.mark.parametrize("unrecorded", [0, 0.4])
def test_the_timetable_tab_says_where_its_trips_were_filled_in(tmp_path, few_days, unrecorded):
    visits = Street(stations=4, headway=24, rate=0.4).visits(unrecorded=unrecorded)
    path, out = written(tmp_path / "visits.csv", visits), tmp_path / "route.xlsx"
    assert cli("fit", path, "-o", out, "--set", "Capacity=50").status == 0
    note = str(openpyxl.load_workbook(out)["Timetable"]["A3"].value)
    assert ("This timetable is an estimate" in note) == bool(unrecorded)
    assert len(xlbus.read(out).timetable) == 16
