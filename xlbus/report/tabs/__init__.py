"""The result tabs, a file for each."""

from xlbus.report.layout import Tab
from xlbus.report.tabs.blocks import blocks
from xlbus.report.tabs.bunching import bunching
from xlbus.report.tabs.comparison import comparison
from xlbus.report.tabs.departures import departures
from xlbus.report.tabs.frequencies import frequencies
from xlbus.report.tabs.loads import loads
from xlbus.report.tabs.stations import stations
from xlbus.report.tabs.summary import summary
from xlbus.report.tabs.trade_off import trade_off
from xlbus.study.result import Study


def result_tabs(study: Study) -> list[Tab]:
    makers = [summary, frequencies, departures, blocks, stations, loads, bunching, comparison]
    return [make(study) for make in makers + ([trade_off] if study.trade_off else [])]
