"""Income tax. Each law is a `Regime`, and nothing outside this package asks which it is."""

from model_office.scenario.scenario import Scenario
from model_office.tax.act_of_1959 import ActOf1959
from model_office.tax.present_law import PresentLaw
from model_office.tax.regime import Regime

REGIMES: dict[str, type[Regime]] = {regime.key: regime for regime in (ActOf1959, PresentLaw)}


def regime_of(scenario: Scenario, year: int | None = None) -> Regime:
    """The law that the scenario states, or else that of a year: by default, of the decision."""
    settings = scenario.settings
    year = year or settings.company.decision_year or settings.first_year
    elects = any(strategy.election for strategy in settings.strategies.values())
    is_past = year < scenario.law.figures["crvm_share"].from_years[0]
    by_date = ActOf1959 if is_past or elects or settings.is_from_first_release else PresentLaw
    return REGIMES[settings.company.law or by_date.key](scenario, year)


def election_caveat(scenario: Scenario, year: int) -> str:
    """For a report on the two revaluations, whichever law the scenario falls under."""
    return ActOf1959(scenario, year).caveat
