"""Drafts a line's timetable on the forecast: by the fleet program, and then trip by trip."""

import math
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Floats
from xlbus.model.line import Line
from xlbus.model.settings import COST, TRIPS
from xlbus.model.timetable import Pattern
from xlbus.planning.allocation import whole_numbers
from xlbus.planning.calibration.by_fleet.forecast import Forecast
from xlbus.planning.calibration.by_fleet.retiming import CycleTrips, cycle_costs, retime
from xlbus.planning.calibration.parameters import Buses, Cycles, Retiming
from xlbus.planning.fleet_dispatch import FleetDispatcher
from xlbus.planning.limits.dispatch import DispatchLimits, check_trips
from xlbus.planning.lp.fleet_program import Allowance, FleetProgram, Prices, Supply
from xlbus.planning.periods import TripsByPeriod
from xlbus.planning.plans import CALIBRATED, Plan


class Draft(NamedTuple):
    """A plan that has yet to be simulated, and the riders forecast to be missed."""

    plan: Plan
    missed: Floats  # by group, as the program had it
    missed_as_timed: float  # in all, at the departures that the fleet left it with


class Drafter:
    """Makes the cheapest timetable for an allowance of riders missed, or the nearest to it."""

    def __init__(
        self, line: Line, trips: Sequence[int], short: Sequence[Sequence[Pattern]]
    ) -> None:
        self._line = line
        self.limits = limits = [DispatchLimits(each) for each in line.directions]
        sharing = [[each] for each in limits] if len(trips) == len(limits) else [limits]
        for count, own in zip(trips, sharing, strict=False):
            check_trips(count, *own)
        self._forecasts = [Forecast(n, each, short[n]) for n, each in enumerate(limits)]
        self.riders = np.concatenate([each.riders for each in self._forecasts])

        service_min = min(sum(window.seconds for window in each.windows) for each in limits) / 60
        busiest = max(*(each.peak_per_min for each in self._forecasts), sum(trips) / service_min)
        ways = [
            each.ways(Cycles.FASTEST * max(busiest, Cycles.LEAST_BUSY)) for each in self._forecasts
        ]
        a_busload = 1 if trips else Cycles.BUSLOAD_PRICE
        prices = _prices(line)._replace(missed=a_busload / line.settings.capacity)
        self.program = FleetProgram(line, limits, ways, prices, trips)
        self._dispatcher = FleetDispatcher(line, limits)

    def draft(self, allowance: Allowance, fleet: int | None) -> Draft | None:
        """A timetable within the fleet, if one is found. With no fleet, buses have their price."""
        if fleet:
            return self._best_of(self.program.ever_looser(allowance, fleet), allowance, fleet)
        if fractions := self.program.cheapest(allowance, None):
            least = math.ceil(fractions.fleet - 1e-6)
            # Whole trips may need a bus more than their fractions; failing that, give them plenty.
            for buses in least, least + 1, 2 * least + 2:
                tightest = islice(self.program.ever_looser(allowance, buses), 1)
                if draft := self._best_of(tightest, allowance, buses):
                    return draft
        return None

    def _best_of(
        self, sets: Iterable[Iterable[Supply]], allowance: Allowance, fleet: int
    ) -> Draft | None:
        """The first answer that the fleet can run. If it misses too many, a looser one may win."""
        drafts: list[Draft] = []
        for supplies in sets:
            fitted = (self._fitted(each, fleet, _worth(each, allowance)) for each in supplies)
            drafts += islice(filter(None, fitted), 1)
            if drafts:
                is_over = (drafts[0].missed > allowance.riders * Buses.AT_LIMIT).any()
                if not is_over or len(drafts) == Buses.LOOSER_DRAFTS:
                    break
        return min(drafts, key=lambda draft: draft.missed_as_timed, default=None)

    def _fitted(self, supply: Supply, fleet: int, worth: Floats) -> Draft | None:
        """Lay the trips out in cycles, fit them to the fleet, and move each to its best time."""
        wanted = np.array([trips[1:].sum() for trips in supply.trips])
        most = np.ceil(wanted).astype(np.int64)
        shorts = whole_numbers(wanted, round(wanted.sum()), 0 * most, most)
        layouts = [
            forecast.lay_out(trips, count)
            for forecast, trips, count in zip(self._forecasts, supply.trips, shorts, strict=True)
        ]
        if not (dispatch := self._dispatcher.dispatch([each.wanted for each in layouts], fleet)):
            return None
        retime(
            dispatch.seconds, dispatch.constraints, CycleTrips.of(self._forecasts, layouts, worth)
        )

        timetable, planned = dispatch.timetable(), []
        for number, limits in enumerate(self.limits):
            departures = timetable.in_direction(number).departures[limits.opening_trips :]
            planned.append(TripsByPeriod.one_each(departures, limits.windows))
        plan = Plan.made(self._line, CALIBRATED, timetable, self.limits, planned)
        if plan.fleet.size > fleet:
            return None
        all_alike = CycleTrips.of(self._forecasts, layouts, np.ones(len(worth)))
        return Draft(plan, supply.missed, cycle_costs(dispatch.seconds, all_alike).sum())


def _worth(supply: Supply, allowance: Allowance) -> Floats:
    """By group: what a rider missed counts for, which is never quite nothing."""
    riders = allowance.riders + 1e-3 * allowance.riders.max() + 1e-9
    in_all = supply.worth * riders + 1e-12
    worth: Floats = np.maximum(in_all / in_all.max(), Retiming.LEAST_WORTH) / riders
    return worth


def _prices(line: Line) -> Prices:
    if line.minimised == TRIPS:
        return Prices(trip=1, hour=Cycles.HOUR_PRICE)
    bus, hour, km = (price or 0.0 for price in line.settings.costs)
    if line.minimised == COST and (hour or km):
        return Prices(bus=bus, hour=hour, km=km)
    return Prices(hour=1)
