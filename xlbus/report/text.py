"""A study in a few sentences."""

from xlbus.model.settings import EVERY_STATION
from xlbus.model.words import counted, percent, target
from xlbus.planning.plans import OWN_TIMETABLE
from xlbus.simulation.estimates import Estimate
from xlbus.study.result import Study


def headline(study: Study) -> str:
    settings, plan, missed = study.line.settings, study.plan, study.outcome.total.missed
    subject = "Your timetable" if plan.method == OWN_TIMETABLE else "This plan"
    verdict = "meets" if study.target_met else "misses"
    where = ""
    if settings.applies_to == EVERY_STATION:
        short = sum(
            each.high > settings.allowed_missed
            for each in study.outcome.directions[0].judged
            if each
        )
        where = f" at {counted(short, 'station')}" if short else " at every station"
    served = (
        f"{percent(1 - missed.mean)} of all riders board the first bus that comes"
        if missed
        else "no rider came on any simulated day"
    )
    return (
        f"{subject} {verdict} the target of {target(settings.service_level)}{where}: with"
        f" {counted(plan.trips, 'trip')} and {counted(plan.fleet.size, 'bus', 'buses')}, {served}."
    )


def short_summary(study: Study) -> str:
    rows = [("Method", "Trips", "Fleet", "Missed (interval)", "Wait (min)")]
    for each in study.comparison[-1], *study.rivals:
        plan, total = each.plan, each.outcome.total
        wait = f"{total.wait_min.mean:.2f}" if total.wait_min else ""
        rows.append(
            (plan.method, str(plan.trips), str(plan.fleet.size), _share(total.missed), wait)
        )
    table = ["{:<11}{:>6}{:>7}   {:<28}{:>10}".format(*row) for row in rows]
    table += _trade_off(study)
    return "\n".join([study.line.name, headline(study), "", *table])


def _trade_off(study: Study) -> list[str]:
    rows = [
        f"{each.plan.trips:>17}{each.plan.fleet.size:>7}   {_share(each.outcome.total.missed)}"
        for each in study.trade_off
    ]
    return ["", f"{study.plan.method} with other numbers of trips:", *rows] if rows else []


def _share(share: Estimate | None) -> str:
    return f"{share.mean:.2%} ({share.low:.2%} to {share.high:.2%})" if share else ""
