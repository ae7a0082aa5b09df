"""What the buttons do to an open workbook, and what they say."""

from io import BytesIO
from zipfile import ZipFile

import openpyxl
import pytest
import xlwings as xw

import xlbus
from tests.batch.conftest import InThisProcess
from tests.batch.routes import shuttle
from tests.excel.sample import (
    both_ways,
    cell_of,
    contents,
    line_in_file,
    opened,
    setting,
    short_turning,
)
from tests.excel.standin.books import App
from tests.fitting.street import Street, written
from tests.gtfs.test_export import rows
from xlbus import planning, study
from xlbus.excel import cells
from xlbus.excel.faults import fault_log
from xlbus.excel.ribbon import click
from xlbus.model.timetable import Timetable, Trip
from xlbus.planning.plans import Plan

pytestmark = pytest.mark.usefixtures("figures_only")


@pytest.fixture(autouse=True)
def excel_is_left_as_it_was(excel):
    excel.calculation = "semiautomatic"
    yield
    assert (excel.calculation, excel.screen_updating) == ("semiautomatic", True)
    assert excel.status_bar is False


def test_plan_reads_unsaved_edits_and_shows_its_progress(excel, book):
    setting(book, "Trips").value = 33
    click("plan")
    click("keep_plan")
    kept = xlbus.read(book.api).kept_plan
    assert kept.departures == pytest.approx(xlbus.plan(line_in_file(), trips=33).departures)
    assert {"xlbus: Reading the inputs", "xlbus: Drawing Summary"} <= set(excel._statuses)


def test_check_inputs_passes_a_sound_workbook_and_gives_its_warnings(excel, book):
    first = cell_of(book.api["Timetable"], "Departure", down=1)
    first.offset(1).value = first.value
    click("check_inputs")
    [message] = excel._alerts
    assert message.startswith("No problems: 4 stations and 1,020 riders")  # 6 pairs of 170
    assert "repeated" in message


def test_check_inputs_lists_every_problem_and_selects_the_first(excel, book):
    bad = [cell_of(book.api["Demand"], "Passengers", down) for down in range(1, 19)]
    for number, cell in enumerate(bad):
        cell.value = f"about {number}, but I am not sure of it"
    bad[-1].value, bad[-2].value = "#SPILL!", "#N/A"
    setting(book, "Capacity").value = -1
    excel._answers.append("yes")
    click("check_inputs")
    assert len(excel._alerts) == 2, "a long list comes a page at a time"
    assert all(f"Demand!{cell.coordinate}" in "".join(excel._alerts) for cell in bad)
    assert book._active.name == "Settings"
    assert book._active._selected.replace("$", "") == setting(book, "Capacity").coordinate


def test_an_error_in_an_optional_cell_is_not_taken_for_a_blank(excel, book):
    setting(book, "Fleet").value = "#REF!"
    click("plan")
    assert "found an error value" in excel._alerts[0]


def test_check_inputs_finds_limits_that_contradict_each_other(excel, book):
    setting(book, "Trips").value = 2
    click("check_inputs")
    assert "Trips is 2" in excel._alerts[0]


def test_a_workbook_without_inputs_is_told_where_to_start(excel):
    blank = BytesIO()
    openpyxl.Workbook().save(blank)
    excel._open(blank, "Book1")
    click("plan")
    assert "New workbook" in excel._alerts[0]


def test_a_tab_in_use_to_its_last_cell_is_refused_unread(excel, book):
    book.api["Demand"]["XFD1048576"] = " "
    click("plan")
    assert excel._alerts[0].startswith("Demand!XFD1048576")


def test_a_table_that_starts_elsewhere_keeps_its_addresses(excel, book):
    book.api.create_sheet("Elsewhere")["C5"] = "#N/A"
    sheet = type(book.sheets(1))(book, book.api["Elsewhere"])
    book.sheets._items.append(sheet)
    assert cells.sheet_grid(xw.Sheet(impl=sheet)).place(0, 0) == "Elsewhere!C5"


def test_a_bad_input_or_a_fault_of_ours_leaves_the_earlier_results(excel, book, home, monkeypatch):
    click("plan")
    setting(book, "Capacity").value = "full"
    before = contents(book.api)
    click("plan")
    assert 'found "full"' in excel._alerts[-1]
    assert contents(book.api) == before

    setting(book, "Capacity").value = 20
    before = contents(book.api)
    monkeypatch.setattr(study, "run", lambda *_: 1 / 0)
    click("plan")
    assert excel._alerts[-1].startswith("Something unforeseen")
    assert "Traceback" not in excel._alerts[-1]
    assert "Traceback" in fault_log(home).read_text("utf-8")
    assert contents(book.api) == before


def test_with_excel_out_of_reach_the_message_goes_to_standard_error(book, monkeypatch):
    def refuse(*_):
        raise RuntimeError("OSERROR: -1743")

    monkeypatch.setattr(App, "alert", refuse)
    with pytest.raises(SystemExit, match="Privacy & Security"):
        click("show_help")


def test_keep_needs_a_plan_and_never_takes_the_planners_own_tab(excel, book):
    own = book.sheets.add(None, book.sheets(1), "Departures")
    own.range("A1:B2").raw_value = [["Trip", "Departure"], [1, 0.25]]
    click("keep_plan")
    assert "Click Plan" in excel._alerts[0]


def test_a_kept_plan_is_simulated_as_planned_and_only_its_edits_are_asked_about(excel, book):
    click("plan")
    planned = contents(book.api)
    click("keep_plan")
    click("keep_plan")
    click("simulate_timetable")
    assert excel._alerts == []
    for tab in "Stations", "Timetable", "Public timetable":
        assert contents(book.api)[tab] == planned[tab]
    cell_of(book.api["Kept plan"], "Vehicle", down=1, right=1).value = "Ask the garage"
    edited = contents(book.api)
    excel._answers += ["no", "yes"]
    click("keep_plan")
    assert contents(book.api) == edited
    click("keep_plan")
    assert "Ask the garage" not in contents(book.api)["Kept plan"].values()


def test_export_publishes_the_kept_plan_with_its_unsaved_edits(excel, home):
    tabs = both_ways()
    tabs["Route"] = [("Station", "Stop ID", "Lat", "Lon")]
    tabs["Route"] += [(name, name, 46 + place / 100, 6) for place, name in enumerate("ABC")]
    book = opened(excel, tabs)
    click("plan")
    click("keep_plan")
    cell_of(book.api["Kept plan"], "Departure", down=1).value = "5:01"
    answers = [str(home / "plan.zip"), "Metro", "https://metro.example", "Europe/Zurich"]
    answers += ["2027-01-04", "2027-06-30"]
    excel._answers += ["plan.zip", *answers[1:], "yes", *answers]
    click("export_gtfs")
    assert "expected a file with its folder" in "".join(excel._alerts)
    assert "trips of the Kept plan tab" in excel._alerts[-1]
    feed = (home / "plan.zip").read_bytes()
    assert rows(feed, "stop_times", "stop_id", "departure_time")[0] == ("A", "05:01:00")
    assert len(rows(feed, "trips", "trip_id")) == book.api["Summary"]["B6"].value


def test_plan_network_shares_a_folder_and_opens_the_boards_page(excel, book, home, monkeypatch):
    monkeypatch.setattr("xlbus.batch.workers.Processes", InThisProcess)
    monkeypatch.setattr("xlbus.planning.search.parameters.Annealing.FEWEST_TRIPS", 10)
    answers = [str(shuttle(home / "routes/a", 100, has_timetable=False).parent), "results", "none"]
    excel._answers += [*answers, "today", "none", "yes", *answers, "2", "none"]
    click("plan_network")
    assert "no trips on the Timetable tab" in "".join(excel._alerts)
    assert "The plan takes 2 buses" in excel.books.active.api["Board"]["A2"].value
    assert (home / "routes/results/a.xlsx").exists()
    assert "xlbus: Frontiers: 1 of 1" in excel._statuses


def test_simulate_needs_a_timetable(excel, book):
    book.api["Timetable"].title = "Old"
    click("simulate_timetable")
    assert "Timetable" in excel._alerts[0]
    assert "Summary" not in book.api


def trips_of(timetable):
    return [(t.direction, t.pattern, round(t.departure * 60), t.vehicle) for t in timetable]


def by_turns(line):
    """Stands in for the search: full trips, each behind a short turn to any turnback."""
    trips = [
        Trip(number, pattern, time + pattern.last / 3)
        for number, each in enumerate(line.directions)
        for pattern in (each.full, *(each.short_turn(0, end) for end in each.route.turnbacks[1:-1]))
        for time in range(360, 481, 20)
    ]
    return Plan.given(line, Timetable(trips))


@pytest.mark.parametrize("directions", ["one", "both"])
def test_keep_copies_directions_and_short_turns(excel, monkeypatch, directions):
    monkeypatch.setattr(planning, "plan", by_turns)
    book = opened(excel, short_turning(directions))
    planned = by_turns(xlbus.read(book.api)).timetable
    assert "A–B" in [pattern.name for pattern in planned.patterns]
    click("plan")
    click("keep_plan")
    assert excel._alerts == []
    assert set(trips_of(xlbus.read(book.api).kept_plan)) == set(trips_of(planned))


def test_keep_refuses_a_plan_for_other_stations(excel):
    book = opened(excel, both_ways())
    click("plan")
    for cell in "Route!A3", "Travel times!B2", "Travel times!A3":
        tab, address = cell.split("!")
        book.api[tab][address] = "Birch"
    click("keep_plan")
    assert "The route has changed" in excel._alerts[0]


def test_check_inputs_counts_each_direction(excel):
    opened(excel, both_ways())
    click("check_inputs")
    assert excel._alerts == [
        "No problems: 3 stations and 300 riders a day (C); 3 stations and 150 riders a day (A)."
    ]


def test_fit_asks_for_headings_after_a_refusal_and_opens_a_workbook_to_plan(excel, book, home):
    visits = Street().visits(days=4)
    for visit in visits:
        visit["Zq"] = visit.pop("boardings")
    export = str(written(home / "visits.csv", visits))
    excel._answers += [export, "45", "all", "yes", "45", "all", "boardings=Zq", "yes", "yes"]
    click("fit")
    [refusal] = [said for said in excel._alerts if "try again" in said]
    assert '"boardings=HEADING"' in refusal
    assert "--column" not in refusal
    fitted = excel.books.active
    assert "Backtest" in fitted.api
    line = xlbus.read(fitted.api)
    assert line.settings.capacity == 45
    riders = sum(visit["Zq"] for visit in visits) / 4
    assert line.directions[0].demand.total == pytest.approx(riders, rel=0.01)
    backtest = contents(fitted.api)["Backtest"]
    click("simulate_timetable")
    assert contents(fitted.api)["Summary"]["B6"] == len(Street().departures)
    assert contents(fitted.api)["Backtest"] == backtest


@pytest.mark.parametrize("button", ["new_workbook", "open_example.formulas"])
def test_a_new_workbook_is_ready_to_plan_and_leaves_no_file(excel, book, tmp_path, button):
    click(button)
    assert excel.books.active is not book
    click("check_inputs")
    assert excel._alerts[0].startswith("No problems")
    assert not list(tmp_path.glob("*.xlsx"))


FEED = {
    "routes": "route_id,route_short_name\nr,7",
    "trips": "route_id,service_id,trip_id,direction_id\nr,s,t,0\nr,s,u,1",
    "calendar_dates": "service_id,date,exception_type\ns,20250131,1",
    "stops": "stop_id,stop_name,stop_lat,stop_lon\na,North,4.7,-74\nb,South,4.6,-74",
    "stop_times": "trip_id,stop_sequence,stop_id,arrival_time,departure_time\n"
    "t,1,a,06:00:00,06:00:00\nt,2,b,06:20:00,06:20:00\n"
    "u,1,b,06:30:00,06:30:00\nu,2,a,06:50:00,06:50:00",
}


@pytest.fixture
def feed(home):
    with ZipFile(home / "feed.zip", "w") as archive:
        for name, text in FEED.items():
            archive.writestr(f"{name}.txt", text)
    return str(home / "feed.zip")


def test_import_gtfs_asks_again_after_a_refusal_and_opens_the_route(excel, book, feed):
    excel._answers += [feed, "7", "0", "31/01/2025", "0.2", "yes"]
    excel._answers += ["7", "0", "2025-02-01", "0.2", "yes"]
    excel._answers += ["7", "0", "2025-01-31", "0,1"]
    click("import_gtfs")
    said = "\n".join(excel._alerts)
    assert 'Found "31/01/2025"; expected a date' in said
    assert "no service on" in said
    assert "The sd is assumed" in excel._alerts[-1]
    row = cell_of(excel.books.active.api["Travel times"], "North")
    assert [row.offset(0, right).value for right in (1, 3, 4)] == ["South", 20, 2]


def test_import_gtfs_takes_both_directions(excel, book, feed):
    excel._answers += [feed, "7", "both", "2025-01-31", "0.2"]
    click("import_gtfs")
    assert setting(excel.books.active, "Directions").value == "both"
    stations = [row[1] for row in excel.books.active.api["Route"].values]
    assert stations[-4:] == ["North", "South", "South", "North"]


@pytest.mark.parametrize("answers", [["7", ""], ["8", "0", "2025-01-31", "0.2", "no"]])
def test_import_gtfs_can_be_cancelled(excel, book, feed, answers):
    excel._answers += [feed, *answers]
    click("import_gtfs")
    assert len(excel._alerts) == len(answers)
    assert len(excel.books) == 1
