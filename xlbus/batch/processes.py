"""Workers on this machine. Nothing heavy is imported here: a worker first limits its threads."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from multiprocessing import resource_tracker
from typing import Any

_THREAD_LIMITS = "OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM"


class WorkerDiedError(Exception):
    pass


def cores() -> int:
    """The number of cores that this process may use."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Processes(Executor):
    """A pool of processes, each tended by a thread through a pipe.

    In a ProcessPoolExecutor, one death fails the work of all, work in hand cannot be stopped, and
    the workers outlive a parent that is killed.

    Every process begins with `each`. Then one does `once`, while the others wait for it.
    """

    died: type[Exception] = WorkerDiedError

    def __init__(self, count: int, each: Callable[[], object], once: Callable[[], object]) -> None:
        self.executor: Executor = self
        self._count, self._each, self._once = count, each, [once]
        self._threads = ThreadPoolExecutor(count, initializer=_leave_ctrl_c_to_the_main_thread)
        self._mine = threading.local()
        self._workers: list[_Worker] = []
        self._starting, self._preparing = threading.Lock(), threading.Lock()
        self._closed = False

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return self._threads.submit(self._call, partial(function, *args, **kwargs))

    def room(self) -> int:
        return self._count + 1  # one ready, so that no worker waits while a result is saved

    def close(self) -> None:
        with self._starting:
            self._closed = True
        for worker in self._workers:
            worker.process.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.process.join()
            worker.pipe.close()

    def _call(self, task: Callable[[], object]) -> object:
        worker = getattr(self._mine, "worker", None)
        if worker is None or worker.pipe.closed or not worker.process.is_alive():
            worker = self._mine.worker = self._started()
            worker.call(self._each)
            with self._preparing:
                if self._once:
                    worker.call(self._once.pop())
        return worker.call(task)

    def _started(self) -> "_Worker":
        with self._starting:
            if self._closed:
                raise WorkerDiedError
            self._workers.append(_Worker())
            return self._workers[-1]


class _Worker:
    def __init__(self) -> None:
        spawn = multiprocessing.get_context("spawn")
        self.pipe, theirs = spawn.Pipe()
        self.process = spawn.Process(target=_serve, args=[theirs], daemon=True)
        with theirs:
            self.process.start()

    def call(self, task: Callable[[], object]) -> object:
        try:
            self.pipe.send(task)
            result, error = self.pipe.recv()
        except (EOFError, OSError):
            self.pipe.close()
            raise WorkerDiedError from None
        if error:
            raise error
        return result


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ.update({f"{library}_THREADS": "1" for library in _THREAD_LIMITS})
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            task = pipe.recv()
            try:
                pipe.send((task(), None))
            except Exception as error:
                pipe.send((None, error))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _leave_ctrl_c_to_the_main_thread() -> None:
    """Block Ctrl-C in this thread, so that a process that it is starting prints no traceback."""
    if sys.platform != "win32":
        resource_tracker.ensure_running()  # or the first spawn would, and unblock the signal
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
