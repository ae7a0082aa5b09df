"""Feeds that we write, judged by a validator and by importing them again."""

import csv
import io
import zipfile
from dataclasses import replace
from datetime import date

import gtfs_guru
import pytest

from tests.gtfs.feeds import column, departures, load, refusal, travel
from tests.support import make_line, with_parts
from xlbus.gtfs.exporting import write_feed
from xlbus.gtfs.publisher import Publisher
from xlbus.gtfs.services import WEEKDAYS
from xlbus.model.route import Route, Station
from xlbus.model.timetable import Pattern, Timetable, Trip

A = Station("Alder", stop_id="0067", lat=4.6, lon=-74.1)
B = Station('=Bogotá, "Centro"\nNorte', stop_id="67", lat=4.61, lon=-74.1)
C = Station("Cedar", stop_id="4900084E2", lat=4.63, lon=-74.1)
PLACEHOLDERS = Publisher()


def feed(*stations, times=(360, 1435.5), publisher=PLACEHOLDERS, **settings):
    segments = [(4, 2), (6.5, 2), (0, 0), (9, 1)][: len(stations) - 1]
    line = make_line(segments, [(360, 420, 0, 1, 10)], capacity=50, **settings)
    line = with_parts(line, route=Route(stations))
    trips = Timetable(Trip(0, line.directions[0].full, time) for time in times)
    return write_feed(line, trips, publisher)


def rows(data, file, *columns):
    text = zipfile.ZipFile(io.BytesIO(data)).read(f"{file}.txt").decode()
    return [tuple(row[key] for key in columns) for row in csv.DictReader(io.StringIO(text))]


def errors(path):
    return [notice.code for notice in gtfs_guru.validate(str(path)).errors()]


@pytest.mark.parametrize("name", [None, "10", 'Línea 10, "Portal"\nto the centre'])
@pytest.mark.parametrize("stations", [(A, B, C), (A, B, C, replace(B, name="Again"), A)])
def test_the_validator_finds_no_error(tmp_path, stations, name):
    (tmp_path / "feed.zip").write_bytes(feed(*stations, route_name=name))
    assert errors(tmp_path / "feed.zip") == []


def test_the_validator_does_find_errors(tmp_path):
    (tmp_path / "feed.zip").write_bytes(feed(A, B, times=[-5]))
    assert errors(tmp_path / "feed.zip")


def test_stop_times_are_the_printed_schedule_with_its_holding_slack():
    data = feed(A, replace(B, timepoint=True), C, times=[1435.5], holding_slack=0.25)
    assert rows(data, "stop_times", "stop_id", "departure_time", "timepoint") == [
        ("0067", "23:55:30", "1"),
        ("67", "24:00:00", "1"),
        ("4900084E2", "24:07:00", "0"),
    ]


def test_importing_an_export_gives_the_line_back(tmp_path):
    (tmp_path / "feed.zip").write_bytes(feed(A, B, C, route_name="10"))
    imported = load(tmp_path / "feed.zip", "10")
    middle = '=Bogotá, "Centro" Norte'
    assert departures(imported) == [360, 1435.5]
    assert travel(imported) == [("Alder", 360, 4), (middle, 360, 6.5)]
    assert column(imported, "route", "stop_id") == ["0067", "67", "4900084E2"]
    assert column(imported, "route", "lat") == [4.6, 4.61, 4.63]


@pytest.mark.parametrize(
    "trips",
    [{(0, 1, 2): 30, (0, 1, 2, 3): 1}, {(0, 1, 3): 2, (0, 2, 3): 1}, {(0, 1): 2, (1, 2, 3): 1}],
    ids=["a rare full trip", "skip-stop", "halves"],
)
def test_an_export_comes_back_whole_where_its_trips_alone_would_not_show_the_route(tmp_path, trips):
    line = make_line([(4, 0)] * 3, [(360, 420, 0, 1, 10)], capacity=50, route_name="10")
    dock = Station("Dock", stop_id="D", lat=4.64, lon=-74.1)
    line = with_parts(line, route=Route((A, B, C, dock)))
    calls = [each for each, count in trips.items() for _ in range(count)]
    timetable = Timetable(Trip(0, Pattern(str(c), c), 360 + i) for i, c in enumerate(calls))
    (tmp_path / "feed.zip").write_bytes(write_feed(line, timetable, PLACEHOLDERS))
    imported = load(tmp_path / "feed.zip", "10")
    marks = {"full": [True] * 4} | imported.entries.tables["patterns"]
    names = column(imported, "timetable", "pattern")
    assert column(imported, "route", "stop_id") == ["0067", "67", "4900084E2", "D"]
    assert [tuple(i for i in range(4) if marks[name][i]) for name in names] == calls


def test_the_bytes_do_not_depend_on_the_clock(monkeypatch):
    now = feed(A, B, C)
    monkeypatch.setattr("time.time", lambda: 1e9)
    assert feed(A, B, C) == now


@pytest.mark.parametrize(
    ("stations", "message"),
    [
        ((Station("X"), Station("Y")), "needs stop_id, lat, lon, missing for every station."),
        ((A, B, replace(C, lon=None)), "needs lon, missing for Cedar."),
        ((A, replace(C, stop_id="0067")), "Alder and Cedar share the stop_id '0067'"),
        ((A, replace(C, lat=0, lon=0)), "Cedar is at 0, 0"),
    ],
)
def test_what_a_route_lacks_is_named(stations, message):
    assert message in refusal(feed, *stations)


def test_the_warning_names_only_what_is_still_a_placeholder():
    publisher = Publisher("Metro", "https://metro.example/bus", "America/Bogota", date(2025, 1, 6))
    assert publisher.warnings[0].endswith("set --end (2099-12-31).")
    assert replace(publisher, end=date(2025, 6, 30)).warnings == []


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"timezone": "america/bogotá"}, "such as America/Bogota"),
        ({"url": "metro.example"}, "--url"),
        ({"agency": " "}, "--agency"),
        ({"start": date(2025, 2, 1), "end": date(2025, 1, 1)}, "before the start"),
    ],
)
def test_details_that_would_spoil_the_feed(given, message):
    assert message in refusal(Publisher, **given)


def test_a_suffix_that_tells_namesakes_apart_is_not_published():
    data = feed(A, replace(B, name="alder (2)"), replace(C, name="Pier (2)"))
    assert rows(data, "stops", "stop_name") == [("Alder",), ("alder",), ("Pier (2)",)]


@pytest.mark.parametrize(
    ("name", "id", "short", "long"),
    [
        ("Route 2", "Route 2", "2", ""),
        ("Línea B", "Linea-B", "B", ""),
        ("东线", "route", "东线", ""),
        ("7 A", "7 A", "7 A", ""),
        ("Line 10: Crosstown", "Line 10: Crosstown", "10", "Crosstown"),
        ("Bus Rapid Transit", "Bus Rapid Transit", "", "Bus Rapid Transit"),
    ],
)
def test_ids_are_plain_and_the_short_name_is_the_routes_number(name, id, short, long):
    data = feed(A, B, route_name=name)
    names = rows(data, "routes", "route_id", "route_short_name", "route_long_name")
    assert names == [(id, short, long)]
    assert rows(data, "trips", "trip_id") == [(f"{id}-1",), (f"{id}-2",)]


@pytest.mark.parametrize(
    ("day_type", "days"),
    [(None, "1111111"), ("Weekday", "1111100"), ("sábado", "0000010"), ("Sunday", "0000001")],
)
def test_the_calendar_follows_the_day_type(tmp_path, day_type, days):
    (tmp_path / "feed.zip").write_bytes(data := feed(A, B, day_type=day_type))
    assert rows(data, "calendar", *WEEKDAYS) == [tuple(days)]
    assert errors(tmp_path / "feed.zip") == []
