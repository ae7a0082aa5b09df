"""A study as the terminal shows it."""

from collections.abc import Iterator, Sequence

from xlbus.model.words import counted
from xlbus.planning.plans import OWN_TIMETABLE
from xlbus.report import measures, text
from xlbus.report.directions import by_direction
from xlbus.report.measures import COST, FLEET, MISSED, PLATFORM_HOURS, TRIPS, WAIT
from xlbus.report.verdict import hour_text, street, verdict
from xlbus.simulation.estimates import Estimate
from xlbus.study.result import Scored, Study
from xlbus.study.trade_off import is_by_buses


def short_summary(study: Study) -> str:
    """The verdict, and today against the plan. Other methods show only where asked for."""
    parts: list[Sequence[str | None]] = [
        [study.line.name, verdict(study), street(study)],
        _at_a_glance(study),
        [*_directions(study), *_remarks(study), text.short_turns(study)],
        _methods(study),
        _trade_off(study),
    ]
    return "\n\n".join(filter(None, ("\n".join(filter(None, part)) for part in parts)))


def _at_a_glance(study: Study) -> list[str]:
    lead, today = study.lead, study.today
    shown = measures.known(measures.AT_A_GLANCE, lead)
    if not today:
        return aligned([[each.plain_label, each.text(lead)] for each in shown])
    rows = [["", "Today", "Plan", "Change"]]
    for each in shown:
        change = format(each.change(today, lead) or 0, f"+z{each.unit.in_text}")
        rows.append([each.plain_label, each.text(today), each.text(lead), change])
    return aligned(rows)


def _directions(study: Study) -> Iterator[str]:
    for own in by_direction(study) if study.line.is_two_way else ():
        yield (
            f"Direction {own.name}: {'meets' if own.target_met else 'misses'} the target, with"
            f" {counted(len(own.trips), 'trip')} and {_share(own.outcome.total.missed)} missed."
        )


def _remarks(study: Study) -> Iterator[str]:
    if worst := study.lead.worst_hour:
        yield f"The worst hour is {hour_text(study.line, worst)}."
    if late := measures.LATE.text(study.lead):
        yield (
            f"With a Layover of {study.line.settings.layover_min:g} min, {late} of trips leave late"
            " because their bus is not in."
        )


def _methods(study: Study) -> list[str]:
    has_methods = any(each.plan.method != OWN_TIMETABLE for each in study.rivals)
    if has_methods and (study.trade_off or study.plan.is_given):
        return _side_by_side([study.lead, *study.rivals])
    return []


def _trade_off(study: Study) -> list[str]:
    if not study.trade_off:
        return []
    varied = "fleets" if is_by_buses(study.line, study.plan) else "numbers of trips"
    return [f"{study.plan.method} with other {varied}:", *_side_by_side(study.trade_off)]


def _side_by_side(entries: Sequence[Scored]) -> list[str]:
    shown = measures.known([TRIPS, FLEET, PLATFORM_HOURS, COST, WAIT], entries[0])
    rows = [["Method", *(each.label for each in shown), f"{MISSED.label} (interval)", "Target"]]
    for entry in entries:
        missed, is_met = _share(entry.outcome.total.missed), entry.outcome.target_met
        figures = (each.text(entry) for each in shown)
        rows.append([entry.plan.method, *figures, missed, "met" if is_met else "not met"])
    return aligned(rows)


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Rows as lines, with the first column to the left and the others to the right."""
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return [
        "   ".join([label.ljust(first), *map(str.rjust, cells, widths)]) for label, *cells in rows
    ]


def _share(share: Estimate | None) -> str:
    return f"{share.mean:.2%} ({share.low:.2%} to {share.high:.2%})" if share else "nobody"
