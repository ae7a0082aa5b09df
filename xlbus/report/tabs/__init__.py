"""The result tabs, a file for each."""

from xlbus.report.layout import Tab
from xlbus.report.tabs.before_and_after import before_and_after
from xlbus.report.tabs.blocks import blocks
from xlbus.report.tabs.bunching import bunching
from xlbus.report.tabs.comparison import comparison
from xlbus.report.tabs.departures import departures
from xlbus.report.tabs.frequencies import frequencies
from xlbus.report.tabs.loads import loads
from xlbus.report.tabs.public_timetable import public_timetable
from xlbus.report.tabs.stations import stations
from xlbus.report.tabs.summary import summary
from xlbus.report.tabs.trade_off import trade_off
from xlbus.study.result import Study


def result_tabs(study: Study) -> list[Tab]:
    details = frequencies, departures, blocks, stations, loads, bunching, comparison
    return [
        summary(study),
        *([before_and_after(study, study.today)] if study.today else []),
        public_timetable(study),
        *(make(study) for make in details),
        *([trade_off(study)] if study.trade_off else []),
    ]
