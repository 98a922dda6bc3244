"""From a strategy's tax reserves to the tax that it saves, by the shortcut or in full."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from model_office.arrays import Floats
from model_office.notices import Notice, assumed, changes_the_answer
from model_office.tax.computation import Computation, Taxpayer, compute
from model_office.tax.phases import Act
from model_office.tax.rates import Rates
from model_office.tax.reserves import TaxReserves
from model_office.tax.shortcut import Shortcut
from model_office.tax.years import TaxYears


@dataclass(frozen=True, eq=False)
class Saving:
    """By the shortcut, in which the tax saved is linear in the reserves."""

    tax_years: TaxYears
    baseline: TaxReserves
    shortcut: Shortcut

    @cached_property
    def discount(self) -> Floats:
        return self.tax_years.discount(len(self.shortcut.act.years))

    def notices(self) -> list[Notice]:
        return []

    def saved(self, reserves: TaxReserves) -> Floats:
        is_decided = self.shortcut.act.years >= self.tax_years.decision_year
        return np.where(is_decided, self.shortcut.tax_saved(reserves - self.baseline), 0)

    def by_formula(self, reserves: TaxReserves) -> dict[str, Floats]:
        """The change in taxable income and its rate, where the tax saved is just their product."""
        lines = self.shortcut.lines(reserves - self.baseline)
        change = lines["taxable_income_change"] * (self.discount > 0)
        rate = np.broadcast_to(lines["tax_rate"], change.shape)
        return {"taxable_income_change": change, "tax_rate": rate}

    def working(self, reserves: TaxReserves) -> dict[str, NDArray[Any]]:
        """Each line of the computation, for the years from the decision to the horizon."""
        lines = self.shortcut.lines(reserves - self.baseline)
        return {name: line[..., self.tax_years.decided] for name, line in lines.items()}

    def present_value(self, reserves: TaxReserves) -> Floats:
        return self.saved(reserves) @ self.discount

    def capital(self, strain: Floats) -> Floats:
        """The present value of each year's opening strain, from the strain at each year's close."""
        return strain[..., :-1] @ self.discount[1:]

    def net_value(self, reserves: TaxReserves, strain: Floats) -> Floats:
        """The tax saved less the charge for surplus, by which strategies are ranked."""
        return self.present_value(reserves) - self.tax_years.cost_of_capital * self.capital(strain)

    def deferred(self, reserves: TaxReserves) -> Floats:
        """The tax that falls due after the horizon, as the extra reserve is released."""
        released = self.shortcut.tax_deferred(reserves - self.baseline)
        return np.asarray(-released[..., self.tax_years.horizon :].sum(axis=-1))


@dataclass(frozen=True, eq=False)
class SavingInFull(Saving):
    """In full while there are accounts; after them, by the shortcut in the last situation."""

    taxpayer: Taxpayer
    today: Computation

    @classmethod
    def of(cls, plain: Saving, taxpayer: Taxpayer) -> Self:
        today = compute(taxpayer, plain.baseline[_with_accounts(plain.tax_years, taxpayer)])
        investment_yield, exempt, rate = (
            float(today.lines[line][-1])
            for line in ("investment_yield", "exempt_yield", "earnings_rate")
        )
        last = replace(
            plain.shortcut,
            situation=str(today.situation[-1]),
            earnings_rate=rate,
            taxable_share=1 - exempt / investment_yield if investment_yield else 1.0,
        )
        return cls(plain.tax_years, plain.baseline, last, taxpayer, today)

    def notices(self) -> list[Notice]:
        lines, notices = self.today.lines, []
        uncovered = self.taxpayer.act.years[lines["mean_reserves"] > lines["mean_assets"]]
        if uncovered.size:
            fact = f"Life reserves exceed mean assets in {uncovered[0]}."
            detail = (
                "Check that the accounts are the whole company's, in dollars, and that "
                "other_reserves leaves out the office's."
            )
            notices.append(changes_the_answer("assets_short", fact, detail=detail))
        if lines["gain"][-1] <= 0:
            fact = (
                f"The company has no taxable gain in {self.tax_years.last_year}, yet the run-off "
                "is worked as if it paid tax at the top rate. Give accounts that reach a gain."
            )
            notices.append(assumed("no_last_gain", fact))
        return notices

    def by_formula(self, reserves: TaxReserves) -> dict[str, Floats]:
        return {}

    def computation(self, reserves: TaxReserves) -> Computation:
        return compute(self.taxpayer, reserves[..., _with_accounts(self.tax_years, self.taxpayer)])

    def saved(self, reserves: TaxReserves) -> Floats:
        horizon, computation = self.tax_years.horizon, self.computation(reserves)
        saved = super().saved(reserves)
        in_full = self.today.lines["tax_paid"] - computation.lines["tax_paid"]
        saved[..., _with_accounts(self.tax_years, self.taxpayer)] = in_full
        saved[..., horizon] += self._losses_in_hand(computation)
        return saved

    def working(self, reserves: TaxReserves) -> dict[str, NDArray[Any]]:
        worked = self.computation(reserves)
        saved = self.today.lines["tax_paid"] - worked.lines["tax_paid"]
        lines = {**worked.lines, "tax_saved": saved, "situation": worked.situation}
        return {
            name: line[..., -len(self.tax_years.decided_years) :] for name, line in lines.items()
        }

    def deferred(self, reserves: TaxReserves) -> Floats:
        return super().deferred(reserves) - self._losses_in_hand(self.computation(reserves))

    def _losses_in_hand(self, computation: Computation) -> Floats:
        """Losses unused at the horizon are taken in the year after it."""
        worth = self.shortcut.worth_of_loss()[self.tax_years.horizon]
        return np.asarray(worth * (computation.unused_loss - self.today.unused_loss))


def _with_accounts(tax_years: TaxYears, taxpayer: Taxpayer) -> slice:
    return slice(taxpayer.act.years[0] - tax_years.first_year, tax_years.horizon)


def plain_deduction(tax_years: TaxYears, baseline: TaxReserves, tax_rate: float | None) -> Saving:
    """With no exempt income, a negative Phase 2 just deducts the growth of the reserves."""
    years = tax_years.first_year + np.arange(baseline.mean.shape[-1])
    rates = Rates.of(tax_years.law, years, tax_rate).top
    return Saving(
        tax_years, baseline, Shortcut(Act(tax_years.law, years), rates, "phase_2_negative", 0, 1)
    )
