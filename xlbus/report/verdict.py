"""Whether a plan meets its target, and all that a planner must know before quoting that."""

from xlbus.model.clock import period_text
from xlbus.model.kinds import Share
from xlbus.model.line import Line
from xlbus.model.settings import DEFAULTS, EVERY_HOUR, EVERY_STATION, SETTINGS, TYPICAL_STREET
from xlbus.model.words import counted, percent, target
from xlbus.planning.plans import KEPT_PLAN, OWN_TIMETABLE
from xlbus.report.directions import by_direction, samples_of
from xlbus.simulation.outcome import DirectionOutcome
from xlbus.study.result import Study, WorstHour

_SUBJECTS = {OWN_TIMETABLE: "Your timetable", KEPT_PLAN: "The kept plan"}
_JUDGED = {EVERY_STATION: ("at", "station"), EVERY_HOUR: ("in", "hour")}
_FAR_OVER = 2  # times the share allowed
_HOLD_EACH_HOUR = (
    'To hold each hour to the target, plan with "Service level applies to" set to "every hour".'
)


def verdict(study: Study) -> str:
    return "\n".join([headline(study), *reservations(study)])


def is_good_news(study: Study) -> bool:
    return study.target_met and not reservations(study)


def headline(study: Study) -> str:
    """Where the target holds or fails. If the day's share seems to meet it, why it fails."""
    settings, plan, missed = study.line.settings, study.plan, study.outcome.total.missed
    served = (
        f"{percent(1 - missed.mean)} of all riders board the first bus that comes"
        if missed
        else "no rider came on any simulated day"
    )
    text = (
        f"{_SUBJECTS.get(plan.method, 'This plan')} {'meets' if study.target_met else 'misses'} the"
        f" target of {target(settings.service_level)}{_where(study)}: with"
        f" {counted(plan.trips, 'trip')} and {counted(plan.fleet.size, 'bus', 'buses')}, {served}."
    )
    if missed and not study.target_met and _seems_met(missed.mean, study.line):
        return f"{text} {_why_missed(study)}"
    return text


def reservations(study: Study) -> list[str]:
    """What the day's share hides: an hour far over the limit, and a model that fits poorly."""
    line, worst, found = study.line, study.lead.worst_hour, []
    is_far_over = worst and worst.missed > _FAR_OVER * line.settings.allowed_missed
    if worst and is_far_over and line.settings.applies_to != EVERY_HOUR:
        hour, share = hour_text(line, worst), percent(worst.missed)
        text = f"In the worst hour ({hour}), {share} are left behind."
        found.append(f"{text} {_HOLD_EACH_HOUR}" if study.target_met else text)
    if line.poor_fits:
        found.append(
            "The fit was poor on this route's own records, so the share left behind is in doubt:"
            " see Backtest."
        )
    return found


def hour_text(line: Line, hour: WorstHour) -> str:
    return _group(line, hour.direction, period_text(hour.start, hour.end))


def street(study: Study) -> str | None:
    """What the verdict rests on, where the street values are the paper's."""
    outcome = study.on_typical_street
    if not (outcome and (missed := outcome.total.missed)):
        return None
    values = ", ".join(
        f"{SETTINGS[key].name} {target(value) if isinstance(SETTINGS[key].kind, Share) else value}"
        for key, value in TYPICAL_STREET.items()
        if value != DEFAULTS[key]
    )
    if study.target_met:
        result = "still be met" if outcome.target_met else "be missed"
    else:
        result = "be met" if outcome.target_met else "be missed too"
    return (
        "This rests on the paper's assumptions: riders come one by one, every day is alike and"
        f" buses leave on time. With typical street values ({values}), {percent(missed.mean)} of"
        f" riders would miss their first bus, and the target would {result}."
    )


def _where(study: Study) -> str:
    """` at 2 stations in direction Out`, ` in every hour in both directions`."""
    directions, where = by_direction(study), ""
    if judged := _JUDGED.get(study.line.settings.applies_to):
        preposition, noun = judged
        short = sum(sum(own.failing) for own in directions)
        where = f" {preposition} {counted(short, noun) if short else f'every {noun}'}"
    if study.line.is_two_way:
        names = [own.name for own in directions if not own.target_met]
        both = ", across both directions" if where and names else " in both directions"
        where += f" in direction {names[0]}" if len(names) == 1 else both
    return where


def _seems_met(missed: float, line: Line) -> bool:
    """Whether a share, to the digits that are printed, is within the one allowed."""
    return round(missed, 4) <= line.settings.allowed_missed


def _why_missed(study: Study) -> str:
    line = study.line
    groups = [
        (missed, _group(line, number, name), sample)
        for sample in samples_of(study)
        for number, own in enumerate(sample.directions)
        for name, missed in zip(_names_of_judged(line, number, own), own.judged, strict=True)
        if missed
    ]
    missed, group, sample = max(groups, key=lambda each: each[0].high)
    place = f" ({group})" if group else ""
    if sample is not study.outcome:
        return (
            f"But those days were lucky: on {sample.days:,} further days, the share could be as low"
            f" as {percent(1 - missed.high)}{place}."
        )
    if not _seems_met(missed.mean, line):
        return f"But where it is worst{place}, only {percent(1 - missed.mean)} do."
    return (
        f"That is too close to be sure of: on {sample.days:,} simulated days, the true share could"
        f" be as low as {percent(1 - missed.high)}{place}."
    )


def _names_of_judged(line: Line, direction: int, own: DirectionOutcome) -> list[str]:
    if line.settings.applies_to == EVERY_STATION:
        return line.directions[direction].route.names[:-1]
    if line.settings.applies_to == EVERY_HOUR:
        return [period_text(hour.start, hour.end) for hour in own.hours]
    return [""]


def _group(line: Line, direction: int, name: str) -> str:
    """A station or an hour, with its direction where there are two."""
    way = f"direction {line.directions[direction].name}" if line.is_two_way else ""
    return ", ".join(filter(None, [name, way]))
