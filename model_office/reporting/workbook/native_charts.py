"""Excel's own charts, drawn on cells, so that a colleague can restyle them or paste them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from model_office.reporting import chart_kinds as kinds
from model_office.reporting.chart_tables import (
    Plotted,
    line_styles,
    ratio_floor,
    tick_format,
    waterfall_colors,
    x_ends,
)
from model_office.reporting.description import Column, Table
from model_office.reporting.palette import BLUE, GRID, INK, MUTED, VERMILION
from model_office.reporting.series_styles import SeriesStyle, series_styles
from model_office.reporting.workbook.book import HEADING_ROW, Sheet, Spreadsheet
from model_office.wording import printable

WIDTH, HEIGHT = 840, 400
"""In pixels."""
ROW_PIXELS = 20
MOST_SERIES = 255
DASHES = ("solid", "dash", "round_dot", "dash_dot", "long_dash")
MARKERS = ("circle", "square", "triangle", "diamond", "star")


@dataclass(frozen=True)
class ChartRange:
    """Where a chart's table stands. Names are given as cells, so none can pass for a formula."""

    sheet: str
    top: int
    rows: int

    @property
    def first_row(self) -> int:
        return self.top + HEADING_ROW + 1

    def title(self) -> list[Any]:
        return [self.sheet, self.top, 0]

    def heading(self, column: int) -> list[Any]:
        return [self.sheet, self.top + HEADING_ROW, column]

    def column(self, column: int) -> list[Any]:
        return [self.sheet, self.first_row, column, self.first_row + self.rows - 1, column]

    def cell(self, row: int, column: int) -> list[Any]:
        return [self.sheet, self.first_row + row, column, self.first_row + row, column]

    def series(self, column: int, against: int = 0) -> dict[str, Any]:
        return {
            "name": self.heading(column),
            "categories": self.column(against),
            "values": self.column(column),
        }


def native_chart(
    book: Spreadsheet, chart: Plotted, table: Table, cells: ChartRange
) -> tuple[Any, int]:
    """The chart, and the number of rows that it covers."""
    if isinstance(chart, kinds.Lines | kinds.Fan):
        native, height = _lines(book, chart, table, cells), HEIGHT
    elif isinstance(chart, kinds.Scatter):
        native, height = _scatter(book, chart, cells), max(HEIGHT, 80 + 22 * cells.rows)
    else:
        native, height = (
            _bars(book, chart, table, cells),
            max(HEIGHT * 3 // 4, 140 + 26 * cells.rows),
        )
    finish(native, cells.title(), height)
    return native, -(-height // ROW_PIXELS)


def finish(native: Any, title: str | list[Any], height: int = HEIGHT) -> None:
    native.set_title({"name": title, "name_font": {"size": 12, "color": INK}})
    native.set_size({"width": WIDTH, "height": height})
    native.set_chartarea({"border": {"color": GRID}})


def axis(
    described: kinds.Axis, grid: bool, columns: Sequence[Column] = (), **more: Any
) -> dict[str, Any]:
    return {
        "name": " " + printable(described.label),  # a leading "=" would make it a formula
        "name_font": {"bold": False, "color": MUTED},
        "num_format": tick_format(described.unit, columns),
        "major_gridlines": {"visible": grid, "line": {"color": GRID}},
        "label_position": "low",
        "line": {"color": GRID},
        **more,
    }


def line(turn: int) -> dict[str, Any]:
    return _stroke(SeriesStyle(turn))


def _stroke(series_style: SeriesStyle) -> dict[str, Any]:
    return {
        "color": series_style.color,
        "width": 1.15 * series_style.width,
        "dash_type": DASHES[series_style.pattern % len(DASHES)],
        "transparency": round(100 * (1 - series_style.opacity)),
    }


def shade(sheet: Sheet, chart: kinds.HeatMap) -> None:
    """Color a heat map's cells by which side of the pivot they lie."""
    rows, columns = chart.values.shape
    reach = float(np.nanquantile(np.append(np.abs(chart.values - chart.pivot), 0), 0.85)) or 1.0
    scale = {"type": "3_color_scale"}
    for end, side, color in (("min", -1, "#ec8f45"), ("mid", 0, "#ffffff"), ("max", 1, "#4f9bcb")):
        level = str(chart.pivot + side * reach)
        scale |= {f"{end}_type": "num", f"{end}_value": level, f"{end}_color": color}
    sheet.conditional_format(HEADING_ROW + 1, 1, HEADING_ROW + rows, columns, scale)


def _lines(
    book: Spreadsheet, chart: kinds.Lines | kinds.Fan, table: Table, cells: ChartRange
) -> Any:
    spaced = any(isinstance(x, str) for x in chart.x)
    kind = {"type": "line"} if spaced else {"type": "scatter", "subtype": "straight"}
    native = book.workbook.add_chart(kind)
    looks = [_stroke(series_style) for series_style in line_styles(chart)]
    marker = {"type": "circle" if cells.rows == 1 else "none"}
    for column, look in zip(range(1, len(table.columns)), looks[:MOST_SERIES], strict=False):
        native.add_series({**cells.series(column), "line": look, "marker": marker})
    least, most = x_ends(chart)
    native.set_x_axis(
        axis(chart.x_axis, False, () if spaced else table.columns[:1], min=least, max=most)
    )
    native.set_y_axis(axis(chart.y_axis, True, table.columns[1:], min=ratio_floor(chart, table)))
    native.set_legend({"position": "bottom" if len(looks) > 10 else "right"})
    return native


def _bars(
    book: Spreadsheet,
    chart: kinds.Bars | kinds.Waterfall | kinds.Tornado,
    table: Table,
    cells: ChartRange,
) -> Any:
    stacked = isinstance(chart, kinds.Waterfall)
    native = book.workbook.add_chart({"type": "bar"} | ({"subtype": "stacked"} if stacked else {}))
    looks: Sequence[dict[str, Any]]
    if isinstance(chart, kinds.Waterfall):
        seen = {"points": [{"fill": {"color": color}} for color in waterfall_colors(chart)]}
        looks = [{"fill": {"none": True}, "border": {"none": True}}, seen, seen]
    elif isinstance(chart, kinds.Tornado):
        looks = [{"fill": {"color": color}} for color in (VERMILION, BLUE)]
    else:
        looks = [{"fill": {"color": series_style.color}} for series_style in series_styles(chart)]
    for column, look in enumerate(looks, start=1):
        native.add_series({**cells.series(column), "gap": 50, **look})
    native.set_y_axis({"reverse": True, "label_position": "low", "crossing": "max"})
    native.set_x_axis(axis(chart.axis, True, table.columns[1:], label_position="next_to"))
    native.set_legend({"none": stacked or len(looks) == 1, "position": "bottom"})
    return native


def _scatter(book: Spreadsheet, chart: kinds.Scatter, cells: ChartRange) -> Any:
    native = book.workbook.add_chart({"type": "scatter"})
    for row, series_style in enumerate(series_styles(chart)[:MOST_SERIES]):
        color = {"color": series_style.color}
        marker = {"type": MARKERS[row % len(MARKERS)], "size": 9, "fill": color, "border": color}
        native.add_series(
            {
                "name": cells.cell(row, 0)[:3],
                "categories": cells.cell(row, 1),
                "values": cells.cell(row, 2),
                "marker": marker,
            }
        )
    native.set_x_axis(axis(chart.x_axis, grid=True))
    native.set_y_axis(axis(chart.y_axis, grid=True))
    return native
