"""A line in, a study out: all that the commands and the ribbon compute."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from xlbus import planning
from xlbus.model.errors import XlbusError, require
from xlbus.model.line import Line, require_line
from xlbus.model.progress import Progress, silent
from xlbus.model.settings import TYPICAL_STREET
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.methods import METHODS
from xlbus.planning.plans import OWN_TIMETABLE, Plan
from xlbus.simulation import one_day, simulate_all, simulate_one
from xlbus.simulation.days import Days
from xlbus.study.cautions import cautions
from xlbus.study.kept import kept_plan
from xlbus.study.reasons import reasons
from xlbus.study.result import Scored, Study
from xlbus.study.trade_off import neighbours

_PAPERS_RIVALS = "riano", "ceder2"


def run(line: Line, progress: Progress = silent) -> Study:
    """Plan and simulate, beside the paper's LP, Ceder's Method 2 and the line's own timetable."""
    return _study(line, _plan(line, progress), _PAPERS_RIVALS, progress)


def compare(line: Line, progress: Progress = silent) -> Study:
    """As `run`, beside every method, and with what more or fewer trips or buses would do."""
    plan = _plan(line, progress)
    return _study(line, plan, METHODS, progress, neighbours(line, plan, progress))


def score(line: Line, progress: Progress = silent, beside_method: bool = False) -> Study:
    """Simulate the kept plan, or else the line's own timetable. Its method may stand beside it."""
    methods = [line.settings.method] if beside_method else []
    return _study(line, typed_plan(line), methods, progress)


def typed_plan(line: Line) -> Plan:
    """The Kept plan tab where it has trips, and otherwise Timetable."""
    require(
        line.kept_plan or line.own_timetable,
        "There is no timetable to simulate. List its departures on the Timetable tab"
        " (timetable.csv in a folder), under the header departure.",
    )
    return kept_plan(line) if line.kept_plan else Plan.given(line, line.own_timetable)


def of_plan(line: Line, plan: Plan) -> Study:
    """Study a plan that is already made, beside no other method."""
    return _study(line, plan, (), silent)


def _plan(line: Line, progress: Progress) -> Plan:
    require_line(line)
    progress(f"Planning with {line.settings.method}")
    return planning.plan(line)


def _study(
    line: Line,
    plan: Plan,
    methods: Iterable[str],
    progress: Progress,
    variants: Sequence[Plan] | None = None,
) -> Study:
    rivals, declined = _rivals(line, plan, methods, progress)
    plain = [plan.without_short_turns] if plan.without_short_turns else []

    progress(f"Simulating {line.settings.replications:,} days")
    days, plans = Days(line), [plan, *plain, *rivals, *(variants or ())]
    outcomes = simulate_all(days, [each.timetable for each in plans], by_hour=True)
    scored = map(Scored.of, plans, outcomes)
    lead, without_short_turns = next(scored), next(scored) if plain else None
    scored_rivals = tuple(next(scored) for _ in rivals)
    if line.own_timetable and plan.method != OWN_TIMETABLE:
        scored_rivals += (today(line),)
    trade_off = sorted([lead, *scored], key=lambda each: (each.plan.trips, each.plan.fleet.size))

    floors = (DispatchLimits(each).fewest for each in line.directions)
    floor_trips = None if plan.is_given else sum(floors)
    street = line.with_settings(**TYPICAL_STREET) if line.settings.uses_ideal_assumptions else None
    return Study(
        line,
        plan,
        lead.outcome,
        rivals=scored_rivals,
        declined=declined,
        one_day=one_day(days, plan.timetable),
        without_holding=_without_holding(line, plan, progress),
        without_short_turns=without_short_turns,
        on_typical_street=simulate_one(street, plan.timetable) if street else None,
        trade_off=() if variants is None else tuple(trade_off),
        reasons=tuple(reasons(line, lead, progress)),
        cautions=(*line.warnings, *cautions(line, lead, declined, floor_trips)),
        floor_trips=floor_trips,
    )


def _rivals(
    line: Line, plan: Plan, methods: Iterable[str], progress: Progress
) -> tuple[list[Plan], dict[str, str]]:
    """The methods' plans at the same trips, and why any is missing."""
    trips = () if plan.is_given and line.settings.trips else plan.trips_by_direction
    rivals, declined = [], {}
    for method in methods:
        if method != plan.method:
            progress(f"Planning {sum(trips) or line.settings.trips} trips with {method}")
            try:
                rivals.append(planning.plan_by(line, method, trips))
            except XlbusError as error:
                declined[method] = str(error)
    return rivals, declined


def today(line: Line) -> Scored:
    """The line's own timetable as it runs. Timepoints are the plan's, so its buses are not held."""
    unheld = line.with_stations(timepoint=False)
    plan = Plan.given(unheld, line.own_timetable)
    return Scored(plan, *simulate_all(Days(unheld), [plan.timetable], by_hour=True))


def _without_holding(line: Line, plan: Plan, progress: Progress) -> Scored | None:
    if any(direction.route.holding_stations for direction in line.directions):
        progress("Trying the route without holding")
        free = line.with_stations(timepoint=False)
        with suppress(XlbusError):
            other = Plan.given(free, plan.timetable) if plan.is_given else planning.plan(free)
            return Scored.of(other, simulate_one(free, other.timetable))
    return None
