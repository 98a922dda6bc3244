"""A company's accounts by year, as the full tax computation needs them."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from model_office.arrays import Floats, Integers
from model_office.errors import suggestion
from model_office.inputs.reader import read_table
from model_office.inputs.reader.vocabulary import LARGEST_AMOUNT
from model_office.inputs.source import Section, Source
from model_office.names import plain

REQUIRED = ("investment_yield", "mean_assets", "premiums", "benefits_and_expenses")
SYNONYMS = {
    "year": ("tax_year", "calendar_year"),
    "investment_yield": ("net_investment_income", "yield"),
    "mean_assets": ("average_assets",),
    "premiums": ("premiums_and_other_income", "premium_income"),
    "exempt_interest": ("tax_exempt_interest",),
    "policyholder_dividends": ("dividends_to_policyholders",),
    "nonparticipating_premiums": ("non_participating_premiums", "nonpar_premiums"),
}


def _dollars(description: str, *, least: float = 0) -> float | None:
    return Field(None, strict=True, ge=least, le=LARGEST_AMOUNT, description=description)


class Figures(Section):
    """One year's accounts, in dollars. The names are also the columns of an accounts file."""

    investment_yield: float | None = _dollars("Investment income less its expenses. Required.")
    mean_assets: float | None = _dollars("The mean of opening and closing assets. Required.")
    premiums: float | None = _dollars("Premiums and other income. Required.")
    benefits_and_expenses: float | None = _dollars(
        "Claims, surrenders and expenses, without reserve increases or dividends. Required."
    )
    exempt_interest: float | None = _dollars("The part of the yield that is tax-exempt interest.")
    dividends_received: float | None = _dollars("The part of the yield that is dividends.")
    interest_paid: float | None = _dollars("Interest paid on debt and on deposits.")
    interest_on_deposits: float | None = _dollars("The part of interest paid that is on deposits.")
    other_reserves: float | None = _dollars("Mean life reserves on business outside the office.")
    pension_reserves: float | None = _dollars("Mean pension plan reserves.")
    other_reserve_increase: float | None = _dollars(
        "The year's growth in other and pension reserves.", least=-LARGEST_AMOUNT
    )
    policyholder_dividends: float | None = _dollars("Dividends to policyholders.")
    nonparticipating_premiums: float | None = _dollars("Premiums on nonparticipating contracts.")
    group_premiums: float | None = _dollars("Group life and accident and health premiums.")
    phase_3: float | None = _dollars("The amount taken from the policyholders' surplus account.")


@dataclass(frozen=True, eq=False)
class Accounts:
    name: str
    """The file or key that they came from."""
    years: Integers
    given: dict[str, Floats]
    """The figures that were given, by year."""
    notices: tuple[str, ...] = ()


def read_accounts(source: Source) -> Accounts:
    """A row for each year, in any order, and a column for each of `Figures` that applies."""
    columns = {name: SYNONYMS.get(name, ()) for name in ("year", *Figures.model_fields)}
    table = read_table(source, columns, required=["year", *REQUIRED])
    years = table.whole_numbers("year", least=1800, most=2400)
    given = {
        name: table.numbers(
            name,
            blank=None if name in REQUIRED else np.nan,
            least=-LARGEST_AMOUNT if name == "other_reserve_increase" else 0,
            most=LARGEST_AMOUNT,
            amounts=True,
        )
        for name in Figures.model_fields
        if name in table
    }
    table.refuse_repeats(years.tolist(), "year")
    notices = [
        f'{table.name}: the column "{heading}" is not a figure of the accounts, and is left out. '
        f"{suggestion(plain(heading), Figures.model_fields)}"
        for heading in table.others
    ]
    notices += [
        f'{table.name}: blank cells under "{table.heading(name)}" are taken as 0.'
        for name, figures in given.items()
        if np.isnan(figures).any()
    ]
    order = np.argsort(years)
    given = {name: np.nan_to_num(figures[order]) for name, figures in given.items()}
    return Accounts(table.name, years[order], given, tuple(notices))
