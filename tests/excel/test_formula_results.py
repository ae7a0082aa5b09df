"""Formulas on two directions, patterns and standards, and the verdict and warnings."""

import pytest

import xlbus
from tests.excel.sample import both_ways, opened, short_turning
from tests.excel.test_formulas import LAG, H, column

EVERY_TEN = range(360, 541, 10)


@pytest.fixture
def ranges(excel):
    def ranges(tabs):
        return [sheet.range("A:H") for sheet in opened(excel, tabs).sheets]

    return ranges


def timetable(back_later=0):
    trips = [("C", time / 1440) for time in EVERY_TEN]
    trips += [("A", (time + back_later) / 1440) for time in EVERY_TEN]
    return (("Direction", "Departure"), *trips)


def items(summary):
    return {item: value for item, value, *_ in summary}


def warnings(summary):
    return " ".join(text for item, text, *_ in summary if item == "Warning")


@pytest.mark.parametrize(("back_later", "buses"), [(0, 8), (5, 7)])
def test_summary_of_a_timetable(call, ranges, back_later, buses):
    inputs = ranges(both_ways(("Cost per bus", 100), ("Cost per bus-hour", 10)))
    found = items(call("XLBUS_SUMMARY", *inputs, None, None, None, timetable(back_later)))
    assert (found["Trips"], found["Fleet"], found["Bus-hours"]) == (38, buses, pytest.approx(19))
    assert found["Cost"] == pytest.approx(100 * buses + 10 * 19)
    assert found["Trips that leave late"] == found["Missed with typical street values"] == 0
    assert found["Wait (min)"] == pytest.approx(5, abs=0.2)
    assert found["Target met"] is True
    assert found["Verdict"].startswith("Your timetable meets")
    assert "the paper's assumptions" in found["Note"]


def test_summary_gives_a_miss_and_every_warning_in_full(call, ranges):
    tabs = both_ways(("Capacity", 5), ("Trips", 30))
    tabs["Demand"] = [(*row, "Weight" if not i else 2) for i, row in enumerate(tabs["Demand"])]
    inputs = ranges(tabs)
    summary = call("XLBUS_SUMMARY", *inputs)
    assert items(summary)["Target met"] is False
    assert "misses the target" in items(summary)["Verdict"]
    assert 'Demand!F1: "Weight"' in warnings(summary)
    study = xlbus.run(xlbus.read(inputs[0].sheet.book.api))
    assert study.reasons
    assert " ".join(study.reasons) in warnings(summary)


def test_blocks_show_an_empty_run(call, ranges):
    tabs = both_ways(("Directions", "one"), ("Return time", 20))
    del tabs["Demand"][2]
    table = call("XLBUS_BLOCKS", *ranges(tabs), None, None, None, ((6 * H,), (6.5 * H,), (7 * H,)))
    assert table == [
        ["Vehicle", "Pattern", "From", "To", "Departure", "Arrival", "Then empty (min)"],
        pytest.approx([1, "full", "A", "C", 6 * H, 6.5 * H, 20]),
        pytest.approx([1, "full", "A", "C", 7 * H, 7.5 * H, 0]),
        pytest.approx([2, "full", "A", "C", 6.5 * H, 7 * H, 0]),
    ]


def test_on_two_directions_each_table_gains_a_last_column(call, ranges):
    one_way = both_ways(("Directions", "one"))
    del one_way["Demand"][2]
    one, two = ranges(one_way), ranges(both_ways())
    for name in "XLBUS_FREQUENCIES", "XLBUS_DEPARTURES", "XLBUS_BLOCKS":
        table = call(name, *two)
        assert table[0] == [*call(name, *one)[0], "Direction"]
        assert set(column(table, "Direction")) == {"C", "A"}

    stations = call("XLBUS_SIMULATE", *two, timetable())
    assert stations[0] == [*call("XLBUS_SIMULATE", *one, "6:00")[0], "Direction"]
    assert column(stations, "Station") == [*"ABC", "Total", *"CBA", "Total", "Total"]
    assert column(stations, "Direction") == [*"CCCCAAAA", "both"]
    assert column(stations, "Riders")[3::4] == pytest.approx([300, 150], rel=0.1)

    loads = call("XLBUS_LOADS", *two)
    assert loads[0] == ["Start", "End", "A → B", "B → C", "C → B", "B → A", "Direction"]
    assert sum(row[5] for row in loads if row[-1] == "A") == pytest.approx(150)
    assert {row[5] for row in loads if row[-1] == "C"} == {""}


def test_two_directions_of_frequencies_become_departures(call):
    rows = (("Start", "End", "Buses an hour", "Direction"), ("6:00", "7:00", 2.0, "Out"))
    table = call("XLBUS_TIMETABLE", (*rows, ("6:00", "7:00", 1.0, "Back")))
    assert column(table, "Direction") == ["Out", "Out", "Back"]
    assert column(table, "Departure") == pytest.approx([6.5 * H, 7 * H, 7 * H])


def test_two_directions_need_more_than_a_column_of_times(call, ranges):
    assert "direction" in call("XLBUS_SIMULATE", *ranges(both_ways()), "6:00").lower()


@pytest.mark.parametrize("directions", ["one", "both"])
def test_the_spills_of_a_plan_with_short_turns_are_read_back_as_that_plan(call, ranges, directions):
    inputs = ranges(short_turning(directions))
    blocks, planned = call("XLBUS_BLOCKS", *inputs), call("XLBUS_SUMMARY", *inputs)
    assert ["A–B", "A", "B"] in [row[1:4] for row in blocks]
    departures = call("XLBUS_DEPARTURES", *inputs)
    short = [row for row in departures if row[4] == "A–B"]
    assert [row[2] for row in short[:2]] == ["", pytest.approx((short[1][1] - short[0][1]) * 1440)]
    for spill in departures, blocks:
        assert call("XLBUS_BLOCKS", *inputs, None, None, None, spill) == blocks
        assert (
            column(call("XLBUS_SIMULATE", *inputs, spill), "Missed")[-1] == items(planned)["Missed"]
        )


def test_an_express_is_scored_from_the_patterns_table(call, ranges):
    tabs = both_ways(("Directions", "one"), ("Stop time", 60))
    del tabs["Demand"][2]
    patterns = (("Station", "Fast"), ("A", "yes"), ("B", None), ("C", "yes"))
    trips = (("Departure", "Pattern"), (6 * H, "Fast"), (7 * H, "full"))
    inputs = [*ranges(tabs), None, None, None, trips]
    assert column(call("XLBUS_BLOCKS", *inputs, patterns), "Arrival") == pytest.approx(
        [389 / 1440, 7.5 * H]
    )
    assert "found no Patterns table" in call("XLBUS_BLOCKS", *inputs, trips)
    assert "Patterns" in warnings(call("XLBUS_SUMMARY", *inputs))


def test_standards_tighten_the_headway(call):
    standards = (("Start", "End", "Max headway (min)"), (6 * H, 7 * H, 3.0))
    for given, least in (None, range(20)), (standards, range(20, 30)):
        times = column(call("XLBUS_DEPARTURES", *LAG, None, None, given), "Departure")
        assert sum(time <= 7 * H + 1e-9 for time in times) in least
    assert "found no Standards table" in call("XLBUS_DEPARTURES", *LAG, None, None, LAG[1])


def test_the_first_releases_addin_passes_fewer_arguments(call):
    assert call("XLBUS_DEPARTURES", *LAG, declared=6) == call("XLBUS_DEPARTURES", *LAG)
