"""A real Dask scheduler and workers, on loopback."""

import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.batch.routes import (
    column,
    contents,
    csv_route,
    python,
    shuttle,
    wait_for,
    workbook_route,
)
from tests.support import cli
from xlbus.batch.work import plan_route
from xlbus.model.errors import XlbusError

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")

LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
SCHEDULER = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "scheduler_kwargs": {"dashboard": False},
}
IMPATIENT = {"distributed.comm.timeouts.connect": "500ms"}


class Cluster(NamedTuple):
    address: str
    client: object
    workers: dict


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """Its workers live in a folder of their own, where the batch's paths mean nothing."""
    folder = tmp_path_factory.mktemp("cluster")
    with (
        distributed.LocalCluster(n_workers=0, **SCHEDULER) as local,
        distributed.Client(local, set_as_default=False) as client,
    ):
        command = "-m", "distributed.cli.dask_worker", local.scheduler_address, *LOOPBACK
        options = "--no-nanny", "--nthreads", 1, "--name"
        workers = {
            name: python(*command, *options, name, cwd=folder, stderr=subprocess.DEVNULL)
            for name in "xy"
        }
        try:
            client.wait_for_workers(2, timeout=120)
            yield Cluster(local.scheduler_address, client, workers)
        finally:
            for process in workers.values():
                process.kill()
                process.wait()


def on(cluster, *inputs):
    return cli("batch", *inputs, "-o", "out", "--scheduler", cluster.address)


def busy_workers(client):
    names = {address: each["name"] for address, each in client.scheduler_info()["workers"].items()}
    tasks = client.processing()
    return [names[address] for address in tasks if "plan_route" in str(tasks[address])]


# These share the cluster and wear it down, so they are steps of one test.
def test_a_cluster_from_first_batch_to_last_worker(cluster, in_this_process):
    refuses_another_version(cluster)
    gives_the_same_bytes_though_a_worker_is_killed(cluster)
    shares_a_budget_as_one_core_does(cluster)
    says_when_no_worker_is_left(cluster)


def refuses_another_version(cluster):
    one = list(cluster.client.nthreads())[:1]
    change = "import xlbus; xlbus.was = xlbus.__version__; xlbus.__version__ = '0.0.1'"
    cluster.client.run(exec, change, {}, workers=one)
    done = on(cluster, csv_route("a"))
    cluster.client.run(exec, "import xlbus; xlbus.__version__ = xlbus.was", {}, workers=one)
    assert done.status == 1
    assert f"{one[0]} has xlbus 0.0.1" in done.err
    assert column("Status") == ["not run"]


def gives_the_same_bytes_though_a_worker_is_killed(cluster):
    for number in range(3):
        csv_route(f"in/{number}", riders=300 + 50 * number, replications=100)
    workbook_route("in/book.xlsx")
    csv_route("in/bad", capacity=0)
    with ThreadPoolExecutor(1) as thread:
        batch = thread.submit(on, cluster, "in")
        busy = wait_for(lambda: batch.done() or busy_workers(cluster.client))
        assert not batch.done(), batch.result()
        cluster.workers[busy[0]].kill()
        assert batch.result().status == 1
    assert column("Status").count("failed") == 1
    cli("batch", "in", "-o", "one core", "--jobs", 1)
    assert contents("out") == contents("one core")


def shares_a_budget_as_one_core_does(cluster):
    routes = [shuttle(f"week/{riders}", riders, Headways="any") for riders in (400, 100)]
    there = cli("batch", *routes, "-o", "there", "--hours=today", "--scheduler", cluster.address)
    assert there.status == 0, there.err
    cli("batch", *routes, "-o", "here", "--hours=today")
    assert contents("there") == contents("here")


def says_when_no_worker_is_left(cluster):
    for worker in cluster.workers.values():
        worker.kill()
    wait_for(lambda: not cluster.client.nthreads())
    with dask.config.set({"distributed.comm.timeouts.connect": "1s"}):
        done = on(cluster, "a")
    assert (done.status, "no workers" in done.err) == (1, True)


def test_a_worker_that_joins_late_checks_its_own_version():
    with pytest.raises(XlbusError, match=r"run by 0\.0\.1"):
        plan_route("0.0.1", None, ())


def test_an_unreachable_scheduler_is_named():
    with socket.socket() as deaf, dask.config.set(IMPATIENT):
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        done = cli("batch", csv_route("a"), "-o", "out", "--scheduler", address)
    assert (done.status, f"Cannot reach a scheduler at {address}" in done.err) == (1, True)


@pytest.mark.parametrize("address", ["", "127.0.0.1", "127.0.0.1:port", "bogus://127.0.0.1:0"])
def test_a_malformed_address_is_bad_usage(address):
    done = cli("batch", csv_route("a"), "-o", "out", "--scheduler", address)
    assert (done.status, "expected a host and port" in done.err) == (2, True)


def test_without_dask_it_says_what_to_install(monkeypatch):
    monkeypatch.delitem(sys.modules, "xlbus.batch.cluster", raising=False)
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = cli("batch", csv_route("a"), "-o", "out", "--scheduler", "unused")
    assert (done.status, ".[cluster]" in done.err) == (2, True)
    assert not Path("out").exists()
