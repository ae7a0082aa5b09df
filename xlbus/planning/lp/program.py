"""The LP on PuLP and HiGHS, solved as a series of aims, each held while the next is met."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pulp
from highspy import HighsModelStatus

from xlbus.model.arrays import Floats
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.lp.constraints import CapacityConstraints
from xlbus.planning.periods import Binding, Periods
from xlbus.scheduling.solver import UnsolvedError, own_threads

_SLACK = 1e-7  # an aim is held this loosely, to stay clear of the solver's own tolerance
_FLEET_CHECK_MIN = 5

# Periods shorter than the spread of travel times make rows nearly alike, and any one algorithm can
# then lose its precision. They seldom fail on the same LP.
_ALGORITHMS: list[dict[str, Any]] = [
    {},
    {"presolve": "off", "factor_pivot_threshold": 0.5},
    {"presolve": "off", "solver": "ipm", "run_crossover": "off"},
]
# Counted in steps, not seconds, so that a slow computer gives the same plan.
_EFFORT = {"simplex_iteration_limit": 8000, "ipm_iteration_limit": 50}


class Program:
    """Riaño and Acero's program for one direction.

    `aims` are to be minimised before the trips: all 0 where the limits leave room.
    Where it is `scaled`, the last aim is the largest factor on θ that the trips can serve.
    """

    def __init__(
        self,
        limits: DispatchLimits,
        periods: Periods,
        constraints: CapacityConstraints,
        scaled: bool,
    ) -> None:
        self._limits, self._periods, self._constraints = limits, periods, constraints
        self._problem = pulp.LpProblem("dispatch", pulp.LpMinimize)
        self._variables = 0
        bounds = np.array([limits.floor(periods), limits.ceiling(periods)]).T.tolist()
        self._x = [self._variable(low, None if high == np.inf else high) for low, high in bounds]
        self.aims = [self._fleet_excess()] if limits.fleet else []

        rows = constraints.weights.tolil()
        supplies = [
            pulp.lpSum(self._x[s] * w for s, w in zip(used, weights, strict=True)) + opening
            for used, weights, opening in zip(
                rows.rows, rows.data, constraints.opening_trip.tolist(), strict=True
            )
        ]
        self._needs = list(zip(supplies, constraints.buses.tolist(), strict=True))
        self._shortfall = pulp.lpSum([])
        if scaled and len(constraints):
            scale = self._variable()
            self._require(supply >= buses * scale for supply, buses in self._needs)
            self.aims.append(-1 * scale)
        elif limits.has_ceiling:
            self.allow_shortfall()
        else:
            self._require(supply >= buses for supply, buses in self._needs)

    def allow_shortfall(self) -> None:
        """Add the aim of falling short of θ by as few buses as possible."""
        shortfalls = [self._variable() for _ in self._needs]
        rows = zip(self._needs, shortfalls, strict=True)
        self._require(supply + shortfall >= buses for (supply, buses), shortfall in rows)
        self._shortfall = pulp.lpSum(shortfalls)
        self.aims.append(self._shortfall)

    @property
    def trips(self) -> Any:
        return pulp.lpSum(self._x)

    def fix_trips(self, total: float, window: int | None = None) -> None:
        inside = [s for s, number in enumerate(self._periods.window) if window in (None, number)]
        self._problem += pulp.lpSum(self._x[s] for s in inside) == total

    def meet(self, aims: list[Any]) -> Floats:
        """The trips in each period that meet these aims, in order."""
        held = []
        for aim in aims:
            level = self._variable(low=None)
            self._problem += aim - level == 0
            self._problem.setObjective(1 * level)
            self._solve()
            level.upBound = level.value() + _SLACK * max(abs(level.value()), 1)
            held.append(level)
        for level in held:
            level.upBound = None
        return np.maximum([variable.value() for variable in self._x], 0)

    @property
    def falls_short(self) -> bool:
        return bool(self._shortfall.value() > 1e-4)

    def change_of_rate(self) -> Any:
        """The aim of changing the frequency as little as possible from period to period."""
        minutes = self._periods.minutes.tolist()
        per_hour = [x * (60 / length) for x, length in zip(self._x, minutes, strict=True)]
        changes = []
        for s in np.flatnonzero(np.diff(self._periods.window) == 0):
            rise, fall = self._variable(), self._variable()
            self._problem += per_hour[s + 1] - per_hour[s] == rise - fall
            changes += [rise, fall]
        return pulp.lpSum(changes)

    def bindings(self) -> tuple[Binding, ...]:
        """The constraints that set the trips, by their duals, the weightiest first."""
        constraints, length = self._constraints, self._limits.settings.period_min
        duals = {row.name: abs(row.pi or 0) for row in self._problem.constraints()}
        worth = constraints.buses * [duals[name] for name in self._names]
        rows = zip(
            constraints.segment.tolist(), constraints.period.tolist(), worth.tolist(), strict=True
        )
        total = float(worth.sum())
        found = (
            Binding(segment, period * length, (period + 1) * length, value / total)
            for segment, period, value in rows
            if value > 1e-6
        )
        return tuple(sorted(found, key=lambda binding: -binding.share))

    def _require(self, rows: Iterable[Any]) -> None:
        """Add the capacity constraints. `bindings` reads the duals of the latest of these."""
        self._names = [f"cover{self._variables}_{row}" for row in range(len(self._constraints))]
        for constraint, name in zip(rows, self._names, strict=True):
            self._problem += constraint, name

    def _solve(self) -> None:
        for options in _ALGORITHMS:
            with own_threads():
                self._problem.solve(pulp.HiGHS(msg=False, threads=1, **_EFFORT, **options))
            # PuLP 3 and 4 report the status differently, so ask the solver.
            if self._problem.solverModel.getModelStatus() == HighsModelStatus.kOptimal:
                return
        raise UnsolvedError("The LP could not be solved. Try a longer Period, or another Method.")

    def _fleet_excess(self) -> Any:
        """The aim of X(u + cycle) − X(u) ≤ fleet. Departures are later held to it exactly."""
        periods, round_trip_min = self._periods, self._limits.round_trip_min
        sent_before = [self._variable(0, 0)]
        for x in self._x[:-1]:
            sent_before.append(self._variable())
            self._problem += sent_before[-1] == sent_before[-2] + x

        def sent_by(time: float) -> Any:
            s = np.searchsorted(periods.start, time, side="right") - 1
            share = min((time - periods.start[s]) / (periods.end[s] - periods.start[s]), 1)
            return sent_before[s] + self._x[s] * float(share)

        steady = np.arange(periods.start[0], periods.end[-1], _FLEET_CHECK_MIN)
        ending = periods.end - round_trip_min(periods.end)
        leaves = np.unique(np.concatenate([steady, periods.start, ending]).clip(periods.start[0]))
        excess = [self._variable() for _ in leaves]
        for start, end, over in zip(leaves, leaves + round_trip_min(leaves), excess, strict=True):
            self._problem += sent_by(end) - sent_by(start) - over <= self._limits.fleet
        return pulp.lpSum(excess)

    def _variable(self, low: float | None = 0, high: float | None = None) -> Any:
        self._variables += 1
        return self._problem.add_variable(f"v{self._variables:07}", low, high)
