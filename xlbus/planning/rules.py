"""Plans a line by a rule that knows one direction at a time, and fits the two to one fleet."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from xlbus.model.arrays import ratio
from xlbus.model.line import Line
from xlbus.planning.allocation import split_trips
from xlbus.planning.departures import timetable_of
from xlbus.planning.fleet_dispatch import FleetDispatcher, Wanted, fleet_conflict
from xlbus.planning.limits.dispatch import DispatchLimits, check_trips, limits_of
from xlbus.planning.lp.fleet_program import Allowance, FleetProgram, Prices, Ways
from xlbus.planning.methods import METHODS
from xlbus.planning.methods.ceder import fewest_within_capacity
from xlbus.planning.periods import TripsByPeriod
from xlbus.planning.plans import Plan

_PERIOD_MIN = 10
# The frequencies on offer, as shares of the rule's own.
_SHARES = np.array([0, 0.3, 0.5, 0.6, 0.7, 0.8, 0.87, 0.94, 1, 1.1, 1.25, 1.5, 2, 4])
_SURPLUS = 0.1  # running more than the rule asks matters this much, against running less
_TRIPS_TO_MEND = 100  # what falling a whole trip short is worth, in trips


def plan_by_rule(line: Line, method: str, trips: Sequence[int] = ()) -> Plan:
    """`trips` fixes each direction's; otherwise `Trips`, if it is set, is shared between them."""
    limits, total = limits_of(line), line.settings.trips
    keeps_capacity = METHODS[method].keeps_capacity
    if total and not trips and line.is_two_way:
        fewest = [fewest_within_capacity(own) if keeps_capacity else own.fewest for own in limits]
        trips = split_trips(limits, total, fewest)
    elif total and not trips:
        trips = [total]
    for count, own in zip(trips, limits, strict=False):
        if not keeps_capacity:  # which may need more than the limits do, and names that number
            check_trips(count, own)
    rule = METHODS[method].load()
    planned = [rule(own, trips[number] if trips else None) for number, own in enumerate(limits)]
    free = Plan.made(line, method, timetable_of(limits, planned), limits, planned)
    if not (line.is_two_way and line.settings.fleet):
        return free

    def within(fleet: int, trips: Sequence[int]) -> Plan | None:
        if free.fleet.size <= fleet:
            return free
        return _within_fleet(line, method, limits, planned, fleet, trips)

    if plan := within(line.settings.fleet, trips):
        return plan
    raise fleet_conflict(line, limits, lambda fleet: bool(within(fleet, trips)), sum(trips))


def _within_fleet(
    line: Line,
    method: str,
    limits: Sequence[DispatchLimits],
    planned: Sequence[TripsByPeriod],
    fleet: int,
    trips: Sequence[int],
) -> Plan | None:
    """The plan nearest to the rule's own, by least squares, that the fleet can run."""
    ways = [_ways_near(own, wanted) for own, wanted in zip(limits, planned, strict=True)]
    program = FleetProgram(line, limits, ways, Prices(hour=1), trips)
    dispatcher = FleetDispatcher(line, limits)
    allowance = Allowance(np.zeros(2), np.full(2, _TRIPS_TO_MEND))
    for supply in chain.from_iterable(program.ever_looser(allowance, fleet)):
        fitted = [
            replace(wanted, periods=own.periods, trips=full, falls_short=True)
            for wanted, own, (full,) in zip(planned, ways, supply.trips, strict=True)
        ]
        if dispatch := dispatcher.dispatch([Wanted(each) for each in fitted], fleet):
            plan = Plan.made(line, method, dispatch.timetable(), limits, fitted)
            if plan.fleet.size <= fleet:
                return plan
    return None


def _ways_near(limits: DispatchLimits, planned: TripsByPeriod) -> Ways:
    periods = limits.periods(_PERIOD_MIN)
    sent = planned.periods.dispatched(planned.trips, [periods.start, periods.end])
    wanted = (sent[1] - sent[0])[:, None]
    offered = np.column_stack([wanted * _SHARES, 4 * (wanted + 1)])
    trips = np.clip(offered, limits.floor(periods)[:, None], limits.ceiling(periods)[:, None])
    squares = ratio((trips - wanted) ** 2, wanted + 0.01) * np.where(trips > wanted, _SURPLUS, 1)
    period = np.indices(trips.shape)[0].ravel()
    patterns, none = [limits.direction.full], 0 * period
    return Ways(periods, patterns, period, trips.ravel(), none * 0.0, none, squares.reshape(-1, 1))
