"""The buses that real routes need in both directions, and the hours that short turns save."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import xlbus
from benchmarks.lines import REAL, ROOT
from benchmarks.methods import FRESH, table
from xlbus.model.line import Line
from xlbus.model.route import Route
from xlbus.model.timetable import Timetable, Trip
from xlbus.planning.plans import Plan

CAPACITY = 60  # which the exports do not give
TURNBACKS = 1 / 6, 1 / 3, 2 / 3, 5 / 6  # of the way along every line


def main() -> None:
    routes = [*sorted(REAL.parent.glob("routes/*/")), ROOT / "workbooks/two-way.xlsx"]
    print("### Buses for both directions\n")
    headers = "Route", "Two plans, added", "The same trips, chained", "Planned together"
    headers += "Trips", "Missed, fresh days", "Trips that leave late"
    table(headers, ([path.stem, *buses(xlbus.read(path))] for path in routes))
    print("### From a counter's export\n")
    exports = [each for each in REAL.parent.glob("exports/*/*.csv") if "excerpt" not in each.name]
    headers = (
        "Export",
        "Trips as recorded",
        "Buses",
        "Missed",
        "Trips as planned",
        "Buses",
        "Missed",
    )
    table(headers, ([path.parent.name, *fitted(path)] for path in sorted(exports)))
    lines = {path.name: xlbus.read(path) for path in sorted(REAL.glob("*/"))}
    print("### One direction: the fewest buses, and short turns\n")
    headers = "Line", "Buses, for the fewest trips", "Fewest buses", "Short trips"
    headers += "Hours saved in service", "With empty hours", "Wait (min)", "Missed, fresh days"
    table(headers, ([name, *fleets(line), *short_turns(line)] for name, line in lines.items()))


def buses(line: Line) -> Iterator[object]:
    alone = [xlbus.plan(Line((direction,))) for direction in line.directions]
    yield sum(plan.fleet.size for plan in alone)
    trips = Timetable(
        Trip(number, trip.pattern, trip.departure)
        for number, plan in enumerate(alone)
        for trip in plan.timetable
    )
    yield Plan.given(line, trips).fleet.size
    plan = xlbus.plan(line)
    outcome = xlbus.simulate(line, plan, **FRESH)
    yield from (plan.fleet.size, plan.trips)
    yield " and ".join(f"{each.total.missed.high:.2%}" for each in outcome.directions)
    yield f"{outcome.late.mean:.1%}"


def fitted(export: Path) -> Iterator[object]:
    line = xlbus.fit(export, capacity=CAPACITY)
    for plan in Plan.given(line, line.own_timetable), xlbus.plan(line):
        total = xlbus.simulate(line, plan, **FRESH).total
        yield from (plan.trips, plan.fleet.size)
        yield f"{total.missed.mean:.1%}, and a wait of {total.wait_min.mean:.1f} min"


def fleets(line: Line) -> list[int]:
    return [xlbus.plan(line.with_settings(minimise=aim)).fleet.size for aim in ("trips", "buses")]


def short_turns(line: Line) -> Iterator[object]:
    line = with_turnbacks(line).with_settings(minimise="cost", cost_per_bus_hour=1)
    plan = xlbus.plan(line)
    plain = plan.without_short_turns
    before, after = (xlbus.simulate(line, each, **FRESH).total for each in (plain, plan))
    short = sum(trip.pattern != line.directions[0].full for trip in plan.timetable)
    yield f"{short} of {plan.trips}"
    yield f"{1 - plan.fleet.bus_hours / plain.fleet.bus_hours:.1%}"
    yield f"{1 - plan.fleet.hours / plain.fleet.hours:.1%}"
    yield f"{before.wait_min.mean:.2f} to {after.wait_min.mean:.2f}"
    yield f"{after.missed.high:.2%}"


def with_turnbacks(line: Line) -> Line:
    (direction,) = line.directions
    marked = {round(share * direction.travel.segments) for share in TURNBACKS}
    stations = (
        replace(station, turnback=number in marked)
        for number, station in enumerate(direction.route.stations)
    )
    return replace(line, directions=(replace(direction, route=Route(tuple(stations))),))
