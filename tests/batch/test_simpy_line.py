"""Two simulators that share no code must tell the same story."""

import numpy as np
import pytest

from benchmarks.agreement import gaps
from benchmarks.simpy_line import SimpyLine
from tests.support import make_line, with_parts
from xlbus.model.travel import TravelTimes
from xlbus.study.scoring import simulate

DEPARTURES = np.arange(365, 480, 6)
DEMAND = [
    (360, 420, 0, 2, 120),
    (360, 420, 0, 4, 60),
    (420, 480, 0, 1, 90),
    (370, 480, 1, 3, 170),
    (400, 450, 1, 4, 40),
    (380, 500, 2, 4, 150),
    (390, 510, 3, 4, 130),
]


def crowded(**options):
    """Full buses, bunching, a slow hour, and riders who come after the last bus."""
    line = make_line([(5, 2)] * 4, DEMAND, capacity=20, replications=2000, **options)
    travel = TravelTimes.of([[(0, 5, 2), (420, 7, 3)]] * 4)
    return with_parts(line, travel=travel)


@pytest.mark.parametrize(
    "options",
    [{}, {"timepoints": [2], "holding_slack": 1}, {"group_size": 2, "daily_variation": 0.2}],
    ids=["plain", "holding", "groups and variation"],
)
def test_the_simpy_model_agrees_within_sampling_error(options):
    line = crowded(**options)
    days = SimpyLine(line, DEPARTURES).simulate(150)
    for measure, (theirs, ours, errors) in gaps(days, simulate(line, DEPARTURES), 0.95).items():
        assert ours > 0, measure
        assert abs(errors) < 3.5, (measure, theirs, ours)


def test_the_comparison_notices_two_seats():
    line = crowded()
    days = SimpyLine(line.with_settings(capacity=18), DEPARTURES).simulate(60)
    assert gaps(days, simulate(line, DEPARTURES), 0.95)["missed"][2] > 3.5
