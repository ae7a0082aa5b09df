"""Fits a rule's timetable to a fleet that is too small for it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlbus.model.limits import HOURS
from xlbus.model.line import Line
from xlbus.model.settings import ANY, WAIT
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.plans import Plan
from xlbus.planning.search.budget import Budget
from xlbus.planning.search.builder import SETTLE, CandidateBuilder
from xlbus.planning.search.candidate import TRIPS, Candidate
from xlbus.planning.search.forecast_tables import forecast_of_waiting, row_times
from xlbus.planning.search.objective import Objective
from xlbus.planning.search.sparsest import sparsest_within
from xlbus.planning.search.start import average_trip


def nearest_within_fleet(line: Line, free: Plan, trips: Sequence[int]) -> Plan:
    """The plan nearest to a rule's own that `Fleet` can run.

    Waiting is least where the frequency goes as the square root of the riders. So the search is
    given riders who come as the square of the rule's frequency, and would choose that if it could.
    """
    line = line.with_settings(headways=ANY)
    limits, times, riders = (
        [DispatchLimits(each) for each in line.directions],
        row_times(HOURS * 3600),
        [],
    )
    for way, own in enumerate(limits):
        leaving = np.append(own.windows[0].start / 60, free.timetable.in_direction(way).departures)
        per_trip = 1 / np.diff(leaving).clip(max(own.headways.step, 5) / 60)
        riders.append(np.interp(times, leaving, np.append(0, np.cumsum(per_trip))))
    builder = CandidateBuilder(line, limits, forecast=forecast_of_waiting(np.array(riders)))
    budget = Budget.of(line, trips)._replace(platform_hours=None)
    trip = average_trip(line, free.timetable)._replace(wait_min=0.5)
    objective = Objective(line, WAIT, budget, trip, builder.groups)
    objective.price[TRIPS : TRIPS + 2] = 1

    def nearest_from(start: Candidate) -> Plan | None:
        built = builder.build(start, objective.prices(budget.fleet), SETTLE, 0, run=0)
        plan = builder.plan(built.candidate)
        return plan if built.can_run and budget.allows(plan) else None

    if not (plan := nearest_from(builder.candidate(free.timetable))):
        sparse = sparsest_within(builder, trip, budget).candidate
        plan = nearest_from(sparse) or builder.plan(sparse)
    return replace(plan, method=free.method, bindings=free.bindings, out_of_reach=True)
