"""What a worker does for a shared budget. Each answer is plain data, which can be kept as JSON."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

from xlbus.batch.work import Input, Planned, day_of, planned, task
from xlbus.model.settings import WAIT
from xlbus.model.timetable import Pattern, Timetable, Trip
from xlbus.network import frontier as search
from xlbus.network.choice import Option
from xlbus.network.year import Day, RouteDay
from xlbus.planning.plans import CALIBRATED, Plan
from xlbus.study import of_plan, today
from xlbus.study.result import Scored

_A_SHARE = (
    "This plan is the route's share of a network's budget. To plan this workbook again would"
    " replace it, so keep it first."
)


class Survey(NamedTuple):
    """What must be known of every route before any is planned."""

    route: RouteDay
    has_costs: bool
    today: Day | None

    @classmethod
    def from_plain(cls, plain: Sequence[Any]) -> Self:
        route, has_costs, day = plain
        return cls(RouteDay(*route), has_costs, day and Day(*day))


@task
def survey(route: Input) -> Survey:
    line = route.line
    day = day_of(today(line)) if line.own_timetable else None
    return Survey(RouteDay.of(line), line.settings.has_costs, day)


@task
def frontier(route: Input) -> list[Option]:
    return _options(search.frontier(route.line))


@task
def around(route: Input, fleet: int, hours: float | None, price: float) -> list[Option]:
    return _options(search.around(route.line, fleet, hours, price))


@task
def within(route: Input, fleet: int | None, hours: float | None) -> list[Option]:
    return _options(search.within(route.line, fleet, hours))


@task
def under(route: Input, fleet: int, hours: float) -> list[Option]:
    return _options(search.short_of_target(route.line, fleet, hours))


@task
def draw_choice(route: Input, option: Option) -> Planned:
    """The workbook of a chosen plan, which is studied as if its buses and hours were the budget."""
    patterns, trips = option.timetable
    named = [Pattern(name, tuple(calls)) for name, calls in patterns]
    timetable = Timetable(Trip(way, named[pattern], time) for way, pattern, time in trips)
    hours = math.ceil(option.day.platform_hours * 10) / 10
    on_budget = route.line.with_settings(
        method=CALIBRATED, minimise=WAIT, fleet=option.day.fleet, platform_hours=hours
    )
    plan = Plan.of(on_budget, CALIBRATED, timetable)
    study = of_plan(on_budget, plan if option.target_met else search.with_doubts(on_budget, plan))
    return planned(route, study, _A_SHARE)


def _options(plans: Sequence[search.Verified]) -> list[Option]:
    return [
        Option(day_of(Scored(plan, outcome)), target_met, is_enough, _plain(plan.timetable))
        for plan, outcome, target_met, is_enough in plans
    ]


def _plain(timetable: Timetable) -> tuple[list[Any], list[Any]]:
    patterns = timetable.patterns
    trips = [(trip.direction, patterns.index(trip.pattern), trip.departure) for trip in timetable]
    return [(pattern.name, pattern.calls) for pattern in patterns], trips
