"""The real result tabs, with every kind of chart that they use."""

from dataclasses import replace

import pytest

from tests.files.support import assert_sound, audit, loaded, parts
from tests.reports.support import EXPRESS, FEW, FULL, SHORT, abc
from tests.support import shared
from xlbus.files import new_workbook, with_results
from xlbus.inputs import read_source
from xlbus.inputs.files.sources import Source
from xlbus.inputs.origin import Origin
from xlbus.report.tabs import result_tabs
from xlbus.study import compare, score
from xlbus.xlsx.graft import graft

SOURCE = Source("Line", new_workbook(None))


@pytest.fixture(scope="module")
def reading():
    return read_source(SOURCE, [("Method", "riano"), ("Replications", "4")])


@pytest.fixture(scope="module")
def tabs(reading):
    return result_tabs(compare(reading.line))


def values(data, tabs):
    book = loaded(data)
    return [
        [(cell.value, cell.number_format) for row in book[tab.name] for cell in row] for tab in tabs
    ]


def test_grafted_and_drawn_results_are_the_same_and_pass_the_audit(reading, tabs, tmp_path):
    grafted = with_results(reading.line, tabs)
    drawn = with_results(replace(reading.line, source=Origin(entries=reading.entries)), tabs)
    assert values(grafted, tabs) == values(drawn, tabs)
    assert audit(grafted, tmp_path) == audit(drawn, tmp_path) == []
    assert graft(grafted, tabs) == grafted


def test_results_for_two_directions_and_patterns_pass_the_audit(tmp_path):
    line = abc([(0, FULL, 360), (0, SHORT, 430), (1, EXPRESS, 500)], back=FEW, cost_per_bus=1)
    assert audit(graft(new_workbook(None), result_tabs(score(line))), tmp_path) == []


def test_results_pass_the_audit_in_a_workbook_saved_by_excel(tabs, tmp_path):
    data = graft(shared("published/excel/textbox05.xlsx").read_bytes(), tabs)
    assert audit(data, tmp_path) == []
    assert_sound(data)
    charts = [part for part in parts(data) if part.startswith("xl/charts/chart")]
    assert len(charts) == 1 + sum(len(tab.charts) for tab in tabs)
