"""Hands routes to the workers, a few at a time, and sees that each gets an answer."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, NamedTuple

import xlbus
from xlbus.batch.rows import Overrides, Row
from xlbus.batch.workers import Workers
from xlbus.model.errors import XlbusError

_DIED = "Its worker died each time it was tried. The machine may have too little memory for it."
_POLL_S = 0.5  # Windows holds Ctrl-C back during a wait


class Job(NamedTuple):
    """A task for one route. It is given the version, the source, the overrides and `arguments`."""

    row: Row
    task: Callable[..., Any]
    arguments: tuple[Any, ...] = ()


class Dispatcher:
    """It starts the workers only once there is work, which there is not if all is up to date."""

    def __init__(self, start: Callable[[], Workers], overrides: Overrides) -> None:
        self._start, self.overrides = start, overrides
        self._workers: Workers | None = None

    def close(self) -> None:
        if self._workers:
            self._workers.close()

    def results(self, jobs: Sequence[Job]) -> Iterator[tuple[Job, Any]]:
        """Each job as it finishes, with its result, or with text that says why it has none."""
        suspects: list[Job] = []
        yield from self._tried(jobs, suspects)
        # A route whose worker died may be blameless, so it has another try, with the place empty.
        for suspect in suspects:
            guilty: list[Job] = []
            yield from self._tried([suspect], guilty)
            yield from ((job, _DIED) for job in guilty)

    def _tried(self, jobs: Sequence[Job], interrupted: list[Job]) -> Iterator[tuple[Job, Any]]:
        """Those whose workers died are added to `interrupted`."""
        waiting = deque(jobs)
        in_flight: dict[Future[Any], Job] = {}
        while waiting or in_flight:
            workers = self._workers = self._workers or self._start()
            room = workers.room()
            while waiting and len(in_flight) < room:
                job = waiting.popleft()
                given = xlbus.__version__, job.row.source, self.overrides, *job.arguments
                in_flight[workers.executor.submit(job.task, *given)] = job
            for future in wait(in_flight, _POLL_S, FIRST_COMPLETED).done:
                job = in_flight.pop(future)
                try:
                    result = future.result()
                except workers.died:
                    interrupted.append(job)
                except XlbusError:
                    raise
                except Exception as error:
                    workers.room()  # which says so, if it is the scheduler that was lost
                    cause = f"A worker could not take {job.row.path}: {error!r}"
                    raise XlbusError(cause) from error
                else:
                    yield job, result
