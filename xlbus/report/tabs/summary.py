"""The verdict and the key figures, which keep their cells, since formulas point at them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from xlbus import __version__
from xlbus.model.clock import DAY_MIN, period_text
from xlbus.model.kinds import Clock, Share
from xlbus.model.settings import BUSES, COST, EVERY_HOUR, EVERY_STATION, SETTINGS, TRIPS
from xlbus.model.words import counted, target
from xlbus.planning.methods import METHODS
from xlbus.planning.plans import CALIBRATED
from xlbus.report import findings, text, theme
from xlbus.report.directions import DirectionStudy, by_direction, has_patterns, is_plain, kind_of
from xlbus.report.layout import Tab, Value
from xlbus.report.table import Page
from xlbus.report.tabs.parts import clock_format, labelled, means, titled
from xlbus.simulation.estimates import Estimate
from xlbus.study.result import Scored, Study

_WIDTHS = 29, 13, 13, 13, 44
_FIRST_TABLE_ROW = 3  # the one above its header, which puts trips in B6
_ROWS_A_PAGE = 54  # few, since sentences take several lines
_FINDINGS_ROWS = 15  # about what one direction's take up
_AIMS = {
    TRIPS: "The fewest trips that meet",
    BUSES: "The fewest buses, and then the fewest hours, that meet",
    COST: "The lowest cost that meets",
}

Row = tuple[str, Sequence[Value], str, str]  # label, figures, their format, a remark


def summary(study: Study) -> Tab:
    page = Page("Summary", study.line.name, len(_WIDTHS), landscape=False)
    page.rows_a_page = _ROWS_A_PAGE
    page.tab.widths.update(enumerate(_WIDTHS))
    page.text(text.headline(study), theme.GOOD_NEWS if study.target_met else theme.BAD_NEWS)
    if street := text.street(study):
        page.text(street)
    page.text(
        "\n".join(study.reasons) or _made_by(study), theme.PROSE if study.reasons else theme.NOTE
    )
    page.row = _FIRST_TABLE_ROW
    _table(page, ["The service", "Value"], _service(study))
    _table(page, ["The riders", "Mean", "Low", "High"], _riders(study))
    directions, plan = by_direction(study), study.comparison[-1]
    if study.line.is_two_way:
        headers = ["By direction", *(own.name for own in directions)]
        _table(page, headers, _directions(study, directions))
    if not is_plain(study):
        _table(page, ["Running the buses", "Value"], _running(study))
    _prose(page, "Warnings", study.cautions)
    _prose(page, "Short turns", filter(None, [text.short_turns(study)]))
    if study.without_short_turns and has_patterns(study):
        headers = ["With and without them", "With", "Without", "Change"]
        _table(page, headers, _with_and_without(study, plan, study.without_short_turns))
    if has_patterns(study):
        _table(page, ["Patterns", "Trips"], _patterns(study, directions))
    _findings(page, study, directions)
    if study.without_holding:
        headers = ["Holding at timepoints", "With", "Without", "Change"]
        _table(page, headers, _with_and_without(study, plan, study.without_holding))
    page.tab.page_breaks.append(page.row)
    for own in directions:
        if own.outcome.hours:
            title = titled(study.line, own.direction, "Missed, by hour")
            _table(page, [title, "Mean", "Low", "High"], _hours(own))
    _table(page, ["Settings used", "Value"], _settings(study))
    return page.finished()


def _made_by(study: Study) -> str:
    name, line = study.plan.method, study.line
    if name not in METHODS:
        return "From the Timetable tab."
    if name != CALIBRATED:
        return f"Method {name}. {METHODS[name].summary}."
    if line.settings.trips and line.minimised == TRIPS:
        return f"Method {name}. The trips that Trips fixes, timed to miss the fewest riders."
    return f"Method {name}. {_AIMS[line.minimised]} the service level in simulation."


def _findings(page: Page, study: Study, directions: Sequence[DirectionStudy]) -> None:
    if not is_plain(study):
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
        add(own, findings.binding(study, own))


def _service(study: Study) -> list[Row]:
    plan, fleet, clock = study.plan, study.plan.fleet, clock_format(study)
    first, last = (plan.timetable.departures[[0, -1]] / DAY_MIN).tolist()
    buses = "Buses out at once, for this direction alone"
    if study.line.is_two_way:
        buses = "For both directions together: see Blocks"
    hours = "In service" if has_patterns(study) else "From the first station to the last"
    return [
        ("Trips", [plan.trips], theme.COUNT, ""),
        ("Fleet", [fleet.size], theme.COUNT, buses),
        ("Whole fleet needed at", [fleet.peak_time / DAY_MIN], clock, ""),
        ("First departure", [first], clock, ""),
        ("Last departure", [last], clock, ""),
        ("Bus-hours", [fleet.bus_hours], theme.TENTHS, hours),
        ("Bus-km", [fleet.bus_km], theme.COUNT, "" if fleet.bus_km else "The route has no km"),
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
        ("Riders a day", [total.riders], theme.COUNT, "Mean of the simulated days"),
        ("Missed", _parts(total.missed), theme.PERCENT, "Don't board the first bus that comes"),
        ("Missed, allowed", [None, None, allowed], theme.PERCENT, rule),
        ("Refused", _parts(total.refused), theme.PERCENT, "Attempts to board that fail"),
        ("Stranded", _parts(total.stranded), theme.PERCENT, "Still waiting after the last bus"),
        ("Wait (min)", _parts(total.wait_min), theme.HUNDREDTHS, "From arriving to boarding"),
        ("Time on board (min)", [study.outcome.ride_min], theme.HUNDREDTHS, ""),
    ]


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
        ("Target", verdicts, theme.TEXT, "Each direction must meet it by itself"),
        ("Trips", [len(own.trips) for own in directions], theme.COUNT, ""),
        ("First departure", first, clock, ""),
        ("Last departure", last, clock, ""),
        ("Riders a day", [total.riders for total in totals], theme.COUNT, ""),
        ("Missed", means(missed), theme.PERCENT, ""),
        ("Missed, high", [each.high if each else None for each in missed], theme.PERCENT, ""),
        ("Wait (min)", means(total.wait_min for total in totals), theme.HUNDREDTHS, ""),
        ("Trips that leave late", late, theme.TRACE_PERCENT, ""),
    ]


def _running(study: Study) -> Iterator[Row]:
    fleet, layover = study.plan.fleet, study.line.settings.layover_min
    if study.plan.method == CALIBRATED:
        yield "Minimised", [study.line.minimised], theme.TEXT, ""
    yield "Empty hours", [fleet.empty_hours], theme.TENTHS, "Between trips, without depot runs"
    if fleet.empty_km is not None:
        yield "Empty km", [fleet.empty_km], theme.COUNT, ""
    if fleet.cost is not None:
        yield "Cost", [fleet.cost], theme.MONEY, "For the day, in service and empty"
    if late := study.outcome.late:
        remark = f"Their bus is not yet in, with a Layover of {layover:g} min"
        yield "Trips that leave late", [late.mean], theme.TRACE_PERCENT, remark


def _patterns(study: Study, directions: Sequence[DirectionStudy]) -> Iterator[Row]:
    for own in directions:
        names = own.direction.route.names
        for pattern, rows in own.rows_by_pattern.items():
            way = f"{names[pattern.first]} to {names[pattern.last]}"
            if kind_of(pattern, own.direction) == "express":
                way += f", passing {counted(len(pattern.passed), 'station')}"
            yield labelled(study.line, own.direction, pattern.name), [len(rows)], theme.COUNT, way


def _hours(own: DirectionStudy) -> Iterator[Row]:
    for hour, fails in zip(own.outcome.hours, own.failing, strict=True):
        remark = "Misses the target" if fails else ""
        yield period_text(hour.start, hour.end), _parts(hour.missed), theme.PERCENT, remark


def _with_and_without(study: Study, *plans: Scored) -> Iterator[Row]:
    """The figures of two plans, and the change from the second to the first."""
    fleets = [each.plan.fleet for each in plans]
    totals = [each.outcome.total for each in plans]
    rows: list[tuple[str, Sequence[float | None], str]] = [
        ("Trips", [each.plan.trips for each in plans], theme.COUNT),
        ("Fleet", [fleet.size for fleet in fleets], theme.COUNT),
        ("Bus-hours", [fleet.bus_hours for fleet in fleets], theme.TENTHS),
    ]
    if not is_plain(study):
        rows.append(("Empty hours", [fleet.empty_hours for fleet in fleets], theme.TENTHS))
    if fleets[0].cost is not None:
        rows.append(("Cost", [fleet.cost for fleet in fleets], theme.MONEY))
    rows += [
        ("Missed", means(total.missed for total in totals), theme.PERCENT),
        ("Wait (min)", means(total.wait_min for total in totals), theme.HUNDREDTHS),
        ("Time on board (min)", [each.outcome.ride_min for each in plans], theme.HUNDREDTHS),
    ]
    for label, (one, other), form in rows:
        change = None if one is None or other is None else one - other
        share = round(change / other, 3) if change and other and form != theme.PERCENT else 0
        yield label, [one, other, change], form, f"{share:+.1%}" if share else ""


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
            yield setting.name, [value], form, remark
    yield "xlbus version", [__version__], theme.TEXT, ""


def _parts(estimate: Estimate | None) -> list[Value]:
    return [estimate.mean, estimate.low, estimate.high] if estimate else []


def _table(page: Page, headers: Sequence[str], listed: Iterable[Row]) -> None:
    figures, rows = len(headers) - 1, list(listed)
    page.keep_together(len(rows) + 2)
    page.row += 1
    page.put(0, headers[0], theme.HEADER)
    page.put_row(1, _padded(headers[1:], page.columns - 1), replace(theme.HEADER, align="right"))
    page.row += 1
    for label, values, number_format, remark in rows:
        page.put(0, label, replace(theme.BODY, wrap=len(label) > _WIDTHS[0]))
        if figures == 1 and isinstance(values[0], str) and len(values[0]) > _WIDTHS[1]:
            page.put(1, values[0], replace(theme.PROSE, ruled=True), span=page.columns - 1)
        else:
            style = replace(theme.BODY, number_format=number_format, align="right")
            remarks = _padded([f"   {remark}"] if remark else [], page.columns - 1 - figures)
            page.put_row(1, _padded(values, figures), style)
            page.put_row(1 + figures, remarks, replace(theme.NOTE, ruled=True, wrap=False))
        page.row += 1


def _padded(values: Sequence[Value], length: int) -> list[Value]:
    return [*values, *[None] * (length - len(values))]


def _prose(page: Page, heading: str, sentences: Iterable[str]) -> None:
    for number, sentence in enumerate(sentences):
        if not number:
            page.heading(heading)
        page.text(sentence)
