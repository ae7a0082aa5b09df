import numpy as np
import pytest
from scipy.optimize import linprog

from tests.core.test_weights import Z95
from tests.support import make_line
from xlbus.planning import plan
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.lp.constraints import CapacityConstraints
from xlbus.planning.lp.program import Program
from xlbus.planning.methods import riano
from xlbus.planning.periods import Periods
from xlbus.scheduling.solver import UnsolvedError


def hourly(riders, origin=0, destination=1):
    """Demand for each hour from 06:00."""
    return [(360 + 60 * h, 420 + 60 * h, origin, destination, n) for h, n in enumerate(riders)]


def shuttle(riders, **settings):
    return make_line([(10, 0)], hourly(riders), **{"capacity": 100} | settings)


def rates(made):
    return [frequency.per_hour for frequency in made.frequencies]


LAG = make_line(
    [(60, 0), (10, 0)],
    hourly([400, 100, 100], 0, 2) + hourly([0, 500, 300], 1, 2),
    capacity=100,
    max_headway_min=60,
)


def test_worked_lag_before_smoothing():
    limits = DispatchLimits(LAG.directions[0])
    periods = limits.periods(60)
    program = Program(limits, periods, CapacityConstraints.of(limits, periods), scaled=False)
    assert program.meet([program.trips]) == pytest.approx([9.4935, 4.3290, 1.1645], abs=1e-4)


def test_worked_lag_takes_15_trips_and_ceder_peaks_an_hour_late():
    assert plan(LAG, "riano").trips == 15
    assert rates(plan(LAG, "ceder2")) == pytest.approx(15 * np.array([400, 600, 400]) / 1400)


def test_what_binds_is_shared_by_the_buses_that_it_calls_for():
    (found,) = plan(LAG, "riano").bindings
    assert [(b.segment, b.start, b.end) for b in found] == [
        (1, 420, 480),
        (1, 480, 540),
        (0, 480, 540),
    ]
    expected = np.array([9.4935, 4.3290, 1.1645]) / 14.987
    assert [binding.share for binding in found] == pytest.approx(expected, abs=1e-4)


def test_worked_departures():
    departures = Periods.cut([(360, 480)], 60).invert(np.array([4.0, 6.0]))
    assert departures == pytest.approx([375, 390, 405, 420, 430, 440, 450, 460, 470, 480])


@pytest.mark.parametrize(("group", "cv"), [(1, 0), (3, 0), (1, 0.2), (3, 0.2)])
def test_the_margin_allows_for_groups_and_for_day_to_day_variation(group, cv):
    line = shuttle([1000], capacity=5, group_size=group, daily_variation=cv)
    places = 1000 + Z95 * np.sqrt((2 * group - 1) * 1000 + (cv * 1000) ** 2)
    assert plan(line, "riano").trips == np.ceil(places / 5)


def test_a_whole_number_of_buses_is_not_rounded_up():
    line = make_line([(7, 2), (5, 1)], hourly([500] * 3, 0, 1), capacity=100, service_level=0.5)
    assert plan(line, "riano").trips == 15


def test_the_max_headway_sets_the_trips_of_a_quiet_line():
    made = plan(shuttle([0.4, 20]), "riano")
    assert list(made.departures) == list(range(375, 481, 15))
    assert made.bindings == ((),)


def test_the_spare_part_of_a_trip_goes_where_it_smooths_most():
    made = plan(shuttle([800, 450, 800], service_level=0.5), "riano")
    assert rates(made) == pytest.approx([8, 5, 8])


def test_trips_scale_the_supply_and_leave_the_floor():
    made = plan(shuttle([1000, 500, 10], service_level=0.5), "riano", trips=34)
    assert rates(made) == pytest.approx([20, 10, 4], abs=1e-4)


def test_a_min_headway_cuts_only_the_peak():
    made = plan(shuttle([2000, 500], service_level=0.5, min_headway_min=5), "riano")
    assert rates(made) == pytest.approx([12, 5])
    assert made.out_of_reach


def test_a_fleet_limit_cuts_only_the_peak():
    """Ten buses on a cycle of an hour."""
    line = shuttle([500, 2000, 500], service_level=0.5, return_min=45, fleet=10)
    made = plan(line, "riano")
    assert rates(made) == pytest.approx([5, 10, 5], abs=1e-4)
    assert (made.fleet.size, made.out_of_reach) == (10, True)


def test_trips_that_the_peak_cannot_take_go_where_riders_are():
    line = shuttle([2000, 1100, 100, 100], service_level=0.5, min_headway_min=5)
    made = plan(line, "riano", trips=31)
    assert rates(made) == pytest.approx([12, 11, 4, 4], abs=1e-4)
    assert [binding.start for binding in made.bindings[0]] == [360]


def test_a_fleet_that_is_large_enough_changes_nothing():
    free = plan(LAG, "riano")
    held = plan(LAG.with_settings(fleet=free.fleet.size), "riano")
    assert list(held.departures) == list(free.departures)
    assert not held.out_of_reach


def test_riders_before_the_first_departure_join_the_first_load():
    """The trip at 07:00 takes 100 of the 600 who have come, and 600 more come by 08:00."""
    made = plan(shuttle([600, 600, 600], service_level=0.5, first_departure=420), "riano")
    assert made.departures[0] == 420
    assert rates(made) == pytest.approx([11, 6])


def test_riders_whom_no_bus_after_midnight_can_reach_in_time_join_the_first_load():
    line = make_line([(60, 0), (5, 0)], [(0, 120, 1, 2, 1200)], capacity=100, service_level=0.5)
    assert rates(plan(line, "riano")) == pytest.approx([12, 4])


def test_riders_after_the_last_departure_are_left_out():
    made = plan(shuttle([600, 1000], service_level=0.5, last_departure=450), "riano")
    assert (made.trips, made.departures[-1]) == (11, 450)


@pytest.mark.parametrize("settings", [{}, {"trips": 40}, {"min_headway_min": 4}])
def test_constraints_that_are_left_out_at_first_are_kept_in_the_end(monkeypatch, settings):
    random = np.random.default_rng(4)
    demand = [row for i in range(8) for row in hourly(random.uniform(50, 900, 3), i, min(i + 2, 8))]
    line = make_line([(6, 1.5)] * 8, demand, capacity=80, period_min=10, **settings)
    limits = DispatchLimits(line.directions[0])
    periods = limits.periods(10)
    constraints = CapacityConstraints.of(limits, periods)
    whole = riano.riano(limits, line.settings.trips)
    monkeypatch.setattr(riano, "_FIRST_ROWS", 3)
    grown = riano.riano(limits, line.settings.trips)

    assert grown.falls_short == whole.falls_short == ("min_headway_min" in settings)
    assert grown.trips.sum() == pytest.approx(whole.trips.sum())
    assert constraints.met(grown.trips).min() == pytest.approx(
        constraints.met(whole.trips).min(), rel=1e-3
    )
    if not settings:
        bounds = [(floor, None) for floor in periods.minutes / 15]
        least = linprog(
            np.ones(len(periods)), -constraints.weights, -constraints.buses, bounds=bounds
        ).fun
        assert grown.trips.sum() == pytest.approx(np.ceil(least))


def test_where_the_solver_gives_up_neighbouring_periods_share_a_rate(monkeypatch):
    def solve(limits, periods, *rest, solve=riano._solve):
        if len(periods) > 20:
            raise UnsolvedError
        return solve(limits, periods, *rest)

    monkeypatch.setattr(riano, "_solve", solve)
    line = shuttle([6000, 3000], capacity=20, period_min=8 / 5, service_level=0.5)
    per_hour = rates(plan(line, "riano"))
    # The change at 07:00 falls in the middle of the 8 minutes from 06:56.
    assert per_hour[:40] == pytest.approx([300] * 40, rel=1e-4)
    assert per_hour[-1] == pytest.approx(150, rel=1e-4)
