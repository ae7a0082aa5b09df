"""Small routes to plan, and ways to look at what a batch has left."""

import io
import os
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import openpyxl

from tests.support import ROOT


def tables(riders=300, capacity=50, replications=10):
    settings = {"Capacity": capacity, "Method": "riano", "Replications": replications}
    return {
        "settings": [("setting", "value"), *settings.items()],
        "route": [("station",), ("A",), ("B",), ("C",)],
        "travel_times": [("from", "to", "mean_min", "sd_min"), ("A", "B", 9, 1), ("B", "C", 6, 1)],
        "demand": [
            ("start", "end", "origin", "destination", "passengers"),
            ("06:00", "07:00", "A", "C", riders),
            ("06:15", "07:00", "B", "C", 40),
        ],
    }


def csv_route(path, **options):
    Path(path).mkdir(parents=True, exist_ok=True)
    for name, rows in tables(**options).items():
        text = "".join(",".join(map(str, row)) + "\n" for row in rows)
        Path(path, f"{name}.csv").write_text(text, encoding="utf-8")
    return Path(path)


def two_way_route(path):
    """With standards, and a timetable that has a short turn."""
    files = {
        "settings": "setting,value\nCapacity,50\nMethod,even-load\nReplications,10\n"
        "Directions,both\nCost per bus,100",
        "demand": "start,end,origin,destination,passengers\n6:00,7:00,A,C,300\n6:00,7:00,C,A,90",
        "timetable": "direction,departure,pattern\nC,6:30,full\nC,7:00,short\nA,7:00,full",
        "patterns": "direction,station,short\nC,A,x\nC,B,x\nC,C,",
        "standards": "start,end,max_headway_min\n6:00,6:30,10",
    }
    folder = csv_route(path)
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


def shuttle(path, riders_an_hour, has_timetable=True, **settings):
    """Six hours on a cycle of 60 minutes, with ample room. Today, three buses run it."""
    usual = {"Capacity": 1000, "Max headway (min)": 60, "Replications": 10, "Headways": "bands"}
    settings = usual | settings
    name = Path(path).name
    files = {
        "settings": ["setting,value", *(f"{key},{value}" for key, value in settings.items())],
        "route": ["station,stop_id,lat,lon", "Hub,hub,46,6", f"End,{name},46.1,6"],
        "travel_times": ["from,to,mean_min,sd_min", "Hub,End,27.5,0"],
        "demand": [
            "start,end,origin,destination,passengers",
            f"6:00,12:00,Hub,End,{6 * riders_an_hour}",
        ],
        "timetable": ["departure", *(f"{m // 60}:{m % 60:02}" for m in range(380, 721, 20))],
    }
    Path(path).mkdir(parents=True)
    for tab, lines in files.items():
        if has_timetable or tab != "timetable":
            Path(path, f"{tab}.csv").write_text("\n".join(lines), encoding="utf-8")
    return Path(path)


def workbook_route(path, **options):
    book = openpyxl.Workbook()
    for name, rows in tables(**options).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    book.save(path)
    if Path(path).suffix == ".xlsm":
        book = openpyxl.load_workbook(io.BytesIO(Path(path).read_bytes()), keep_vba=True)
        with book.vba_archive:
            book.save(path)
    return Path(path)


def network(folder="out", name="network.xlsx"):
    """The rows of the network workbook, by header. The last is the total."""
    rows = list(openpyxl.load_workbook(Path(folder, name))["Network"].values)
    first = [row[0] for row in rows]
    header, total = first.index("Route"), first.index("Total")
    return [dict(zip(rows[header], row, strict=True)) for row in rows[header + 1 : total + 1]]


def column(header, folder="out"):
    return [row[header] for row in network(folder)[:-1]]


def contents(folder):
    """The bytes of each file that a planner would see."""
    paths = [path for path in Path(folder).rglob("[!.]*") if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def stamps(folder="out"):
    """What tells a result from the same one written again."""
    found = {path.name: path.stat() for path in Path(folder).glob("*.xls?")}
    found.pop("network.xlsx", None)
    return {name: (stat.st_ino, stat.st_mtime_ns) for name, stat in found.items()}


def assert_whole(folder="out"):
    for name in contents(folder):
        assert zipfile.ZipFile(Path(folder, name)).testzip() is None


def python(*arguments, **options):
    unprofiled = {"DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False"}
    environment = os.environ | unprofiled | {"PYTHONPATH": str(ROOT)}
    return subprocess.Popen([sys.executable, *map(str, arguments)], env=environment, **options)


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return found
