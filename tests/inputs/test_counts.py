import csv
from dataclasses import replace

import numpy as np
import pytest

import xlbus
from tests.inputs.sample import CLEAN, flows, folder, mapped, only_problem, read, tabs, warned
from tests.support import shared
from xlbus.inputs import read_source
from xlbus.inputs.files.sources import Source
from xlbus.model.clock import clock

HEADER = ["start", "end", "station", "boardings", "alightings"]
NAMES = ["Norte", "Álamo", "Plaza Mayor", "Sur"]


def counted(rows, minutes=0, header=HEADER, **changes):
    travel = [["from", "to", "mean", "sd"], *([*NAMES[i : i + 2], minutes, 0] for i in range(3))]
    return tabs(**{"Demand": None, "Travel_times": travel, "Counts": [header, *rows]} | changes)


def morning(*pairs):
    return [["6:00", "7:00", name, *pair] for name, pair in zip(NAMES, pairs, strict=True)]


BALANCED = morning((100, 0), (60, 40), (20, 30), (0, 110))
# 40% of those aboard alight at the second station, and 30 of 120 at the third.
SHARED_OUT = {(0, 1): 40, (0, 2): 15, (0, 3): 45, (1, 2): 15, (1, 3): 45, (2, 3): 20}


def pairs_of(line):
    return {key[2:]: riders for key, riders in flows(line).items()}


@pytest.mark.parametrize(
    "header",
    [HEADER, ["From", "To", "Stop", "Ons", "Offs"], ["Inicio", "Fin", "Parada", "Suben", "Bajan"]],
)
def test_riders_alight_in_proportion_from_all_aboard(header):
    line = read(counted([*BALANCED, ["Total", None, None, 180, 180]], header=header))
    assert pairs_of(line) == SHARED_OUT
    assert line.warnings == ()


def test_an_imbalance_is_scaled_away_and_sized():
    line = read(counted(morning((100, None), (60, 20), (20, 15), (None, 55))))
    assert pairs_of(line) == SHARED_OUT
    assert len(line.warnings) == 1
    assert warned(line, "180 boardings", "90 alightings", "50.0%")


def test_no_more_alight_than_are_aboard():
    line = read(counted(morning((10, 0), (90, 50), (0, 0), (0, 50))))
    assert pairs_of(line) == {(0, 1): 10, (1, 3): 90}


def test_riders_who_cannot_exist_are_left_out():
    line = read(counted(morning((100, 7), (60, 40), (20, 30), (7, 110))))
    assert pairs_of(line) == SHARED_OUT
    assert warned(line, "7 boardings at the last")
    assert warned(line, "7 alightings at the first")


def test_counts_are_matched_in_dispatch_time():
    """With an hour between stations, each hour's riders alight one, or three, hours later."""
    rows = [
        ["6:00", "7:00", "Norte", 100, 0],
        ["7:00", "8:00", "Norte", 50, 0],
        ["7:00", "8:00", "Álamo", 0, 100],
        ["10:00", "11:00", "Sur", 0, 50],
    ]
    assert flows(read(counted(rows, minutes=60))) == {(360, 420, 0, 1): 100, (420, 480, 0, 3): 50}


def test_a_loop_boards_at_its_start_and_alights_at_its_end():
    two_rows = mapped(lambda cell: "Norte" if cell == "Sur" else cell, counted(BALANCED))
    one_row = two_rows | {"Counts": [HEADER, ["6:00", "7:00", "Norte", 100, 110], *BALANCED[1:3]]}
    for line in map(read, (two_rows, one_row)):
        assert pairs_of(line) == SHARED_OUT
        assert line.warnings == ()


def test_blank_counts_are_reported():
    line = read(counted(morning((100, 0), (None, None), (0, 0), (0, None))))
    assert pairs_of(line) == {(0, 3): 100}
    assert warned(line, "Counts!D3", "3 cells")
    assert warned(line, "no alightings")


def test_counts_are_used_where_demand_is_empty():
    empty = [["Demand"], ["Riders on one day."], CLEAN["Demand"][0]]
    assert pairs_of(read(counted(BALANCED, Demand=empty))) == SHARED_OUT


def test_demand_overrules_counts_whatever_their_faults():
    line = read(counted([["x"] * 5], Demand=CLEAN["Demand"]))
    assert line.directions[0].demand.total == 2574.5
    assert warned(line, "Counts: not used")


def test_errors():
    assert only_problem(counted(morning((9, 0), (0, -1), (0, 0), (0, 9)))).startswith("Counts!E3")
    assert "no riders" in only_problem(counted(morning(*[(None, None)] * 4)))


def without_demand(name, **files):
    source = Source.at(shared(f"lines/{name}"))
    kept = {file: data for file, data in source.csv_files.items() if file != "demand.csv"}
    return read_source(replace(source, csv_files=kept | files)).line


def door_counts(line, minutes):
    """What counters would record: each rider alights after the mean ride from where they board."""
    ons, offs = np.zeros((2, 2880 // minutes, len(line.directions[0].route)))
    for arrivals in line.directions[0].arrivals():
        moments = np.arange(arrivals.edges[0], arrivals.edges[-1]) + 0.5
        period = np.searchsorted(arrivals.edges, moments) - 1
        riders = arrivals.riders[period] / np.diff(arrivals.edges)[period, None]
        np.add.at(ons[:, arrivals.origin], (moments // minutes).astype(int), riders.sum(axis=1))
        path = line.directions[0].travel.follow(moments, arrivals.origin)
        for station, (times, _) in enumerate(path, start=arrivals.origin):
            np.add.at(offs[:, station], (times // minutes).astype(int), riders[:, station])
    return [
        [
            clock(p * minutes),
            clock((p + 1) * minutes),
            line.directions[0].route.names[s],
            ons[p, s],
            offs[p, s],
        ]
        for p, s in np.argwhere(ons + offs > 0).tolist()
    ]


def round_trip(name, minutes, method):
    """The share missed that a plan from counts reports, and the share that it really misses."""
    truth = xlbus.read(shared(f"lines/{name}"))
    files = folder({"Counts": [HEADER, *door_counts(truth, minutes)]}).csv_files
    line = without_demand(name, **files)
    assert line.directions[0].demand.total == pytest.approx(truth.directions[0].demand.total)
    departures = xlbus.plan(line, method=method).departures
    return [xlbus.simulate(x, departures, replications=40).total.missed.mean for x in (line, truth)]


@pytest.mark.parametrize(
    ("name", "minutes"), [("xiamen_230", 15), ("xiamen_239", 15), ("bengaluru_purple", 60)]
)
def test_a_plan_from_counts_holds_on_the_true_demand(name, minutes):
    reported, real = round_trip(name, minutes, "riano")
    assert reported == pytest.approx(real, abs=0.01)


@pytest.mark.parametrize("name", ["geneva_3", "geneva_5", "mbta_blue"])
def test_real_counts_plan_and_keep_their_boardings(name):
    line = without_demand(name)
    with shared(f"lines/{name}/counts.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for origin, station in enumerate(line.directions[0].route.names[:-1]):
        boardings = sum(float(row["boardings"]) for row in rows if row["station"] == station)
        assert line.directions[0].demand.riders[
            line.directions[0].demand.origin == origin
        ].sum() == pytest.approx(boardings)
    from_demand = xlbus.plan(xlbus.read(shared(f"lines/{name}")), method="riano")
    trips = len(xlbus.plan(line, method="riano").departures)
    assert trips == pytest.approx(len(from_demand.departures), rel=0.05)
