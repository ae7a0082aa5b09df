"""What a batch asks of those who do its work, here or on a cluster."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from typing import Protocol

from xlbus.batch.processes import Processes, cores
from xlbus.batch.work import compile_kernels, import_libraries


class Workers(Protocol):
    executor: Executor
    died: type[Exception]  # what a future raises where its worker did not live to finish it

    def room(self) -> int:
        """How many routes to have in flight just now."""

    def close(self) -> None:
        """Drop any work in hand, at once."""


def starter(jobs: int | None, scheduler: str | None) -> Callable[[], Workers]:
    """A function that starts the workers, which are not needed if every route is up to date."""
    if scheduler is None:
        return partial(Processes, jobs or cores(), each=import_libraries, once=compile_kernels)
    from xlbus.batch.cluster import Cluster, check_address

    check_address(scheduler)
    return partial(Cluster, scheduler, jobs)
