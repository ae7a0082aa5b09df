"""Sampled days against the distributions that they are meant to have."""

import numpy as np
import pytest
from scipy.special import kolmogorov

from tests.support import make_line
from xlbus.simulation.days import Days, Stream


def sample(demand, days, **settings):
    """Each day's riders, and each day's weight."""
    source = Days(make_line([(5, 1)] * 4, demand, capacity=50, **settings))
    sampled = [source.sample(number, 1, count=days) for number in range(days)]
    return [day.riders[0] for day in sampled], [day.weight for day in sampled]


@pytest.mark.parametrize(("group", "cv"), [(1, 0), (2.5, 0), (1, 0.3), (2.5, 0.3)])
def test_counts_have_the_variance_that_the_margin_assumes(group, cv):
    """Without day-to-day variation, variance/mean is 2g − 1."""
    days, weights = sample([(0, 60, 0, 1, 50)], 3000, group_size=group, daily_variation=cv)
    counts = [len(riders.arrival) for riders in days]
    variance = np.cov(counts, aweights=weights)
    assert np.average(counts, weights=weights) == pytest.approx(50, rel=0.03)
    assert variance == pytest.approx((2 * group - 1) * 50 + (cv * 50) ** 2, rel=0.1)


def test_one_factor_scales_the_whole_day():
    days, weights = sample([(0, 60, 0, 1, 100), (600, 660, 2, 4, 100)], 1000, daily_variation=0.2)
    counts = np.array([np.diff(riders.first) for riders in days])
    assert np.cov(counts[:, 0], counts[:, 2], aweights=weights)[0, 1] == pytest.approx(
        20**2, rel=0.15
    )


def test_a_group_arrives_together_with_one_destination():
    (riders,), _ = sample([(0, 60, 0, goal, 10_000) for goal in (1, 2, 3)], 1, group_size=3)
    _, sizes = np.unique(riders.arrival, return_counts=True)
    assert len(set(zip(riders.arrival, riders.destination, strict=True))) == len(sizes)
    geometric = [1 / 3, 2 / 9, 4 / 27]
    assert np.bincount(sizes)[1:4] / len(sizes) == pytest.approx(geometric, abs=0.015)


def test_rows_that_overlap_add_up_and_each_keeps_its_own_times_and_destination():
    rows = [(0, 60, 1, 2, 9000), (30, 120, 1, 3, 500), (45, 50, 1, 4, 20_000)]
    (riders,), _ = sample([*rows, *rows], 1)
    assert list(np.diff(riders.first)) == [0, len(riders.arrival), 0, 0, 0]
    assert np.all(np.diff(riders.arrival) >= 0)
    for start, end, _, destination, mean in rows:
        times = riders.arrival[riders.destination == destination]
        assert len(times) == pytest.approx(2 * mean, abs=4 * np.sqrt(2 * mean))
        distance = abs((times - start) / (end - start) - np.linspace(0, 1, len(times))).max()
        assert kolmogorov(distance * np.sqrt(len(times))) > 0.001


def test_timetables_of_any_length_share_a_day_and_the_search_never_sees_it():
    days = Days(make_line([(5, 1)], [(0, 60, 0, 1, 50)], capacity=50))
    short, long, searched = days.sample(3, 5), days.sample(3, 9), days.sample(3, 5, Stream.SEARCH)
    assert np.array_equal(short.riders[0].arrival, long.riders[0].arrival)
    assert np.array_equal(short.traffic, long.traffic[:, :5])
    assert not set(short.riders[0].arrival) & set(searched.riders[0].arrival)
