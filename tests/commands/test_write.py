"""`xlbus.write`, as a script uses it."""

import io

import openpyxl
import pytest

import xlbus
from tests.files.support import loaded
from tests.support import cli, make_line


def study_of(source, **changes):
    return xlbus.run(xlbus.read(source).with_settings(method="ceder2", **changes))


def setting(sheet, name):
    return next(row[1] for row in sheet.values if row[0] == name)


@pytest.mark.parametrize("source", ["book", "folder"])
def test_it_saves_what_the_command_would(source, request, tmp_path):
    source = request.getfixturevalue(source)
    flags = "--method", "ceder2", "--set", "Capacity=75"
    assert cli("run", source, *flags, "-o", tmp_path / "command.xlsx").status == 0
    xlbus.write(study_of(source, capacity=75), str(tmp_path / "script.xlsx"))
    written = (tmp_path / "script.xlsx").read_bytes()
    assert written == (tmp_path / "command.xlsx").read_bytes()
    assert setting(loaded(written)["Summary"], "Capacity") == 75
    assert setting(loaded(written)["Settings"], "Capacity") == (75 if source.is_dir() else 60)


def test_a_workbook_in_memory_is_written_as_it_stood_when_read(book, tmp_path):
    held = openpyxl.load_workbook(book)
    held.create_sheet("Mine")["A1"] = "before"
    study = study_of(held)
    held["Mine"]["A1"] = "after"
    xlbus.write(study, tmp_path / "out.xlsx")
    out = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert (out["Mine"]["A1"].value, out["Summary"]["B6"].value) == ("before", study.plan.trips)
    assert "Summary" not in held


def test_a_read_only_workbook_can_be_closed_before_it_is_written(book):
    held = openpyxl.load_workbook(book, read_only=True)
    study = study_of(held)
    held.close()
    xlbus.write(study, book)
    assert openpyxl.load_workbook(book)["Summary"]["B6"].value == study.plan.trips
    with pytest.raises(xlbus.InputError, match="closed"):
        xlbus.read(held)


def test_a_workbook_that_openpyxl_cannot_save_is_planned_but_not_written(book, tmp_path):
    held = openpyxl.load_workbook(book)
    for sheet in held:
        sheet.sheet_state = "hidden"
    study = study_of(held)
    with pytest.raises(xlbus.InputError, match="openpyxl could not save"):
        xlbus.write(study, tmp_path / "out.xlsx")


def test_the_source_takes_one_study_after_another_but_keeps_later_edits(book):
    first, second = study_of(book, trips=20), study_of(book, trips=30)
    xlbus.write(first, book)
    xlbus.write(second, book)
    edited = openpyxl.load_workbook(book)
    assert edited["Summary"]["B6"].value == 30
    edited.create_sheet("Mine")
    edited.save(book)
    for _ in range(2):  # also once xlbus has written into the edited file
        with pytest.raises(xlbus.InputError, match="was saved again"):
            xlbus.write(first, book)
        xlbus.write(study_of(book), book)
    assert "Mine" in openpyxl.load_workbook(book)


def test_results_that_lost_their_mark_are_announced_to_script_and_terminal(book):
    xlbus.write(study_of(book), book)
    resaved = openpyxl.load_workbook(book)
    for sheet in resaved:
        sheet.defined_names.clear()
    resaved.save(book)
    with pytest.warns(UserWarning, match="not updated: Summary, Before and after, Public"):
        xlbus.write(study_of(book), book)
    assert "are on: Summary (xlbus), Before and after (xlbus)" in cli("run", book).err


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("out.csv", "must end in .xlsx"),
        ("out.xlsm", "must end in .xlsx"),
        ("", "must end in .xlsx"),
        ("nowhere/out.xlsx", "no folder"),
        ("a\0.xlsx", "expected a name"),
        (None, "expected a name"),
        (io.BytesIO(), "expected a name"),
    ],
)
def test_a_bad_path_is_an_input_error(folder, monkeypatch, path, words):
    monkeypatch.chdir(folder)
    with pytest.raises(xlbus.InputError, match=words):
        xlbus.write(study_of(folder), path)
    assert not list(folder.glob("out.*"))


def test_only_the_study_of_a_line_that_was_read_can_be_written(tmp_path):
    line = make_line([(5, 0)], [(360, 420, 0, 1, 10)], capacity=50, method="ceder2")
    for wrong in line, xlbus.plan(line), None:
        with pytest.raises(xlbus.InputError, match=r"expected a study, as xlbus\.run"):
            xlbus.write(wrong, tmp_path / "out.xlsx")
    with pytest.raises(xlbus.InputError, match=r"must come from xlbus\.read"):
        xlbus.write(xlbus.run(line), tmp_path / "out.xlsx")


@pytest.mark.parametrize("source", [None, 7, b"PK", ["a.xlsx"], io.BytesIO(), "a\0b"])
def test_a_bad_source_is_an_input_error(source):
    with pytest.raises(xlbus.InputError, match=r"expected .*workbook"):
        xlbus.read(source)


def copies(folder):
    return sorted(path.name for path in folder.glob("*before xlbus*"))


def edit(path):
    edited = openpyxl.load_workbook(path)
    edited["Timetable"]["C9"] = "My note"
    edited.save(path)
    return path.read_bytes()


@pytest.mark.parametrize("name", ["line", "line.xlsx"])
def test_an_output_is_copied_first_only_where_it_holds_somebodys_work(book, name):
    out, run = book.with_name("out.xlsx"), ("run", book.with_name(name), "--method", "ceder2")
    cli(*run, "-o", out)
    edit(book)
    cli(*run, "--set", "Capacity=70", "-o", out)
    assert copies(book.parent) == []
    for copy in "out (before xlbus).xlsx", "out (before xlbus 2).xlsx":
        work = edit(out)
        done = cli(*run, "-o", out)
        assert (done.status, copy in done.err, out.with_name(copy).read_bytes()) == (0, True, work)
        assert out.read_bytes() != work


def test_a_workbook_that_was_run_in_place_is_still_the_planners_own(folder, book):
    cli("run", book, "--method", "ceder2")
    before = book.read_bytes()
    with pytest.warns(UserWarning, match="first copied to"):
        xlbus.write(study_of(folder), book)
    assert book.with_name("line (before xlbus).xlsx").read_bytes() == before
