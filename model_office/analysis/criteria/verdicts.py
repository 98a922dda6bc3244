"""Which method gives the larger reserve in each cell. Taken from the difference, not a ratio."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model_office.analysis.criteria.limits import Limits
from model_office.analysis.criteria.ratios import Ratios
from model_office.arrays import Flags, Integers

VERDICTS = AHEAD, AHEAD_LATER, MIXED, BEHIND, SAME = (
    "ahead",
    "ahead_later",
    "mixed",
    "behind",
    "same",
)


@dataclass(frozen=True, eq=False)
class Verdicts:
    """By cell, of approximate against exact.

    In the last modified year the statement reserve has reached net level, so any addition at all
    puts approximate ahead. That year alone does not save a cell from the verdict `behind`.
    """

    ratios: Ratios
    limits: Limits

    def by_name(self) -> dict[str, NDArray[Any]]:
        verdict, limits = self.verdict, self.limits
        ends_ahead = np.isin(verdict, (AHEAD, AHEAD_LATER, MIXED)) & (
            self._last_behind < self.ratios.modified_years - 1
        )
        return {
            "verdict": verdict,
            "ahead_from": np.where(ends_ahead, self._last_behind + 1, np.nan),
            "settled_by_limits": ((verdict == AHEAD) & (limits.lower_limit > 1))
            | ((verdict == BEHIND) & (limits.maximum < 1)),
            "note": self.note,
        }

    @cached_property
    def verdict(self) -> NDArray[np.str_]:
        ahead, never_behind = self.ratios.lead > 0, self._last_behind == 0
        first_ahead = np.where(ahead.any(axis=0), ahead.argmax(axis=0), len(ahead))
        return np.select(
            [
                never_behind & ahead.any(axis=0),
                never_behind,
                first_ahead >= self.ratios.modified_years,
                first_ahead > self._last_behind,
            ],
            [AHEAD, SAME, BEHIND, AHEAD_LATER],
            MIXED,
        )

    @cached_property
    def note(self) -> NDArray[np.str_]:
        """Why a figure is blank, or is not what Rosser's rule would give."""
        ratios, limits, valuation = self.ratios, self.limits, self.ratios.valuation
        has_gaps = np.asarray((ratios.has_k & np.isnan(ratios.k_mean))[1:].any(axis=0))
        reasons: dict[str, Flags] = {
            "It is not revalued, so there is no K.": ~ratios.is_revalued,
            "It has no allowance to restate, so there is no K.": ratios.modified_years == 0,
            "The allowance is negative: exact lowers the reserve, so there is no K.": (
                valuation.reserve.allowance < 0
            ),
            "Exact adds nothing to the reserve held, so there is no K.": np.isnan(limits.maximum),
            "Approximate adds nothing (R = 0), so K is 0.": valuation.revaluation_rate == 0,
            "The limits leave out years in which exact adds nothing to the reserve held.": has_gaps,
            "Rosser's bound fails, so the lower limit is the least mean K.": (
                ~limits.limit_is_rossers
            ),
            "The shortcut needs level interest, premiums and benefits, and no floor, lapses or "
            "Method I.": ~limits.suits_shortcut,
        }
        return np.select(list(reasons.values()), list(reasons), "")

    @cached_property
    def _last_behind(self) -> Integers:
        return np.asarray((self.ratios.duration * (self.ratios.lead < 0)).max(axis=0))
