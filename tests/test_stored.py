"""What a release stored must open, whole, in every later one. Never rewrite `stored/`."""

import shutil

import openpyxl
import pytest

import xlbus
from tests.support import ROOT, cli

FIRST = ROOT / "tests/stored/format1"


@pytest.mark.parametrize("name", ["route.xlsx", "folder"])
def test_the_first_format_opens_whole(name):
    line = xlbus.read(FIRST / name)
    settings, stations = line.settings, line.route.stations
    assert (line.name, settings.capacity, settings.service_level) == ("Línea 1", 60, 0.975)
    assert (settings.max_headway_min, settings.last_departure) == (None, 25 * 60)
    assert [(s.name, s.km, s.timepoint) for s in stations] == [
        ("Alder", 0, False),
        ("0067", 1.5, True),
        ("Cedar", 4, False),
    ]
    assert line.travel.mean_min.tolist() == [[4, 3], [6, 6]]
    assert sorted(line.demand.riders) == [100, 200.5, 400]
    assert line.timetable == (1400, 1420, 1440, 1500)
    assert line.warnings == ()


def test_the_first_formats_result_tabs_are_known_as_ours(tmp_path):
    book = shutil.copy(FIRST / "route.xlsx", tmp_path)
    before = openpyxl.load_workbook(book).sheetnames
    assert cli("compare", book, "--trips", 21).status == 0
    after = openpyxl.load_workbook(book)
    assert after.sheetnames == [*before, "Blocks"]
    assert (after["Summary"]["A6"].value, after["Summary"]["B6"].value) == ("Trips", 21)
