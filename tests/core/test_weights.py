import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import ndtr

from tests.core.strategies import lines, minutes, seeded
from tests.support import make_line
from xlbus.model.settings import Settings
from xlbus.model.travel import TravelTimes
from xlbus.planning.lag_weights import lag_weights, loss, weights
from xlbus.planning.loads import lagged_loads, minimum_supply, safe_load

Z95 = 1.6448536269514722


@pytest.mark.parametrize(
    ("mean", "sd", "expected"),
    [
        (30, 0, [0.5, 0.5, 0]),
        (55, 10, [0.116299, 0.850734, 0.032966]),
        (90, 20, [0.009768, 0.490231, 0.490231, 0.009768]),
    ],
)
def test_worked_weights(mean, sd, expected):
    hours = 60 * np.arange(len(expected) + 1)
    assert weights(0, 60, mean, sd, hours) == pytest.approx(expected, abs=1e-6)


def test_loss_is_the_expected_excess():
    for u in (20, 50, 65):
        excess, _ = quad(lambda time: ndtr((50 - time) / 8), u, 200)
        assert loss(float(u), 50.0, 8.0) == pytest.approx(excess)
    assert [loss(20.0, 50.0, 0.0), loss(65.0, 50.0, 0.0)] == [30, 0]


@seeded(60)
@given(minutes(0, 600), minutes(1, 120), minutes(0, 200), minutes(0, 30), st.integers(1, 90))
def test_weights_sum_to_one_and_are_the_normal_averaged_over_the_period(
    start, length, mean, sd, period
):
    travel = TravelTimes.of([[(0, mean, sd)], [(0, 1, 0)]])
    _, (_, t, w) = lag_weights(travel, 0, np.array([start]), np.array([start + length]), period)
    assert w.sum() == pytest.approx(1, abs=1e-7)
    leaving = start + length * (np.arange(2000) + 0.5) / 2000
    passed = ndtr(((t[:, None] + 1) * period - leaving - mean) / max(sd, 1e-9)).mean(axis=1)
    assert np.cumsum(w) == pytest.approx(passed, abs=1e-3)


def test_weights_follow_a_bus_that_leaves_in_the_middle_of_its_period():
    """At 06:30 the first segment takes 40 minutes, and at 07:10 the second takes 35."""
    segments = [[(0, 10, 0), (380, 40, 0)], [(0, 5, 0), (425, 35, 0), (440, 9, 0)], [(0, 1, 0)]]
    *_, (_, t, w) = lag_weights(
        TravelTimes.of(segments), 0, np.array([360.0]), np.array([420.0]), 60
    )
    assert (list(t), list(w)) == ([7, 8], [0.75, 0.25])


def test_riders_load_a_segment_when_they_reach_it():
    demand = [(360, 420, 0, 2, 400), (360, 420, 0, 1, 30), (420, 480, 1, 2, 50)]
    loads = lagged_loads(make_line([(15, 0), (10, 0)], demand, capacity=50).directions[0])
    assert loads[:, 6:] == pytest.approx(np.array([[430, 0], [300, 150]]))


@seeded(25)
@given(lines())
def test_lagged_loads_count_each_rider_once_on_each_segment_of_the_ride(line):
    (direction,) = line.directions
    demand = direction.demand
    crossing = [
        demand.riders[(demand.origin <= segment) & (segment < demand.destination)].sum()
        for segment in range(direction.travel.segments)
    ]
    assert lagged_loads(direction).sum(axis=1) == pytest.approx(crossing)


def test_worked_minimum_supply():
    assert minimum_supply(1000, 0.95) == pytest.approx(1052.0148, abs=1e-4)


@pytest.mark.parametrize("level", [0.5, 0.95, 0.9999])
@pytest.mark.parametrize("variation", [0, 0.2, 1 / Z95, 1])
def test_the_safe_load_with_its_margin_just_fills_a_bus(level, variation):
    settings = Settings(capacity=80, service_level=level, group_size=2, daily_variation=variation)
    assert minimum_supply(safe_load(settings), level, 3, variation) == pytest.approx(80)
