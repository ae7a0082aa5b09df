"""What real routes need in both directions, free and in bands, and what short turns save."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import xlbus
from benchmarks.lines import REAL
from benchmarks.methods import FRESH, table
from xlbus.model.bands import changes
from xlbus.model.line import Line
from xlbus.model.route import Route
from xlbus.planning.plans import Plan

CAPACITY = 60  # which the exports do not give
DEPOT_MIN = 15
TURNBACKS = 1 / 6, 1 / 3, 2 / 3, 5 / 6  # of the way along every line
FIGURES = "Trips", "Buses", "Platform hours", "Changes", "Wait (min)", "Missed, fresh days"


def main() -> None:
    print("### The fewest buses\n")
    table(["Route", "Headways", *FIGURES], fewest_buses())
    print("### Against today's timetable\n")
    table(["Route", "Timetable", *FIGURES], against_today())
    print("### Short turns\n")
    headers = "Line", "Short trips", "Hours saved in service", "With empty hours", "Wait (min)"
    lines = sorted(REAL.glob("*/"))
    table([*headers, FIGURES[-1]], ([path.name, *short_turns(xlbus.read(path))] for path in lines))


def figures(line: Line, plan: Plan) -> Iterator[object]:
    outcome, ways = xlbus.simulate(line, plan, **FRESH), range(len(line.directions))
    yield from (plan.trips, plan.fleet.size, f"{plan.fleet.platform_hours:,.1f}")
    yield max(changes(plan.timetable, way) for way in ways)
    yield f"{outcome.total.wait_min.mean:.2f}"
    yield f"{max(each.total.missed.high for each in outcome.directions):.2%}"


def fewest_buses() -> Iterator[list[object]]:
    for path in sorted(REAL.parent.glob("routes/*/")):
        styles = {"geneva_3": ["bands", "clock-face"], "transmilenio_calle80": []}
        for style in "any", *styles.get(path.name, ["bands"]):
            line = xlbus.read(path).with_settings(depot_run_min=DEPOT_MIN, headways=style)
            yield [path.name, style, *figures(line, xlbus.plan(line))]


def against_today() -> Iterator[list[object]]:
    def rows(name: str, line: Line, *aims: str) -> Iterator[list[object]]:
        line = line.with_settings(depot_run_min=DEPOT_MIN, headways="bands")
        yield [name, "as recorded", *figures(line, Plan.given(line, line.own_timetable))]
        for aim in aims:
            yield [name, f"`{aim}`", *figures(line, xlbus.plan(line.with_settings(minimise=aim)))]

    exports: list[Path] = sorted(REAL.parent.glob("exports/*/*.csv"))
    for path in (each for each in exports if "excerpt" not in each.name):
        yield from rows(path.parent.name, xlbus.fit(path, capacity=CAPACITY), "buses", "wait")
    for path in REAL.parent.glob("networks/geneva/6"):
        yield from rows("geneva 6", xlbus.read(path), "wait")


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
    directions = []
    for direction in line.directions:
        marked = {round(share * direction.travel.segments) for share in TURNBACKS}
        stations = (
            replace(station, turnback=number in marked)
            for number, station in enumerate(direction.route.stations)
        )
        directions.append(replace(direction, route=Route(tuple(stations))))
    return replace(line, directions=tuple(directions))
