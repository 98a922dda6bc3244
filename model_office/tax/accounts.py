"""The company's accounts, made ready for the full computation."""

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.errors import Faults, refuse
from model_office.inputs.accounts import REQUIRED, Accounts, YearAccounts
from model_office.notices import Notice, Place, assumed, for_the_record
from model_office.scenario.company import GrowingAccounts
from model_office.scenario.fields import HIGHEST_INTEREST
from model_office.tax.computation import Taxpayer
from model_office.tax.phases import Act
from model_office.tax.rates import Rates
from model_office.tax.regime import Default, Regime


def grown(figures: GrowingAccounts, regime: Regime) -> Accounts:
    given = figures.model_dump(exclude_none=True)
    refuse(
        f"company.figures.{key} is missing. Give it: {field.description}".removesuffix(" Required.")
        for key, field in GrowingAccounts.model_fields.items()
        if key in (*REQUIRED, "growth") and key not in given
    )
    years = np.arange(regime.horizon)
    factors = (1 + given.pop("growth")) ** years
    by_year = {name: figure * factors for name, figure in given.items()}
    return Accounts("company.figures", regime.first_year + years, by_year)


def taxpayer_of(accounts: Accounts, regime: Regime, authorised_in: int | None) -> Taxpayer:
    """Accounts from before the decision are kept, for the average rate and for losses."""
    company = regime.company
    kept = (accounts.years >= regime.first_year) & (accounts.years <= regime.last_year)
    years, nothing = accounts.years[kept], np.zeros(len(kept))
    figures = {name: accounts.given.get(name, nothing)[kept] for name in YearAccounts.model_fields}
    _check(accounts.name, years, figures, regime)
    return Taxpayer(
        act=Act(regime.law, years),
        rates=Rates.of(regime.law, years, company.tax_rate),
        accounts=figures,
        other_valuation_rate=company.other_valuation_rate or 0.0,
        nonparticipating_share=company.nonparticipating_share or 0.0,
        authorised_in=authorised_in,
    )


def _check(name: str, years: Integers, figures: dict[str, Floats], regime: Regime) -> None:
    faults = Faults()
    needed = np.arange(years.min(initial=regime.decision_year), regime.last_year + 1)
    if (missing := np.setdiff1d(needed, years)).size:
        more = f" and {missing.size - 1} more" if missing.size > 1 else ""
        faults.add(
            f"company.accounts: {name} has no row for {missing[0]}{more}. Give every year from "
            f"{needed[0]} to {needed[-1]}, or change `years`."
        )
    investment_yield, assets = figures["investment_yield"], figures["mean_assets"]
    tests = {
        "mean_assets is 0. Give the mean of the year's opening and closing assets.": assets == 0,
        f"investment_yield is over {HIGHEST_INTEREST:.0%} of mean_assets. Give both in dollars.": (
            (assets > 0) & (investment_yield > HIGHEST_INTEREST * assets)
        ),
        "exempt_interest and dividends_received come to more than investment_yield, of which "
        "they are part. Correct them.": (
            figures["exempt_interest"] + figures["dividends_received"] > investment_yield + 0.005
        ),
        "interest_on_deposits is more than interest_paid, of which it is part. Count it in both.": (
            figures["interest_on_deposits"] > figures["interest_paid"] + 0.005
        ),
        "nonparticipating_premiums and group_premiums come to more than premiums, of which they "
        "are part. Correct them.": (
            figures["nonparticipating_premiums"] + figures["group_premiums"]
            > figures["premiums"] + 0.005
        ),
    }
    for fault, fails in tests.items():
        if fails.any():
            faults.add(f"{name}, {years[fails][0]}: {fault}")
    has_others = figures["other_reserves"].any() or figures["pension_reserves"].any()
    if has_others and regime.company.other_valuation_rate is None:
        faults.add(
            f"company.other_valuation_rate is missing, and {name} has other or pension reserves. "
            "Give their valuation rate, such as 0.03."
        )
    faults.raise_any()


def figures_taken_as_nothing(accounts: Accounts) -> list[Default]:
    absent = [name for name in YearAccounts.model_fields if name not in accounts.given]
    return [Default(f"{', '.join(absent)} in {accounts.name}", "0")] if absent else []


def notices_on_accounts(accounts: Accounts, regime: Regime) -> list[Notice]:
    outside = (accounts.years < regime.first_year) | (accounts.years > regime.last_year)
    notices = list(accounts.notices)
    if outside.any():
        fact = f"Rows outside {regime.first_year} to {regime.last_year} are not used."
        notices.append(for_the_record("years_unused", fact, place=Place(accounts.name)))
    if "interest_paid" in accounts.given and "interest_on_deposits" not in accounts.given:
        fact = "All the interest paid is taken to be on debt."
        detail = "Give any on deposits as interest_on_deposits, which counts in required interest."
        notices.append(assumed("interest_on_debt", fact, detail=detail, place=Place(accounts.name)))
    return notices
