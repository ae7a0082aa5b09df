"""Blocks and duties, against worked examples, brute force and a checker of their own."""

import math

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import xlbus
from benchmarks.schedule_checker import Agency
from tests.scheduling.agencies import at_random, clock, folder_of, scheduled
from xlbus.schedules.sources import read_service_at
from xlbus.scheduling import flow, solver
from xlbus.scheduling.vehicles import Blocks


def test_worked_bus_that_passes_the_depot_every_hour_needs_two_drivers(tmp_path):
    trips = [f"t{hour},1,D,{hour}:00,D,{hour + 1}:00" for hour in range(6, 14)]
    found = xlbus.schedule(folder_of(tmp_path, trips), layover_min=0)
    assert (found.fleet, found.duties, found.paid_hours, found.least_paid_hours) == (1, 2, 16, 16)


def test_worked_split_duty_is_legal_until_it_ends_at_half_past(tmp_path):
    def ending(time):
        return xlbus.schedule(folder_of(tmp_path, ["a,1,D,6:00,D,10:00", f"b,1,D,14:00,D,{time}"]))

    [duty] = ending("18:00").drivers
    assert (duty.signs_off - duty.signs_on, duty.work_min, duty.paid_min) == (730, 490, 495)
    assert (ending("18:30").duties, ending("18:30").least_paid_hours) == (2, 16)


def test_an_empty_run_is_the_great_circle_rounded_up_and_nothing_under_300_m(tmp_path):
    """A tenth of a degree of latitude is 11.12 km, which takes 29.01 minutes at 23 km/h."""
    places = "D,45,7", "far,45.1,7", "bay,45.0026,7"
    found = scheduled(folder_of(tmp_path, ["a,1,far,6:00,bay,7:00"], places))
    assert (found["platform_hours"], found["empty_hours"], found["today"]) == (1.5, 0.5, None)


def test_a_pair_with_no_position_and_no_run_goes_by_way_of_other_places(tmp_path):
    def fleet(second):
        trips = "a,1,A,6:00,A,7:00", f"b,1,B,{clock(second)},B,9:00"
        return scheduled(folder_of(tmp_path, trips, "DAB", ["D,A,10", "B,D,7"]))["fleet"]

    assert (fleet(420 + 17 + 5), fleet(420 + 17 + 4)) == (1, 2)


def best_blocks(agency):
    """The buses, platform minutes and empty minutes of an assignment on every pair of trips."""
    trips = agency.trips
    runs = [(t["departure"] - agency.pull_out(t), agency.pull_in(t) - t["arrival"]) for t in trips]
    changes = np.zeros((len(trips), len(trips), 3))
    for a, b in zip(*np.triu_indices(len(trips), 1), strict=True):
        one, other = trips[a], trips[b]
        if agency.may_follow(one, other):
            changes[a, b, 0], gap = -1, other["departure"] - one["arrival"]
            if not agency.goes_home(one, other):
                stays = gap, min(agency.travel(one["to"], other["from"]), gap)
                changes[a, b, 1:] = np.subtract(stays, runs[a][1] + runs[b][0])
    in_service = sum(trip["arrival"] - trip["departure"] for trip in trips)
    alone = len(trips), in_service + np.sum(runs), np.sum(runs)
    return alone + changes[linear_sum_assignment(changes @ [1e10, 1e5, 1])].sum(axis=0)


@pytest.mark.parametrize("few_arcs", [flow._FEW_ARCS, 0], ids=["all arcs at once", "as they pay"])
@pytest.mark.parametrize("seed", range(15))
def test_blocks_equal_an_assignment(tmp_path, monkeypatch, seed, few_arcs):
    monkeypatch.setattr(flow, "_FEW_ARCS", few_arcs)
    agency = Agency(at_random(tmp_path, seed, 60))
    found = Blocks.anew(read_service_at(tmp_path))
    figures = found.fleet, found.platform_hours * 60, found.empty_hours * 60
    assert figures == pytest.approx(best_blocks(agency))


def partitions(count):
    """Every way to put so many things into groups, as the group of each."""
    ways = [[]]
    for _ in range(count):
        ways = [[*way, group] for way in ways for group in range(max(way, default=-1) + 2)]
    return ways


def checked(folder):
    agency, found = Agency(folder), scheduled(folder)
    agency.check(found)
    return agency, found


@pytest.mark.parametrize("seed", range(25))
def test_small_cases_equal_brute_force_in_pay_and_then_in_pieces(tmp_path, seed):
    agency, found = checked(at_random(tmp_path, seed, 7))
    names = [each["trip"] for each in found["trips"]]
    outings = list(agency.outings({each["trip"]: each["vehicle"] for each in found["trips"]}))

    def totals(duties):
        pieces = agency.pieces(outings, dict(zip(names, duties, strict=True)))
        if pieces is None:
            return math.inf, 0
        return round(sum(map(agency.pay, pieces.values())), 6), sum(map(len, pieces.values()))

    assert totals([each["duty"] for each in found["trips"]]) == min(map(totals, partitions(7)))


@pytest.mark.parametrize("seed", range(100, 110))
def test_larger_cases_are_legal_and_near_their_bound(tmp_path, seed):
    _, found = checked(at_random(tmp_path, seed, 35))
    assert found["paid_hours"] <= 1.1 * found["least_paid_hours"]


@pytest.mark.parametrize(("seed", "count"), [*((seed, 7) for seed in range(12)), (100, 35)])
def test_the_bound_holds_when_the_search_has_found_nothing(tmp_path, monkeypatch, seed, count):
    """The bound is never given as more than the pay, which could hide a wrong one."""
    _, good = checked(at_random(tmp_path, seed, count))
    monkeypatch.setattr(
        "xlbus.scheduling.duties.cheapest_duties",
        lambda work, *_: list(np.arange(len(work.start))[:, None]),
    )
    assert checked(tmp_path)[1]["least_paid_hours"] <= good["paid_hours"] + 1e-9


def test_the_same_seed_gives_the_same_result(tmp_path):
    assert checked(at_random(tmp_path, 100, 30))[1] == checked(at_random(tmp_path, 100, 30))[1]


@pytest.mark.parametrize(
    ("key", "values"), [("duty", [1, 1, 1]), ("vehicle", [1, 1, 1]), ("trip", ["a", "b", "b"])]
)
def test_the_checker_refuses_a_wrong_schedule(tmp_path, key, values):
    trips = "a,1,D,6:00,D,7:00", "b,1,D,6:30,D,7:30", "c,1,D,7:10,D,8:00"
    agency, found = checked(folder_of(tmp_path, trips))
    for each, value in zip(found["trips"], values, strict=True):
        each[key] = value
    with pytest.raises(AssertionError):
        agency.check(found | {"duties": len({each["duty"] for each in found["trips"]})})


def test_where_the_solver_fails_the_duties_stand_with_a_weaker_bound(tmp_path, monkeypatch):
    monkeypatch.setattr(solver.Highs, "run", lambda _: None)
    trips = [f"t{hour},1,D,{hour}:00,D,{hour + 1}:00" for hour in range(6, 14)]
    found = xlbus.schedule(folder_of(tmp_path, trips), layover_min=0)
    assert 8 <= found.least_paid_hours < found.paid_hours == 16
