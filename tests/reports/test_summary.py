"""What Summary and the terminal say."""

import re
from dataclasses import replace

import pytest

import xlbus
from tests.reports.support import FEW, FULL, SHORT, abc, book_of, every, figures, prose, table
from xlbus.model.direction import Band
from xlbus.model.timetable import Timetable, Trip
from xlbus.planning.plans import CALIBRATED, Plan
from xlbus.report.terminal import short_summary
from xlbus.report.text import short_turns
from xlbus.report.verdict import headline, street
from xlbus.simulation import simulate_one
from xlbus.study import score
from xlbus.study.result import Scored

BOTH_WAYS = every(10, 370, 480) + every(10, 375, 485, direction=1)
CALM = [(360, 480, 0, 2, 240)]
RUSH = [(360, 420, 0, 2, 120), (420, 480, 0, 2, 600)]  # 300 places an hour


def scored(line, trips):
    plan = Plan.given(line, Timetable(Trip(*trip) for trip in trips))
    return Scored(replace(plan, method=CALIBRATED), simulate_one(line, plan.timetable))


def planned(line, trips, **parts):
    """A study as if `calibrated` had chosen these trips."""
    study = score(replace(line, own_timetable=Timetable(Trip(*trip) for trip in trips)))
    return replace(study, plan=replace(study.plan, method=CALIBRATED), **parts)


@pytest.mark.parametrize(
    ("out", "back", "applies_to", "verdict"),
    [
        (CALM, CALM, "route", "meets the target of 95% in both directions:"),
        (CALM, RUSH, "route", "misses the target of 95% in direction Back:"),
        (RUSH, RUSH, "route", "misses the target of 95% in both directions:"),
        (CALM, CALM, "every hour", "meets the target of 95% in every hour in both directions:"),
        (RUSH, CALM, "every hour", "misses the target of 95% in 1 hour in direction Out:"),
        (CALM, RUSH, "every station", "misses the target of 95% at 1 station in direction Back:"),
        (RUSH, RUSH, "every station", "at 2 stations, across both directions:"),
    ],
)
def test_the_headline_says_where_the_target_holds_or_fails(out, back, applies_to, verdict):
    assert verdict in headline(score(abc(BOTH_WAYS, out, back, applies_to=applies_to)))


def test_a_direction_that_fails_on_further_days_is_named():
    study = score(abc(BOTH_WAYS, CALM, CALM))
    further = score(abc(BOTH_WAYS, CALM, RUSH)).outcome
    lead = Scored.of(replace(study.plan, failed_validation=further), study.outcome)
    study = replace(study, plan=lead.plan, outcome=lead.outcome)
    assert "misses the target of 95% in direction Back:" in headline(study)
    assert "those days were lucky: on 20 further days" in headline(study)


def test_summary_has_the_whole_route_in_its_cells_and_each_direction_below():
    study = score(abc(BOTH_WAYS, CALM, RUSH, cost_per_bus=100, cost_per_bus_hour=10))
    sheet = book_of(study)["Summary"]
    assert [sheet[cell].value for cell in ("B6", "B7", "B11", "B12")] == [24, 7, 12, 240]
    missed = study.outcome.total.missed
    assert [c.value for c in sheet["B16:D16"][0]] == pytest.approx(
        [missed.mean, missed.low, missed.high]
    )
    directions = figures(sheet, "By direction")
    assert (directions["Target"], directions["Trips"]) == (["met", "not met"], [12, 12])
    assert directions["Riders a day"] == pytest.approx([240, 720], rel=0.05)
    running = figures(sheet, "Running the buses")
    assert [running[key] for key in ("Empty hours", "Cost")] == [[0], [7 * 100 + 12 * 10]]
    assert running["Trips that leave late"] == [0]
    said = short_summary(study)
    assert "Direction Out: meets the target, with 12 trips" in said
    assert "Direction Back: misses the target" in said
    assert re.search(r"Cost a day +820.00\nCost a year +209,100\n", said)


def test_the_street_stands_under_the_verdict_and_moves_no_figure():
    """Buses of 50 take 40 riders who come singly, but not 40 who come in groups."""
    line = abc(every(10, 370, 960), [(360, 960, 0, 2, 2400)], service_level=0.98)
    study, rough = score(line), score(line.with_settings(group_size=2, daily_variation=0.07))
    sheet, other = book_of(study)["Summary"], book_of(rough)["Summary"]
    assert (study.target_met, rough.target_met, street(rough)) == (True, False, None)
    assert f"\n{sheet['A2'].value}\n{sheet['A3'].value}\n" in short_summary(study)
    said = f"(Group size 2, Day-to-day variation 7%), {rough.outcome.total.missed.mean:.2%} of"
    assert said in sheet["A3"].value
    assert sheet["A3"].value.endswith("the target would be missed.")
    assert "paper" not in prose(other) + "".join(study.warnings)
    assert [c.value for c in sheet["A"][4:21]] == [c.value for c in other["A"][4:21]]


def test_each_hour_is_shown_and_the_failing_one_is_marked():
    study = score(abc(every(10, 370, 480), RUSH, applies_to="every hour"))
    sheet = book_of(study)["Summary"]
    calm, rush = table(sheet, "Missed, by hour")
    assert (calm["Missed, by hour"], calm["Mean"]) == ("06:00–07:00", 0)
    assert rush["Mean"] == pytest.approx(550 / 600, abs=0.02)  # only the first bus takes new riders
    (mark,) = (cell for cell in sheet["E"] if "Misses the target" in str(cell.value))
    assert sheet.cell(mark.row, 1).value == "07:00–08:00"
    assert "The worst hour is 07:00–08:00." in short_summary(study)
    assert "Worst hour: 07:00–08:00" in prose(sheet)


def test_the_terminal_has_the_cost_and_fails_a_timetable_that_fails_in_one_direction():
    """Only the 3 riders who come for no bus are missed, of 243. Out runs 12 trips of 30 minutes."""
    back = [(360, 480, 0, 2, 3)]
    line = abc(every(10, 370, 480), CALM, back, cost_per_bus_hour=100, service_level=0.9)
    study = score(line)
    assert study.outcome.total.missed.high < 0.1
    table = short_summary(replace(study, trade_off=(study.lead,))).splitlines()[-2:]
    header, row = (text.split() for text in table)
    cost = 100 * (6 + study.plan.fleet.empty_hours)
    assert (header[5], row[4], row[-2:]) == ("Cost", f"{cost:,.2f}", ["not", "met"])


def test_short_turns_are_set_against_full_trips_alone():
    """Each short trip saves 15 minutes in service, and those who ride to C wait twice as long."""
    line = abc(out=[(360, 480, 0, 2, 240)], return_min=0, cost_per_bus_hour=100)
    mixed = every(20, 380, 480) + every(20, 370, 470, pattern=SHORT)
    full = scored(line, every(10, 370, 480))
    study = planned(line, mixed, without_short_turns=full)
    sheet = book_of(study)["Summary"]
    change = figures(sheet, "With and without them")
    assert (change["Bus-hours"], change["Cost"]) == ([4.5, 6, -1.5], [450, 600, -150])
    assert change["Wait (min)"] == pytest.approx([10, 5, 5], abs=0.5)
    assert figures(sheet, "Patterns") == {"full": [6], "to B": [6]}
    assert short_turns(study) in prose(sheet)
    assert short_turns(study).startswith("Short turns are 6 of the 12 trips.")
    assert "buses go from 4 to 3, and platform hours from" in short_summary(study)
    unhelped = planned(line, every(10, 370, 480), without_short_turns=full)
    assert "No short turn was found that would help" in short_summary(unhelped)


def test_a_band_of_standards_binds_only_where_trips_run_at_its_limit():
    demand = [(360, 480, 0, 2, 10), (480, 540, 0, 2, 1200)]
    bands = Band(360, 420, 5), Band(480, 540, 12)
    said = prose(
        book_of(xlbus.run(abc(out=demand, standards=bands, method="even-load")))["Summary"]
    )
    quiet, busy = (line for line in said.splitlines() if "at most" in line and "•" in line)
    assert "06:00–07:00, at most 5 min" in quiet
    assert (quiet.endswith("so it binds"), "binds" in busy) == (True, False)
    assert "The max headways, with Standards, alone take" in said


def test_what_was_minimised_is_said():
    sheet = book_of(planned(abc(out=CALM, back=CALM), BOTH_WAYS))["Summary"]
    assert "The fewest buses, and then the fewest platform hours" in sheet["A4"].value
    assert figures(sheet, "Running the buses")["Minimised"] == ["buses"]


def test_trade_off_says_what_one_more_bus_would_buy():
    """One bus must run back empty between two trips from A. Two need not."""
    line = abc(out=[(360, 420, 0, 2, 60)], back=FEW, capacity=500)
    ends = [(1, FULL, 600)]
    few = [(0, FULL, 350), (0, FULL, 420), *ends]
    more = scored(line, [(0, FULL, 390), (0, FULL, 420), *ends])
    study = planned(line, few)
    study = replace(study, trade_off=(study.comparison[-1], more))
    sheet = book_of(study)["Trade-off"]
    rows = table(sheet, "Fleet")
    assert [(row["Fleet"], row["Against the plan"], row["Trips"]) for row in rows] == [
        (1, 0, 3),
        (2, 1, 3),
    ]
    assert [row["Empty hours"] for row in rows] == [0.5, 0]
    assert sheet["A3"].value.startswith("With the same trips, 1 more bus would take missed from")
    assert sheet["A3"].value.endswith("for 0.7 fewer platform hours.")
    assert "calibrated with other fleets:" in short_summary(study)


def test_comparison_says_where_another_timetable_does_better():
    """Half the trips need half the buses, and double the wait."""
    line = abc(every(5, 365, 420), method="even-load").with_settings(trips=6)
    note = prose(book_of(xlbus.run(line))["Comparison"])
    assert "A shorter wait than even-load: timetable." in note
    assert "Fewer" not in note
    note = prose(book_of(xlbus.run(line.with_settings(trips=24)))["Comparison"])
    assert "Fewer buses than even-load: timetable." in note


def test_the_terminal_rounds_a_half_as_excel_does():
    """One bus is out from 06:00 to 08:15."""
    study = score(abc([(0, FULL, 360), (0, FULL, 465)]))
    assert re.search(r"Platform hours +2.3\n", short_summary(study))
