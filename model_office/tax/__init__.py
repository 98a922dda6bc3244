"""Income tax. Each law is a `Regime`, and nothing outside this package asks which it is."""

from model_office.scenario.scenario import Scenario
from model_office.tax.act_of_1959 import ActOf1959
from model_office.tax.present_law import PresentLaw
from model_office.tax.regime import Regime

REGIMES: dict[str, type[Regime]] = {"818c": ActOf1959, "807d": PresentLaw}


def regime_of(scenario: Scenario) -> Regime:
    return REGIMES[scenario.settings.company.law](scenario)
