"""Files as people save them, each against the clean file."""

import re
import unicodedata
from datetime import datetime, time, timedelta

import pytest

from tests.inputs.sample import (
    CLEAN,
    assert_clean,
    edited,
    flows,
    folder,
    mapped,
    only_problem,
    read,
    tabs,
    warned,
    with_file,
    xlsx,
)

SPANISH = {
    "Parámetros": [["Parámetro", "Valor"], ["Capacidad", 80], ["Nivel de servicio", "90 %"]],
    "Ruta": [["Estación", "Kilómetro"], *CLEAN["Route"][1:]],
    "Tiempos de viaje": [
        ["Desde", "Hasta", "Inicio", "Media", "Desviación"],
        *CLEAN["Travel times"][1:],
    ],
    "Demanda": [["Inicio", "Fin", "Origen", "Destino", "Pasajeros"], *CLEAN["Demand"][1:]],
    "Horario": [["Salida"], *CLEAN["Timetable"][1:]],
}
DEMAND = CLEAN["Demand"]


def each_tab(change):
    return {name: change(rows) for name, rows in CLEAN.items()}


def times_as(change):
    def changed(cell):
        found = re.fullmatch(r"(\d+):(\d\d)", str(cell))
        return change(int(found[1]), int(found[2])) if found else cell

    return mapped(changed)


def numbers_as(change):
    return mapped(lambda cell: cell if isinstance(cell, str) else change(cell))


def twelve_hour(am, pm):
    return times_as(lambda h, m: f"{h % 12 or 12}:{m:02}{pm if 12 <= h < 24 else am}")


LAYOUTS = {
    "spanish": SPANISH,
    "capitals": {
        name.upper(): [[c.upper() for c in rows[0]], *rows[1:]] for name, rows in SPANISH.items()
    },
    "synonyms": edited(
        {"Route!A1": "Stop", "Demand!E1": "Riders", "Travel times!D1": "Mean (minutes)"}
    ),
    "desde and hasta as times": edited({"Demand!A1": "Desde", "Demand!B1": "Hasta"}),
    "from and to as stations": edited({"Demand!C1": "From", "Demand!D1": "To"}),
    "exact name beside a synonym": tabs(
        Demand=[["Trips", *DEMAND[0]]] + [["all", *r] for r in DEMAND[1:]]
    ),
    "title and note": each_tab(
        lambda rows: [["Line 10, weekdays"], ["From the 2024 survey"], [], *rows]
    ),
    "title like a header": tabs(
        Timetable=[["Departures"], *CLEAN["Timetable"]], Route=[["Stations"], *CLEAN["Route"]]
    ),
    "starts at B3": each_tab(lambda rows: [[], [], *([None, *row] for row in rows)]),
    "blank rows": each_tab(lambda rows: [r for row in rows for r in (row, [], [" "])]),
    "columns reversed": each_tab(lambda rows: [row[::-1] for row in rows]),
    "column of notes": each_tab(lambda rows: [[*row, "Notes, if any"] for row in rows]),
    "repeated header": each_tab(lambda rows: [*rows[:2], rows[0], *rows[2:]]),
    "footnote": each_tab(lambda rows: [*rows, [], ["Source: counts of March 2024"]]),
    "totals": {
        **CLEAN,
        **{n: [*CLEAN[n], ["Total", *[None] * 3, 9]] for n in ("Demand", "Travel times")},
    },
    "route total": tabs(Route=[*CLEAN["Route"], ["TOTAL", 6]]),
    "unlabelled total": tabs(Demand=[*DEMAND, [None] * 4 + [2574.5]]),
    "subtotals": tabs(
        Demand=[
            *DEMAND[:4],
            ["6:00 Total", None, None, None, 2474.5],
            *DEMAND[4:],
            ["23:00", "25:00", None, None, 100],
            [None, None, "Total general", None, 2574.5],
        ]
    ),
    "one column for the period": tabs(
        Demand=[["Period", *DEMAND[0][2:]]] + [[f"{r[0]} – {r[1]}", *r[2:]] for r in DEMAND[1:]]
    ),
    "cv": tabs(
        Travel_times=[[*r[:4], "20%" if i else "CV"] for i, r in enumerate(CLEAN["Travel times"])]
    ),
    "cv in percent": tabs(
        Travel_times=[[*r[:4], 20 if i else "CV (%)"] for i, r in enumerate(CLEAN["Travel times"])]
    ),
    "cv where sd is blank": tabs(
        Travel_times=[[*CLEAN["Travel times"][0], "cv"], ["Norte", "Álamo", "6:00", 5, None, 0.2]]
        + [[*r, 0.9] for r in CLEAN["Travel times"][2:]]
    ),
    "row of units": tabs(
        Travel_times=[
            CLEAN["Travel times"][0],
            ["", "-", "hh:mm", "(min)", "min"],
            *CLEAN["Travel times"][1:],
        ]
    ),
    "units in cells": edited({"Travel times!D3": "7,5 min", "Route!B3": "1.5km"}),
    "numbers as text": numbers_as(lambda number: f" {number} "),
    "decimal commas": numbers_as(lambda number: f"{number:,}".translate(str.maketrans(".,", ",."))),
    "thousands commas": numbers_as("{:,}".format),
    "thousands spaces": numbers_as(lambda number: f"{number:,}".replace(",", "\u202f")),
    "stray spaces and case": edited(
        {
            "Demand!C2": " NORTE\xa0",
            "Demand!D4": "plaza  mayor",
            "Route!A5": "Sur ",
            "Demand!C4": unicodedata.normalize("NFD", "álamo"),
        }
    ),
    "zero against the route": tabs(Demand=[*DEMAND, ["6:00", "7:00", "Sur", "Norte", 0]]),
    "seconds": times_as(lambda h, m: f"{h:02}:{m:02}:00"),
    "23:00 to 01:00": edited({"Demand!B5": "01:00", "Demand!B6": "1:00"}),
}
EXCEL_TIMES = {
    "elapsed": times_as(lambda h, m: timedelta(hours=h, minutes=m)),
    "clock": times_as(lambda h, m: time(h, m) if h < 24 else datetime(1900, 1, 1, h - 24, m)),
    "fractions": times_as(lambda h, m: (h + m / 60) / 24),
}


@pytest.mark.parametrize("save", [xlsx, folder])
@pytest.mark.parametrize("form", LAYOUTS)
def test_layouts(form, save):
    assert assert_clean(save(LAYOUTS[form])).warnings == ()


@pytest.mark.parametrize("form", EXCEL_TIMES)
def test_excel_times(form):
    assert_clean(EXCEL_TIMES[form])


@pytest.mark.parametrize("marks", [(" AM", " PM"), ("am", "pm"), ("\xa0a.\xa0m.", " p. m.")])
def test_the_twelve_hour_clock(marks):
    assert warned(assert_clean(twelve_hour(*marks)), "Timetable!A5", "24:05")


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings_and_delimiters(encoding, delimiter):
    assert_clean(folder(SPANISH, encoding, delimiter=delimiter))


@pytest.mark.parametrize("form", ["decimal commas", "title and note", "starts at B3"])
@pytest.mark.parametrize("ending", ["\n", "\r"])
def test_semicolons(form, ending):
    assert_clean(folder(LAYOUTS[form], "cp1252", delimiter=";", lineterminator=ending))


def test_a_declared_delimiter():
    data = folder(CLEAN, delimiter=";").csv_files["demand.csv"]
    assert_clean(with_file("demand.csv", b"sep=;\r\n" + data))


def test_repeated_rows_are_summed():
    rows = [*edited({"Demand!E2": 10})["Demand"], ["6:00", "7:00", "norte", "Álamo", 20]]
    assert warned(assert_clean(tabs(Demand=rows)), "Demand!A7", "added up")


def test_overlapping_periods_are_summed():
    line = read(tabs(Demand=[*DEMAND, ["6:30", "8:00", "Norte", "Sur", 90]]))
    assert line.directions[0].demand.total == 2574.5 + 90
    assert warned(line, "Demand!A7", "06:30–08:00 overlaps 06:00–07:00")


def test_a_heading_among_the_rows_is_reported():
    assert warned(assert_clean(tabs(Demand=[*DEMAND[:4], ["Late"], *DEMAND[4:]])), "Late")
    saturday = only_problem(tabs(Demand=[*DEMAND[:4], ["Saturday"], *DEMAND[4:]]))
    assert 'Demand!A5: found "Saturday"; expected the rows of one kind of day' in saturday


def test_two_synonyms_for_one_column_are_reported():
    rows = [[*DEMAND[0][:4], "Riders", "Trips"]] + [[*row, 1] for row in DEMAND[1:]]
    assert warned(assert_clean(tabs(Demand=rows)), "Demand!F1", "not used")


def test_a_misspelt_optional_column_is_reported():
    rows = [[*CLEAN["Route"][0], "Timepiont"], *CLEAN["Route"][1:]]
    assert warned(assert_clean(tabs(Route=rows)), "Route!C1", '"Timepoint"')


def renamed(*names):
    new = dict(zip(["Norte", "Álamo", "Plaza Mayor", "Sur"], names, strict=True))
    return mapped(lambda cell: new.get(cell, cell))


@pytest.mark.parametrize("save", [xlsx, folder])
@pytest.mark.parametrize(
    "names",
    [
        ["0067", "67", "4900084E2", "NA"],
        ["From", "A", "Note Street", "Total"],
        ["Total Garage", "Main St, North", 'The "Ship"', "* Source"],
        ["1.5", "1.50", "TRUE", "None"],
    ],
)
def test_names_stay_text(names, save):
    line = read(save(renamed(*names)))
    assert line.directions[0].route.names == names
    assert flows(line) == flows(read(folder(CLEAN)))


def test_a_name_that_excel_took_for_a_number_is_its_digits():
    sheets = edited({"Route!A2": 67, "Demand!C2": 67.0}, renamed("67", "0067", "B", "C"))
    assert flows(read(sheets)) == flows(read(folder(CLEAN)))


def test_a_loop():
    line = read(edited({"Route!A5": "NORTE"}, renamed("Norte", "Álamo", "Plaza Mayor", "Norte")))
    assert line.directions[0].route.is_loop
    assert flows(line) == flows(read(folder(CLEAN)))


@pytest.mark.parametrize(
    ("delimiter", "cells", "riders"),
    [
        (",", ["2.432", "3"], 2.432),
        (",", ["2.432", "3,5"], 2432),
        (",", ["2,432", "3.5"], 2432),
        (";", ["2.432", "0,125"], 2432),
        (";", ["2,432", "1.234,5"], 2.432),
        (";", ["2.432", "0.5"], 2.432),
        (";", ["1,23,456", "3"], 123456),
        (";", ["2.432", "3"], None),
        (";", ["2,432", "3"], None),
        ("\t", ["2.432", "3"], None),
        (",", ["2,432", "3"], None),
        (";", ["2.432", "0,5", "0.5"], None),
    ],
)
def test_decimal_marks_come_from_clues(delimiter, cells, riders):
    rows = [[*row[:4], cell] for row, cell in zip(DEMAND[1:], cells, strict=False)]
    source = folder(tabs(Demand=[DEMAND[0], *rows]), delimiter=delimiter)
    if riders:
        assert flows(read(source))[360, 420, 0, 1] == riders
    else:
        assert re.match("demand.csv, line 2, column 5: .*ambiguous", only_problem(source))


def test_a_workbook_takes_clues_from_text_in_any_tab_but_not_from_names():
    assert_clean(edited({"Demand!E3": "2.432", "Route!B3": "1,5"}))
    numbered = edited({"Demand!E3": "2.432"}, renamed("1.1", "1.2", "1.3", "1.4"))
    assert "ambiguous" in only_problem(numbered)


@pytest.mark.parametrize(("other", "is_warned"), [("300", True), ("0.5", False)])
def test_a_point_with_no_clue_but_the_commas_is_warned_of(other, is_warned):
    rows = [[*DEMAND[1][:4], "2.432"], [*DEMAND[2][:4], other]]
    line = read(folder(tabs(Demand=[DEMAND[0], *rows])))
    assert warned(line, "demand.csv", "write 2432") == is_warned
