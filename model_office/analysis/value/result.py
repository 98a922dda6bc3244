"""What `value` returns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from model_office.analysis.rows import FIGURES, in_order, ratio_of
from model_office.analysis.value.attained_age import AttainedAgeListing
from model_office.analysis.value.by_basis import FAR_FROM_THE_LAW, KEYS, summed_by
from model_office.analysis.value.listing import ADDED, NET
from model_office.notices import Notice
from model_office.scenario.scenario import Scenario
from model_office.scenario.settings import TOTAL
from model_office.tax.tax_reserve import LIMBS

if TYPE_CHECKING:
    import xarray as xr

COLUMNS = (
    "policies",
    *FIGURES,
    "deficiency",
    "deficiency_ceded",
    "deficiency_net",
    *ADDED,
    *NET,
    "reported_tax_reserve",
)
COMPARED = (
    "compared_policies",
    "compared_statement",
    "policies_compared_for_tax",
    "compared_tax_reserve",
)
"""Ours, on the rows that give the company's own reserve, and on those that give its tax reserve."""
THEIRS = {"reported_reserve": COMPARED[0], "reported_tax_reserve": COMPARED[2]}
FOR_THE_BRIDGE = ("cap", "cap_net")


@dataclass(frozen=True, eq=False, repr=False)
class InForceValue:
    scenario: Scenario
    source: Path | None
    as_of: date
    lines: pd.DataFrame
    """Every figure by plan, basis and year of issue, from which the other views are summed."""
    control_with_reserves: pd.DataFrame
    """Read, and then valued, expired, not yet issued, any ended, and set aside.
    Under `either`, what is held as reported stands apart from what is valued, by its reason."""
    _karup: AttainedAgeListing
    differences: pd.DataFrame
    """The policies whose reported reserve is furthest from ours."""
    rejected_rows: Callable[[], Iterable[list[str]]]
    """A header, and then the rows set aside, each with its fault."""
    notices: tuple[Notice, ...]
    record: str
    """What was read: the sheet, the header row, each column with its unit or its dates."""
    descriptions: Mapping[str, str]
    """The file's own words for each code that stands as a plan."""

    @property
    def control(self) -> pd.DataFrame:
        return self.control_with_reserves.drop(columns="statement")

    @property
    def far_from_the_law(self) -> str:
        """A sentence, where the basis is."""
        return next((each for each in self.notices if each.kind == FAR_FROM_THE_LAW), "")

    @property
    def by_plan(self) -> xr.Dataset:
        """Over `plan`: the columns of `to_frame`, and the tax reserve by what sets it."""
        return self.summed(["plan"]).set_index("plan")[self._shown].to_xarray()

    @cached_property
    def attained_age(self) -> pd.DataFrame:
        """Karup's listing of the deficiency reserve."""
        return self._karup.to_frame()

    @property
    def by_basis(self) -> pd.DataFrame:
        """The same figures by table, rate and method, with their years of issue."""
        return self.summed(list(KEYS)).drop(columns=[*COMPARED, *FOR_THE_BRIDGE])

    @property
    def _shown(self) -> list[str]:
        *released, added = (limb.name for limb in LIMBS)
        first_added = COLUMNS.index(NET[0])
        return [*COLUMNS[:first_added], *released, *COLUMNS[first_added:], added]

    def summed(self, keys: list[str]) -> pd.DataFrame:
        """By any of the keys of `lines`. Plans come in the scenario's order, and bases by issue."""
        rows = summed_by(self.lines, keys, [*self._shown, *COMPARED, *FOR_THE_BRIDGE])
        for theirs, count in THEIRS.items():
            rows[theirs] = rows[theirs].where(rows[count] > 0)
        if keys[0] == "plan":
            order = in_order(self.scenario, rows["plan"])
            rows = rows.iloc[rows["plan"].map(order.get).argsort(kind="stable")]
        return rows.reset_index(drop=True)

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`."""
        frame = self.summed(["plan"]).set_index("plan")[list(COLUMNS)]
        theirs = frame[list(THEIRS)].sum(min_count=1)
        frame.loc[TOTAL] = frame.sum(skipna=False)
        frame.loc[TOTAL, list(THEIRS)] = theirs
        if (frame["policies"] % 1 == 0).all():
            frame["policies"] = frame["policies"].astype(np.int64)
        ratios = ratio_of(frame["approximate"].to_numpy(), frame["exact"].to_numpy())
        frame.insert(1 + len(FIGURES), "ratio", ratios)
        return frame.reset_index()
