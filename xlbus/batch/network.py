"""The network workbook: a row for each route, and their totals."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import xlbus
from xlbus.batch.rows import Figures, Overrides, Row
from xlbus.model.words import counted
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


def network_tab(rows: Sequence[Row], overrides: Overrides) -> Tab:
    columns = _columns(rows)
    printed = len(columns)
    page = Page("Network", "Network", printed)
    all_well = all(row.status == "ok" for row in rows)
    page.text(headline(rows), theme.GOOD_NEWS if all_well else theme.BAD_NEWS)
    page.row += 1
    table = page.table([*columns, *_details(rows)], total=True)
    page.keep_in_view(table)
    page.tab.widths[printed - 1] = _MESSAGE_WIDTH
    page.row += 1
    page.text(_NOTE, theme.NOTE)
    changes = "".join(f" For every route, {name} = {value}." for name, value in overrides)
    page.text(f"Made by xlbus {xlbus.__version__}.{changes}", theme.NOTE)
    return replace(page.finished(), printed=Area(0, 0, page.row, printed))


def headline(rows: Sequence[Row]) -> str:
    """The batch in a line: `Planned 3 of 4 routes: 310 trips and 52 buses. 1 failed.`"""
    planned = [row.figures for row in rows if row.figures]
    statuses = Counter(row.status for row in rows)
    text = f"Planned {len(planned):,} of {counted(len(rows), 'route')}"
    if planned:
        trips = counted(sum(each.trips for each in planned), "trip")
        text += f": {trips} and {counted(sum(each.fleet for each in planned), 'bus', 'buses')}"
    troubles = [
        (statuses["misses target"], "misses its target", "miss their targets"),
        (sum(each.has_poor_fit for each in planned), "has a poor fit", "have a poor fit"),
        (statuses["failed"], "failed", "failed"),
        (statuses["not run"], "was not run", "were not run"),
    ]
    return ". ".join([text, *(counted(*trouble) for trouble in troubles if trouble[0])]) + "."


def _columns(rows: Sequence[Row]) -> list[Column]:
    planned = [row.figures for row in rows if row.figures]

    def share(header: str, field: str) -> Column:
        values = [*_each(rows, field), _mean(planned, field, "riders")]
        return Column(header, values, theme.PERCENT)

    wait, worst = measures.WAIT, measures.WORST_HOUR
    names = [row.figures.route if row.figures else row.path.name for row in rows]
    return [
        Column("Route", [*names, "Total"]),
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


def _added(rows: Sequence[Row], measure: Measure) -> Column:
    """A column with its total, which is blank unless every planned route has the figure."""
    figures = [getattr(row.figures, measure.key) for row in rows if row.figures]
    total = sum(figures) if figures and None not in figures else None
    return Column(measure.label, [*_each(rows, measure.key), total], measure.unit.in_cell)


def _mean(planned: Sequence[Figures], field: str, weight: str) -> float | None:
    pairs = [(getattr(figures, field) or 0, getattr(figures, weight)) for figures in planned]
    total = sum(riders for _, riders in pairs)
    return sum(value * riders for value, riders in pairs) / total if total else None


def _message(row: Row) -> str | None:
    if row.is_waiting:
        return "The batch stopped first. Run it again."
    text = " ".join((row.figures.warnings if row.figures else row.failure or "").splitlines())
    if len(text) > _LONGEST_MESSAGE:
        return f"{text[:_LONGEST_MESSAGE]}… (xlbus run on this input gives it all.)"
    return text or None
