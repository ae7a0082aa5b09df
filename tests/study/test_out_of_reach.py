"""Where the target cannot be met, the plan stays sensible and the cause given is the true one."""

import pytest

import xlbus
from tests.study.lines import warned
from tests.support import make_line
from xlbus.report.directions import by_direction
from xlbus.report.findings import worst
from xlbus.report.verdict import headline
from xlbus.study import score

DEMAND = [(360, 540, 0, 2, 700), (420, 480, 0, 2, 250), (360, 540, 1, 2, 200)]


def line(demand=DEMAND, **settings):
    return make_line([(10, 2), (10, 2)], demand, capacity=50, replications=20, **settings)


@pytest.mark.parametrize("settings", [{"rounding_s": 600}, {"group_size": 30}])
def test_trips_do_not_run_away(settings):
    study = xlbus.run(line(**settings))
    assert not study.target_met
    assert study.plan.trips < 1150 / 4


def test_trips_that_do_no_good_within_a_fleet_are_not_run():
    limited = line(fleet=10, min_headway_min=4)
    plan = xlbus.plan(limited)
    missed = xlbus.simulate(limited, plan.departures).total.missed
    for trips in range(13, plan.trips - 2):
        fewer = xlbus.plan(limited, trips=trips).departures
        assert xlbus.simulate(limited, fewer).total.missed.mean > missed.mean


def test_rounding_is_blamed_where_it_is_the_cause():
    study = xlbus.run(line(rounding_s=600, min_headway_min=1))
    assert warned(study, "Rounding keeps departures 10 min apart")
    assert not warned(study, "headway")
    # Service runs from 05:50, to reach the second station by 06:00, until 09:00.
    with pytest.raises(xlbus.ConflictError, match="rounding departures to 600 s allows at most 19"):
        xlbus.plan(study.line, trips=40)


def test_riders_at_midnight_are_not_blamed_on_the_first_departure():
    study = xlbus.run(line([(0, 60, 1, 2, 800)], first_departure=0))
    assert warned(study, "No bus leaves before 00:00")


def test_a_wide_interval_alone_is_not_blamed_on_the_limits():
    study = xlbus.run(line([(360, 540, 0, 2, 0.5)], min_headway_min=14.9, trips=12))
    assert len(study.reasons) == 2
    assert "More Replications" in study.reasons[1]


def test_the_failing_station_is_named():
    study = xlbus.run(line([DEMAND[0], (360, 540, 1, 2, 0.3)], applies_to="every station"))
    assert "misses the target of 95% at 1 station:" in headline(study)
    assert "of riders at S1 miss" in study.reasons[0]


def test_riders_after_the_last_bus_are_not_put_in_its_hour():
    study = xlbus.run(line([DEMAND[0], (960, 1080, 0, 2, 700)], last_departure=720))
    assert "Worst time: after the last bus" in list(worst(*by_direction(study)))[1]


def test_a_break_in_the_planners_timetable_has_no_frequency():
    plan = score(line(timetable=[360, 390, 420, 960, 990, 1020])).plan
    assert [(f.start, f.end, f.per_hour) for f in plan.frequencies] == [
        (360, 420, 2),
        (960, 1020, 2),
    ]
    assert plan.fleet.most_busy(600, 660) == 0


def test_the_limit_on_trips_is_named(monkeypatch):
    monkeypatch.setattr("xlbus.model.limits.TRIPS", 500)
    crowded = make_line([(1, 0)], [(0, 120, 0, 1, 900)], capacity=2, replications=2)
    assert warned(xlbus.run(crowded), "at most 500 trips a day")


def test_a_load_that_no_allowed_number_of_trips_could_carry_is_refused():
    with pytest.raises(xlbus.InputError, match="24,000 trips or more; the limit is 20,000"):
        xlbus.plan(make_line([(1, 0)], [(0, 1440, 0, 1, 240_000)], capacity=10))


def test_rounding_is_not_blamed_where_a_minute_brings_few_riders():
    ends = {"first_departure": 421, "last_departure": 422}
    line = make_line([(20, 0)], [(360, 540, 0, 1, 600)], capacity=50, rounding_s=60, **ends)
    study = xlbus.run(line)
    assert (list(study.plan.departures[[0, -1]]), study.target_met) == ([421, 422], False)
    assert not warned(study, "Rounding keeps")
