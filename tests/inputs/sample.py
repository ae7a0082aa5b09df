"""A small clean input, and the ways to save it, change it and compare what is read."""

import csv
import io
from dataclasses import asdict

import pytest
from openpyxl import Workbook

from xlbus.inputs import read_source
from xlbus.inputs.files.sources import Source
from xlbus.model.errors import InputError

CLEAN = {
    "Settings": [["setting", "value"], ["Capacity", 80], ["Service level", 0.9]],
    "Route": [["station", "km"], ["Norte", 0], ["Álamo", 1.5], ["Plaza Mayor", 4], ["Sur", 6]],
    "Travel times": [
        ["from", "to", "start", "mean_min", "sd_min"],
        ["Norte", "Álamo", "6:00", 5, 1],
        ["Norte", "Álamo", "18:00", 7.5, 1.5],
        ["Álamo", "Plaza Mayor", "6:00", 10, 2],
        ["Plaza Mayor", "Sur", "6:00", 4, 0.8],
    ],
    "Demand": [
        ["start", "end", "origin", "destination", "passengers"],
        ["6:00", "7:00", "Norte", "Álamo", 30],
        ["6:00", "7:00", "Norte", "Sur", 2432],
        ["6:00", "7:00", "Álamo", "Plaza Mayor", 12.5],
        ["23:00", "25:00", "Norte", "Plaza Mayor", 40],
        ["23:00", "25:00", "Plaza Mayor", "Sur", 60],
    ],
    "Timetable": [["departure"], ["6:00"], ["12:30"], ["23:50"], ["24:05"]],
}


def rows(text):
    """From rows between semicolons, and cells between commas."""
    return [[cell or None for cell in line.strip().split(",")] for line in text.split(";")]


def tabs(**changes):
    """The clean tabs, with some replaced, or left out by None. `Travel_times` has a space."""
    changed = CLEAN | {name.replace("_", " "): rows for name, rows in changes.items()}
    return {name: [list(r) for r in rows] for name, rows in changed.items() if rows is not None}


def edited(cells, base=CLEAN):
    """With cells such as `Demand!E2` replaced."""
    changed = {name: [list(row) for row in rows] for name, rows in base.items()}
    for place, value in cells.items():
        name, address = place.split("!")
        changed[name][int(address[1:]) - 1][ord(address[0]) - ord("A")] = value
    return changed


def mapped(change, base=CLEAN):
    """With a change made to every cell."""
    return {name: [list(map(change, row)) for row in rows] for name, rows in base.items()}


def with_settings(*rows):
    return tabs(Settings=[*CLEAN["Settings"][:2], *rows])


def book(sheets):
    workbook = Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return workbook


def saved(workbook):
    data = io.BytesIO()
    workbook.save(data)
    return Source("line", data.getvalue())


def xlsx(sheets):
    return saved(book(sheets))


def folder(sheets, encoding="utf-8", **dialect):
    files = {}
    for name, rows in sheets.items():
        text = io.StringIO()
        csv.writer(text, **dialect).writerows(rows)
        files[f"{name.lower().replace(' ', '_')}.csv"] = text.getvalue().encode(encoding)
    return Source("line", csv_files=files)


def with_file(name, data):
    return Source("line", csv_files={**folder(CLEAN).csv_files, name: data})


def read(given, overrides=()):
    return read_source(given if isinstance(given, Source) else xlsx(given), overrides).line


def problems(given, overrides=()):
    with pytest.raises(InputError) as refusal:
        read(given, overrides)
    return refusal.value.problems


def only_problem(given, overrides=()):
    found = problems(given, overrides)
    assert len(found) == 1, found
    return str(found[0])


def warned(line, *words):
    return any(all(word in warning for word in words) for warning in line.warnings)


def flows(line):
    """Riders by (start, end, origin, destination)."""
    demand, found = line.directions[0].demand, {}
    columns = (demand.start, demand.end, demand.origin, demand.destination, demand.riders)
    for *key, riders in zip(*(column.tolist() for column in columns), strict=True):
        found[tuple(key)] = round(found.get(tuple(key), 0) + riders, 9)
    return found


def meaning(line):
    """All that a plan depends on."""
    travel = [array.round(9).tolist() for array in asdict(line.directions[0].travel).values()]
    return line.directions[0].route, travel, flows(line), line.settings, line.timetable


def assert_clean(given):
    line = read(given)
    assert meaning(line) == meaning(read(folder(CLEAN)))
    return line
