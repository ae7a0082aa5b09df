"""The linear program that shares one fleet among directions, patterns and times of day.

Each period of each direction is run in some mix of ways, each with its trips and the riders that
it would miss. Buses flow from the end of each trip to a place where trips start, and no place may
run out of them: Ceder and Stern's deficit function, with empty runs.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.model.empty_runs import Place, empty_run, ready_times, start_of
from xlbus.model.limits import TRIPS as MOST_TRIPS
from xlbus.model.line import Line
from xlbus.model.timetable import Pattern
from xlbus.planning.allocation import whole_numbers
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.lp.solver import SparseProgram
from xlbus.planning.periods import Periods

# The rules use this program too, so its own numbers stand here and not with the search's.
_CHECK_MIN = 5  # how often the buses at each place are counted; departures are then made exact
_EMPTY_PREMIUM = 1.01  # where it costs no more, a bus had better carry riders than run empty
_BUS_IN_EMPTY_RUNS = 1.2  # blocks take the fewest buses first, so a bus is dearer than an empty run
DEAREST_BUS = 50  # in full trips: any dearer, and riders would be given up to save one
_RESERVE_PRICE = 0.03  # what a rider kept in hand is worth, against one over the allowance
_ROUND_DOWN = 0.25  # a fraction of a trip that is dropped, where a larger one is rounded up


class Ways(NamedTuple):
    """The ways in which one direction's periods may be run. The arrays are by way."""

    periods: Periods
    patterns: Sequence[Pattern]  # the full one first
    period: Ints
    full_trips: Floats  # in the period, if all of it were run this way
    short_trips: Floats
    short_pattern: Ints  # its place in `patterns`; 0 with no short trips
    missed: Floats  # [way, group of riders that is judged]


class Prices(NamedTuple):
    """What the program weighs, in any one unit."""

    bus: float = 0
    trip: float = 0
    hour: float = 0
    km: float = 0
    missed: float = 0  # in full trips: it sends trips to spare where they do most good


class Allowance(NamedTuple):
    """The riders whom each group may miss, and the price in full trips of each one over."""

    riders: Floats
    excess_price: Floats
    reserve: float = 0  # a share of them to keep in hand, where that costs little


class Supply(NamedTuple):
    """An answer of the program."""

    trips: list[Floats]  # for each direction, as [pattern, period]
    at_first: Floats  # the buses that start the day at each place
    missed: Floats  # by group, through both directions
    worth: Floats  # by group: what it would give to miss one rider less, in full trips

    @property
    def fleet(self) -> float:
        return float(self.at_first.sum())


class FleetProgram:
    """Finds the cheapest trips that miss no more riders than allowed, or the nearest to that.

    Costs are in full trips. `trips` fixes those of the whole day, or of each direction.

    Variables: each way's share of its period; trips by pattern and period; the buses that those
    pass on to each place; buses standing at each place, at first and at each check; and by group,
    the riders missed, kept in reserve, and over the allowance.

    Constraints: a period's shares add up to 1, and make its trips and riders missed; buses balance
    at each place; those at first keep the fleet; trips keep their totals; missed its allowance.
    """

    def __init__(
        self,
        line: Line,
        limits: Sequence[DispatchLimits],
        ways: Sequence[Ways],
        prices: Prices,
        trips: Sequence[int] = (),
    ) -> None:
        self._line, self._limits, self._ways, self._prices = line, limits, ways, prices
        self._program = SparseProgram()
        first, middle = line.directions[0], ways[0].periods.end.mean(keepdims=True)
        running = self._running(first.run_min(middle), sum(first.route.segment_km or ())).item()
        self._trip_price = prices.trip + running or 1.0
        bus_price = max(prices.bus, _BUS_IN_EMPTY_RUNS * running) / self._trip_price
        self._bus_price = min(bus_price, DEAREST_BUS)

        patterns = [(number, each) for number, own in enumerate(ways) for each in own.patterns]
        self._places = sorted({start_of(line, *each) for each in patterns})
        self._add_buses()
        self._detours: list[Ints] = []  # buses that run empty past the nearest place
        self._trips = [self._add_trips(number) for number in range(len(ways))]
        self._add_ways()
        self._add_totals(trips)

    def cheapest(
        self, allowance: Allowance, fleet: int | None, bus: float = 0, detours: bool = True
    ) -> Supply | None:
        """The answer in fractions of trips. None where the fleet cannot keep the limits.

        With no fleet, each bus has a price instead: its own, or `bus` full trips if that is more.
        """
        program = self._program
        program.bound_rows(self._allowances, -np.inf, allowance.riders)
        program.set_costs(self._excess, allowance.excess_price)
        program.bound_variables(self._in_hand, 0, allowance.reserve * allowance.riders)
        program.set_costs(self._in_hand, -_RESERVE_PRICE * allowance.excess_price)
        program.bound_rows(self._fleet, 0, fleet or np.inf)
        program.bound_variables(self._at_first, 0, np.inf)
        program.set_costs(self._at_first, 0 if fleet else max(bus, self._bus_price))
        program.bound_rows(self._by_window, self._fewest, self._most)
        program.bound_variables(np.concatenate(self._detours), 0, np.inf if detours else 0)
        return self._solve()

    def ever_looser(self, allowance: Allowance, fleet: int) -> Iterator[Iterator[Supply]]:
        """Sets of answers in whole trips, each set easier than the last to fit to the fleet.

        Fractions of empty runs are what whole buses cannot follow. So the later sets have none
        that they can do without, or keep buses in hand.
        """
        for spare in sorted({0, min(1, fleet - 1), min(2, fleet - 1), fleet // 4, fleet // 2}):
            for detours in (True, False) if len(self._places) > 1 else (True,):
                if fractions := self.cheapest(allowance, fleet - spare, detours=detours):
                    yield self._in_whole_numbers(fractions, fleet - spare)
                elif detours:
                    return

    def _in_whole_numbers(self, supply: Supply, fleet: int) -> Iterator[Supply]:
        """Answers near this one with whole trips in each window, the likeliest to fit first.

        With whole buses at each place too, trips taken in turn from the rates keep the fleet.
        """
        none = np.zeros(len(self._places), np.int64)
        at_first = whole_numbers(supply.at_first, fleet, none, none + fleet)
        self._program.bound_rows(self._fleet, 0, fleet)
        choices = map(_whole_trips, self._limits, self._ways, supply.trips)
        for choice in sorted(product(*map(enumerate, choices)), key=lambda c: sum(n for n, _ in c)):
            totals = np.concatenate([by_window for _, by_window in choice])
            self._program.bound_rows(self._by_window, totals, totals)
            for low, high in (at_first, at_first), (0, np.inf):
                self._program.bound_variables(self._at_first, low, high)
                if rounded := self._solve():
                    yield rounded

    def _solve(self) -> Supply | None:
        if (answer := self._program.solve()) is None:
            return None
        trips = [answer[each] for each in self._trips]
        worth = self._program.prices(self._definitions)
        return Supply(trips, answer[self._at_first], answer[self._missed], worth)

    def _running(self, minutes: Floats, km: float) -> Floats:
        return self._prices.hour * minutes / 60 + self._prices.km * km

    def _add_buses(self) -> None:
        """Count the buses that stand at each place: those there before, plus in, less out."""
        program = self._program
        first = min(each.periods.start[0] for each in self._ways)
        last = max(each.periods.end[-1] for each in self._ways)
        self._checks = np.arange(first // _CHECK_MIN, last // _CHECK_MIN + 2) * _CHECK_MIN
        shape = len(self._places), len(self._checks) - 1
        self._balance = program.rows(math.prod(shape), 0, 0).reshape(shape)
        standing = program.variables(np.zeros(math.prod(shape))).reshape(shape)
        self._at_first = program.variables(np.zeros(len(self._places)))
        program.add(self._balance, standing, -1)
        program.add(self._balance, np.column_stack([self._at_first, standing[:, :-1]]))
        self._fleet = program.rows(1)
        program.add(self._fleet, self._at_first)

    def _add_trips(self, number: int) -> Ints:
        """Add one direction's trips as [pattern, period], with the buses that they move."""
        direction, ways, program = self._line.directions[number], self._ways[number], self._program
        edges = np.array([ways.periods.start, ways.periods.end])
        variables = []
        for pattern in ways.patterns:
            leaving = direction.schedule(edges)[..., pattern.first].clip(max=edges.max())
            km = direction.route.km_between(pattern.first, pattern.last)
            running = self._running(direction.run_min(leaving.mean(axis=0), pattern), km)
            variables.append(program.variables((self._prices.trip + running) / self._trip_price))
            self._move_buses(number, pattern, variables[-1], leaving)
        if self._limits[number].opening_trips:
            opening = program.variables(0)
            program.add(program.rows(1, 1, 1), opening)
            self._move_buses(number, direction.full, opening, np.full((2, 1), edges[0, 0]))
        return np.array(variables)

    def _move_buses(self, number: int, pattern: Pattern, trips: Ints, leaving: Floats) -> None:
        """Have trips that leave evenly between two times take buses, and pass them on."""
        line, program = self._line, self._program
        self._count(start_of(line, number, pattern), trips, leaving, -1)
        passed_on = program.rows(len(trips), high=0)
        program.add(passed_on, trips, -1)
        runs = [empty_run(line, number, pattern, leaving.mean(axis=0), to) for to in self._places]
        nearest = min(minutes.sum() for minutes, _ in runs)
        for place, (minutes, km) in zip(self._places, runs, strict=True):
            buses = program.variables(
                _EMPTY_PREMIUM * self._running(minutes, km) / self._trip_price
            )
            self._detours.append(buses if minutes.sum() > nearest else buses[:0])
            program.add(passed_on, buses)
            ready = ready_times(line, number, pattern, leaving.ravel(), place).reshape(2, -1)
            ready += (line.settings.rounding_s - 1) / 120  # the mean wait for a round time
            self._count(
                place, buses, np.maximum.accumulate(ready.ravel("F")).reshape(2, -1, order="F"), 1
            )

    def _count(self, place: Place, buses: Ints, between: Floats, sign: int) -> None:
        """Count buses in or out of a place, evenly between two times."""
        start, end = between
        so_far = np.clip((self._checks[:, None] - start) / np.maximum(end - start, 1e-6), 0, 1)
        check, period = np.nonzero(shares := np.diff(so_far, axis=0))
        balance = self._balance[self._places.index(place)]
        self._program.add(balance[check], buses[period], sign * shares[check, period])

    def _add_ways(self) -> None:
        """Add each period's mix of ways, which makes its trips and its riders missed."""
        program, definitions = self._program, []
        for ways, trips in zip(self._ways, self._trips, strict=True):
            mix = program.variables(np.zeros(len(ways.period)))
            program.add(program.rows(len(ways.periods), 1, 1)[ways.period], mix)
            made = program.rows(trips.size, 0, 0).reshape(trips.shape)
            program.add(made, trips, -1)
            program.add(made[0, ways.period], mix, ways.full_trips)
            program.add(made[ways.short_pattern, ways.period], mix, ways.short_trips)
            definitions.append(program.rows(ways.missed.shape[1], 0, 0))
            way, group = np.nonzero(ways.missed > 1e-6)
            program.add(definitions[-1][group], mix[way], ways.missed[way, group])
        self._definitions = np.concatenate(definitions)
        groups = len(self._definitions)
        self._missed = program.variables(np.full(groups, self._prices.missed))
        self._excess, self._in_hand = (program.variables(np.zeros(groups)) for _ in range(2))
        program.add(self._definitions, self._missed, -1)
        self._allowances = program.rows(groups)
        program.add(self._allowances, [self._missed, self._in_hand, self._excess], [[1], [1], [-1]])

    def _add_totals(self, fixed: Sequence[int]) -> None:
        program, limits = self._program, self._limits
        self._fewest = np.concatenate([each.fewest_by_window for each in limits])
        self._most = np.concatenate([each.most_by_window for each in limits])
        by_window = []
        for each, ways, trips in zip(limits, self._ways, self._trips, strict=True):
            by_window.append(program.rows(len(each.windows)))
            program.add(by_window[-1][ways.periods.window], trips[0])
        self._by_window = np.concatenate(by_window)

        opening = np.array([each.opening_trips for each in limits])
        if len(fixed) == len(limits):
            rows = program.rows(len(fixed), fixed - opening, fixed - opening)
        else:  # the planner's own total, or else the most that xlbus takes on
            low, high = (fixed[0], fixed[0]) if fixed else (0, MOST_TRIPS - len(self._by_window))
            rows = program.rows(1, low - opening.sum(), high - opening.sum()).repeat(len(limits))
        for row, trips in zip(rows, self._trips, strict=True):
            program.add(row, trips)


def _whole_trips(limits: DispatchLimits, ways: Ways, trips: Floats) -> list[Ints]:
    """One direction's full trips by window: the nearest whole numbers, one fewer, and one more."""
    wanted = ways.periods.by_window(trips[0])
    fewest, most = limits.fewest_by_window, limits.most_by_window
    nearest = math.ceil(wanted.sum() - _ROUND_DOWN)
    totals = np.clip([nearest, nearest - 1, nearest + 1], fewest.sum(), most.sum()).tolist()
    return [whole_numbers(wanted, total, fewest, most) for total in dict.fromkeys(totals)]
