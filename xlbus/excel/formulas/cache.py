"""The slow steps of the worksheet functions, each taken once for the same inputs.

One Python serves every formula until Excel closes. It remembers by the cells' contents, so an
edit can never meet a stale answer.
"""

import hashlib
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Self

from xlbus import planning, simulation, study
from xlbus.excel.formulas import arguments
from xlbus.inputs.grid import Grid
from xlbus.inputs.reader import read_grids
from xlbus.model.line import Line
from xlbus.planning.plans import Plan
from xlbus.simulation.outcome import Outcome
from xlbus.study.result import Study

_REMEMBERED = 32


@dataclass(frozen=True)
class _Inputs:
    digest: bytes
    overrides: tuple[tuple[str, str], ...]
    grids: dict[str, Grid] = field(compare=False)

    @classmethod
    def of(cls, grids: dict[str, Grid], overrides: tuple[tuple[str, str], ...]) -> Self:
        return cls(hashlib.sha256(ascii(grids).encode()).digest(), overrides, dict(grids))


def line(
    settings: Grid,
    route: Grid,
    travel_times: Grid,
    riders: Grid,
    method: Grid | None = None,
    trips: Grid | None = None,
    standards: Grid | None = None,
    departures: Grid | None = None,
    patterns: Grid | None = None,
) -> Line:
    """The line in a formula's ranges. Any departures are its own timetable."""
    grids = {"settings": settings, "route": route, "travel_times": travel_times, "riders": riders}
    for key, grid in {"standards": standards, "patterns": patterns}.items():
        if grid:
            grids[key] = arguments.table(grid, key)
    given = {"method": method, "trips": trips}
    overrides = tuple(
        (key, str(arguments.setting(grid, key))) for key, grid in given.items() if grid
    )
    if departures is None:
        return _read(_Inputs.of(grids, overrides))
    if patterns is None and arguments.names_patterns(departures):
        short_turns = arguments.short_turns(_read(_Inputs.of(grids, overrides)))
        grids |= {"patterns": short_turns} if short_turns else {}
    found = _read(_Inputs.of(grids | {"timetable": arguments.timetable(departures)}, overrides))
    if not found.own_timetable:
        raise arguments.no_departures(departures)
    return found


@lru_cache(_REMEMBERED)
def plan(line: Line) -> Plan:
    """The line's own timetable if it has one, or else a plan by its method."""
    return Plan.given(line, line.own_timetable) if line.own_timetable else planning.plan(line)


@lru_cache(_REMEMBERED)
def outcome(line: Line) -> Outcome:
    return simulation.simulate_one(line, plan(line).timetable)


@lru_cache(_REMEMBERED)
def findings(line: Line) -> Study:
    return study.of_plan(line, plan(line))


@lru_cache(_REMEMBERED)
def _read(inputs: _Inputs) -> Line:
    return read_grids(inputs.grids, "Route", inputs.overrides).line
