"""Riaño and Acero's stochastic LP: the fewest trips, and then the smoothest plan with that many."""

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.model.limits import HOURS
from xlbus.planning.allocation import round_up, share_out
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.lp.constraints import CapacityConstraints
from xlbus.planning.lp.program import Program
from xlbus.planning.periods import Periods, TripsByPeriod
from xlbus.scheduling.solver import UnsolvedError

_POOLED = 5
_FIRST_ROWS = 4000
_TOLERANCE = 1e-3  # of a row that was left out, as a share of its buses


def riano(limits: DispatchLimits, trips: int | None) -> TripsByPeriod:
    """Solve the LP. Where periods are too short for the solver, neighbours share a rate."""
    length = limits.settings.period_min
    periods = limits.periods(length)
    constraints = CapacityConstraints.of(limits, periods)
    while True:
        try:
            return _solve_by_rounds(limits, periods, constraints, trips)
        except UnsolvedError:
            if length > HOURS * 60:
                raise
            length *= _POOLED
            longer = limits.periods(length)
            periods, constraints = longer, constraints.pooled(periods, longer)


def lp_trips(limits: DispatchLimits) -> int:
    """The number of trips in the LP's own optimum."""
    return round(float(riano(limits, None).trips.sum())) + limits.opening_trips


def _solve_by_rounds(
    limits: DispatchLimits, periods: Periods, constraints: CapacityConstraints, trips: int | None
) -> TripsByPeriod:
    """Solve with the tightest constraints, and add those that the answer breaks until none is.

    A long line with short periods has a million constraints, nearly all of them slack.
    """
    group = constraints.dispatch_period
    tightest_first = np.argsort(_rank(constraints.met(periods.minutes), group), kind="stable")
    rows = np.sort(tightest_first[:_FIRST_ROWS])
    while True:
        planned = _solve(limits, periods, constraints.only(rows), trips)
        met = constraints.met(planned.trips)
        # Where the limits leave a period short, only a row that is shorter still is news.
        accepted = np.full(len(periods), met[rows].min(initial=np.inf) if trips else 1.0)
        np.minimum.at(accepted, group[rows], met[rows])
        broken = (met < accepted[group] * (1 - _TOLERANCE)) & (_rank(met, group) == 0)
        if not broken.any():
            return planned
        rows = np.union1d(rows, np.flatnonzero(broken))


def _solve(
    limits: DispatchLimits, periods: Periods, constraints: CapacityConstraints, trips: int | None
) -> TripsByPeriod:
    program = Program(limits, periods, constraints, scaled=trips is not None)
    if trips is not None:
        program.fix_trips(trips - limits.opening_trips)
    x = program.meet(program.aims if trips and program.aims else [*program.aims, program.trips])
    bindings = program.bindings()
    if trips is None:
        wanted = periods.by_window(x)
        counts = round_up(limits, wanted)
        # A hair over a whole number is not rounded up, and must stay feasible.
        totals = np.where(abs(wanted - counts) < 1e-5, wanted, counts)
    else:
        if limits.has_ceiling:  # it may hold the factor down, and leave trips over for the rest
            program.allow_shortfall()
            x = program.meet(program.aims)
        totals = counts = share_out(limits, periods.by_window(x), trips)

    for window, total in enumerate(totals.tolist()):
        program.fix_trips(total, window)
    x = program.meet([*program.aims, program.change_of_rate()])
    x *= (counts / periods.by_window(x))[periods.window]
    return TripsByPeriod(periods, x, bindings, falls_short=trips is None and program.falls_short)


def _rank(values: Floats, group: Ints) -> Ints:
    """Each value's place in its own group, from 0 for the least."""
    order = np.lexsort([values, group])
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order)) - np.searchsorted(group[order], group[order])
    return rank
