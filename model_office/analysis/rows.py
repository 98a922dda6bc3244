"""Cubes as the rows that `--format` prints."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from model_office.arrays import Floats, ratio
from model_office.scenario.settings import TOTAL

if TYPE_CHECKING:
    import xarray as xr

FIGURES = ("in_force", "statement", "exact", "approximate")


def ratio_of(approximate: Floats, exact: Floats) -> Floats:
    """Approximate over exact; blank where there is no reserve to compare with."""
    return ratio(approximate, exact, otherwise=np.nan)


def view_rows(view: str, cube: xr.Dataset, names: Sequence[str]) -> pd.DataFrame:
    """A row for each year and plan, and one for each year's total."""
    plans, years = [*cube["plan"].values.tolist(), TOTAL], cube["year"].values
    columns = {"view": view, "year": np.repeat(years, len(plans)), "plan": plans * len(years)}
    for name in names:
        by_year = cube[name].values.T
        columns[name] = np.column_stack([by_year, by_year.sum(axis=1)]).ravel()
    return pd.DataFrame(columns)
