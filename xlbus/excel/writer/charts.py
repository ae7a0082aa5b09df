"""Draw charts on a sheet of an open workbook."""

from xlbus.excel.connection import xw
from xlbus.excel.vba import address, on_sheet, set_number_format
from xlbus.report.layout import Area, Axis, Chart, Pen, Tab

_TYPES = {"column": "column_clustered", "line": "line", "scatter": "xy_scatter_lines_no_markers"}


def draw_charts(sheet: xw.Sheet, tab: Tab) -> None:
    for number, chart in enumerate(tab.charts, start=1):
        _draw(sheet, chart, f"xlbus {number}")


def _draw(sheet: xw.Sheet, chart: Chart, name: str) -> None:
    frame = sheet.range(address(chart.frame))
    drawn = sheet.charts.add(frame.left, frame.top, frame.width, frame.height, name=name)
    on_sheet(sheet, "DropSeries", name)
    for position in range(1, len(chart.pens) + 1):
        label = Area(chart.source.row, chart.source.column + position)
        areas = label, _column(chart.source, 0), _column(chart.source, position)
        on_sheet(sheet, "AddSeries", name, *map(address, areas))
    drawn.chart_type = _TYPES[chart.kind]
    for position, pen in enumerate(chart.pens, start=1):
        if chart.kind == "column":
            drawn.series(position).set(fill_color=pen.color)
        else:
            _set_line(drawn.series(position), pen)
            on_sheet(sheet, "SetLine", name, position, pen.width, pen.dashed)
    if chart.kind != "scatter":
        on_sheet(sheet, "KeepCategories", name)
    drawn.title = chart.title
    drawn.legend.visible = chart.has_legend
    if chart.has_legend:
        drawn.legend.position = "bottom"
    x_scale = _scale(chart.x) if chart.kind == "scatter" else {}
    axes = (drawn.category_axis, chart.x, x_scale), (drawn.value_axis, chart.y, _scale(chart.y))
    for drawn_axis, axis, scale in axes:
        code = _localized(sheet, chart.frame, axis.number_format)
        drawn_axis.set(title=axis.title or None, number_format=code, **scale)


def _column(source: Area, position: int) -> Area:
    return Area(source.row + 1, source.column + position, source.rows - 1)


def _set_line(series: xw.ChartSeries, pen: Pen) -> None:
    series.set(line_color=pen.color, marker_style="circle" if pen.markers else "none")
    if pen.markers:
        series.set(
            marker_size=5, marker_foreground_color=pen.color, marker_background_color=pen.color
        )


def _scale(axis: Axis) -> dict[str, float]:
    scale = {"minimum_scale": axis.low, "maximum_scale": axis.high, "major_unit": axis.step}
    return {key: value for key, value in scale.items() if value is not None}


def _localized(sheet: xw.Sheet, frame: Area, code: str) -> str:
    """A number format as this Excel spells it to us, learnt from a cell under the chart."""
    cell = address(Area(frame.row, frame.column))
    set_number_format(sheet, cell, code)
    spelt = str(sheet.range(cell).number_format)
    set_number_format(sheet, cell, "General")
    return spelt
