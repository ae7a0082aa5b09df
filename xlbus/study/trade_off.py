"""The plans on either side of the chosen one: with more or fewer trips, or buses."""

from contextlib import suppress

from xlbus import planning
from xlbus.model.errors import XlbusError
from xlbus.model.line import Line
from xlbus.model.progress import Progress
from xlbus.model.settings import BUSES
from xlbus.planning.limits.dispatch import limits_of
from xlbus.planning.methods import METHODS
from xlbus.planning.plans import CALIBRATED, Plan


def is_by_buses(line: Line, plan: Plan) -> bool:
    """Whether the trade-off varies the fleet at the plan's trips, rather than the trips."""
    return plan.method == CALIBRATED and line.minimised == BUSES


def neighbours(line: Line, plan: Plan, progress: Progress) -> list[Plan]:
    """Those of the plans around this one that the limits allow."""
    if is_by_buses(line, plan):
        from xlbus.planning.search.other_fleets import with_other_fleets

        progress("Trying other fleets")
        return with_other_fleets(line, plan, _fleets_around(plan.fleet.size))
    plans = []
    for trips in _trips_around(line, plan.trips):
        progress(f"Trying {trips} trips")
        with suppress(XlbusError):
            plans.append(planning.plan(line, plan.method, trips))
    return plans


def _fleets_around(fleet: int) -> list[int]:
    """One either way, then longer strides on a large fleet."""
    stride = max(round(fleet / 20), 1)
    changes = -2 * stride, -1, 1, 2 * stride, 3 * stride
    return sorted({fleet + change for change in changes if fleet + change > 0})


def _trips_around(line: Line, trips: int) -> list[int]:
    """Five and ten either way, then longer strides on a busy line."""
    keeps_fleet = METHODS[line.settings.method].keeps_fleet
    limits = limits_of(line if keeps_fleet else line.with_settings(fleet=None))
    fewest, most = sum(each.fewest for each in limits), sum(each.most for each in limits)
    stride = 10 * max(round(trips / 130), 1)
    changes = -2 * stride, -stride, -10, -5, 5, 10, stride, 2 * stride, 3 * stride
    return sorted({min(max(trips + change, fewest), most) for change in changes} - {trips})
