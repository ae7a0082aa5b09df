import errno
import os
import sys
from pathlib import Path

import pytest

from tests.files.support import edited, own_workbook
from xlbus.files import save
from xlbus.model.errors import XlbusError

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files")


@pytest.fixture
def target(tmp_path):
    (tmp_path / "línea.xlsx").write_bytes(b"old")
    return tmp_path / "línea.xlsx"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def failing(error):
    def fail(*_, **__):
        raise error

    return fail


def test_it_replaces_a_file_or_makes_one(target):
    save(target, b"new")
    save(target.with_name("b.xlsx"), b"other")
    assert contents(target.parent) == {target.name: b"new", "b.xlsx": b"other"}


@pytest.mark.parametrize(
    ("owner", "step", "error", "message"),
    [
        (os, "fsync", OSError(errno.ENOSPC, "No space left on device"), "No space left"),
        (Path, "replace", PermissionError(errno.EACCES, "Denied", "a", None, "b"), "open in Excel"),
        (Path, "open", PermissionError(errno.EACCES, "Denied", "a"), "not write in its folder"),
    ],
)
def test_a_failure_leaves_all_as_it_was(target, monkeypatch, owner, step, error, message):
    with monkeypatch.context() as patch:
        patch.setattr(owner, step, failing(error))
        with pytest.raises(XlbusError, match=f"línea.xlsx: .*{message}"):
            save(target, b"new")
    assert contents(target.parent) == {target.name: b"old"}


def test_an_interruption_leaves_all_as_it_was(target, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(KeyboardInterrupt()))
    with pytest.raises(KeyboardInterrupt):
        save(target, b"new")
    assert contents(target.parent) == {target.name: b"old"}


def test_a_read_only_file_is_refused(target):
    target.chmod(0o444)
    with pytest.raises(XlbusError, match="read-only"):
        save(target, b"new")
    assert contents(target.parent) == {target.name: b"old"}


def test_a_workbooks_name_must_say_whether_it_has_macros(tmp_path):
    plain = own_workbook()
    kinds = "openxmlformats-officedocument.spreadsheetml.sheet.", "ms-excel.sheet.macroEnabled."
    with_macros = edited(plain, ("[Content_Types].xml", *kinds))
    for data, wrong, right in (plain, ".xlsm", ".xlsx"), (with_macros, ".xlsx", ".xlsm"):
        with pytest.raises(XlbusError, match=f"must end in {right}"):
            save(tmp_path / f"wrong{wrong}", data)
        save(tmp_path / f"right{right.upper()}", data)
    assert contents(tmp_path) == {"right.XLSX": plain, "right.XLSM": with_macros}


def test_a_folder_is_no_file_and_must_exist(tmp_path):
    with pytest.raises(XlbusError, match=r"there is no folder .*missing"):
        save(tmp_path / "missing" / "a.xlsx", b"new")
    with pytest.raises(XlbusError, match="it is a folder"):
        save(tmp_path, b"new")


@posix
def test_excels_lock_file_is_heeded(target):
    target.with_name(f"~${target.name}").touch()
    with pytest.raises(XlbusError, match=r"open in Excel.* ~\$línea.xlsx"):
        save(target, b"new")
    assert target.read_bytes() == b"old"


@posix
def test_permissions_and_links_are_kept(target):
    target.chmod(0o640)
    link = target.with_name("link.xlsx")
    link.symlink_to(target.name)
    save(link, b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == (b"new", 0o640)


@posix
def test_a_new_file_has_the_usual_permissions(target):
    save(target.with_name("b.xlsx"), b"new")
    assert target.with_name("b.xlsx").stat().st_mode == target.stat().st_mode


def test_the_draft_of_a_killed_save_is_cleared(target):
    target.with_name(".xlbus-0a1b2c3d.tmp").write_bytes(b"half")
    save(target, b"new")
    assert contents(target.parent) == {target.name: b"new"}


def test_a_save_outlives_another_that_clears_its_draft(target, monkeypatch):
    def save_another(_):
        monkeypatch.undo()
        save(target.with_name("b.xlsx"), b"other")

    monkeypatch.setattr(os, "fsync", save_another)
    save(target, b"new")
    assert contents(target.parent) == {target.name: b"new", "b.xlsx": b"other"}
