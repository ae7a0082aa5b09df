"""The example that is driven by formulas: a small invented route, and a tab for each function."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

from xlsxwriter import Workbook

from xlbus.inputs.entries import Columns, Entries
from xlbus.report import theme
from xlbus.report.layout import Block, Style, Tab
from xlbus.report.template import input_tabs
from xlbus.xlsx.cells import Formats
from xlbus.xlsx.draw import draw

NAME = "formulas"
LABEL = "A small route, planned by formulas (Windows)"

_STATIONS = ("Hillside", "Market", "College", "Hospital", "Centre")
_RIDERS_A_PAIR = {6: 40, 7: 110, 8: 90, 9: 35}  # by hour
# Wider than the tables, so that a column that is added, such as Turnback, is read too.
_INPUTS = "Settings!$A:$B,Route!$A:$H,'Travel times'!$A:$H,Demand!$A:$H"
_TOP = 3  # the row of each formula, under a title and a note
_WAITING = "Needs the xlbus add-in on Windows"


@dataclass(frozen=True)
class _Showcase:
    tab: str
    note: str
    formula: str
    number_formats: tuple[str, ...]
    left: int = 0
    typed: tuple[Block, ...] = ()
    prose_widths: tuple[int, ...] = ()  # of the first columns, where they hold sentences


def _heads(*labels: str) -> Block:
    return Block(_TOP, 0, [labels], replace(theme.HEADER, align="right"))


_TIME, _TENTHS, _WHOLE = theme.TIME, theme.TENTHS, "0"
_SHOWCASES = (
    _Showcase(
        "Plan in short",
        "The figures, the verdict and any warnings. Shares are fractions.",
        f"=XLBUS_SUMMARY({_INPUTS})",
        (theme.TEXT,) * 4,
        prose_widths=(34, 90),
    ),
    _Showcase(
        "Plan by period",
        "Change Capacity on the Settings tab, and every formula follows.",
        f"=XLBUS_FREQUENCIES({_INPUTS})",
        (_TIME, _TIME, _TENTHS, _TENTHS),
    ),
    _Showcase(
        "Plan by trip",
        "The same plan as on the tab before. It is solved once for all.",
        f"=XLBUS_DEPARTURES({_INPUTS})",
        (_WHOLE, _TIME, _TENTHS, _WHOLE),
    ),
    _Showcase(
        "Plan by bus",
        "The same plan again, as each bus's day.",
        f"=XLBUS_BLOCKS({_INPUTS})",
        (_WHOLE, *[theme.TEXT] * 3, _TIME, _TIME, _TENTHS),
    ),
    _Showcase(
        "Plan simulated",
        "The departures on Plan by trip. Any other column of times will do as well.",
        f"=XLBUS_SIMULATE({_INPUTS},'Plan by trip'!$A$4:$D$1000)",
        (theme.TEXT, theme.COUNT, *[theme.PERCENT] * 6, *[theme.HUNDREDTHS] * 3),
    ),
    _Showcase(
        "My frequencies",
        "Type frequencies on the left, and read their departures on the right.",
        "=XLBUS_TIMETABLE($A$4:$C$100)",
        (_WHOLE, _TIME, _TENTHS),
        left=4,
        typed=(
            _heads("Start", "End", "Buses an hour"),
            Block(
                _TOP + 1, 0, [[6 / 24, 7 / 24], [7 / 24, 9 / 24], [9 / 24, 10 / 24]], Style(_TIME)
            ),
            Block(_TOP + 1, 2, [[5], [10], [4]], Style()),
        ),
    ),
    _Showcase(
        "Segment loads",
        "The riders expected to enter each segment in each period.",
        f"=XLBUS_LOADS({_INPUTS})",
        (_TIME, _TIME, *[theme.COUNT] * 4),
    ),
    _Showcase(
        "Minimum supply",
        "The places that hold each figure on Segment loads, 95% of the time.",
        "=XLBUS_SUPPLY('Segment loads'!$C$5:$F$100,0.95)",
        (theme.COUNT,) * 4,
    ),
    _Showcase(
        "Weights",
        "Of one hour's buses, the shares that reach a station in that hour and in later ones.",
        "=XLBUS_WEIGHTS($A$5:$A$20,$B$5:$B$20)",
        (_WHOLE, *[theme.PERCENT] * 16),
        left=3,
        typed=(_heads("Mean (min)", "SD (min)"), Block(_TOP + 1, 0, [[30, 0], [55, 10]], Style())),
    ),
)


def formulas_workbook(**settings: Any) -> bytes:
    """The example as a file. Its formulas hold no values until Excel calculates them."""
    used = ("Settings", "Route", "Travel times", "Demand")
    inputs = (tab for tab in input_tabs(_entries(), **settings) if tab.name in used)
    return draw([*map(_tab, _SHOWCASES), *inputs], _write_formulas)


def _write_formulas(book: Workbook, formats: Formats) -> None:
    for showcase in _SHOWCASES:
        sheet, corner = book.get_worksheet_by_name(showcase.tab), (_TOP, showcase.left)
        look = formats[replace(_looks(showcase)[0], bold=True)]
        sheet.write_dynamic_array_formula(*corner, *corner, showcase.formula, look, _WAITING)


def _entries() -> Entries:
    flows = [
        (hour * 60, hour * 60 + 60, origin, destination, riders)
        for hour, riders in _RIDERS_A_PAIR.items()
        for origin, destination in combinations(_STATIONS, 2)
    ]
    keys = ("start", "end", "origin", "destination", "passengers")
    times = {"mean_min": [6.0, 8, 5, 7], "sd_min": [1, 1.5, 1, 1.5]}
    tables: dict[str, Columns] = {
        "route": {"station": _STATIONS},
        "travel_times": {"from": _STATIONS[:-1], "to": _STATIONS[1:], **times},
        "demand": dict(zip(keys, zip(*flows, strict=True), strict=True)),
    }
    notes = dict.fromkeys(tables, "Synthetic example: every place and figure is invented.")
    return Entries({"route_name": "Formulas example (synthetic)", "capacity": 70}, tables, notes)


def _tab(showcase: _Showcase) -> Tab:
    """A tab with its columns formatted, since a formula cannot format the cells of its spill."""
    columns = range(showcase.left + len(showcase.number_formats))
    return Tab(
        showcase.tab,
        is_result=False,
        blocks=[
            Block(0, 0, [[showcase.tab]], theme.TITLE),
            Block(1, 0, [[showcase.note]], replace(theme.NOTE, wrap=False)),
            *showcase.typed,
        ],
        widths=dict.fromkeys(columns, 17) | dict(enumerate(showcase.prose_widths)),
        column_styles=dict(enumerate(_looks(showcase), showcase.left)),
    )


def _looks(showcase: _Showcase) -> list[Style]:
    prose = [Style(align="left", wrap=True)] * len(showcase.prose_widths)
    return prose + [Style(code, align="right") for code in showcase.number_formats[len(prose) :]]
