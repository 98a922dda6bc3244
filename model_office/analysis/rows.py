"""Cubes as the rows that `--format` prints."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model_office.arrays import Floats, ratio
from model_office.scenario.scenario import Scenario
from model_office.scenario.settings import TOTAL

FIGURES = ("in_force", "statement", "exact", "approximate")
VIEWS = ("block", "office")
Columns = dict[str, NDArray[Any]]


def ratio_of(approximate: Floats, exact: Floats) -> Floats:
    """Approximate over exact; blank where there is no reserve to compare with."""
    return ratio(approximate, exact, otherwise=np.nan)


def view_columns(plans: Sequence[str], figures: Mapping[str, Floats]) -> Columns:
    """From figures by view, plan and year: a row for each, and one for each year's total."""
    _, _, years = next(iter(figures.values())).shape
    lines = np.array([*plans, TOTAL], object)
    columns: Columns = {
        "view": np.repeat(np.array(VIEWS, object), years * len(lines)),
        "year": np.tile(np.repeat(np.arange(1, years + 1), len(lines)), len(VIEWS)),
        "plan": np.tile(lines, len(VIEWS) * years),
    }
    for name, cube in figures.items():
        by_year = cube.swapaxes(1, 2)
        columns[name] = np.concatenate([by_year, by_year.sum(axis=2, keepdims=True)], 2).ravel()
    return columns


def in_order(scenario: Scenario, plans: Iterable[str]) -> dict[str, int]:
    """The place of each: the scenario's own first, and then a file's codes by the alphabet."""
    present = set(plans)
    ordered = [*scenario.plan_names, *sorted(present.difference(scenario.plan_names))]
    return {plan: place for place, plan in enumerate(ordered) if plan in present}
