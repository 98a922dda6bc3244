"""Chooses an axis's range and ticks, and writes figures short enough for a chart."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from model_office.arrays import Floats
from model_office.reporting.chart_kinds import Figures
from model_office.reporting.charts.lettering import width_of
from model_office.reporting.units import Unit, shown

SUFFIXES = ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "K"))


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    ticks: Sequence[float]
    labels: Sequence[str]
    is_named: bool = False
    """Whether the labels are names, which a reader could not fill in if some were left out."""

    def share(self, values: ArrayLike) -> Floats:
        """How far along the axis the values lie, from 0 to 1."""
        return np.asarray((np.asarray(values, dtype=float) - self.low) / (self.high - self.low))


def scale_over(values: ArrayLike, unit: Unit, before: float = 0.05, after: float = 0.05) -> Scale:
    """A scale that holds the values, with a share of its length left free at each end."""
    figures = np.asarray(values, dtype=float)
    figures = figures[np.isfinite(figures)]
    low, high = (float(figures.min()), float(figures.max())) if figures.size else (0.0, 0.0)
    if high - low <= max(1e-9 * abs(high), 0.5 if unit == "dollars" else 1e-12):
        reach = 1.0 if unit == "year" or (abs(high) < 0.5 and unit == "dollars") else abs(high) / 10
        low, high = low - (reach or 1.0), high + (reach or 1.0)
    length = (high - low) / (1 - before - after)
    low, high = low - before * length, high + after * length
    locator = MaxNLocator(7, steps=[1, 2, 5, 10], integer=unit in ("year", "count", "dollars"))
    ticks = [float(tick) for tick in locator.tick_values(low, high) if low <= tick <= high]
    if unit == "year" and len(ticks) > 1 and figures.min(initial=2) == 1 and ticks[0] >= 5:
        ticks.insert(0, 1)
    return Scale(low, high, ticks, tick_labels(ticks, unit))


def scale_of_choices(choices: Figures | Sequence[str], unit: Unit, pad: float = 0.5) -> Scale:
    """Evenly spaced places, one for each choice."""
    if is_named := any(isinstance(choice, str) for choice in choices):
        labels = [shown(choice, unit) for choice in choices]
    else:
        labels = tick_labels([float(choice) for choice in choices], unit)
    return Scale(-pad, max(len(labels), 1) - 1 + pad, range(len(labels)), labels, is_named)


def thinned(scale: Scale, length: float, room: float | None = None) -> Scale:
    """With every nth tick kept, so that each label has room. Round numbers are kept first."""
    room = room or max(map(width_of, scale.labels), default=0) + 8
    if len(scale.ticks) < 2:
        return scale
    spacing = length * float(np.diff(scale.share(scale.ticks)).min())
    steps = (size * 10**power for power in range(9) for size in (1, 2, 5))
    step = next(step for step in steps if step * spacing >= room)
    is_round = [
        label == "$0" or (label.isdecimal() and int(label) % step == 0)
        for label in scale.labels[:step]
    ]
    first = is_round.index(True) if any(is_round) else 0
    return Scale(scale.low, scale.high, scale.ticks[first::step], scale.labels[first::step])


def tick_labels(ticks: Sequence[float], unit: Unit) -> list[str]:
    """Labels with the fewest decimals that lose nothing."""
    size, suffix = _size(max(map(abs, ticks), default=0), unit)
    scaled = np.array(ticks) / size
    within = 1e-3 * (np.abs(np.diff(scaled)).min() if len(ticks) > 1 else 1e-3)
    places = next((n for n in range(9) if (abs(scaled.round(n) - scaled) <= within).all()), 6)
    return [_written(tick, unit, places, suffix) for tick in scaled]


def brief(value: float, unit: Unit, signed: bool = False) -> str:
    """A figure to about three digits, such as $5.81M."""
    if unit != "dollars":
        text = shown(value, unit, 3 if unit == "ratio" else None).replace("-", "−")
    else:
        size, suffix = _size(abs(value), unit)
        places = sum(abs(value) / size < limit for limit in (9.995, 99.95)) if suffix else 0
        text = _written(value / size, unit, places, suffix)
    return f"+{text}" if signed and value > 0 and text != "$0" else text


def _size(largest: float, unit: Unit) -> tuple[float, str]:
    if unit == "dollars" and largest >= 9999.5:
        return next(pair for pair in SUFFIXES if largest >= pair[0] * 0.9995)
    return (0.01, "%") if unit == "percent" else (1.0, "")


def _written(figure: float, unit: Unit, places: int, suffix: str) -> str:
    rounded = round(figure, places)
    if unit == "dollars" and rounded == 0:
        return "$0"
    form = ".2e" if abs(rounded) >= 1e9 else f"{'' if unit == 'year' else ','}.{places}f"
    digits = format(abs(rounded), form)
    return f"{'−' if rounded < 0 else ''}{'$' if unit == 'dollars' else ''}{digits}{suffix}"
