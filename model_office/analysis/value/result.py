"""What `value` returns."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from model_office.analysis.rows import FIGURES, ratio_of
from model_office.analysis.value.attained_age import AttainedAgeListing
from model_office.analysis.value.by_basis import KEYS, summed_by
from model_office.analysis.value.listing import ADDED
from model_office.scenario.scenario import Scenario
from model_office.scenario.settings import TOTAL
from model_office.tax.tax_reserve import LIMBS

if TYPE_CHECKING:
    import xarray as xr

COLUMNS = ("policies", *FIGURES, "deficiency", "deficiency_ceded", "deficiency_net", *ADDED)
COMPARED = ("compared_policies", "compared_statement", "reported_reserve")
"""Of the rows that give the company's own reserve."""


@dataclass(frozen=True, eq=False, repr=False)
class InForceValue:
    scenario: Scenario
    source: Path | None
    as_of: date
    lines: pd.DataFrame
    """Every figure by plan, basis and year of issue, from which the other views are summed."""
    control: pd.DataFrame
    """Rows and amount: read, and then valued, expired, not yet issued, any ended, and set aside."""
    _karup: AttainedAgeListing
    differences: pd.DataFrame
    """The policies whose reported reserve is furthest from ours."""
    far_from_the_law: str
    """A sentence, where the basis is."""
    rejected_rows: Callable[[], Iterable[list[str]]]
    """A header, and then the rows set aside, each with its fault."""
    notices: tuple[str, ...]
    record: str
    """What was read: the sheet, the header row, each column with its unit or its dates."""

    @property
    def by_plan(self) -> xr.Dataset:
        """Over `plan`: the columns of `to_frame`, and the tax reserve by the limb that sets it."""
        return self.summed(["plan"]).set_index("plan")[self._shown].to_xarray()

    @cached_property
    def attained_age(self) -> pd.DataFrame:
        """Karup's listing of the deficiency reserve."""
        return self._karup.to_frame()

    @property
    def by_basis(self) -> pd.DataFrame:
        """The same figures by table, rate and method, with their years of issue."""
        return self.summed(list(KEYS)).drop(columns=list(COMPARED[:2]))

    @property
    def _shown(self) -> list[str]:
        return [*COLUMNS, *(limb.name for limb in LIMBS)]

    def summed(self, keys: list[str]) -> pd.DataFrame:
        """By any of the keys of `lines`. Plans come in the scenario's order, and bases by issue."""
        rows = summed_by(self.lines, keys, [*self._shown, *COMPARED[:2]])
        rows["reported_reserve"] = rows["reported_reserve"].where(rows["compared_policies"] > 0)
        if keys[0] == "plan":
            place = {plan: at for at, plan in enumerate(self.scenario.plan_names)}
            rows = rows.iloc[rows["plan"].map(place).argsort(kind="stable")]
        return rows.reset_index(drop=True)

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`."""
        frame = self.summed(["plan"]).set_index("plan")[list(COLUMNS)]
        reported = frame["reported_reserve"].sum(min_count=1)
        frame.loc[TOTAL] = frame.sum(skipna=False)
        frame.loc[TOTAL, "reported_reserve"] = reported
        if (frame["policies"] % 1 == 0).all():
            frame["policies"] = frame["policies"].astype(np.int64)
        ratios = ratio_of(frame["approximate"].to_numpy(), frame["exact"].to_numpy())
        frame.insert(1 + len(FIGURES), "ratio", ratios)
        return frame.reset_index()
