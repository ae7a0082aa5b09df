"""A study in a few sentences."""

from collections.abc import Iterator, Sequence

from xlbus.model.clock import period_text
from xlbus.model.kinds import Share
from xlbus.model.settings import DEFAULTS, EVERY_HOUR, EVERY_STATION, SETTINGS, TYPICAL_STREET
from xlbus.model.words import counted, percent, target
from xlbus.planning.plans import CALIBRATED, OWN_TIMETABLE
from xlbus.report.directions import by_direction, has_patterns, is_plain
from xlbus.simulation.estimates import Estimate
from xlbus.study.result import Scored, Study
from xlbus.study.trade_off import is_by_buses

_JUDGED = {EVERY_STATION: ("at", "station"), EVERY_HOUR: ("in", "hour")}


def headline(study: Study) -> str:
    """The verdict, with where it holds or fails."""
    settings, plan, missed = study.line.settings, study.plan, study.outcome.total.missed
    subject = "Your timetable" if plan.method == OWN_TIMETABLE else "This plan"
    verdict = "meets" if study.target_met else "misses"
    served = (
        f"{percent(1 - missed.mean)} of all riders board the first bus that comes"
        if missed
        else "no rider came on any simulated day"
    )
    return (
        f"{subject} {verdict} the target of {target(settings.service_level)}{_where(study)}: with"
        f" {counted(plan.trips, 'trip')} and {counted(plan.fleet.size, 'bus', 'buses')}, {served}."
    )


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
        verdict = "still be met" if outcome.target_met else "be missed"
    else:
        verdict = "be met" if outcome.target_met else "be missed too"
    return (
        "This rests on the paper's assumptions: riders come one by one, every day is alike and"
        f" buses leave on time. With typical street values ({values}), {percent(missed.mean)} of"
        f" riders would miss their first bus, and the target would {verdict}."
    )


def short_turns(study: Study) -> str | None:
    """What short turns save and what they cost in waiting, where they were tried."""
    plan, full = study.plan, study.without_short_turns
    if not full:
        return None
    if not has_patterns(study):
        return "No short turn was found that would help, so every trip runs the whole route."
    short = sum(t.pattern != study.line.directions[t.direction].full for t in plan.timetable)
    now, then = study.outcome.total.wait_min, full.outcome.total.wait_min
    text = (
        f"Short turns are {short:,} of the {counted(plan.trips, 'trip')}. Against full trips alone,"
        f" the plan takes {_against(full, Scored(plan, study.outcome))}."
    )
    if now and then:
        text += f" The mean wait goes from {then.mean:.2f} to {now.mean:.2f} min."
    if study.target_met and not full.outcome.target_met:
        text += " Full trips alone miss the target."
    return text


def _against(before: Scored, after: Scored) -> str:
    """`2 fewer buses and 9.5 fewer hours (8.1%)`, and the cost if there is one."""
    old, new = before.plan.fleet, after.plan.fleet

    def change(one: float, other: float, form: str, noun: str, less: str = "fewer") -> str:
        share = f" ({abs(other / one - 1):.1%})" if one and other != one else ""
        return f"{abs(other - one):{form}} {less if other < one else 'more'} {noun}{share}"

    buses = abs(new.size - old.size)
    direction = "fewer" if new.size < old.size else "more"
    parts = [
        counted(buses, f"{direction} bus", f"{direction} buses") if buses else "the same fleet",
        change(old.hours, new.hours, ",.1f", "hours in service and empty"),
    ]
    if old.cost is not None and new.cost is not None:
        parts.append(change(old.cost, new.cost, ",.2f", "in cost", "less"))
    return f"{', '.join(parts[:-1])} and {parts[-1]}"


def short_summary(study: Study) -> str:
    """What the terminal shows."""
    parts: list[Sequence[str | None]] = [
        [study.line.name, headline(study), street(study)],
        [*_directions(study), *_running(study), short_turns(study)],
        _methods(study),
        _trade_off(study),
    ]
    return "\n\n".join(filter(None, ("\n".join(filter(None, part)) for part in parts)))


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


def _directions(study: Study) -> Iterator[str]:
    """Each direction's verdict where there are two, and its worst hour where hours are judged."""
    for own in by_direction(study):
        said = []
        if study.line.is_two_way:
            missed = own.outcome.total.missed
            said.append(
                f"{'meets' if own.target_met else 'misses'} the target, with"
                f" {counted(len(own.trips), 'trip')} and {_share(missed) or 'nobody'} missed."
            )
        if hours := [(hour.missed.high, hour) for hour in own.outcome.hours if hour.missed]:
            start, end, missed = max(hours)[1]
            said.append(
                f"Worst hour, by share missed: {period_text(start, end)}, with {_share(missed)}."
            )
        yield study.line.about(own.direction, " ".join(said))


def _running(study: Study) -> Iterator[str]:
    fleet, layover = study.plan.fleet, study.line.settings.layover_min
    if not is_plain(study):
        cost = "" if fleet.cost is None else f", at a cost of {fleet.cost:,.2f}"
        aim = f" Minimised: {study.line.minimised}." if study.plan.method == CALIBRATED else ""
        yield (
            f"Buses run {fleet.bus_hours:,.1f} hours in service and {fleet.empty_hours:,.1f}"
            f" empty{cost}.{aim}"
        )
    if late := study.outcome.late:
        yield (
            f"With a Layover of {layover:g} min, {percent(late.mean)} of trips leave late because"
            " their bus is not in."
        )


def _methods(study: Study) -> list[str]:
    rows = [
        ("Method", "Trips", "Fleet", "Missed (interval)", "Wait (min)", "Hours", "Cost", "Target")
    ]
    for each in study.comparison[-1], *study.rivals:
        plan, total = each.plan, each.outcome.total
        wait = f"{total.wait_min.mean:.2f}" if total.wait_min else ""
        sizes, hours = (str(plan.trips), str(plan.fleet.size)), f"{plan.fleet.hours:,.1f}"
        cost = "" if plan.fleet.cost is None else f"{plan.fleet.cost:,.2f}"
        verdict = "met" if each.outcome.target_met else "not met"
        rows.append((plan.method, *sizes, _share(total.missed), wait, hours, cost, verdict))
    form = "{0:<11}{1:>6}{2:>7}   {3:<28}{4:>10}" + ("" if is_plain(study) else "{5:>9}")
    if study.plan.fleet.cost is not None:
        form += f"{{6:>{max(len(row[6]) for row in rows) + 3}}}"
    if study.line.is_two_way:
        form += "   {7}"
    return [form.format(*row) for row in rows]


def _trade_off(study: Study) -> list[str]:
    rows = []
    for each in study.trade_off:
        row = (
            f"{each.plan.trips:>17}{each.plan.fleet.size:>7}   {_share(each.outcome.total.missed)}"
        )
        # The whole route's share does not tell whether each direction meets the target.
        is_unclear = study.line.is_two_way and not each.outcome.target_met
        rows.append(f"{row:<55}target not met" if is_unclear else row)
    varied = "fleets" if is_by_buses(study.line, study.plan) else "numbers of trips"
    return [f"{study.plan.method} with other {varied}:", *rows] if rows else []


def _share(share: Estimate | None) -> str:
    return f"{share.mean:.2%} ({share.low:.2%} to {share.high:.2%})" if share else ""
