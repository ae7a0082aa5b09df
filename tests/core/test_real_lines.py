"""Figures that an independent implementation of the same model gives for real lines."""

from functools import cache

import pytest

from tests.support import shared
from xlbus.inputs import read
from xlbus.planning import plan
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.study.scoring import simulate


@cache
def real(name):
    return read(shared(f"lines/{name}"))


def missed_percent(line, made):
    return 100 * simulate(line, made.departures).total.missed.mean


@pytest.mark.parametrize(
    ("name", "floor", "hourly", "ceder", "quarterly"),
    [
        ("bengaluru_purple", 81, (118, 11.4), 15.7, (118, 4.7)),
        ("geneva_3", 78, (94, 4.1), 4.6, (98, 1.5)),
        ("mbta_blue", 98, (114, 5.2), 6.0, (114, 3.8)),
        ("xiamen_230", 69, (96, 7.4), 9.5, (103, 3.5)),
    ],
)
def test_the_lp_and_ceder_match_the_reference(name, floor, hourly, ceder, quarterly):
    line = real(name)
    assert DispatchLimits(line.directions[0]).fewest == floor
    for period, (trips, missed) in [(60, hourly), (15, quarterly)]:
        made = plan(line.with_settings(period_min=period), "riano")
        assert made.trips == pytest.approx(trips, rel=0.02)
        assert missed_percent(line, made) == pytest.approx(missed, abs=1)
    assert missed_percent(line, plan(line, "ceder2", hourly[0])) == pytest.approx(ceder, abs=1)


def test_min_wait_beats_even_load_on_geneva_3():
    line = real("geneva_3")
    least, even = (
        simulate(line, plan(line, method, 186).departures).total.wait_min.mean
        for method in ("min-wait", "even-load")
    )
    assert least <= 3.10
    assert even == pytest.approx(3.19, abs=0.03)


def test_the_lp_is_solved_with_periods_of_a_minute():
    """Rows are then so nearly alike that the dual simplex alone can fail on this line."""
    line = real("geneva_3").with_settings(period_min=1)
    assert simulate(line, plan(line, "riano").departures).target_met
