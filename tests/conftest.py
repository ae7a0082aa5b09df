"""Each worker of `pytest -n auto` has one core, so further threads only get in each other's way."""

import gc
import os

if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["POLARS_MAX_THREADS"] = "1"

    from xlbus.simulation.days import THREADS

    THREADS.set(1)

gc.set_threshold(50_000)  # as the command line does
