"""The parsers that tabs, exports and feeds share: dates, days and headings."""

from contextlib import suppress
from datetime import date

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.inputs.sample import flows, read, rows, tabs, warned
from xlbus.fitting.exports.headings import recognised
from xlbus.fitting.exports.values import Calendar
from xlbus.inputs.cells import times
from xlbus.inputs.cells.days import days_named
from xlbus.inputs.cells.roles import role_of
from xlbus.inputs.findings import CellError
from xlbus.inputs.layout.headers import header_in
from xlbus.inputs.layout.selection import Condition
from xlbus.inputs.tables import TABLES

SPELLINGS = (
    *("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%Y%m%d", "%d-%b-%y", "%B %d %Y"),
    *("%a %d %b %Y", "%m/%d/%y 0:00", "%d de marzo de %Y", "%Y/%m/%d"),
)


def dated(spelling):
    """Thursday 6 to Monday 10 March, each with as many riders as its day of the month."""
    days = (f"{date(2025, 3, day):{spelling}},6:00,7:00,Norte,Sur,{day}" for day in range(6, 11))
    return tabs(Demand=rows(f"Date,Start,End,Origin,Destination,Riders; {'; '.join(days)}"))


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_weekends_are_noticed_in_every_spelling_of_a_date(spelling):
    assert warned(read(dated(spelling)), "mixed with 2 at a weekend")


@pytest.mark.parametrize(
    ("where", "days"),
    [
        ("Day type=Weekday", [6, 7, 10]),
        ("Day type=Sun-Thu", [6, 9, 10]),
        ("Date=2025-03-07..2025-03-08,10 March 2025", [7, 8, 10]),
    ],
)
def test_use_rows_where_picks_dates_as_it_does_in_an_export(where, days):
    line = read(dated("%m/%d/%Y"), [("Use rows where", where)])
    assert flows(line) == {(360, 420, 0, 3): pytest.approx(sum(days) / len(days))}


@pytest.mark.parametrize(
    ("label", "days"),
    [
        ("Sun-Thu", {6, 0, 1, 2, 3}),
        ("lunes a viernes", set(range(5))),
        ("Sat & Sun", {5, 6}),
        ("2-Saturdays", {5}),
        ("Sunday/Holiday", {6, 7}),
        ("Sun Valley", set()),
    ],
)
def test_days(label, days):
    assert days_named(label) == days


def test_a_tab_knows_the_headings_of_an_export():
    counts = rows("Station,Hour,Einsteiger,Aussteiger; Norte,6,9,0; Sur,6,0,9")
    assert sum(flows(read(tabs(Demand=None, Counts=counts))).values()) == 9


PIECES = (
    "0|7|12|24|59|60|99|2025|20250303|45000|1e9|:|.|,|-|/|..|+|T|Z|h|am|p.m.|²|٣|(|)|%|ß|İ|\0| "
    "|Mar|Sun|to|late|hr|min|route|id|date|on|time|stop"
)
TEXTS = st.lists(st.sampled_from(PIECES.split("|")) | st.text(max_size=2), max_size=9).map("".join)


@settings(max_examples=80, deadline=None, derandomize=True)
@given(st.lists(TEXTS, min_size=1, max_size=4))
def test_no_text_gives_a_traceback(texts):
    for text in texts:
        for parser in times.clock_time, times.period, times.time_of_timestamp, times.duration:
            with suppress(CellError):
                parser(text)
        role_of(text, texts)
        Condition("Date", (text,)).matches(texts)
    recognised(texts, {})
    header_in(texts, TABLES["counts"])
    Calendar().dates(pl.Series(texts))
    minutes = Calendar().times(pl.Series(texts), is_real=True)["minutes"]
    assert minutes.drop_nulls().is_between(0, 48 * 60).all()
