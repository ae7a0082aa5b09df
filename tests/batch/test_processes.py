"""Real processes: stopped, killed, and dying."""

import os
import signal
import subprocess
import sys
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

import psutil
import pytest

from tests.batch.routes import assert_whole, column, contents, csv_route, python, stamps, wait_for
from tests.batch.tasks import deadly, note
from tests.support import cli
from xlbus.batch.processes import Processes, WorkerDiedError
from xlbus.batch.work import plan_route


def test_one_worker_prepares_for_all_and_a_death_costs_one_task():
    with closing(Processes(2, each=partial(note, "e"), once=partial(note, "o"))) as workers:
        tasks = [partial(os._exit, 1), partial(os.getenv, "OPENBLAS_NUM_THREADS"), partial(int, "")]
        died, threads, raised = map(workers.submit, tasks)
        assert isinstance(died.exception(), WorkerDiedError)
        assert threads.result() == "1"
        assert isinstance(raised.exception(), ValueError)
    assert Path("notes").read_text().count("o") == 1
    assert Path("notes").read_text().count("e") >= 2


def test_a_route_is_simulated_on_one_thread(monkeypatch):
    import xlbus
    from xlbus.inputs.files.sources import Source
    from xlbus.simulation.days import THREADS

    def refuse(line):
        raise xlbus.XlbusError(f"{THREADS.get()} thread")

    monkeypatch.setattr("xlbus.study.run", refuse)
    assert plan_route(xlbus.__version__, Source.at(csv_route("a")), ()) == "1 thread"


def test_a_route_whose_worker_dies_has_another_try(monkeypatch):
    monkeypatch.setattr("xlbus.batch.runner.plan_route", deadly)
    for step in "import_libraries", "compile_kernels":
        monkeypatch.setattr(f"xlbus.batch.workers.{step}", os.getpid)
    cli("batch", *map(csv_route, ["always", "once", "never"]), "-o", "out", "--jobs", 2)
    always, *others = column("Message")
    assert "worker died" in always
    assert others == ["once got through", "never got through"]


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def started(*program):
    """A batch of the folder `in` on two workers, in a process group of its own."""
    command = *program, "batch", "in", "-o", "out", "--jobs", 2
    with python(*command, stderr=subprocess.PIPE, text=True, start_new_session=True) as batch:
        try:
            yield batch
        finally:
            batch.kill()


def assert_stops_cleanly(batch, stop):
    workers = psutil.Process(batch.pid).children()
    stop()
    _, said = batch.communicate(timeout=30)
    assert len(workers) >= 2
    wait_for(lambda: all(map(has_ended, workers)), seconds=30)
    assert "Traceback" not in said
    assert_whole()


def assert_a_rerun_adds_only(*names):
    before = stamps()
    assert cli("batch", "in", "-o", "out").status == 0
    assert stamps() == before | {name: stamps()[name] for name in names}
    assert not before.keys() & names
    cli("batch", "in", "-o", "one core")
    assert contents("out") == contents("one core")


@pytest.fixture
def one_route_done(in_this_process):
    cli("batch", csv_route("in/a"), "-o", "out")
    csv_route("in/b")


@pytest.mark.skipif(sys.platform == "win32", reason="starts a process group")
def test_a_killed_batch_leaves_whole_files_and_a_rerun_does_the_rest(one_route_done):
    csv_route("in/c", riders=4_000_000, capacity=100_000, replications=10_000)  # takes minutes
    with started("-m", "xlbus") as batch:
        assert "[2/3]" in batch.stderr.readline()
        assert_stops_cleanly(batch, batch.kill)
    assert "network.xlsx" not in contents("out")
    csv_route("in/c")
    assert_a_rerun_adds_only("c.xlsx")


@pytest.mark.skipif(sys.platform == "win32", reason="signals a process group")
def test_ctrl_c_stops_the_workers_and_the_network_says_what_was_not_run(one_route_done):
    csv_route("in/c")
    with started("-c", "from tests.batch import tasks; tasks.main_that_never_ends()") as batch:
        wait_for(lambda: Path("notes").exists() and Path("notes").read_text() in ("bc", "cb"))
        assert_stops_cleanly(batch, partial(os.killpg, batch.pid, signal.SIGINT))
    assert (batch.returncode, column("Status")[1:]) == (130, ["not run"] * 2)
    assert_a_rerun_adds_only("b.xlsx", "c.xlsx")
