"""Which treaty each policy is ceded under, and in what share."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from model_office.arrays import Flags, Floats, Integers, ratio
from model_office.errors import InputError
from model_office.model_points import NO_TREATY, ModelPoints
from model_office.scenario.settings import Settings
from model_office.scenario.treaties import Treaty


class Cession(NamedTuple):
    treaty: Integers
    share: Floats
    """s, which is 0 under no treaty."""
    is_coinsurance: Flags
    is_yrt: Flags


class Treaties:
    """Arrays by treaty end with one entry for `NO_TREATY`, and those by plan with one for codes."""

    def __init__(self, settings: Settings) -> None:
        self.names, self._each = list(settings.treaties), list(settings.treaties.values())
        self._plans, plans = list(settings.plans), settings.plans.values()
        of_plan = [plan.ceded if "ceded" in plan.model_fields_set else np.nan for plan in plans]
        self._of_plan = np.array([*of_plan, np.nan])
        self._is_annuity = np.array([*(plan.is_annuity for plan in plans), False])
        self._kind = np.array([*(treaty.kind for treaty in self._each), ""])
        self._share = np.array([*(treaty.share or 0 for treaty in self._each), 0], float)
        self._retention = np.array([*(treaty.retention for treaty in self._each), 0], float)
        self.least_retention = min(filter(None, self._retention), default=np.inf)
        self.turning_years = {treaty.issued_from for treaty in self._each if treaty.issued_from}
        self.turning_years |= {treaty.issued_to + 1 for treaty in self._each if treaty.issued_to}

    def __bool__(self) -> bool:
        return bool(self._each)

    def cession(self, rows: ModelPoints) -> Cession:
        treaty, own, size = self._matched(rows), self.own_share(rows), sizes_of(rows)
        if self._is_annuity.any():  # it has no face amount to pass a retention
            size = np.where(self._is_annuity.take(rows.plan, mode="clip"), 0, size)
        retention, is_general = self._retention[treaty], np.isnan(own)
        if (unsized := is_general & (retention > 0) & np.isnan(size)).any():
            raise InputError(
                f"plans.{self._plans[rows.plan[unsized][0]]}.average_size: a retention needs the "
                "size of a policy. Give it, here or in the mix."
            )
        excess = np.where(retention > 0, np.maximum(1 - ratio(retention, size, 1), 0), 1)
        share = np.where(is_general, self._share[treaty] * excess, own) * (treaty != NO_TREATY)
        is_coinsurance, is_yrt = self._kind == "coinsurance", self._kind == "yrt"
        return Cession(treaty, share, is_coinsurance[treaty], is_yrt[treaty])

    def goes_by_size(self, rows: ModelPoints, treaty: Integers) -> Flags:
        return np.asarray((self._retention[treaty] > 0) & np.isnan(self.own_share(rows)))

    def own_share(self, rows: ModelPoints) -> Floats:
        """The row's, or else its plan's. NaN where neither gives one."""
        share = self._of_plan.take(rows.plan, mode="clip")
        if "ceded" in rows:
            share = np.where(np.isnan(rows.ceded), share, ratio(rows.ceded, rows.amount))
        if "ceded_share" in rows:
            share = np.where(np.isnan(rows.ceded_share), share, rows.ceded_share)
        return share

    def share_outside(self, rows: ModelPoints) -> Floats:
        """That which is ceded under no treaty. A blank in a column of amounts ceded is none."""
        if "ceded_outside" in rows:
            return ratio(rows.column("ceded_outside"), rows.units)
        if not ("ceded" in rows or "ceded_share" in rows or np.nansum(self._of_plan)):
            return np.zeros(len(rows))
        given = rows.assign(ceded=np.nan_to_num(rows.ceded)) if "ceded" in rows else rows
        return np.asarray(np.nan_to_num(self.own_share(given)) * (self._matched(rows) == NO_TREATY))

    def by_year(self, key: str, treaty: Integers, years: int) -> Floats:
        """`allowances` or `premium_multiple`, by policy year and row."""
        lists = [*(getattr(each, key) for each in self._each), (0,)]
        table = [np.pad(np.array(each, float), (0, years), "edge")[:years] for each in lists]
        return np.array(table).T[:, treaty]

    def doubts(self, rows: ModelPoints) -> Iterator[tuple[Flags, str, str]]:
        """The rows that lack something by which a treaty matches, with the column and why."""
        for name, treaty in zip(self.names, self._each, strict=True):
            may_match = self._of_plans(treaty, rows) & (rows.treaty == NO_TREATY)
            if treaty.issued_from or treaty.issued_to:
                reason = f"has no date of issue, and the treaty {name} goes by it. Give one."
                yield may_match & (rows.issue_year == 0), "treaty", reason
            for key in treaty.life:
                if f"{key}_unknown" in rows:
                    reason = f"has a code for {key} that is not known, and {name} goes by it."
                    yield may_match & rows.column(f"{key}_unknown"), "treaty", f"{reason} Map it."

    def _matched(self, rows: ModelPoints) -> Integers:
        # New issues of every year are valued as of the first, and keep their own in this column.
        year = np.where(rows.experience_year > 0, rows.experience_year, rows.issue_year)
        found = np.full(len(rows), NO_TREATY)
        for place, treaty in enumerate(self._each):
            is_in_time = (year >= (treaty.issued_from or 0)) & (year <= (treaty.issued_to or year))
            found[self._of_plans(treaty, rows) & is_in_time & rows.are(**treaty.life)] = place
        return np.where(rows.treaty == NO_TREATY, found, rows.treaty)

    def _of_plans(self, treaty: Treaty, rows: ModelPoints) -> Flags:
        named = [not treaty.plans or plan in treaty.plans for plan in self._plans]
        return np.array([*named, not treaty.plans]).take(rows.plan, mode="clip")


def sizes_of(rows: ModelPoints) -> Floats:
    """Dollars of face on each policy."""
    return rows.average_size if "average_size" in rows else ratio(rows.amount, rows.policies)
