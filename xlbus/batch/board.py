"""The page for a board: today against the plan, for the year and by route and day type."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from xlbus.batch.network import made_by
from xlbus.batch.rows import Figures, Overrides, by_day_type, planned_year, todays_year
from xlbus.batch.verdict import gains_and_losses, verdict, wait_change
from xlbus.model.words import counted
from xlbus.network.year import Day, Year
from xlbus.report import theme
from xlbus.report.layout import Axis, Chart, Pen, Tab, Value
from xlbus.report.measures import COST_A_YEAR, COUNT, FLEET, MINUTES, MISSED, PLATFORM_HOURS, WAIT
from xlbus.report.table import Column, Page

if TYPE_CHECKING:
    from xlbus.network.sharing import Shared

_COLUMNS = 11
_YEAR = (  # the label and the unit of each field of a Year
    ("Buses", FLEET.unit),
    ("Platform hours a year", COUNT),
    (COST_A_YEAR.label, COST_A_YEAR.unit),
    (WAIT.plain_label, WAIT.unit),
    ("Riders left behind", MISSED.unit),
)
_BY_ROUTE = (
    ("Buses", FLEET),
    ("Hours", PLATFORM_HOURS),
    ("Left behind", MISSED),
    ("Wait (min)", WAIT),
)
_ESTIMATES = (
    "The other rows are chosen from the plans made for this budget. Planned for itself, another"
    " budget may do a little better."
)
_NOTE = (
    "Today is the Timetable tabs, simulated on the same days as the plan and with the same riders:"
    " a change of service is not taken to win or lose any. Buses are the routes' peak vehicles"
    " added up, on the day type that needs most, and none serves two routes. Hours are platform"
    " hours, from pull-out to pull-in. Riders left behind do not board the first bus that comes."
)


def board_tab(routes: Sequence[Figures], shared: "Shared | None", overrides: Overrides) -> Tab:
    page = Page("Board", "The network: today and the plan", _COLUMNS, landscape=False)
    is_well = all(each.target_met and not each.has_poor_fit for each in routes)
    page.text(verdict(routes, shared), theme.GOOD_NEWS if is_well else theme.BAD_NEWS)
    page.heading("The year")
    _year(page, planned_year(routes), todays_year(routes), shared)
    if sentences := gains_and_losses(routes):
        page.heading("Who gains and who loses")
        for sentence in sentences:
            page.text(sentence)
    for group in by_day_type(routes):
        _day_type(page, group)
    if shared and any(shared.nearby.values()):
        _nearby(page, shared, todays_year(routes))
    page.row += 1
    page.text(_NOTE, theme.NOTE)
    page.text(made_by(overrides), theme.NOTE)
    page.tab.widths.update(dict.fromkeys(range(1, _COLUMNS), 11.5))
    return page.finished()


def _year(page: Page, plan: Year, today: Year | None, shared: "Shared | None") -> None:
    rows: dict[str, Sequence[Value]] = {}
    if shared:
        rows["Budget"] = (*shared.budget, None, None)
    if today:
        rows["Today"] = today
    rows["Plan"] = plan
    known = [place for place, value in enumerate(plan) if value is not None]
    page.table([Column("", list(rows)), *_year_columns(list(rows.values()), known)], total=True)
    if today:
        page.put(0, "Change", theme.BODY)
        for column, place in enumerate(known, start=1):
            unit = _YEAR[place][1]
            change = round(plan[place] or 0, unit.digits) - round(today[place] or 0, unit.digits)
            style = replace(theme.BODY, number_format=unit.change_in_cell)
            page.put(column, round(change, unit.digits), style)
        page.row += 1


def _year_columns(years: Sequence[Sequence[Value]], places: Sequence[int]) -> list[Column]:
    return [
        Column(_YEAR[place][0], [year[place] for year in years], _YEAR[place][1].in_cell)
        for place in places
    ]


def _day_type(page: Page, routes: Sequence[Figures]) -> None:
    """A day's routes, from the one that gains most to the one that loses most."""
    routes = sorted(routes, key=lambda each: wait_change(each.today, each.day) or 0)
    counts = {each.days_a_year for each in routes}
    days = counts.pop() if len(counts) == 1 else None
    page.keep_together(min(len(routes), 10) + 5)
    page.heading(routes[0].day_type + (f": {counted(days, 'day')} a year" if days else ""))
    plans, todays = [each.day for each in routes], [each.today for each in routes]
    plans.append(Day.of_all(plans))
    todays.append(Day.of_all([day for day in todays if day]) if all(todays) else None)
    columns = [
        Column("Route", [*(each.route for each in routes), "All routes"]),
        Column("Riders a day", [day.riders for day in plans], theme.COUNT),
    ]
    sides: dict[str, Sequence[Day | None]] = {"today": todays} if any(todays) else {}
    sides["plan"] = plans
    for label, measure in _BY_ROUTE:
        for side, own in sides.items():
            values = [getattr(day, measure.key, None) for day in own]
            columns.append(Column(f"{label}\n{side}", values, measure.unit.in_cell))
    if any(todays):
        changes = list(map(wait_change, todays, plans))
        columns.append(Column("Change in wait", changes, MINUTES.change_in_cell))
    page.table(columns, total=True)


def _nearby(page: Page, shared: "Shared", today: Year | None) -> None:
    """What a smaller or a larger budget would buy."""
    years = {share: year for share, year in shared.nearby.items() if year}
    page.keep_together(len(years) + 26)
    page.heading("With a smaller or a larger budget")
    if shared.budget.fleet and not shared.budget.is_only_buses:
        page.text(f"Each row keeps within {counted(shared.budget.fleet, 'bus', 'buses')}.")
    if short := [share for share in shared.nearby if share not in years]:
        page.text(f"With {max(short):.0%} of the budget or less, some route misses its target.")
    page.text(_ESTIMATES, theme.NOTE)
    rows = list(years.values())
    known = [place for place, value in enumerate(rows[0]) if value is not None]
    shares = Column("Share of the budget", [f"{share:.0%}" for share in years])
    marked = [place for place, share in enumerate(years) if share == 1]
    table = page.table([shares, *_year_columns(rows, known)], marked=marked)

    points, gaps = [*rows, *([today] if today else [])], [None] * len(rows)
    hours = [year.platform_hours_a_year for year in points]
    chosen = [year.wait_min if share == 1 else None for share, year in years.items()]
    series = [
        ("Least wait", [year.wait_min for year in rows], Pen(theme.LIGHT_BLUE)),
        *([("The plan", chosen, Pen(theme.NAVY, 0, markers=True))] if marked else []),
        *(
            [("Today", [*gaps, today.wait_min], Pen(theme.ORANGE, 0, markers=True))]
            if today
            else []
        ),
    ]
    data = [Column(name, [*waits, None][: len(points)], "0.00") for name, waits, _ in series]
    source = page.aside([Column(_YEAR[1][0], hours, theme.COUNT), *data], table.row)
    least_wait = min(year.wait_min or 0 for year in points)
    x = Axis(_YEAR[1][0], theme.COUNT, _round_under(min(each or 0 for each in hours)))
    y, pens = Axis(WAIT.plain_label, "0.0", int(least_wait * 0.9)), [pen for *_, pen in series]
    title = "Waiting against hours"
    page.tab.charts.append(Chart("scatter", title, source, page.frame(18), x, y, pens))


def _round_under(value: float) -> float:
    """A round number a little under a value, at which an axis may start."""
    step: int = 10 ** max(len(str(int(value))) - 2, 0)
    return value * 0.97 // step * step
