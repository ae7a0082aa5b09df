"""`xlbus.simulate`: scores what a script gives it."""

from numpy.typing import ArrayLike

from xlbus.model import limits
from xlbus.model.errors import require
from xlbus.model.line import Line, require_line
from xlbus.model.timetable import Timetable, Trip, as_departures
from xlbus.planning.plans import Plan
from xlbus.simulation import simulate_one
from xlbus.simulation.outcome import Outcome


def simulate(
    line: Line,
    departures: ArrayLike | Plan,
    replications: int | None = None,
    seed: int | None = None,
) -> Outcome:
    """Score a plan, or full trips at these minutes after midnight. The defaults are the line's."""
    require_line(line)
    changes = {"replications": replications, "seed": seed}
    line = line.with_settings(**{key: value for key, value in changes.items() if value is not None})
    if isinstance(departures, Plan):
        return simulate_one(line, _checked(line, departures))
    return simulate_one(line, _full_trips(line, departures))


def _checked(line: Line, plan: Plan) -> Timetable:
    ends = {trip.direction: 0 for trip in plan.timetable}
    for number, pattern in plan.timetable.by_pattern():
        ends[number] = max(ends[number], pattern.last)
    require(
        ends == {number: each.full.last for number, each in enumerate(line.directions)},
        "departures: found a plan for other directions or stations; expected one for this line's.",
    )
    return plan.timetable


def _full_trips(line: Line, departures: ArrayLike) -> Timetable:
    require(
        not line.is_two_way,
        "departures: found times, which cannot say which way a bus goes; expected a plan, since"
        " this line has two directions. Give the plan itself, not plan.departures.",
    )
    times = as_departures(departures).ravel()
    require(len(times), "There are no departures to simulate.")
    require(
        times.min() >= 0 and times.max() <= limits.HOURS * 60,
        f"Departures must be minutes after midnight, within the limit of {limits.HOURS} hours.",
    )
    return Timetable(Trip(0, line.directions[0].full, time) for time in times.tolist())
