"""The plan beside other timetables, on the same days."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from xlbus.model.line import Line
from xlbus.model.words import target
from xlbus.planning.plans import OWN_TIMETABLE
from xlbus.report import findings, measures, theme
from xlbus.report.directions import by_direction, has_patterns
from xlbus.report.layout import Axis, Chart, Pen, Tab
from xlbus.report.table import Column, Page
from xlbus.report.tabs.parts import column_of, further_columns, interval, means, page_for, titled
from xlbus.simulation.estimates import Estimate
from xlbus.study.result import Scored, Study

_SIGNED_PERCENT, _SIGNED = "+0.00%;-0.00%;0.00%", "+0.00;-0.00;0.00"


def comparison(study: Study) -> Tab:
    entries = [study.lead, *study.rivals]
    totals = [each.outcome.total for each in entries]
    columns = [
        Column("Method", [each.plan.method for each in entries]),
        column_of(measures.TRIPS, entries),
        column_of(measures.FLEET, entries),
        *interval("Missed", [total.missed for total in totals], theme.PERCENT),
        Column("Refused", means(total.refused for total in totals), theme.PERCENT),
        column_of(measures.WAIT, entries),
        Column("Target", ["met" if each.outcome.target_met else "not met" for each in entries]),
        column_of(measures.BUS_HOURS, entries),
        *further_columns(entries, study.line),
    ]
    note = (
        "Every timetable meets the same riders and traffic. Low and high bound the"
        f" {target(study.line.settings.confidence)} confidence interval."
    )
    if has_patterns(study) and any(each.plan.method != OWN_TIMETABLE for each in study.rivals):
        note += " The other methods run full trips only."
    if study.today and any(each.route.holding_stations for each in study.line.directions):
        note += " Today's timetable is not held at timepoints."
    note += "".join(_where_others_do_better(study))
    page = page_for(study, "Comparison", note, max(len(columns), len(entries) + 1))
    page.table(columns)
    page.tab.frozen = 0, 1
    for method, why in study.declined.items():
        page.text(f"{method} is left out. {why}", theme.NOTE)
    if study.rivals:
        _differences(page, study)
    for own in by_direction(study):
        for text in findings.binding_loads(study, own):
            page.row += 1
            page.text(study.line.about(own.direction, text), theme.NOTE)
    for number in range(len(study.line.directions)):
        _by_station(page, study.line, number, entries)
    return page.finished()


def _where_others_do_better(study: Study) -> Iterator[str]:
    """A sentence for each measure on which another timetable is clearly ahead of the plan."""
    plan, outcome = study.plan, study.outcome

    def is_less(difference: Estimate | None) -> bool:
        return bool(difference and difference.high < 0)

    tests: dict[str, Callable[[Scored], bool]] = {
        "Fewer buses": lambda each: each.plan.fleet.size < plan.fleet.size,
        "Fewer riders missed": lambda each: is_less(each.outcome.missed_beyond(outcome)),
        "A shorter wait": lambda each: is_less(each.outcome.wait_beyond(outcome)),
    }
    for measure, is_ahead in tests.items():
        if names := [each.plan.method for each in study.rivals if is_ahead(each)]:
            yield f" {measure} than {plan.method}: {', '.join(names)}."


def _differences(page: Page, study: Study) -> None:
    missed = [each.outcome.missed_beyond(study.outcome) for each in study.rivals]
    wait = [each.outcome.wait_beyond(study.outcome) for each in study.rivals]
    page.heading(f"Each method less {study.plan.method}, paired day by day")
    page.table(
        [
            Column("Method", [each.plan.method for each in study.rivals]),
            *interval("Missed", missed, _SIGNED_PERCENT),
            *interval("Wait", wait, _SIGNED),
            Column("Riders missed", [_verdict(each) for each in missed]),
        ]
    )


def _verdict(difference: Estimate | None) -> str:
    if difference is None or difference.low <= 0 <= difference.high:
        return "unclear" if difference and difference.high > difference.low else "the same"
    return "more" if difference.low > 0 else "fewer"


def _by_station(page: Page, line: Line, number: int, entries: list[Scored]) -> None:
    direction = line.directions[number]
    columns = [Column("Station", [*direction.route.names[:-1], "Total"])]
    for each in entries:
        own = each.outcome.directions[number]
        shares = means(place.missed for place in (*own.stations[:-1], own.total))
        columns.append(Column(each.plan.method, shares, theme.PERCENT))
    frame = page.frame(24)
    heading = titled(line, direction, "Missed, by station")
    page.heading(heading, new_page=not page.has_room(len(direction.route) + 6))
    source = replace(page.table(columns, total=True), rows=len(direction.route))
    pens = [Pen(color, 1.25 if index else 2.5) for index, color in enumerate(theme.SERIES)]
    axes = Axis(""), Axis("Missed", "0.0%", low=0)
    title = titled(line, direction, "Riders who miss their first bus")
    page.tab.charts.append(Chart("line", title, source, frame, *axes, pens[: len(entries)]))
