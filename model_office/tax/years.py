"""The years over which a company's tax is weighed, and what waiting for it costs."""

import numpy as np

from model_office.arrays import Floats
from model_office.scenario.scenario import Scenario


class TaxYears:
    def __init__(self, scenario: Scenario) -> None:
        settings = scenario.settings
        self.scenario, self.company, self.law = scenario, settings.company, scenario.law
        self.first_year, self.horizon = settings.first_year, settings.years
        self.last_year = self.first_year + self.horizon - 1
        self.decision_year = self.company.decision_year or self.first_year
        self.decided_years = np.arange(self.decision_year, self.last_year + 1)
        self.decided = slice(self.decision_year - self.first_year, self.horizon)
        """The places of those years in an array by tax year."""
        self.discount_rate = self.company.discount_rate or 0.0
        self.cost_of_capital = self.company.cost_of_capital or 0.0

    def discount(self, length: int, to: int | None = None) -> Floats:
        """From each year's end to the start of a year, by default the decision's; 0 before it."""
        years_on = np.arange(1.0, length + 1) + self.first_year - (to or self.decision_year)
        return np.asarray((years_on > 0) * (1 + self.discount_rate) ** -years_on)
