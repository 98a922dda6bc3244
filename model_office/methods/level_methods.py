"""Methods that spread an allowance over the premiums. With a varying scale, uniform percentage."""

import numpy as np

from model_office.arrays import Floats, Integers, ratio
from model_office.methods.contract import Contract
from model_office.methods.premiums import NEGLIGIBLE, Premiums, unmodified
from model_office.methods.two_lives import while_all_live

STATUTORY_YEARS = 20


def net_level(contract: Contract) -> Premiums:
    return unmodified(contract, net_level_premium(contract) * contract.premium_shape)


def fpt(contract: Contract) -> Premiums:
    """Full preliminary term: the first premium is the first year's cost."""
    years = contract.premium_years
    return modified(contract, preliminary_term_allowance(contract, over=years), over=years)


def crvm(contract: Contract) -> Premiums:
    """Commissioners method: full preliminary term, with the allowance capped at 20-pay life's."""
    return modified(contract, crvm_allowance(contract), over=contract.premium_years)


def graded(contract: Contract) -> Premiums:
    """The Commissioners allowance, all recovered by a given year."""
    years = np.minimum(contract.premium_years, contract.grade_years)
    return modified(contract, crvm_allowance(contract), over=years)


def illinois(contract: Contract) -> Premiums:
    """Full preliminary term, but a plan dearer than 20-pay life gets that plan's allowance."""
    renewal, cap = level_renewal(contract), nineteen_pay_life_premium(contract)
    capped = renewal > cap
    allowance = np.where(
        capped,
        cap - first_year_cost(contract),
        preliminary_term_allowance(contract, contract.premium_years),
    )
    years = np.where(capped, _at_most_twenty(contract), contract.premium_years)
    return modified(contract, allowance, over=years)


def new_jersey(contract: Contract) -> Premiums:
    """As Illinois, but a cheaper plan too reaches net level in twenty years."""
    renewal, cap = level_renewal(contract), nineteen_pay_life_premium(contract)
    years = _at_most_twenty(contract)
    to_cost = preliminary_term_allowance(contract, over=years)
    allowance = np.where(renewal > cap, cap - first_year_cost(contract), to_cost)
    return modified(contract, allowance, over=years)


def canadian(contract: Contract) -> Premiums:
    """Full preliminary term, but a plan dearer than whole life gives up only what that does."""
    premium = contract.benefits[0] / contract.level_annuity[0]
    for_life, amount = contract.whole_life(), contract.level_benefit(0)
    whole_life = net_level_premium(for_life) * amount
    given_up = whole_life - first_year_cost(for_life) * contract.death_benefit[0]
    first = net_level(contract).net[0] - given_up
    limited = allowance_for(contract, first, over=contract.premium_years)
    is_dearer = premium > whole_life + NEGLIGIBLE
    allowance = np.where(
        is_dearer, limited, preliminary_term_allowance(contract, contract.premium_years)
    )
    return modified(contract, allowance, over=contract.premium_years)


def modified(contract: Contract, allowance: Floats, over: Integers) -> Premiums:
    """Take an allowance out of the first year, and get it back over some years."""
    is_modified = (over > 1) & (np.abs(allowance) > NEGLIGIBLE)
    allowance = allowance * is_modified
    recovery, annuity = _recovery(contract, over)
    net = net_level_premium(contract) * contract.premium_shape
    net += allowance / annuity[0] * recovery
    net[0] -= allowance
    return Premiums(contract, net, allowance, over * is_modified)


def allowance_for(contract: Contract, first_premium: Floats, over: Integers) -> Floats:
    """The allowance that leaves a given first premium."""
    first_shape = contract.premium_shape[0]
    _, annuity = _recovery(contract, over)
    return ratio(
        net_level_premium(contract) * first_shape - first_premium, 1 - first_shape / annuity[0]
    )


def net_level_premium(contract: Contract) -> Floats:
    """P; where premiums vary, the share k of each gross premium."""
    premium: Floats = contract.benefits[0] / contract.premium_annuity[0]
    return premium


def preliminary_term_allowance(contract: Contract, over: Integers) -> Floats:
    """The allowance that leaves no reserve at the end of year 1."""
    premium = net_level_premium(contract)
    reserve = while_all_live(
        contract, lambda life: _renewal_benefits(life) - premium * life.premium_annuity[1]
    )
    annuity = while_all_live(contract, lambda life: _recovery(life, over)[1])
    allowance: Floats = ratio(reserve, annuity[1]) * annuity[0]
    return allowance


def crvm_allowance(contract: Contract) -> Floats:
    renewal = np.minimum(level_renewal(contract), nineteen_pay_life_premium(contract))
    allowance: Floats = np.maximum(renewal - first_year_cost(contract), 0)
    return allowance


def level_renewal(contract: Contract) -> Floats:
    """F: the level premium, from year 2, for the benefits after year 1."""
    annuity = while_all_live(contract, lambda life: life.level_annuity[1])
    return ratio(while_all_live(contract, _renewal_benefits), annuity)


def nineteen_pay_life_premium(contract: Contract) -> Floats:
    """The cap: on the same life one year on, for the equivalent level benefit."""
    return level_renewal(contract.whole_life(STATUTORY_YEARS)) * contract.level_benefit(1)


def first_year_cost(contract: Contract) -> Floats:
    """c[1]. Under Method I the first premium must also fund the reserve of a lone survivor."""
    if contract.two_lives is None:
        endowment = contract.discounted_survival[0] * contract.endowment[0]
        return np.asarray(contract.cost_of_insurance[0] + endowment)
    cost: Floats = contract.benefits[0] - level_renewal(contract) * (contract.level_annuity[0] - 1)
    return cost


def _renewal_benefits(contract: Contract) -> Floats:
    return np.asarray(contract.benefits[1] - contract.endowment[0])


def _at_most_twenty(contract: Contract) -> Integers:
    return np.minimum(contract.premium_years, STATUTORY_YEARS)


def _recovery(contract: Contract, years: Integers) -> tuple[Floats, Floats]:
    """The premiums from which an allowance is recovered, and their value by duration."""
    if np.array_equal(years, contract.premium_years):
        return contract.premium_shape, contract.premium_annuity
    recovery = contract.premium_shape * (contract.policy_year <= years)
    return recovery, contract.value(recovery)
