"""Gives an axis its range and ticks."""

from collections.abc import Sequence

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from model_office.reporting.chart_kinds import Axis, Values
from model_office.reporting.charts.lettering import width_of, wrapped
from model_office.reporting.charts.plot import Plot
from model_office.reporting.charts.style import LINE_HEIGHT
from model_office.reporting.units import Unit, scale_of, shown, written

ROUND_STEPS = (1, 2, 5, 10)
MOST_STEPS = 7
WIDEST_TICK = 120.0
NARROWEST_NAME = 28.0
TICK_GAP = 6.0

Ticks = tuple[Sequence[float], Sequence[str]]


def span(values: ArrayLike, unit: Unit, before: float, after: float) -> tuple[float, float]:
    """Limits that hold the values, with a share of the length left free at each end."""
    figures = np.ma.masked_invalid(values).compressed()
    low, high = (float(figures.min()), float(figures.max())) if figures.size else (0.0, 0.0)
    if high - low <= max(1e-9 * abs(high), 0.5 if unit == "dollars" else 1e-12):
        reach = 1.0 if unit == "year" or (abs(high) < 0.5 and unit == "dollars") else abs(high) / 10
        low, high = low - (reach or 1.0), high + (reach or 1.0)
    length = (high - low) / (1 - before - after)
    return low - before * length, high + after * length


def scale_x(plot: Plot, axis: Axis, low: float, high: float) -> None:
    """With as many ticks as their labels leave room for."""
    for steps in range(MOST_STEPS, 0, -1):
        ticks, labels = _round_ticks(low, high, axis.unit, steps)
        room = plot.width * np.diff(ticks).min(initial=high - low) / (high - low)
        if width_of("\n".join(labels)) + TICK_GAP <= room:
            break
    plot.axes.set_xticks(ticks, labels)
    plot.axes.set_xlim(low, high)
    plot.label_x(axis.label)


def scale_y(plot: Plot, axis: Axis, low: float, high: float) -> None:
    plot.axes.set_yticks(*_round_ticks(low, high, axis.unit, MOST_STEPS))
    plot.axes.set_ylim(low, high)
    plot.axes.grid(axis="y")


def choices_x(plot: Plot, axis: Axis, choices: Values | Sequence[str], pad: float) -> None:
    """One place for each choice. Names are wrapped, since a reader could not fill in a gap."""
    labels, count = _choice_labels(choices, axis.unit), max(len(choices), 1)
    room = plot.width / (count - 1 + 2 * pad) - TICK_GAP
    if are_names(choices) and room >= NARROWEST_NAME:
        names = [wrapped(shown(name, axis.unit), min(room, WIDEST_TICK), 4) for name in choices]
        plot.axes.set_xticks(range(len(names)), names)
    else:
        most = plot.width / (width_of("\n".join(labels)) + TICK_GAP)
        plot.axes.set_xticks(*_thinned(choices, labels, most))
    plot.axes.set_xlim(-pad, count - 1 + pad)
    plot.label_x(axis.label)
    if are_names(choices):
        plot.fit()


def choices_y(plot: Plot, axis: Axis, choices: Values | Sequence[str]) -> None:
    labels = _choice_labels(choices, axis.unit)
    plot.axes.set_yticks(*_thinned(choices, labels, plot.height / (LINE_HEIGHT + 1)))
    plot.axes.set_ylim(-0.5, max(len(choices), 1) - 0.5)


def are_names(choices: Values | Sequence[str]) -> bool:
    return any(isinstance(choice, str) for choice in choices)


def _round_ticks(low: float, high: float, unit: Unit, steps: int) -> Ticks:
    locator = MaxNLocator(steps, steps=ROUND_STEPS, integer=unit in ("year", "count", "dollars"))
    ticks = [float(tick) for tick in locator.tick_values(low, high) if low <= tick <= high]
    if unit == "year" and 0 < low < 1 and ticks[0] >= 5:  # The first policy year.
        ticks.insert(0, 1)
    return ticks, tick_labels(ticks, unit)


def _choice_labels(choices: Values | Sequence[str], unit: Unit) -> list[str]:
    if are_names(choices):
        return [wrapped(shown(choice, unit), WIDEST_TICK, 1) for choice in choices]
    return tick_labels([float(choice) for choice in choices], unit)


def _thinned(choices: Values | Sequence[str], labels: list[str], most: float) -> Ticks:
    """Every nth choice. Values are counted from zero, so that the round ones are kept."""
    if len(labels) <= max(most, 1):
        return range(len(labels)), labels
    first, second = (0, 1) if are_names(choices) else map(float, choices[:2])
    start = round(first / (second - first or 1))
    steps = int(np.clip(most, 1, None if are_names(choices) else 10))
    locator = MaxNLocator(steps, steps=ROUND_STEPS, integer=True, min_n_ticks=1)
    places = np.array(locator.tick_values(start, start + len(labels)), int) - start
    kept = [place for place in places if 0 <= place < len(labels)]
    return kept, [labels[place] for place in kept]


def tick_labels(ticks: Sequence[float], unit: Unit) -> list[str]:
    """Labels with the fewest decimals that lose nothing."""
    size, suffix = scale_of(max(map(abs, ticks), default=0), unit)
    scaled = np.array(ticks) / size
    within = 1e-3 * (np.abs(np.diff(scaled)).min() if len(ticks) > 1 else 1e-3)
    places = next((n for n in range(9) if (abs(scaled.round(n) - scaled) <= within).all()), 6)
    return [written(tick, unit, places, suffix) for tick in scaled]
