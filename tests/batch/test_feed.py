"""A batch's results as one GTFS feed."""

import json
from pathlib import Path

import pytest

from tests.batch.routes import shuttle
from tests.gtfs.test_export import errors, rows
from tests.support import cli

pytestmark = pytest.mark.usefixtures("in_this_process")


def exported(*inputs):
    planned = cli("batch", *inputs, "-o", "out", "--method", "even-load", "--json")
    return json.loads(planned.out)["routes"], cli("gtfs", "export", "out", "-o", "feed.zip")


def test_routes_share_their_stops_and_each_day_type_has_a_calendar():
    exported(shuttle("gone", 50))
    routes, done = exported(
        shuttle("a", 400, **{"Route name": "北", "Capacity": 100}),
        shuttle("b", 100, **{"Route name": "北", "Day type": "sábado"}),
        shuttle("c", 100, **{"Route name": "南", "Day type": "Laborable"}),
    )
    assert "2 routes and 2 day types" in done.out
    assert errors("feed.zip") == []
    feed = Path("feed.zip").read_bytes()
    assert rows(feed, "routes", "route_short_name") == [("北",), ("南",)]
    assert rows(feed, "stops", "stop_id") == [("hub",), ("a",), ("b",), ("c",)]
    assert rows(feed, "calendar", "service_id", "friday", "saturday", "sunday") == [
        ("Weekday", "1", "0", "0"),
        ("Saturday", "0", "1", "0"),
    ]
    assert len(set(rows(feed, "trips", "block_id"))) == sum(route["fleet"] for route in routes)
    calls = rows(feed, "stop_times", "stop_id", "departure_time")
    planned = [time for route in routes for time in route["departures"]]
    assert [time for stop, time in calls if stop == "hub"] == planned


def test_what_would_make_a_false_feed_is_named():
    far = shuttle("b", 100) / "route.csv"
    far.write_text(far.read_text().replace("hub,46,", "hub,45,"))
    _, done = exported(shuttle("a", 100), "b", shuttle("c", 100, **{"Route name": "a"}))
    assert (done.status, Path("feed.zip").exists()) == (2, False)
    assert "111.2 km away" in done.err
    assert "a: found it twice on the day type Weekday" in done.err


def test_a_route_that_failed_is_not_left_out_in_silence():
    _, done = exported(shuttle("a", 100), shuttle("b", 100, Capacity="many"))
    assert "The feed lacks these, which were not planned: b." in done.err
