"""A rerun does what is missing or out of date, and no more."""

import os
from contextlib import closing
from pathlib import Path

import pytest

from tests.batch.routes import contents, csv_route, stamps, two_way_route
from tests.support import cli
from xlbus.batch.folder import OutputFolder
from xlbus.batch.ledger import LEDGER_FILE


@pytest.fixture(autouse=True)
def _planned(in_this_process, in_an_empty_folder):
    csv_route("in/a")
    csv_route("in/b")
    cli("batch", "in", "-o", "out")


def redone(*options):
    before = stamps()
    assert cli("batch", "in", "-o", "out", *options).status == 0
    return {name for name, stamp in stamps().items() if stamp != before.get(name)}


def test_nothing_is_redone_for_a_new_date_or_number_of_jobs():
    before = contents("out")
    os.utime("in/a/demand.csv", (2e9, 2e9))
    assert redone("--jobs", 3) == set()
    assert contents("out") == before


def test_new_content_is_seen_under_the_old_date_and_size():
    old = Path("in/a/demand.csv").stat()
    csv_route("in/a", riders=301)
    os.utime("in/a/demand.csv", ns=(old.st_atime_ns, old.st_mtime_ns))
    assert redone() == {"a.xlsx"}


@pytest.mark.parametrize(
    ("file", "old", "new"), [("standards", ",10", ",8"), ("patterns", "x", "yes")]
)
def test_standards_and_patterns_are_part_of_the_input(file, old, new):
    path = two_way_route("in/a") / f"{file}.csv"
    assert (redone(), redone()) == ({"a.xlsx"}, set())
    path.write_text(path.read_text().replace(old, new))
    assert redone() == {"a.xlsx"}


def test_other_options_or_another_version_redo_everything(monkeypatch):
    assert redone("--set", "Capacity=60") == {"a.xlsx", "b.xlsx"}
    assert redone("--set", "Capacity=60") == set()
    monkeypatch.setattr("xlbus.__version__", "99")
    assert redone("--set", "Capacity=60") == {"a.xlsx", "b.xlsx"}


@pytest.mark.parametrize("kept_bytes", [None, 0, 2000])
def test_a_lost_or_damaged_result_is_made_again(kept_bytes):
    before = contents("out")
    if kept_bytes is None:
        Path("out/b.xlsx").unlink()
    else:
        os.truncate("out/b.xlsx", kept_bytes)
    assert redone() == {"b.xlsx"}
    assert contents("out") == before


@pytest.mark.parametrize("saved", [False, True])
def test_a_stop_on_either_side_of_saving_loses_track_of_nothing(saved, monkeypatch):
    from xlbus.files import save

    def stop(path, data):
        if saved:
            save(path, data)
        Path("out/.xlbus-0123abcd.tmp").write_bytes(data[:100])
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr("xlbus.batch.folder.save", stop)
        assert cli("batch", csv_route("in/a", riders=500), "-o", "out").status == 130
    assert redone() == (set() if saved else {"a.xlsx"})
    left = {path.name for path in Path("out").iterdir()}
    assert left == {"a.xlsx", "b.xlsx", "network.xlsx", LEDGER_FILE}


def test_two_batches_cannot_share_a_folder():
    with closing(OutputFolder(Path("out"), print)):
        done = cli("batch", "in", "-o", "out")
    assert (done.status, "Another batch" in done.err) == (1, True)


def test_a_damaged_ledger_is_named():
    Path("out", LEDGER_FILE).write_text("?" * 200)
    done = cli("batch", "in", "-o", "out")
    assert (done.status, f"{LEDGER_FILE} is damaged" in done.err) == (1, True)
