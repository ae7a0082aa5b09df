"""Times after midnight that are typed as early ones."""

import pytest

from tests.inputs.sample import CLEAN, flows, folder, read, rows, tabs, warned, with_settings


def hourly(hours):
    demand = [[f"{hour}:00", f"{(hour + 1) % 24}:00", "Norte", "Sur", 10] for hour in hours]
    return read(folder(tabs(Demand=[CLEAN["Demand"][0], *demand])))


def hours_of(line):
    return sorted(start / 60 for start, *_ in flows(line))


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ([*range(5, 24), 0, 1], range(5, 26)),
        ([*range(3, 24), 0, 1, 2], range(3, 27)),
        ([7, 23, 0, 6], [6, 7, 23, 24]),
        ([22, 23, 0, 1, 2, 3, 4, 5], range(22, 30)),
    ],
)
def test_rows_after_the_evening_roll_forward(typed, meant):
    line = hourly(typed)
    assert hours_of(line) == list(meant)
    assert warned(line, "after midnight", "24:00")


@pytest.mark.parametrize(
    "typed", [range(24), [19, 20, 21, 5, 6], [17, 18, 3], [23, 3, 0, 1, 2, *range(4, 23)]]
)
def test_early_rows_that_may_be_early_stay(typed):
    line = hourly(typed)
    assert hours_of(line) == sorted(typed)
    assert line.warnings == ()


def test_rows_listed_first_stay_with_a_warning():
    line = hourly([0, *range(5, 24)])
    assert hours_of(line)[0] == 0
    assert warned(line, "demand.csv, line 2", "write 24:00")


def test_a_travel_time_after_the_evening_rolls_forward():
    late = [["Norte", "Álamo", start, mean, 1] for start, mean in (("23:00", 4), ("0:30", 3))]
    line = read(tabs(Travel_times=CLEAN["Travel times"] + late))
    assert line.directions[0].travel.starts.tolist() == [360, 1080, 1380, 1470]
    assert line.directions[0].travel.mean_min[0].tolist() == [5, 7.5, 4, 3]


def test_a_last_departure_before_the_day_rolls_forward():
    line = read(with_settings(["Last departure", "0:30"]))
    assert line.settings.last_departure == 1470
    assert warned(line, "Last departure", "24:30")


def test_departures_out_of_order_are_sorted_with_a_warning():
    line = read(tabs(Timetable=[["departure"], ["11:30"], ["12:30"], ["1:30"], ["1:30"]]))
    assert line.timetable == (90, 90, 690, 750)
    assert warned(line, "Timetable!A4", "01:30 is listed after 12:30")
    assert warned(line, "repeated")


@pytest.mark.parametrize(
    ("bands", "limits"),
    [
        ("0:00,5:00,20; 5:00,20:00,10; 20:00,24:00,15", {2: 20, 23: 15, 25: 20, 30: 10}),
        ("5:00,20:00,10; 20:00,24:00,15; 0:00,5:00,20", {2: 20, 25: 20}),
        ("23:00,1:00,20", {0.5: 20, 1.5: None, 23.5: 20, 24.5: 20, 25.5: None}),
        ("6:00,22:00,10; 22:00,6:00,30", {3: 30, 7: 10, 29: 30, 31: 10}),
        ("25:00,27:00,40", {0.5: None, 2: 40, 26: 40}),
        ("0:00,5:00,20; 22:00,26:00,40", {1: 20, 25: 40, 27: 20}),
    ],
)
def test_a_standard_holds_at_its_clock_time_on_both_sides_of_midnight(bands, limits):
    all_night = rows("Start,End,Origin,Destination,Passengers; 0:00,32:00,Norte,Sur,9")
    line = read(tabs(Demand=all_night, Standards=rows(f"Start,End,Max headway; {bands}")))
    standards = line.directions[0].standards
    for hour, limit in limits.items():
        holding = [band.max_headway_min for band in standards if band.start < hour * 60 < band.end]
        assert holding == ([limit] if limit else [])
    assert not warned(line, "Standards")
