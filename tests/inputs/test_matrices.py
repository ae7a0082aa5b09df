from itertools import pairwise

import pytest
from openpyxl import load_workbook

from tests.inputs.sample import (
    CLEAN,
    assert_clean,
    edited,
    flows,
    folder,
    mapped,
    only_problem,
    problems,
    read,
    tabs,
    warned,
    xlsx,
)
from tests.support import shared

NAMES = ["Norte", "Álamo", "Plaza Mayor", "Sur"]
RIDERS = {
    "06:00-07:00": [[0, 30, 0, 2432], [0, 0, 12.5, 0], [0, 0, 0, 0], [0, 0, 0, 0]],
    "23:00-01:00": [[0, 0, 40, 0], [0, 0, 0, 0], [0, 0, 0, 60], [0, 0, 0, 0]],
}


def stack(change=lambda matrix: matrix, gap=1):
    rows = []
    for period, riders in RIDERS.items():
        lines = [[name, *line] for name, line in zip(NAMES, riders, strict=True)]
        rows += change([[period, *NAMES], *lines]) + [[]] * gap
    return tabs(Demand=rows)


def turned(matrix):
    return [list(row) for row in zip(*matrix, strict=True)]


def totalled(label):
    def add_column(matrix):
        return [[*matrix[0], label]] + [[*row, sum(row[1:])] for row in matrix[1:]]

    return lambda matrix: turned(add_column(turned(add_column(matrix))))


def cornered(corner, matrix):
    return [[corner and corner.format(matrix[0][0]), *matrix[0][1:]], *matrix[1:]]


FORMS = {
    "plain": stack(),
    "no gaps": stack(gap=0),
    "blanks for zeros": stack(lambda m: [[cell or None for cell in row] for row in m]),
    "dashes for zeros": stack(lambda m: [[cell or "-" for cell in row] for row in m]),
    "totals": stack(totalled("Total")),
    "unlabelled totals": stack(totalled(None), gap=0),
    "at B3 under a title": stack(lambda m: [["Survey"], [], *([None, *row] for row in m)]),
    "stations in another order": stack(lambda m: [[r[0], *r[:0:-1]] for r in [m[0], *m[:0:-1]]]),
    "empty lines left out": stack(lambda m: [[row[0], *row[2:]] for row in m[:-1]]),
    "period above": stack(lambda m: [[f"Period {m[0][0]}"], *cornered(None, m)]),
    "origin and destination": stack(lambda m: [[m[0][0]], *cornered("Origen \\ Destino", m)]),
    "period in words": stack(lambda m: cornered("From " + m[0][0].replace("-", " to "), m)),
    "destinations captioned": stack(lambda m: [[None, "Destination"], *m]),
    "direction in the corner": stack(lambda m: cornered("Northbound to Sur, {}", m)),
    "salida as departure": stack(lambda m: cornered("Salida / Llegada {}", m)),
    "from and to": stack(lambda m: cornered("From/To {}", m)),
    "arrow": stack(lambda m: cornered("{} To →", m)),
    "column of notes": stack(lambda m: [[*row, "Checked"] for row in m]),
    "footnote": stack(lambda m: [*m, ["Source: survey", 2024]]),
}
TURNED = {
    "exit station": stack(lambda m: cornered("Exit Station {}", turned(m))),
    "destination and origin": stack(lambda m: cornered("{} Destino / Origen", turned(m))),
    "entries across": stack(lambda m: [[None, "Entry stations->"], *turned(m)]),
    "rows are exits": stack(lambda m: [["Rows are exits, columns are entries"], *turned(m)]),
    "origins in columns": stack(
        lambda m: [["Origins in columns, destinations in rows"], *turned(m)]
    ),
    "to and from": stack(lambda m: cornered("{} To \\ From", turned(m))),
    "footnote": tabs(Demand=[*stack(turned)["Demand"], ["Note: rows are exit stations."]]),
    "filas": stack(lambda m: [["Filas: destino; columnas: origen"], *turned(m)]),
    "label at the side": stack(
        lambda m: [["Destination" if i == 1 else None, *row] for i, row in enumerate(turned(m))]
    ),
}


@pytest.mark.parametrize("save", [xlsx, folder, lambda sheets: folder(sheets, delimiter=";")])
@pytest.mark.parametrize("form", FORMS)
def test_forms(form, save):
    assert assert_clean(save(FORMS[form])).warnings == ()


@pytest.mark.parametrize("form", TURNED)
def test_rows_that_are_exits(form):
    assert warned(assert_clean(TURNED[form]), "rows are read as destinations")


def test_the_other_direction_and_the_diagonal_are_counted_and_left_out():
    line = assert_clean(edited({"Demand!B4": 1000, "Demand!C11": 234, "Demand!C3": 7}, stack()))
    assert warned(line, "1,234 riders", "other direction")
    assert warned(line, "7 riders", "same station")


@pytest.mark.parametrize("form", ["no gaps", "unlabelled totals", "period above"])
def test_numbered_stations_that_look_like_riders(form):
    numbers = dict(zip(NAMES, [30, 40, 60, 2432], strict=True))
    sheets = mapped(lambda cell: numbers.get(cell, cell), FORMS[form])
    assert flows(read(sheets)) == flows(read(CLEAN))


def test_a_loop():
    sheets = mapped(lambda cell: "Norte" if cell == "Sur" else cell, stack())
    assert flows(read(sheets)) == flows(read(CLEAN))


@pytest.mark.parametrize(
    ("place", "cell", "words"),
    [
        ("Demand!C1", "Alamo", "Did you mean"),
        ("Demand!A3", "Alamo", "Did you mean"),
        ("Demand!A3", "Norte", "each station once"),
        ("Demand!A3", None, "not the totals"),
        ("Demand!C1", None, "not the totals"),
        ("Demand!A7", "Night", "expected a period"),
        ("Demand!A7", None, "expected a period"),
        ("Demand!A7", "23:00-22:00", "ends after it starts"),
        ("Demand!C2", -1, "0 or more"),
        ("Demand!C2", "=1+1", "never calculated"),
    ],
)
def test_a_bad_cell(place, cell, words):
    (problem,) = problems(edited({place: cell}, stack()))
    assert problem.place == place
    assert words in problem.cause


def test_a_turned_matrix_with_no_label_is_refused():
    assert "Exit station" in only_problem(stack(turned))


def test_labels_that_disagree_are_refused():
    sheets = stack(lambda m: [["Rows are origins"], *cornered("Exit {}", m)])
    assert "agrees with" in problems(sheets)[0].cause


def test_matrices_side_by_side_are_refused():
    sheets = stack(lambda m: [[*row, None, *row] for row in m])
    assert [problem.cell for problem in problems(sheets)] == ["G1", "G7"]


def test_a_published_matrix_of_exits_by_entries():
    rows = list(load_workbook(shared("published/bart_Ridership_202501.xlsx")).worksheets[1].values)
    names = rows[4][1:51]
    sheets = tabs(
        Route=[["station"], *([name] for name in names)],
        Travel_times=[["from", "to", "mean", "sd"]] + [[a, b, 3, 0] for a, b in pairwise(names)],
        Demand=rows,
    )
    assert "expected a period" in only_problem(sheets)
    line = read(edited({"Demand!A2": "5:00-24:00"}, sheets))
    entering_first_leaving_second = rows[6][1]
    assert flows(line)[300, 1440, 0, 1] == pytest.approx(entering_first_leaving_second)
    below_diagonal = sum(rows[5 + i][1 + j] or 0 for i in range(50) for j in range(i))
    assert line.directions[0].demand.total == pytest.approx(below_diagonal)


def test_totals_labelled_as_entries_and_exits_must_add_up():
    rows = [
        ["6:00-7:00", "Álamo", "Sur", "Entries"],
        ["Norte", 10, 20, 30],
        ["Álamo", None, 5, 5],
        ["Exits", 10, 25, 35],
    ]
    assert read(tabs(Demand=rows)).directions[0].demand.total == 35
    rows[1][3] = 300
    assert 'Demand!D1: found "Entries"' in only_problem(tabs(Demand=rows))
