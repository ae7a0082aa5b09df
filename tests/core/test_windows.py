import pytest

from tests.support import make_line
from xlbus.planning import plan
from xlbus.planning.limits.windows import service_windows
from xlbus.planning.periods import Periods

TWO_PEAKS = [(360, 480, 0, 2, 100), (360, 480, 1, 2, 100), (900, 960, 1, 2, 100)]


def windows(demand, lag=20, **settings):
    line = make_line([(lag, 4), (5, 0)], demand, capacity=50, **settings)
    return [(window.start / 60, window.end / 60) for window in service_windows(line.directions[0])]


def test_service_starts_in_time_for_riders_down_the_line_but_not_before_midnight():
    assert windows([(360, 420, 0, 2, 9), (370, 420, 1, 2, 9)]) == [(350, 420)]
    assert windows([(10, 60, 1, 2, 9)]) == [(0, 60)]


def test_an_hour_without_demand_is_a_break():
    assert windows([(360, 420, 0, 1, 9), (479, 500, 0, 1, 9)]) == [(360, 500)]
    assert windows([(360, 420, 0, 1, 9), (480, 500, 0, 1, 9)]) == [(360, 420), (480, 500)]
    assert windows(TWO_PEAKS) == [(340, 480), (880, 960)]


def test_rows_of_no_riders_are_not_demand():
    assert windows([(0, 360, 0, 1, 0), (360, 420, 0, 1, 9)]) == [(360, 420)]


def test_there_is_no_break_where_buses_must_already_be_leaving_for_later_riders():
    assert windows([(360, 370, 0, 1, 9), (440, 500, 1, 2, 9)], lag=75) == [(360, 500)]
    assert windows([(360, 370, 0, 1, 9), (440, 500, 1, 2, 9)], lag=200) == [(240, 500)]


@pytest.mark.parametrize(
    ("first", "last", "expected"),
    [
        (300, 1000, [(300, 480), (880, 1000)]),
        (600, None, [(600, 960)]),
        (None, 600, [(340, 600)]),
        (1000, 1100, [(1000, 1100)]),
    ],
)
def test_first_and_last_departure_replace_the_two_ends(first, last, expected):
    assert windows(TWO_PEAKS, first_departure=first, last_departure=last) == expected


def test_no_bus_leaves_in_a_break():
    line = make_line([(20, 0), (5, 0)], TWO_PEAKS, capacity=500, max_headway_min=20)
    assert list(plan(line, "riano").departures) == [*range(360, 481, 20), *range(900, 961, 20)]


def test_plans_are_made_on_the_slower_path_where_buses_are_held():
    assert windows([(360, 420, 1, 2, 9)], timepoints=[1], holding_slack=0.5) == [(338, 420)]
    assert windows([(360, 420, 1, 2, 9)], holding_slack=0.5) == [(340, 420)]


def test_periods_lie_between_clock_multiples_cut_at_the_ends_of_service():
    periods = Periods.cut([(350, 480), (885, 890)], 60)
    assert list(periods.start) == [350, 360, 420, 885]
    assert list(periods.end) == [360, 420, 480, 890]
