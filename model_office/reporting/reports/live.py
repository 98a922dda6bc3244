"""What the workbooks that calculate have in common: their rates, and their yearly lines."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from model_office.arrays import Floats
from model_office.reporting.description import Column, Table
from model_office.tax.regime import Regime

LIVE = (
    "Tax, present values and totals are formulas on these rates and on the sheet of yearly lines. "
    "The words, the charts, the order of rows and the sheets of data stay as they were run."
)


def rates_table(regime: Regime, tax_rates: Floats | None = None, note: str = "") -> Table:
    """One row. The tax rate is there only if every year has the same."""
    rates = {"discount": ("Discount rate", regime.discount_rate)}
    if tax_rates is not None and np.ptp(tax_rates) == 0:
        rates["tax"] = ("Tax rate", tax_rates[0])
    if regime.company.cost_of_capital is not None:
        rates["capital"] = ("Cost of capital", regime.cost_of_capital)
    columns = [
        Column(heading, "percent", [rate], decimals=2, name=name)
        for name, (heading, rate) in rates.items()
    ]
    return Table("Rates to change", columns, f"{LIVE} {note}", name="rates")


@dataclass(frozen=True)
class YearlyLines:
    """A table that has the same run of years for each of several parts, one under another."""

    name: str
    years: Sequence[int]
    parts: int

    def cells(self, column: str, part: int, start: int = 0, stop: int | None = None) -> str:
        first = part * len(self.years)
        return f"{{{self.name}.{column}[{first + start}:{first + (stop or len(self.years))}]}}"

    def cell(self, column: str, part: int, year: int) -> str:
        return f"{{{self.name}.{column}[{part * len(self.years) + year}]}}"

    def present_value(self, column: str, part: int, stop: int | None = None) -> str:
        both = (self.cells(name, part, stop=stop) for name in (column, "discount"))
        return f"SUMPRODUCT({','.join(both)})"

    def keys(self, heading: str, names: Sequence[str]) -> Column:
        return Column(heading, "text", [name for name in names for _ in self.years], key=True)

    def year_column(self) -> Column:
        return Column("Year", "year", list(self.years) * self.parts, key=True, name="year")

    def tax_rates(self, rates: Floats) -> Column:
        formula = "{rates.tax[0]}" if np.ptp(rates) == 0 else ""
        values = np.tile(rates, self.parts)
        return Column("Tax rate", "percent", values, decimals=2, name="tax_rate", formulas=formula)

    def discounts(self, regime: Regime, to_years: Sequence[int]) -> Column:
        """Each part is discounted to the start of its own year."""
        formulas = [
            f"({{year}}>={to})/(1+{{rates.discount[0]}})^({{year}}-{to}+1)"
            for to in to_years
            for _ in self.years
        ]
        values = np.concatenate([regime.discount(len(self.years), to) for to in to_years])
        return Column("Discount", "ratio", values, decimals=6, name="discount", formulas=formulas)
