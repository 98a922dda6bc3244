"""The worksheets of one year end, and the inputs on which they draw."""

from model_office.scenario.scenario import Scenario
from model_office.tax.tax_reserve import tax_rate
from model_office.tax.year_end.worksheet import Figure, Worksheet

ENDS = ("opening", "closing")
GIVEN, ASSUMED, LAW = "Given", "Assumed", "The law"


class Papers:
    """`papers["F"]` is a worksheet. Each line of `inputs` is marked with where it came from."""

    def __init__(self, scenario: Scenario, earlier: Scenario, year: int) -> None:
        self.year, self.law, self.keys = year, scenario.law, scenario.settings.year_end
        self.capitalized = scenario.settings.company.unamortised_costs
        self.sheets: dict[str, Worksheet] = {}
        self.assumed: dict[str, str] = {}
        """The key of each amount that is taken as 0, by its label."""
        rates = dict(zip(ENDS, (Figure(tax_rate(s)) for s in (earlier, scenario)), strict=True))
        source = LAW if scenario.settings.company.tax_rate is None else GIVEN
        self.tax_rate = self["inputs"].across(source, "Tax rate", rates, "percent")

    def __getitem__(self, name: str) -> Worksheet:
        return self.sheets.setdefault(name, Worksheet(name))

    def given(self, key: str, label: str, amount: float | None, unit: str = "dollars") -> Figure:
        source = self._source(key, label, amount)
        return self["inputs"].enter(source, label, Figure(amount or 0.0), unit)

    def amount(self, key: str, label: str, unit: str = "dollars") -> Figure:
        return self.given(f"year_end.{key}", label, getattr(self.keys, key), unit)

    def balances(self, key: str, label: str) -> dict[str, Figure]:
        pair = getattr(self.keys, key)
        cells = dict(zip(ENDS, map(Figure, pair or (0.0, 0.0)), strict=True))
        return self["inputs"].across(self._source(f"year_end.{key}", label, pair), label, cells)

    def legal(self, name: str, label: str, unit: str = "dollars") -> Figure:
        return self["inputs"].enter(LAW, label, Figure(float(self.law.at(name, self.year))), unit)

    def _source(self, key: str, label: str, given: object) -> str:
        if given is None:
            self.assumed[label] = key
        return ASSUMED if given is None else GIVEN
