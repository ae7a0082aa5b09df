"""What more or fewer trips, or buses, would do."""

from xlbus.model.words import counted, percent
from xlbus.report import theme
from xlbus.report.layout import Axis, Chart, Pen, Tab
from xlbus.report.measures import BUS_HOURS, FLEET, PLATFORM_HOURS, RIDERS_MISSED, TRIPS, WAIT
from xlbus.report.table import Column
from xlbus.report.tabs.parts import column_of, further_columns, interval, page_for
from xlbus.study.result import Scored, Study
from xlbus.study.trade_off import is_by_buses


def trade_off(study: Study) -> Tab:
    plans = [each.plan for each in study.trade_off]
    totals = [each.outcome.total for each in study.trade_off]
    trips, fleet, wait = (column_of(each, study.trade_off) for each in (TRIPS, FLEET, WAIT))
    if is_by_buses(study.line, study.plan):
        varied, other, stride, gain = fleet, trips, 1, _one_more_bus(study)
        changes = [plan.fleet.size - study.plan.fleet.size for plan in plans]
        made = "but the plan's own has its trips, timed to miss the fewest riders with that fleet"
    else:
        varied, other, stride, gain = trips, fleet, 10, _ten_more_trips(study)
        changes = [plan.trips - study.plan.trips for plan in plans]
        made = f"is planned afresh by {study.plan.method}"
    missed = interval("Missed", [total.missed for total in totals], theme.PERCENT)
    columns = [
        varied,
        Column("Against the plan", changes, "+0;-0;0"),
        other,
        column_of(BUS_HOURS, study.trade_off),
        *missed,
        column_of(RIDERS_MISSED, study.trade_off),
        wait,
        Column(
            "Target", ["met" if each.outcome.target_met else "not met" for each in study.trade_off]
        ),
        *further_columns(study.trade_off, study.line),
    ]
    note = f"Each row {made}, and simulated on the same days."
    if study.line.is_two_way:
        note += (
            " Missed is the whole route's, but each direction must meet the target by itself: a row"
            " under the Allowed line may still be not met."
        )
    page = page_for(study, "Trade-off", note, len(columns))
    page.text(gain, theme.GOOD_NEWS)
    page.row += 1
    table = page.table(columns)
    page.keep_in_view(table, columns=0)
    allowed = Column("Allowed", [study.line.settings.allowed_missed] * len(plans), theme.PERCENT)
    least, most = (int(varied.values[end] or 0) // stride * stride for end in (0, -1))
    step = 1 if varied is fleet and most - least < 10 else None  # or ticks fall on half buses
    x = Axis(varied.header, "0", least, most + stride, step)
    pens = [Pen(theme.NAVY, markers=True), Pen(theme.ORANGE, width=1.5, dashed=True)]
    for title, series, y in [
        ("Riders who miss their first bus", [missed[0], allowed], Axis("Missed", "0.0%", low=0)),
        ("Mean wait", [wait], Axis("Minutes", "0.0", low=0)),
    ]:
        source = page.aside([varied, *series], table.row)
        page.tab.charts.append(
            Chart("scatter", title, source, page.frame(18), x, y, pens[: len(series)])
        )
    return page.finished()


def _ten_more_trips(study: Study) -> str:
    more = [each for each in study.trade_off if 0 < each.plan.trips - study.plan.trips <= 10]
    if not more:
        return "The limits leave no room for more trips."
    plan = more[-1].plan
    if not (effect := _effect(study, more[-1])):
        return "Too few riders come to tell what more trips would buy."
    if _misses_more(study, more[-1]) and plan.fleet.size == study.line.settings.fleet:
        return "More trips would not help: to fit them in, the fleet must run at the wrong times."
    hours = PLATFORM_HOURS.text(study.lead), PLATFORM_HOURS.text(more[-1])
    return (
        f"{counted(plan.trips - study.plan.trips, 'more trip')} would take {effect}. Platform"
        f" hours would go from {hours[0]} to {hours[1]}, on a fleet of {plan.fleet.size}."
    )


def _one_more_bus(study: Study) -> str:
    size = study.plan.fleet.size
    more = next((each for each in study.trade_off if each.plan.fleet.size > size), None)
    if more is None or _misses_more(study, more):
        return "One more bus would buy nothing at this number of trips: no better timing was found."
    if not (effect := _effect(study, more)):
        return "Too few riders come to tell what one more bus would buy."
    buses = counted(more.plan.fleet.size - size, "more bus", "more buses")
    hours = round(PLATFORM_HOURS.change(study.lead, more) or 0, 1)
    running = f"{abs(hours):,.1f} {'fewer' if hours < 0 else 'more'} platform hours"
    return f"With the same trips, {buses} would take {effect}{f', for {running}' if hours else ''}."


def _misses_more(study: Study, other: Scored) -> bool:
    now, then = study.outcome.total.missed, other.outcome.total.missed
    return bool(now and then and then.mean > now.mean)


def _effect(study: Study, other: Scored) -> str | None:
    """What another plan would do for riders, or None if there are too few to tell."""
    now, then = study.outcome.total, other.outcome.total
    if not (now.missed and then.missed and now.wait_min and then.wait_min):
        return None
    return (
        f"missed from {percent(now.missed.mean)} to {percent(then.missed.mean)}, and the wait from"
        f" {now.wait_min.mean:.2f} to {then.wait_min.mean:.2f} min"
    )
