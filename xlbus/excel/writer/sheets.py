"""Draw one tab on a sheet of an open workbook. Each call on Excel is slow, so they are few."""

import textwrap
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, TypeVar

from xlbus.excel.connection import xw
from xlbus.excel.vba import address, is_visible, on_sheet
from xlbus.inputs.grid import column_letters
from xlbus.report.layout import Area, Style, Tab, Value
from xlbus.xlsx.cells import HAIRLINE, shown

Trait = TypeVar("Trait", bound=Hashable)

_PLAIN = Style()
_LONGEST_ADDRESS = 255  # Excel's limit
_ALIGN = {
    "left": xw.constants.HAlign.xlHAlignLeft,
    "center": xw.constants.HAlign.xlHAlignCenter,
    "right": xw.constants.HAlign.xlHAlignRight,
}


def values_of(tab: Tab) -> list[list[Value]]:
    return [[shown(value) for value in row] for row in tab.values()]


def replace_values(sheet: xw.Sheet, rows: Sequence[Sequence[Value]], corner: str = "A1") -> None:
    """Leave the sheet with these values and nothing else."""
    on_sheet(sheet, "ClearSheet")
    while len(sheet.charts):
        sheet.charts[0].delete()
    sheet.range(corner).value = [[literal(value) for value in row] for row in rows]


def format_numbers(sheet: xw.Sheet, tab: Tab) -> None:
    _set_trait(sheet, _styled(tab), "number_format")


def size_cells(sheet: xw.Sheet, tab: Tab) -> None:
    for area, width in joined((Area(0, column), width) for column, width in tab.widths.items()):
        sheet.range(address(area)).column_width = width
    for area, height in joined((Area(row, 0), height) for row, height in tab.heights.items()):
        sheet.range(address(area)).row_height = height


def style_cells(sheet: xw.Sheet, tab: Tab) -> None:
    styled = _styled(tab)
    everything = sheet.range(address(tab.extent))
    everything.font.color = _PLAIN.color
    everything.font.size = _PLAIN.size
    everything.vertical_alignment = "center"
    for block in tab.blocks:
        if block.span > 1:
            for left in range(block.column, block.area.last_column, block.span):
                area = Area(block.row, left, block.area.rows, block.span)
                sheet.range(address(area)).merge(across=True)
    for trait in ("bold", "italic", "size", "color", "fill", "align", "wrap"):
        _set_trait(sheet, styled, trait)
    for area, _ in _unlike_plain(styled, "ruled"):
        sides = ["edge_bottom", "inside_horizontal"] if area.rows > 1 else ["edge_bottom"]
        borders = sheet.range(address(area)).borders
        borders.set(sides, line_style="continuous", weight="thin", color=HAIRLINE)


def set_pages(sheet: xw.Sheet, tab: Tab) -> None:
    printed = address(tab.printed) if tab.printed else ""
    header = "" if tab.header_row is None else f"${tab.header_row + 1}:${tab.header_row + 1}"
    repeated = tab.frozen[1] if tab.pages_wide != 1 else 0
    side = f"$A:${column_letters(repeated)}" if repeated else ""
    breaks = " ".join(str(row + 1) for row in tab.page_breaks)
    pages = tab.landscape, tab.pages_wide, tab.pages_tall
    on_sheet(sheet, "SetPages", printed, header, side, *pages, breaks, tab.across_first)


def arrange_window(sheet: xw.Sheet, tab: Tab) -> None:
    if is_visible(sheet):
        on_sheet(sheet, "SetWindow", *tab.frozen)


def _set_trait(sheet: xw.Sheet, styled: list[tuple[Area, Style]], trait: str) -> None:
    """Set one trait of style, on as many areas as a call can take."""
    addresses = defaultdict(list)
    for area, value in _unlike_plain(styled, trait):
        addresses[value].append(address(area))
    for value, alike in addresses.items():
        for some in textwrap.wrap(" ".join(alike), _LONGEST_ADDRESS):
            on_sheet(sheet, "SetTrait", some.replace(" ", ","), trait, _for_vba(trait, value))


def _for_vba(trait: str, value: Any) -> Any:
    if trait in ("color", "fill"):
        return xw.utils.rgb_to_int(xw.utils.hex_to_rgb(value))
    return _ALIGN[value] if trait == "align" else value


def literal(value: Value) -> Value:
    """Put an apostrophe before text, or Excel would read =A1, 1-2 and 0067 as if typed."""
    return f"'{value}" if isinstance(value, str) and value else value


def _styled(tab: Tab) -> list[tuple[Area, Style]]:
    """Each style's areas, with no overlap. The later of two blocks wins, as in a file."""
    extent = tab.extent
    rows = [[_PLAIN] * extent.columns for _ in range(extent.rows)]
    for block in tab.blocks:
        area = block.area
        for styles in rows[area.row : area.last_row + 1]:
            styles[area.column : area.last_column + 1] = [block.style] * area.columns
    runs = []
    for row, styles in enumerate(rows):
        left = 0
        for style, alike in groupby(styles):
            width = len(list(alike))
            runs.append((Area(row, left, 1, width), style))
            left += width
    return list(joined(runs))


def _unlike_plain(styled: list[tuple[Area, Style]], trait: str) -> Iterator[tuple[Area, Any]]:
    marked = ((area, getattr(style, trait)) for area, style in styled)
    return joined((area, value) for area, value in marked if value != getattr(_PLAIN, trait))


def joined(marked: Iterable[tuple[Area, Trait]]) -> Iterator[tuple[Area, Trait]]:
    """Join neighbouring areas that have the same trait: a heat map has a block for each cell."""
    by_trait: dict[Trait, list[Area]] = defaultdict(list)
    for area, trait in marked:
        by_trait[trait].append(area)
    for trait, areas in by_trait.items():
        # Joined downwards, then across, then down again for what only now lines up.
        across = _turned(_stacked(_turned(_stacked(areas))))
        yield from ((area, trait) for area in _stacked(across))


def _stacked(areas: list[Area]) -> list[Area]:
    stacks: list[Area] = []
    for area in sorted(areas, key=lambda area: (area.column, area.columns, area.row)):
        if stacks and _is_just_below(area, stacks[-1]):
            stacks[-1] = replace(stacks[-1], rows=stacks[-1].rows + area.rows)
        else:
            stacks.append(area)
    return stacks


def _is_just_below(area: Area, above: Area) -> bool:
    return area == Area(above.last_row + 1, above.column, area.rows, above.columns)


def _turned(areas: list[Area]) -> list[Area]:
    return [Area(area.column, area.row, area.columns, area.rows) for area in areas]
