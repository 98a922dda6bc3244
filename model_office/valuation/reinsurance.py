"""What reinsurers hold of a policy's reserve, and what passes between them and the company."""

import numpy as np

from model_office.arrays import Floats, ratio
from model_office.valuation.cash_flows import BENEFITS, early_payments, late_payments, premiums
from model_office.valuation.quantities import deficiency, in_force, policies, quantity, statement
from model_office.valuation.valuation import Valuation


@quantity("Cost of insuring 1", unit="rate")
def unit_cost(valuation: Valuation) -> Floats:
    return valuation.padded_to_horizon(valuation.contract.unit_cost) * policies(valuation)


@quantity("Share coinsured", unit="rate")
def coinsured(valuation: Valuation) -> Floats:
    """A row's own credit sets it."""
    cession, credit, held = valuation.cession, valuation.cells.ceded_reserve, statement(valuation)
    by_credit = np.minimum(ratio(np.nan_to_num(credit), held), 1)
    share = np.where(np.isnan(credit) | (held <= 0), cession.share, by_credit)
    return np.asarray(share * cession.is_coinsurance)


def risk_ceded(valuation: Valuation) -> Floats:
    """N, under yearly renewable term."""
    at_risk, cession = np.maximum(in_force(valuation) - statement(valuation), 0), valuation.cession
    return np.asarray(cession.share * cession.is_yrt * at_risk)


@quantity("Credit for yearly renewable term")
def yrt_credit(valuation: Valuation) -> Floats:
    cession, own = valuation.cession, valuation.cells.ceded_reserve
    half_cost = unit_cost(valuation) * risk_ceded(valuation) / 2
    credit = np.minimum(half_cost, cession.share * np.maximum(statement(valuation), 0))
    return np.asarray(np.where(np.isnan(own), credit, own) * cession.is_yrt)


def retained(valuation: Valuation, direct: Floats) -> Floats:
    """Less the share coinsured."""
    return direct * (1 - coinsured(valuation)) if valuation.rate_book.treaties else direct


def less_credit(valuation: Valuation, reserve: Floats) -> Floats:
    """Less the share coinsured, or the credit for yearly renewable term."""
    if not valuation.rate_book.treaties:
        return reserve
    return retained(valuation, reserve) - yrt_credit(valuation)


@quantity("Statutory reserve, net")
def statement_net(valuation: Valuation) -> Floats:
    return less_credit(valuation, statement(valuation))


@quantity("Reserve ceded")
def statement_ceded(valuation: Valuation) -> Floats:
    return statement(valuation) - statement_net(valuation)


@quantity("Deficiency reserve ceded")
def deficiency_ceded(valuation: Valuation) -> Floats:
    """It counts a share that is ceded under no treaty, which no other figure does."""
    if not (direct := deficiency(valuation)).any():
        return direct
    outside = valuation.rate_book.treaties.share_outside(valuation.cells)
    return direct - retained(valuation, direct) + direct * outside


@quantity("Paid to reinsurers", "start")
def reinsurance_premiums(valuation: Valuation) -> Floats:
    treaties, years = valuation.rate_book.treaties, len(valuation.policy_year)
    allowance, multiple = (
        treaties.by_year(key, valuation.cession.treaty, years)
        for key in ("allowances", "premium_multiple")
    )
    for_coinsurance = coinsured(valuation) * premiums(valuation) * (1 - allowance)
    if valuation.contract.income:
        for_coinsurance -= coinsured(valuation) * early_payments(valuation)
    return for_coinsurance + multiple * valuation.death_rate * risk_ceded(valuation)


@quantity("Received from reinsurers", "end")
def reinsurance_recoveries(valuation: Valuation) -> Floats:
    benefits = np.sum([benefit(valuation) for benefit in BENEFITS], axis=0)
    if valuation.contract.income:
        benefits += late_payments(valuation)
    return np.asarray(
        coinsured(valuation) * benefits + valuation.death_rate * risk_ceded(valuation)
    )
