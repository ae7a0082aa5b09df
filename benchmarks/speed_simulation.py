"""The speed of `xlbus.simulate`, within one Python."""

from collections.abc import Iterator
from contextvars import copy_context
from dataclasses import replace
from functools import cache, partial
from itertools import count

import numpy as np

import xlbus
from benchmarks.agreement import gaps
from benchmarks.simpy_line import SimpyLine
from benchmarks.timing import Result, interleaved, ratio
from xlbus.examples import example_entries
from xlbus.files import new_workbook
from xlbus.inputs import read_source
from xlbus.inputs.files.sources import Source
from xlbus.model.line import Line
from xlbus.planning.plans import Plan
from xlbus.simulation.days import THREADS

DAYS = 100
SIMPY_ROUNDS = 5
AGREEMENT_ERRORS = 3


def example(name: str) -> Line:
    return read_source(Source(name, new_workbook(example_entries(name)))).line


@cache
def realistic() -> tuple[Line, Plan]:
    """The example and its riano timetable, with the kernel loaded."""
    line = example("realistic")
    plan = xlbus.plan(line, "riano")
    xlbus.simulate(line, plan)
    return line, plan


def simulate(days: int = DAYS):
    return xlbus.simulate(*realistic(), replications=days)


def simulate_on_one_thread() -> None:
    context = copy_context()
    context.run(THREADS.set, 1)
    context.run(simulate)


def against_numpy() -> Iterator[Result]:
    riders, random = round(simulate().total.riders), np.random.default_rng(1)

    def draw() -> None:
        for _ in range(DAYS):
            random.random(2 * riders)

    ours, one_thread, numpy = interleaved(21, simulate, simulate_on_one_thread, draw)
    yield ratio("`simulate`, 100 days, over NumPy's two uniforms a rider", ours, numpy, at_most=2.5)
    yield ratio("The same, on one thread", one_thread, numpy)


def against_simpy() -> Iterator[Result]:
    """SimPy's 100 days are spread over the rounds, and its time is scaled up to match."""
    line, plan = realistic()
    model, seeds, days = SimpyLine(line, plan), count(1), []

    def some_days() -> None:
        days.extend(model.simulate(DAYS // SIMPY_ROUNDS, next(seeds)))

    ours, simpy, one_thread = interleaved(SIMPY_ROUNDS, simulate, some_days, simulate_on_one_thread)
    simpy = [seconds * SIMPY_ROUNDS for seconds in simpy]
    yield ratio("SimPy, 100 days, over `simulate`", simpy, ours, at_least=200)
    yield ratio("The same, on one thread", simpy, one_thread)

    found = gaps(days, simulate(), line.settings.confidence)
    widest = max(abs(errors) for _, _, errors in found.values())
    yield Result(
        "SimPy's figures less ours, in standard errors",
        f"{widest:.1f} at most",
        f"at most {AGREEMENT_ERRORS}",
        widest <= AGREEMENT_ERRORS,
        "; ".join(f"{name} {its:.4g} and {our:.4g}" for name, (its, our, _) in found.items()),
    )


def ten_times() -> Iterator[Result]:
    line, plan = realistic()
    crowded = _scaled(line, riders=10).with_settings(capacity=line.settings.capacity * 10)
    frequent = xlbus.plan(line, "even-load", 10 * plan.trips)
    riders, trips, usual, days = interleaved(
        7,
        partial(xlbus.simulate, crowded, plan, DAYS),
        partial(xlbus.simulate, line, frequent, DAYS),
        simulate,
        partial(simulate, 10 * DAYS),
    )
    yield ratio("`simulate`, ten times the riders and capacity", riders, usual, at_most=12)
    yield ratio("`simulate`, ten times the trips", trips, usual, at_most=12)
    yield ratio("`simulate`, ten times the replications", days, usual, at_most=12)


def ten_times_to_plan() -> Iterator[Result]:
    for name in "realistic", "two-way":
        line = example(name)
        large = _scaled(line, riders=10).with_settings(capacity=line.settings.capacity * 10)
        frequent = line.with_settings(trips=10 * xlbus.run(line).plan.trips, rounding_s=1)
        riders, usual, trips = interleaved(
            3, *(partial(xlbus.run, each) for each in (large, line, frequent))
        )
        yield ratio(f"`run`, {name}, ten times the riders and capacity", riders, usual, at_most=12)
        yield ratio(f"`run`, {name}, ten times the trips", trips, usual, at_most=12)


def _scaled(line: Line, riders: float) -> Line:
    directions = (
        replace(each, demand=replace(each.demand, riders=each.demand.riders * riders))
        for each in line.directions
    )
    return replace(line, directions=tuple(directions))
