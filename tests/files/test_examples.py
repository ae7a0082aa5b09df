import io
from collections import Counter

import numpy as np
import pytest
from openpyxl import load_workbook

from tests.support import ROOT
from xlbus.examples import EXAMPLES, SCENARIOS, example_entries
from xlbus.files import new_workbook
from xlbus.inputs import read
from xlbus.model.errors import InputError


def riders_by(name, key):
    demand, totals = example_entries(name).tables["demand"], Counter()
    for value, riders in zip(demand[key], demand["passengers"], strict=True):
        totals[value] += riders
    return np.array(list(totals.values()))


def cells(data):
    book = load_workbook(io.BytesIO(data), read_only=True)
    return {
        sheet.title: [(cell.value, cell.number_format) for row in sheet for cell in row]
        for sheet in book
    }


@pytest.mark.parametrize("name", SCENARIOS)
def test_each_is_a_trunk_line_of_the_papers_size_and_says_it_is_synthetic(name):
    entries = example_entries(name)
    hourly = riders_by(name, "start")
    assert (len(entries.tables["route"]["station"]), len(hourly)) == (30, 18)
    assert hourly.sum() == pytest.approx(60_000, abs=1)
    assert entries.settings["capacity"] == 160
    assert all("Synthetic" in entries.notes[key] for key in ["settings", *entries.tables])


@pytest.mark.parametrize(("name", "sign"), [("decreasing", -1), ("increasing", 1)])
def test_boardings_change_linearly_along_the_line(name, sign):
    step = 60_000 / sum(range(30))
    assert np.diff(riders_by(name, "origin")) == pytest.approx(sign * step, abs=0.2)


def test_the_coordinates_agree_with_the_kilometres():
    route = example_entries("realistic").tables["route"]
    east = np.diff(route["lon"]) * np.cos(np.radians(route["lat"][0]))
    km = np.radians(np.hypot(np.diff(route["lat"]), east)) * 6371
    assert km == pytest.approx(np.diff(route["km"]), rel=0.01)


def test_an_example_reads_without_a_warning_and_is_slower_in_the_peaks():
    line = read(ROOT / "workbooks" / "realistic.xlsx")
    assert line.warnings == ()
    assert line.timetable
    morning, noon, evening, night = line.directions[0].travel.run_min(
        [7 * 60, 12 * 60, 17 * 60, 21 * 60]
    )
    assert min(morning, evening) > noon > night


def test_the_two_way_example_peaks_inbound_in_the_morning_and_outbound_in_the_evening():
    line = read(ROOT / "workbooks" / "two-way.xlsx")
    assert (line.warnings, [each.name for each in line.directions]) == ((), ["Inbound", "Outbound"])
    busiest = [np.bincount(d.demand.start.astype(int), d.demand.riders) for d in line.directions]
    assert [riders.argmax() / 60 for riders in busiest] == [7, 17]


def test_an_unknown_example_lists_the_known():
    with pytest.raises(InputError, match="realistic, decreasing, increasing"):
        example_entries("other")


@pytest.mark.parametrize("name", ["template", *EXAMPLES])
def test_the_workbooks_are_what_xlbus_new_gives(name):
    """After a change, make them again with `xlbus new workbooks/NAME.xlsx --example NAME`."""
    made = new_workbook(example_entries(name) if name in EXAMPLES else None)
    kept = (ROOT / "workbooks" / f"{name}.xlsx").read_bytes()
    # The bytes may differ with the version of XlsxWriter or zlib.
    assert kept == made or cells(kept) == cells(made)
