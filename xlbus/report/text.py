"""One timetable against another, in a sentence or two."""

from xlbus.model.words import counted
from xlbus.report import measures
from xlbus.report.directions import has_patterns
from xlbus.report.measures import COST, COST_A_YEAR, FLEET, MISSED, PLATFORM_HOURS, TRIPS, WAIT
from xlbus.study.result import Scored, Study


def against_today(study: Study) -> str | None:
    if not (today := study.today):
        return None
    lead = study.lead
    text = (
        f"Against today, trips go from {TRIPS.text(today)} to {TRIPS.text(lead)}, buses from"
        f" {FLEET.text(today)} to {FLEET.text(lead)}, and platform hours from"
        f" {PLATFORM_HOURS.text(today)} to {PLATFORM_HOURS.text(lead)}."
    )
    return " ".join([text, *_cost(today, lead), *_riders(today, lead)])


def short_turns(study: Study) -> str | None:
    """What short turns save and what they cost in waiting, where they were tried."""
    lead, full = study.lead, study.without_short_turns
    if not full:
        return None
    if not has_patterns(study):
        return "No short turn was found that would help, so every trip runs the whole route."
    short = sum(t.pattern != study.line.directions[t.direction].full for t in lead.plan.timetable)
    sentences = [
        f"Short turns are {short:,} of the {counted(lead.plan.trips, 'trip')}.",
        f"Against full trips alone, buses go from {FLEET.text(full)} to {FLEET.text(lead)}, and"
        f" platform hours from {PLATFORM_HOURS.text(full)} to {PLATFORM_HOURS.text(lead)}.",
        *_cost(full, lead),
        *_riders(full, lead),
    ]
    if study.target_met and not full.outcome.target_met:
        sentences.append("Full trips alone miss the target.")
    return " ".join(sentences)


def _cost(before: Scored, after: Scored) -> list[str]:
    if measures.known([COST_A_YEAR], after):
        return [f"A year's cost goes from {COST_A_YEAR.text(before)} to {COST_A_YEAR.text(after)}."]
    if measures.known([COST], after):
        return [f"A day's cost goes from {COST.text(before)} to {COST.text(after)}."]
    return []


def _riders(before: Scored, after: Scored) -> list[str]:
    if WAIT.change(before, after) is None:
        return []
    return [
        f"The mean wait goes from {WAIT.text(before)} to {WAIT.text(after)} min, and the riders"
        f" left behind from {MISSED.text(before)} to {MISSED.text(after)}."
    ]
