"""The table, rate and method that the valuation law gives a policy."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import floor

from model_office.inputs.families import IMPROVING, improved, is_for_annuities, table_for
from model_office.inputs.source import Source
from model_office.inputs.valuation_law import ValuationRate, standards, valuation_rates
from model_office.model_points import Life
from model_office.notices import Cure, Notice, assumed, for_the_record
from model_office.rates import MortalityTable
from model_office.scenario.references import STATUTORY, Family
from model_office.scenario.scenario import Scenario

OLDEST_JUVENILE = 17
"""Every table by smoking habit starts by the next age."""
EVERY_YEAR = range(1800, 2601)
"""A table that improves with the calendar year differs for each year of issue."""
UNCONFIRMED_RATE = for_the_record(
    "unconfirmed_rate",
    "Some of the statutory interest rates used were not checked against a state's own text.",
    detail="They are marked unconfirmed in assumptions/valuation/interest.csv.",
)


@dataclass(frozen=True)
class Issue:
    """What the law asks about a policy."""

    year: int
    life: Life
    age: int
    """After any setback."""
    guarantee: int = 0
    is_term: bool = False
    premiums_vary: bool = False
    is_annuity: bool = False


class Statute:
    """The law as one company adopted it."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, stated = scenario, scenario.settings.valuation.adopted
        self.adopted = {name: law.required_from for name, law in standards().items()} | stated
        self._families = [name for name, law in standards().items() if law.kind == "mortality"]
        self._for_annuities = list(filter(is_for_annuities, standards()))
        self.first_year = self.adopted[self._families[0]]

    @property
    def turning_years(self) -> set[int]:
        """Every year of issue in which something differs from the year before."""
        of_rates = {y for rate in valuation_rates() for y in (rate.issued_from, rate.issued_to + 1)}
        of_standards = {
            year
            for name, law in standards().items()
            for year in (law.earliest, law.required_from, self.adopted[name])
            if not is_for_annuities(name)
        }
        has_annuities = any(plan.is_annuity for plan in self._scenario.settings.plans.values())
        return {*of_rates, *of_standards, *(EVERY_YEAR if has_annuities else ())}

    def family(self, year: int, *, is_annuity: bool = False) -> str:
        families = self._for_annuities if is_annuity else self._families
        return ([name for name in families if self.adopted[name] <= year] or families[:1])[-1]

    def table(self, given: Source | Family, issue: Issue) -> MortalityTable:
        if isinstance(given, Source):
            return self._scenario.mortality(given)
        by_law = self.family(issue.year, is_annuity=issue.is_annuity)
        table = table_for(
            family := by_law if given.family == STATUTORY else given.family,
            {**issue.life} | ({} if given.smoker_distinct else {"smoker": "composite"}),
            issue.age,
            self._scenario.settings.in_force.age_basis,
            select=given.select,
            preferred=given.preferred,
        )
        return improved(table, issue.life["sex"], issue.year) if family == IMPROVING else table

    def rate(self, issue: Issue) -> ValuationRate:
        """I. The calendar-year rates start with the 1980 table, and the last of them continue."""
        return next(
            rate
            for rate in reversed(valuation_rates())
            if rate.guarantee == issue.guarantee
            and rate.issued_from <= max(issue.year, self.first_year)
            and (issue.year >= self.adopted["1980-cso"] or not rate.by_calendar_year)
        )

    def vm20_rate(self, issue: Issue) -> float:
        rate = self.rate(issue).rate
        return _to_a_quarter(min(rate + 0.015, 1.25 * rate))

    def nonforfeiture_rate(self, issue: Issue) -> float:
        rate = self.rate(issue)
        least = 0.04 if issue.year < self.adopted["nonforfeiture_floor_ended"] else 0
        return max(_to_a_quarter(1.25 * rate.rate), least) if rate.by_calendar_year else rate.rate

    def nonforfeiture_law(self, year: int) -> int:
        return 1980 if year >= self.adopted["1980-cso"] else 1941

    def is_under_vm20(self, issue: Issue, is_exempt: bool) -> bool:
        return issue.year >= self.adopted["vm20"] and not is_exempt

    def method(self, named: str, issue: Issue, is_exempt: bool) -> str:
        if named != STATUTORY:
            return named
        if issue.is_term and self.is_under_vm20(issue, is_exempt):
            return "vm20_term"
        return "segmented" if issue.year >= self.adopted["segmented"] else "crvm"

    def tax_method(self, own: str, issue: Issue, *, by_state: bool) -> str:
        """Section 807(d)(3)(B): the NAIC's method for the contract, whatever reserve is held."""
        if own in ("vm20_term", "segmented"):
            return own
        has_segments = issue.premiums_vary and issue.year >= self.adopted["segmented"]
        return "segmented" if has_segments and not by_state else "crvm"

    def notices_on_rate(self, issue: Issue) -> Iterator[Notice]:
        rate = self.rate(issue)
        if rate.is_unconfirmed:
            yield UNCONFIRMED_RATE
        if issue.year > rate.issued_to:
            yield assumed(
                "rates_carried_forward",
                f"The statutory interest rates are known to {rate.issued_to}. Later issues keep "
                "them, although a rise is expected for 2027, probably to 4% on long guarantees.",
                cure=Cure("Give the rates once they are published", "valuation.rules"),
            )


def _to_a_quarter(rate: float) -> float:
    """Of one per cent, with ties going up."""
    return floor(round(rate * 400, 9) + 0.5) / 400
