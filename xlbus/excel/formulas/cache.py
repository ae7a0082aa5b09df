"""The slow steps of the worksheet functions, each taken once for the same inputs.

One Python serves every formula until Excel closes. It remembers by the cells' contents, so an
edit can never meet a stale answer.
"""

import hashlib
from dataclasses import dataclass, field
from functools import lru_cache

from xlbus import planning
from xlbus.excel.formulas import arguments
from xlbus.inputs.grid import Grid
from xlbus.inputs.reader import read_grids
from xlbus.model.line import Line
from xlbus.planning.plans import Plan
from xlbus.simulation.outcome import Outcome
from xlbus.study.scoring import simulate

_REMEMBERED = 32


@dataclass(frozen=True)
class _Inputs:
    digest: bytes
    overrides: tuple[tuple[str, str], ...]
    grids: dict[str, Grid] = field(compare=False)


def line(
    settings: Grid,
    route: Grid,
    travel_times: Grid,
    riders: Grid,
    method: Grid | None = None,
    trips: Grid | None = None,
) -> Line:
    grids = {"settings": settings, "route": route, "travel_times": travel_times, "riders": riders}
    given = {"method": method, "trips": trips}
    overrides = tuple(
        (key, str(arguments.setting(grid, key))) for key, grid in given.items() if grid
    )
    digest = hashlib.sha256(ascii([grid.rows for grid in grids.values()]).encode()).digest()
    return _read(_Inputs(digest, overrides, grids))


@lru_cache(_REMEMBERED)
def plan(line: Line) -> Plan:
    return planning.plan(line)


@lru_cache(_REMEMBERED)
def outcome(line: Line, departures: tuple[float, ...]) -> Outcome:
    return simulate(line, departures)


@lru_cache(_REMEMBERED)
def _read(inputs: _Inputs) -> Line:
    return read_grids(inputs.grids, "Route", inputs.overrides).line
