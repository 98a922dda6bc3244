"""Karup's listing: deficiency reserves by attained age alone.

A level shortfall s, payable to age z, is worth (s N(y) - s N(z)) / D(y) at age y. So s and
s N(z), both fixed at issue, can be summed over all the policies of one attained age.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from model_office.analysis.value.sums import RunningSums
from model_office.arrays import Floats
from model_office.contracts.basis import Basis
from model_office.contracts.rate_book import RateBook
from model_office.model_points import CELL, ModelPoints
from model_office.rates import MortalityTable
from model_office.valuation.shortfalls import last_short_year, level_shortfall

COLUMNS = ("table", "interest", "attained_age", "amount", "shortfall", "constant", "deficiency")
UNGROUPED = "valued singly"


class AttainedAgeListing:
    """Policies that do not fit the method get one row."""

    QUANTITIES = (last_short_year, level_shortfall)

    def __init__(self, rate_book: RateBook) -> None:
        self._rate_book = rate_book
        keys = ("basis", "attained_age", "last_age")
        self._sums = RunningSums(keys, ("amount", "shortfall", "singly"))

    def add(self, rows: ModelPoints, figures: Mapping[str, Floats]) -> None:
        rate_book, is_deficient = self._rate_book, figures["deficiency"] > 0
        if (own := is_deficient & rows.is_reported).any():
            singly = {"amount": rows.amount[own], "singly": figures["deficiency"][own]}
            none = dict.fromkeys(
                ("attained_age", "last_age", "shortfall"), np.zeros(own.sum(), int)
            )
            self._sums.add({"basis": rows.basis[own], **singly, **none})
        if not len(deficient := np.flatnonzero(is_deficient & ~own)):
            return
        rows = rows.only([*CELL, "policy_year", "amount"])[deficient]
        last_year, shortfall = (figures[one.name][deficient] for one in self.QUANTITIES)
        fits = rate_book.basis_key("by_age_alone", _goes_by_age_alone)[rows.basis]
        fits &= (shortfall > 0) & ~rate_book.has_two_lives(rows) & (rows.table_rating == 0)
        age = rate_book.first_lives(rows).age
        self._sums.add(
            {
                "basis": np.where(fits, rows.basis, -1),
                "attained_age": (age + rows.policy_year - 1) * fits,
                "last_age": (age + last_year.round().astype(np.int64)) * fits,
                "amount": rows.amount,
                "shortfall": shortfall,
                "singly": figures["deficiency"][deficient],
            }
        )

    def to_frame(self) -> pd.DataFrame:
        if not len(sums := self._sums.to_frame()):
            return pd.DataFrame(columns=list(COLUMNS))
        bases, others = self._rate_book.bases, sums[sums["basis"] < 0]
        listed = [
            _by_age(bases[place], sums[sums["basis"] == place])
            for place in sorted(set(sums["basis"]) - {-1})
        ]
        parts = (
            [pd.concat(listed).groupby(list(COLUMNS[:3]), as_index=False).sum()] if listed else []
        )
        parts += [others[["amount"]].assign(table=UNGROUPED, deficiency=others["singly"])]
        return pd.concat([part for part in parts if len(part)], ignore_index=True).reindex(
            columns=list(COLUMNS)
        )


def _goes_by_age_alone(basis: Basis) -> bool:
    return (
        not basis.mortality.select.size
        and len(basis.interest) == 1
        and basis.withdrawal is None
        and basis.minimum_method is None
    )


def _by_age(basis: Basis, cohorts: pd.DataFrame) -> pd.DataFrame:
    table, rate = basis.mortality, basis.interest[0].rate
    discounted_living, annuity_sum = _commutation(table, rate)
    constant = cohorts["shortfall"] * annuity_sum[cohorts["last_age"]]
    sums = cohorts.assign(constant=constant).groupby("attained_age")[list(COLUMNS[3:6])].sum()
    age = sums.index.to_numpy()
    # The mean of the values just after this year's premium and just before the next.
    to_come = sums["shortfall"] * annuity_sum[age + 1] - sums["constant"]
    mean = to_come * (1 / discounted_living[age] + 1 / discounted_living[age + 1]) / 2
    return sums.reset_index().assign(table=table.name, interest=rate, deficiency=mean.to_numpy())


def _commutation(table: MortalityTable, rate: float) -> tuple[Floats, Floats]:
    """D and N by age, on a radix of 1 at the table's first age."""
    surviving = np.append(1 - np.nan_to_num(table.ultimate[:-1]), 0)
    discounted_living = np.cumprod(np.append(1, surviving / (1 + rate)))
    return discounted_living, np.cumsum(discounted_living[::-1])[::-1]
