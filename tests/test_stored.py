"""What a release stored must open, whole, in every later one. Never rewrite `stored/`."""

import shutil

import openpyxl
import pytest

import xlbus
from tests.support import ROOT, cli

FIRST = ROOT / "tests/stored/format1"
SECOND = ROOT / "tests/stored/format2"


@pytest.mark.parametrize("name", ["route.xlsx", "folder"])
def test_the_first_format_opens_whole(name):
    line = xlbus.read(FIRST / name)
    settings, stations = line.settings, line.directions[0].route.stations
    assert (line.name, settings.capacity, settings.service_level) == ("Línea 1", 60, 0.975)
    assert (settings.max_headway_min, settings.last_departure) == (None, 25 * 60)
    assert [(s.name, s.km, s.timepoint) for s in stations] == [
        ("Alder", 0, False),
        ("0067", 1.5, True),
        ("Cedar", 4, False),
    ]
    assert line.directions[0].travel.mean_min.tolist() == [[4, 3], [6, 6]]
    assert sorted(line.directions[0].demand.riders) == [100, 200.5, 400]
    assert line.timetable == (1400, 1420, 1440, 1500)
    assert line.warnings == ()


def test_the_first_formats_result_tabs_are_known_as_ours(tmp_path):
    book = shutil.copy(FIRST / "route.xlsx", tmp_path)
    before = openpyxl.load_workbook(book).sheetnames
    assert cli("compare", book, "--trips", 21).status == 0
    after = openpyxl.load_workbook(book)
    assert after.sheetnames == [*before, "Before and after", "Public timetable", "Blocks"]
    assert (after["Summary"]["A6"].value, after["Summary"]["B6"].value) == ("Trips", 21)


@pytest.mark.parametrize("name", ["route.xlsx", "folder"])
def test_the_second_format_opens_whole(name):
    line = xlbus.read(SECOND / name)
    settings, (out, back) = line.settings, line.directions
    assert (line.name, out.name, back.name, line.warnings) == ("Línea 2", "Out", "Back", ())
    assert (settings.minimise, settings.costs) == ("cost", (120, 45.5, 1.25))
    assert (settings.applies_to, settings.departure_sd_min) == ("every hour", 1.5)
    assert [(s.name, s.km, s.turnback) for s in back.route.stations] == [
        ("Elm", 0, False),
        ("Cedar", 2, True),
        ("Alder", 6.5, False),
    ]
    assert out.route.names == ["Alder", "0067", "Cedar", "Elm"]
    assert (back.travel.mean_min.tolist(), back.travel.sd_min.tolist()) == (
        [[5], [11]],
        [[1], [1.1]],
    )
    assert (sorted(out.demand.riders), out.demand.start.tolist()) == ([100.5, 300], [420, 420])
    assert (back.demand.total, back.demand.end.tolist()) == (150, [660])
    assert (out.standards, back.standards) == (((420, 540, 12),), ((420, 540, 12), (540, 660, 20)))
    trips = [
        (t.direction, t.departure, t.pattern.name, t.pattern.calls) for t in line.own_timetable
    ]
    assert trips == [
        (0, 450, "Short", (0, 1, 2)),
        (0, 480, "Express", (0, 3)),
        (0, 540, "full", (0, 1, 2, 3)),
        (1, 600, "full", (0, 1, 2)),
        (1, 660, "full", (0, 1, 2)),
    ]
    # The express takes 15 minutes, less 40 seconds at each of two stations.
    assert line.run_min(line.own_timetable)[1] == pytest.approx(15 - 80 / 60)


def test_the_second_formats_result_tabs_are_known_as_ours(tmp_path):
    book = shutil.copy(SECOND / "route.xlsx", tmp_path)
    before = openpyxl.load_workbook(book).sheetnames
    assert cli("run", book, "--trips", 21).status == 0
    after = openpyxl.load_workbook(book)
    assert ("Blocks" in before, after.sheetnames) == (
        True,
        [*before, "Before and after", "Public timetable"],
    )
    assert (after["Summary"]["A6"].value, after["Summary"]["B6"].value) == ("Trips", 21)


def test_the_version_is_later_than_that_of_every_stored_release():
    def number(text):
        return tuple(map(int, text.split(".")))

    for release in FIRST, SECOND:
        rows = openpyxl.load_workbook(release / "route.xlsx")["Summary"].values
        (stored,) = [row[1] for row in rows if row[0] == "xlbus version"]
        assert number(xlbus.__version__) > number(stored)
