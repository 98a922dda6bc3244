"""What the schedules carry to page 1, the deferred tax, and the part of it that is admitted."""

from collections.abc import Mapping

from model_office.arrays import Floats
from model_office.tax.year_end.papers import ENDS, Papers
from model_office.tax.year_end.schedule_g import COMING
from model_office.tax.year_end.worksheet import ZERO, Figure, greater, if_above, lesser, total


def page_1(papers: Papers) -> None:
    sheet, increase, basis = papers["page_1"], papers["F"].at("12"), papers["basis"]
    sheet.enter("2", "Income: net decrease in reserves", greater(0, -increase))
    sheet.enter("3a", "Income: falls from changes of basis", basis.at("Total", "income"))
    sheet.enter("10", "Deduction: net increase in reserves", greater(0, increase))
    sheet.enter("11a", "Deduction: rise from a change of basis", basis.at("Total", "deducted"))
    if "G" in papers.sheets:
        sheet.enter("16", "Deduction: DAC (section 848) amortized", papers["G"].at("20"))


def book_to_tax(papers: Papers) -> None:
    """What is added to statutory income to make taxable income."""
    sheet, basis = papers["book_to_tax"], papers["basis"]
    opening, closing = (_not_deductible(papers, end) for end in ENDS)
    added = {"Reserves": closing - opening + basis.at(str(papers.year), "change")}
    if "G" in papers.sheets:
        added["DAC (section 848)"] = papers["G"].at("10") - papers["G"].at("20")
    added["Changes of basis"] = basis.at("Total", "income") - basis.at("Total", "deducted")
    for label, amount in added.items():
        sheet.put(-1, "tax", sheet.enter("", label, amount) * papers.tax_rate["closing"])
    sheet.across("total", "Total", {name: sheet.sum_of(name) for name in ("amount", "tax")})


def provision(papers: Papers) -> None:
    sheet = papers["provision"]

    def enter(line: str, label: str, amounts: Mapping[str, Figure]) -> None:
        cells = sheet.across(line, label, amounts)
        sheet.put(-1, "change", cells["closing"] - cells["opening"])

    def taxed(line: str, label: str, amounts: Mapping[str, Figure]) -> None:
        enter(line, label, {end: papers.tax_rate[end] * amounts[end] for end in ENDS})

    taxed("reserves", "Reserves", {end: _not_deductible(papers, end) for end in ENDS})
    if "G" in papers.sheets:
        balances = {end: papers["costs"].at("Total", end) for end in ENDS}
        taxed("acquisition_costs", "DAC (section 848)", balances)
    losses = "Net operating losses"
    taxed("losses", losses, papers.balances("losses", losses))
    enter("gross", "Gross deferred tax asset", {end: sheet.sum_of(end) for end in ENDS})
    to_come = {end: papers["basis"].at("Total", end) for end in ENDS}
    taxed("basis_changes", "Liability for changes of basis", to_come)


def admission(papers: Papers, by_plan: Mapping[str, Floats]) -> None:
    """SSAP 101, paragraph 11. `by_plan` serves where no reversal is given: see `_reversing`."""
    sheet, deferred = papers["admission"], papers["provision"]
    ratio = papers.amount("rbc_ratio", "Risk-based capital ratio", "percent")
    upper, lower = (
        {
            name: papers.legal(f"admission_{band}_{name}", f"SSAP 101, {band} band: {words}", unit)
            for name, words, unit in (
                ("ratio", "risk-based capital ratio", "percent"),
                ("years", "years of reversals", "count"),
                ("share", "share of surplus", "percent"),
            )
        }
        for band in ("upper", "lower")
    )

    def by_ratio(name: str) -> Figure:
        below_upper = if_above(lower["ratio"], ratio, ZERO, lower[name])
        return if_above(ratio, upper["ratio"], upper[name], below_upper)

    gross = sheet.enter("", "Gross deferred tax asset", deferred.at("gross", "closing"))
    years = sheet.enter("", "Years of reversals that count", by_ratio("years"), "count")
    coming = _reversing(papers, by_plan)
    within = total(if_above(years, Figure(on), each) for on, each in enumerate(coming))
    reversing = sheet.enter("reversing", "Reversing within those years", within)
    surplus = papers.amount("surplus", "Adjusted capital and surplus")
    limit = sheet.enter("", "Limit, as a share of surplus", by_ratio("share") * surplus)
    realized = sheet.enter(
        "realized", "Realized: the lesser of those two", lesser(reversing, limit)
    )
    others = papers.amount("other_liabilities", "Other deferred tax liabilities")
    owed = deferred.at("basis_changes", "closing") + others
    owed = sheet.enter("liabilities", "Deferred tax liabilities", owed)
    admitted = realized + lesser(gross - realized, owed)
    admitted = sheet.enter("admitted", "Admitted: realized, and the rest up to those", admitted)
    sheet.enter("net_admitted", "Net admitted: what counts in surplus", admitted - owed)


def _reversing(papers: Papers, by_plan: Mapping[str, Floats]) -> list[Figure]:
    """The tax that reverses in each coming year. `by_plan` has that of each modeled plan."""
    sheet, shares = papers["reversing"], papers.keys.reversal
    if shares is None:
        for plan, amounts in by_plan.items():
            sheet.across("plan", plan, dict(zip(COMING, map(Figure, amounts), strict=True)))
    else:
        reserves, cells = papers["provision"].at("reserves", "closing"), {}
        for on, name in enumerate(COMING):
            label = f"Share of the tax on reserves that reverses in {papers.year + on + 1}"
            share = shares[on] if on < len(shares) else None
            cells[name] = reserves * papers.given("year_end.reversal", label, share, "percent")
        sheet.across("", "Reserves", cells)
    if "G" in papers.sheets:
        rate, costs = papers.tax_rate["closing"], papers["costs"]
        sheet.across("", "DAC (section 848)", {n: rate * costs.at("Total", n) for n in COMING})
    return list(sheet.across("total", "Total", {n: sheet.sum_of(n) for n in COMING}).values())


def _not_deductible(papers: Papers, end: str) -> Figure:
    return papers["plans"].at("", f"cap_{end}") - papers["plans"].at("", f"tax_reserve_{end}")
