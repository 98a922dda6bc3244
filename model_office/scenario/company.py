"""The company whose tax is at stake, and the strategies it weighs."""

from typing import Literal

from pydantic import Field

from model_office.inputs.accounts import YearAccounts
from model_office.inputs.source import Section
from model_office.scenario.basis import Method, Rule
from model_office.scenario.fields import Amount, Charge, Growth, InterestRate, Share, TaxRate, Year
from model_office.scenario.references import File

Election = Literal["none", "exact", "approximate"]
Position = Literal["net_level", "elected_approximate", "elected_exact", "new", "not_elected"]
Situation = Literal["phase_2_negative", "phase_1", "between", "phase_2_positive"]


class GrowingAccounts(YearAccounts):
    """`[company.figures]`: the accounts of the scenario's first year, and how they grow."""

    growth: Growth | None = Field(
        default=None, description="Every figure's growth a year. Required."
    )


class Company(Section):
    """`[company]`. A command names any key that it needs and lacks."""

    law: Literal["818c", "807d"] | None = Field(
        default=None,
        description="818c for the 1959 Act and its election, or 807d for present law. By default "
        "it follows the decision year, or the valuation date: 807d from 2018.",
    )
    position: Position | None = Field(
        default=None,
        description="Where the company stands, which settles the strategies open to it.",
    )
    decision_year: Year | None = Field(
        default=None, description="Earlier issues are old business. By default, the first year."
    )
    situation: Situation | None = Field(
        default=None, description="The tax situation. Without it or accounts, all four are shown."
    )
    earnings_rate: InterestRate | None = Field(
        default=None,
        description="The rate earned on assets: for profit, and for Phase 1 without accounts.",
    )
    taxable_share: Share | None = Field(
        default=None, description="The share of the yield that is not exempt. By default 1."
    )
    nonparticipating_share: Share | None = Field(
        default=None,
        description="The share of life reserves that is nonparticipating. By default 0. Without"
        " accounts, give it only if the deduction rests on reserves rather than premiums.",
    )
    tax_rate: TaxRate | None = Field(
        default=None,
        description="One tax rate for all income and years. By default, each year's own.",
    )
    discount_rate: InterestRate | None = Field(
        default=None, description="The rate at which tax and profit are discounted."
    )
    strain_limit: Amount | None = Field(
        default=None, description="The most surplus strain, in dollars, that any year may bear."
    )
    cost_of_capital: Charge | None = Field(
        default=None,
        description="A yearly charge, after tax, on surplus strain. Where it is given, strategies"
        " are ranked by the tax saved less that charge.",
    )
    stand_alone: bool = Field(
        default=False,
        description="Under present law, the office is the whole company, so a loss saves no tax"
        " until later. By default it is part of one that pays tax.",
    )
    unamortised_costs: dict[Year, Amount] | None = Field(
        default=None,
        description="Under present law, the dollars capitalized under section 848 in each earlier"
        " year, before any amortization: `{ 2024 = 90_000, 2025 = 95_000 }`.",
    )
    methods: tuple[Method, ...] = Field(
        default=(), description="Further statement methods for the search to try on each plan."
    )
    accounts: File | None = Field(
        default=None,
        description="A CSV or Excel file of the company's accounts, a row for each year.",
    )
    figures: GrowingAccounts | None = Field(
        default=None,
        description="In place of a file: the first year's accounts, with their growth.",
    )
    other_valuation_rate: InterestRate | None = Field(
        default=None, description="The valuation rate of the accounts' other and pension reserves."
    )
    authorised_in: Year | None = Field(
        default=None,
        description="The year the company began business; its early losses go further forward."
        " By default the decision year for a new company, and long ago for any other.",
    )


class Strategy(Section):
    """`[strategies.NAME]`: an election, its first year, and a statement basis for new issues."""

    election: Election | None = Field(
        default=None,
        description="none, exact or approximate. By default, what the company does today.",
    )
    elect_from: Year | None = Field(
        default=None,
        description="The first tax year of the election. By default, the decision year.",
    )
    strengthen_in: Year | None = Field(
        default=None,
        description="Under the 1959 Act, the year in which old business is strengthened to net"
        " level.",
    )
    restate_in: Year | None = Field(
        default=None,
        description="Under present law, the year in which `rules` reach old business too: a"
        " change of basis under section 807(f).",
    )
    rules: tuple[Rule, ...] = Field(
        default=(), description="The statement basis of new issues, written like `valuation.rules`."
    )
