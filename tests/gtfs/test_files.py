"""Feeds as they are zipped, encoded and damaged."""

import random
import tracemalloc
import zipfile
from contextlib import suppress

import pytest

from tests.gtfs.feeds import (
    CALLS,
    FILES,
    FREQUENCIES,
    STOPS,
    column,
    lines,
    load,
    refusal,
    schedule,
    write_zip,
)
from xlbus.model import limits
from xlbus.model.errors import InputError


def reversed_rows(text):
    header, *rows = text.splitlines()
    return lines(header, *reversed(rows))


def quoted(text):
    return lines(*('"' + row.replace(",", '", "') + '"' for row in text.splitlines()))


HABITS = {
    "BOM": lambda text: text.encode("utf-8-sig"),
    "BOM before a quote": lambda text: quoted(text).encode("utf-8-sig"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "semicolons": lambda text: text.replace(",", ";"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "spaces": lambda text: text.replace(",", " , "),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n,,\n"),
    "trailing commas": lambda text: text.replace("\n", ",\n"),
    "unsorted": reversed_rows,
    "repeated rows": lambda text: text + text.partition("\n")[2],
}


@pytest.mark.parametrize("habit", HABITS)
def test_a_habit_gives_the_clean_result(take, habit):
    assert take(**{name: HABITS[habit](text) for name, text in FILES.items()}) == take()


@pytest.mark.parametrize("folder", ["gtfs/", "a/B/", "gtfs\\"])
def test_a_folder_inside_the_zip(take, tmp_path, folder):
    path = write_zip(tmp_path / "nested.zip", folder)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("__MACOSX/gtfs/._stop_times.txt", b"\0\5")
    assert load(path) == take()


def test_an_unzipped_feed(take, tmp_path):
    zipfile.ZipFile(write_zip(tmp_path / "feed.zip")).extractall(tmp_path / "feed")
    assert load(tmp_path / "feed") == take()


@pytest.mark.parametrize(
    ("members", "message"),
    [
        (["bus/stop_times.txt", "rail/stop_times.txt"], "give one of: bus; rail."),
        (["bus.zip", "readme.txt"], "give one of: bus.zip."),
        (["readme.txt"], "it has no stop_times.txt"),
    ],
)
def test_a_zip_that_is_not_one_feed(tmp_path, members, message):
    with zipfile.ZipFile(tmp_path / "feed.zip", "w") as archive:
        for member in members:
            archive.writestr(member, "")
    assert message in refusal(load, tmp_path / "feed.zip")


def test_a_file_that_is_absent_or_no_zip(tmp_path):
    assert "no such file" in refusal(load, tmp_path / "feed.zip")
    (tmp_path / "feed.zip").write_text("<html>Not found</html>")
    assert "zip file that is damaged" in refusal(load, tmp_path / "feed.zip")


def test_stray_quotes_and_a_description_of_two_lines(take):
    stops = lines(
        f"{STOPS},stop_desc", 'A,Alder 5",50,10', 'B,B,50.01,10,"North\nside"', "C,C,50.04,10"
    )
    assert column(take(stops=stops), "route", "station") == ['Alder 5"', "B", "C"]


def changed(file, old, new):
    assert old in FILES[file]
    return {file: FILES[file].replace(old, new, 1)}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stops": None}, "The feed has no stops.txt"),
        ({"calendar": None}, "neither calendar.txt nor calendar_dates.txt"),
        ({"stop_times": ""}, "fewer than 2 stops in stop_times.txt"),
        ({"stops": STOPS + "\n" + "," * 200_000}, "stops.txt, line 2: the limit is"),
        (changed("trips", "service_id", "service"), "trips.txt, line 1: the header lacks service"),
        (changed("trips", "direction_id", "route_id"), "line 1: the header has route_id twice"),
        (changed("trips", "t2,0", "t2,N"), "trips.txt, line 3: direction_id is 'N'"),
        (changed("stops", "Alder", '"Alder'), "stops.txt, line 2: found a value that does not"),
        (changed("stops", "Alder", "Alder, 5"), "stops.txt, line 2: found 5 values for 4"),
        (changed("stops", "50.01", "nan"), "stops.txt, line 3: stop_lat is 'nan'"),
        (changed("calendar", "20251231", "20251331"), "calendar.txt, line 2: end_date is"),
        (changed("stop_times", "6:04:00", "6:64:00"), "stop_times.txt, line 3: arrival_time is"),
        (changed("stop_times", ",C,15", ",C,x"), "stop_times.txt, line 4: stop_sequence is 'x'"),
        (changed("stop_times", ",C,15", ",C,10"), "line 4: the trip has this stop_sequence on"),
        (schedule("A=6:00 Z=6:05"), "stop_times.txt, line 3: stop_id 'Z' is not in stops.txt"),
        (schedule("A=6:00 B=5:59"), "stop_times.txt, line 3: the trip's times run backwards"),
        (schedule("A=6:00 B=6:05 C"), "stop_times.txt, line 4: a trip needs times"),
        (schedule("A=47:00 B=49:00"), "the limit of 48 hours"),
        (schedule("A=6:00 " * 501), "line 502: the trip passes the limit of 500 stations"),
        ({"frequencies": lines(FREQUENCIES, "t1,6:00:00,7:00:00,0")}, "line 2: headway_secs"),
        ({"frequencies": lines(FREQUENCIES, "t1,7:00:00,6:00:00,60")}, "line 2: end_time"),
        ({"frequencies": lines(FREQUENCIES, "t1,0:00:00,40:00:00,1")}, "the limit is 20,000"),
        ({"frequencies": lines(FREQUENCIES, "t1,0:00:00,6:00:00,1")}, "the limit is 20,000"),
        ({"frequencies": lines(FREQUENCIES, "t1,47:55:00,48:00:00,600")}, "limit of 48 hours"),
    ],
)
def test_damage_is_named(take, changes, message):
    assert message in refusal(take, **changes)


def test_a_zip_bomb_is_refused_unread(tmp_path):
    path = write_zip(tmp_path / "feed.zip")
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("shapes.txt", "")
        archive.getinfo("shapes.txt").file_size = limits.UNZIPPED_BYTES
    assert "the limit is 1 GB" in refusal(load, path)


def test_a_zip_that_understates_a_size_is_not_read_past_it(tmp_path):
    path = write_zip(tmp_path / "feed.zip", stop_times=None)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("stop_times.txt", FILES["stop_times"] + "\n" * 10**6)
        archive.getinfo("stop_times.txt").file_size = 1000
    assert "stop_times.txt: found a zip file that is damaged" in refusal(load, path)


def test_compression_that_could_hide_a_bomb_is_refused(take):
    assert "Unzip it" in refusal(take, compression=zipfile.ZIP_BZIP2)


def test_stop_times_are_streamed(take, tmp_path):
    others = lines(*(f"{'other' * 40}{n},6:00:00,6:00:00,A,1" for n in range(40_000)))
    text = lines(CALLS) + others + FILES["stop_times"].partition("\n")[2]
    path, clean = write_zip(tmp_path / "big.zip", stop_times=text), take()
    tracemalloc.start()
    try:
        imported = load(path)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert imported == clean
    assert peak < len(text) / 5


def damaged(data, random):
    at = random.randrange(len(data))
    junk = [b"", b",", b'"', b"\n", b"-", b"9", b"99999", b"e999", b":", random.randbytes(1)]
    return data[:at] + random.choice(junk) + data[at + random.choice([0, 1, 1, 1, 7]) :]


@pytest.mark.filterwarnings("error")
def test_random_damage_gives_a_result_or_an_input_error(tmp_path):
    files = FILES | {
        **schedule("A=6:00 B C=6:10", ("", "C=7:00 B=7:05 A=7:10")),
        "frequencies": lines(FREQUENCIES, "t1,6:00:00,7:00:00,600"),
        "calendar_dates": lines("service_id,date,exception_type", "week,20250116,2"),
    }
    dice, path, results = random.Random(1), tmp_path / "feed.zip", 0
    for attempt in range(300):
        if attempt % 2:
            path.write_bytes(damaged(write_zip(path, **files).read_bytes(), dice))
        else:
            name = dice.choice(list(files))
            write_zip(path, **files | {name: damaged(files[name].encode(), dice)})
        with suppress(InputError):
            results += len(column(load(path), "route", "station")) >= 2
    assert 0 < results < 300
