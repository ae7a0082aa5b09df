"""However an agency writes the same visits, they are read alike."""

import zipfile
from datetime import date, datetime, time, timedelta

import numpy as np
import openpyxl
import pytest

from tests.fitting.street import hms, written
from xlbus import InputError
from xlbus.model import limits
from xlbus.visits.account import dates_of


def seconds(row):
    return int(np.dot([int(part) for part in row["departed"].split(":")], [3600, 60, 1]))


def moment(row, later=0):
    return datetime.fromisoformat(row["date"]) + timedelta(seconds=seconds(row), hours=later)


def without(row, *names):
    return {name: value for name, value in row.items() if name not in names}


def assert_holds(found, rows, later=0):
    runs = found.runs[np.lexsort((found.runs.times[:, 0], found.runs.day))]
    assert [day.isoformat() for day in dates_of(runs.day.repeat(4))] == [r["date"] for r in rows]
    expected = [seconds(row) / 60 + 60 * later for row in rows]
    assert runs.times.ravel() == pytest.approx(expected, abs=1e-6)
    for name in "boardings", "alightings":
        assert getattr(runs, name).ravel().tolist() == [row[name] for row in rows]


FORMS = {
    "timestamps": lambda r: r | {"date": f"{r['date']} 00:00:00", "departed": moment(r)},
    "no date": lambda r: without(r, "date") | {"departed": f"{moment(r):%Y-%m-%dT%H:%M:%S}-05:00"},
    "seconds": lambda r: r | {"date": f"{moment(r):%Y%m%d}", "departed": seconds(r)},
    "hhmmss": lambda r: (
        r | {"date": f"{moment(r):%d%b%Y}:00:00:00", "departed": f"{moment(r):%H%M%S}"}
    ),
    "American": lambda r: (
        r | {"date": f"{moment(r):%m/%d/%y}", "departed": f"{moment(r):%I:%M:%S %p}"}
    ),
    "European": lambda r: r | {"date": f"{moment(r):%d/%m/%Y}", "boardings": f"{r['boardings']},0"},
    "Excel's": lambda r: (
        r | {"date": (moment(r) - datetime(1899, 12, 30)).days, "departed": seconds(r) / 86400}
    ),
    "digits": lambda r: without(r, "date") | {"departed": f"{moment(r):%Y%m%d%H%M%S}"},
    "Excel's, with no date": lambda r: (
        without(r, "date") | {"departed": (moment(r) - datetime(1899, 12, 30)) / timedelta(1)}
    ),
    "thousands": lambda r: r | {"date": f"{moment(r):%y%m%d}", "departed": f"{seconds(r):,}"},
    "Oracle's": lambda r: r | {"departed": f"{moment(r):%d-%b-%y %I.%M.%S.%f %p}".upper()},
    "a zone's name": lambda r: r | {"departed": f"{moment(r)} PST"},
    "a month's name": lambda r: (
        without(r, "date") | {"Year": 2025.0, "Month": "March", "Day": float(moment(r).day)}
    ),
    "labels spelt two ways": lambda r: (
        r | ({"route": 24, "dir": "Up"} if r["date"][-1] < "5" else {"route": 24.0, "dir": "UP"})
    ),
    "dummy day": lambda r: r | {"departed": f"1899-12-30 {r['departed']}"},
    "three columns": lambda r: without(r, "date") | {"MO": 3, "DAY": moment(r).day, "YR": 25},
    "arrived": lambda r: without(r, "departed") | {"arrived": r["departed"]},
    "a bus's number": lambda r: without(r, "trip") | {"vehicle": int(r["trip"][1:]) % 2},
    "doors": lambda r: (
        without(r, "boardings")
        | {"Front ons": r["boardings"] // 2, "Rear ons": -(-r["boardings"] // 2)}
    ),
    "doors and total": lambda r: r | {"door1_on": 50, "Trip boardings": 500},
    "full-width digits": lambda r: (
        r | {"boardings": "".join(chr(ord(d) + 0xFEE0) for d in str(r["boardings"]))}
    ),
    "odd headings": lambda r: r | {"*": 1, "^a$": 2},
    "blank for none": lambda r: r | {name: r[name] or "" for name in ("boardings", "alightings")},
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_dates_times_and_counts(read, week, form):
    assert_holds(read([FORMS[form](row) for row in week]), week)


@pytest.mark.parametrize(
    ("extra", "warning"),
    [
        ({"station": "Trip total", "departed": ""}, ""),
        ({n: n for n in ("date", "trip", "station", "departed", "boardings", "alightings")}, ""),
        ({"station": ""}, "Set aside 80 rows of 400 with no stop or no trip."),
        ({"trip": ""}, "Set aside 80 rows of 400 with no stop or no trip."),
    ],
)
def test_totals_headers_and_unmatched_rows_are_no_visits(read, week, extra, warning):
    found = read([*week, *(row | extra for row in week[::4])])
    assert_holds(found, week)
    assert found.warnings == warning


def test_a_stop_may_be_called_total_or_station_and_a_time_of_minus_1_is_none(read, week):
    changes = {"S1": {"station": "Total"}, "S2": {"station": "station", "departed": -1}}
    found = read([row | changes.get(row["station"], {}) for row in week])
    assert found.stations == ["S0", "Total", "station", "S3"]
    assert found.riders == pytest.approx(sum(row["boardings"] for row in week) / 5, abs=0.1)


NIGHTS = {
    "past 24:00": lambda r: r | {"departed": hms(seconds(r) / 60 + 14 * 60)},
    "service dates": lambda r: r | {"departed": f"{moment(r, 14):%H:%M:%S}"},
    "next day's stamps": lambda r: r | {"departed": moment(r, 14)},
    "calendar dates": lambda r: (
        r | {"date": moment(r, 14).date(), "departed": moment(r, 14).time()}
    ),
    "only stamps": lambda r: without(r, "date") | {"departed": moment(r, 14)},
}


@pytest.mark.parametrize("form", NIGHTS)
def test_trips_after_midnight_end_the_day_before(read, week, form):
    rows = [row | {"departed": hms(seconds(row) / 60 - 4)} for row in week]  # one runs through it
    assert_holds(read([NIGHTS[form](row) for row in rows]), rows, later=14)


def test_rows_in_any_order_and_twice_over(read, week):
    found = read([week[i] for i in np.random.default_rng(1).permutation(len(week))] + week[:50])
    assert_holds(found, week)
    assert "50 rows repeated exactly" in found.notes


@pytest.mark.parametrize(
    ("encoding", "delimiter"), [("cp1252", ";"), ("utf-16", "\t"), ("utf-8-sig", "|")]
)
def test_text_files_under_a_title_keep_their_names(read, week, tmp_path, encoding, delimiter):
    names = {"S0": "007", "S1": "Genève, Cornavin", "S2": "7", "S3": "=1+1"}
    rows = [row | {"station": names[row["station"]]} for row in week]
    path = written(tmp_path / "export.txt", rows, delimiter=delimiter)
    path.write_text(f"Passenger counts\n\n{path.read_text('utf-8')}\n", encoding)
    found = read(path)
    assert_holds(found, week)
    assert found.stations == list(names.values())


def test_a_workbook_with_a_tab_for_each_day(read, week, tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = "Notes"
    for row in week:
        if row["date"] not in book:
            book.create_sheet(row["date"]).append(["Passenger counts"])
            book[row["date"]].append(list(row))
        late = timedelta(seconds=seconds(row), hours=14)
        cells = row | {"date": date.fromisoformat(row["date"]), "departed": late}
        book[row["date"]].append(list(cells.values()))
    book.save(tmp_path / "counts.xlsx")
    assert_holds(read(tmp_path / "counts.xlsx"), week, later=14)
    book["2025-03-04"]["D5"], book["2025-03-04"]["E6"] = time(7), "many"
    book.save(tmp_path / "counts.xlsx")
    assert '2025-03-04!E6: found "many"' in read(tmp_path / "counts.xlsx").warnings


def test_tides_in_utc_with_another_route_and_a_deadhead(read, week, tmp_path):
    visits = [
        {
            "service_date": row["date"],
            "trip_id_performed": prefix + row["trip"],
            "trip_stop_sequence": int(row["station"][1]) + 1,
            "stop_id": row["station"],
            "actual_arrival_time": "NA",
            "actual_departure_time": f"{moment(row, -8):%Y-%m-%dT%H:%M:%S}Z",
            "boarding_1": row["boardings"] - min(row["boardings"], 1),
            "boarding_2": min(row["boardings"], 1) or "",
            "alighting_1": row["alightings"],
        }
        for row in week
        for prefix in "abc"
    ]
    kinds = {"a": ("10", "In service"), "b": ("11", "In service"), "c": ("10", "Deadhead")}
    trips = [
        {name: row[name] for name in ("service_date", "trip_id_performed")}
        | dict(zip(("route_id", "trip_type"), kinds[row["trip_id_performed"][0]], strict=True))
        for row in visits
    ]
    written(tmp_path / "stop_visits.csv", visits)
    written(tmp_path / "trips_performed.csv", trips)
    written(tmp_path / "agency.txt", [{"agency_name": "A", "agency_timezone": "Asia/Shanghai"}])
    assert_holds(read(tmp_path, "Route=10"), week)
    with pytest.raises(InputError, match=r"2 routes.*10 \(320 visits\); 11 .*Route=10"):
        read(tmp_path)


def test_gtfs_ride_has_its_names_and_schedule_from_the_feed(read, week, tmp_path):
    def call(row):
        return {
            "trip_id": row["trip"],
            "stop_id": row["station"],
            "stop_sequence": row["station"][1],
        }

    def counts(row):
        return {
            "service_date": row["date"].replace("-", ""),
            "service_departure_time": row["departed"],
        } | without(row, "date", "trip", "station", "departed")

    def due(row):
        return hms(360 + 24 * int(row["trip"][1:]) + 3 * int(row["station"][1]))

    cancelled = call(week[0]) | counts(week[0]) | {"trip_id": "X", "record_use": 1}
    files = {
        "board_alight": [*(call(r) | counts(r) | {"record_use": 0} for r in week), cancelled],
        "stop_times": [call(row) | {"departure_time": due(row)} for row in week[:64]],
        "trips": [{"route_id": "r1", "trip_id": f"T{n}", "direction_id": 1} for n in range(16)],
        "routes": [{"route_id": "r1", "route_short_name": "10"}],
        "stops": [{"stop_id": f"S{n}", "stop_name": name} for n, name in enumerate("ABBC")],
    }
    with zipfile.ZipFile(tmp_path / "feed.zip", "w") as feed:
        for name, rows in files.items():
            feed.write(written(tmp_path / "part", rows), f"ride/{name}.txt")
    found = read(tmp_path / "feed.zip", "Route=10; Direction=1")
    assert_holds(found, week)
    assert found.stations == ["A", "B", "B (2)", "C"]
    assert found.day.departures.tolist() == list(range(360, 721, 24))
    assert found.records.route_name == "10"


@pytest.mark.parametrize(
    ("where", "days"),
    [
        (None, [6, 7, 10]),
        ("Day type=Sat,Sun", [8, 9]),
        ("Tipo de día=sábado", [8]),
        ("Day=Thu-Sat", [6, 7, 8]),
        ("Date=2025-03-06,2025-03-09..2025-03-10", [6, 9, 10]),
        ("Key=U", [9]),
        ("Day type=Sun-Thu", [6, 9, 10]),
        ("Garage=45725", [7]),
    ],
)
def test_weekdays_are_taken_unless_others_are_asked_for(read, week, where, days):
    def moved(row):
        day = moment(row).date() + timedelta(3)
        return row | {"date": day, "Key": "WWWWWSU"[day.weekday()], "Garage": 45718 + day.day}

    found = read(list(map(moved, week)), where)
    assert [day.day for day in dates_of(found.runs.days)] == days
    assert ("2 days at weekends" in found.notes) == (where is None)


REFUSALS = [
    (
        lambda r: without(r, "boardings") | {"Zustieg": 1},
        None,
        'for boardings.*are: date, .*Zustieg.*--column "boardings=HEADING"',
    ),
    (lambda r: r | {"date": "2025-03-08"}, None, "no usable day.*Sat 2025-03-08.*Day type=Sat"),
    (lambda r: r | {"direction": r["date"][-1]}, None, "5 directions.*Use rows where=Direction="),
    (
        lambda r: r | {"departed": "soon"},
        None,
        'line 2, column "departed": found "soon".*320 of 320',
    ),
    (lambda r: r | {"boardings": ""}, None, "too few usable trips.* 0 boardings"),
    (
        lambda r: r | {"departed": f"{r['trip'][1:]}:30"},
        None,
        "too few usable.*different real times",
    ),
    (lambda r: r | {"trip": ""}, None, "found an empty cell; expected a trip's id"),
    (lambda r: r | {"DIR": 0}, "Direction=2", "no rows with Direction=2; there are: 0"),
    (lambda r: r, "Depot=North", 'no column "Depot".*date, trip'),
    (lambda r: r, "Day type=Sun", "no usable day with Day type=Sun"),
]


@pytest.mark.parametrize(("change", "where", "message"), REFUSALS)
def test_refusals_say_what_was_found(read, week, change, where, message):
    with pytest.raises(InputError, match=message):
        read(list(map(change, week)), where)


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.csv", b"", "empty file"),
        ("a.csv", b"date,trip,station,departed,ons,offs\n", "no rows"),
        ("a.csv", bytes(range(256)), "not text"),
        ("a.zip", b"PK\x03\x04 and no more", "damaged"),
        ("a.xlsx", b"PK\x03\x04 and no more", "damaged"),
    ],
)
def test_files_that_hold_no_visits(read, tmp_path, name, data, message):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        read(tmp_path / name)


def test_more_visits_than_the_limit(read, week, monkeypatch):
    monkeypatch.setattr(limits, "VISITS", len(week) - 1)
    with pytest.raises(InputError, match="limit of 319 stop visits"):
        read(week)
