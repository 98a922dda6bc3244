"""The sheets on which a workbook calculates tax and profit."""

from collections.abc import Collection

from model_office.analysis.profit import Profit
from model_office.office.gain import GAIN, OUTGO
from model_office.reporting.description import Column, Table
from model_office.reporting.reports.live import YearlyLines, rates_table
from model_office.reporting.reports.profit.words import (
    CAUSES,
    OF_1959,
    headings,
    plan_label,
    view_named,
)
from model_office.scenario.settings import TOTAL

VIEWS = ("block", "office")


def yearly_lines(result: Profit) -> YearlyLines:
    cube = result.to_end
    return YearlyLines("lines", cube["calendar_year"].values.tolist(), 2 * cube.sizes["plan"])


def part_of(result: Profit, view: str, plan: str) -> int:
    plans = list(result.to_end.indexes["plan"])
    return VIEWS.index(view) * len(plans) + plans.index(plan)


def gain_formula(lines: Collection[str]) -> str:
    outgo = (f"-{{{line}}}" for line in (*OUTGO, "reserve_increase") if line in lines)
    return "{premiums}+{investment_income}" + "".join(outgo)


def workings(result: Profit) -> list[Table]:
    regime, cube, lines = result.regime, result.to_end, yearly_lines(result)
    plans, rates = cube["plan"].values.tolist(), cube["tax_rate"].values[-1, -1]
    taxed = "(MAX({taxable_income},0)-{losses_used})" if regime.stands_alone else "{taxable_income}"
    worked = {
        "gain": gain_formula(GAIN),
        "taxable_income": "+".join(f"{{{line}}}" for line in ("gain", *regime.bridge)),
        "tax": "{tax_rate}*" + taxed,
        "profit": "{gain}-{tax}",
        "deferred_tax_asset": "{tax_rate}*(" + "+".join(f"{{{line}}}" for line in CAUSES) + ")",
    }

    def of_all_plans(line: str) -> list[str]:
        """A total is the sum of its plans, but for the tax of a company that stands alone."""
        if regime.stands_alone and line not in GAIN:
            return [""] * lines.parts * len(lines.years)
        return [
            (
                (
                    f"SUMIF({lines.cells('year', first, stop=span)},{{year}},"
                    f"{lines.cells(line, first, stop=span)})"
                )
                if plan == TOTAL
                else ""
            )
            for span in [(len(plans) - 1) * len(lines.years)]
            for first in (0, len(plans))
            for plan in plans
            for _ in lines.years
        ]

    def column(line: str, heading: str) -> Column:
        figures, live = cube[line].values.ravel(), worked.get(line) or of_all_plans(line)
        return Column(heading, "dollars", figures, name=line, formulas=live)

    before = (*GAIN, *regime.bridge, "taxable_income", "losses_used")
    after = ("tax", "profit", *CAUSES, "deferred_tax_asset", *OF_1959)
    first, then = (
        [column(*pair) for pair in headings(regime, *filter(cube.__contains__, some)).items()]
        for some in (before, after)
    )
    starts = regime.first_year, regime.decision_year
    columns = [
        lines.keys("View", [view_named(regime, view) for view in VIEWS for _ in plans]),
        lines.keys("Plan", list(map(plan_label, plans)) * 2),
        lines.year_column(),
        *first,
        lines.tax_rates(rates),
        *then,
        lines.discounts(regime, [year for year in starts for _ in plans]),
    ]
    note = (
        "Gain, taxable income, tax and profit are formulas. The lines that they add up are plain "
        "figures: a change to one does not move investment income, amortization or losses used."
    )
    table = Table("Yearly lines, with run-off", columns, note, sheet="Yearly lines", name="lines")
    return [rates_table(regime, rates), table]
