"""Minutes typed as times."""

from datetime import time, timedelta

import pytest

from tests.inputs.sample import CLEAN, assert_clean, folder, problems, read, tabs, warned
from xlbus.inputs.grid import Grid
from xlbus.inputs.reader import read_grids
from xlbus.inputs.tables import find_tabs
from xlbus.model.errors import InputError

HEADER, *ROWS = CLEAN["Travel times"]


def travel(mean, sd):
    return tabs(Travel_times=[HEADER, *([*r[:3], mean(r[3]), sd(r[4])] for r in ROWS)])


def elapsed(minutes):
    return timedelta(minutes=minutes)


def clock(minutes):
    return time(0, *divmod(round(minutes * 60), 60))


def day_fraction(minutes):
    return minutes / 1440


def as_in_excel(sheets):
    grids = {key: Grid(name, sheets[name]) for key, name in find_tabs(sheets).items()}
    return read_grids(grids, "line").line


@pytest.mark.parametrize("sd", [elapsed, clock, float])
@pytest.mark.parametrize("mean", [elapsed, clock])
def test_travel_times_as_times(mean, sd):
    assert warned(assert_clean(travel(mean, sd)), "Travel times!D2", "is 5 min")
    assert_clean(folder(travel(mean, sd)))


def test_the_day_fractions_of_an_open_workbook_are_not_minutes():
    line, clean = as_in_excel(travel(day_fraction, day_fraction)), read(CLEAN)
    assert line.directions[0].travel.mean_min == pytest.approx(clean.directions[0].travel.mean_min)
    assert line.directions[0].travel.sd_min == pytest.approx(clean.directions[0].travel.sd_min)


@pytest.mark.parametrize("minutes", [0.001, 0.01, 0.5, 1 / 60, 50 / 60])
def test_short_times_in_minutes_stay_minutes(minutes):
    line = as_in_excel(travel(lambda _: minutes, lambda _: minutes / 9))
    assert (line.directions[0].travel.mean_min == minutes).all()
    assert (line.directions[0].travel.sd_min == minutes / 9).all()


@pytest.mark.parametrize("form", [elapsed, day_fraction])
def test_minutes_and_seconds_that_excel_took_for_hours_are_refused(form):
    found = problems(travel(lambda minutes: form(minutes * 60), float))
    assert [problem.cell for problem in found] == ["D2", "D3", "D4", "D5"]
    assert "0:02:30" in found[0].cause


def test_seconds_of_sd_that_excel_took_for_minutes_are_refused():
    found = problems(travel(clock, lambda _: time(0, 30)))
    assert [problem.cell for problem in found] == ["E2", "E3", "E4", "E5"]


def test_a_setting_in_minutes_is_not_a_day_fraction():
    sheets = tabs(Settings=[*CLEAN["Settings"], ["Layover (min)", day_fraction(5)]])
    with pytest.raises(InputError, match=r"Settings!B4: .* found the time 00:05"):
        as_in_excel(sheets)


@pytest.mark.parametrize("form", [elapsed, day_fraction])
def test_an_sd_typed_as_a_time_beside_a_mean_in_minutes(form):
    line = as_in_excel(travel(float, form))
    assert line.directions[0].travel.sd_min == pytest.approx(
        read(CLEAN).directions[0].travel.sd_min
    )
    assert warned(line, "Travel times!E2")
