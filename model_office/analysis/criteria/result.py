"""What `criteria` finds."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from model_office.analysis.criteria.break_point import BreakPoint
from model_office.analysis.criteria.verdicts import VERDICTS
from model_office.model_points import Life
from model_office.notices import Notice
from model_office.scenario.scenario import Scenario

BY_DURATION = ("k_terminal", "k_mean", "c_terminal", "c_mean", "lead")
_NO_TEXT = np.array("", object)
BY_CELL: dict[str, object] = {
    "lower_limit": np.nan,
    "maximum": np.nan,
    "maximum_by_shortcut": np.nan,
    "duration_of_lower_limit": np.nan,
    "qualifies": False,
    "break_point_age": np.nan,
    "modified_years": np.nan,
    "duration_of_minimum_c": np.nan,
    "duration_of_minimum_mean_c": np.nan,
    "verdict": _NO_TEXT,
    "ahead_from": np.nan,
    "settled_by_limits": False,
    "share_of_mix": np.nan,
    "note": _NO_TEXT,
}
"""Each figure of a cell, with what it holds where the plan cannot be issued."""
_WHOLE_NUMBERS = [
    name
    for name in BY_CELL
    if name.startswith("duration") or name.endswith(("age", "years", "from"))
]


@dataclass(frozen=True, eq=False, repr=False)
class Criteria:
    """K is the approximate addition over the exact one; C, the same for the whole reserve.

    A figure that has no meaning is NaN, and the cell's `note` says why.
    """

    scenario: Scenario
    life: Life
    issue_year: int
    ratios: xr.Dataset
    """Over `plan`, `issue_age` and `duration`: `k_terminal`, `k_mean`, `c_terminal`, `c_mean`,
    and `lead`, which is approximate less exact per 1,000."""
    cells: xr.Dataset
    """Over `plan` and `issue_age`: the columns of `to_frame`."""
    break_points: tuple[BreakPoint, ...]
    """One for each basis on which a life or endowment plan could qualify."""
    notices: tuple[Notice, ...]

    def __repr__(self) -> str:
        return f"<Criteria of {self.scenario.name}: {dict(self.ratios.sizes)}>"

    @property
    def sex(self) -> str:
        return self.life["sex"]

    @property
    def break_point_age(self) -> int | None:
        """Where plans are on several bases, the age that holds for them all."""
        ages = [point.age for point in self.break_points]
        return None if None in ages else min((age or 0 for age in ages), default=None)

    @property
    def shares(self) -> dict[str, float]:
        """The share of the mix that each verdict covers. Empty where there is no mix."""
        share, verdict = self.cells["share_of_mix"].values, self.cells["verdict"].values
        if np.isnan(share).all():
            return {}
        return {name: float(share[verdict == name].sum()) for name in VERDICTS}

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`: one for each cell that can be issued."""
        rows = self.cells.to_dataframe(["plan", "issue_age"]).reset_index()
        rows = rows[rows["verdict"] != ""].reset_index(drop=True)
        return rows.astype(dict.fromkeys(_WHOLE_NUMBERS, "Int64"))

    def by_duration(self) -> pd.DataFrame:
        """`ratios` as rows, to the end of each cell's cover."""
        rows = self.ratios.to_dataframe(["plan", "issue_age", "duration"])
        return rows.dropna(how="all").reset_index()
