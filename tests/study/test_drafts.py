"""The steps of the search for the fewest buses, each on a case whose answer is known."""

from dataclasses import replace

import numpy as np
import pytest

import xlbus
from tests.study.test_buses import level, truly_missed
from tests.support import both_ways, make_line, with_parts
from xlbus.model.route import Route, Station
from xlbus.planning.calibration.by_fleet.drafting import Drafter
from xlbus.planning.calibration.by_fleet.fleet_search import FleetSearch
from xlbus.planning.calibration.by_fleet.forecast import Forecast
from xlbus.planning.calibration.by_fleet.short_turns import short_patterns
from xlbus.planning.lp.fleet_program import Allowance


def drafter_of(line, *trips):
    return Drafter(line, trips, short=((), ()))


@pytest.mark.parametrize("layover", [5, 20])
def test_the_fleet_program_needs_a_bus_for_each_headway_in_the_cycle(layover):
    drafter = drafter_of(both_ways(level(0.1, layover_min=layover)))
    supply = drafter.program.cheapest(Allowance(drafter.riders, np.zeros(2)), None)
    assert supply.fleet == pytest.approx(2 * (25 + layover) / 15, abs=0.05)


def test_departures_follow_demand_that_changes_within_a_period():
    """Overflow is convex in the load, so equal loads miss fewest. Even headways give 30 and 60."""
    starts, riders = np.arange(360, 420, 5), np.tile([30, 60], 6)
    demand = [(start, start + 5, 0, 1, count) for start, count in zip(starts, riders, strict=True)]
    drafter = drafter_of(make_line([(5, 0)], demand, capacity=50), 12)
    departures = drafter.draft(Allowance(np.zeros(1), np.ones(1)), 12).plan.departures
    so_far = np.interp(departures, [*starts, 420], [0, *np.cumsum(riders)])
    assert np.diff(so_far, prepend=0) == pytest.approx(45, abs=3)


@pytest.mark.parametrize("error", [0.25, 4])
def test_simulation_corrects_a_forecast_that_is_far_out(monkeypatch, error):
    def ways(*arguments, ways=Forecast.ways):
        true = ways(*arguments)
        return true._replace(missed=true.missed * error)

    monkeypatch.setattr(Forecast, "ways", ways)
    assert truly_missed(5.7, 8) < 0.05 < truly_missed(5.7, 7)
    plan = xlbus.plan(both_ways(level(5.7)))
    assert (plan.fleet.size, plan.out_of_reach) == (8, False)


def test_at_one_speed_a_price_by_the_km_buys_the_trips_that_one_by_the_hour_does():
    line = with_parts(level(5.7), route=Route((Station("A", 0), Station("B", 25))))
    by_hour, by_km = (
        drafter_of(both_ways(line.with_settings(minimise="cost", **price))).program.cheapest(
            Allowance(np.full(2, 100), np.ones(2)), 20
        )
        for price in ({"cost_per_bus_hour": 60}, {"cost_per_bus_km": 1})
    )
    assert np.sum(by_km.trips) == pytest.approx(np.sum(by_hour.trips))


def crowded(**settings):
    """Five stations, all of them turnbacks, with twice the load from the second to the third."""
    demand = [(360, 480, 0, 4, 480), (370, 490, 1, 2, 480)]
    line = make_line([(10, 0)] * 4, demand, capacity=50, replications=20, **settings)
    return line.with_stations(turnback=True)


def test_a_short_turn_is_offered_the_way_back_over_the_same_stretch():
    through = make_line([(10, 0)] * 4, [(360, 480, 0, 4, 480)], capacity=50)
    out, back = short_patterns(both_ways(crowded(), through.with_stations(turnback=True)))
    assert ([each.calls for each in out], [each.calls for each in back]) == ([(1, 2)], [(2, 3)])


@pytest.mark.parametrize("flaw", ["dearer", "refuted"])
def test_the_plan_with_short_turns_is_dropped_where_it_is_worse(monkeypatch, flaw):
    line = both_ways(crowded(minimise="trips"))
    plain = xlbus.plan(line, "even-load", 80)
    worse = xlbus.plan(line, "even-load", 90 if flaw == "dearer" else 70)
    if flaw == "refuted":
        outcome = xlbus.simulate(line, worse)
        assert outcome.target_met
        worse = replace(worse, refutation=outcome)
    found = iter([plain, worse])
    monkeypatch.setattr(FleetSearch, "best", lambda *_: next(found))
    assert xlbus.plan(line).trips == plain.trips
