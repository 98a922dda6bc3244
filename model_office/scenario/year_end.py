"""The keys of `[year_end]`: what the return and the provision need that no extract holds."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from model_office.inputs.reader.vocabulary import LARGEST_AMOUNT
from model_office.inputs.source import Section
from model_office.scenario.fields import MOST_YEARS, Amount, Fraction, Number, Share, Year
from model_office.scenario.references import as_list

Category = Literal["annuity", "group_life", "other"]
HIGHEST_RATIO = 100


def _both_ends(amounts: tuple[float, ...]) -> tuple[float, ...]:
    if len(amounts) != 2:
        raise ValueError("give the opening and the closing amount, like [120_000, 130_000].")
    return amounts


def _at_most_all(shares: tuple[float, ...]) -> tuple[float, ...]:
    if sum(shares) > 1 + 1e-9:
        raise ValueError(f"these add up to {sum(shares):.0%}. Give each year's own share.")
    return shares


def _a_ratio(ratio: float) -> float:
    if ratio > HIGHEST_RATIO:
        raise ValueError(f'{ratio:g} is {ratio:,.0%}. For {ratio:g}%, write "{ratio:g}%".')
    return ratio


Signed = Annotated[Number, Field(ge=-LARGEST_AMOUNT, le=LARGEST_AMOUNT)]
Balances = Annotated[tuple[Amount, ...], BeforeValidator(as_list), AfterValidator(_both_ends)]
Shares = Annotated[
    tuple[Share, ...],
    Field(min_length=1, max_length=MOST_YEARS),
    BeforeValidator(as_list),
    AfterValidator(_at_most_all),
]


class YearEndKeys(Section):
    """An amount that is left out counts as 0, and the report lists it as assumed."""

    unearned_premiums: Balances | None = Field(
        None, description="With unpaid losses, as the return takes them: `[opening, closing]`."
    )
    advance_premiums: Balances | None = Field(
        None, description="As the return takes them: `[opening, closing]`."
    )
    contingency_reserves: Balances | None = Field(
        None, description="Special contingency reserves: `[opening, closing]`."
    )
    exempt_interest: Amount | None = Field(None, description="The year's tax-exempt interest.")
    policy_value_increase: Amount | None = Field(
        None, description="The year's increase in the cash value of policies under section 264(f)."
    )
    variable_appreciation: Signed | None = Field(
        None, description="On separate accounts, under section 817(a). Negative for depreciation."
    )
    basis_changes: dict[Year, Signed] | None = Field(
        None,
        description="By year of change, the rise in tax reserves under section 807(f), or the "
        "fall as a negative amount: `{ 2023 = -400_000 }`.",
    )
    premiums: dict[Category, Signed] | None = Field(
        None, description="The year's gross premiums, by category. Schedule G needs them."
    )
    reinsurance_premiums: dict[Category, Signed] | None = Field(
        None, description="Return premiums, and those incurred for reinsurance, by category."
    )
    general_deductions: Amount | None = Field(
        None, description="Those of section 848(c)(2). Schedule G needs them."
    )
    negative_carryover: Annotated[Signed, Field(le=0)] | None = Field(
        None, description="The unused negative capitalization of earlier years, as a negative."
    )
    costs_kept: dict[Year, Share] | None = Field(
        None,
        description="By year capitalized, the share of its costs that line 14 of earlier returns "
        "has left to amortize. By default, all.",
    )
    losses: Balances | None = Field(
        None, description="Net operating losses carried forward: `[opening, closing]`."
    )
    surplus: Amount | None = Field(
        None, description="Adjusted capital and surplus. The admitted asset needs it."
    )
    rbc_ratio: Annotated[Fraction, Field(ge=0), AfterValidator(_a_ratio)] | None = Field(
        None,
        description="Capital over the authorized control level, before the deferred tax asset: "
        '6.5 or "650%". The admitted asset needs it.',
    )
    other_liabilities: Amount | None = Field(
        None, description="Deferred tax liabilities from elsewhere, at the year's end."
    )
    reversal: Shares | None = Field(
        None,
        description="The share of the deferred tax on reserves that reverses in each coming year. "
        "By default, modeled plans are projected, and reported business does not reverse.",
    )
    check_dates: bool = Field(
        True, description="Whether to refuse extracts whose dates of issue do not fit the year."
    )
