"""Two simulators that share no code must tell the same story."""

from functools import partial

import numpy as np
import pytest

from benchmarks.agreement import gaps
from benchmarks.simpy_line import SimpyLine
from tests.support import both_ways, full_trips, make_line, with_parts
from xlbus.model.timetable import Pattern, Timetable, Trip
from xlbus.model.travel import TravelTimes
from xlbus.planning.plans import Plan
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
    line = make_line([(5, 2)] * 4, DEMAND, capacity=20, replications=1000, **options)
    travel = TravelTimes.of([[(0, 5, 2), (420, 7, 3)]] * 4)
    return with_parts(line, travel=travel)


def one_way(**options):
    line = crowded(timetable=DEPARTURES, **options)
    return line, Plan.given(line, line.own_timetable)


def two_way():
    """Short turns that pass a timepoint, expresses, empty runs and hardly any layover."""
    options = {"layover_min": 1, "departure_sd_min": 2, "stop_time_s": 120}
    line = both_ways(crowded(timepoints=[2], **options), crowded())
    short, express = Pattern("short", (1, 2, 3)), Pattern("express", (0, 2, 4))
    trips = [
        *full_trips(line, range(365, 480, 10), range(362, 480, 8)),
        *(Trip(0, short, time) for time in range(378, 480, 15)),
        *(Trip(way, express, time) for way in (0, 1) for time in range(369, 450, 12)),
    ]
    return line, Plan.given(line, Timetable(trips))


@pytest.mark.parametrize(
    "case",
    [
        one_way,
        partial(one_way, timepoints=[2], holding_slack=1),
        partial(one_way, group_size=2, daily_variation=0.2, departure_sd_min=4),
        two_way,
    ],
    ids=["plain", "holding", "a rough street", "two directions and patterns"],
)
def test_the_simpy_model_agrees_within_sampling_error(case):
    line, plan = case()
    days = SimpyLine(line, plan).simulate(120)
    for measure, (theirs, ours, errors) in gaps(days, simulate(line, plan), 0.95).items():
        assert ours > 0, measure
        assert abs(errors) < 3.5, (measure, theirs, ours)


@pytest.mark.parametrize(
    ("case", "change", "measure"),
    [(one_way, {"capacity": 18}, "missed"), (two_way, {"stop_time_s": 0}, "late")],
)
def test_the_comparison_notices_two_seats_or_an_express_that_saves_no_time(case, change, measure):
    line, plan = case()
    days = SimpyLine(line.with_settings(**change), plan).simulate(50)
    assert gaps(days, simulate(line, plan), 0.95)[measure][2] > 3.5
