"""xlbus as one part of a planner's own script."""

import subprocess
import sys
from functools import partial

import pytest

import xlbus
from tests.support import ROOT, both_ways, make_line

LINE = make_line([(10, 0)], [(360, 420, 0, 1, 300)], capacity=50)
LONGER = make_line([(10, 0)] * 2, [(360, 420, 0, 2, 300)], capacity=50)

BESIDE_HIGHS = """
import highspy, xlbus
from tests.support import both_ways, make_line

def solve_with(threads):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    x = highs.addVariable(2, 9)
    highs.minimize(x)
    assert highs.val(x) == 2 and highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

line = make_line([(10, 0)], [(360, 420, 0, 1, 300)], capacity=50, service_level=0.5)
solve_with(3)
assert xlbus.plan(line, "riano").trips == 6
solve_with(2)
assert xlbus.plan(both_ways(line), "even-load", 12).fleet.size == 4
solve_with(2)
"""


def test_a_script_may_use_highs_with_other_threads_before_and_after():
    done = subprocess.run([sys.executable, "-c", BESIDE_HIGHS], cwd=ROOT, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (partial(xlbus.simulate, LINE, ["6:00"]), "found .'6:00'.; expected numbers of minutes"),
        (partial(xlbus.simulate, LINE, None), "minutes after midnight"),
        (partial(xlbus.simulate, LINE, {"a": 1}), "minutes after midnight"),
        (partial(xlbus.simulate, LINE, [[360], [370, 380]]), "minutes after midnight"),
        (partial(xlbus.simulate, LINE, [360], replications=1), "Replications.*expected"),
        (partial(xlbus.simulate, LINE, [360], replications="many"), "Replications.*expected"),
        (partial(xlbus.simulate, LINE, [360], seed=-1), "Seed.*expected"),
        (partial(xlbus.simulate, both_ways(LINE), [360]), "expected a plan"),
        (
            lambda: xlbus.simulate(LONGER, xlbus.plan(LINE, "even-load", 6)),
            "for other directions or",
        ),
        (lambda: xlbus.simulate(LINE, xlbus.plan(both_ways(LINE), "even-load", 12)), "for other"),
        (partial(xlbus.simulate, "route.xlsx", [360]), "expected what xlbus.read gives"),
        (partial(xlbus.plan, "route.xlsx"), "expected what xlbus.read gives"),
        (partial(xlbus.run, "route.xlsx"), "expected what xlbus.read gives"),
        (partial(xlbus.compare, None), "expected what xlbus.read gives"),
        (partial(xlbus.plan, LINE, 3), "found 3; expected one of calibrated"),
        (partial(xlbus.plan, LINE, ["riano"]), "expected one of calibrated"),
        (partial(xlbus.plan, LINE, trips=0), "Trips.*expected"),
        (partial(xlbus.plan, LINE, trips="ten"), "Trips.*expected"),
        (lambda: xlbus.run(LINE.with_settings(method="best")), "expected one of calibrated"),
        (partial(LINE.with_settings, foo=1), "foo.*no such setting; expected one of route_name"),
        (partial(LINE.with_settings, capacity="80"), "Capacity.*expected"),
        (partial(LINE.with_settings, service_level=95), "as a fraction"),
        (partial(LINE.with_settings, first_departure="6:00"), "as minutes after midnight"),
        (partial(LINE.with_settings, applies_to="stations"), "every station"),
        (partial(LINE.with_settings, minimise="cost"), "expected Cost per bus"),
        (partial(LINE.with_settings, cost_per_bus_km=2), "expected km for every station"),
        (partial(LINE.with_settings, directions="both"), "read the line again"),
        (partial(LINE.schedule, ["6:00"]), "minutes after midnight"),
    ],
)
def test_bad_input_is_an_input_error_that_says_what_is_allowed(call, message):
    with pytest.raises(xlbus.InputError, match=message):
        call()
