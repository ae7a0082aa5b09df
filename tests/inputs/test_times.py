from datetime import datetime, time

import pytest

from xlbus.inputs.cells.times import clock_time, period
from xlbus.inputs.findings import CellError


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        ("12:00 AM", 0),
        ("12:15 p.m.", 735),
        ("12:00 m.", 720),
        ("6 pm", 1080),
        ("6h30", 390),
        ("6:00:30", 360.5),
        ("06:00 hrs", 360),
        ("48:00", 2880),
        (datetime(1904, 1, 2, 1, 30), 1530),
        (time(5, 59, 59, 999_999), 360),
    ],
)
def test_times(cell, minutes):
    assert clock_time(cell) == minutes


@pytest.mark.parametrize(
    "cell", ["6:60", "13:00 AM", "6.30", "630", 6, "48:01", -0.1, True, datetime(2024, 3, 5, 6)]
)
def test_what_is_not_a_time(cell):
    with pytest.raises(CellError):
        clock_time(cell)


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        ("AM peak (6:00 to 9:00)", (6, 9)),
        ("de 6:00 a 7:00", (6, 7)),
        ("6:00 a. m. a 1:00 p. m.", (6, 13)),
        ("4:00-6:00 PM", (16, 18)),
        ("11:00-1:00 PM", (11, 13)),
        ("18:00-06:00", (18, 30)),
    ],
)
def test_periods(cell, hours):
    assert period(cell) == (60 * hours[0], 60 * hours[1])
