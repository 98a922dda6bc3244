"""A strategy followed through the years: the reserves that it holds, and those it deducts."""

from dataclasses import dataclass

import numpy as np

from model_office.analysis.strategies.books import HELD, Books, Business
from model_office.analysis.strategies.terms import Terms
from model_office.arrays import Flags, Floats
from model_office.scenario.company import Strategy
from model_office.tax.reserves import TaxReserves, revalued, strengthened


@dataclass(frozen=True)
class Timing:
    """All of a strategy but the basis of new issues."""

    tax_basis: str
    """The quantity that the return takes from `elect_from` on."""
    elect_from: int
    strengthen_in: int | None = None


@dataclass(frozen=True, eq=False)
class Course:
    strategy: Strategy
    timing: Timing
    new: Business


@dataclass(frozen=True, eq=False)
class Follower:
    terms: Terms
    books: Books

    def course(self, strategy: Strategy, new: Business) -> Course:
        """`new` is the new issues by plan, on the strategy's statement basis."""
        terms = self.terms
        election = strategy.election or terms.election_today
        tax_basis: str = "statement" if election == "none" else election
        elect_from = strategy.elect_from or terms.decision_year
        if terms.way == "807d":
            tax_basis = "tax_807d"
        elif terms.election_today != "none":
            elect_from = terms.first_year
        return Course(strategy, Timing(tax_basis, elect_from, strategy.strengthen_in), new.total())

    def since(self, year: int) -> Flags:
        return np.arange(self.books.length) >= year - self.terms.first_year

    def deducted(self, business: Business, timing: Timing) -> TaxReserves:
        reserves = business.tax_reserves
        elected = self.since(timing.elect_from)
        return revalued(reserves["statement"], reserves[timing.tax_basis], elected)

    def old_deducted(self, timing: Timing) -> TaxReserves:
        old, year = self.deducted(self.books.old, timing), timing.strengthen_in
        if year is None:
            return old
        new = self.deducted(self.books.old_at_net_level, timing)
        spread_years = self.terms.law.whole("spread_years", year)
        return strengthened(old, new, year - self.terms.first_year, spread_years)

    def old_held(self, quantity: str, strengthen_in: int | None) -> Floats:
        held = self.books.old.closing(quantity)
        if strengthen_in is None:
            return held
        net_level = self.books.old_at_net_level.closing(quantity)
        return np.where(self.since(strengthen_in), net_level, held)

    def old_strain(self, strengthen_in: int | None) -> Floats:
        statement, deficiency = (
            self.old_held(quantity, strengthen_in) for quantity in ("statement", "deficiency")
        )
        return statement + deficiency - self.books.old.liability

    def tax_reserves(self, course: Course) -> TaxReserves:
        return self.old_deducted(course.timing) + self.deducted(course.new, course.timing)

    def held(self, quantity: str, course: Course) -> Floats:
        return self.old_held(quantity, course.timing.strengthen_in) + course.new.closing(quantity)

    def strain(self, course: Course) -> Floats:
        """All that the statement holds, less what it holds under the baseline."""
        on_new_issues = course.new.liability - self.books.new[HELD].liability.sum(axis=0)
        return np.asarray(self.old_strain(course.timing.strengthen_in) + on_new_issues)
