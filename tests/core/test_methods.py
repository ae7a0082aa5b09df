"""The rules that the LP is compared with."""

import numpy as np
import pytest

from tests.core.test_riano import hourly, rates, shuttle
from tests.core.test_weights import Z95
from tests.support import make_line, with_parts
from xlbus.model.errors import InputError
from xlbus.model.route import Route, Station
from xlbus.planning import plan
from xlbus.planning.plans import Plan

CEDER_LOADS = [[50, 400, 180, 150, 60], [260, 200, 300, 120, 80], [90, 60, 40, 30, 20]]
CEDER_KM = [2, 1, 1.5, 3, 2.5]
CEDER_TABLE = [
    ("ceder1", 0.2, [8, 4, 3]),
    ("ceder2", 0.2, [8, 6, 3]),
    ("ceder3", 0.2, [5, 3.75, 3]),
    ("ceder4", 0.2, [5, 5.2, 3]),
    ("ceder4", 0.1, [5, 6, 3]),
]


def ceder_line(segments, **settings):
    """Loads and floor are 20 times the table's, so that no frequency needs rounding."""
    demand = [
        row
        for segment, loads in enumerate(np.transpose(CEDER_LOADS))
        for row in hourly(20 * loads, segment, segment + 1)
    ]
    return make_line(
        segments,
        demand,
        capacity=80,
        desired_load=50,
        max_headway_min=1,
        first_departure=360,
        **settings,
    )


@pytest.mark.parametrize(("method", "share", "expected"), CEDER_TABLE)
@pytest.mark.parametrize("has_km", [True, False])
def test_worked_ceder_table(method, share, expected, has_km):
    line = ceder_line([(1 if has_km else 3 * km, 0) for km in CEDER_KM], overload_share=share)
    if has_km:
        marks = np.cumsum([0, *CEDER_KM])
        line = with_parts(line, route=Route(tuple(Station(f"at {km}", km) for km in marks)))
    assert np.divide(rates(plan(line, method)), 20) == pytest.approx(expected)


@pytest.mark.parametrize(
    "method", ["ceder1", "ceder2", "ceder3", "ceder4", "even-load", "min-wait"]
)
def test_a_rule_takes_the_trips_of_the_lp_unless_told_otherwise(method):
    line = shuttle([900, 300, 600])
    assert plan(line, method).trips == plan(line, "riano").trips


def test_even_load_gives_each_bus_the_same_riders_where_it_meets_them():
    """The riders wait 30 minutes down the line: 10 a minute for an hour, and then 20."""
    line = make_line([(30, 0), (5, 0)], hourly([600, 1200], 1, 2), capacity=100, last_departure=450)
    expected = [*range(340, 391, 10), *range(395, 451, 5)]
    assert plan(line, "even-load", trips=18).departures == pytest.approx(expected)
    assert plan(line.with_settings(desired_load=50), "even-load").trips == 36


def test_min_wait_follows_the_square_root_of_boardings():
    made = plan(shuttle([100, 400, 900]), "min-wait", trips=60)
    assert rates(made) == pytest.approx([10, 20, 30])


@pytest.mark.parametrize(("group", "cv"), [(1, 0), (2, 0.15)])
def test_min_wait_runs_no_slower_than_the_service_level_needs(group, cv):
    line = shuttle([100, 3600], group_size=group, daily_variation=cv, max_headway_min=60)
    load = 3600 / rates(plan(line, "min-wait", trips=46 if group == 1 else 58))[1]
    assert load + Z95 * np.sqrt((2 * group - 1) * load + (cv * load) ** 2) == pytest.approx(100)


def test_an_unknown_method_lists_those_there_are():
    with pytest.raises(InputError, match="found 'fastest'; expected one of calibrated, riano"):
        plan(shuttle([100]), "fastest")


def test_the_frequencies_of_a_given_timetable_come_from_its_headways():
    def given(departures):
        line = shuttle([100], timetable=departures)
        return Plan.given(line, line.own_timetable)

    assert rates(given([420, 360, 390, 430, 440])) == pytest.approx([2, 6])
    assert given([0]).frequencies[0].start == 0
