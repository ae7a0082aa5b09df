"""Lays a tab out from the top down: a title, text, tables and charts."""

import math
import textwrap
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from xlbus.report import theme
from xlbus.report.layout import Area, Block, Style, Tab, Value

DEFAULT_WIDTH = 8.43  # Excel's own, in characters
_NUMBER_WIDTH, _SHORT, _WIDEST = 10.5, 17, 44
_UNWRAPPED = 13  # letters of a header
_CHART_ROWS = 19
_ROWS_A_PAGE = 72  # upright, and shrunk a little if need be


@dataclass(frozen=True)
class Column:
    header: str
    values: Sequence[Value]
    number_format: str = theme.TEXT
    centred: bool = False  # for text of any length that stands between figures

    @property
    def is_text(self) -> bool:
        return self.number_format == theme.TEXT

    @property
    def width(self) -> float:
        words = [self.header] if len(self.header) <= _UNWRAPPED else self.header.split()
        texts = [*words, *(cell for cell in self.values if isinstance(cell, str))]
        longest = max(map(len, texts), default=0)
        return min(max(longest * 1.1 + 2, _NUMBER_WIDTH), _WIDEST)


class Page:
    """Text runs across `columns`. Heights are worked out last, once the widths are known."""

    def __init__(self, name: str, title: str, columns: int, landscape: bool = True) -> None:
        self.tab = Tab(name, landscape=landscape)
        self.columns = columns
        self.row = 0
        self.rows_a_page = _ROWS_A_PAGE
        self._printed_columns = columns
        self._aside = columns
        self.text(title, replace(theme.TITLE, wrap=True))

    def text(self, text: str, style: Style = theme.PROSE) -> None:
        self.put(0, text, style, self.columns)
        self.row += 1

    def put(self, column: int, value: Value, style: Style, span: int = 1) -> None:
        self.tab.blocks.append(Block(self.row, column, [[value]], style, span))

    def put_row(self, column: int, values: Sequence[Value], style: Style) -> None:
        self.tab.blocks.append(Block(self.row, column, [values], style))

    def heading(self, text: str, new_page: bool = False) -> None:
        self.row += 1
        if new_page:
            self.tab.page_breaks.append(self.row)
        self.text(text, theme.HEADING)

    def table(
        self, columns: Sequence[Column], total: bool = False, marked: Collection[int] = ()
    ) -> Area:
        """Gives the header and the rows under it. Marked rows, or a last `total`, stand out."""
        area = self._draw(columns, self.row, 0, [len(columns[0].values) - 1] if total else marked)
        self._printed_columns = max(self._printed_columns, len(columns))
        self.row += area.rows
        return area

    def aside(self, columns: Sequence[Column], row: int) -> Area:
        """A chart's own data, to the right of all that is printed."""
        left = max(self._aside, self._printed_columns) + 1
        self._aside = left + len(columns)
        self.tab.blocks.append(
            Block(row - 1, left, [["Chart data"]], replace(theme.NOTE, wrap=False))
        )
        for index, column in enumerate(columns, start=left):
            self.tab.widths[index] = len(column.header) + 4
        return self._draw(columns, row, left, marked=())

    def frame(self, rows: int = _CHART_ROWS) -> Area:
        """Room for a chart, which no page break may cut."""
        self.keep_together(rows)
        area = Area(self.row + 1, 0, rows, self.columns)
        self.row += rows + 1
        return area

    def keep_together(self, rows: int) -> None:
        """Start a new page, unless so many more rows fit on this one."""
        if not self.has_room(rows) and self.row not in self.tab.page_breaks:
            self.tab.page_breaks.append(self.row)

    def has_room(self, rows: int) -> bool:
        """Whether so many more rows fit on the upright page that is being filled."""
        return self.row + rows - max(self.tab.page_breaks, default=0) <= self.rows_a_page

    def keep_in_view(self, table: Area, columns: int = 1) -> None:
        self.tab.frozen = table.row + 1, columns
        if self.tab.landscape or table.rows > _ROWS_A_PAGE:
            self.tab.header_row = table.row

    def widen(self, width: float) -> None:
        """Stretch the columns, where they come to less than this."""
        widths = [self.tab.widths.get(index, _NUMBER_WIDTH) for index in range(self.columns)]
        stretch = max(width / sum(widths), 1)
        self.tab.widths.update(enumerate(round(each * stretch, 1) for each in widths))

    def finished(self) -> Tab:
        self.tab.printed = Area(0, 0, self.row, self._printed_columns)
        if not (self.tab.landscape or self.tab.page_breaks) and self.row <= _ROWS_A_PAGE + 1:
            self.tab.pages_tall = 1
        for block in self.tab.blocks:
            if block.style.wrap:
                self._make_room(block)
        return self.tab

    def _draw(
        self, columns: Sequence[Column], top: int, left: int, marked: Collection[int]
    ) -> Area:
        for index, column in enumerate(columns, start=left):
            self.tab.widths[index] = max(self.tab.widths.get(index, 0), round(column.width, 1))
        place = left
        for _, alike in groupby(columns, lambda column: column.number_format):
            place += self._draw_alike(list(alike), top, place, place == left, marked)
        return Area(top, left, len(columns[0].values) + 1, len(columns))

    def _draw_alike(
        self,
        columns: Sequence[Column],
        top: int,
        left: int,
        is_first: bool,
        marked: Collection[int],
    ) -> int:
        """Neighbours in one format share their blocks, since each costs calls on a live Excel."""
        first, header = columns[0], replace(theme.HEADER, align="right")
        widest = max(column.width for column in columns)
        if first.is_text:  # short text is centred, or it would run into the figure before it
            is_left = (is_first or widest > _SHORT) and not first.centred
            header = replace(header, align="left" if is_left else "center")
        self.tab.blocks.append(Block(top, left, [[column.header for column in columns]], header))
        rows = list(zip(*(column.values for column in columns), strict=True))
        wrap = first.is_text and widest >= _WIDEST
        body, bold = (
            replace(look, number_format=first.number_format, wrap=wrap, align=header.align)
            for look in (theme.BODY, theme.TOTAL)
        )
        for stands_out, (row, *rest) in groupby(range(len(rows)), marked.__contains__):
            some = rows[row : row + 1 + len(rest)]
            self.tab.blocks.append(Block(top + 1 + row, left, some, bold if stands_out else body))
        return len(columns)

    def _make_room(self, block: Block) -> None:
        """Excel does not fit a row to merged cells, nor to anything on opening a file."""
        style = block.style
        letter = style.size / 11 * (1.05 if style.bold else 0.97)
        padding = 14 if style.size == theme.GOOD_NEWS.size else 3
        for row, values in enumerate(block.values, start=block.row):
            for column, value in enumerate(values, start=block.column):
                spanned = range(column, column + block.span)
                width = sum(self.tab.widths.get(index, DEFAULT_WIDTH) for index in spanned)
                lines = _lines(str(value), math.floor(width / letter))
                height = min(round(lines * style.size * 1.3 + padding), 409)
                self.tab.heights[row] = max(self.tab.heights.get(row, 0), height)


def _lines(text: str, letters: int) -> int:
    return sum(len(textwrap.wrap(line, max(letters, 1))) or 1 for line in text.split("\n"))
