"""What riders meet at each station."""

from collections.abc import Sequence

from xlbus.model.line import Line
from xlbus.model.words import target
from xlbus.report import theme
from xlbus.report.layout import Axis, Chart, Pen, Tab
from xlbus.report.table import Column
from xlbus.report.tabs.parts import interval, page_for, sections
from xlbus.simulation.outcome import Measures, Outcome
from xlbus.study.result import Study

_COLUMNS = 11


def station_columns(line: Line, outcome: Outcome) -> list[Column]:
    """Every station and total in one table. With two directions, a last column names each."""
    rows = [
        (name, place, direction.name)
        for direction, own in zip(line.directions, outcome.directions, strict=True)
        for name, place in zip(
            [*direction.route.names, "Total"], [*own.stations, own.total], strict=True
        )
    ]
    both = [("Total", outcome.total, "both")] if line.is_two_way else []
    names, places, labels = zip(*rows, *both, strict=True)
    return _columns(names, places) + ([Column("Direction", labels)] if line.is_two_way else [])


def stations(study: Study) -> Tab:
    settings = study.line.settings
    confidence = target(settings.confidence)
    note = (
        "By stop. Missed: pass-ups, the riders who don't board the first bus that comes. Refused:"
        f" attempts to board that fail. Wait: minutes."
        f" Low and high bound the {confidence} confidence interval."
    )
    page = page_for(study, "Stations", note, _COLUMNS)
    bound = Pen(theme.LIGHT_BLUE, width=1.25)
    pens = bound, bound, Pen(theme.NAVY, markers=True), Pen(theme.ORANGE, width=1.5, dashed=True)
    title = f"Riders who miss their first bus, with the {confidence} interval"
    axes = Axis(""), Axis("Missed", "0.0%", low=0)
    for own in sections(page, study):
        places = [*own.outcome.stations, own.outcome.total]
        columns = _columns([*own.direction.route.names, "Total"], places)
        table = page.table(columns, total=True)
        if not study.line.is_two_way:
            page.keep_in_view(table)
        names, _, missed, *bounds = (
            Column(c.header, c.values[:-2], c.number_format) for c in columns[:5]
        )
        allowed = Column("Allowed", [settings.allowed_missed] * len(names.values), theme.PERCENT)
        source = page.aside([names, *bounds, missed, allowed], table.row)
        page.tab.charts.append(Chart("line", title, source, page.frame(22), *axes, pens))
    return page.finished()


def _columns(names: Sequence[str], places: Sequence[Measures]) -> list[Column]:
    return [
        Column("Station", names),
        Column("Riders", [place.riders for place in places], theme.COUNT),
        *interval("Missed", [place.missed for place in places], theme.PERCENT),
        *interval("Refused", [place.refused for place in places], theme.PERCENT),
        *interval("Wait", [place.wait_min for place in places], theme.HUNDREDTHS),
    ]
