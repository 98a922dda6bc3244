"""The law from 2018."""

from collections.abc import Iterator

from model_office.contracts.statute import Statute
from model_office.inputs.source import Source
from model_office.inputs.valuation_law import standards
from model_office.office.business import Business
from model_office.scenario.company import Company, Strategy
from model_office.scenario.scenario import Scenario
from model_office.tax.regime import Default, Regime, Timing
from model_office.tax.reserves import TaxReserves, restated
from model_office.tax.savings import Saving, plain_deduction
from model_office.tax.shortcut import HEADINGS
from model_office.tax.tax_reserve import LIMBS, cap, deferred_tax_asset, tax_rate, tax_reserve
from model_office.valuation.quantities import cash_value

_KEYS = ("law", "decision_year", "tax_rate", "discount_rate", "strain_limit", "cost_of_capital")


class PresentLaw(Regime):
    key = today = "807d"
    measure = "tax"
    name, title = "section 807(d)", "Section 807(d), from 2018"
    has_election, reserves = False, (tax_reserve, cap, deferred_tax_asset, *LIMBS)
    keeping = f"keep the statement basis, and deduct what {name} allows"
    yardstick = cap.name
    headings = {"growth_change": "Growth of the tax reserve, less the yardstick's"} | {
        line: HEADINGS[line]
        for line in ("adjustment", "taxable_income_change", "tax_rate", "tax_saved")
    }
    quantities = (cash_value, cap, tax_reserve)
    unused_keys = tuple(key for key in Company.model_fields if key not in _KEYS)
    unused_when = f"under {name}"
    bars_strengthening = "under present law, old business changes its basis by restate_in and rules"

    def __init__(self, scenario: Scenario, year: int) -> None:
        super().__init__(scenario, year)
        self.usual_rate = f"{self.law.at('flat_rate', year):.0%}"
        self.tax_rate = tax_rate(scenario)

    def timing(self, strategy: Strategy) -> Timing:
        return Timing(tax_reserve.name, change_in=strategy.restate_in)

    def change_of_basis(self, old: TaxReserves, new: TaxReserves, year: int) -> TaxReserves:
        rise, fall = (self.law.whole(f"{way}_spread_years", year) for way in ("rise", "fall"))
        return restated(old, new, year - self.first_year, rise, fall)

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

    def notices_on(self, business: Business) -> Iterator[str]:
        basis = self.scenario.settings.valuation
        if business.new is None or not isinstance(basis.mortality, Source):
            return
        table, required = basis.mortality.file, Statute(self.scenario).family(self.year)
        is_replaced = any(rule.mortality for rule in basis.rules)
        if table in standards() and table < required and not is_replaced:
            yield (
                f"Business issued in {self.year} is valued here on {table}, and its tax "
                f"reserve with it, but the law's table is {required}. For a basis of today, set "
                'mortality, interest and method to "statutory" under [valuation].'
            )

    def notices(self) -> Iterator[str]:
        yield from super().notices()
        if self.decision_year < (began := self.law.figures["crvm_share"].from_years[0]):
            yield f"This rule began in {began}, and is applied here from {self.decision_year}."
