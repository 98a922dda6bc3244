"""The lines of profit, and its sums, as a planner would say them."""

import numpy as np

from model_office.reporting.figures import heading_of
from model_office.scenario.settings import TOTAL
from model_office.tax.regime import Regime
from model_office.wording import label, percent

CAUSES = {
    "undeducted_reserves": "Reserves",
    "unamortised_costs": "DAC (section 848)",
    "unspread_change": "Change of basis",
    "unused_losses": "Unused losses",
}
OF_1959 = ("investment_income_change", "gain_change", "deductions_change")
HEADINGS = {
    "reserve_increase": "Increase in reserves",
    "reinsurance": "Reinsurance, paid less received",
    "deferred_tax_asset": "Deferred tax asset, from all causes",
    "gain": "Gain before tax",
    "investment_income_change": "Taxable investment income (ΔI)",
    "gain_change": "Gain from operations (ΔG)",
    "deductions_change": "Special deductions (ΔS)",
    "losses_used": "Earlier losses used",
    "profit": "Profit after tax",
    "unspread_change": "Change of basis still to spread",
}


def headings(regime: Regime, *lines: str) -> dict[str, str]:
    special = {**HEADINGS, **regime.bridge}
    if regime.stands_alone:
        special["taxable_income"] = "Taxable income, before losses"
    return {line: special.get(line) or heading_of(line) for line in lines}


def view_named(regime: Regime, view: str) -> str:
    return f"{regime.first_year} issues" if view == "block" else "All business"


def plan_label(plan: str) -> str:
    return "All plans" if plan == TOTAL else label(plan)


def returns(margin: float, rate: float, payback_year: float) -> str:
    """
    >>> returns(0.05, np.nan, 8)
    'Its margin is 5% of premiums; it has no single rate of return, and pays back in year 8.'
    """
    earned = "has no single rate of return" if np.isnan(rate) else f"returns {percent(rate)} a year"
    back = "never pays back" if np.isnan(payback_year) else f"pays back in year {payback_year:.0f}"
    kind = "margin" if margin >= 0 else "loss"
    return f"Its {kind} is {percent(abs(margin))} of premiums; it {earned}, and {back}."
