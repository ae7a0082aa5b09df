"""Demand as a stack of matrices, for when its long form has more rows than Excel."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import repeat

from xlbus.inputs.entries import Columns, Entries
from xlbus.inputs.tables import TABLES
from xlbus.model.clock import period_text
from xlbus.report import theme
from xlbus.report.layout import Block, Style, Tab
from xlbus.report.template import form

Matrix = dict[tuple[str, str], float]

_HELP = "Riders expected on one day. In each period, origins run down and destinations across."
_NOTE_COLUMNS = 6


def matrix_tab(entries: Entries) -> Tab:
    page = form.opened(replace(TABLES["demand"], help=_HELP), entries, _NOTE_COLUMNS)
    tab, route = page.tab, entries.tables["route"]
    tab.widths = dict.fromkeys(range(len(route["station"])), 14) | {0: 28}
    tab.frozen, tab.header_row, tab.pages_wide = (0, 1), None, 0
    for (direction, *period), riders in sorted(_matrices(entries).items()):
        stations = [
            name
            for label, name in zip(_directions(route), route["station"], strict=False)
            if label == direction
        ]
        origins, destinations = stations[:-1], stations[1:]
        if direction:
            page.put(0, f"Direction: {direction}", Style("@", bold=True))
            page.row += 1
        header = [period_text(*period), *destinations]
        tab.blocks.append(Block(page.row, 0, [header], replace(theme.HEADER, number_format="@")))
        tab.blocks.append(Block(page.row + 1, 0, [[name] for name in origins], Style("@")))
        for index, origin in enumerate(origins, start=1):
            onward = [riders.get((origin, destination)) for destination in stations[index:]]
            tab.blocks.append(Block(page.row + index, index, [onward], Style()))
        page.row += len(stations) + 1
    return form.closed(page)


def _directions(table: Columns) -> Iterable[str]:
    return table.get("direction") or repeat("")


def _matrices(entries: Entries) -> dict[tuple[str, float, float], Matrix]:
    matrices: dict[tuple[str, float, float], Matrix] = defaultdict(lambda: defaultdict(float))
    demand = entries.tables["demand"]
    columns = (demand[key] for key in ("start", "end", "origin", "destination", "passengers"))
    for label, start, end, origin, destination, riders in zip(
        _directions(demand), *columns, strict=False
    ):
        matrices[label, start, end][origin, destination] += riders
    return matrices
