"""Workers on other machines, through a Dask scheduler."""

import asyncio
import logging
import warnings
from collections.abc import Iterator
from concurrent.futures import wait
from contextlib import contextmanager, suppress
from pkgutil import resolve_name

import xlbus
from xlbus.batch.work import compile_kernels, require_version
from xlbus.model.errors import InputError, XlbusError, require

try:
    import dask.config
    import distributed
    from distributed.comm.addressing import get_address_host_port
except ImportError as error:
    raise InputError(
        "--scheduler needs Dask. In the folder that you installed xlbus from, run:"
        ' python -m pip install ".[cluster]"'
    ) from error


def check_address(address: str) -> None:
    try:
        host, port = get_address_host_port(address)
    except (ValueError, NotImplementedError):
        host, port = "", 0
    require(
        host and 0 < port < 2**16,
        f"--scheduler: found {address!r}; expected a host and port, such as tcp://10.0.0.5:8786.",
    )


async def _greet(address: str) -> None:
    """Check that a scheduler answers: a Client that fails to start can hang as Python exits."""
    credentials = distributed.Security().get_connection_args("client")
    async with distributed.rpc(address, connection_args=credentials) as scheduler:
        await scheduler.ncores()  # which a worker, given by mistake, cannot answer


class Cluster:
    died: type[Exception] = distributed.KilledWorker

    def __init__(self, address: str, most_routes: int | None) -> None:
        self._address, self._most_routes = address, most_routes
        self._patience = dask.config.get("distributed.comm.timeouts.connect")
        for library in "distributed", "tornado", "asyncio":  # they log a lost scheduler at length
            logging.getLogger(library).setLevel(logging.CRITICAL + 1)
        try:
            asyncio.run(_greet(address))
            self._client = distributed.Client(address, set_as_default=False)
        except Exception as error:
            advice = "Check the address, and that `dask scheduler` is running there."
            raise XlbusError(f"Cannot reach a scheduler at {address}. {advice}") from error
        self.executor = self._client.get_executor(pure=False)
        try:
            self.room()
            self._prepare()
        except BaseException:
            self.close()
            raise

    def room(self) -> int:
        """How many routes to have in flight, which changes as workers come and go."""
        with self._connected():
            if not (threads := sum(self._client.nthreads().values())):
                self._wait_for_a_worker()
        return self._most_routes or threads + threads // 2 + 1

    def close(self) -> None:
        with suppress(Exception), warnings.catch_warnings(action="ignore"):
            self._client.close(timeout=2)

    def _wait_for_a_worker(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=self._patience)
        except TimeoutError:
            advice = f"Start some with `dask worker {self._address}`."
            raise XlbusError(f"The scheduler has no workers. {advice}") from None

    def _prepare(self) -> None:
        """Check every machine's version of xlbus, and compile the simulator on each."""
        # `resolve_name` is a function that a Python without xlbus has too.
        client, name = self._client, "xlbus:__version__"
        with self._connected():
            try:
                found = client.run_on_scheduler(resolve_name, name)
            except ImportError:
                found = None
            require_version("The scheduler", found, xlbus.__version__)
            versions = client.run(resolve_name, name, on_error="return")
            for worker, found in versions.items():
                if not isinstance(found, OSError):  # it has just died
                    require_version(f"The worker {worker}", found, xlbus.__version__)
            machines = {worker.rpartition(":")[0]: worker for worker in versions}
            compiling = [
                self.executor.submit(compile_kernels, workers=[one], allow_other_workers=True)
                for one in machines.values()
            ]
        while wait(compiling, timeout=1).not_done:
            self.room()  # which gives up if the scheduler or all of its workers are gone

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except XlbusError:
            raise
        except Exception as error:
            advice = "Once it is back, the same command will do the rest."
            raise XlbusError(f"Lost the scheduler at {self._address}. {advice}") from error
