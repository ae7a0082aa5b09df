"""The simulation's figures and intervals against queueing theory."""

import math
from contextvars import copy_context

import numpy as np
import pytest

from benchmarks import intervals
from benchmarks.exact_queue import exact_missed, exact_queue
from tests.support import full_trips, make_line
from xlbus.model.errors import InputError
from xlbus.simulation import simulate_all
from xlbus.simulation.days import THREADS, Days
from xlbus.simulation.estimates import moments, paired_difference, ratio_estimate, share_estimate
from xlbus.study.scoring import simulate

QUEUE = make_line([(10, 0)], [(360, 960, 0, 1, 2160)], capacity=20)
EVERY_5 = np.arange(365.0, 961, 5)


def test_the_worked_queue_is_within_its_intervals():
    exact = exact_queue([18] * 120, 20)
    assert list(exact.values()) == pytest.approx([0.13847, 0.12340, 0.001202], abs=5e-6)
    total = simulate(QUEUE.with_settings(confidence=0.999), EVERY_5, replications=4000).total
    for name, answer in exact.items():
        assert getattr(total, name).low < answer < getattr(total, name).high
    assert total.missed.high - total.missed.low < 0.01


@pytest.mark.parametrize("confidence", [0.95, 0.8])
def test_intervals_cover_the_exact_answer_about_as_often_as_they_claim(confidence):
    line, exact, seeds = (
        QUEUE.with_settings(confidence=confidence),
        exact_queue([18] * 120, 20),
        200,
    )
    totals = [simulate(line, EVERY_5, 24, seed).total for seed in range(seeds)]
    three_sds = 3 * math.sqrt(confidence * (1 - confidence) / seeds)
    for name in ("missed", "refused"):
        found = [getattr(total, name) for total in totals]
        covered = np.mean([estimate.low <= exact[name] <= estimate.high for estimate in found])
        assert covered == pytest.approx(confidence, abs=three_sds)


@pytest.mark.parametrize(("load", "group", "variation"), [(31, 1, 0.2), (32, 2, 0.1)])
def test_on_busy_days_the_upper_limit_is_seldom_below_the_truth(load, group, variation):
    """About 1% are missed, and most of them on a few very busy days."""
    buses = len(intervals.DEPARTURES)
    truth = exact_missed([load] * buses, intervals.CAPACITY, group, variation)
    means, highs = intervals.estimates(load, group, variation, seeds=60)
    assert truth == pytest.approx(0.01, abs=0.005)
    assert np.mean(highs < truth) <= 0.05
    assert means.mean() == pytest.approx(truth, abs=3.5 * means.std() / math.sqrt(len(means)))
    assert highs.mean() < 1.6 * truth


def test_with_ample_capacity_the_wait_follows_from_the_headways():
    headways = np.tile([2, 10, 3], 40)
    wait = simulate(QUEUE.with_settings(capacity=999), 360 + np.cumsum(headways)).total.wait_min
    assert wait.mean == pytest.approx((headways**2).mean() / (2 * headways.mean()), rel=0.005)


@pytest.mark.parametrize("group", [1, 3])
def test_seeing_nobody_missed_does_not_prove_that_nobody_is(group):
    total = simulate(QUEUE.with_settings(capacity=999, group_size=group), EVERY_5, 10).total
    assert (total.missed.mean, total.missed.low) == (0, 0)
    assert total.missed.high == pytest.approx(-math.log(0.05) / (10 * total.riders / group))


def test_a_station_without_riders_has_no_value():
    last = simulate(QUEUE, EVERY_5, 2).stations[-1]
    assert (last.riders, last.missed, last.refused, last.wait_min) == (0, None, None, None)


def test_a_good_total_does_not_hide_a_bad_station_where_each_is_judged():
    demand = [(360, 960, 0, 1, 600), (1000, 1010, 1, 2, 6)]
    line = make_line([(5, 0), (5, 0)], demand, capacity=50)
    assert simulate(line, EVERY_5, 8).target_met
    assert not simulate(line.with_settings(applies_to="every station"), EVERY_5, 8).target_met


def test_the_target_is_judged_on_the_upper_limit():
    missed = simulate(QUEUE, EVERY_5, 8).total.missed
    for allowed, met in [((missed.mean + missed.high) / 2, False), (missed.high + 1e-6, True)]:
        assert (
            simulate(QUEUE.with_settings(service_level=1 - allowed), EVERY_5, 8).target_met is met
        )


def test_with_equal_denominators_intervals_are_those_of_student():
    one, other, ones = np.array([5.0, 7, 9]), np.array([4.0, 5, 6]), np.ones(3)
    margin = 4.302653 / math.sqrt(3)  # for a sample sd of 1
    alone = ratio_estimate(moments(one, ones).sum(axis=0), 3, 0.95)
    assert (alone.low, alone.high) == pytest.approx((7 - 2 * margin, 7 + 2 * margin))
    paired = paired_difference(np.c_[one, ones], np.c_[other, ones], 0.95)
    assert (paired.low, paired.high) == pytest.approx((2 - margin, 2 + margin))


def test_where_riders_are_missed_in_clumps_the_upper_limit_is_about_that_of_a_log_scale():
    sums = moments(np.array([9.0, 10, 11] * 3), np.full(9, 100)).sum(axis=0)
    plain, skewed = (share_estimate(sums, 9, 0.95, is_skewed=each) for each in (False, True))
    assert (skewed.mean, skewed.low) == (plain.mean, plain.low)
    assert skewed.high == pytest.approx(0.1 * math.exp(plain.high / 0.1 - 1), rel=1e-4)


def test_common_days_give_the_figures_of_each_timetable_alone_and_a_sharper_difference():
    fewer = np.linspace(365, 960, 119)
    one, other = simulate_all(Days(QUEUE), [full_trips(QUEUE, each) for each in (fewer, EVERY_5)])
    assert one.total == simulate(QUEUE, fewer).total
    beyond = one.missed_beyond(other)
    assert beyond.mean == pytest.approx(one.total.missed.mean - other.total.missed.mean)
    assert beyond.high - beyond.low < (one.total.missed.high - one.total.missed.low) / 2


def test_headways_spread_down_the_line_until_a_timepoint_evens_them():
    """Two independent runs with sd σ give a headway with sd σ√2."""
    line = make_line([(9, 0.5)] * 4, [(360, 960, 0, 4, 9)], [3], capacity=9, holding_slack=4)
    cv = simulate(line, EVERY_5).directions[0].headway_cv(range(len(EVERY_5)), EVERY_5, 60)
    one_segment = 0.5 * math.sqrt(2) / 5
    assert cv == pytest.approx(one_segment * np.sqrt([0, 1, 2, 0, 1]), abs=0.005)


def test_the_figures_are_the_same_whatever_the_threads():
    line = make_line([(9, 3)] * 2, [(360, 960, 0, 2, 900), (360, 960, 1, 2, 900)], capacity=20)

    def figures(threads, seed=1):
        THREADS.set(threads)
        outcome = simulate(line, EVERY_5, 150, seed)
        return (
            outcome.total,
            outcome.stations,
            outcome.directions[0].calls.headway_variance.tolist(),
        )

    alone = copy_context().run(figures, 1)
    assert alone == copy_context().run(figures, 2) == copy_context().run(figures, 7)
    assert alone != copy_context().run(figures, 1, seed=2)


@pytest.mark.parametrize(
    ("departures", "message"),
    [
        ([], "no departures"),
        ([-1], "minutes after midnight"),
        ([400, math.nan], "minutes after midnight"),
        ([2881], "48 hours"),
        ([400] * 20_001, "20,000 trips"),
    ],
)
def test_impossible_departures_are_refused(departures, message):
    with pytest.raises(InputError, match=message):
        simulate(QUEUE, departures)
