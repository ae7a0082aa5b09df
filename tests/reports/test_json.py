"""The JSON of timetables that are small enough to work by hand."""

import json

import pytest

from tests.reports.support import EXPRESS, FEW, FULL, SHORT, abc, every
from xlbus.report.data import as_json
from xlbus.study import score


def data_of(line):
    return json.loads(json.dumps(as_json(score(line)), allow_nan=False))


def test_two_directions_share_a_bus_and_the_first_keeps_the_released_keys():
    data = data_of(abc([(0, FULL, 360), (1, FULL, 395), (0, FULL, 430)], back=FEW))
    keys = "direction", "pattern", "from", "to", "departure", "arrival", "vehicle"
    assert data["timetable"] == [
        dict(zip(keys, trip, strict=True))
        for trip in [
            ("Out", "full", "A", "C", "06:00:00", "06:30:00", 1),
            ("Back", "full", "C", "A", "06:35:00", "07:05:00", 1),
            ("Out", "full", "A", "C", "07:10:00", "07:40:00", 1),
        ]
    ]
    out, back = data["directions"]
    assert (data["trips"], out["trips"], back["trips"], data["fleet"]) == (3, 2, 1, 1)
    assert back["schedule"] == [["06:35:00", "06:50:00", "07:05:00"]]
    assert [each["station"] for each in back["stations"]] == ["C", "B", "A"]
    assert all(data[k] == out[k] for k in ("departures", "schedule", "frequencies", "stations"))
    riders = out["total"]["riders"] + back["total"]["riders"]
    assert data["total"]["riders"] == pytest.approx(riders)
    assert (out["target_met"], back["target_met"], data["target_met"]) == (True, False, False)
    assert data["comparison"][-1]["target_met"] is False


def test_hours_and_cost_count_the_empty_run_and_a_direction_may_have_no_trips():
    prices = {"cost_per_bus": 100, "cost_per_bus_hour": 10, "cost_per_bus_km": 1}
    data = data_of(abc([(0, FULL, 360), (0, FULL, 430)], back=FEW, **prices))
    for figures in data, data["comparison"][-1]:
        assert [figures[key] for key in ("bus_hours", "empty_hours")] == [1, 0.5]
        assert figures["cost"] == 100 + 1.5 * 10 + 30
    back = data["directions"][1]
    assert (back["trips"], back["schedule"], back["total"]["missed"]["mean"]) == (0, [], 1)


def test_the_schedule_is_null_where_a_trip_does_not_call():
    data = data_of(abc([(0, SHORT, 360), (0, EXPRESS, 370), (0, FULL, 420)], stop_time_s=60))
    assert data["schedule"][:2] == [["06:00:00", "06:15:00", None], ["06:10:00", None, "06:39:00"]]
    short, express, _ = data["timetable"]
    assert (short["pattern"], short["to"], express["arrival"]) == ("to B", "B", "06:39:00")
    assert (data["cost"], data["late"]) == (None, None)


def test_street_missed_is_what_the_typical_values_give_and_null_once_any_is_set():
    line = abc(every(10, 370, 420), [(360, 420, 0, 2, 260)])
    rough = data_of(line.with_settings(group_size=2, daily_variation=0.07))
    data = data_of(line)
    assert data["street_missed"] == rough["total"]["missed"] != data["total"]["missed"]
    assert rough["street_missed"] is None
    assert data_of(line.with_settings(departure_sd_min=1))["street_missed"] is None


def test_late_is_the_share_of_trips_whose_bus_is_not_in():
    """A run of 30 ± 4 minutes passes 35 on about 11% of days, and one trip in two depends on it."""
    data = data_of(abc([(0, FULL, 360), (1, FULL, 395)], back=FEW, sd=4, replications=1000))
    assert data["late"]["mean"] == pytest.approx(0.1056 / 2, abs=0.015)


def test_platform_hours_the_year_and_bands():
    """One bus goes home at 07:05, so it is out twice for 10 + 30 + 5 + 30 + 10 min."""
    trips = [(0, FULL, 360), (1, FULL, 395), (0, FULL, 960), (1, FULL, 995)]
    prices = {"depot_run_min": 10, "cost_per_platform_hour": 60, "day_type": "Saturday"}
    data = data_of(abc(trips, back=FEW, **prices))
    for figures in data, data["comparison"][-1]:
        assert [figures["platform_hours"] * 60, figures["cost_a_year"]] == pytest.approx(
            [170, 170 * 52]
        )
    band = {"start": "06:35:00", "end": "16:35:00", "pattern": "full", "headway_min": 600}
    assert (data["directions"][1]["bands"], data["directions"][1]["by_hour"]) == ([band], [])
