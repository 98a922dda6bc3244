"""The reserves of annuities. Each is bought by one premium, which is its value at issue."""

from dataclasses import replace

import numpy as np

from model_office.arrays import Floats
from model_office.methods.contract import Contract
from model_office.methods.premiums import Premiums, unmodified


def payout(contract: Contract) -> Premiums:
    """The value of the payments to come."""
    income, value = contract.income, contract.benefits
    assert income is not None
    # At mid-year, half of one payment has accrued; or in advance, half of one is paid ahead.
    accrued = income.yearly * (income.mean_time - 0.5)
    return _single_premium(contract, value[0], value, (value[:-1] + value[1:]) / 2 + accrued)


def carvm(contract: Contract) -> Premiums:
    """The greatest present value over the owner's choices (Actuarial Guideline 33)."""
    fund, (staying, best) = contract.fund, owners_choices(contract)
    assert fund is not None
    mean = np.maximum(fund.mean_cash_value, fund.mean * (staying + best[1:]) / 2)
    return _single_premium(contract, staying[0], fund.balance * best, mean)


def owners_choices(contract: Contract) -> tuple[Floats, Floats]:
    """Per 1 of fund, by duration: K, the value of staying one more year, and R, the best of all."""
    fund, q = contract.fund, contract.mortality
    assert fund is not None
    growth, free = contract.discount * (1 + fund.guaranteed_rate), fund.free_withdrawal
    best, staying = np.ones_like(fund.balance), np.ones_like(growth)
    for t in range(len(staying), 0, -1):
        if t < len(staying):
            rest = np.maximum(1 - fund.closing_charge[t - 1], staying[t])
            chosen = np.maximum(staying[t], free + (1 - free) * rest)
            best[t] = np.where(t < contract.cover_years, chosen, 1)
        staying[t - 1] = growth[t - 1] * (q[t - 1] + (1 - q[t - 1]) * best[t])
    return staying, best


def _single_premium(contract: Contract, net: Floats, terminal: Floats, mean: Floats) -> Premiums:
    closing = terminal[1:] * contract.covered
    return replace(
        unmodified(contract, net * contract.paying),
        terminal=np.concatenate([np.zeros_like(closing[:1]), closing]),
        mean=mean * contract.covered,
    )
