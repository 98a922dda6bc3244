"""One year's tax, line by line."""

from model_office.analysis.strategies import Strategies
from model_office.errors import InputError
from model_office.reporting.description import Column, Table
from model_office.reporting.reports.strategies.words import MOVES_BY, SITUATIONS, effect_of, named
from model_office.reporting.units import shown
from model_office.tax.regime import BASELINE
from model_office.wording import percent, sentence


def working(result: Strategies, year: int) -> list[Table]:
    regime = result.regime
    if not regime.decision_year <= year <= regime.last_year:
        raise InputError(
            f"--explain: no tax is worked out for {year}. "
            f"Choose a calendar year from {regime.decision_year} to {regime.last_year}."
        )
    lines, tables = regime.headings, []
    for situation, ranking in result.outlooks.items():
        # A change from the baseline is nothing for the baseline itself.
        names = [name for name in result.strategies if name != BASELINE or "tax" in lines]
        worked = ranking.computation.sel(calendar_year=year)
        effect = effect_of(worked["tax_saved"], result)
        worked = worked.assign(tax_saved=effect.sign * worked["tax_saved"])
        headings = {**lines, "tax_saved": effect.heading}
        columns = [Column("Line", "text", list(headings.values()), key=True)]
        for name in names:
            figures = worked.sel(strategy=name)
            cells = [_cell(line, figures[line].item()) for line in lines]
            columns.append(Column(named(name), "dollars", cells))
        suffix = f", {SITUATIONS[situation]}" if situation in SITUATIONS else ""
        title = f"Tax in {year}, line by line{suffix}"
        note = _formulas(result, situation) if situation in MOVES_BY else ""
        tables.append(Table(title, columns, note, total_row=True, sheet=f"{year}{suffix}"))
    return tables


def _formulas(result: Strategies, situation: str) -> str:
    company = result.regime.company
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
