"""PowerPoint's own charts, each with its figures in a sheet that Edit Data opens."""

import re
from typing import Any

import numpy as np
from pptx.chart import data as chart_data
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.enum.dml import MSO_LINE
from pptx.oxml.ns import qn
from pptx.util import Pt

from model_office.reporting import chart_kinds as kinds
from model_office.reporting.chart_tables import (
    Plotted,
    chart_table,
    line_styles,
    ratio_floor,
    tick_format,
    waterfall_colors,
    x_ends,
)
from model_office.reporting.description import Column, Table
from model_office.reporting.palette import BLUE, FAINT, GRID, MUTED, VERMILION
from model_office.reporting.series_styles import series_styles
from model_office.reporting.slides.deck import SMALLEST, Box, Slide, paint, rgb, set_type, shortened
from model_office.reporting.units import brief, is_missing
from model_office.wording import printable

DASHES = (MSO_LINE.SOLID, MSO_LINE.DASH, MSO_LINE.SQUARE_DOT, MSO_LINE.DASH_DOT, MSO_LINE.LONG_DASH)
MARKERS = ("CIRCLE", "SQUARE", "TRIANGLE", "DIAMOND")
LONGEST_NAME = 48
DATA: Any = chart_data  # which has no annotations


def add_chart(slide: Slide, room: Box, chart: Plotted) -> None:
    table = chart_table(chart)

    def placed(kind: XL_CHART_TYPE, data: Any, entries: int) -> Any:
        """A legend names its `entries`, where there are several."""
        frame = slide.shapes.add_chart(kind, *room.lengths(), data)
        frame.name = printable(chart.title)
        native = frame.chart
        set_type(native.font, 12)
        native.has_title, native.has_legend = False, entries > 1
        if native.has_legend:
            native.legend.position = XL_LEGEND_POSITION["BOTTOM" if entries > 14 else "RIGHT"]
            native.legend.include_in_layout = False
            set_type(native.legend.font, SMALLEST if entries > 14 else 12)
        native.plots[0].vary_by_categories = False
        return native

    if isinstance(chart, kinds.Lines | kinds.Fan):
        _lines(placed, chart, table)
    elif isinstance(chart, kinds.Scatter):
        _scatter(placed, chart, table)
    else:
        _bars(placed, chart, table, room.height)


def _lines(placed: Any, chart: kinds.Lines | kinds.Fan, table: Table) -> None:
    across, *columns = table.columns
    if any(isinstance(x, str) for x in chart.x):
        native = placed(XL_CHART_TYPE.LINE, _by_category(across, columns), len(columns))
        _axis(native.category_axis, chart.x_axis)
    else:
        data = DATA.XyChartData()
        for column in columns:
            _add_points(data, column.heading, across.values, column.values)
        native = placed(XL_CHART_TYPE.XY_SCATTER_LINES_NO_MARKERS, data, len(columns))
        _axis(native.category_axis, chart.x_axis, [across])
        native.category_axis.minimum_scale, native.category_axis.maximum_scale = x_ends(chart)
    _axis(native.value_axis, chart.y_axis, columns, grid=True)
    native.value_axis.minimum_scale = ratio_floor(chart, table)
    for series, series_style in zip(native.series, line_styles(chart), strict=True):
        line, series.smooth = series.format.line, False
        line.color.rgb, line.width = rgb(series_style.color), Pt(1.25 * series_style.width)
        line.dash_style = DASHES[series_style.pattern % len(DASHES)]
        if series_style.opacity < 1:
            (color,) = series._element.xpath("c:spPr/a:ln//a:srgbClr")
            color.append(color.makeelement(qn("a:alpha"), val=f"{1e5 * series_style.opacity:.0f}"))
        if len(chart.x) == 1:
            _mark(series, series_style.turn, series_style.color, 9)


def _scatter(placed: Any, chart: kinds.Scatter, table: Table) -> None:
    data = DATA.XyChartData()
    for point in chart.points:
        _add_points(data, point.label, [point.x], [point.y])
    native = placed(XL_CHART_TYPE.XY_SCATTER, data, len(chart.points) + 1)
    _axis(native.category_axis, chart.x_axis, table.columns[1:2], grid=True)
    _axis(native.value_axis, chart.y_axis, table.columns[2:], grid=True)
    for series, point, series_style in zip(
        native.series, chart.points, series_styles(chart), strict=True
    ):
        _mark(series, series_style.turn, series_style.color, 20 if point.strong else 11)
        if point.strong:  # A ring, which hides no other point.
            series.marker.format.fill.background()
            series.marker.format.line.width = Pt(2.5)


def _bars(
    placed: Any, chart: kinds.Bars | kinds.Waterfall | kinds.Tornado, table: Table, height: float
) -> None:
    names, *columns = table.columns
    axis, rows = chart.axis, len(names.values)
    colors: list[list[str]]
    if stacked := isinstance(chart, kinds.Waterfall):
        *columns, steps = columns
        figures = (brief(step, axis.unit) for step in steps.values)
        labels = [f"{name}: {figure}" for name, figure in zip(names.values, figures, strict=True)]
        names, colors = Column("Name", "text", labels), [[], *[waterfall_colors(chart)] * 2]
    elif isinstance(chart, kinds.Tornado):
        axis = kinds.Axis(f"{axis.label}: change from {brief(chart.base, axis.unit)}", axis.unit)
        colors = [[VERMILION] * rows, [BLUE] * rows]
    elif len(columns) == 1:
        colors = [[VERMILION if value < 0 else BLUE for value in columns[0].values]]
    else:
        colors = [[series_style.color] * rows for series_style in series_styles(chart)]
    kind = XL_CHART_TYPE.BAR_STACKED if stacked else XL_CHART_TYPE.BAR_CLUSTERED
    native = placed(kind, _by_category(names, columns), 0 if stacked else len(columns))
    shares_lane = isinstance(chart, kinds.Tornado) and all(
        low * high <= 0 for low, high in zip(*(each.values for each in columns), strict=True)
    )
    lanes = 1 if stacked or shares_lane else len(columns)
    native.plots[0].gap_width, native.plots[0].overlap = (
        max(45, 300 // rows),
        100 if lanes == 1 else 0,
    )
    if native.has_legend:
        native.legend.position = XL_LEGEND_POSITION.BOTTOM
    size = min(max((height - 70) / rows / 1.45, SMALLEST), 13)
    _axis(native.value_axis, axis, columns, grid=True)
    _axis(native.category_axis, kinds.Axis("", "text"))
    set_type(native.category_axis.tick_labels.font, round(size))
    native.category_axis.reverse_order = True
    native.value_axis.tick_label_position = XL_TICK_LABEL_POSITION.HIGH  # which is now the foot
    for series, column, fills in zip(native.series, columns, colors, strict=True):
        series.invert_if_negative = False
        _paint_bars(series, fills)
        if isinstance(chart, kinds.Bars) and (height - 70) / rows / lanes >= SMALLEST:
            labels_of = series.data_labels
            labels_of.number_format = tick_format(axis.unit, [column], as_labels=True)
            labels_of.show_value = True
            ends = np.concatenate([[0], *(each.values for each in columns)])
            if (least := np.nanmin(ends)) < 0:
                # Room for the figure beside the names, in round steps so that 0 has a tick.
                span = np.nanmax(ends) - least
                power = 10 ** np.floor(np.log10(span / 6))
                step = float(next(n * power for n in (1, 2, 5, 10) if n * power >= span / 6))
                native.value_axis.major_unit = step
                native.value_axis.minimum_scale = step * float(np.floor((least - span / 7) / step))
            set_type(labels_of.font, round(size) if lanes == 1 else SMALLEST)


def _paint_bars(series: Any, fills: list[str]) -> None:
    if not fills:
        series.format.fill.background()
        return
    paint(series.format.fill, fills[0])
    for row, color in enumerate(fills):
        if color != fills[0]:
            paint(series.points[row].format.fill, color)
    # A bar with a color of its own would otherwise be white where it is negative.
    for point in series._element.dPt_lst:
        flag = point.makeelement(qn("c:invertIfNegative"), val="0")
        point.idx.addnext(flag)


def _by_category(names: Column, columns: list[Column]) -> Any:
    data = DATA.CategoryChartData()
    data.categories = [_name(name) for name in names.texts()]
    for column in columns:
        figures = [None if is_missing(value) else float(value) for value in column.values]
        data.add_series(_name(column.heading), figures)
    return data


def _add_points(data: Any, name: str, xs: Any, ys: Any) -> None:
    series = data.add_series(_name(name))
    for x, y in zip(xs, ys, strict=True):
        if not is_missing(x):
            series.add_data_point(float(x), None if is_missing(y) else float(y))


def _name(text: str) -> str:
    """A leading space stops the chart's sheet from taking it for a formula, a link or markup."""
    name = shortened(printable(text), LONGEST_NAME)
    return f" {name}" if re.match(r"[={<]|\w+:\S|(mailto|ternal):|$", name) else name


def _mark(series: Any, turn: int | None, color: str, size: int) -> None:
    marker = series.marker
    marker.style, marker.size = XL_MARKER_STYLE[MARKERS[(turn or 0) % len(MARKERS)]], size
    paint(marker.format.fill, color)
    marker.format.line.color.rgb = rgb(color)


def _axis(native: Any, described: kinds.Axis, columns: Any = (), grid: bool = False) -> None:
    native.has_major_gridlines = grid
    if grid:
        native.major_gridlines.format.line.color.rgb = rgb(GRID)
    native.format.line.color.rgb = rgb(FAINT)
    native.major_tick_mark = XL_TICK_MARK.NONE
    native.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    if columns:
        native.tick_labels.number_format = tick_format(described.unit, columns)
        native.tick_labels.number_format_is_linked = False
    if described.label:
        words = native.axis_title.text_frame
        words.text = printable(described.label)
        set_type(words.paragraphs[0].runs[0].font, 12, MUTED)
