"""Every method keeps every limit, or says truly why it cannot."""

from contextlib import suppress
from itertools import pairwise

import pytest
from hypothesis import given, note
from hypothesis import strategies as st

from tests.core.plain_limits import assert_keeps_limits_or_refuses_truly, fewest_trips
from tests.core.strategies import LIMITS, bands, lines, seeded
from tests.support import both_ways, make_line, with_parts
from xlbus.model.direction import Band
from xlbus.model.errors import ConflictError, InputError
from xlbus.planning import plan
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.methods import METHODS

RULES = [method for method in METHODS if method != "calibrated"]


def morning(riders=600, **settings):
    """Riders from 06:00 to 09:00 on a run of 20 minutes, so a cycle of 45."""
    return make_line([(20, 0)], [(360, 540, 0, 1, riders)], **{"capacity": 50} | settings)


@seeded(32)
@given(lines(st.integers(1, 2), bands(), **LIMITS))
def test_each_method_keeps_every_limit_or_names_a_true_conflict(line):
    for method in RULES:  # on the same line, since drawing one takes longer than planning it
        note(method)
        assert_keeps_limits_or_refuses_truly(line, method)


@seeded(60)
@given(lines(standards=bands(), **LIMITS | {"rounding_s": st.sampled_from([60, 25, 300])}))
def test_no_timetable_has_fewer_trips_than_the_least_that_is_named(line):
    with suppress(ConflictError):
        assert DispatchLimits(*line.directions).fewest == fewest_trips(*line.directions)


@pytest.mark.parametrize("method", RULES)
@pytest.mark.parametrize(("limit", "between"), [(5, range(420, 481, 5)), (30, [435, 465])])
def test_a_standard_may_be_tighter_or_looser_than_the_setting(method, limit, between):
    """A gap may have 15 minutes outside the band, and be as long as the looser of the two."""
    line = with_parts(morning(10), standards=(Band(420, 480, limit),))
    expected = [375, 390, 405, *between, 495, 510, 525, 540]
    assert plan(line, method).departures == pytest.approx(expected)
    with pytest.raises(ConflictError, match=f"max headways needs at least {len(expected)} trips"):
        plan(line, method, len(expected) - 1)


def test_a_band_never_fills_a_break():
    line = make_line([(20, 0)], [(360, 420, 0, 1, 9), (600, 660, 0, 1, 9)], capacity=50)
    departures = plan(with_parts(line, standards=(Band(0, 1440, 20),)), "riano").departures
    assert list(departures) == [380, 400, 420, 620, 640, 660]


def test_trips_and_fleet_are_for_both_directions_together():
    """A bus every 15 minutes from each end, and 25 minutes until it can leave the other."""
    with pytest.raises(ConflictError, match="at least 24 trips"):
        plan(both_ways(morning(10, trips=23)), "riano")
    with pytest.raises(ConflictError, match=r"Fleet is 3, but .* at least 4 buses"):
        plan(both_ways(morning(10, fleet=3)), "riano")
    busy, quiet = plan(
        both_ways(morning(900, trips=40), morning(300)), "even-load"
    ).trips_by_direction
    assert (busy + quiet, busy > 2 * quiet) == (40, True)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"trips": 11}, "Trips is 11, but a Max headway of 15 min needs at least 12 trips"),
        ({"trips": 12, "first_departure": 360}, "needs at least 13 trips"),
        ({"trips": 19, "min_headway_min": 10}, "Min headway of 10 min allows at most 18 trips"),
        ({"fleet": 2}, "Fleet is 2, but a Max headway of 15 min needs at least 3 buses"),
        ({"min_headway_min": 16}, r"Min headway \(16 min\) is above Max headway \(15 min\)"),
        ({"min_headway_min": 11, "rounding_s": 600}, "No multiple of Round departures to"),
        ({"first_departure": 600}, "First departure is at 10:00, but demand ends at 09:00"),
        ({"last_departure": 30}, "Last departure is at 00:30. After midnight, write 24:30"),
        ({"first_departure": 360, "last_departure": 377, "min_headway_min": 9}, "No timetable"),
    ],
)
def test_a_conflict_names_the_limits_at_odds(settings, message):
    with pytest.raises(ConflictError, match=message):
        plan(morning(**settings), "riano")


@pytest.mark.parametrize("trips", [5, 20])
def test_ceder3_names_the_trips_that_the_capacity_needs(trips):
    with pytest.raises(ConflictError, match="at least 36 trips"):
        plan(morning(1800), "ceder3", trips)


def test_more_trips_than_the_limit_are_refused_unless_the_fleet_holds_them_down():
    crowded = morning(1_000_000)
    with pytest.raises(InputError, match="the limit is 20,000 trips"):
        plan(crowded, "riano")
    made = plan(crowded.with_settings(fleet=9), "riano")
    assert (made.fleet.size, made.out_of_reach) == (9, True)


@pytest.mark.parametrize("method", RULES)
@pytest.mark.parametrize("time", [0, 420])
def test_first_and_last_departure_may_be_the_same(method, time):
    made = plan(morning(first_departure=time, last_departure=time), method)
    assert set(made.departures) == {time}
    assert made.frequencies[0].start == time


def test_ends_with_no_round_time_between_them_get_a_trip_each():
    line = morning(first_departure=421, last_departure=424, rounding_s=300)
    assert list(plan(line, "riano").departures) == [421, 424]


def test_rounding_keeps_the_last_trip_within_48_hours():
    line = make_line([(5, 0)], [(2820, 2880, 0, 1, 10)], capacity=50, rounding_s=7)
    assert 2879.8 < plan(line, "riano").departures[-1] <= 2880


def test_headways_hold_between_rounded_departures():
    made = plan(morning(10, max_headway_min=7.5, rounding_s=60), "riano")
    assert {later - earlier for earlier, later in pairwise(made.departures)} == {6, 7}
    assert made.trips == 26  # 180 minutes in steps of at most 7
