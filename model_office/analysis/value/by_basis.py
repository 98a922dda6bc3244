"""Reserves by valuation basis, as in Exhibit 5, and how far that basis is from the law's."""

from typing import NamedTuple

import pandas as pd

from model_office.contracts.basis import Basis
from model_office.contracts.rate_book import RateBook
from model_office.contracts.statute import Issue, Statute
from model_office.inputs.families import family_label, member_of
from model_office.inputs.valuation_law import GUARANTEES, standards
from model_office.notices import Cure, Notice, changes_the_answer
from model_office.office.holding import AS_REPORTED

REPORTED = "as reported"
KEYS = ("family", "table", "interest", "method", "claims")
FAR_FROM_THE_LAW = "far_from_the_law"
YEARS_OF_GRACE, FAR_RATE, FAR_SHARE = 10, 0.0125, 0.2


class BasisName(NamedTuple):
    family: str
    """Of the table; or the table itself, where it is of none."""
    table: str
    interest: str
    method: str
    claims: str


def name_of(rate_book: RateBook, place: int) -> BasisName:
    if place == AS_REPORTED:
        return BasisName(REPORTED, REPORTED, "", "", "")
    basis = rate_book.bases[place]
    table, member = basis.mortality.name, member_of(basis.mortality)
    return BasisName(
        family_label(member.family) if member else table,
        f"{table} set back {basis.setback}" if basis.setback else table,
        " then ".join(f"{period.rate * 100:g}%" for period in basis.interest),
        basis.method,
        "immediate" if basis.immediate_claims else "end_of_year",
    )


def named(rate_book: RateBook, sums: pd.DataFrame) -> pd.DataFrame:
    """With each basis in words, and its years of issue. A reported row may have none."""
    places = sums["basis"].unique()
    names = pd.DataFrame([name_of(rate_book, p) for p in places], places, pd.Index(KEYS))
    years = sums["issue_year"].astype("Int64").where(sums["issue_year"] > 0)
    return sums.join(names, on="basis").assign(issued_from=years, issued_to=years)


def summed_by(lines: pd.DataFrame, keys: list[str], figures: list[str]) -> pd.DataFrame:
    """In order of issue, with what is not modeled last."""
    groups = lines.groupby(keys)
    years = groups.agg({"issued_from": "min", "issued_to": "max"})
    # A gap in any line leaves a gap in its sum. Only pandas 3 has `skipna` here.
    is_whole = groups[figures].count().eq(groups.size(), axis="index")
    summed = years.join(groups[figures].sum().where(is_whole)).reset_index()
    summed = summed.sort_values(["issued_from", "issued_to"], kind="stable")
    if "family" in keys:
        summed = summed.sort_values("family", key=lambda name: name == REPORTED, kind="stable")
    return summed.reset_index(drop=True)


def far_from_the_law(rate_book: RateBook, sums: pd.DataFrame) -> list[Notice]:
    """A notice, if much of the amount is on a table or a rate that the law's is far from."""
    statute, sums = rate_book.bases.statute, sums[sums["basis"] != AS_REPORTED]
    amounts = sums.groupby(["basis", "issue_year"], as_index=False)[["amount"]].sum()
    pairs = zip(amounts["basis"], amounts["issue_year"], strict=True)
    far = amounts.loc[[_is_far(statute, rate_book.bases[place], year) for place, year in pairs]]
    if far["amount"].sum() <= FAR_SHARE * amounts["amount"].sum():
        return []
    place, year = far.sort_values("amount")[["basis", "issue_year"]].iloc[-1]
    held, (least, most) = name_of(rate_book, place), _lawful_rates(statute, year)
    rates = " to ".join(dict.fromkeys(f"{rate * 100:g}%" for rate in (least, most)))
    share = far["amount"].sum() / amounts["amount"].sum()
    fact = (
        f"{share:.0%} of the face amount is valued far from the law's basis: issues of {year} are "
        f"on {held.family} at {held.interest}, where the law has "
        f"{family_label(statute.family(year))} at {rates}."
    )
    cure = Cure('Use the scenario us-minimum, or set mortality, interest and method to "statutory"')
    parts = {"cure": cure, "dollars": far["amount"].sum(), "share": share}
    return [changes_the_answer(FAR_FROM_THE_LAW, fact, **parts)]


def _lawful_rates(statute: Statute, year: int) -> tuple[float, float]:
    rates = [statute.rate(Issue(year, {}, 0, years)).rate for years in GUARANTEES.values()]
    return min(rates), max(rates)


def _is_far(statute: Statute, basis: Basis, year: int) -> bool:
    if year < statute.first_year:
        return False
    member, (least, most) = member_of(basis.mortality), _lawful_rates(statute, year)
    if member and member.family in standards():
        is_outdated = member.family < statute.family(year - YEARS_OF_GRACE)
        if is_outdated or year < standards()[member.family].earliest:
            return True
    return not least - FAR_RATE <= basis.interest[0].rate <= most + FAR_RATE
