"""A company's accounts by year, as the full tax computation needs them."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from pydantic import Field

from model_office.arrays import Floats, Integers
from model_office.inputs import reader
from model_office.inputs.reader.outliers import are_shares, out_of_line
from model_office.inputs.reader.vocabulary import LARGEST_AMOUNT
from model_office.inputs.source import Section, Source
from model_office.notices import Cure, Notice, assumed, changes_the_answer

REQUIRED = ("investment_yield", "mean_assets", "premiums", "benefits_and_expenses")
HEADINGS = {
    "investment_yield": "netinvestment(income|yield)|yield",
    "mean_assets": "(average|mean)(total)?assets",
    "premiums": "premiumsandotherincome|premium(income)?",
    "benefits_and_expenses": "(benefits?|claims)(and|plus)?expenses?",
    "exempt_interest": "taxexemptinterest",
    "policyholder_dividends": "dividendstopolicyholders|policy(holders?s?)?dividends?",
    "nonparticipating_premiums": "nonparpremiums",
}


def _dollars(description: str, *, least: float = 0) -> float | None:
    return Field(None, strict=True, ge=least, le=LARGEST_AMOUNT, description=description)


class YearAccounts(Section):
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
    notices: tuple[Notice, ...] = ()
    record: str = ""
    """What was read, if they came from a file."""


def _year(text: str) -> int | None:
    """
    >>> [_year(text) for text in ("1962", "FY1962", "1962A", "Dec 31, 1962", "1962-63")]
    [1962, 1962, 1962, 1962, None]
    """
    words = r"(?:[a-z]{1,9}[\s.,]*){0,3}"
    day = r"(?:31[-/. ]+(?:12|dec\w*)|(?:12|dec\w*)[-/. ]+31)[-/., ]+"
    found = re.fullmatch(
        rf"{words}(?:{day})?((?:18|19|2[0-3])\d\d)(?:[.,]0+|-12-31)?\W*{words}\W*",
        text.strip().lower(),
    )
    is_yearly = not re.search(
        r"(?i)total|\b(q\d|h[12]|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov)", text
    )
    return int(found[1]) if found and is_yearly else None


_YEAR = reader.Field(
    "code",
    "(tax(able)?|calendar|fiscal|financial|accounting)year",
    "[fc]y|years|yearend(ed|ing)?",
    parse=_year,
    fault="is not a year. Write it in full, as in 1962.",
)
_FIGURES = {
    name: reader.Field(
        "dollars",
        HEADINGS.get(name, ""),
        least=-LARGEST_AMOUNT if name == "other_reserve_increase" else 0,
        blank=None if name in REQUIRED else np.nan,
        either_sign=name != "other_reserve_increase",
    )
    for name in YearAccounts.model_fields
}
LAYOUT = reader.Layout(
    {"year": _YEAR, **_FIGURES}, [(n,) for n in ("year", *REQUIRED)], across="year"
)


def read_accounts(source: Source) -> Accounts:
    """Years down or across, in any order, with each of `YearAccounts` that applies."""
    from model_office.inputs.reader.table import open_table

    table = open_table(Path(source.file), source, LAYOUT)
    rows = table.whole()
    years = rows.read("year")
    order = np.argsort(years)
    given = {name: rows.read(name)[order] for name in YearAccounts.model_fields if name in table}
    rows.refuse_repeats(years.tolist(), "year", "year")
    if "other_reserve_increase" in given and rows.figures("benefits_and_expenses").min() < 0:
        given["other_reserve_increase"] = 0 - given["other_reserve_increase"]
        fact = "Outgo is shown negative, so a negative change in reserves is taken as an increase."
        table.say(assumed("signs_reversed", fact))
    for name, figures in given.items():
        heading = reader.quoted(table.heading(name).text)
        if np.isnan(figures).any():
            table.say(assumed("blank_as_zero", f"Blank cells under {heading} are taken as 0."))
        if (slips := out_of_line(figures)).any():
            fact = f"{heading} in {years[order][slips][0]} is far from the years beside it."
            table.say(assumed("out_of_line", fact, cure=Cure("Check it")))
    # No company earns so little on its assets, and a rate is no more than a few per cent.
    typed, earned = rows.figures("investment_yield")[order], given["investment_yield"]
    if ((typed > 0) & (typed < 25) & (earned < given["mean_assets"] / 1000)).all():
        raise table.heading_fault(
            f"{reader.quoted(table.heading('investment_yield').text)} seems to hold rates, such "
            f"as {typed[0]:g}. Give each year's investment income, in the unit of the assets."
        )
    for name in given:
        if are_shares(rows.figures(name), rows.figures("mean_assets") / 100):
            heading = reader.quoted(table.heading(name).text)
            fact = (
                f"The figures under {heading} look like shares or rates, but are read as dollars."
            )
            table.say(
                changes_the_answer(
                    "implausible", fact, cure=Cure("Give them in the unit of the assets")
                )
            )
    given = {name: np.nan_to_num(figures) for name, figures in given.items()}
    return Accounts(table.name, years[order], given, tuple(table.notices), table.record)
