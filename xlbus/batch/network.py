"""The network workbook: a row for each route, and their totals."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import xlbus
from xlbus.batch.rows import Figures, Overrides, Row, by_day_type
from xlbus.model.words import counted
from xlbus.network.year import mean, weights
from xlbus.report import measures, theme
from xlbus.report.layout import Area, Tab, Value
from xlbus.report.measures import Measure
from xlbus.report.table import Column, Page

_LONGEST_MESSAGE = 600
_MESSAGE_WIDTH = 60
_NOTE = (
    "Fleet is the peak vehicles. Missed is the pass-ups: the share of riders who do not board the"
    " first bus that comes; Low and High are its"
    " confidence interval. A row covers both directions of a route that has two, and each must meet"
    " the target. Totals cover the routes that were planned, and add their fleets as if no"
    " bus served two rows. The total's shares and wait are means over all riders, which makes its"
    " interval err on the wide side."
)
_SEVERAL_DAY_TYPES = (
    "The total's trips, fleet, hours and riders are those of the day type that has most of each."
    " Its shares and wait are over the year."
)


def network_tab(rows: Sequence[Row], overrides: Overrides, notice: str | None = None) -> Tab:
    columns = _columns(rows)
    printed = len(columns)
    page = Page("Network", "Network", printed)
    all_well = all(row.status == "ok" for row in rows)
    page.text(headline(rows), theme.GOOD_NEWS if all_well else theme.BAD_NEWS)
    if notice:
        page.text(notice, theme.BAD_NEWS)
    page.row += 1
    table = page.table([*columns, *_details(rows)], total=True)
    page.keep_in_view(table)
    page.tab.widths[printed - 1] = _MESSAGE_WIDTH
    page.row += 1
    page.text(_NOTE, theme.NOTE)
    if len(by_day_type(_planned(rows))) > 1:
        page.text(_SEVERAL_DAY_TYPES, theme.NOTE)
    page.text(made_by(overrides), theme.NOTE)
    return replace(page.finished(), printed=Area(0, 0, page.row, printed))


def made_by(overrides: Overrides) -> str:
    changes = "".join(f" For every route, {name} = {value}." for name, value in overrides)
    return f"Made by xlbus {xlbus.__version__}.{changes}"


def headline(rows: Sequence[Row]) -> str:
    """The batch in a line: `Planned 3 of 4 routes: 310 trips and 52 buses. 1 failed.`"""
    planned = _planned(rows)
    statuses = Counter(row.status for row in rows)
    text = f"Planned {len(planned):,} of {counted(len(rows), 'route')}"
    if planned:
        trips, buses = (_most_a_day(planned, key) or 0 for key in ("trips", "fleet"))
        text += f": {counted(trips, 'trip')} and {counted(buses, 'bus', 'buses')}"
        text += " on the busiest day" if len(by_day_type(planned)) > 1 else ""
    troubles = [
        (statuses["misses target"], "misses its target", "miss their targets"),
        (sum(each.has_poor_fit for each in planned), "has a poor fit", "have a poor fit"),
        (statuses["failed"], "failed", "failed"),
        (statuses["not run"], "was not run", "were not run"),
    ]
    return ". ".join([text, *(counted(*trouble) for trouble in troubles if trouble[0])]) + "."


def _columns(rows: Sequence[Row]) -> list[Column]:
    planned = _planned(rows)
    day_types = [Column("Day type", [*_each(rows, "day_type"), None])]

    def share(header: str, field: str) -> Column:
        values = [*_each(rows, field), _mean(planned, field, "riders")]
        return Column(header, values, theme.PERCENT)

    wait, worst = measures.WAIT, measures.WORST_HOUR
    names = [row.figures.route if row.figures else row.path.name for row in rows]
    return [
        Column("Route", [*names, "Total"]),
        *(day_types if len(by_day_type(planned)) > 1 else []),
        Column("Status", [*(row.status for row in rows), None]),
        _added(rows, measures.TRIPS),
        _added(rows, measures.FLEET),
        _added(rows, measures.PLATFORM_HOURS),
        _added(rows, measures.RIDERS),
        share(measures.MISSED.label, measures.MISSED.key),
        share("Low", "missed_low"),
        share("High", "missed_high"),
        Column("Allowed", [*_each(rows, "allowed_missed"), None], theme.PERCENT),
        Column(worst.label, [*_each(rows, worst.key), None], worst.unit.in_cell),
        Column(
            wait.label,
            [*_each(rows, wait.key), _mean(planned, wait.key, "boarded")],
            f"{wait.unit.in_cell}_0_0_0",  # clear of the text on its right
        ),
        Column("Message", [*map(_message, rows), None]),
    ]


def _details(rows: Sequence[Row]) -> list[Column]:
    """The columns to the right of what is printed, where they don't shrink the page."""
    return [
        Column("Result", [*(row.file for row in rows), None]),
        Column("Input", [*(str(row.path) for row in rows), None]),
        Column("Method", [*_each(rows, "method"), None]),
        Column("Directions", [*_each(rows, "directions"), None], theme.COUNT),
        _added(rows, measures.BUS_HOURS),
        _added(rows, measures.COST),
        _added(rows, measures.COST_A_YEAR),
    ]


def _each(rows: Sequence[Row], field: str) -> list[Value]:
    return [getattr(row.figures, field, None) for row in rows]


def _planned(rows: Sequence[Row]) -> list[Figures]:
    return [row.figures for row in rows if row.figures]


def _added(rows: Sequence[Row], measure: Measure) -> Column:
    """A column with its total, which is blank unless every planned route has the figure."""
    add = _sum if measure is measures.COST_A_YEAR else _most_a_day
    total = add(_planned(rows), measure.key)
    return Column(measure.label, [*_each(rows, measure.key), total], measure.unit.in_cell)


def _sum(planned: Sequence[Figures], field: str) -> float | None:
    figures = [getattr(each, field) for each in planned]
    return sum(figures) if figures and None not in figures else None


def _most_a_day(planned: Sequence[Figures], field: str) -> float | None:
    if _sum(planned, field) is None:
        return None
    return max(_sum(group, field) or 0 for group in by_day_type(planned))


def _mean(planned: Sequence[Figures], field: str, riders: str) -> float | None:
    days = zip(weights([each.route_day for each in planned]), planned, strict=True)
    return mean((getattr(each, field), count * getattr(each, riders)) for count, each in days)


def _message(row: Row) -> str | None:
    if row.is_waiting:
        return "The batch stopped first. Run it again."
    text = " ".join((row.figures.warnings if row.figures else row.failure or "").splitlines())
    if len(text) > _LONGEST_MESSAGE:
        return f"{text[:_LONGEST_MESSAGE]}… (xlbus run on this input gives it all.)"
    return text or None
