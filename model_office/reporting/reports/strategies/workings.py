"""The sheets on which a workbook calculates each strategy's tax."""

import numpy as np

from model_office.analysis.strategies import Strategies
from model_office.reporting.description import Column, Table
from model_office.reporting.reports.live import YearlyLines, rates_table
from model_office.reporting.reports.strategies.words import SITUATIONS, named
from model_office.wording import sentence

IN_FULL = (
    "Tax from accounts, with its limits and losses, is too involved for a formula. Each year's tax "
    "saved is a plain figure."
)
HEADINGS = {
    "taxable_income_change": "Change in taxable income",
    "tax_saved": "Tax saved, or cost (-)",
    "surplus_strain": "Surplus strain",
    "capital_charge": "Charge for surplus",
    "gain": "Gain before tax",
    "taxed_income": "Income taxed",
    "profit": "Profit after tax",
}


def yearly_lines(result: Strategies) -> YearlyLines:
    years = next(iter(result.outlooks.values())).to_end["calendar_year"].values.tolist()
    return YearlyLines("lines", years, len(result.outlooks) * len(result.strategies))


def part_of(result: Strategies, situation: str, name: str) -> int:
    names = list(result.strategies)
    return list(result.outlooks).index(situation) * len(names) + names.index(name)


def workings(result: Strategies) -> list[Table]:
    regime, cube, lines = result.regime, result.to_end, yearly_lines(result)
    rates = cube["tax_rate"].values.ravel()[: len(lines.years)] if "tax_rate" in cube else None
    live: dict[str, str | list[str]] = {
        "tax_saved": "" if rates is None else "-{tax_rate}*{taxable_income_change}",
        "capital_charge": [
            (f"{{rates.capital[0]}}*{lines.cell('surplus_strain', part, year - 1)}" if year else "")
            for part in range(lines.parts)
            for year in range(len(lines.years))
        ],
        "profit": "{gain}-{tax_rate}*{taxed_income}",
    }
    is_free = regime.company.cost_of_capital is None
    situations = [SITUATIONS.get(key, key) for key in result.outlooks for _ in result.strategies]
    columns = [
        *(
            [lines.keys("Situation", list(map(sentence, situations)))]
            if len(result.outlooks) > 1
            else []
        ),
        lines.keys("Strategy", list(map(named, result.strategies)) * len(result.outlooks)),
        lines.year_column(),
        *([] if rates is None else [lines.tax_rates(rates)]),
        *(
            Column(words, "dollars", np.ravel(cube[n]), name=n, formulas=live.get(n, ""))
            for n, words in HEADINGS.items()
            if n in cube and not (is_free and n == "capital_charge")
        ),
        lines.discounts(regime, [regime.decision_year] * lines.parts),
    ]
    note = IN_FULL if rates is None else "The change in taxable income is a plain figure."
    table = Table("Yearly lines, with run-off", columns, note, sheet="Yearly lines", name="lines")
    plain = "The tax still deferred, the year to elect and a year line by line are plain figures."
    return [rates_table(regime, rates, plain), table]
