"""Fits a rule's timetable in two directions to one fleet."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlbus.model.limits import HOURS
from xlbus.model.line import Line
from xlbus.model.settings import ANY, WAIT
from xlbus.planning.limits.dispatch import limits_of
from xlbus.planning.plans import Plan
from xlbus.planning.search.budget import Budget
from xlbus.planning.search.builder import SETTLE, CandidateBuilder
from xlbus.planning.search.candidate import TRIPS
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
    limits, times, riders = limits_of(line), row_times(HOURS * 3600), []
    for way, own in enumerate(limits):
        leaving = np.append(own.windows[0].start / 60, free.timetable.in_direction(way).departures)
        per_trip = 1 / np.diff(leaving).clip(max(own.headways.step, 5) / 60)
        riders.append(np.interp(times, leaving, np.append(0, np.cumsum(per_trip))))
    builder = CandidateBuilder(line, limits, forecast=forecast_of_waiting(np.array(riders)))
    budget = Budget.of(line, trips)._replace(platform_hours=None)
    trip = average_trip(line, free.timetable)._replace(wait_min=0.5)
    objective, ignored = Objective(line, WAIT, budget, trip, builder.groups), np.ones(2)
    objective.price[TRIPS : TRIPS + 2] = 1

    fits = sparsest_within(line, limits, builder, trip, budget)
    plan = Plan.of(line, free.method, builder.timetable(fits.candidate))
    for run, start in enumerate([builder.candidate(free.timetable), fits.candidate]):
        prices = objective.prices(ignored, 0 * ignored, budget.fleet)
        built = builder.build(start, prices, SETTLE, objective.change_price, run)
        nearer = Plan.of(line, free.method, builder.timetable(built.candidate))
        if built.can_run and budget.allows(nearer):
            plan = nearer
            break
    return replace(plan, bindings=free.bindings, out_of_reach=True)
