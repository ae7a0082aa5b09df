"""What a planner should know of a plan, whether or not it meets its target."""

from collections.abc import Iterator, Mapping

import numpy as np

from xlbus.model.arrays import Floats
from xlbus.model.clock import short_clock
from xlbus.model.direction import Direction
from xlbus.model.line import Line
from xlbus.model.settings import ANY
from xlbus.model.timetable import Timetable
from xlbus.model.words import counted, percent
from xlbus.planning.methods import METHODS
from xlbus.planning.plans import CALIBRATED, KEPT_PLAN, Plan
from xlbus.planning.search.headway_options import banded_headways
from xlbus.study.gaps import long_gaps
from xlbus.study.kept import vehicle_warnings
from xlbus.study.result import Scored

_NOTICEABLE_RIDERS = 0.5


def cautions(
    line: Line, lead: Scored, declined: Mapping[str, str], floor_trips: int | None
) -> Iterator[str]:
    """The warnings that are not reasons for a missed target."""
    settings, plan = line.settings, lead.plan
    for text in line.poor_fits:
        yield f"Backtest: {text}"
    if plan.method == KEPT_PLAN:
        yield from vehicle_warnings(line, plan)
    elif line.kept_plan and not line.kept_plan.has_trips_of(plan.timetable):
        yield "Kept plan holds other trips, which export publishes. Keep this plan to replace it."
    for number, direction in enumerate(line.directions):
        if trips := plan.timetable.in_direction(number):
            for text in _ends_of_service(direction, trips, plan.is_given):
                yield line.about(direction, text)
            if plan.is_given and (gaps := long_gaps(direction, trips)):
                yield line.about(direction, gaps)
    has_standards = any(direction.standards for direction in line.directions)
    if plan.trips == floor_trips and lead.outcome.target_met:
        kept = "to Standards" if has_standards else f"within {settings.max_headway_min or 0:g} min"
        if has_standards or settings.max_headway_min:
            yield (
                f"The max headway, not demand, sets the number of trips: keeping {kept} takes all"
                f" {plan.trips}."
            )
    if settings.fleet and plan.fleet.size > settings.fleet:
        keepers = ", ".join(name for name, method in METHODS.items() if method.keeps_fleet)
        yield (
            f"This timetable needs {plan.fleet.size} buses, but Fleet is {settings.fleet}."
            f" These methods keep within it: {keepers}."
        )
    if plan.fleet.platform_hours > (settings.platform_hours or np.inf) + 1e-9:
        yield (
            f"This timetable takes {plan.fleet.platform_hours:,.1f} platform hours, but Platform"
            f" hours is {settings.platform_hours:,.6g}. Method calibrated keeps within it."
        )
    if plan.fleet.cost is not None and plan.fleet.cost_a_year is None:
        yield f'A year\'s cost needs Days a year, since the Day type is "{settings.day_type}".'
    yield from _odd_headways(line, plan)
    yield from _order_of_trips(line, plan)
    for method, why in declined.items():
        yield f"{method} is left out of the comparison. {why}"


def _odd_headways(line: Line, plan: Plan) -> Iterator[str]:
    if plan.method != CALIBRATED or line.settings.headways == ANY:
        return
    gaps = [
        np.diff(plan.timetable.departures[rows]) for rows in plan.timetable.by_pattern().values()
    ]
    seconds = np.round(np.concatenate(gaps) * 60)
    if odd := np.isin(seconds[seconds <= 3600], banded_headways(line), invert=True).sum():
        yield (
            f"Gaps that break the rule of Headways: {odd}. Trips, First departure or Last"
            " departure leaves no other way."
        )


def _order_of_trips(line: Line, plan: Plan) -> Iterator[str]:
    together = passing = 0
    for (number, pattern), rows in plan.timetable.by_pattern().items():
        departures = plan.timetable.departures[rows]
        schedule = line.directions[number].schedule(departures, pattern)
        together += int((np.diff(departures) == 0).sum())
        passing += int((np.diff(schedule, axis=0) < 0).any(axis=1).sum())
    if together:
        is_rounded = not plan.is_given and line.settings.rounding_s > 1
        mend = " Round departures more finely." if is_rounded else ""
        yield f"Trips that leave at the same time as the one ahead: {together}.{mend}"
    if passing:
        yield (
            f"Trips scheduled to pass the one ahead, where a travel time drops sharply: {passing}."
            " In simulation they stay behind it."
        )


def _ends_of_service(direction: Direction, trips: Timetable, is_given: bool) -> Iterator[str]:
    """Of the riders who come before the first bus or after the last, along the mean path."""
    demand, settings, departures = direction.demand, direction.settings, trips.departures
    ends = np.array(
        [
            direction.schedule(departures[[rows[0], rows[-1]]], pattern)
            for (_, pattern), rows in trips.by_pattern().items()
        ]
    )
    first_bus, last_bus = np.fmin.reduce(ends[:, 0]), np.fmax.reduce(ends[:, 1])

    early, longest_min = _outside(direction, first_bus[demand.origin] - demand.start)
    is_chosen = not is_given and settings.first_departure is not None
    longest_headway = max(
        [settings.max_headway_min or np.inf, *(b[2] for b in direction.standards)]
    )
    if is_given:  # a station's demand may well start one headway before its first bus
        first_two = np.sort(direction.schedule_of(trips), axis=0)[:2]
        longest_headway = np.nan_to_num(np.diff(first_two, axis=0)).max(initial=0)
    if (is_chosen or longest_min > longest_headway + 1) and early >= _NOTICEABLE_RIDERS:
        yield (
            f"Before the first bus, which leaves at {short_clock(departures[0])}:"
            f" {counted(early, 'rider')}, who wait up to {longest_min:,.0f} min."
        )
    late, longest_min = _outside(direction, demand.end - last_bus[demand.origin])
    if late >= _NOTICEABLE_RIDERS:
        yield (
            f"After the last bus, which leaves at {short_clock(departures[-1])}:"
            f" {counted(late, 'rider')} ({percent(late / demand.total)}),"
            f" up to {longest_min:,.0f} min too late. They count as missed."
        )


def _outside(direction: Direction, overhang_min: Floats) -> tuple[float, float]:
    """The riders outside the service, given how far each row of demand juts out; and the most."""
    demand = direction.demand
    share = np.clip(overhang_min / (demand.end - demand.start), 0, 1)
    return float(share @ demand.riders), float(overhang_min.max())
