"""The tabs of timetables with two directions or several patterns, worked by hand."""

from dataclasses import replace
from itertools import pairwise

import pytest

from tests.reports.support import (
    EXPRESS,
    FEW,
    FULL,
    SHORT,
    abc,
    book_of,
    every,
    prose,
    shown,
    table,
    tables,
)
from xlbus.model.timetable import Pattern
from xlbus.report.tabs.blocks import blocks
from xlbus.report.tabs.bunching import bunching
from xlbus.report.tabs.departures import departures
from xlbus.report.tabs.frequencies import frequencies
from xlbus.report.tabs.stations import station_columns
from xlbus.study import score

MIXED = [(0, FULL, 360), (0, SHORT, 368), (0, FULL, 380), (1, EXPRESS, 395), (1, FULL, 420)]


@pytest.fixture(scope="module")
def study():
    return score(abc(MIXED, back=FEW, stop_time_s=60))


@pytest.fixture(scope="module")
def book(study):
    return book_of(study)


def bars(tab, chart):
    """What a chart draws: each series' unbroken lines, as their first and last points."""
    cells = {
        (row, column): value
        for block in tab.blocks
        for row, values in enumerate(block.values, block.row)
        for column, value in enumerate(values, block.column)
    }
    area, drawn = chart.source, {}
    for column in range(area.column + 1, area.last_column + 1):
        lines = drawn[cells[area.row, column]] = []
        for before, row in pairwise(range(area.row, area.last_row + 1)):
            if (y := cells[row, column]) is not None:
                point = round(cells[row, area.column] * 1440), y
                if before == area.row or cells[before, column] is None:
                    lines.append([point, point])
                lines[-1][1] = point
    return drawn


def test_departures_are_by_direction_with_vehicles_and_patterns(book):
    out, back = tables(book["Departures"], "Trip")
    own = "Trip", "Departure", "Headway (min)", "Direction", "Pattern"
    assert [shown(row, *own, *"ABC") for row in out] == [
        [1, "06:00", None, "Out", "full", "06:00", "06:15", "06:30"],
        [2, "06:08", None, "Out", "to B", "06:08", "06:23", None],
        [3, "06:20", 20, "Out", "full", "06:20", "06:35", "06:50"],
    ]
    assert list(back[0])[-3:] == list("CBA")
    assert shown(back[0], "Vehicle", "Pattern", *"CBA") == [1, "fast", "06:35", None, "07:04"]
    assert book["Departures"]["B6"].number_format == "[h]:mm"


def test_every_printed_page_of_departures_names_its_own_stations():
    study = score(abc(every(5, 300, 600) + every(5, 300, 500, 1), back=FEW, replications=2))
    sheet = book_of(study)["Departures"]
    pages = tables(sheet, "Trip")
    assert len(pages) == len(departures(study).page_breaks) + 1 > 2
    assert not sheet.print_title_rows
    assert sheet.page_setup.pageOrder == "overThenDown"
    assert [len(page) for page in pages] == [21, 21, 19, 21, 20]
    trips = [(row["Direction"], row["Trip"]) for page in pages for row in page]
    assert trips == [("Out", n + 1) for n in range(61)] + [("Back", n + 1) for n in range(41)]
    assert all(
        list(page[0])[-1] == {"Out": "C", "Back": "A"}[page[0]["Direction"]] for page in pages
    )


def test_blocks_list_and_draw_a_bus_that_runs_back_empty():
    study = score(
        abc([(0, FULL, 360), (0, SHORT, 430), (1, Pattern("to A", (1, 2)), 460)], back=FEW)
    )
    (day,), runs = tables(book_of(study)["Blocks"], "Vehicle")
    assert shown(day, *day) == [1, 3, "A", "06:00", "A", "07:55", 1, 0.5, pytest.approx(115 / 60)]
    assert [shown(run, *run) for run in runs] == [
        [1, 1, "A", "06:00", "C", "06:30", None, "full", "Out"],
        [1, None, "C", "06:30", "A", "07:00", 10, "deadhead", None],
        [1, 2, "A", "07:10", "B", "07:25", 15, "to B", "Out"],
        [1, 1, "B", "07:40", "A", "07:55", None, "to A", "Back"],
    ]
    tab = blocks(study)
    assert bars(tab, *tab.charts) == {
        "Out, full": [[(360, 1), (390, 1)]],
        "Out, short turn": [[(430, 1), (445, 1)]],
        "Back, short turn": [[(460, 1), (475, 1)]],
        "deadhead": [[(390, 1), (420, 1)]],
    }


def test_a_large_fleet_has_several_charts_and_every_trip_is_a_bar_of_its_own():
    """A trip a minute, and a cycle of 30 + 65 + 5 minutes, takes 100 buses."""
    tab = blocks(score(abc(every(1, 300, 449), return_min=65, replications=2)))
    drawn = [bar for chart in tab.charts for bar in bars(tab, chart)["full"]]
    buses = [(time, (time - 300) % 100 + 1) for time in range(300, 450)]
    assert sorted(drawn) == [[(time, bus), (time + 30, bus)] for time, bus in buses]
    assert len(tab.charts) == 3


def test_frequencies_count_each_directions_trips_by_pattern(book):
    sums = [
        {header: sum(row[header] for row in rows) for header in rows[0] if "Trips" in header}
        for rows in tables(book["Frequencies"], "Start")
    ]
    assert sums == [
        {"Trips": 3, "Trips, full": 2, "Trips, to B": 1},
        {"Trips": 2, "Trips, full": 1, "Trips, fast": 1},
    ]


def test_a_direction_labelled_by_a_number_is_called_a_direction():
    line = abc(MIXED, back=FEW)
    ways = (replace(each, label=str(n)) for n, each in enumerate(line.directions))
    book = book_of(score(replace(line, directions=tuple(ways))))
    assert "Missed, by station: direction 0" in prose(book["Comparison"])
    assert "Direction 1, fast" in prose(book["Summary"])


def test_loads_count_only_the_places_of_buses_that_run_a_segment():
    """300 riders go from A to C, on 500 places past B, and 1,000 before it."""
    trips = every(5, 365, 385) + every(5, 362, 382, pattern=SHORT)
    line = abc(trips, [(360, 385, 0, 2, 300)], capacity=100, replications=100)
    rows = table(book_of(score(line))["Loads"], "Station")
    assert [list(row.values())[1] for row in rows] == pytest.approx([0.3, 0.6], abs=0.015)


def test_an_express_counts_on_the_segments_that_it_passes():
    line = abc([(0, EXPRESS, 385)], [(360, 385, 0, 2, 300)], capacity=1000, replications=100)
    rows = table(book_of(score(line))["Loads"], "Station")
    assert [list(row.values())[1] for row in rows] == pytest.approx([0.3, 0.3], abs=0.01)


def drawn(tab, chart):
    """A chart's source, as the values under each header."""
    area = chart.source
    rows = tab.values()[area.row : area.last_row + 1]
    columns = zip(*(row[area.column : area.last_column + 1] for row in rows), strict=True)
    return {header: values for header, *values in columns}


def test_the_time_distance_chart_names_the_stops_and_draws_each_bus_between_its_own_ends(study):
    tab = bunching(study)
    lines = drawn(tab, tab.charts[0])
    assert lines.pop("Station") == ["A", "B", "C"]
    minutes = [[time and round(time * 1440) for time in line] for line in lines.values()]
    assert minutes == [[360, 375, 390], [368, 383, None], [380, 395, 410]]


def test_the_peak_is_where_the_riders_are_though_headways_never_change():
    demand = [(270, 1020, 0, 2, 100), (1020, 1140, 0, 2, 400)]
    tab = bunching(score(abc(every(10, 270, 1200), demand)))
    _, first, *_, last = drawn(tab, tab.charts[0]).values()
    assert 1020 <= round(first[0] * 1440) < round(last[0] * 1440) <= 1140


def test_a_few_minutes_at_midnight_are_no_bar_of_their_own():
    """The last 61 minutes hold 7 trips, and the last of those minutes holds one."""
    tab = frequencies(score(abc([*every(10, 1320, 1440), (0, FULL, 1441)], replications=2)))
    bars = drawn(tab, tab.charts[0])
    assert bars["From"] == ["22:00", "23:00"]
    assert bars["Buses an hour"] == pytest.approx([6, 7 * 60 / 61])


def test_stations_and_comparison_have_a_table_for_each_direction(study, book):
    for name, stations in ("Stations", ["ABC", "CBA"]), ("Comparison", ["AB", "CB"]):
        found = [[row["Station"] for row in rows] for rows in tables(book[name], "Station")]
        assert found == [[*names, "Total"] for names in stations]
    out, back = (rows[-1]["timetable"] for rows in tables(book["Comparison"], "Station"))
    assert (out, back) == (pytest.approx(40 / 60, abs=0.12), 0)  # none leaves A after 06:20
    (own,) = table(book["Comparison"], "Method")
    assert own["Bus-hours"] == pytest.approx((3 * 30 + 15 + 29) / 60)
    assert own["Missed high, worst direction"] > out > own["Missed"]
    last = station_columns(study.line, study.outcome)[-1]
    assert (last.header, list(last.values)) == ("Direction", ["Out"] * 4 + ["Back"] * 4 + ["both"])


@pytest.mark.parametrize("direction", [0, 1])
def test_every_tab_is_drawn_where_a_direction_has_no_trips(direction):
    book = book_of(score(abc([(direction, SHORT, 400)], back=FEW, applies_to="every hour")))
    for name in "Summary", "Frequencies", "Loads", "Bunching":
        assert "No trips run." in prose(book[name])
    assert len(table(book["Departures"], "Trip")) == 1
