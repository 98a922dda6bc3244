"""The tax that a change in reserves saves, from a stated situation and without accounts."""

from dataclasses import dataclass, replace

import numpy as np

from model_office.arrays import Floats
from model_office.tax.phases import Act
from model_office.tax.reserves import TaxReserves

# How far taxable income moves with investment income (I), the gain (G) and the deductions (S).
WEIGHTS = {
    "phase_2_negative": (0.0, 1.0, 0.0),
    "phase_1": (1.0, 0.0, 0.0),
    "between": (0.0, 1.0, -1.0),
    "phase_2_positive": (0.5, 0.5, -0.5),
}
HEADINGS = {
    "mean_change": "Change in mean reserves (A)",
    "interest_change": "Change in required interest (B)",
    "growth_change": "Change in reserve growth (C)",
    "adjustment": "Of which, a change of basis",
    "investment_income_change": "Change in investment income (ΔI)",
    "gain_change": "Change in the gain (ΔG)",
    "deductions_change": "Change in special deductions (ΔS)",
    "taxable_income_change": "Change in taxable income",
    "tax_rate": "Tax rate",
    "tax_saved": "Tax saved",
}


@dataclass(frozen=True, eq=False)
class Shortcut:
    act: Act
    tax_rate: Floats
    situation: str
    earnings_rate: float
    taxable_share: float
    nonparticipating_share: float = 0.0

    def lines(self, change: TaxReserves) -> dict[str, Floats]:
        """The working, from a strategy's tax reserves less the baseline's."""
        rate, taxable = self.earnings_rate, self.taxable_share
        adjusted = self.act.adjusted_reserves(change.mean, change.required_interest, rate)
        investment_income = -taxable * rate * adjusted
        gain = -change.increase + (1 - taxable) * change.required_interest
        nonparticipating = self.nonparticipating_share * change.increase
        deductions = self.act["nonparticipating_reserve_share"] * nonparticipating
        income = self.taxable_income(investment_income, gain, deductions)
        return {
            "mean_change": change.mean,
            "interest_change": change.required_interest,
            "growth_change": change.increase,
            "adjustment": change.adjustment,
            "investment_income_change": investment_income,
            "gain_change": gain,
            "deductions_change": deductions,
            "taxable_income_change": income,
            "tax_rate": self.tax_rate,
            "tax_saved": -self.tax_rate * income,
        }

    def taxable_income(self, investment_income: Floats, gain: Floats, deductions: Floats) -> Floats:
        """How far it moves, with these changes."""
        on_income, on_gain, on_deductions = WEIGHTS[self.situation]
        return on_income * investment_income + on_gain * gain + on_deductions * deductions

    def tax_saved(self, change: TaxReserves) -> Floats:
        return self.lines(change)["tax_saved"]

    def tax_deferred(self, change: TaxReserves) -> Floats:
        """The part of the saving that comes of the reserves' growth, and goes when they fall."""
        nothing = np.zeros_like(change.mean)
        return self.tax_saved(replace(change, mean=nothing, required_interest=nothing))

    def worth_of_loss(self) -> Floats:
        """The tax saved by a dollar of loss brought forward."""
        return self.tax_rate * WEIGHTS[self.situation][1]
