"""Minimum cash values under the Standard Nonforfeiture Law."""

from itertools import product

import numpy as np

from model_office.arrays import Floats, ratio
from model_office.methods.contract import Contract

PREMIUM_LIMIT = 0.04
"""Per unit: no more of a premium than this counts toward the expense allowance."""


def adjusted_premiums(contract: Contract, law: int) -> Floats:
    """By policy year: the share of each premium that pays for the benefits and the expense."""
    expense = _expense_1941(contract) if law == 1941 else _expense_1980(contract)
    share = (contract.benefits[0] + expense) / contract.premium_annuity[0]
    premiums: Floats = share * contract.premium_shape
    return premiums


def formula_cash_value(contract: Contract, adjusted: Floats) -> Floats:
    """By duration. It is negative until the expense is recovered."""
    return contract.benefits - contract.value(adjusted)


def paid_up_cover(cash_value: Floats, benefits: Floats) -> Floats:
    """The share of the remaining benefits that the value payable buys."""
    return ratio(np.maximum(cash_value, 0), benefits)


def _expense_1980(contract: Contract) -> Floats:
    """On the average amount of the first ten years."""
    amount = contract.death_benefit[:10].sum(axis=0) / np.minimum(contract.cover_years, 10)
    premium = contract.benefits[0] / contract.level_annuity[0]
    expense: Floats = 0.01 * amount + 1.25 * np.minimum(premium, PREMIUM_LIMIT * amount)
    return expense


def _expense_1941(contract: Contract) -> Floats:
    amount = contract.level_benefit(0)
    whole_life = _adjusted_premium_1941(contract.whole_life(), np.ones_like(amount), PREMIUM_LIMIT)
    premium = _adjusted_premium_1941(contract, amount, np.minimum(whole_life, PREMIUM_LIMIT))
    expense: Floats = premium * contract.level_annuity[0] - contract.benefits[0]
    return expense


def _adjusted_premium_1941(
    contract: Contract, amount: Floats, second_limit: Floats | float
) -> Floats:
    """Solves Pa ä = B + 0.02 + 0.40 min(Pa, 0.04) + 0.25 min(Pa, second limit).

    Each minimum is either a share of Pa or a constant, and the least solution is the true one.
    """
    first_cases = [(0.40, 0.0), (0.0, 0.40 * PREMIUM_LIMIT)]
    second_cases = [(0.25, 0.0), (0.0, 0.25 * second_limit)]
    solutions = [
        (contract.benefits[0] + (0.02 + fixed + also_fixed) * amount)
        / (contract.level_annuity[0] - share - also_share)
        for (share, fixed), (also_share, also_fixed) in product(first_cases, second_cases)
    ]
    return np.asarray(np.min(solutions, axis=0))
