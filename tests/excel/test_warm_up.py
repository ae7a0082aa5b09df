import subprocess
import sys

from tests.support import ROOT

PROGRAM = """
import pkgutil, sys, numba.extending, xlbus.planning, xlbus.simulation
from importlib import import_module
from tests.excel.sample import line_in_file
from xlbus.excel.addin.warm_up import warm_up

def compiled():
    return {
        kernel.__name__: len(kernel.signatures)
        for package in (xlbus.planning, xlbus.simulation)
        for found in pkgutil.walk_packages(package.__path__, package.__name__ + ".")
        for kernel in vars(import_module(found.name)).values()
        if numba.extending.is_jitted(kernel)
    }

warm_up()
ready = compiled()
assert any(ready.values())  # not all: a kernel from the cache has those that it calls built in
line = line_in_file().with_settings(method="calibrated", group_size=2, daily_variation=0.1)
fleet = xlbus.run(line).plan.fleet.size
xlbus.run(line.with_settings(fleet=fleet - 1, applies_to="every station"))
two_way = xlbus.read("workbooks/two-way.xlsx").with_stations(turnback=True)
xlbus.run(two_way.with_settings(replications=10, applies_to="every hour", headways="bands"))
assert not (late := compiled().items() - ready.items()), late
"""


def test_a_study_compiles_nothing_after_the_warm_up():
    """In a new Python, which lists only the kernels that it has itself needed."""
    subprocess.run([sys.executable, "-c", PROGRAM], check=True, cwd=ROOT)
