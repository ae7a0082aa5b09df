"""What is called met is met, and what is advised holds."""

import re

import numpy as np
import pytest

import xlbus
from benchmarks.exact_queue import exact_missed
from tests.study.lines import peaked, warned
from tests.support import full_trips, make_line
from xlbus.planning.search.target import Target
from xlbus.simulation.days import Days

# With a bus every five minutes, which is 120 trips, the exact queue misses 13.85%.
QUEUE = make_line([(10, 0)], [(360, 960, 0, 1, 2160)], capacity=20)
EVERY_5 = np.arange(365, 961, 5)


def lucky(line, trips, margins=1):
    """The line with a seed on whose days a plan of so many trips seems to meet the target."""

    def seems_met(line, departures):
        missed = xlbus.simulate(line, departures).total.missed
        return missed.mean + margins * (missed.high - missed.mean) <= line.settings.allowed_missed

    even = xlbus.plan(line, "even-load", trips)
    seeds = (line.with_settings(seed=seed) for seed in range(2000))
    return next(
        each
        for each in seeds
        if seems_met(each, even) and seems_met(each, xlbus.plan(each, trips=trips))
    )


def test_a_plan_that_passes_by_luck_gets_another_trip():
    line = lucky(QUEUE.with_settings(service_level=0.865, replications=30), 120)
    study = xlbus.run(line)
    assert (study.target_met, study.plan.out_of_reach) == (True, False)
    assert 120 < study.plan.trips <= 122


@pytest.mark.parametrize("limit", [{"min_headway_min": 5}, {"trips": 120}])
def test_a_plan_that_passes_by_luck_is_not_called_met_where_no_further_trip_fits(limit):
    line = lucky(QUEUE.with_settings(service_level=0.867, replications=10, **limit), 120)
    study = xlbus.run(line)
    assert (study.plan.trips, study.target_met) == (120, False)
    assert study.plan.out_of_reach or "trips" in limit
    assert warned(study, "the 10 that are reported here were lucky ones")


def test_a_small_sample_is_not_taken_at_its_word_however_clear_it_looks():
    line = lucky(QUEUE.with_settings(service_level=0.875, replications=2), 120, margins=3)
    assert not xlbus.run(line.with_settings(trips=120)).target_met
    assert xlbus.plan(line).trips > 120


@pytest.mark.parametrize("seed", [3, 4])
def test_a_plan_made_on_ten_days_of_changing_demand_truly_meets_the_target(seed):
    settings = {"capacity": 50, "daily_variation": 0.2, "replications": 10, "seed": seed}
    study = xlbus.run(make_line([(10, 0)], [(360, 540, 0, 1, 1200)], **settings))
    loads = np.diff(study.plan.departures, prepend=360) * 1200 / 180
    assert study.target_met
    assert exact_missed(loads.round(1).tolist(), 50, variation=0.2) <= 0.05


@pytest.mark.parametrize(("margins_to_spare", "days"), [(5, {100}), (1.1, {300, 1000})])
def test_only_a_close_call_needs_further_days(margins_to_spare, days):
    reported = xlbus.simulate(QUEUE, EVERY_5)
    missed = reported.total.missed
    allowed = missed.mean + margins_to_spare * (missed.high - missed.mean)
    target = Target(allowed, allowed)
    assert target.validation(Days(QUEUE), full_trips(QUEUE, EVERY_5), reported).days in days


def test_a_call_that_stays_close_is_decided_on_a_thousand_days():
    target, reported = Target(0.1385, 0.1385), xlbus.simulate(QUEUE, EVERY_5)
    assert target.missed_over_allowed(reported) == pytest.approx(
        [reported.total.missed.high / 0.1385]
    )
    assert target.validation(Days(QUEUE), full_trips(QUEUE, EVERY_5), reported).days == 1000


@pytest.mark.parametrize(
    ("settings", "also"),
    [
        ({"trips": 24}, {}),
        ({"trips": 19}, {"trips": None}),
        ({"method": "riano"}, {"method": "calibrated"}),
    ],
)
def test_the_fleet_that_is_advised_meets_the_target_with_all_else_that_is_advised(settings, also):
    line = peaked(stations=3, riders=1800, fleet=4, return_min=30, replications=20, **settings)
    advice = re.search(
        r"A fleet of (\d+) would meet the target(.*?)\.", str(xlbus.run(line).warnings)
    )
    assert ("Trips cleared" in advice[2], "calibrated" in advice[2]) == (
        "trips" in also,
        "method" in also,
    )
    assert xlbus.run(line.with_settings(fleet=int(advice[1]), **also)).target_met
