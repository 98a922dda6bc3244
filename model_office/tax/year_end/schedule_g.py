"""Schedule G: the policy acquisition expenses that section 848 capitalizes, known as DAC."""

from typing import get_args

import numpy as np

from model_office.scenario.year_end import Category
from model_office.tax.acquisition_costs import share_left
from model_office.tax.year_end.papers import Papers
from model_office.tax.year_end.worksheet import ONE, ZERO, Figure, greater, if_above, lesser, total

CATEGORIES: tuple[Category, ...] = get_args(Category)
COMING = ("next_1", "next_2", "next_3")
"""The amortization of each of the years that the admitted asset may look ahead."""


def schedule_g(papers: Papers) -> None:
    sheet, year = papers["G"], papers.year
    net = _net_premium_share(papers)
    carryover = papers.amount("negative_carryover", "Negative capitalization brought forward")
    used = sheet.enter("7", "Unused negative capitalization", if_above(net, ZERO, carryover))
    limit = sheet.enter("8", "Lines 6 and 7 together, at least 0", greater(0, net + used))
    general = papers.amount("general_deductions", "General deductions")
    general = sheet.enter("9", "General deductions", general)
    costs = sheet.enter("10", "Capitalized: the lesser of lines 8 and 9", lesser(limit, general))
    sheet.enter("11", "Deductible general deductions: line 9 less line 10", general - costs)
    negative = sheet.enter("12", "Line 6 as a positive amount, if negative", greater(0, -net))

    years = _Amortization(papers)
    balance = sheet.enter("13", "Unamortized balance from earlier years", years.opening())
    off = sheet.enter("14", "The lesser of lines 12 and 13", lesser(negative, balance))
    small = sheet.enter("15a", "Line 10, up to the 60-month limit", lesser(costs, years.most))
    phase_out = sheet.enter("15b", "Where the phase-out starts", years.phase_out)
    over = sheet.enter("16", "Line 10 less line 15b, at least 0", greater(0, costs - phase_out))
    short = sheet.enter("17a", "60-month part: line 15a less line 16", greater(0, small - over))
    first = [sheet.enter("17b", "Its first year", short * (ONE - years.left("short", year, year)))]
    long = sheet.enter("18a", "180-month part: line 10 less line 17a", costs - short)
    first += [sheet.enter("18b", "Its first year", long * (ONE - years.left("long", year, year)))]
    earlier = sheet.enter("19", "This year's amortization of earlier years", years.amortized(off))
    sheet.enter("20", "Deduction: lines 14, 17b, 18b and 19", total([off, *first, earlier]))
    years.add_this_year(costs, short, long, total(first))
    unused = -greater(0, -(carryover + greater(0, net))) - (negative - off)
    papers["next"].enter("year_end.negative_carryover", "Negative capitalization unused", unused)
    papers["next"].enter(f"company.unamortized_costs.{year}", f"Capitalized in {year}", costs)


def _net_premium_share(papers: Papers) -> Figure:
    """Lines 1 to 6."""
    sheet, words = papers["G"], {each: each.replace("_", " ") for each in CATEGORIES}

    def given(line: str, key: str, label: str) -> dict[str, Figure]:
        amounts, key = getattr(papers.keys, key) or {}, f"year_end.{key}"
        return sheet.across(
            line,
            label,
            {c: papers.given(key, f"{label} ({words[c]})", amounts.get(c)) for c in words},
        )

    gross = given("1", "premiums", "Gross premiums")
    ceded = given("2", "reinsurance_premiums", "Return and reinsurance premiums")
    net = sheet.across("3", "Net premiums", {c: gross[c] - ceded[c] for c in words})
    rates: dict[str, Figure] = {
        c: papers.legal(f"capitalized_share_{c}", f"Share capitalized ({words[c]})", "percent")
        for c in words
    }
    rates = sheet.across("4", "Net premium percentage", rates, "percent")
    shares = sheet.across("5", "Line 3 times line 4", {c: net[c] * rates[c] for c in words})
    return sheet.enter("6", "Total of line 5", total(shares.values()))


class _Amortization:
    """A row for each year's costs, the latest first, and a table of the shares left of them."""

    def __init__(self, papers: Papers) -> None:
        self._papers, self._sheet, law = papers, papers["costs"], papers.law
        self.most = papers.legal("small_costs", "The most that takes 60 months")
        self.phase_out = papers.legal("small_costs_phase_out", "Where that starts to phase out")
        self._longest = law.whole("amortization_months", papers.year) // 12
        years_on = np.arange(self._longest + len(COMING) + 1)
        self._rows = [y for y in papers.capitalized or {} if 0 < papers.year - y <= self._longest]
        self._rows.sort(reverse=True)
        shares = {"60": share_left(law.at("small_months", papers.year), years_on)}
        for year in law.figures["amortization_months"].from_years.tolist():
            months, first = law.at("amortization_months", year), law.at("first_year_share", year)
            shares[f"{months:.0f}"] = share_left(months, years_on, first)
        for on in years_on:
            cells = {f"months_{months}": Figure(left[on]) for months, left in shares.items()}
            papers["shares"].across(str(on), "", cells, "percent")

    def left(self, part: str, of_year: int, at_end_of: int) -> Figure:
        period = "small_months" if part == "short" else "amortization_months"
        column = f"months_{self._papers.law.whole(period, of_year)}"
        return self._papers["shares"].at(str(at_end_of - of_year), column)

    def opening(self) -> Figure:
        papers, sheet = self._papers, self._sheet
        if papers.capitalized is None:
            papers.assumed["DAC capitalized in earlier years"] = "company.unamortized_costs"
        for year in self._rows:
            costs = papers.given("", f"Capitalized in {year}", (papers.capitalized or {})[year])
            costs = sheet.enter(str(year), "", costs, column="capitalized")
            short = greater(0, lesser(costs, self.most) - greater(0, costs - self.phase_out))
            sheet.put(-1, "long", costs - sheet.put(-1, "short", short))
            sheet.put(-1, "opening", self._balance(year, papers.year - 1) * self._kept_before(year))
        return sheet.sum_of("opening")

    def amortized(self, written_off: Figure) -> Figure:
        """What line 14 takes comes off the latest year first. The rest amortizes as before."""
        papers, sheet, now = self._papers, self._sheet, self._papers.year
        for row, year in enumerate(self._rows):
            opening = sheet.at(str(year), "opening")
            off = sheet.put(row, "written_off", lesser(opening, written_off))
            written_off -= off
            kept = sheet.put(row, "kept", (opening - off).over(self._balance(year, now - 1)))
            closing = self._look_ahead(row, year, kept)
            sheet.put(row, "amortized", opening - off - closing)
            if opening.value and kept.value < 1:
                label = f"Share of the costs of {year} that is kept"
                papers["next"].enter(f"year_end.costs_kept.{year}", label, kept, "percent")
        return sheet.sum_of("amortized")

    def add_this_year(self, costs: Figure, short: Figure, long: Figure, first: Figure) -> None:
        sheet, year = self._sheet, self._papers.year
        cells = {"capitalized": costs, "short": short, "long": long, "amortized": first}
        kept = sheet.across(str(year), "", cells | {"kept": ONE})["kept"]
        self._look_ahead(-1, year, kept)
        summed = ("opening", "written_off", "amortized", "closing", *COMING)
        sheet.across("Total", "", {name: sheet.sum_of(name) for name in summed})

    def _kept_before(self, year: int) -> Figure:
        share = (self._papers.keys.costs_kept or {}).get(year)
        label = f"Share of the costs of {year} that earlier returns kept"
        return ONE if share is None else self._papers.given("", label, share, "percent")

    def _balance(self, year: int, at_end_of: int) -> Figure:
        parts = ("short", "long")
        return total(self._sheet.at(str(year), p) * self.left(p, year, at_end_of) for p in parts)

    def _look_ahead(self, row: int, year: int, kept: Figure) -> Figure:
        """Enters the coming years' amortization, and the closing balance, which it returns."""
        now = self._papers.year
        for end, name in enumerate(COMING, start=now):
            fall = self._balance(year, end) - self._balance(year, end + 1)
            self._sheet.put(row, name, kept * fall)
        return self._sheet.put(row, "closing", kept * self._balance(year, now))
