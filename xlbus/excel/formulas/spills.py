"""The tables that the worksheet functions give. Planners build on their columns, so these stay."""

import textwrap
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from xlbus.excel.formulas.signature import Spill
from xlbus.model.clock import DAY_MIN
from xlbus.model.line import Line
from xlbus.model.timetable import FULL, Pattern
from xlbus.planning.loads import lagged_loads
from xlbus.planning.plans import Plan
from xlbus.report import measures, text, verdict
from xlbus.report.layout import Value
from xlbus.report.tabs.stations import station_columns
from xlbus.simulation.estimates import Estimate
from xlbus.simulation.outcome import Outcome
from xlbus.study.result import Study

_LEAST_LOAD = 5e-4
_LONGEST_TEXT = 255  # with a longer text in an array from VBA, Excel may show only #VALUE!
_FIRST_MEASURES = (
    *(measures.TRIPS, measures.FLEET, measures.BUS_HOURS),
    *(measures.EMPTY_HOURS, measures.BUS_KM, measures.COST),
)
_LAST_MEASURES = measures.PLATFORM_HOURS, measures.COST_A_YEAR


def summary(study: Study) -> Spill:
    """The figures and the verdict, each always in its own row; other sentences; later figures."""
    settings, outcome, street = study.line.settings, study.outcome, study.on_typical_street
    figures: dict[str, Value] = {
        "Target met": study.target_met,
        **{each.label: each.of(study.lead) for each in _FIRST_MEASURES},
        "Group size": settings.group_size,
        "Day-to-day variation": settings.daily_variation,
        "Departure sd (min)": settings.departure_sd_min,
    }
    estimates = {
        "Missed": outcome.total.missed,
        "Missed with typical street values": street.total.missed if street else None,
        "Wait (min)": outcome.total.wait_min,
        "Trips that leave late": outcome.late,
    }
    notes = *verdict.reservations(study), verdict.street(study), text.short_turns(study)
    sentences = [
        ("Verdict", verdict.headline(study)),
        *(("Note", each) for each in notes if each),
        *(("Warning", each) for each in study.warnings),
    ]
    return [
        ["Item", "Value", "Low", "High"],
        *([item, value, None, None] for item, value in figures.items()),
        *([item, *_interval(estimate)] for item, estimate in estimates.items()),
        *(
            [item, part, None, None]
            for item, sentence in sentences
            for part in textwrap.wrap(sentence, _LONGEST_TEXT, break_on_hyphens=False)
        ),
        *([each.label, each.of(study.lead), None, None] for each in _LAST_MEASURES),
    ]


def frequencies(line: Line, plan: Plan) -> Spill:
    tables = []
    for own in plan.frequencies_by_direction:
        rows: list[list[Value]] = [["Start", "End", "Buses an hour", "Headway (min)"]]
        for each in own:
            headway = 60 / each.per_hour if each.per_hour else None
            rows.append([each.start / DAY_MIN, each.end / DAY_MIN, each.per_hour, headway])
        tables.append(rows)
    return by_direction(_names(line), tables)


def departures(line: Line, plan: Plan) -> Spill:
    """Each direction's trips. Without a Pattern, a short turn would pass for a full trip."""
    has_short_turns = any(pattern.name != FULL for pattern in plan.timetable.patterns)
    tables = []
    for number in range(len(line.directions)):
        trips = plan.timetable.in_direction(number)
        vehicles = [trip.vehicle for trip in trips]
        table = headways(trips.departures.tolist(), [trip.pattern for trip in trips])
        table = _with_column(table, "Vehicle", vehicles)
        if has_short_turns:
            table = _with_column(table, "Pattern", [trip.pattern.name for trip in trips])
        tables.append(table)
    return by_direction(_names(line), tables)


def blocks(line: Line, plan: Plan) -> Spill:
    """Every trip, by vehicle, with the empty run that follows it."""
    minutes = line.run_min(plan.timetable).tolist(), plan.fleet.empty_runs.minutes.tolist()
    days = sorted(zip(plan.timetable, *minutes, strict=True), key=lambda each: each[0].vehicle)
    table: list[list[Value]] = [
        ["Vehicle", "Pattern", "From", "To", "Departure", "Arrival", "Then empty (min)"]
    ]
    for (direction, pattern, departure, vehicle), run, empty in days:
        names = line.directions[direction].route.names
        ends = names[pattern.first], names[pattern.last]
        times = departure / DAY_MIN, (departure + run) / DAY_MIN
        table.append([vehicle, pattern.name, *ends, *times, empty])
    directions = [line.directions[trip.direction].name for trip, *_ in days]
    return _with_column(table, "Direction", directions) if line.is_two_way else table


def stations(line: Line, outcome: Outcome) -> Spill:
    columns = station_columns(line, outcome)
    header = [column.header.replace("Wait", "Wait (min)") for column in columns]
    return [header, *zip(*(column.values for column in columns), strict=True)]


def loads(line: Line) -> Spill:
    """Each direction's periods, with a column for every segment of either."""
    segments = [
        (number, f"{here} → {there}")
        for number, direction in enumerate(line.directions)
        for here, there in pairwise(direction.route.names)
    ]
    length, tables = line.settings.period_min / DAY_MIN, []
    for number, direction in enumerate(line.directions):
        by_period = lagged_loads(direction).T
        busiest = by_period.max(axis=1)
        first, last = np.flatnonzero(busiest >= min(_LEAST_LOAD, busiest.max()))[[0, -1]].tolist()
        rows: list[list[Value]] = [["Start", "End", *(name for _, name in segments)]]
        for period in range(first, last + 1):
            own = iter(by_period[period].tolist())
            figures = (next(own) if owner == number else None for owner, _ in segments)
            rows.append([period * length, (period + 1) * length, *figures])
        tables.append(rows)
    return by_direction(_names(line), tables)


def headways(times: Sequence[float], patterns: Sequence[Pattern] = ()) -> Spill:
    """Each departure, with the minutes since the last one on its pattern."""
    rows: list[list[Value]] = [["Trip", "Departure", "Headway (min)"]]
    latest: dict[Pattern | None, float] = {}
    for trip, time in enumerate(times):
        pattern = patterns[trip] if patterns else None
        headway = round((time - latest[pattern]) * 60) / 60 if pattern in latest else None
        rows.append([trip + 1, time / DAY_MIN, headway])
        latest[pattern] = time
    return rows


def by_direction(names: Sequence[str], tables: Iterable[Spill]) -> Spill:
    """One direction's table as it is. Two are stacked, with a last column that names them."""
    if len(names) == 1:
        return next(iter(tables))
    first, *others = (
        _with_column(table, "Direction", [name] * (len(table) - 1))
        for name, table in zip(names, tables, strict=True)
    )
    return [*first, *(row for table in others for row in table[1:])]


def _with_column(table: Spill, heading: str, values: Sequence[Value]) -> Spill:
    return [[*row, value] for row, value in zip(table, [heading, *values], strict=True)]


def _names(line: Line) -> list[str]:
    return [direction.name for direction in line.directions]


def _interval(estimate: Estimate | None) -> list[Value]:
    return [estimate.mean, estimate.low, estimate.high] if estimate else [None] * 3
