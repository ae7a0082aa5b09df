"""Every method keeps every limit, or says truly why it cannot."""

import re
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.core.strategies import LIMITS, lines, seeded
from tests.support import make_line
from xlbus.model.errors import ConflictError, InputError
from xlbus.planning import plan
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.limits.windows import service_windows
from xlbus.planning.methods import METHODS

RULES = [method for method in METHODS if method != "calibrated"]


def morning(riders=600, **settings):
    """Riders from 06:00 to 09:00 on a run of 20 minutes, so a cycle of 45."""
    return make_line([(20, 0)], [(360, 540, 0, 1, riders)], **{"capacity": 50} | settings)


def assert_within_limits(line, made):
    settings, spans = line.settings, service_windows(line.directions[0])
    seconds = np.round(made.departures * 60)
    assert made.departures * 60 == pytest.approx(seconds, abs=1e-6)
    assert made.trips == (settings.trips or made.trips)
    assert np.all(np.diff(seconds) >= (settings.min_headway_min or 0) * 60 - 1e-6)

    by_span = [seconds[(seconds >= span.start) & (seconds <= span.end)] for span in spans]
    assert sum(map(len, by_span)) == made.trips
    for span, inside in zip(spans, by_span, strict=True):
        assert inside[-1] == span.end
        longest = np.diff(inside, prepend=span.start).max()
        assert longest <= (settings.max_headway_min or np.inf) * 60 + 1e-6

    fixed = {0: settings.first_departure, -1: settings.last_departure}
    fixed = {trip: round(time * 60) for trip, time in fixed.items() if time is not None}
    assert all(seconds[trip] == time for trip, time in fixed.items())
    assert set(seconds[seconds % settings.rounding_s != 0]) <= set(fixed.values())
    if settings.fleet and METHODS[made.method].keeps_fleet:
        assert made.fleet.size <= settings.fleet


def fewest_trips(line):
    """Search every time at which a trip could leave. Infinite where the headways can't be kept."""
    settings, step = line.settings, line.settings.rounding_s
    shortest = round((settings.min_headway_min or 0) * 60)
    longest = round((settings.max_headway_min or 1e4) * 60)
    earliest = total = 0
    for span in service_windows(line.directions[0]):
        times = np.append(np.arange(span.start + -span.start % step, span.end, step), span.end)
        if span.opens_with_trip:
            times = np.append(span.start, times[times > span.start])
            trips = np.where(times == span.start, 1, np.inf)
        else:
            trips = np.where((times >= earliest) & (times <= span.start + longest), 1, np.inf)
        nexts = np.searchsorted(times, [times + shortest, times + longest + 1]).T
        for now, (first, last) in enumerate(nexts):
            if trips[now] + 1 < trips[-1]:
                np.minimum(trips[first:last], trips[now] + 1, out=trips[first:last])
        earliest, total = span.end + shortest, total + trips[-1]
    return total


def plan_as_advised(line, method):
    """Plan, doing as each refusal says. No setting may need mending twice for the same reason."""
    mended = set()
    while True:
        try:
            return line, plan(line, method)
        except ConflictError as conflict:
            advice = re.search(r"at (?:least|most) (\d+) (trips|buses)", str(conflict))
            setting = advice and {"trips": "trips", "buses": "fleet"}[advice[2]]
            if not setting or setting in mended:
                raise
            mended.add(setting)
            line = line.with_settings(**{setting: int(advice[1])})


@pytest.mark.parametrize("method", RULES)
@seeded(30)
@given(line=lines(**LIMITS))
def test_a_method_keeps_every_limit_or_names_a_true_conflict(method, line):
    try:
        assert_within_limits(*plan_as_advised(line, method))
    except ConflictError as conflict:
        if str(conflict).startswith("No timetable keeps Min headway"):
            assert fewest_trips(line) == np.inf
        elif not str(conflict).startswith(("Min headway (", "No multiple", "Service would end")):
            raise


@seeded(60)
@given(lines(**LIMITS | {"rounding_s": st.sampled_from([60, 25, 300]), "fleet": st.none()}))
def test_no_timetable_has_fewer_trips_than_the_least_that_is_named(line):
    with suppress(ConflictError):
        assert DispatchLimits(line.directions[0]).fewest == fewest_trips(line)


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
