"""What a tab looks like, as plain data that the file writer and the live writer both draw.

Rows and columns count from zero. Times are fractions of a day, as in Excel.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

Value = str | float | None


@dataclass(frozen=True)
class Style:
    number_format: str = "General"
    bold: bool = False
    italic: bool = False
    size: int = 11
    color: str = "#1F2933"
    fill: str | None = None
    align: Literal["left", "center", "right"] | None = None
    wrap: bool = False
    ruled: bool = False  # a hairline under each row


@dataclass(frozen=True)
class Area:
    row: int
    column: int
    rows: int = 1
    columns: int = 1

    @property
    def last_row(self) -> int:
        return self.row + self.rows - 1

    @property
    def last_column(self) -> int:
        return self.column + self.columns - 1


@dataclass(frozen=True)
class Block:
    """A rectangle of values in one style. A single value may be merged over `span` columns."""

    row: int
    column: int
    values: Sequence[Sequence[Value]]
    style: Style
    span: int = 1

    @property
    def area(self) -> Area:
        return Area(self.row, self.column, len(self.values), len(self.values[0]) * self.span)


@dataclass(frozen=True)
class Pen:
    """How one series of a chart is drawn."""

    color: str
    width: float = 2.0
    dashed: bool = False
    markers: bool = False


@dataclass(frozen=True)
class Axis:
    title: str
    number_format: str = "General"
    low: float | None = None
    high: float | None = None
    step: float | None = None


@dataclass(frozen=True)
class Chart:
    """A chart of `source`: a row of headers, the x values first, then a column for each pen.

    The source is one rectangle because that is all that Excel can be given on every platform.
    An empty cell is a gap in its line.
    """

    kind: Literal["column", "line", "scatter"]
    title: str
    source: Area
    frame: Area
    x: Axis
    y: Axis
    pens: Sequence[Pen]
    names_series: bool = True

    @property
    def has_legend(self) -> bool:
        return self.names_series and len(self.pens) > 1


@dataclass(frozen=True)
class Rule:
    """What may be typed in an area: one of some choices, a station, or a number in a range."""

    area: Area
    hint: str
    choices: Sequence[str] = ()
    choices_from: str | None = None  # a formula
    low: float | None = None
    high: float | None = None


@dataclass
class Tab:
    name: str
    is_result: bool = True
    blocks: list[Block] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    widths: dict[int, float] = field(default_factory=dict)  # in characters
    heights: dict[int, float] = field(default_factory=dict)  # in points
    column_styles: dict[int, Style] = field(default_factory=dict)  # for cells yet to be typed
    frozen: tuple[int, int] = (0, 0)  # rows, columns
    printed: Area | None = None
    header_row: int | None = None  # repeated on every page
    page_breaks: list[int] = field(default_factory=list)  # the rows that start a page
    landscape: bool = True
    pages_wide: int = 1
    pages_tall: int = 0  # 0 for as many as it takes
    across_first: bool = False  # the order of the pages, which keeps a row's together

    @property
    def extent(self) -> Area:
        areas = [block.area for block in self.blocks]
        return Area(0, 0, 1 + max(a.last_row for a in areas), 1 + max(a.last_column for a in areas))

    def values(self) -> list[list[Value]]:
        """Every cell, by row."""
        extent = self.extent
        rows: list[list[Value]] = [[None] * extent.columns for _ in range(extent.rows)]
        for block in self.blocks:
            columns = slice(block.column, block.area.last_column + 1, block.span)
            for row, values in enumerate(block.values, start=block.row):
                rows[row][columns] = values
        return rows
