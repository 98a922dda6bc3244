"""The company's keys, checked against one another, with every default that is taken."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from model_office.arrays import Integers
from model_office.contracts.book import Book
from model_office.errors import Faults
from model_office.inputs.law import Law
from model_office.scenario.company import Company, Election
from model_office.scenario.scenario import Scenario
from model_office.valuation.valuation import nonforfeiture_law

BOUND_TO: dict[str | None, Election] = {
    "elected_approximate": "approximate",
    "elected_exact": "exact",
}
NEED_EARNINGS_RATE = (None, "phase_1", "phase_2_positive")
# The keys that each way of working out the tax has no use for.
UNUSED = {
    "shortcut": ("other_valuation_rate", "authorised_in"),
    "accounts": ("earnings_rate", "taxable_share"),
    "807d": tuple(
        key
        for key in Company.model_fields
        if key not in ("law", "decision_year", "tax_rate", "discount_rate", "strain_limit")
    ),
}


class Default(NamedTuple):
    key: str
    value: str


@dataclass(frozen=True, eq=False)
class Terms:
    company: Company
    law: Law
    first_year: int
    last_year: int
    decision_year: int
    discount_rate: float
    way: str
    """How tax is worked out: `shortcut`, `accounts` or `807d`."""

    @property
    def horizon(self) -> int:
        return self.last_year - self.first_year + 1

    @property
    def decided_years(self) -> Integers:
        return np.arange(self.decision_year, self.last_year + 1)

    @property
    def decided(self) -> slice:
        """The places of those years in an array by tax year."""
        return slice(self.decision_year - self.first_year, self.horizon)

    @property
    def most_strain(self) -> float:
        """The limit, with half a cent for rounding."""
        limit = self.company.strain_limit
        return np.inf if limit is None else limit + 0.005

    @property
    def position(self) -> str | None:
        return None if self.way == "807d" else self.company.position

    @property
    def election_today(self) -> Election:
        return BOUND_TO.get(self.position, "none")

    @property
    def authorised_in(self) -> int | None:
        return self.company.authorised_in or (
            self.decision_year if self.position == "new" else None
        )


def terms_of(scenario: Scenario) -> Terms:
    settings, company = scenario.settings, scenario.settings.company
    has_accounts = company.accounts is not None or company.figures is not None
    terms = Terms(
        company=company,
        law=scenario.law,
        first_year=settings.first_year,
        last_year=settings.first_year + settings.years - 1,
        decision_year=company.decision_year or settings.first_year,
        discount_rate=company.discount_rate or 0.0,
        way="807d" if company.law == "807d" else "accounts" if has_accounts else "shortcut",
    )
    faults = Faults()
    for fault in (*_missing(terms), *_inconsistent(terms)):
        faults.add(fault)
    faults.raise_any()
    return terms


def _missing(terms: Terms) -> list[str]:
    company, faults = terms.company, []
    if company.position is None and terms.way != "807d":
        faults.append(
            "company.position is missing. Say where the company stands: new, not_elected, "
            "net_level, elected_approximate or elected_exact."
        )
    if company.discount_rate is None:
        faults.append(
            "company.discount_rate is missing, and strategies are ranked by present value. "
            "Give a rate, such as 0.04."
        )
    needs_rate = terms.way == "shortcut" and company.situation in NEED_EARNINGS_RATE
    if needs_rate and company.earnings_rate is None:
        faults.append(
            "company.earnings_rate is missing, and the tax on investment income turns on it. "
            "Give the rate earned on assets, such as 0.04, or give company.accounts."
        )
    return faults


def _inconsistent(terms: Terms) -> list[str]:
    company, faults = terms.company, []
    if not terms.first_year <= terms.decision_year <= terms.last_year:
        faults.append(
            f"company.decision_year: {terms.decision_year} is outside the projection. "
            f"Choose a year from {terms.first_year} to {terms.last_year}."
        )
    if terms.way == "807d":
        return faults
    if company.accounts and company.figures:
        faults.append("company.accounts and company.figures are both given. Keep one.")
    if terms.way == "accounts" and company.situation:
        faults.append(
            "company.situation is given beside the accounts, from which each year's situation is "
            'found. Remove one; an inherited key goes with unset = ["company.situation"].'
        )
    if terms.authorised_in and terms.authorised_in > terms.decision_year:
        faults.append(
            f"company.authorised_in: {terms.authorised_in} is after the decision year, "
            f"{terms.decision_year}. Give the year in which the company began business."
        )
    act_began = int(terms.law.rates.from_years[0])
    if terms.decision_year < act_began and company.tax_rate is None:
        faults.append(
            f"company.decision_year is {terms.decision_year}, and the Act has no rates before "
            f"{act_began}. Decide in {act_began} or later, or give company.tax_rate."
        )
    return faults


def defaults_taken(terms: Terms) -> list[Default]:
    """The keys left out whose defaults bear on the answer."""
    rates = {
        "shortcut": "each year's top rate",
        "accounts": "each year's own rates",
        "807d": f"{terms.law.at('flat_rate', terms.decision_year):.0%}",
    }
    values = {
        "law": "818c",
        "decision_year": str(terms.decision_year),
        "tax_rate": rates[terms.way],
        "taxable_share": "100%",
        "nonparticipating_share": "0",
        "authorised_in": str(terms.authorised_in or "long ago"),
    }
    stated = terms.company.model_fields_set
    return [
        Default(f"company.{key}", value)
        for key, value in values.items()
        if key not in stated and key not in UNUSED[terms.way]
    ]


def cash_value_defaults(scenario: Scenario) -> list[Default]:
    values = {
        "law": str(nonforfeiture_law(Book(scenario))),
        "mortality": "the valuation table",
        "interest": "the valuation interest",
    }
    return [
        Default(f"nonforfeiture.{key}", value)
        for key, value in values.items()
        if getattr(scenario.settings.nonforfeiture, key) is None
    ]


def notices_on(terms: Terms) -> list[str]:
    notices = []
    if unused := [
        key for key in UNUSED[terms.way] if getattr(terms.company, key) not in (None, ())
    ]:
        reason = {
            "shortcut": "without accounts",
            "accounts": "when the accounts are given",
            "807d": "under section 807(d)",
        }
        keys = ", ".join(f"company.{key}" for key in unused)
        notices.append(f"Not used {reason[terms.way]}: {keys}.")
    if terms.way == "shortcut" and terms.company.situation is None:
        notices.append(
            "company.situation is not stated, so all four are worked out. For one alone, add, say, "
            "--set company.situation=phase_1."
        )
    return notices + (_on_807d(terms) if terms.way == "807d" else _on_the_act(terms))


def _on_807d(terms: Terms) -> list[str]:
    began = terms.law.figures["crvm_share"].from_years[0]
    if terms.decision_year >= began:
        return []
    return [f"This rule began in {began}, and is applied here from {terms.decision_year}."]


def _on_the_act(terms: Terms) -> list[str]:
    law, years, notices = terms.law, terms.decided_years, []
    began = law.rates.from_years[0]
    special, ended = (law.whole(name, began) for name in ("special_rules_from", "last_year_of_act"))
    if years[0] < began:
        notices.append(f"The 1959 Act began in {began}, and is applied here from {years[0]}.")
    later = "Later years" if years[-1] > ended else "The years of run-off"
    rates = "" if terms.company.tax_rate is not None else " at its last rates"
    notices.append(
        f"The 1959 Act ended with {ended}. {later} are worked as if it had gone on{rates}, "
        f"and its special rules of {special} and {ended} are left out."
    )
    unconfirmed = law.rates.unconfirmed_among(years)
    if terms.company.tax_rate is None and unconfirmed.size:
        notices.append(
            f"Some tax rates from {unconfirmed[0]} on were not checked against the law's text. "
            "They are marked unconfirmed in assumptions/tax/corporate-rates.csv."
        )
    return notices
