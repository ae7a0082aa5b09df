"""From a line to a timetable, by any of the methods.

Its parts are imported on first use, so that naming the methods costs nothing.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from xlbus.model.errors import XlbusError, require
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
    """Plan by a method: first with no `Fleet`, and within it only where that takes too many buses.

    `trips` fixes each direction's full trips, for a rival that stands beside another plan.
    """
    fleet = line.settings.fleet
    unlimited = line.with_settings(fleet=None)
    if not fleet or not METHODS[method].keeps_fleet:
        return plan_within(unlimited, method, trips)
    with suppress(XlbusError):  # the second try refuses too, with advice that allows for the fleet
        if (free := plan_within(unlimited, method, trips)).fleet.size <= fleet:
            return free
    return plan_within(line, method, trips)


def plan_within(line: Line, method: str, trips: Sequence[int] = ()) -> "Plan":
    """Hand the line to its method, which plans within `Fleet` from the start."""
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
