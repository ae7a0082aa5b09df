"""Whatever is done to an input, the reader gives a line or an input error."""

from contextlib import suppress
from datetime import date, datetime, time, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.inputs.sample import CLEAN, folder, read, xlsx
from tests.inputs.test_counts import BALANCED, counted
from tests.inputs.test_files import parts_of, zipped
from tests.inputs.test_matrices import stack, totalled
from xlbus.inputs.files.sources import Source
from xlbus.inputs.grid import Grid, Unreadable
from xlbus.inputs.reader import read_grids
from xlbus.inputs.tables import find_tabs
from xlbus.model.errors import InputError

INPUTS = [CLEAN, stack(totalled(None)), counted(BALANCED, minutes=5)]
WORKBOOKS = [parts_of(xlsx(sheets)) for sheets in INPUTS]
FOLDERS = [folder(sheets).csv_files for sheets in INPUTS]
ODD_CELLS = [
    *(
        None,
        "",
        " ",
        "\u200b",
        "-",
        "Total",
        "Note",
        "none",
        "Norte",
        "Sur",
        "Exit",
        "cv",
        "Period",
    ),
    *("2.432", "1e999", "6:00-7:00", "0:00", "47:59", "#N/A", "Last departure", "Method", "\ud800"),
    *(True, 0, 1, 10**400, 1e-320, 1e299, date(2024, 1, 1), datetime(1900, 1, 2, 23), time(0)),
    *(timedelta(days=-1), Unreadable("the error #REF!")),
]
cells = st.sampled_from(ODD_CELLS) | st.floats() | st.text("0123456789:.,-%apm e", max_size=6)
spots = st.integers(0, 10_000)
scraps = st.binary(max_size=3) | st.sampled_from([b'"', b",", b";", b"\n", b"9", b"-", b"<f/>"])


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None, database=None)


def spliced(files, edits):
    files = dict(files)
    for which, spot, length, scrap in edits:
        name = sorted(files)[which % len(files)]
        at = spot % (len(files[name]) + 1)
        files[name] = files[name][:at] + scrap + files[name][at + length :]
    return files


splices = st.lists(st.tuples(spots, spots, st.integers(0, 12), scraps), min_size=1, max_size=3)


def assert_sound(reading):
    with suppress(InputError):
        line = reading()
        assert 0 < line.directions[0].demand.total < float("inf")
        assert line.directions[0].travel.segments == len(line.directions[0].route) - 1


@seeded(250)
@given(
    st.sampled_from(INPUTS),
    st.lists(st.tuples(spots, spots, spots, st.integers(0, 7), cells), max_size=4),
)
def test_damaged_cells(sheets, edits):
    sheets = {name: [list(row) for row in rows] for name, rows in sheets.items()}
    for which, row, column, action, cell in edits:
        rows = list(sheets.values())[which % len(sheets)] or [[]]
        row %= len(rows)
        column %= len(rows[row]) + 1
        match action:
            case 0:
                del rows[row]
            case 1:
                rows.insert(column, list(rows[row]))
            case 2:
                rows.insert(row, [None] * column + [cell])
            case 3:
                rows[row].insert(column, cell)
            case _:
                rows[row][column : column + 1] = [cell]
    grids = {key: Grid(name, sheets[name]) for key, name in find_tabs(sheets).items()}
    assert_sound(lambda: read_grids(grids, "line").line)


@seeded(120)
@given(st.sampled_from(range(3)), splices)
def test_damaged_csv_files(which, edits):
    assert_sound(lambda: read(Source("line", csv_files=spliced(FOLDERS[which], edits))))


@seeded(80)
@given(st.sampled_from(range(3)), splices, st.booleans())
def test_damaged_workbooks(which, edits, inside):
    parts = WORKBOOKS[which]
    data = zipped(spliced(parts, edits)) if inside else spliced({"": zipped(parts)}, edits)[""]
    assert_sound(lambda: read(Source("line", data)))
