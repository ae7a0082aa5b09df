"""The clean input, by every way in."""

import pickle
import subprocess
import sys

import pytest

import xlbus
from tests.inputs.sample import CLEAN, assert_clean, book, flows, folder, meaning, read, tabs, xlsx
from tests.support import ROOT, shared
from xlbus.inputs import read_source
from xlbus.inputs.cells.names import spellings
from xlbus.inputs.files.sources import Source
from xlbus.inputs.tables import TABLES, find_tabs
from xlbus.model.route import Station


def write(source, path):
    for name, data in source.csv_files.items():
        (path / name).write_bytes(data)
    return path


@pytest.mark.parametrize("save", [xlsx, folder])
def test_every_value_is_read(save):
    line = read(save(CLEAN))
    assert line.directions[0].route.names == ["Norte", "Álamo", "Plaza Mayor", "Sur"]
    assert line.directions[0].route.segment_km == [1.5, 2.5, 2]
    assert line.directions[0].travel.starts.tolist() == [360, 1080]
    assert line.directions[0].travel.mean_min.tolist() == [[5, 7.5], [10, 10], [4, 4]]
    assert line.directions[0].travel.sd_min.tolist() == [[1, 1.5], [2, 2], [0.8, 0.8]]
    assert flows(line) == {
        (360, 420, 0, 1): 30,
        (360, 420, 0, 3): 2432,
        (360, 420, 1, 2): 12.5,
        (1380, 1500, 0, 2): 40,
        (1380, 1500, 2, 3): 60,
    }
    assert line.timetable == (360, 750, 1430, 1445)
    assert (line.name, line.settings.capacity, line.settings.service_level) == ("line", 80, 0.9)
    assert line.warnings == ()


def test_paths_and_openpyxl_workbooks_agree(tmp_path):
    book(CLEAN).save(tmp_path / "Route.xlsx")
    (tmp_path / "Route").mkdir()
    ways = [book(CLEAN), str(tmp_path / "Route.xlsx"), write(folder(CLEAN), tmp_path / "Route")]
    first, *others = (meaning(xlbus.read(way)) for way in ways)
    assert others == [first, first]


def test_a_source_can_travel(tmp_path):
    (tmp_path / "notes.csv").write_bytes(b"\0")
    source = pickle.loads(pickle.dumps(Source.at(write(folder(CLEAN), tmp_path))))
    assert "notes.csv" not in source.csv_files
    assert read(source).directions[0].demand.total == 2574.5


def test_entries_are_tidy_columns():
    entries = read_source(xlsx(CLEAN), [("Fleet", "9")]).entries
    assert entries.settings == {"capacity": 80, "service_level": 0.9, "fleet": 9}
    assert list(entries.tables) == ["route", "travel_times", "demand", "timetable"]
    assert entries.tables["travel_times"]["start"] == [360, 1080, 360, 360]
    assert [column[2] for column in entries.tables["demand"].values()] == [
        *(360, 420, "Álamo", "Plaza Mayor", 12.5)
    ]


def test_optional_route_columns():
    header = ["Station", "Timepoint", "Stop ID", "Lat", "Lon"]
    route = [header, ["Norte", None, "007", "4.598", "-74.076"], ["Álamo", "Sí", 12]]
    stations = (
        read(tabs(Route=[*route, ["Plaza Mayor", True], ["Sur", "no"]]))
        .directions[0]
        .route.stations
    )
    assert stations[0] == Station("Norte", stop_id="007", lat=4.598, lon=-74.076)
    assert stations[1].stop_id == "12"
    assert [station.timepoint for station in stations] == [False, True, True, False]


def test_other_tabs_are_left_alone():
    results = {name: [["station", "departure"], ["x", "y"]] for name in ("Stations", "Departures")}
    assert_clean(results | {"Stops": [["mine"]]} | CLEAN)
    assert find_tabs(["Summary", "Frequencies", "Departures", "Stations", "Loads"]) == {}


def test_an_empty_timetable_is_none():
    assert read(tabs(Timetable=[["Timetable"], ["Your own."], [], ["Departure"]])).timetable == ()


def test_no_two_tabs_share_a_name():
    names = [name for t in TABLES.values() for name in set(spellings(t.tab, t.key, *t.aliases))]
    assert len(names) == len(set(names))


def test_the_manual_lists_every_name():
    manual = (ROOT / "docs" / "inputs.md").read_text("utf-8")
    for table in (table for table in TABLES.values() if table.columns):
        names = [table.tab, table.file, *table.aliases]
        for column in table.columns + table.stand_ins:
            names += [column.label, *column.aliases]
        assert [name for name in names if name not in manual] == []


def test_a_folder_needs_no_heavy_library(tmp_path):
    heavy = "{'numba', 'openpyxl', 'pulp', 'scipy'} & set(sys.modules)"
    code = f"import sys, xlbus; xlbus.read(sys.argv[1]); print({heavy})"
    command = [sys.executable, "-c", code, write(folder(CLEAN), tmp_path)]
    assert subprocess.check_output(command, cwd=ROOT, text=True).strip() == "set()"


@pytest.mark.parametrize("name", ["bengaluru_purple", "geneva_5", "mbta_blue", "xiamen_239"])
def test_real_lines_keep_all_their_riders(name):
    path = shared(f"lines/{name}")
    rows = (path / "demand.csv").read_text("utf-8").splitlines()[1:]
    riders = sum(float(row.rpartition(",")[2]) for row in rows)
    assert xlbus.read(path).directions[0].demand.total == pytest.approx(riders)
