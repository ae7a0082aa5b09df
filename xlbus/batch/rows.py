"""What a batch has to say about each route."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from xlbus.report import measures

Overrides = tuple[tuple[str, str], ...]

MEASURES = (  # those that Figures holds, each under its key
    *measures.AT_A_GLANCE,
    *(measures.RIDERS, measures.BUS_HOURS),
)


class Figures(NamedTuple):
    """A study of the whole route in brief, as plain values that can be kept as JSON."""

    route: str
    method: str
    trips: int
    fleet: int
    riders: float
    boarded: float
    missed: float | None
    missed_low: float | None
    missed_high: float | None
    allowed_missed: float
    wait_min: float | None
    target_met: bool
    warnings: str
    directions: int = 1
    bus_hours: float | None = None
    cost: float | None = None
    platform_hours: float | None = None
    cost_a_year: float | None = None
    missed_in_worst_hour: float | None = None
    has_poor_fit: bool = False


@dataclass
class Row:
    """A route of the batch, with figures or a failure, or neither if it was not reached."""

    path: Path
    figures: Figures | None = None
    file: str | None = None
    failure: str | None = None
    was_current: bool = False

    @property
    def is_waiting(self) -> bool:
        return self.figures is None and self.failure is None

    @property
    def status(self) -> str:
        if self.figures:
            return "ok" if self.figures.target_met else "misses target"
        return "not run" if self.is_waiting else "failed"
