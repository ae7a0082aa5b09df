"""Draw a native chart of some of a tab's cells."""

import re

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from xlbus.report import theme
from xlbus.report.layout import Area, Axis, Chart, Pen, Tab, Value
from xlbus.xlsx.cells import HAIRLINE, encodable, shown

Options = dict[str, object]

_TYPES = {
    "column": {"type": "column"},
    "line": {"type": "line"},
    "scatter": {"type": "scatter", "subtype": "straight_with_markers"},
}
_SMALL_PRINT = {"size": 9, "bold": False, "color": theme.GREY}
_COLUMN_WIDTH, _ROW_HEIGHT = 8.43, 15.0  # Excel's defaults


def draw_chart(book: Workbook, sheet: Worksheet, tab: Tab, chart: Chart) -> None:
    drawn = book.add_chart(_TYPES[chart.kind])
    source = chart.source
    columns = _columns(tab, source)
    for position, pen in enumerate(chart.pens, start=1):
        column = source.column + position
        series = {
            "name": [tab.name, source.row, column],
            "categories": [tab.name, source.row + 1, source.column, source.last_row, source.column],
            "values": [tab.name, source.row + 1, column, source.last_row, column],
            # Left to itself, XlsxWriter would cache an empty cell as a zero.
            "categories_data": columns[0][1:],
            "values_data": columns[position][1:],
        }
        drawn.add_series(series | (_bars(pen) if chart.kind == "column" else _line(pen)))
    title_font = {"size": 12, "bold": True, "color": theme.NAVY}
    drawn.set_title({"name": _literal(chart.title), "name_font": title_font})
    drawn.set_x_axis(_axis(chart.x, chart.kind == "scatter") | {"line": {"color": theme.GREY}})
    gridlines = {"visible": True, "line": {"color": HAIRLINE, "width": 0.75}}
    drawn.set_y_axis(_axis(chart.y, True) | {"line": {"none": True}, "major_gridlines": gridlines})
    drawn.set_legend({"position": "bottom", "font": _SMALL_PRINT, "none": not chart.has_legend})
    drawn.set_chartarea({"border": {"color": HAIRLINE}})
    drawn.show_blanks_as("gap")
    drawn.show_hidden_data()
    drawn.set_size(_pixels(tab, chart.frame))
    sheet.insert_chart(
        chart.frame.row, chart.frame.column, drawn, {"description": _literal(chart.title)}
    )


def _columns(tab: Tab, area: Area) -> list[list[Value]]:
    columns: list[list[Value]] = [[None] * area.rows for _ in range(area.columns)]
    for block in tab.blocks:
        own = block.area
        for row in range(max(area.row, own.row), min(area.last_row, own.last_row) + 1):
            for position, value in enumerate(block.values[row - own.row]):
                column = own.column + position * block.span
                if area.column <= column <= area.last_column:
                    columns[column - area.column][row - area.row] = shown(value)
    return columns


def _bars(pen: Pen) -> Options:
    return {"fill": {"color": pen.color}, "border": {"none": True}, "gap": 60}


def _line(pen: Pen) -> Options:
    line: Options = {"color": pen.color, "width": pen.width}
    if pen.dashed:
        line["dash_type"] = "dash"
    paint = {"color": pen.color}
    dot = {"type": "circle", "size": 5, "fill": paint, "border": paint}
    return {
        "line": line if pen.width else {"none": True},
        "marker": dot if pen.markers else {"type": "none"},
    }


def _axis(axis: Axis, has_scale: bool) -> Options:
    options: Options = {
        "name": _literal(axis.title) or None,
        "name_font": _SMALL_PRINT,
        "num_font": _SMALL_PRINT,
        "num_format": axis.number_format,
        "major_tick_mark": "none",
        "label_position": "low",
    }
    if has_scale:
        return options | {"min": axis.low, "max": axis.high, "major_unit": axis.step}
    return options | {"text_axis": True}  # or Excel may take times of day for dates


def _literal(title: str) -> str:
    """A title that XlsxWriter cannot take for a reference, as it would `Go!B12`."""
    return re.sub(r"!(?=\$?[A-Z]+\$?\d)", "!\N{WORD JOINER}", encodable(title))


def _pixels(tab: Tab, frame: Area) -> Options:
    widths = (tab.widths.get(frame.column + n, _COLUMN_WIDTH) for n in range(frame.columns))
    heights = (tab.heights.get(frame.row + n, _ROW_HEIGHT) for n in range(frame.rows))
    # A pixel short of the frame's edge, or the chart would spill onto the next printed page.
    return {
        "width": sum(round(7 * characters) + 5 for characters in widths) - 1,
        "height": sum(int(points * 4 / 3) for points in heights) - 1,
    }
