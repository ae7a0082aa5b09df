"""A schedule as result tabs, as JSON and as text."""

from xlbus.report.layout import Tab
from xlbus.report.schedule.days import blocks, driver_sheets, duties
from xlbus.report.schedule.summary import summary
from xlbus.scheduling.schedule import Schedule


def schedule_tabs(schedule: Schedule) -> list[Tab]:
    return [summary(schedule), blocks(schedule), duties(schedule), *driver_sheets(schedule)]
