"""The law from 2018."""

from __future__ import annotations

from collections.abc import Iterator
from types import MappingProxyType
from typing import TYPE_CHECKING

import numpy as np

from model_office.arrays import Floats
from model_office.contracts.statute import Statute
from model_office.inputs.source import Source
from model_office.inputs.valuation_law import standards
from model_office.notices import Cure, Notice, assumed, changes_the_answer, key_fault
from model_office.office.gain import Lines
from model_office.scenario.company import Company, Strategy
from model_office.scenario.scenario import Scenario
from model_office.tax.acquisition_costs import unamortized
from model_office.tax.losses import losses_used
from model_office.tax.net import net_of, tax_reserve_net
from model_office.tax.regime import Default, Regime, Timing
from model_office.tax.reserves import TaxReserves, restated
from model_office.tax.savings import Saving, plain_deduction
from model_office.tax.shortcut import HEADINGS
from model_office.tax.tax_reserve import LIMBS, cap, deferred_tax_asset, tax_rate, tax_reserve
from model_office.valuation.quantities import cash_value

if TYPE_CHECKING:
    from model_office.office.business import Business

_KEYS = ("law", "decision_year", "tax_rate", "discount_rate", "strain_limit", "cost_of_capital")
_KEYS_OF_PROFIT = ("earnings_rate", "taxable_share", "stand_alone", "unamortised_costs")


class PresentLaw(Regime):
    key = today = "807d"
    measure = "tax"
    name, title = "section 807(d)", "Section 807(d), from 2018"
    has_election, reserves = False, (tax_reserve, cap, deferred_tax_asset, *LIMBS, tax_reserve_net)
    keeping = f"keep the current basis, and deduct what {name} allows"
    yardstick = cap.name
    headings = {"growth_change": "Growth of the tax reserve, less a full deduction's"} | {
        line: HEADINGS[line]
        for line in ("adjustment", "taxable_income_change", "tax_rate", "tax_saved")
    }
    bridge = MappingProxyType(
        {
            "not_deducted": "Reserve growth: held less deducted",
            "capitalised": "DAC (section 848) capitalized",
            "amortised": "DAC (section 848) amortized",
            "exempt_interest": "Exempt interest",
            "change_of_basis": "Change of basis",
        }
    )
    quantities = tuple(map(net_of, (cash_value, cap, tax_reserve)))
    unused_keys = tuple(key for key in Company.model_fields if key not in _KEYS + _KEYS_OF_PROFIT)
    profit_keys = _KEYS_OF_PROFIT
    unused_when = f"under {name}"
    bars_strengthening = "under present law, old business changes its basis by restate_in and rules"

    def __init__(self, scenario: Scenario, year: int) -> None:
        super().__init__(scenario, year)
        self.usual_rate = f"{self.law.at('flat_rate', year):.0%}"
        self.tax_rate, self.stands_alone = tax_rate(scenario), self.company.stand_alone
        self._began = int(self.law.figures["crvm_share"].from_years[0])
        self.years_of_amortization = self.law.whole("amortization_months", self._began) // 12 + 1

    def timing(self, strategy: Strategy) -> Timing:
        return Timing(tax_reserve.name, change_in=strategy.restate_in)

    def change_of_basis(self, old: TaxReserves, new: TaxReserves, year: int) -> TaxReserves:
        rise, fall = (self.law.whole(f"{way}_spread_years", year) for way in ("rise", "fall"))
        return restated(old, new, year - self.first_year, rise, fall)

    def savings(self, baseline: TaxReserves) -> dict[str, Saving]:
        return {self.today: plain_deduction(self, baseline, self.tax_rate)}

    def tax_on(self, lines: Lines, reserves: TaxReserves, share: Floats | float = 1) -> Lines:
        """With the deferred tax asset, and the balances on which it is taken."""
        years = self.first_year + np.arange(lines["gain"].shape[-1])
        capitalized = lines["capitalizable"]
        if self.stands_alone:
            capitalized = np.minimum(capitalized, lines["expenses"])
        costs = self._unamortized(capitalized, share)
        exempt = self.law.at("exempt_company_share", years) * (1 - self.taxable_share)
        bridge = {
            "not_deducted": lines["reserve_increase"] - reserves.increase + reserves.adjustment,
            "capitalised": capitalized,
            "amortised": np.diff(costs) - capitalized,
            "exempt_interest": -exempt * lines["investment_income"],
            "change_of_basis": -reserves.adjustment,
        }
        income = taxed = lines["gain"] + sum(bridge.values())
        losses = {}
        if self.stands_alone:
            losses["losses_used"] = losses_used(income, self.law.at("loss_limit", years))
            taxed = np.maximum(income, 0) - losses["losses_used"]
        causes = {
            "undeducted_reserves": lines[cap.name] - reserves.closing,
            "unamortised_costs": costs[..., 1:],
            "unspread_change": reserves.unspread,
            "unused_losses": np.cumsum(taxed - income, axis=-1),
        }
        totals = {
            "taxable_income": income,
            "taxed_income": taxed,
            "tax_rate": np.full_like(income, self.tax_rate),
            "tax": self.tax_rate * taxed,
            "deferred_tax_asset": self.tax_rate * np.sum(list(causes.values()), axis=0),
        }
        return bridge | losses | causes | totals

    def _unamortized(self, capitalized: Floats, share: Floats | float) -> Floats:
        """From year 0. Years that are projected take today's period, whatever their date."""
        given = self.company.unamortised_costs or {}
        earlier = np.arange(min(given, default=self.first_year - 1), self.first_year)
        brought = share * np.array([given.get(year, 0.0) for year in earlier.tolist()])
        brought = np.broadcast_to(brought, (*capitalized.shape[:-1], len(earlier)))
        later = np.maximum(self.first_year + np.arange(capitalized.shape[-1]), self._began)
        amounts, years = np.append(brought, capitalized, axis=-1), np.append(earlier, later)
        left = unamortized(self.law, amounts, years, is_alone=self.stands_alone)
        return left[..., len(earlier) - 1 :]

    def profit_faults(self) -> Iterator[Notice]:
        yield from super().profit_faults()
        if (year := max(self.company.unamortised_costs or [0])) >= self.first_year:
            yield key_fault(
                "company.unamortised_costs",
                f"{year} is projected, so its costs are worked out. "
                f"Give only years before {self.first_year}.",
            )
        began = self.law.figures["loss_limit"].from_years[0]
        if self.stands_alone and self.first_year < began:
            yield key_fault(
                "company.stand_alone",
                f"the rules for losses before {began} are not modeled. "
                f"Give a first_year of {began} or later, or remove the key.",
            )

    def profit_defaults(self) -> list[Default]:
        alone = "false, so a loss saves tax at once"
        return [*self.defaults(), *self._left_out({"taxable_share": "100%", "stand_alone": alone})]

    def profit_notices(self) -> Iterator[Notice]:
        if self.scenario.settings.in_force.file and self.company.unamortised_costs is None:
            yield assumed(
                "no_earlier_dac",
                "The business in force brings no DAC (section 848) still to amortize, so its tax "
                "is overstated.",
                cure=Cure("Give the amounts of earlier years", "company.unamortized_costs"),
            )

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

    def notices_on(self, business: Business) -> Iterator[Notice]:
        basis = self.scenario.settings.valuation
        if business.new is None or not isinstance(basis.mortality, Source):
            return
        table, required = basis.mortality.file, Statute(self.scenario).family(self.year)
        is_replaced = any(rule.mortality for rule in basis.rules)
        if table in standards() and table < required and not is_replaced:
            yield changes_the_answer(
                "outdated_table",
                f"Business issued in {self.year} is valued here on {table}, and its tax "
                f"reserve with it, but the law's table is {required}.",
                cure=Cure(
                    "For a basis of today, take the law's table, interest and method",
                    "valuation.mortality",
                    '"statutory"',
                ),
            )

    def notices(self) -> Iterator[Notice]:
        yield from super().notices()
        if self.decision_year < self._began:
            began = f"This rule began in {self._began}"
            yield assumed(
                "rule_too_early", f"{began}, and is applied here from {self.decision_year}."
            )
