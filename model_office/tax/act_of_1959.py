"""The Life Insurance Company Income Tax Act of 1959, and its election under section 818(c)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING

import numpy as np

from model_office.arrays import Floats
from model_office.inputs.accounts import Accounts
from model_office.notices import (
    Cure,
    Notice,
    assumed,
    fault,
    key_fault,
    missing_key,
)
from model_office.office.gain import Lines
from model_office.scenario.basis import Rule
from model_office.scenario.company import Election, Strategy
from model_office.scenario.scenario import Scenario
from model_office.tax import accounts, computation, shortcut
from model_office.tax.net import net_of
from model_office.tax.regime import Default, Regime, Timing
from model_office.tax.reserves import TaxReserves, strengthened
from model_office.tax.savings import Saving, SavingInFull, plain_deduction
from model_office.valuation.quantities import approximate, exact, statement

if TYPE_CHECKING:
    from model_office.office.business import Business

BOUND_TO: dict[str | None, Election] = {
    "elected_approximate": "approximate",
    "elected_exact": "exact",
}
NEED_EARNINGS_RATE = (None, "phase_1", "phase_2_positive")
NOTHING_TO_STRENGTHEN = {
    "new": "a new company has no old business to strengthen",
    "net_level": "the company's old business is already at net level",
}
DEFAULT_PERMANENT_UNTIL = 1981
NO_POSITION = missing_key(
    "company.position",
    "the strategies that are open turn on it",
    "Say where it stands: new, not_elected, net_level, elected_approximate or elected_exact",
    '"new"',
)


class ActOf1959(Regime):
    """Tax is worked in full where there are accounts, and otherwise by the shortcut."""

    key, name, title = "818c", "section 818(c)", "Life Insurance Company Income Tax Act of 1959"
    has_election, reserves = True, ()
    measure = "lead"
    bars_restating = "under the 1959 Act, old business changes its basis by strengthen_in"
    bridge = MappingProxyType(
        {
            "dividends_added": "Dividends, added back",
            "not_deducted": "Reserve growth: held less deducted",
            "change_of_basis": "Change of basis",
            "exempt_interest": "Exempt interest",
            "by_situation": "Effect of the tax situation",
        }
    )
    quantities = (
        net_of(exact),
        net_of(approximate),
        *(net_of(reserve).times_interest() for reserve in (statement, exact, approximate)),
    )

    def __init__(self, scenario: Scenario, year: int) -> None:
        super().__init__(scenario, year)
        company = self.company
        self.position = company.position
        self.authorised_in = company.authorised_in or (
            self.decision_year if self.position == "new" else None
        )
        self.bars_strengthening = NOTHING_TO_STRENGTHEN.get(self.position or "new")
        self.election_today = BOUND_TO.get(self.position, "none")
        self.keeping = f"keep the statement basis and {self.election_today} revaluation"
        if self.election_today == "none":
            self.open_elections = ("exact", "approximate")
            self.keeping = "keep the statement basis and make no election"
        self.has_accounts = company.accounts is not None or company.figures is not None
        if self.has_accounts:
            self.headings, self.usual_rate = computation.HEADINGS, "each year's own rates"
            self.unused_keys = ("earnings_rate", "taxable_share")
            self.unused_when = "when the accounts are given"
        else:
            self.headings, self.usual_rate = dict(shortcut.HEADINGS), "each year's top rate"
            self.unused_keys = ("other_valuation_rate", "authorised_in")
            self.unused_when = "without accounts"
            if company.earnings_rate is None:
                del self.headings["investment_income_change"]
        self.unused_keys += ("stand_alone", "unamortised_costs")

    @property
    def caveat(self) -> str:
        ended = self.law.whole("last_year_of_act", self.year)
        lapsed = f"Section 818(c) ended with {ended}, and was no longer in force in {self.year}."
        return lapsed if self.year > ended else ""

    @cached_property
    def _accounts(self) -> Accounts | None:
        figures = self.company.figures
        return accounts.grown(figures, self) if figures else self.scenario.accounts

    def timing(self, strategy: Strategy) -> Timing:
        election = strategy.election or self.election_today
        elect_from = strategy.elect_from or self.decision_year
        return Timing(
            statement.name if election == "none" else election,
            elect_from if self.open_elections else Timing.elect_from,
            strategy.strengthen_in,
        )

    def change_of_basis(self, old: TaxReserves, new: TaxReserves, year: int) -> TaxReserves:
        return strengthened(old, new, year - self.first_year, self.law.whole("spread_years", year))

    def savings(self, baseline: TaxReserves) -> dict[str, Saving]:
        """The stated situation, or all four; or else `accounts`."""
        company = self.company
        plain = plain_deduction(self, baseline, company.tax_rate)
        if self._accounts:
            taxpayer = accounts.taxpayer_of(self._accounts, self, self.authorised_in)
            return {"accounts": SavingInFull.of(plain, taxpayer)}
        stated = replace(
            plain.shortcut,
            earnings_rate=company.earnings_rate or 0.0,
            taxable_share=self.taxable_share,
            nonparticipating_share=company.nonparticipating_share or 0.0,
        )
        return {
            situation: replace(plain, shortcut=replace(stated, situation=situation))
            for situation in shortcut.WEIGHTS
            if company.situation in (None, situation)
        }

    def tax_on(self, lines: Lines, reserves: TaxReserves, share: Floats | float = 1) -> Lines:
        """The office is an addition to a company in the stated situation."""
        (saving,) = self.savings(reserves).values()
        of_reserves, exempt = saving.shortcut.lines(reserves), 1 - self.taxable_share
        bridge = {
            "dividends_added": lines["dividends"],
            "not_deducted": lines["reserve_increase"] - reserves.increase + reserves.adjustment,
            "change_of_basis": -reserves.adjustment,
            "exempt_interest": -exempt * (lines["investment_income"] - reserves.required_interest),
        }
        on_yield = self.taxable_share * lines["investment_income"]
        changes = {
            "investment_income_change": on_yield + of_reserves["investment_income_change"],
            "gain_change": lines["gain"] + sum(bridge.values()),
            "deductions_change": lines["dividends"] + of_reserves["deductions_change"],
        }
        income = saving.shortcut.taxable_income(*changes.values())
        return (
            bridge
            | changes
            | {
                "by_situation": income - changes["gain_change"],
                "taxable_income": income,
                "tax_rate": np.broadcast_to(saving.shortcut.tax_rate, income.shape),
                "tax": saving.shortcut.tax_rate * income,
            }
        )

    def profit_faults(self) -> Iterator[Notice]:
        if self.has_accounts or self.company.situation is None:
            drop = (
                ', with unset = ["company.accounts", "company.figures"]'
                if self.has_accounts
                else ""
            )
            yield key_fault(
                "company.situation",
                "under the 1959 Act, the tax on the office's gain turns on it. "
                f"Give phase_2_negative, phase_1, between or phase_2_positive{drop}.",
            )
        needs_position = bool(self.scenario.settings.strategies)
        yield from (f for f in super().profit_faults() if needs_position or f != NO_POSITION)

    def profit_defaults(self) -> list[Default]:
        return [*self.defaults(), *self._left_out({"position": "has made no election"})]

    def faults(self) -> Iterator[Notice]:
        company = self.company
        if company.position is None:
            yield NO_POSITION
        yield from super().faults()
        needs_rate = not self.has_accounts and company.situation in NEED_EARNINGS_RATE
        if needs_rate and company.earnings_rate is None:
            reason = "the tax on investment income turns on it"
            words = "Give company.accounts, or the rate earned on assets"
            yield missing_key("company.earnings_rate", reason, words, "0.04")
        if company.accounts and company.figures:
            yield fault("at_odds", "company.accounts and company.figures are both given. Keep one.")
        if self.has_accounts and company.situation:
            yield fault(
                "at_odds",
                "company.situation is given beside the accounts, from which each year's situation "
                'is found. Remove one; an inherited key goes with unset = ["company.situation"].',
            )
        if self.authorised_in and self.authorised_in > self.decision_year:
            yield key_fault(
                "company.authorised_in",
                f"{self.authorised_in} is after the decision year, "
                f"{self.decision_year}. Give the year in which the company began business.",
            )
        began = int(self.law.rates.from_years[0])
        if self.decision_year < began and company.tax_rate is None:
            yield fault(
                "at_odds",
                f"company.decision_year is {self.decision_year}, and the Act has no rates before "
                f"{began}. Decide in {began} or later, or give company.tax_rate.",
            )

    def bars_election(self, election: Election) -> str:
        act = "give up its election" if election == "none" else f"elect {election}"
        return (
            f"a company bound to {self.election_today} cannot {act}, because the election binds "
            "every later year. It may still choose the statement basis of new issues, by "
            'rules = [{ method = "net_level" }].'
        )

    def defaults(self) -> list[Default]:
        values = {
            "taxable_share": "100%",
            "nonparticipating_share": "0",
            "authorised_in": str(self.authorised_in or "long ago"),
        }
        of_accounts = accounts.figures_taken_as_nothing(self._accounts) if self._accounts else []
        return [*super().defaults(), *self._left_out(values), *of_accounts]

    def notices(self) -> Iterator[Notice]:
        yield from super().notices()
        company, law, years = self.company, self.law, self.decided_years
        if not self.has_accounts and company.situation is None:
            fact = "The company's situation is not stated, so all four are worked out."
            cure = Cure("Choose one", "company.situation", '"phase_1"')
            yield assumed("all_situations", fact, cure=cure)
        began = law.rates.from_years[0]
        special, ended = (law.whole(n, began) for n in ("special_rules_from", "last_year_of_act"))
        if years[0] < began:
            fact = f"The 1959 Act began in {began}, and is applied here from {years[0]}."
            yield assumed("rule_too_early", fact)
        later = "Later years" if years[-1] > ended else "The years of run-off"
        rates = "" if company.tax_rate is not None else " at its last rates"
        yield assumed(
            "act_goes_on",
            f"The 1959 Act ended with {ended}. {later} are worked as if it had gone on{rates}, "
            f"and its special rules of {special} and {ended} are left out.",
        )
        if self._accounts:
            yield from accounts.notices_on_accounts(self._accounts, self)

    def doubts(self, strategy: Strategy) -> str:
        year = strategy.elect_from or self.decision_year
        is_late = year > self.law.whole("last_year_to_elect", year)
        void = (
            f"an election made after 27 September 1983 was void, and the return for {year} came "
            "later. It is worked as if it had stood."
        )
        return void if is_late and strategy.election in self.open_elections else ""

    def notices_on(self, business: Business) -> Iterator[Notice]:
        if business.new is None or self.last_year <= DEFAULT_PERMANENT_UNTIL:
            return
        rate_book, default = business.rate_book, Rule.model_fields["permanent"].default
        latest = rate_book.bases.of(business.new.mix.assign(issue_year=self.last_year))
        if (rate_book.basis_key("permanent")[latest] == default).any():
            yield assumed(
                "rate_kept",
                f"The run passes {DEFAULT_PERMANENT_UNTIL} and keeps R at {default}, as Rosser "
                "did. The law lowered it for issues after March 1982, and ended section 818(c) in "
                "1983.",
            )
