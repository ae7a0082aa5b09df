"""Today against the plan, and what both rest on."""

from dataclasses import replace

from xlbus.report import theme
from xlbus.report.layout import Tab
from xlbus.report.schedule.figures import bus_assumptions, driver_assumptions, figures, verdict
from xlbus.report.table import Page
from xlbus.scheduling.schedule import Schedule

_WIDTHS = 20, 13, 13, 13, 50
_CAUTION = (
    "Today's blocks are measured under the same assumptions. A saving is real only as far as the"
    " depot, the empty runs and the vehicle types are the agency's own."
)


def summary(schedule: Schedule) -> Tab:
    service = schedule.service
    page = Page("Summary", service.name, len(_WIDTHS), landscape=False)
    page.tab.widths = dict(enumerate(_WIDTHS))
    page.text(verdict(schedule), theme.GOOD_NEWS)
    page.heading("Today against the plan" if schedule.today else "The plan")
    page.put(0, "Measure", theme.HEADER)
    page.put_row(1, ["Today", "Plan", "Change"], replace(theme.HEADER, align="right"))
    page.put(4, "What it counts", replace(theme.HEADER, align="center"))
    for figure in figures(schedule):
        page.row += 1
        form = figure.number_format
        page.put(0, figure.label, theme.BODY)
        page.put_row(1, [figure.today, figure.plan], replace(theme.BODY, number_format=form))
        page.put(3, figure.change, replace(theme.BODY, number_format=f"+{form};-{form};{form}"))
        page.put(4, figure.meaning, replace(theme.NOTE, ruled=True, align="center"))
    page.row += 1
    page.heading("What it rests on")
    page.text(bus_assumptions(service))
    page.text(driver_assumptions(service))
    if schedule.today:
        page.text(_CAUTION)
    if warnings := schedule.warnings:
        page.heading("Warnings")
        for warning in warnings:
            page.text(warning)
    return page.finished()
