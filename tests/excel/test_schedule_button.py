"""The Schedule button, on each kind of workbook."""

import pytest

from tests.excel.sample import cell_of, line_in_file, opened
from tests.gtfs import feeds
from xlbus.excel.ribbon import click

TABS = {
    "Places": [("Place",), ("Hub",)],
    "Trips": [
        ("Trip", "Route", "From", "Departure", "To", "Arrival"),
        (1.0, 7.0, "Hub", 6 / 24, "Hub", 10 / 24),
        (2.0, 7.0, "Hub", 14 / 24, "Hub", 18 / 24),
    ],
}


def test_trips_are_scheduled_in_place_and_a_bad_cell_is_selected(excel):
    opened(excel, TABS)
    click("schedule")
    assert not excel._alerts
    book = excel.books.active
    assert cell_of(book.api["Summary"], "Paid hours", right=2).value == pytest.approx(495 / 60)
    assert "xlbus: Cutting duties: 50%" in excel._statuses
    book.api["Trips"]["E3"].value = "Hob"
    click("schedule")
    assert 'Trips!E3: found "Hob"' in excel._alerts[0]


def test_a_route_gives_a_new_workbook(excel, book):
    click("schedule")
    names = [row[0] for row in excel.books.active.api["Trips"].values]
    assert names[-1] == f"Line 7-{len(line_in_file().own_timetable)}"
    assert "Duties" not in book.api.sheetnames


def test_any_other_workbook_asks_for_a_feed_and_a_day(excel, tmp_path):
    opened(excel, {"Notes": [("Nothing",)]})
    feeds.write_zip(tmp_path / "feed.zip")
    excel._answers += [str(tmp_path / "feed.zip"), "2025-01-15"]
    click("schedule")
    assert cell_of(excel.books.active.api["Summary"], "Buses", right=2).value == 1
