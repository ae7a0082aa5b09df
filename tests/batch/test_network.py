from pathlib import Path

import openpyxl
import pytest

import xlbus
from tests.batch.routes import csv_route, network, two_way_route
from tests.support import cli
from xlbus.batch.network import headline, network_tab
from xlbus.batch.rows import Figures, Row
from xlbus.xlsx.draw import draw

ROWS = [
    Row(Path("a"), Figures("A", "riano", 10, 3, 100, 100, 0.01, 0, 0.02, 0.05, 8, True, "")),
    Row(Path("b"), Figures("B", "riano", 30, 5, 400, 300, 0.26, 0.2, 0.32, 0.05, 4, False, "")),
    Row(Path("c"), Figures("C", "riano", 2, 1, 0, 0, None, None, None, 0.05, None, True, "")),
    Row(Path("d"), failure="Demand!A2: " + "wrong. " * 10_000),
    Row(Path("e")),
]


def drawn(rows):
    Path("network.xlsx").write_bytes(draw([network_tab(rows, ())]))
    return network(".")


def test_totals_are_over_riders_not_routes():
    total = drawn(ROWS)[-1]
    assert (total["Trips"], total["Fleet"], total["Riders"]) == (42, 9, 500)
    assert total["Missed"] == pytest.approx((1 + 104) / 500)
    assert [total["Low"], total["High"]] == pytest.approx([80 / 500, (2 + 128) / 500])
    assert total["Wait (min)"] == pytest.approx((800 + 1200) / 400)


def test_with_nothing_planned_the_totals_are_empty_not_zero():
    assert set(drawn(ROWS[3:])[-1].values()) == {"Total", None}


def test_a_long_message_is_cut_and_says_so():
    message = drawn(ROWS)[3]["Message"]
    assert message.startswith("Demand!A2")
    assert "xlbus run" in message[-50:]


def test_the_headline_counts_each_kind_of_trouble():
    assert headline(ROWS) == (
        "Planned 3 of 5 routes: 42 trips and 9 buses. 1 misses its target. 1 failed. 1 was not run."
    )


def test_a_two_way_route_is_one_row_for_the_whole_route(in_this_process):
    folder = two_way_route("in/two")
    csv_route("in/one")
    for stray in "patterns", "standards":  # which don't make a route of their folder
        Path(f"in/{stray}.csv").write_text("notes")
    assert cli("batch", "in", "-o", "out").status == 0
    one, two, total = network()
    plan = xlbus.plan(xlbus.read(folder))
    assert (one["Directions"], two["Directions"]) == (1, 2)
    assert (two["Trips"], two["Fleet"]) == (len(plan.timetable), plan.fleet.size)
    assert two["Riders"] == pytest.approx(300 + 90, abs=25)
    assert total["Bus-hours"] == pytest.approx(total["Trips"] * (9 + 6) / 60)
    assert (one["Cost"], two["Cost"], total["Cost"]) == (None, 100 * two["Fleet"], None)
    assert xlbus.read("out/two.xlsx").own_timetable == xlbus.read(folder).own_timetable


def test_a_poor_fit_reaches_summary_and_the_network(in_this_process):
    assert cli("new", "fitted.xlsx", "--from", csv_route("folder")).status == 0
    book = openpyxl.load_workbook("fitted.xlsx")
    sheet = book.create_sheet("Backtest")
    sheet["A1"], sheet["A2"] = "Backtest: 2", "The fit is poor: it foresees too few left behind."
    book.save("fitted.xlsx")
    assert "1 has a poor fit" in cli("batch", "fitted.xlsx", "folder", "-o", "out").out
    assert ["too few left behind" in str(row["Message"]) for row in network()[:2]] == [True, False]
    assert "The fit was poor" in openpyxl.load_workbook("out/fitted.xlsx")["Summary"]["A2"].value


def test_batch_says_why_it_skips_a_file(in_this_process):
    cli("batch", csv_route("in/a"), "-o", "out")
    for name in "~$b.xlsx", "in/b (before xlbus).xlsx":
        Path(name).write_bytes(b"PK")
    done = cli("batch", "in", "in/a", "~$b.xlsx", "out/a.xlsx", "-o", "out")
    assert done.out.startswith("Planned 1 of 1 route:")
    for why in "Excel keeps", "a copy that xlbus kept", "twice", "an earlier batch wrote":
        assert why in done.err
