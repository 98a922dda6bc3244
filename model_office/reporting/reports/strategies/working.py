"""One year's tax, line by line."""

from model_office.analysis.strategies import Strategies
from model_office.analysis.strategies.lawful import BASELINE
from model_office.errors import InputError
from model_office.reporting.description import Column, Table
from model_office.reporting.reports.strategies.words import SITUATIONS, named
from model_office.reporting.units import shown
from model_office.reporting.wording import percent, sentence

IN_FULL = {
    "investment_yield": "Investment yield (Y)",
    "exempt_yield": "Its exempt part (X)",
    "mean_assets": "Mean assets",
    "current_rate": "Current rate, Y / assets",
    "earnings_rate": "Earnings rate (r)",
    "mean_reserves": "Mean life reserves",
    "life_interest": "Valuation interest on them",
    "adjusted_reserves": "Reserves × (1 + 10i - 10r)",
    "pension_requirement": "Pension reserves × current rate",
    "interest_paid": "Interest paid",
    "requirements": "Requirements",
    "phase_1_share": "Company's share, Phase 1",
    "small_business_deduction": "Small business deduction",
    "investment_income": "Taxable investment income (I)",
    "required_interest": "Required interest",
    "phase_2_share": "Company's share, Phase 2",
    "company_yield": "That share of Y - X",
    "premiums": "Premiums and other income",
    "benefits_and_expenses": "Benefits and expenses",
    "reserve_growth": "Growth of reserves",
    "reserve_increase": "The same, less excluded yield",
    "gain_before_deductions": "Gain before deductions (G)",
    "losses_used": "Losses of other years",
    "deductions_claimed": "Special deductions (S)",
    "deduction_limit": "Their limit",
    "dividends_allowed": "Dividends allowed",
    "group_allowed": "Group allowed",
    "nonparticipating_allowed": "Nonparticipating allowed",
    "gain": "Gain from operations",
    "situation": "Situation",
    "phase_3": "Phase 3",
    "taxable_income": "Taxable income",
    "tax": "Tax",
    "refunded_later": "Paid now, refunded later",
    "refund": "Refund of earlier years",
    "tax_paid": "Tax paid in the year",
    "tax_saved": "Tax saved",
}
BY_SHORTCUT = {
    "mean_change": "Change in mean reserves (A)",
    "interest_change": "Change in required interest (B)",
    "growth_change": "Change in reserve growth (C)",
    "investment_income_change": "Change in investment income (ΔI)",
    "gain_change": "Change in the gain (ΔG)",
    "deductions_change": "Change in special deductions (ΔS)",
    "taxable_income_change": "Change in taxable income",
    "tax_rate": "Tax rate",
    "tax_saved": "Tax saved",
}
UNDER_807D = {
    "growth_change": "Change in the growth of reserves",
    **{line: BY_SHORTCUT[line] for line in ("taxable_income_change", "tax_rate", "tax_saved")},
}
MOVES_BY = {
    "phase_2_negative": "ΔG",
    "phase_1": "ΔI",
    "between": "ΔG - ΔS",
    "phase_2_positive": "(ΔI + ΔG - ΔS) / 2",
}
LINES = {"accounts": IN_FULL, "shortcut": BY_SHORTCUT, "807d": UNDER_807D}


def working(result: Strategies, year: int) -> list[Table]:
    terms = result.terms
    if not terms.decision_year <= year <= terms.last_year:
        raise InputError(
            f"--explain: no tax is worked out for {year}. "
            f"Choose a calendar year from {terms.decision_year} to {terms.last_year}."
        )
    lines = dict(LINES[terms.way])
    if terms.way == "shortcut" and terms.company.earnings_rate is None:
        del lines["investment_income_change"]
    names = [name for name in result.strategies if name != BASELINE or terms.way == "accounts"]
    tables = []
    for situation, outlook in result.outlooks.items():
        worked = outlook.computation.sel(calendar_year=year)
        columns = [Column("Line", "text", list(lines.values()), key=True)]
        for name in names:
            figures = worked.sel(strategy=name)
            cells = [_cell(line, figures[line].item()) for line in lines]
            columns.append(Column(named(name), "dollars", cells))
        suffix = f", {SITUATIONS[situation]}" if situation in SITUATIONS else ""
        title = f"Tax in {year}, line by line{suffix}"
        note = _formulas(result, situation) if terms.way == "shortcut" else ""
        tables.append(Table(title, columns, note, total_row=True, sheet=f"{year}{suffix}"))
    return tables


def _formulas(result: Strategies, situation: str) -> str:
    company = result.terms.company
    taxable = 1 if company.taxable_share is None else company.taxable_share
    formulas = [f"ΔG = -C + (1 - f) × B, with a taxable share f of {percent(taxable)}."]
    if (rate := company.earnings_rate) is not None:
        formulas.append(
            f"ΔI = -f × r × (A + 10 B - 10 r × A), with an earnings rate r of {percent(rate)}."
        )
    return f"{' '.join(formulas)} Taxable income moves by {MOVES_BY[situation]}."


def _cell(line: str, figure: float | str) -> float | str:
    if isinstance(figure, str):
        return sentence(SITUATIONS[figure])
    return shown(figure, "percent", 3) if line.endswith(("_rate", "_share")) else figure
