"""Every method on every line: the trips that each needs, and how they fare at the same number."""

from bisect import bisect_left
from collections.abc import Iterable

import xlbus
from benchmarks.lines import all_lines, dense
from xlbus.model.line import Line
from xlbus.planning.limits.dispatch import DispatchLimits

FRESH = {"replications": 1000, "seed": 2026}
RIVALS = "calibrated", "even-load", "min-wait", "riano", "ceder2"


def main() -> None:
    lines = dict(all_lines())
    print("### The fewest trips that meet the target\n")
    headers = "Line", "Target", "calibrated", "even-load", "riano", "ceder2", "Missed, fresh days"
    levels = 0.95, 0.99
    table(headers, (needs(name, line, level) for level in levels for name, line in lines.items()))
    print("### At the same number of trips: missed; buses; minutes of wait\n")
    table(["Line", "Trips", *RIVALS], (alike(name, line) for name, line in lines.items()))
    print("### The paper's experiment\n")
    headers = "Line", "LP's trips", "riano", "ceder2", "ceder2 less riano"
    table(headers, (papers(name, line) for name, line in lines.items()))
    print("### Holding\n")
    headers = "Dense line", "Trips", "Fleet", "Bus-hours", "Missed", "Wait (min)", "On board (min)"
    table(headers, holding())


def needs(name: str, line: Line, level: float) -> list[object]:
    line = line.with_settings(service_level=level)
    plan = xlbus.plan(line)
    fresh = xlbus.simulate(line, plan.departures, **FRESH).total.missed
    rivals = [fewest(line, method, plan.trips) for method in ("even-load", "riano", "ceder2")]
    return [
        name,
        f"{level:.0%}",
        plan.trips,
        *rivals,
        f"{fresh.mean:.2%}, at most {fresh.high:.2%}",
    ]


def fewest(line: Line, method: str, guess: int) -> int | str:
    """Held to the same upper confidence limit on the same days."""

    def meets(trips: int) -> bool:
        return xlbus.simulate(line, xlbus.plan(line, method, trips).departures).target_met

    least = max(DispatchLimits(line.directions[0]).fewest, guess * 9 // 10)
    trips = bisect_left(range(3 * guess), True, least, key=meets)
    return trips if trips < 3 * guess else "none"


def alike(name: str, line: Line) -> list[object]:
    trips, cells = xlbus.plan(line).trips, []
    for method in RIVALS:
        plan = xlbus.plan(line, method, trips)
        total = xlbus.simulate(line, plan, 300, FRESH["seed"]).total
        cells.append(f"{total.missed.mean:.1%}; {plan.fleet.size}; {total.wait_min.mean:.2f}")
    return [name, trips, *cells]


def papers(name: str, line: Line) -> list[object]:
    study = xlbus.run(line.with_settings(method="riano"))
    ceder = study.rivals[0].outcome
    gap = ceder.missed_beyond(study.outcome)
    shares = (f"{each.total.missed.mean:.2%}" for each in (study.outcome, ceder))
    return [
        name,
        study.plan.trips,
        *shares,
        f"{gap.low * 100:+.2f} to {gap.high * 100:+.2f} points",
    ]


def holding() -> Iterable[list[object]]:
    study = xlbus.run(dense(timepoints=True))
    for name, each in ("no holding", study.without_holding), ("every fifth station", study):
        plan, total = each.plan, each.outcome.total
        buses = plan.trips, plan.fleet.size, f"{plan.fleet.bus_hours:.0f}"
        minutes = f"{total.wait_min.mean:.2f}", f"{each.outcome.ride_min:.1f}"
        yield [name, *buses, f"{total.missed.mean:.2%}", *minutes]


def table(headers: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    headers = list(headers)
    print("|", " | ".join(headers), "|\n|" + "---|" * len(headers))
    for row in rows:
        print("|", " | ".join(map(str, row)), "|", flush=True)
    print()
