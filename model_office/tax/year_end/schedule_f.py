"""Schedule F, the increase in reserves under section 807; and changes of basis under 807(f)."""

import pandas as pd

from model_office.tax.year_end.papers import ENDS, Papers
from model_office.tax.year_end.worksheet import ONE, ZERO, Figure, greater, total

LINE_OF_CLASS = {"life": "1", "variable": "1", "certain": "3", "deposit": "4"}
_FROM_EXTRACTS = {
    "1": "Life insurance reserves",
    "3": "Supplementary contracts",
    "4": "Dividend accumulations and other amounts",
}
_FROM_KEYS = {
    "2": ("unearned_premiums", "Unearned premiums and unpaid losses"),
    "5": ("advance_premiums", "Advance premiums"),
    "6": ("contingency_reserves", "Special contingency reserves"),
}


def enter_plans(papers: Papers, by_plan: pd.DataFrame) -> None:
    """`by_plan` has each plan's `line` of Schedule F, and its figures at both ends of the year."""
    sheet, names = papers["plans"], list(by_plan.columns[2:])
    for plan, line, *figures in by_plan.itertuples(index=False):
        sheet.across(line, plan, dict(zip(names, map(Figure, figures), strict=True)))
    sheet.across("", "All plans", {name: sheet.sum_of(name) for name in names})


def changes_of_basis(papers: Papers, *, is_measured: bool) -> Figure:
    """A rise is deducted at once, and a fall is income in equal parts. It returns this year's."""
    sheet, year, given = papers["basis"], papers.year, papers.keys.basis_changes
    parts = papers.law.whole("fall_spread_years", year)
    changes = {
        past: papers.given("year_end.basis_changes", f"Change of basis in {past}", amount)
        for past, amount in sorted((given or {}).items())
        if year - parts < past < year
    }
    if is_measured:
        changes[year] = papers["plans"].at("", "basis_change")
    else:
        label = f"Change of basis in {year}"
        changes[year] = papers.given("year_end.basis_changes", label, (given or {}).get(year))
    if given is None:
        papers.assumed["Changes of basis in earlier years"] = "year_end.basis_changes"
    for past, amount in changes.items():
        change = sheet.enter(str(past), "", amount, column="change")
        income = sheet.put(-1, "income", greater(0, -change) * (1 / parts))
        sheet.put(-1, "deducted", greater(0, change) if past == year else ZERO)
        sheet.put(-1, "opening", income * (past + parts - year) if past < year else ZERO)
        sheet.put(-1, "closing", income * (past + parts - year - 1))
    sheet.across("Total", "", {n: sheet.sum_of(n) for n in ("income", "deducted", *ENDS)})
    return sheet.at(str(year), "change")


def schedule_f(papers: Papers, *, is_measured: bool) -> None:
    """`is_measured` says that the plans give this year's change of basis, and no key does."""
    sheet, plans = papers["F"], papers["plans"]
    change = changes_of_basis(papers, is_measured=is_measured)
    appreciation = papers.amount("variable_appreciation", "Appreciation on separate accounts")
    for line in sorted(_FROM_EXTRACTS | _FROM_KEYS):
        if line in _FROM_KEYS:
            key, label = _FROM_KEYS[line]
            sheet.across(line, label, papers.balances(key, label))
            continue
        held = {end: plans.sum_of(f"tax_reserve_{end}", line) for end in ENDS}
        if is_measured:
            held["closing"] -= plans.sum_of("basis_change", line)
        if line == "1":
            held["closing"] -= appreciation if is_measured else change + appreciation
        sheet.across(line, _FROM_EXTRACTS[line], held)
    held = sheet.across("7", "Total of lines 1 to 6", {end: sheet.sum_of(end) for end in ENDS})
    increase = sheet.enter("8", "Increase in reserves", held["closing"] - held["opening"])
    exempt = [
        sheet.enter(line, label, papers.amount(key, label))
        for line, key, label in (
            ("9a", "exempt_interest", "Tax-exempt interest"),
            ("9b", "policy_value_increase", "Increase in section 264(f) cash values"),
        )
    ]
    both = sheet.enter("9c", "Lines 9a and 9b together", total(exempt))
    own = papers.legal("exempt_company_share", "The company's share, section 812", "percent")
    share = sheet.enter("10", "Policyholders' share", ONE - own, "percent")
    theirs = sheet.enter("11", "Line 9c times line 10", both * share)
    sheet.enter("12", "Net increase in reserves: line 8 less line 11", increase - theirs)
