"""The verdict and the key figures, which keep their cells, since formulas point at them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from xlbus import __version__
from xlbus.model.bands import changes
from xlbus.model.clock import DAY_MIN, period_text
from xlbus.model.kinds import Clock, Share
from xlbus.model.settings import EVERY_HOUR, EVERY_STATION, SETTINGS
from xlbus.model.words import counted, target
from xlbus.planning.plans import CALIBRATED
from xlbus.report import findings, measures, text, theme
from xlbus.report.directions import DirectionStudy, by_direction, has_patterns, kind_of
from xlbus.report.layout import Tab, Value
from xlbus.report.made_by import made_by
from xlbus.report.measures import Measure
from xlbus.report.table import Page
from xlbus.report.tabs.figure_rows import Row, compared, measured, put_table
from xlbus.report.tabs.parts import clock_format, labelled, means, titled
from xlbus.report.verdict import is_good_news, street, verdict
from xlbus.simulation.estimates import Estimate
from xlbus.study.result import Scored, Study

_WIDTHS = 29, 13, 13, 13, 44
_FIRST_TABLE_ROW = 3  # the one above its header, which puts trips in B6
_ROWS_A_PAGE = 54  # few, since sentences take several lines
_FINDINGS_ROWS = 8  # about what one direction's take up
_DOUBT = replace(theme.BAD_NEWS, size=12)  # which has more to say than good news
_RUNNING = (
    *(measures.PLATFORM_HOURS, measures.EMPTY_HOURS, measures.EMPTY_KM),
    *(measures.COST, measures.COST_A_YEAR, measures.LATE),
)
_WITH_AND_WITHOUT = (
    *(measures.TRIPS, measures.FLEET, measures.PLATFORM_HOURS, measures.BUS_HOURS),
    *(measures.EMPTY_HOURS, measures.COST, measures.MISSED, measures.WAIT, measures.RIDE),
)


def summary(study: Study) -> Tab:
    page = Page("Summary", study.line.name, len(_WIDTHS), landscape=False)
    page.rows_a_page = _ROWS_A_PAGE
    page.tab.widths.update(enumerate(_WIDTHS))
    _opening(page, study)
    values = ["Plan", "Today", "Change"] if study.today else ["Value"]
    put_table(page, ["The service", *values], _service(study))
    put_table(page, ["The riders", "Mean", "Low", "High"], _riders(study))
    put_table(page, ["Running the buses", *values], _running(study))
    directions = by_direction(study)
    if study.line.is_two_way:
        headers = ["By direction", *(own.name for own in directions)]
        put_table(page, headers, _directions(study, directions))
    _prose(page, "Warnings", study.cautions)
    _prose(page, "Short turns", filter(None, [text.short_turns(study)]))
    if study.without_short_turns and has_patterns(study):
        _with_and_without(page, "With and without them", study.lead, study.without_short_turns)
    if has_patterns(study):
        put_table(page, ["Patterns", "Trips"], _patterns(study, directions))
    _findings(page, study, directions)
    if study.without_holding:
        _with_and_without(page, "Holding at timepoints", study.lead, study.without_holding)
    for own in directions if study.line.settings.applies_to == EVERY_HOUR else ():
        title = titled(study.line, own.direction, "Missed, by hour")
        put_table(page, [title, "Mean", "Low", "High"], _hours(own))
    put_table(page, ["Settings used", "Value"], _settings(study))
    return page.finished()


def _opening(page: Page, study: Study) -> None:
    """The verdict, and two rows at most under it."""
    page.text(verdict(study), theme.GOOD_NEWS if is_good_news(study) else _DOUBT)
    assumed, why = street(study), "\n".join(study.reasons) or made_by(study)
    if today := text.against_today(study):
        page.text(today, replace(theme.PROSE, bold=True))
        why = "\n".join(filter(None, [assumed, why]))
    elif assumed:
        page.text(assumed)
    page.text(why, theme.PROSE if study.reasons else theme.NOTE)
    page.row = _FIRST_TABLE_ROW


def _findings(page: Page, study: Study, directions: Sequence[DirectionStudy]) -> None:
    page.keep_together(_FINDINGS_ROWS * len(directions))

    def add(own: DirectionStudy, sentences: Iterable[str]) -> None:
        if study.line.is_two_way:
            page.text(f"Direction {own.name}", replace(theme.PROSE, bold=True))
        for sentence in sentences if own.trips else ["No trips run."]:
            page.text(sentence)

    page.heading("Where and when it is worst")
    for own in directions:
        add(own, findings.worst(own))
    page.heading("What binds")
    for sentence in findings.max_headway(study):
        page.text(sentence)
    for own in directions:
        add(own, findings.binding(own))


def _beside_today(measure: Measure, study: Study) -> Row:
    if study.today:
        return _plan_first(compared(measure, study.today, study.lead))
    return measured(measure, study.lead)


def _plan_first(row: Row) -> Row:
    return row._replace(values=row.values[::-1])


def _service(study: Study) -> list[Row]:
    plans = [each.plan for each in (study.lead, study.today) if each]
    buses = "Peak vehicles, for this direction alone"
    if study.line.is_two_way:
        buses = "Peak vehicles, for both directions: see Blocks"

    def times(label: str, minutes: Iterable[float]) -> Row:
        return Row(label, [float(time) / DAY_MIN for time in minutes], clock_format(study))

    km = _beside_today(measures.BUS_KM, study)
    return [
        _beside_today(measures.TRIPS, study),
        _beside_today(measures.FLEET, study)._replace(remark=buses),
        times("Whole fleet needed at", (plan.fleet.peak_time for plan in plans)),
        times("First departure", (plan.timetable.departures[0] for plan in plans)),
        times("Last departure", (plan.timetable.departures[-1] for plan in plans)),
        _beside_today(measures.BUS_HOURS, study),
        km if km.values[0] else km._replace(remark="The route has no km"),
    ]


def _riders(study: Study) -> list[Row]:
    total, allowed = study.outcome.total, study.line.settings.allowed_missed
    rule = "High must not pass this"
    if study.line.settings.applies_to == EVERY_STATION:
        rule += " at any station: see Stations"
    elif study.line.settings.applies_to == EVERY_HOUR:
        rule += " in any hour: see below"
    elif study.line.is_two_way:
        rule += " in either direction"
    return [
        Row("Riders a day", [total.riders], theme.COUNT, "Mean of the simulated days"),
        measured(measures.MISSED, study.lead)._replace(values=_parts(total.missed)),
        Row("Missed, allowed", [None, None, allowed], theme.PERCENT, rule),
        Row("Refused", _parts(total.refused), theme.PERCENT, "Attempts to board that fail"),
        Row("Stranded", _parts(total.stranded), theme.PERCENT, "Still waiting after the last bus"),
        measured(measures.WAIT, study.lead)._replace(values=_parts(total.wait_min)),
        measured(measures.RIDE, study.lead),
    ]


def _running(study: Study) -> Iterator[Row]:
    settings = study.line.settings
    remarks = {
        measures.LATE: f"Their bus is not yet in, with a Layover of {settings.layover_min:g} min"
    }
    if not study.line.has_depot:
        remarks[measures.PLATFORM_HOURS] = "First departure to last arrival: no depot is set"
    if settings.days_in_year:
        remarks[measures.COST_A_YEAR] = f"Over {settings.days_in_year:g} such days"
    if study.plan.method == CALIBRATED:
        yield Row("Minimised", [study.line.minimised])
    for measure in measures.known(_RUNNING, study.lead):
        yield _beside_today(measure, study)._replace(remark=remarks.get(measure, measure.meaning))


def _directions(study: Study, directions: Sequence[DirectionStudy]) -> list[Row]:
    totals = [own.outcome.total for own in directions]
    missed, clock = [total.missed for total in totals], clock_format(study)
    first, last = (
        [own.trips.trips[end].departure / DAY_MIN if own.trips else None for own in directions]
        for end in (0, -1)
    )
    late = means(own.outcome.late for own in directions)
    verdicts = ["met" if own.target_met else "not met" for own in directions]
    return [
        Row("Target", verdicts, remark="Each direction must meet it by itself"),
        Row("Trips", [len(own.trips) for own in directions], theme.COUNT),
        Row("Changes of headway", [changes(own.trips, own.number) for own in directions]),
        Row("First departure", first, clock),
        Row("Last departure", last, clock),
        Row("Riders a day", [total.riders for total in totals], theme.COUNT),
        Row("Missed", means(missed), theme.PERCENT),
        Row("Missed, high", [each.high if each else None for each in missed], theme.PERCENT),
        Row("Wait (min)", means(total.wait_min for total in totals), theme.HUNDREDTHS),
        Row("Trips that leave late", late, theme.TRACE_PERCENT),
    ]


def _patterns(study: Study, directions: Sequence[DirectionStudy]) -> Iterator[Row]:
    for own in directions:
        names = own.direction.route.names
        for pattern, rows in own.rows_by_pattern.items():
            way = f"{names[pattern.first]} to {names[pattern.last]}"
            if kind_of(pattern, own.direction) == "express":
                way += f", passing {counted(len(pattern.passed), 'station')}"
            label = labelled(study.line, own.direction, pattern.name)
            yield Row(label, [len(rows)], theme.COUNT, way)


def _hours(own: DirectionStudy) -> Iterator[Row]:
    for hour, fails in zip(own.outcome.hours, own.failing, strict=True):
        remark = "Misses the target" if fails else ""
        yield Row(period_text(hour.start, hour.end), _parts(hour.missed), theme.PERCENT, remark)


def _with_and_without(page: Page, title: str, plan: Scored, other: Scored) -> None:
    shown = measures.known(_WITH_AND_WITHOUT, plan)
    rows = (_plan_first(compared(measure, other, plan, with_percent=True)) for measure in shown)
    put_table(page, [title, "With", "Without", "Change"], rows)


def _settings(study: Study) -> Iterable[Row]:
    for key, setting in SETTINGS.items():
        value, form = getattr(study.line.settings, key), theme.TEXT
        if isinstance(setting.kind, Clock) and value is not None:
            value, form = value / DAY_MIN, theme.TIME
        elif isinstance(setting.kind, Share):
            form = theme.WHOLE_PERCENT if "." not in target(value) else theme.PERCENT
        remark = setting.unset or "" if value is None else ""
        if key == "minimise" and value is None:
            value, remark = study.line.minimised, f"not set: {remark}"
        if key != "route_name":
            yield Row(setting.name, [value], form, remark)
    yield Row("xlbus version", [__version__])


def _parts(estimate: Estimate | None) -> list[Value]:
    return [estimate.mean, estimate.low, estimate.high] if estimate else []


def _prose(page: Page, heading: str, sentences: Iterable[str]) -> None:
    for number, sentence in enumerate(sentences):
        if not number:
            page.heading(heading)
        page.text(sentence)
