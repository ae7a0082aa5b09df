"""Untidy records: stops, runs, patterns and the trips that are missing."""

from collections import Counter

import pytest

from tests.fitting.street import Street, hms, weekdays


def service(stops_of, days=5, trips=12):
    """Trips every 10 minutes, a minute between stops. At each, 2 board and ride to the next."""
    return [
        {
            "date": date,
            "trip": f"{day}-{trip}",
            "station": stop,
            "departed": hms(360 + 10 * trip + "ABCDEFGH".find(stops[0]) + place),
            "boardings": 2 * (place < len(stops) - 1),
            "alightings": 2 * (place > 0),
        }
        for day, date in enumerate(weekdays(days))
        for trip in range(trips)
        for stops in [stops_of(day, trip)]
        for place, stop in enumerate(stops)
    ]


def patterns(found):
    return Counter("".join(found.stations[i] for i in each.calls) for each in found.day.patterns)


def test_short_turns_and_expresses_that_recur_are_patterns(read):
    found = read(service(lambda day, trip: {1: "ABC", 4: "ABC", 7: "ADEF"}.get(trip, "ABCDEF")))
    assert patterns(found) == {"ABCDEF": 9, "ABC": 2, "ADEF": 1}
    assert {each.name for each in found.day.patterns} == {"full", "Short 1", "Express 1"}
    assert found.riders == pytest.approx(9 * 10 + 2 * 4 + 6, abs=0.1)


def test_holes_in_the_record_are_no_pattern_and_lose_no_riders(read):
    rows = service(lambda day, trip: "ABCDEF")
    found = read(
        [
            row
            for row in rows
            if (row["trip"], row["station"]) not in {(f"{d}-{2 * d}", "C") for d in range(5)}
        ]
    )
    assert patterns(found) == {"ABCDEF": 12}
    assert found.riders == pytest.approx(120, abs=0.1)
    assert {mean for steps in found.day.steps for _, mean, _ in steps} == {1}


def test_a_short_turn_that_outnumbers_the_full_trips_does_not_cut_the_route(read):
    found = read(service(lambda day, trip: "ABCD" if trip % 4 else "ABCDEFG"))
    assert patterns(found) == {"ABCD": 9, "ABCDEFG": 3}


def test_branches_are_named_and_their_riders_on_the_route_are_kept(read):
    found = read(service(lambda day, trip: "ABCDXY" if trip == 5 else "ABCDEF"))
    assert found.stations == list("ABCDEF")
    assert "5 runs called at other stops: 5 from X to Y" in found.notes
    assert "10 boardings in all, whose whole ride was off the route" in found.notes
    assert found.day.boardings.riders[found.day.boardings.station == 2].sum() == pytest.approx(
        24, abs=0.1
    )


def test_riders_of_a_diversion_are_counted_once(read):
    found = read(service(lambda day, trip: "ABXYEF" if trip == 2 * day else "ABCDEF"))
    assert patterns(found) == {"ABCDEF": 12}
    assert found.riders == pytest.approx(120, abs=0.1)


def test_an_id_for_stops_that_were_not_identified_is_no_station(read):
    rows = Street(stations=14, headway=20).visits()
    found = read([row | {"station": 9999} if n % 11 == 7 else row for n, row in enumerate(rows)])
    assert found.stations == [f"S{number}" for number in range(14)]
    assert found.riders == pytest.approx(sum(row["boardings"] for row in rows) / 5, rel=0.01)


@pytest.mark.parametrize(
    ("more", "words"), [({}, "none in common"), ({"dir": 0}, "33% of the riders, off the route")]
)
def test_a_second_route_with_no_column_to_say_so_is_warned_of(read, more, words):
    rows = service(lambda day, trip: "ABCD" if trip % 3 else "WXYZ")
    warnings = read([row | more for row in rows]).warnings
    assert words in warnings
    assert '--column "route=HEADING"' in warnings


def test_scheduled_times_taken_for_real_ones_are_warned_of(read, week):
    assert "seem to be a schedule's" in read(service(lambda day, trip: "ABCD")).warnings
    assert read(week).warnings == ""


def test_a_counter_that_lists_only_the_stops_that_were_used(read):
    rows = Street(stations=20, rate=0.05, group_size=1).visits()
    found = read([row for row in rows if row["boardings"] or row["alightings"]])
    assert found.stations == [f"S{number}" for number in range(20)]
    assert found.riders == pytest.approx(sum(row["boardings"] for row in rows) / 5, rel=0.03)
    assert len(found.day.departures) == 46
    assert found.day.calls.all()


@pytest.mark.parametrize(
    ("stops", "names"), [("ABCDA", "A B C D A"), ("ABCDBE", "A B C D B_(2) E")]
)
def test_loops_whose_buses_keep_one_id_all_day(read, stops, names):
    found = read([row | {"trip": "bus"} for row in service(lambda day, trip: stops)])
    assert [name.replace(" ", "_") for name in found.stations] == names.split()
    assert found.day.departures.tolist() == list(range(360, 480, 10))
    assert found.riders == pytest.approx(24 * (len(stops) - 1), abs=0.1)


def test_two_directions_are_told_apart_without_a_column(read):
    found = read(service(lambda day, trip: "DCBA" if trip % 2 else "ABCD"))
    routes = {label: "".join(route.names) for label, route in found.records.routes.items()}
    assert routes == {"Out": "ABCD", "Back": "DCBA"}


@pytest.mark.parametrize("count", ["", 0, -1])
def test_a_trip_with_no_counter_is_not_an_empty_bus(read, count):
    dead = {"boardings": count, "alightings": count}
    rows = service(lambda day, trip: "ABCDEFGH")
    found = read(
        [row | dead if row["trip"] in ("0-3", "1-3", "2-4", "4-9") else row for row in rows]
    )
    assert found.riders == pytest.approx(12 * 14, abs=0.1)
    assert "7% of the trips seem to be missing" in found.warnings


@pytest.mark.parametrize("known_by", ["id", "schedule", "nothing"])
def test_every_third_trip_unrecorded(read, known_by):
    def kept(row):
        day, trip = map(int, row["trip"].split("-"))
        if known_by == "id":
            row["trip"] = trip
        if known_by == "schedule":
            row["scheduled"] = row["departed"]
        return (day + trip) % 3

    found = read(list(filter(kept, service(lambda day, trip: "ABCD", days=6, trips=60))))
    trips = 40 if known_by == "nothing" else 60
    assert (len(found.day.departures), found.riders) == (trips, pytest.approx(6 * trips, rel=0.02))
    assert ("Did every bus have a counter?" in found.warnings) == (known_by == "nothing")


def test_a_change_of_timetable_does_not_double_the_trips(read):
    rows = Street(departure_sd=0).visits(days=6, scheduled=True)
    for row in rows[len(rows) // 2 :]:
        hours, minutes, _ = map(int, row["scheduled"].split(":"))
        row["scheduled"], row["trip"] = hms(60 * hours + minutes + 3), f"new {row['trip']}"
    found = read(rows)
    assert len(found.day.departures) == 46
    assert found.riders == pytest.approx(sum(row["boardings"] for row in rows) / 6, rel=0.001)


@pytest.mark.parametrize("lasting_ids", [False, True])
@pytest.mark.parametrize("sd", [3, 15])
def test_bunching_is_not_taken_for_missing_trips(read, sd, lasting_ids):
    rows = Street(departure_sd=sd, headway=6, stations=3).visits(lasting_ids=lasting_ids)
    found = read(rows)
    assert len(found.day.departures) == 61
    assert found.riders == pytest.approx(sum(row["boardings"] for row in rows) / 5, abs=0.1)


def test_a_holiday_is_set_aside_unless_it_is_asked_for(read):
    rows = service(lambda day, trip: "" if day == 2 and trip > 15 else "ABCD", trips=40)
    found = read(rows)
    assert "holidays or incomplete: Wed 2025-03-05 (16 trips, 96 riders)" in found.warnings
    assert found.riders == pytest.approx(240, abs=0.1)
    assert len(read(rows, "Date=2025-03-03..2025-03-07").runs.days) == 5


def test_riders_aboard_at_the_first_station_are_reported(read):
    rows = service(lambda day, trip: "ABCD")
    found = read([row | {"alightings": 5} if row["station"] == "B" else row for row in rows])
    assert "Alightings are 50.0% more than boardings" in found.warnings
    assert "About 36 riders a day seem to be aboard already" in found.warnings
    assert found.day.alightings.riders.sum() == pytest.approx(72, abs=0.1)


def test_times_that_are_lacking_are_filled_in_and_a_guess_is_owned_up_to(read):
    rows = service(lambda day, trip: "ABCDEF")
    found = read([row | {"departed": "0:00:00"} if row["station"] in "CF" else row for row in rows])
    assert found.day.travel.path([360])[0] == pytest.approx(range(360, 366))
    assert "No run has a time at F, so the travel times there are guessed" in found.warnings
