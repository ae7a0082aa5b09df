from itertools import combinations, pairwise

import numpy as np
import pytest
from scipy.stats import norm

from xlbus.planning.calibration.by_trips.least_overflow import (
    DepartureGrid,
    GridLoads,
    least_overflow_path,
)
from xlbus.planning.calibration.by_trips.trip_count import fewest_trips
from xlbus.planning.calibration.overflow import Bus


def test_the_cheapest_path_is_the_best_of_all_timetables():
    riders = np.cumsum(np.append(0, np.random.default_rng(3).uniform(2, 40, 14)))[:, None]
    places = np.arange(len(riders))

    def cost(path):
        load = np.array([riders[b, 0] - riders[a, 0] for a, b in pairwise([0, *path])])
        z = (load - 70) / np.sqrt(load)
        excess = norm.pdf(z) + z * norm.cdf(z)
        return (np.sqrt(load) * excess * (1 + 4 * excess)).sum()

    grid = DepartureGrid(places * 1.0, places * 0, places - 1, places * 0, 6)
    found = least_overflow_path(
        grid, GridLoads(riders, riders * 0, riders * 0 + 1), Bus(70.0, 1.0, 0.0, 4.0), 0.0, 4
    )
    best = min(([*path, 14] for path in combinations(range(1, 14), 3)), key=cost)
    assert found.tolist() == best


@pytest.mark.parametrize("answer", [10, 11, 57, 300, 2000])
@pytest.mark.parametrize("steepness", [1.5, 9, 60])
@pytest.mark.parametrize("guess", [10, 100, 1000])
def test_finds_the_fewest_that_will_do(answer, steepness, guess):
    assert fewest_trips(lambda n: ((answer - 0.5) / n) ** steepness, 10, 2000, guess) == answer


def test_gives_up_where_more_trips_stop_helping():
    tried = []
    assert fewest_trips(lambda n: tried.append(n) or 2 + (50 / n) ** 9, 10, 5000, 50) is None
    assert max(tried) < 500
