"""Karup's listing: deficiency reserves by attained age alone.

A level shortfall s, payable to age z, is worth (s N(y) - s N(z)) / D(y) at age y. So s and
s N(z), both fixed at issue, can be summed over all the policies of one attained age.
"""

import numpy as np
import pandas as pd

from model_office.arrays import Flags, Floats
from model_office.contracts.basis import Basis
from model_office.contracts.rate_book import RateBook
from model_office.methods.premiums import NEGLIGIBLE
from model_office.model_points import ModelPoints
from model_office.rates import MortalityTable
from model_office.valuation.valuation import valuations

COLUMNS = ("table", "interest", "attained_age", "amount", "shortfall", "constant", "deficiency")
UNGROUPED = "valued singly"


def attained_age_listing(
    rate_book: RateBook, cohorts: ModelPoints, deficiency: Floats
) -> pd.DataFrame:
    """`deficiency` is each cohort's, in dollars. Those that do not fit the method get one row."""
    deficient = deficiency > 0
    if not deficient.any():
        return pd.DataFrame(columns=list(COLUMNS))
    rows = _shortfalls(rate_book, cohorts, deficient).assign(singly=deficiency[deficient])
    listed = [
        _by_age(
            rate_book.bases[basis],
            group,
        )
        for basis, group in rows[rows["fits"]].groupby("basis")
        if isinstance(basis, int)
    ]
    listing = pd.concat(listed).groupby(list(COLUMNS[:3]), as_index=False).sum() if listed else None
    others = rows[~rows["fits"]]
    rest = {
        "table": [UNGROUPED],
        "amount": others["amount"].sum(),
        "deficiency": others["singly"].sum(),
    }
    parts = [listing, pd.DataFrame(rest) if len(others) else None]
    return pd.concat(parts, ignore_index=True).reindex(columns=list(COLUMNS))


def _shortfalls(rate_book: RateBook, cohorts: ModelPoints, chosen: Flags) -> pd.DataFrame:
    """Each cohort's yearly shortfall from next year on, and whether that is level."""
    cells, year = cohorts[chosen], cohorts.policy_year[chosen]
    shortfall, last_short = np.zeros(len(cells)), np.zeros(len(cells), np.int64)
    is_level = np.zeros(len(cells), bool)
    for places, valuation in valuations(rate_book, cells):
        contract = valuation.contract
        assert contract.gross_premium is not None
        to_come = contract.policy_year > year[places]
        short = np.maximum(valuation.reserve.net_premium - contract.gross_premium, 0) * to_come
        shortfall[places] = short.max(axis=0)
        last_short[places] = (contract.policy_year * (short > NEGLIGIBLE)).max(axis=0)
        payable = to_come & (contract.policy_year <= last_short[places])
        is_level[places] = (np.abs(short - shortfall[places] * payable) <= NEGLIGIBLE).all(axis=0)
    age = rate_book.first_lives(cells).age
    by_age_alone = np.array([_goes_by_age_alone(rate_book, basis) for basis in rate_book.bases])[
        cells.basis
    ]
    amount, is_plain = cells.amount, ~rate_book.has_two_lives(cells) & (cells.table_rating == 0)
    return pd.DataFrame(
        {
            "fits": is_level & (last_short > 0) & by_age_alone & is_plain,
            "basis": cells.basis,
            "attained_age": age + year - 1,
            "last_age": age + last_short,
            "amount": amount,
            "shortfall": amount * shortfall,
        }
    )


def _goes_by_age_alone(rate_book: RateBook, basis: Basis) -> bool:
    return (
        not basis.mortality.select.size
        and len(basis.interest) == 1
        and basis.withdrawal is None
        and basis.minimum_method is None
        and basis.traits.by_attained_age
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
