"""Today against the plan, on one page for a board."""

from collections.abc import Iterator
from dataclasses import replace

from xlbus.model.clock import DAY_MIN, short_clock
from xlbus.model.line import Line
from xlbus.report import measures, theme
from xlbus.report.headways import headways_by_hour, hours_of
from xlbus.report.layout import Axis, Chart, Pen, Tab
from xlbus.report.table import Column, Page
from xlbus.report.tabs.figure_rows import Row, compared, put_table
from xlbus.report.tabs.parts import known, towards
from xlbus.report.verdict import hour_text, is_good_news, street, verdict
from xlbus.report.worse_off import longer_rides, worse_off
from xlbus.study.result import Scored, Study

_WIDTHS = 34, 14, 14, 14, 40
_CHART_ROWS = 22  # in all
_BOLD = replace(theme.PROSE, bold=True)


def before_and_after(study: Study, today: Scored) -> Tab:
    line, lead = study.line, study.lead
    page = Page("Before and after", f"Before and after: {line.name}", len(_WIDTHS), landscape=False)
    page.rows_a_page = 1000  # it is shrunk to one page, and never broken
    page.tab.widths.update(enumerate(_WIDTHS))
    news = theme.GOOD_NEWS if is_good_news(study) else theme.BAD_NEWS
    page.text(verdict(study), replace(news, size=11))
    rows = [*_measures(line, today, lead), *_ends_of_day(line, today, lead)]
    put_table(page, [line.settings.day_type or "A day", "Today", "Plan", "Change"], rows)
    _who_is_worse_off(page, line, today, lead)
    for number in range(len(line.directions)):
        _headways(page, line, number, today, lead)
    page.row += 1
    page.text(" ".join(_assumptions(study)), theme.NOTE)
    return replace(page.finished(), pages_tall=1)


def _measures(line: Line, today: Scored, plan: Scored) -> Iterator[Row]:
    for measure in measures.AT_A_GLANCE:
        row = compared(measure, today, plan, with_percent=True)._replace(label=measure.plain_label)
        if measure is measures.WORST_HOUR and plan.worst_hour:
            row = row._replace(remark=f"In the plan: {hour_text(line, plan.worst_hour)}")
        if measure in (measures.COST, measures.COST_A_YEAR) and measure.of(plan) is None:
            lack = "Days a year is not set" if line.settings.has_costs else "No costs are set"
            row = row._replace(remark=lack)
        yield row


def _ends_of_day(line: Line, today: Scored, plan: Scored) -> Iterator[Row]:
    for number, direction in enumerate(line.directions):
        both = [each.plan.timetable.in_direction(number) for each in (today, plan)]
        for label, end in ("First bus", 0), ("Last bus", -1):
            times = [own.departures[end] // 1 % DAY_MIN / DAY_MIN if own else None for own in both]
            remark = towards(line, direction) if line.is_two_way else ""
            yield Row(label, times, theme.CLOCK, remark)


def _who_is_worse_off(page: Page, line: Line, today: Scored, plan: Scored) -> None:
    page.heading("Who is worse off")
    top = page.row
    for sentence in longer_rides(today, plan):
        page.text(sentence)
    for number, direction in enumerate(line.directions):
        if sentences := worse_off(direction, number, today, plan):
            if line.is_two_way:
                page.text(towards(line, direction), _BOLD)
            page.text("\n".join(f"•  {sentence}" for sentence in sentences))
    if page.row == top:
        page.text("No stop and no hour of the day is noticeably worse off.")


def _headways(page: Page, line: Line, number: int, today: Scored, plan: Scored) -> None:
    direction = line.directions[number]
    both = [each.plan.timetable.in_direction(number) for each in (today, plan)]
    if not any(both):
        return
    hours = hours_of(*both)
    columns = [
        Column(name, known(headways_by_hour(direction, trips, hours)), theme.TENTHS)
        for name, trips in zip(("Today", "Plan"), both, strict=True)
    ]
    labels = Column("Hour", [short_clock(hour % DAY_MIN) for hour in hours[:-1]])
    frame = page.frame(min(_CHART_ROWS // len(line.directions), 16))
    source = page.aside([labels, *columns], frame.row)
    title = f"{towards(line, direction)}: minutes between buses, by hour"
    axes, pens = (Axis(""), Axis("Minutes", "0", low=0)), (Pen(theme.LIGHT_GREY), Pen(theme.NAVY))
    page.tab.charts.append(Chart("column", title, source, frame, *axes, pens))


def _assumptions(study: Study) -> Iterator[str]:
    line, settings = study.line, study.line.settings
    yield (
        f"Both timetables meet the same riders and traffic on {settings.replications:,} simulated"
        f" days, with buses of {settings.capacity:,} and {settings.layover_min:g} min of layover."
        " Today's buses and hours are the fewest that could run its trips, and may be fewer than"
        " are really used."
    )
    if line.has_depot:
        yield "Platform hours run from each pull-out to its pull-in."
    else:
        yield "No depot is set, so each bus counts from its first departure to its last arrival."
    if study.plan.fleet.cost_a_year is not None:
        yield f"A year has {settings.days_in_year:g} such days."
    if any(direction.route.holding_stations for direction in line.directions):
        yield "Only the plan's buses wait at timepoints."
    yield "The headways are those at the stop with the most buses."
    if text := street(study):
        yield text
