"""Why a plan misses its target, and what would help."""

from collections.abc import Iterator

import numpy as np

from xlbus.model import limits
from xlbus.model.clock import period_text
from xlbus.model.direction import Direction
from xlbus.model.line import Line
from xlbus.model.progress import Progress
from xlbus.model.settings import EVERY_HOUR, EVERY_STATION
from xlbus.model.words import counted, listed, percent, target
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.limits.windows import service_windows
from xlbus.planning.loads import heaviest_load
from xlbus.planning.plans import CALIBRATED, Plan
from xlbus.simulation import simulate_one
from xlbus.simulation.estimates import Estimate
from xlbus.simulation.outcome import DirectionOutcome, Outcome
from xlbus.study.result import Scored
from xlbus.study.shortfall import shortfall

_SHORT_PERIOD_MIN = 15
_PERIOD_METHODS = "riano", "ceder1", "ceder2", "ceder3", "ceder4"
_NAMES_SHOWN = 5
_NEAR = 0.9
_OFTEN_LATE = 0.25
_WELL_FILLED = 0.3  # of capacity: below this, closer departures would carry nobody more


def reasons(line: Line, lead: Scored, progress: Progress) -> Iterator[str]:
    """Nothing where the target is met. Otherwise by how much it is missed, and then why."""
    if lead.outcome.target_met:
        return
    settings, allowed = line.settings, line.settings.allowed_missed
    outcome = lead.plan.failed_validation or lead.outcome
    failing = _failing(line, outcome)
    (where, _), worst = max(failing.items(), key=lambda item: item[1].high)
    luck = (
        f" That is on {outcome.days:,} further days: the {settings.replications:,} that are"
        " reported here were lucky ones."
    )
    yield (
        f"The target of {target(settings.service_level)} is missed: up to {percent(worst.high)} of"
        f" riders{where} miss their first bus, and {target(allowed)} may."
        f"{luck if lead.plan.failed_validation else ''}"
    )
    found = []
    if unproven := [name for (_, name), missed in failing.items() if missed.mean <= allowed]:
        found.append(
            f"On average the target holds for {listed(unproven, _NAMES_SHOWN)}, but"
            f" {outcome.days:,} simulated days have too few riders to show it. More"
            " Replications would help."
        )
    if any(missed.mean > allowed / 2 for missed in failing.values()):
        for direction, own in zip(line.directions, outcome.directions, strict=True):
            if not own.target_met:
                texts = _ends_of_service(direction, own, lead.plan.is_given)
                found += [line.about(direction, text) for text in texts]
        unpunctual = list(_punctuality(line, lead))
        found += [*unpunctual, *_limits(line, lead.plan, progress)]
        found += [*(() if unpunctual else _closeness(line, lead.plan)), *_choices(line, lead)]
    yield from found or [
        "Further trips would each save hardly anybody: riders come in crowds larger than a bus, or"
        " buses bunch. Larger buses or timepoints would help."
    ]


def _failing(line: Line, outcome: Outcome) -> dict[tuple[str, str], Estimate]:
    """The groups that miss the target, each as words to follow "riders", and as a name."""
    failing = {}
    for direction, own in zip(line.directions, outcome.directions, strict=True):
        words = [("", "the route")]
        if line.settings.applies_to == EVERY_STATION:
            words = [(f" at {name}", name) for name in direction.route.names[:-1]]
        elif line.settings.applies_to == EVERY_HOUR:
            hours = [period_text(hour.start, hour.end) for hour in own.hours]
            words = [(f" who come in {hour}", hour) for hour in hours]
        way = f" in direction {direction.name}" if line.is_two_way else ""
        for (where, name), missed in zip(words, own.judged, strict=True):
            if missed and missed.high > line.settings.allowed_missed:
                failing[where + way, name + way] = missed
    return failing


def _ends_of_service(
    direction: Direction, outcome: DirectionOutcome, is_given: bool
) -> Iterator[str]:
    calls, settings = outcome.calls, direction.settings
    by_station = settings.applies_to == EVERY_STATION
    riders = calls.arrivals.sum(axis=0 if by_station else None)
    if settings.applies_to == EVERY_HOUR:
        riders = riders / len(outcome.hours)
    late, early = (calls.missed[row] if by_station else calls.missed[row].sum() for row in (-1, 0))
    if np.any(late > settings.allowed_missed / 2 * riders):
        mend = "End the timetable later." if is_given else "Set Last departure later, or clear it."
        yield f"No extra trip can help those who come after the last bus. {mend}"
    at_midnight = not is_given and service_windows(direction)[0].start == 0
    mend = "Start the timetable earlier." if is_given else "Set First departure earlier."
    if at_midnight:
        mend = "No bus leaves before 00:00, so write the day's times from 24:00 instead."
    is_chosen = is_given or at_midnight or settings.first_departure is not None
    if is_chosen and np.any(early > settings.allowed_missed / 2 * riders):
        yield f"More riders are waiting for the first bus than it can hold. {mend}"


def _punctuality(line: Line, lead: Scored) -> Iterator[str]:
    """Name `Departure sd` where the same trips, leaving on time, would miss far fewer."""
    sd, now, timetable = (
        line.settings.departure_sd_min,
        lead.outcome.total.missed,
        lead.plan.timetable,
    )
    if not (sd and now):
        return
    on_time = simulate_one(line.with_settings(departure_sd_min=0), timetable).total.missed
    if on_time and on_time.mean < now.mean / 2:
        gaps = [np.diff(timetable.departures[rows]) for rows in timetable.by_pattern().values()]
        closest = np.quantile(np.concatenate([[np.inf], *gaps]), 0.1, method="lower")
        yield (
            f"Departure sd is {sd:g} min, against headways as short as {closest:.3g} min, so buses"
            f" leave in bunches. If they left on time, {percent(on_time.mean)} of riders would be"
            f" missed, not {percent(now.mean)}."
        )


def _limits(line: Line, plan: Plan, progress: Progress) -> Iterator[str]:
    if not plan.is_given:
        yield from shortfall(line, plan, progress)
    if plan.out_of_reach and plan.trips > _NEAR * limits.TRIPS:
        yield f"xlbus plans at most {limits.TRIPS:,} trips a day. Larger buses would help."


def _closeness(line: Line, plan: Plan) -> Iterator[str]:
    settings = line.settings
    if plan.is_given:
        return
    headways = DispatchLimits(line.directions[0]).headways
    closest = max(headways.shortest_rounded, headways.step)
    gaps = [
        np.diff(plan.timetable.departures[rows]) for rows in plan.timetable.by_pattern().values()
    ]
    is_reached = closest > 1 and np.any(np.concatenate(gaps) * 60 <= closest * 1.02)
    if is_reached and _peak_per_min(line) * closest / 60 > _WELL_FILLED * settings.capacity:
        setting = "Rounding" if headways.step > headways.shortest else "Min headway"
        yield (
            f"{setting} keeps departures {closest / 60:.3g} min apart where the load calls for"
            " more. A lower value, or larger buses, would help."
        )


def _peak_per_min(line: Line) -> float:
    """The riders a minute on the busiest segment, at the busiest time."""
    minutes = np.arange(limits.HOURS * 60.0)
    return max(float(heaviest_load(each, minutes)[1:].max()) for each in line.directions)


def _choices(line: Line, lead: Scored) -> Iterator[str]:
    settings, method = line.settings, lead.plan.method
    if (late := lead.outcome.late) and late.mean > _OFTEN_LATE:
        yield f"{late.mean:.0%} of trips wait for a late bus. A longer Layover would help."
    if lead.plan.is_given:
        yield "Plan the route to see how many trips would meet it, and when they should leave."
        return
    if settings.trips:
        yield f"Trips fixes the day at {counted(settings.trips, 'trip')}. Clear it, or raise it."
    if method != CALIBRATED:
        yield f"{method} does not check its plan in simulation. Method calibrated does."
    if method in _PERIOD_METHODS and settings.period_min > _SHORT_PERIOD_MIN:
        yield (
            f"A shorter Period, such as {_SHORT_PERIOD_MIN} min, often helps: demand swings within"
            f" {settings.period_min:g} min, and the frequency cannot follow it."
        )
