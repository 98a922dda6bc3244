"""The block and the office, in the form that the finding, tables and charts all read."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import xarray as xr

from model_office.analysis.leads import HALF_A_CENT
from model_office.analysis.projection import Projection
from model_office.analysis.rows import ratio_of
from model_office.arrays import Floats, Integers
from model_office.scenario.settings import Settings
from model_office.tax import regime_of
from model_office.wording import label, percent

EQUAL_ISSUES = "Equal annual issues"
FADED = 0.1


@dataclass(frozen=True, eq=False)
class View:
    heading: str
    cube: xr.Dataset
    first_year: int

    @property
    def plans(self) -> list[str]:
        return [label(plan) for plan in self.cube["plan"].values.tolist()]

    @property
    def years(self) -> Integers:
        return self.cube["year"].values

    def by_plan(self, name: str) -> Floats:
        """By plan and year. Besides the cube's own figures, there are the gaps and `ratio`."""
        if name == "undeducted":
            return self.by_plan("cap") - self.by_plan("tax_reserve")
        if name == "lead":
            return self.by_plan("approximate") - self.by_plan("exact")
        if name == "ratio":
            return ratio_of(self.by_plan("approximate"), self.by_plan("exact"))
        return self.cube[name].values

    def __getitem__(self, name: str) -> Floats:
        """By year, over all plans."""
        if name == "ratio":
            return ratio_of(self["approximate"], self["exact"])
        return np.asarray(self.by_plan(name).sum(axis=0))

    @property
    def gap(self) -> str:
        """The figure that the law makes the question."""
        return "undeducted" if "tax_reserve" in self.cube else "lead"

    @property
    def whole(self) -> str:
        """The papers on the 1959 Act speak of an office."""
        return "the office" if self.gap == "lead" else "the company"

    @property
    def telling_year(self) -> int:
        """The position of the last year; or of the widest gap, if by the end it has faded."""
        size = np.abs(self[self.gap])
        faded = size.max() > HALF_A_CENT and size[-1] < FADED * size.max()
        return int(size.argmax()) if faded else len(size) - 1

    def when(self, position: int) -> str:
        return f"year {position + 1} ({self.first_year + position})"


@dataclass(frozen=True, eq=False)
class Views:
    block: View | None
    """None where nothing is issued in year 1."""
    office: View

    @classmethod
    def of(cls, projection: Projection) -> Self:
        settings = projection.scenario.settings
        is_net = not regime_of(projection.scenario).has_election
        cubes = projection.net if is_net else (projection.block, projection.office)
        issues, whole = (
            (f"{settings.first_year} issues", "All business") if is_net else ("Block total", "")
        )
        block = View(issues, cubes[0], settings.first_year)
        office = View(_office_heading(settings, whole), cubes[1], settings.first_year)
        return cls(block if block["in_force"].any() or block["statement"].any() else None, office)


def _office_heading(settings: Settings, whole: str) -> str:
    if settings.dials or settings.in_force.file:
        return whole or "Office total"
    growth = settings.issues.growth
    return f"{whole or 'Office'}, {percent(growth)} growth" if growth else EQUAL_ISSUES
