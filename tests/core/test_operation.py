"""Punctuality, late buses, patterns and hours in simulation, against answers worked by hand."""

import numpy as np
import pytest
from scipy.special import ndtr

from tests.support import both_ways, full_trips, make_line
from xlbus.model.timetable import Pattern, Timetable, Trip
from xlbus.planning.plans import Plan
from xlbus.simulation import one_day
from xlbus.simulation.days import Days
from xlbus.study.scoring import simulate

EVERY_10 = np.arange(300, 1021, 10)
SHORT, EXPRESS = Pattern("short", (0, 1)), Pattern("express", (0, 2))


def scored(line, trips, days=100):
    return simulate(line, Plan.given(line, Timetable(trips)), days)


def a_b_c(*journeys, **settings):
    """Ten minutes a segment, and riders from 06:00 to 16:00."""
    demand = [(360, 960, *journey, 1200) for journey in journeys]
    return make_line([(10, 0)] * 2, demand, **{"capacity": 999} | settings)


def test_worked_wait_for_buses_that_leave_off_their_time():
    wait = simulate(a_b_c((0, 1), departure_sd_min=2), EVERY_10, 300).total.wait_min
    assert wait.mean == pytest.approx((100 + 8) / 20, abs=0.03)


def test_no_trip_leaves_before_the_one_ahead_on_its_pattern_but_patterns_pass_freely():
    line = a_b_c((0, 1), departure_sd_min=20)
    trips = [*full_trips(line, EVERY_10), *(Trip(0, SHORT, time + 5) for time in EVERY_10)]
    leaving = one_day(Days(line), Timetable(trips))[0][:, 0]
    assert min(np.diff(leaving[::2]).min(), np.diff(leaving[1::2]).min()) == 0
    assert np.diff(leaving).min() < 0


@pytest.mark.parametrize(
    ("departure_sd", "late"), [(0, 0.1056), (3, ndtr(-5 / np.sqrt(4**2 + 2 * 3**2)))]
)
def test_worked_share_of_returns_that_leave_late(departure_sd, late):
    """A late bus gives up its layover, and leaving off its own time is not leaving late."""
    settings = {"capacity": 9, "departure_sd_min": departure_sd, "confidence": 0.999}
    line = both_ways(make_line([(30, 4)], [(0, 9, 0, 1, 1)], **settings))
    out = np.arange(100, 2800, 100)
    there, back = scored(line, full_trips(line, out, out + 35), 600).directions
    assert there.late.mean == 0
    assert back.late.low < late < back.late.high < back.late.low + 0.025


def test_a_trip_whose_bus_is_in_leaves_ahead_of_an_earlier_one_whose_bus_is_not():
    line = both_ways(a_b_c((0, 1)))
    trips = [(0, 360, 1), (1, 370, 1), (1, 375, 2)]
    timetable = Timetable(Trip(way, line.directions[way].full, *rest) for way, *rest in trips)
    assert one_day(Days(line), timetable)[1].tolist() == [[380, 390, 400], [375, 385, 395]]


def test_too_little_layover_shows_as_riders_missed():
    line = both_ways(make_line([(30, 6)], [(360, 960, 0, 1, 2400)], capacity=50))
    tight, ample = (
        scored(line.with_settings(layover_min=rest), full_trips(line, EVERY_10, EVERY_10))
        for rest in (0, 20)
    )
    assert (tight.late.low > 0.4, ample.late.high < 0.01) == (True, True)
    assert tight.missed_beyond(ample).low > 0.02


def test_both_directions_have_the_same_busy_days_and_riders_of_their_own():
    days = Days(both_ways(a_b_c((0, 1), daily_variation=0.2)))
    out, back = np.transpose(
        [[len(way.arrival) for way in days.sample(n, 1).riders] for n in range(100)]
    )
    assert np.std(out - back) == pytest.approx(np.sqrt(2 * 1200), rel=0.25)


def test_each_direction_must_meet_the_target_by_itself():
    line = both_ways(a_b_c((0, 1)), make_line([(10, 0)] * 2, [(900, 1100, 0, 1, 40)], capacity=9))
    outcome = scored(line, full_trips(line, EVERY_10, EVERY_10), 20)
    assert outcome.total.missed.high < 0.05
    assert [each.target_met for each in (*outcome.directions, outcome)] == [True, False, False]


@pytest.mark.parametrize(("destination", "wait", "by_short"), [(2, 5, 0), (1, 3.4, 0.8)])
def test_worked_short_turn(destination, wait, by_short):
    line = a_b_c((0, destination))
    trips = [*full_trips(line, EVERY_10), *(Trip(0, SHORT, time + 8) for time in EVERY_10)]
    (outcome,) = scored(line, trips).directions
    assert outcome.total.wait_min.mean == pytest.approx(wait, abs=0.03)
    assert outcome.calls.load[1::2, 0].sum() / outcome.total.riders == pytest.approx(
        by_short, abs=0.005
    )
    assert outcome.total.missed.mean == outcome.total.refused.mean == 0


@pytest.mark.parametrize(("stop_time_s", "ride"), [(30, 19.5), (900, 10)])
def test_an_express_saves_the_stop_time_but_no_segment_takes_less_than_none(stop_time_s, ride):
    line = a_b_c((0, 2), stop_time_s=stop_time_s)
    assert scored(line, [Trip(0, EXPRESS, 960), *full_trips(line, [0])], 2).ride_min == ride
    assert np.array_equal(
        line.directions[0].schedule(0, EXPRESS), [0, np.nan, ride], equal_nan=True
    )


@pytest.mark.parametrize("order", [1, -1])
def test_buses_that_leave_together_board_in_the_order_listed(order):
    line = a_b_c((0, 1), capacity=9999)
    trips = [Trip(0, SHORT, 960), *full_trips(line, [960])][::order]
    (outcome,) = scored(line, trips, 2).directions
    assert list(outcome.calls.load[:2, 0]) == [outcome.total.riders, 0]


def test_a_good_day_does_not_hide_a_bad_hour_where_each_is_judged():
    """Those who come after the last bus are a fortieth of the day, and a third of an hour."""
    line = make_line([(10, 0)], [(360, 900, 0, 1, 1110), (900, 960, 0, 1, 90)], capacity=60)
    departures = range(370, 941, 10)
    assert simulate(line, departures).target_met
    outcome = simulate(line.with_settings(applies_to="every hour"), departures)
    assert not outcome.target_met
    missed = [hour.missed.mean for hour in outcome.directions[0].hours]
    assert missed == pytest.approx([0] * 9 + [1 / 3], abs=0.02)


@pytest.mark.parametrize(
    ("riders", "edges"),
    [
        ([50, 50, 50], [6, 7, 8, 9]),
        ([49, 50, 50], [6, 8, 9]),
        ([50, 50, 49], [6, 7, 9]),
        ([20, 20, 20, 50], [6, 9, 10]),
        ([20, 20], [6, 8]),
    ],
)
def test_an_hour_with_less_than_a_busload_is_pooled_with_its_neighbour(riders, edges):
    demand = [(370 + 60 * hour, 410 + 60 * hour, 0, 1, n) for hour, n in enumerate(riders)]
    line = make_line([(10, 0)], demand, capacity=50, applies_to="every hour")
    hours = simulate(line, EVERY_10, 2).directions[0].hours
    assert [hours[0].start / 60, *(hour.end / 60 for hour in hours)] == edges
