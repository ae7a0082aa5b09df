"""Real processes: stopped, killed, and dying."""

import os
import signal
import subprocess
import sys
from contextlib import closing
from functools import partial
from pathlib import Path

import psutil
import pytest

from tests.batch.conftest import InThisProcess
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


@pytest.mark.skipif(sys.platform == "win32", reason="signals a process group")
@pytest.mark.parametrize("how", ["Ctrl-C", "kill"])
def test_a_stopped_batch_leaves_whole_files_and_a_rerun_does_the_rest(how, monkeypatch):
    monkeypatch.setattr("xlbus.batch.workers.Processes", InThisProcess)
    for name in "ab":
        csv_route(f"in/{name}")
    cli("batch", "in/a", "-o", "out")
    csv_route("in/c", riders=4_000_000, capacity=100_000, replications=10_000)  # takes minutes
    command = "-m", "xlbus", "batch", "in", "-o", "out", "--jobs", 2
    with python(*command, stderr=subprocess.PIPE, text=True, start_new_session=True) as batch:
        try:
            assert "[2/3]" in batch.stderr.readline()
            workers = psutil.Process(batch.pid).children()
            if how == "Ctrl-C":
                os.killpg(batch.pid, signal.SIGINT)
            else:
                batch.kill()
            _, said = batch.communicate(timeout=30)
        finally:
            batch.kill()
    assert len(workers) >= 2
    wait_for(lambda: all(map(has_ended, workers)), seconds=30)
    assert "Traceback" not in said
    assert_whole()
    if how == "Ctrl-C":
        assert (batch.returncode, column("Status")[2]) == (130, "not run")
    else:
        assert "network.xlsx" not in contents("out")

    before = stamps()
    csv_route("in/c")
    assert cli("batch", "in", "-o", "out").status == 0
    assert stamps() == before | {"c.xlsx": stamps()["c.xlsx"]}
    cli("batch", "in", "-o", "one core")
    assert contents("out") == contents("one core")
