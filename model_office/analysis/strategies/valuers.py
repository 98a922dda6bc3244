"""From a strategy's tax reserves to the tax that it saves, by the shortcut or in full."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model_office.analysis.strategies.terms import Terms
from model_office.arrays import Floats
from model_office.tax.computation import Computation, Taxpayer, compute
from model_office.tax.phases import Act
from model_office.tax.rates import Rates
from model_office.tax.reserves import TaxReserves
from model_office.tax.shortcut import WEIGHTS, Shortcut


@dataclass(frozen=True, eq=False)
class Valuer:
    """By the shortcut, in which the tax saved is linear in the reserves."""

    terms: Terms
    baseline: TaxReserves
    shortcut: Shortcut

    @cached_property
    def discount(self) -> Floats:
        """From the end of each tax year to the start of the decision year."""
        years_on = self.shortcut.act.years - self.terms.decision_year + 1
        return np.asarray((1 + self.terms.discount_rate) ** -np.maximum(years_on, 0).astype(float))

    def notices(self) -> list[str]:
        return []

    def saved(self, reserves: TaxReserves) -> Floats:
        return self.shortcut.tax_saved(reserves - self.baseline)

    def working(self, reserves: TaxReserves) -> dict[str, NDArray[Any]]:
        """Each line of the computation, for the years from the decision to the horizon."""
        lines = self.shortcut.lines(reserves - self.baseline)
        return {name: line[..., self.terms.decided] for name, line in lines.items()}

    def present_value(self, reserves: TaxReserves) -> Floats:
        return self.saved(reserves) @ self.discount

    def deferred(self, reserves: TaxReserves) -> Floats:
        """The tax that falls due after the horizon, as the extra reserve is released."""
        released = self.shortcut.tax_deferred(reserves - self.baseline)
        return np.asarray(-released[..., self.terms.horizon :].sum(axis=-1))


@dataclass(frozen=True, eq=False)
class AccountsValuer(Valuer):
    """In full while there are accounts; after them, by the shortcut in the last situation."""

    taxpayer: Taxpayer
    today: Computation

    def notices(self) -> list[str]:
        lines, notices = self.today.lines, []
        uncovered = self.taxpayer.act.years[lines["mean_reserves"] > lines["mean_assets"]]
        if uncovered.size:
            notices.append(
                f"Life reserves exceed mean_assets in {uncovered[0]}. Check that the accounts are "
                "the whole company's, in dollars, and that other_reserves leaves out the office's."
            )
        if lines["gain"][-1] <= 0:
            notices.append(
                f"The company has no taxable gain in {self.terms.last_year}, yet the run-off is "
                "worked as if it paid tax at the top rate. Give accounts that reach a year of gain."
            )
        return notices

    def computation(self, reserves: TaxReserves) -> Computation:
        return compute(self.taxpayer, reserves[..., _with_accounts(self.terms, self.taxpayer)])

    def saved(self, reserves: TaxReserves) -> Floats:
        horizon, computation = self.terms.horizon, self.computation(reserves)
        saved = super().saved(reserves)
        in_full = self.today.lines["tax_paid"] - computation.lines["tax_paid"]
        saved[..., _with_accounts(self.terms, self.taxpayer)] = in_full
        saved[..., horizon] += self._losses_in_hand(computation)
        return saved

    def working(self, reserves: TaxReserves) -> dict[str, NDArray[Any]]:
        worked = self.computation(reserves)
        saved = self.today.lines["tax_paid"] - worked.lines["tax_paid"]
        lines = {**worked.lines, "tax_saved": saved, "situation": worked.situation}
        return {name: line[..., -len(self.terms.decided_years) :] for name, line in lines.items()}

    def deferred(self, reserves: TaxReserves) -> Floats:
        return super().deferred(reserves) - self._losses_in_hand(self.computation(reserves))

    def _losses_in_hand(self, computation: Computation) -> Floats:
        """Losses unused at the horizon are taken in the year after it."""
        worth = self.shortcut.worth_of_loss()[self.terms.horizon]
        return np.asarray(worth * (computation.unused_loss - self.today.unused_loss))


def _with_accounts(terms: Terms, taxpayer: Taxpayer) -> slice:
    return slice(taxpayer.act.years[0] - terms.first_year, terms.horizon)


def valuers(terms: Terms, baseline: TaxReserves, taxpayer: Taxpayer | None) -> dict[str, Valuer]:
    """By situation: the stated one, or all four; or else `accounts` or `807d`."""
    company, law = terms.company, terms.law
    years = terms.first_year + np.arange(len(baseline.mean))
    rate = company.tax_rate
    if terms.way == "807d" and rate is None:
        rate = float(law.at("flat_rate", terms.decision_year))
    # With no exempt income, this situation is a plain deduction for the growth of reserves.
    plain = Shortcut(Act(law, years), Rates.of(law, years, rate).top, "phase_2_negative", 0, 1)
    if terms.way == "807d":
        return {"807d": Valuer(terms, baseline, plain)}
    if taxpayer:
        today = compute(taxpayer, baseline[_with_accounts(terms, taxpayer)])
        return {"accounts": AccountsValuer(terms, baseline, _last(plain, today), taxpayer, today)}
    stated = replace(
        plain,
        earnings_rate=company.earnings_rate or 0.0,
        taxable_share=1.0 if company.taxable_share is None else company.taxable_share,
        nonparticipating_share=company.nonparticipating_share or 0.0,
    )
    return {
        situation: Valuer(terms, baseline, replace(stated, situation=situation))
        for situation in WEIGHTS
        if company.situation in (None, situation)
    }


def _last(shortcut: Shortcut, today: Computation) -> Shortcut:
    investment_yield, exempt, rate = (
        float(today.lines[line][-1])
        for line in ("investment_yield", "exempt_yield", "earnings_rate")
    )
    return replace(
        shortcut,
        situation=str(today.situation[-1]),
        earnings_rate=rate,
        taxable_share=1 - exempt / investment_yield if investment_yield else 1.0,
    )
