import subprocess
import sys
from dataclasses import replace

import pytest

from tests.files.support import audit, loaded, result_tabs
from xlbus.files import new_workbook, with_results
from xlbus.inputs import read_source
from xlbus.inputs.entries import Entries
from xlbus.inputs.files.sources import Source
from xlbus.model.settings import SETTINGS, Settings
from xlbus.planning import plan
from xlbus.planning.methods import METHODS
from xlbus.report.template import table_tabs

INPUT_TABS = ["Settings", "Route", "Travel times", "Demand", "Counts", "Timetable"]
LOOP = ["=1+1", "0067", "1-2", "=1+1"]
AWKWARD = Entries(
    settings={
        "route_name": "007", "capacity": 90, "service_level": 0.9975, "applies_to": "every station",
        "method": "even-load", "max_headway_min": None, "first_departure": 21_601 / 60,
        "last_departure": 1515, "seed": 10**15 - 1, "overload_share": 1, "daily_variation": 0.01,
        "holding_slack": 0.1 + 0.2, "return_min": 0,
    },
    tables={
        "route": {
            "station": LOOP, "km": [0, 1 / 3, 2, 3], "timepoint": [False, True, False, False],
            "stop_id": ["001", "1e3", "x", "001"], "lat": [4.123456789, 4.2, 4.3, 4.123456789],
            "lon": [-74.1, -74.2, -74.3, -74.1],
        },
        "travel_times": {
            "from": LOOP[:-1], "to": LOOP[1:], "start": [0, 0, 390.5],
            "mean_min": [0, 10 / 7, 3], "sd_min": [0, 0.1 + 0.2, 1],
        },
        "demand": {
            "start": [360, 360, 1410], "end": [420.5, 420.5, 1500], "origin": LOOP[:-1],
            "destination": ["=1+1", "1-2", "=1+1"], "passengers": [1e-7, 200 / 3, 1234.567],
        },
        "timetable": {"departure": [360, 21_601 / 60, 1440, 1515.25]},
    },
    notes={"demand": "Start here: 3 periods.", "route": "Station 2 moved.", "settings": "Seed = 5"},
)  # fmt: skip


def read_back(data):
    return read_source(Source("copy", data))


def rows_of(sheet):
    return {row[0].value: row for row in sheet.iter_rows()}


def rule_at(sheet, cell):
    return next(rule for rule in sheet.data_validations.dataValidation if cell in rule.sqref)


@pytest.fixture(scope="module")
def template():
    return new_workbook(None)


def test_the_template_plans_as_it_stands(template):
    line = read_back(template).line
    assert line.settings == Settings(
        capacity=80,
        route_name="copy",
        group_size=2,
        daily_variation=0.07,
        rounding_s=60,
        headways="bands",
    )
    assert (line.warnings, line.timetable) == ((), ())
    # From 7:00 to 9:00, 1,160 riders pass Station C.
    assert len(plan(line, "riano").departures) >= 1160 / 80


def test_the_template_passes_the_audit(template, tmp_path):
    assert audit(template, tmp_path) == []


def test_a_tab_of_rows_prints_on_as_many_pages_as_it_takes(template):
    book = loaded(template)
    assert book["Demand"].page_setup.fitToHeight == 0
    assert book["Settings"].page_setup.fitToHeight in (None, 1)  # 1 is the default


def test_every_setting_is_explained(template):
    book = loaded(template)
    assert book.sheetnames == ["Read me", *INPUT_TABS]
    rows = rows_of(book["Settings"])
    shown = [each for each in SETTINGS.values() if each.name != "Cost per bus-hour"]
    assert all(rows[setting.name][3].value == setting.help for setting in shown)
    defaults = [rows[name][2].value for name in ("Capacity", "Service level", "Fleet", "Seed")]
    assert defaults == ["required", "95%", "no limit", "1"]
    method = rule_at(book["Settings"], rows["Method"][1].coordinate)
    assert method.formula1.strip('"').split(",") == list(METHODS)


def test_the_few_settings_that_all_need_lead_and_the_bus_hour_shows_only_with_a_value(template):
    names = list(rows_of(loaded(template)["Settings"]))
    first = names[names.index("Setting") + 1 : names.index("More settings")]
    assert {"Capacity", "Headways", "Depot run (min)", "Cost per platform hour"} < set(first)
    assert (len(first), "Cost per bus-hour" in names) == (9, False)
    assert read_back(new_workbook(None, cost_per_bus_hour=45)).line.settings.cost_per_bus_hour == 45


def test_rows_yet_to_be_typed_have_their_formats_and_rules(template):
    book = loaded(template)
    counts = book["Counts"]
    assert [counts.column_dimensions[column].number_format for column in "AC"] == ["[h]:mm", "@"]
    start = rule_at(counts, "A900")
    assert (float(start.formula1), float(start.formula2)) == (0, 2)
    header = rows_of(book["Route"])["Station"][0].row
    assert rule_at(counts, "C900").formula1.startswith(f"OFFSET(Route!$A${header},1,")
    assert not any(book[name].print_area for name in INPUT_TABS)


def test_entries_read_back_to_the_last_digit():
    reading = read_back(new_workbook(AWKWARD))
    assert reading.line.settings == Settings(**AWKWARD.settings)
    assert reading.entries.tables == AWKWARD.tables


def test_notes_stand_in_view_above_the_header():
    sheet = loaded(new_workbook(AWKWARD))["Demand"]
    assert [sheet["A3"].value, sheet["A4"].value] == [AWKWARD.notes["demand"], "Start"]
    assert sheet.freeze_panes == "A5"


def test_demand_too_long_for_a_tab_is_written_as_matrices(monkeypatch):
    monkeypatch.setattr(table_tabs, "LONGEST_TABLE", 2)
    data = new_workbook(AWKWARD)
    assert loaded(data)["Demand"]["A4"].value == "06:00–07:00:30"
    assert read_back(data).entries.tables["demand"] == AWKWARD.tables["demand"]


def test_counts_read_back():
    counts = {
        "start": [360.0] * 3, "end": [420.0] * 3, "station": LOOP[:-1],
        "boardings": [10.5, 4, 0], "alightings": [0, 2, 12.5],
    }  # fmt: skip
    tables = {key: table for key, table in AWKWARD.tables.items() if key != "demand"}
    entries = replace(AWKWARD, tables=tables | {"counts": counts})
    assert read_back(new_workbook(entries)).entries.tables["counts"] == counts


def test_a_folders_results_come_with_its_inputs():
    files = {
        "settings.csv": b"setting,value\ncapacity,50",
        "route.csv": b"station\n0067\nB",
        "travel_times.csv": b"from,to,mean_min,sd_min\n0067,B,4.5,1",
        "demand.csv": b"start,end,origin,destination,passengers\n23:30,24:30,0067,B,99.5",
    }
    source = Source("line_3", csv_files=files)
    reading = read_source(source, [("Seed", "9")])
    data = with_results(reading.line, result_tabs())
    again = read_back(data)
    assert (again.line.name, again.line.settings) == ("line_3", reading.line.settings)
    assert again.line.directions[0].route == reading.line.directions[0].route
    assert again.entries.tables["demand"] == reading.entries.tables["demand"]
    assert again.line.directions[0].travel.run_min([1410]) == 4.5
    rerun = loaded(with_results(again.line, result_tabs(figure=9)))
    assert rerun.sheetnames == ["Read me", *INPUT_TABS, "Summary", "Stations", "Trade-off"]
    assert rerun["Summary"]["B2"].value == 9


def test_a_new_workbook_needs_no_heavy_library():
    script = (
        "import sys, xlbus.examples, xlbus.files; xlbus.files.new_workbook(None);"
        "print(*{'numba', 'scipy', 'pulp'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == []
