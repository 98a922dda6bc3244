"""The law from 2018: section 807(d)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from model_office.arrays import Floats
from model_office.methods import METHODS
from model_office.scenario.company import Company, Strategy
from model_office.scenario.scenario import Scenario
from model_office.tax.regime import Default, Regime, Timing
from model_office.tax.reserves import TaxReserves
from model_office.tax.savings import Saving, plain_deduction
from model_office.tax.shortcut import HEADINGS
from model_office.valuation.quantities import cash_value, quantity, statement
from model_office.valuation.reserve import reserve_by
from model_office.valuation.valuation import Valuation

_KEYS = ("law", "decision_year", "tax_rate", "discount_rate", "strain_limit")


def deductible(statement: Floats, cash_value: Floats, crvm: Floats, share: float) -> Floats:
    """Section 807(d)(1)."""
    return np.minimum(statement, np.maximum(cash_value, share * crvm))


@quantity("Commissioners reserve")
def commissioners(valuation: Valuation) -> Floats:
    """Whatever the statement holds. It knows no lapses."""
    held = valuation.basis.traits
    method = held if held.commissioners else METHODS["crvm"]
    contract = replace(valuation.contract, lapses=None)
    return valuation.as_printed(reserve_by(method, contract, valuation.basis).mean)


@quantity("Tax reserve", by_row=True)
def tax_reserve(valuation: Valuation) -> Floats:
    scenario = valuation.rate_book.scenario
    share = float(scenario.law.at("crvm_share", scenario.settings.first_year))
    return deductible(statement(valuation), cash_value(valuation), commissioners(valuation), share)


class PresentLaw(Regime):
    name, title, today = "section 807(d)", "Section 807(d), from 2018", "807d"
    keeping = f"keep the statement basis, and deduct what {name} allows"
    headings = {"growth_change": "Change in the growth of reserves"} | {
        line: HEADINGS[line] for line in ("taxable_income_change", "tax_rate", "tax_saved")
    }
    quantities = (cash_value, tax_reserve)
    unused_keys = tuple(key for key in Company.model_fields if key not in _KEYS)
    unused_when = f"under {name}"
    bars_strengthening = "a change of basis under today's law is not modelled"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        flat_rate = float(self.law.at("flat_rate", self.decision_year))
        self.usual_rate = f"{flat_rate:.0%}"
        self.tax_rate = flat_rate if self.company.tax_rate is None else self.company.tax_rate

    def timing(self, strategy: Strategy) -> Timing:
        return Timing(tax_reserve.name, self.decision_year)

    def savings(self, baseline: TaxReserves) -> dict[str, Saving]:
        return {self.today: plain_deduction(self, baseline, self.tax_rate)}

    def defaults(self) -> list[Default]:
        settings = self.scenario.settings
        values = {
            "law": "by the year of issue",
            "mortality": "the valuation table",
            "interest": "as the valuation interest",
        }
        return super().defaults() + [
            Default(f"nonforfeiture.{key}", value)
            for key, value in values.items()
            if getattr(settings.nonforfeiture, key) is None
        ]

    def notices(self) -> Iterator[str]:
        yield from super().notices()
        if self.decision_year < (began := self.law.figures["crvm_share"].from_years[0]):
            yield f"This rule began in {began}, and is applied here from {self.decision_year}."
