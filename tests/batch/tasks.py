"""Work for real workers. Each of them imports this module, so it imports next to nothing."""

import os
import signal
from pathlib import Path


def note(text):
    with Path("notes").open("a") as file:
        file.write(text)


def deadly(version, source, overrides):
    """Kills its worker: always for one route, and the first time for another."""
    if source.name == "once" and not Path("notes").exists():
        note("died")
        os._exit(1)
    if source.name == "always":
        os._exit(1)
    return f"{source.name} got through"


def endless(version, source, overrides):
    note(source.name)
    signal.pause()


def main_that_never_ends():
    """The command line, with workers that load no planner and finish no route."""
    from xlbus import cli
    from xlbus.batch import runner, workers

    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts deaf to it
    runner.plan_route = endless
    workers.import_libraries = workers.compile_kernels = os.getpid
    cli.main()
