"""The figures behind each kind of chart, and how Excel and PowerPoint are to draw them."""

from collections.abc import Sequence
from itertools import accumulate
from typing import assert_never

import numpy as np

from model_office.reporting import chart_kinds as kinds
from model_office.reporting.description import Column, Table
from model_office.reporting.palette import BLUE, MUTED, VERMILION
from model_office.reporting.series_styles import HEAVY, SeriesStyle, series_styles
from model_office.reporting.units import Unit, number_format, shown

Plotted = kinds.Lines | kinds.Fan | kinds.Bars | kinds.Waterfall | kinds.Tornado | kinds.Scatter
"""A heat map is shaded cells instead."""


def chart_table(chart: kinds.Chart) -> Table:
    """Its first column names the rows."""
    return Table(chart.title, _columns(chart), chart.subtitle, sheet=f"Map of {chart.name}")


def line_styles(chart: kinds.Lines | kinds.Fan) -> list[SeriesStyle]:
    """One for each column of figures in the chart's table."""
    if isinstance(chart, kinds.Lines):
        drawn = series_styles(chart)
    else:
        edges = [SeriesStyle(turn) for turn in range(len(chart.bands))]
        drawn = [*edges, SeriesStyle(None, HEAVY), *edges[::-1]]
    return [*drawn, SeriesStyle(None, 0.6)] if chart.reference else drawn


def waterfall_colors(chart: kinds.Waterfall) -> list[str]:
    return [MUTED, *(VERMILION if step.value < 0 else BLUE for step in chart.changes), MUTED]


def x_ends(chart: kinds.Lines | kinds.Fan) -> tuple[float | None, float | None]:
    if len(chart.x) < 2 or any(isinstance(x, str) for x in chart.x):
        return None, None
    x = np.asarray(chart.x, dtype=float)
    from_zero = chart.x_axis.unit == "year" and x.min() == 1
    return 0 if from_zero else float(x.min()), float(x.max())


def ratio_floor(chart: kinds.Lines | kinds.Fan, table: Table) -> float | None:
    """Left to itself, Excel starts at 0, where ratios near 1 make one flat line."""
    ratios = np.array([column.values for column in table.columns[1:]], dtype=float)
    if chart.y_axis.unit != "ratio" or not np.isfinite(ratios).any():
        return None
    return float(np.floor(np.nanmin(ratios) * 20 - 0.01) / 20)


def tick_format(unit: Unit, columns: Sequence[Column] = (), *, as_labels: bool = False) -> str:
    """Large sums are in millions. A format with conditions would lose the minus of small ones."""
    if unit != "dollars":
        return "General" if unit == "ratio" and not as_labels else number_format(unit)
    figures = np.abs(np.array([column.values for column in columns], dtype=float))
    largest = figures[np.isfinite(figures)].max(initial=0)
    digits = "$#,##0"
    if largest >= 1e6:
        digits += f'{"" if largest >= 1e8 else ".00" if as_labels else ".0"},,"M"'
    return f"{digits};-{digits};$0"


def _columns(chart: kinds.Chart) -> list[Column]:
    match chart:
        case kinds.Lines():
            return _by_x(chart, chart.series)
        case kinds.Fan():
            highs = [kinds.Series(f"{band.label}: high", band.high) for band in chart.bands]
            lows = [kinds.Series(f"{band.label}: low", band.low) for band in chart.bands]
            return _by_x(chart, [*highs, chart.middle, *lows[::-1]])
        case kinds.Bars():
            return [
                _names(chart.categories),
                *(
                    Column(series.label or chart.axis.label, chart.axis.unit, series.values)
                    for series in chart.series
                ),
            ]
        case kinds.Waterfall():
            return _waterfall(chart)
        case kinds.Tornado():
            return _tornado(chart)
        case kinds.Scatter():
            return [
                _names([point.label for point in chart.points]),
                Column(chart.x_axis.label, chart.x_axis.unit, [each.x for each in chart.points]),
                Column(chart.y_axis.label, chart.y_axis.unit, [each.y for each in chart.points]),
            ]
        case kinds.HeatMap():
            across, unit = chart.x_axis, chart.value_axis.unit
            return [
                Column(chart.y_axis.label, chart.y_axis.unit, chart.y, key=True),
                *(
                    Column(f"{across.label} {shown(x, across.unit)}", unit, values)
                    for x, values in zip(chart.x, chart.values.T, strict=True)
                ),
            ]
    assert_never(chart)


def _names(names: Sequence[str]) -> Column:
    return Column("Name", "text", names, key=True)


def _by_x(chart: kinds.Lines | kinds.Fan, series: Sequence[kinds.Series]) -> list[Column]:
    unit = chart.y_axis.unit
    columns = [Column(each.label or chart.y_axis.label, unit, each.values) for each in series]
    if level := chart.reference:
        columns.append(
            Column(level.label or f"Level of {level.value:g}", unit, [level.value] * len(chart.x))
        )
    return [Column(chart.x_axis.label, chart.x_axis.unit, chart.x, key=True), *columns]


def _waterfall(chart: kinds.Waterfall) -> list[Column]:
    """Stacked bars: an unseen one lifts each change, which is split where it passes zero."""
    steps = (chart.start, *chart.changes, chart.end)
    levels = list(accumulate((step.value for step in chart.changes), initial=chart.start.value))
    low, high = np.sort([[0, *levels[:-1], 0], [*levels, chart.end.value]], axis=0)
    unit = chart.axis.unit
    return [
        _names([step.label for step in steps]),
        Column("Bar starts at", unit, np.clip(0, low, high)),
        Column("Bar above zero", unit, np.maximum(high, 0) - np.maximum(low, 0)),
        Column("Bar below zero", unit, np.minimum(low, 0) - np.minimum(high, 0)),
        Column(chart.axis.label, unit, [step.value for step in steps]),
    ]


def _tornado(chart: kinds.Tornado) -> list[Column]:
    swings, unit = chart.widest_first(), chart.axis.unit
    return [
        _names([f"{each.label} ({each.low_label} to {each.high_label})" for each in swings]),
        Column("Change at the low setting", unit, [each.low - chart.base for each in swings]),
        Column("Change at the high setting", unit, [each.high - chart.base for each in swings]),
    ]
