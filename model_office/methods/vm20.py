"""The net premium reserve for term: section 3.B.4 of VM-20, in the NAIC's Valuation Manual."""

from dataclasses import replace

import numpy as np

from model_office.arrays import Floats, ratio
from model_office.methods.contract import Contract
from model_office.methods.period_methods import latest_start, level_periods
from model_office.methods.premiums import NEGLIGIBLE, Premiums, unmodified

ALLOWANCE = 0.0025
"""Per unit of the first year's benefit."""
MOST_AFTER_SHOCK = 1.35
LEAST_SHOCK = 0.25


def vm20_term(contract: Contract) -> Premiums:
    """Lapses fall at the year's end, after deaths. An unknown premium follows the plan's shape."""
    gross = contract.premium_shape
    if contract.gross_premium is not None:
        gross = np.where(contract.gross_premium > 0, contract.gross_premium, gross)
    lapses = prescribed_lapses(contract, gross)
    living = 1 - contract.mortality[: len(lapses)]
    on_lapse = contract.endowment  # it is paid before anyone lapses
    if contract.cash_value is not None:
        on_lapse = np.maximum(on_lapse, contract.cash_value)
    contract = replace(contract, lapses=lapses * living, cash_value=on_lapse, gross_premium=None)
    year = contract.policy_year
    adjusted = gross * np.select([year == 1, year <= 5], [0, 0.9], 1)
    allowance = ALLOWANCE * contract.death_benefit[0]
    benefits, annuity = contract.once_paid(contract.benefits), contract.value(adjusted)
    needed = benefits[0] + allowance
    share = ratio(needed, annuity[0])

    # Renewal premiums may pay for only so much more than their own benefits.
    cover = ratio(share * annuity[1:], benefits[1:]) * (lapses >= LEAST_SHOCK)
    shock, cell = cover.argmax(axis=0) + 1, np.arange(len(share))
    later = ratio(MOST_AFTER_SHOCK * benefits[shock, cell], annuity[shock, cell])
    up_to_shock = contract.value(adjusted * (year <= shock))[0]
    earlier = ratio(needed - later * (annuity[0] - up_to_shock), up_to_shock)
    is_limited = cover.max(axis=0) > MOST_AFTER_SHOCK
    net = adjusted * np.where(is_limited, np.where(year <= shock, earlier, later), share)
    return replace(unmodified(contract, net), at_issue=-allowance)


def prescribed_lapses(contract: Contract, gross: Floats) -> Floats:
    """By the length of each level period, with a shock in its last year before a rise."""
    year = contract.policy_year
    starts = level_periods(contract) | (year > contract.premium_years)
    ends = np.concatenate([starts[1:], np.ones_like(starts[:1])])
    length = len(starts) - latest_start(ends[::-1])[::-1] - latest_start(starts)
    next_length, next_premium = (np.roll(by_year, -1, axis=0) for by_year in (length, gross))
    after_long = np.select(
        [next_length == 1, next_length <= 5],
        [
            np.where(next_premium >= 5 * gross - NEGLIGIBLE, 0.8, 0.7),
            np.where(length > 10, 0.7, 0.5),
        ],
        np.where(length > 10, 0.5, 0.25),
    )
    shock = np.where(length <= 5, np.where(next_length == 1, 0.5, 0.25), after_long)
    usual = np.where((length >= 5) & (length[0] >= 5), 0.06, 0.10)
    is_refunded = ((year == length[0]) & (contract.endowment > 0)).any(axis=0)
    usual = np.where(is_refunded & (year <= length[0]), 0.06 * (year <= length[0] // 2), usual)
    is_shock = ends & (length >= 2) & (next_premium > gross + NEGLIGIBLE)
    return np.where(year < contract.premium_years, np.where(is_shock, shock, usual), 0)
