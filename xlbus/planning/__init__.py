"""From a line to a timetable, by any of the methods.

Its parts are imported on first use, so that naming the methods costs nothing.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from xlbus.model.errors import require
from xlbus.model.line import Line, require_line
from xlbus.planning.methods import METHOD_CHOICE, METHODS

if TYPE_CHECKING:
    from xlbus.planning.plans import Plan


def plan(line: Line, method: str | None = None, trips: int | None = None) -> "Plan":
    """Make a timetable. The defaults are the line's settings."""
    require_line(line)
    method = method or line.settings.method
    require(
        METHOD_CHOICE.allows(method),
        f"Method: found {method!r}; expected {METHOD_CHOICE.expected}.",
    )
    return plan_by(line if trips is None else line.with_settings(trips=trips), method)


def plan_by(line: Line, method: str, trips: Sequence[int] = ()) -> "Plan":
    """Plan by a method. `trips` fixes each direction's, for a rival beside another plan."""
    if METHODS[method].rule:
        from xlbus.planning.rules import plan_by_rule

        return plan_by_rule(line, method, trips)
    from xlbus.planning.methods.calibrated import calibrated

    return calibrated(line, trips)


def check_limits(line: Line) -> None:
    """Raise ConflictError where the line's limits plainly contradict each other."""
    from xlbus.planning.limits.dispatch import check_trips, limits_of

    limits = limits_of(line)
    if line.settings.trips:
        check_trips(line.settings.trips, *limits)
