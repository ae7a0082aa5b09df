from datetime import datetime

import pytest

from xlbus.inputs.findings import CellError
from xlbus.inputs.layout.selection import Condition, parse_selection


def test_conditions_are_parsed_and_printed():
    text = 'Direction=0; Day type=Sat,Sun; Route="Main St, North"'
    conditions = parse_selection(text.replace("=", " = ") + ";")
    assert [c.values for c in conditions] == [("0",), ("Sat", "Sun"), ("Main St, North",)]
    assert "; ".join(map(str, conditions)) == text


@pytest.mark.parametrize("text", ["Weekday", "=0", "Route=", "Route=7, Direction=0"])
def test_a_malformed_condition_is_refused(text):
    with pytest.raises(CellError, match="Direction=0; Day type"):
        parse_selection(text)


@pytest.mark.parametrize(
    ("value", "cells", "picked"),
    [
        ("0", [0.0, 1.0, "0", None], {0.0, "0"}),
        ("inbound", ["Inbound ", "Outbound"], {"Inbound "}),
        ("Weekday", ["1-Weekday", "2-Saturday"], {"1-Weekday"}),
        ("Sab", ["Sábado", "Domingo"], {"Sábado"}),
        ("1", ["1-Main", "1c1-Loop", "11"], {"1-Main"}),
        ("1", ["1-Main", "1"], {"1"}),
        ("11", ["1.1", "1-1"], set()),
        ("2025-03-10", [datetime(2025, 3, 10), datetime(2025, 3, 11)], {datetime(2025, 3, 10)}),
    ],
)
def test_what_a_value_picks(value, cells, picked):
    assert Condition("Any", (value,)).matches(cells) == {value: picked}
