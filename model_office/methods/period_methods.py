"""Methods that make each period of a contract pay for itself, and the office practices."""

import numpy as np

from model_office.arrays import Flags, Floats, Integers, ratio
from model_office.methods.contract import Contract, premium_changes, present_value
from model_office.methods.level_methods import crvm
from model_office.methods.premiums import NEGLIGIBLE, Premiums, unmodified


def changing_premium(contract: Contract) -> Premiums:
    """Sondergeld: level within each level period, and worth that period's benefits."""
    return unmodified(
        contract, _self_supporting(contract, level_periods(contract), contract.paying)
    )


def changing_premium_modified(contract: Contract) -> Premiums:
    """Sondergeld's, with the first period on full preliminary term."""
    starts = level_periods(contract)
    return _on_preliminary_term(contract, starts, starts & (contract.policy_year == 1))


def changing_premium_each_period(contract: Contract) -> Premiums:
    """Combs: every period on full preliminary term."""
    starts = level_periods(contract)
    return _on_preliminary_term(contract, starts, starts)


def segmented_net_level(contract: Contract) -> Premiums:
    net = _self_supporting(contract, segments(contract), contract.premium_shape)
    return unmodified(contract, net)


def segmented_crvm(contract: Contract) -> Premiums:
    """A uniform percentage within each segment, and the Commissioners allowance in the first."""
    in_first = np.cumsum(segments(contract), axis=0) == 1
    first = crvm(contract.cut_off(in_first.sum(axis=0)))
    net = np.where(in_first, first.net, segmented_net_level(contract).net)
    return Premiums(contract, net, first.allowance, first.modified_years)


def one_year_term(contract: Contract) -> Premiums:
    """Each year pays its own cost, so the mean reserve is half of that."""
    return unmodified(contract, contract.cost_of_insurance, holds_terminals=False)


def half_gross_premium(contract: Contract) -> Premiums:
    assert contract.gross_premium is not None
    return unmodified(contract, contract.gross_premium, holds_terminals=False)


def level_periods(contract: Contract) -> Flags:
    """The first year of each run of years with one gross premium."""
    stated = contract.period_starts
    return premium_changes(contract.premium_shape) if stated is None else stated


def segments(contract: Contract) -> Flags:
    """The first year, and each year in which the premium rises faster than mortality."""
    if contract.segment_starts is not None:
        return contract.segment_starts
    premium, mortality = contract.premium_shape, contract.mortality[: len(contract.premium_shape)]
    premium_rise = ratio(premium[1:], premium[:-1])
    mortality_rise = np.maximum(ratio(mortality[1:], mortality[:-1], otherwise=1), 1)
    return np.concatenate([premium[:1] > 0, premium_rise > mortality_rise + NEGLIGIBLE])


def _self_supporting(contract: Contract, starts: Flags, shape: Floats) -> Floats:
    """Premiums of a given shape that, within each period, are worth its benefits."""
    period_goes_on = ~np.concatenate([starts[1:], np.zeros_like(starts[:1])])
    within_period = contract.discounted_survival * period_goes_on
    benefits = present_value(contract.cost_of_benefits, within_period)
    annuity = present_value(shape, within_period)
    return np.take_along_axis(ratio(benefits, annuity), latest_start(starts), axis=0) * shape


def _on_preliminary_term(contract: Contract, starts: Flags, chosen: Flags) -> Premiums:
    """Full preliminary term makes a period's first year a period of its own."""
    second_years = np.roll(chosen, 1, axis=0) & ~starts & (contract.paying > 0)
    net = _self_supporting(contract, starts | second_years, contract.paying)
    allowances = np.diff(net, axis=0, prepend=0) * second_years
    recovering = np.take_along_axis(allowances, latest_start(starts | second_years), axis=0)
    is_modified = (np.abs(recovering) > NEGLIGIBLE) & (contract.paying > 0)
    first_allowance = allowances[:2].sum(axis=0)
    return Premiums(
        contract, net, first_allowance, (contract.policy_year * is_modified).max(axis=0)
    )


def latest_start(starts: Flags) -> Integers:
    """For each year, the row at which its period starts."""
    return np.maximum.accumulate(np.arange(len(starts))[:, None] * starts, axis=0)
