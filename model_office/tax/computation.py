"""The full computation of Phases 1 and 2, from a company's accounts and its tax reserves."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from model_office.arrays import Floats
from model_office.tax.losses import carry_losses
from model_office.tax.phases import Act, Deductions, company_share, reserve_increase
from model_office.tax.rates import Rates
from model_office.tax.reserves import TaxReserves

Lines = dict[str, Floats]
HEADINGS = {
    "investment_yield": "Investment yield (Y)",
    "exempt_yield": "Its exempt part (X)",
    "mean_assets": "Mean assets",
    "current_rate": "Current rate, Y / assets",
    "earnings_rate": "Earnings rate (r)",
    "mean_reserves": "Mean life reserves",
    "life_interest": "Valuation interest on them",
    "adjusted_reserves": "Reserves × (1 + 10i - 10r)",
    "pension_requirement": "Pension reserves × current rate",
    "interest_paid": "Interest paid",
    "requirements": "Requirements",
    "phase_1_share": "Company's share, Phase 1",
    "small_business_deduction": "Small business deduction",
    "investment_income": "Taxable investment income (I)",
    "required_interest": "Required interest",
    "phase_2_share": "Company's share, Phase 2",
    "company_yield": "That share of Y - X",
    "premiums": "Premiums and other income",
    "benefits_and_expenses": "Benefits and expenses",
    "reserve_growth": "Growth of reserves",
    "reserve_increase": "The same, less excluded yield",
    "dividends_disallowed": "Dividends received, over their limit",
    "gain_before_deductions": "Gain before deductions (G)",
    "losses_used": "Losses of other years",
    "deductions_claimed": "Special deductions (S)",
    "deduction_limit": "Their limit",
    "dividends_allowed": "Dividends allowed",
    "group_allowed": "Group allowed",
    "nonparticipating_allowed": "Nonparticipating allowed",
    "gain": "Gain from operations",
    "situation": "Situation",
    "phase_3": "Phase 3",
    "taxable_income": "Taxable income",
    "tax": "Tax",
    "refunded_later": "Paid now, refunded later",
    "refund": "Refund of earlier years",
    "tax_paid": "Tax paid in the year",
    "tax_saved": "Tax saved",
}


@dataclass(frozen=True, eq=False)
class Taxpayer:
    act: Act
    rates: Rates
    accounts: Mapping[str, Floats]
    """Each figure of `inputs.accounts.Figures`, for the years of `act`."""
    other_valuation_rate: float = 0.0
    nonparticipating_share: float = 0.0
    authorised_in: int | None = None


@dataclass(frozen=True, eq=False)
class Computation:
    lines: Lines
    """Every line of each year's return, in the order in which it is worked."""
    situation: NDArray[np.str_]
    unused_loss: Floats


def compute(taxpayer: Taxpayer, office: TaxReserves) -> Computation:
    """Each year's tax, given the tax reserves of the office. Leading axes are strategies."""
    act, rates = taxpayer.act, taxpayer.rates
    lines = _phase_1(taxpayer, office)
    lines |= _phase_2(taxpayer, office, lines)
    income, gain = lines["investment_income"], lines["gain_before_deductions"]
    limit = act.deduction_limit(gain, income)
    claimed = _claimed(taxpayer, office, limit)
    received = lines["phase_2_share"] * taxpayer.accounts["dividends_received"]
    disallowed = act.dividends_disallowed(received, gain, np.minimum(claimed.total, limit))
    gain = gain + disallowed
    lines |= {"dividends_disallowed": disallowed, "gain_before_deductions": gain}

    def after(losses_used: Floats) -> Lines:
        limit = act.deduction_limit(gain - losses_used, income)
        allowed = act.allowed(claimed, limit)
        gain_left = gain - losses_used - allowed.total
        phase_3 = taxpayer.accounts["phase_3"]
        taxable_income = act.taxable_income(income, gain_left, phase_3)
        return {
            "losses_used": losses_used,
            "deductions_claimed": claimed.total,
            "deduction_limit": limit,
            "dividends_allowed": allowed.dividends,
            "group_allowed": allowed.group,
            "nonparticipating_allowed": allowed.nonparticipating,
            "gain": gain_left,
            "phase_3": phase_3,
            "taxable_income": taxable_income,
            "tax": rates.tax(taxable_income),
        }

    loss = np.maximum(-after(np.zeros_like(gain))["gain"], 0)
    room = act.room_for_losses(gain, income, claimed.total)
    carried = carry_losses(act, loss, room, lambda used: after(used)["tax"], taxpayer.authorised_in)
    lines |= after(carried.used)
    lines |= {
        "refunded_later": carried.refunded,
        "refund": carried.refund,
        "tax_paid": lines["tax"] + carried.refunded - carried.refund,
    }
    situation = _situation(act, gain - carried.used - income, claimed.total)
    return Computation(lines, situation, carried.unused)


def _phase_1(taxpayer: Taxpayer, office: TaxReserves) -> Lines:
    act, accounts = taxpayer.act, taxpayer.accounts
    investment_yield = accounts["investment_yield"]
    exempt = act.exempt_yield(accounts["exempt_interest"], accounts["dividends_received"])
    current_rate = investment_yield / accounts["mean_assets"]
    earnings_rate = act.earnings_rate(current_rate)
    pension_reserves = act["pension_share"] * accounts["pension_reserves"]
    others = accounts["other_reserves"] + (accounts["pension_reserves"] - pension_reserves)
    mean = office.mean + others
    interest = office.required_interest + taxpayer.other_valuation_rate * others
    adjusted = act.adjusted_reserves(mean, interest, earnings_rate)
    pension = pension_reserves * current_rate
    requirements = adjusted * earnings_rate + pension + accounts["interest_paid"]
    share = company_share(requirements, investment_yield)
    small_business = act.small_business_deduction(investment_yield)
    return {
        "investment_yield": investment_yield,
        "exempt_yield": exempt,
        "mean_assets": accounts["mean_assets"],
        "current_rate": current_rate,
        "earnings_rate": earnings_rate,
        "mean_reserves": mean,
        "life_interest": interest,
        "adjusted_reserves": adjusted,
        "pension_requirement": pension,
        "interest_paid": accounts["interest_paid"],
        "requirements": requirements,
        "phase_1_share": share,
        "small_business_deduction": small_business,
        "investment_income": np.maximum(share * (investment_yield - exempt) - small_business, 0),
    }


def _phase_2(taxpayer: Taxpayer, office: TaxReserves, phase_1: Lines) -> Lines:
    accounts = taxpayer.accounts
    investment_yield = accounts["investment_yield"]
    pension_reserves = taxpayer.act["pension_share"] * accounts["pension_reserves"]
    on_reserves = phase_1["life_interest"] + taxpayer.other_valuation_rate * pension_reserves
    required_interest = on_reserves + accounts["interest_on_deposits"]
    share = company_share(required_interest, investment_yield)
    company_yield = share * (investment_yield - phase_1["exempt_yield"])
    growth = office.increase + accounts["other_reserve_increase"]
    increase = reserve_increase(growth, required_interest, investment_yield)
    outgo = accounts["benefits_and_expenses"] + increase + phase_1["small_business_deduction"]
    return {
        "required_interest": required_interest,
        "phase_2_share": share,
        "company_yield": company_yield,
        "premiums": accounts["premiums"],
        "benefits_and_expenses": accounts["benefits_and_expenses"],
        "reserve_growth": growth,
        "reserve_increase": increase,
        "gain_before_deductions": company_yield + accounts["premiums"] - outgo,
    }


def _claimed(taxpayer: Taxpayer, office: TaxReserves, limit: Floats) -> Deductions:
    act, accounts = taxpayer.act, taxpayer.accounts
    growth = office.increase + accounts["other_reserve_increase"]
    claimed = Deductions(
        dividends=accounts["policyholder_dividends"],
        group=act["group_premium_share"] * accounts["group_premiums"],
        nonparticipating=act.nonparticipating_deduction(
            taxpayer.nonparticipating_share * growth, accounts["nonparticipating_premiums"]
        ),
    )
    left = act.group_left(accounts["group_premiums"], act.allowed(claimed, limit).group)
    return claimed._replace(group=np.minimum(claimed.group, left))


def _situation(act: Act, excess: Floats, claimed: Floats) -> NDArray[np.str_]:
    """`excess` is G - I, and `claimed` is S."""
    return np.select(
        [excess < 0, excess < claimed - act["special_deduction_allowance"], excess < claimed],
        ["phase_2_negative", "phase_1", "between"],
        "phase_2_positive",
    )
