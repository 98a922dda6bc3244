"""What every tax law must say, and what all have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from model_office.arrays import Floats
from model_office.notices import (
    Notice,
    changes_the_answer,
    for_the_record,
    key_fault,
    missing_key,
)
from model_office.office.gain import Lines, missing_rates
from model_office.scenario.company import Election, Strategy
from model_office.scenario.scenario import Scenario
from model_office.tax.years import TaxYears

if TYPE_CHECKING:
    from model_office.office.business import Business
    from model_office.tax.reserves import TaxReserves
    from model_office.tax.savings import Saving
    from model_office.valuation.quantities import Quantity

BASELINE = "baseline"
NO_STRAIN = 0.005
"""Half a cent, for rounding."""


class Default(NamedTuple):
    key: str
    value: str


@dataclass(frozen=True)
class Timing:
    """All of a strategy but the basis of new issues."""

    tax_basis: str
    """The quantity that the return takes from `elect_from` on."""
    elect_from: int = 0
    """By default, from before the projection."""
    change_in: int | None = None
    """The year at whose end old business changes its statement basis."""


class Regime(TaxYears, ABC):
    """One law, as it bears on one company."""

    key: str
    """As `company.law` gives it."""
    name: str
    """As it reads within a sentence."""
    title: str
    keeping: str
    """What the company does if it changes nothing."""
    headings: Mapping[str, str]
    """The lines of a year's tax."""
    has_election: bool
    """Whether the question is which revaluation to elect, rather than what the tax reserve is."""
    measure: str
    """The one in which a what-if answers, unless it is asked for another."""
    reserves: tuple[Quantity, ...]
    """What it makes of the statement reserve, beside the revaluations that are always given."""
    quantities: tuple[Quantity, ...]
    """Those that a strategy needs, beside the statement and deficiency reserves."""
    unused_keys: tuple[str, ...]
    """The keys of `[company]` that it has no use for."""
    unused_when: str
    usual_rate: str

    bridge: Mapping[str, str]
    """The lines that are added to the gain to make taxable income."""
    profit_keys: tuple[str, ...] = ()
    """The keys of `[company]` that bear on profit alone."""
    stands_alone = False
    """Whether tax is worked on the whole office, and so does not add up by plan."""
    years_of_amortization = 0
    """How long after the last premium it may still move the tax."""

    today = BASELINE
    """The strategy that changes nothing."""
    yardstick: str | None = None
    """Where the baseline is not that strategy but only a yardstick: the quantity it deducts."""
    position: str | None = None
    election_today: Election = "none"
    open_elections: tuple[Election, ...] = ()
    bars_strengthening: str | None
    """Why old business cannot be strengthened, if it cannot."""
    bars_restating: str | None = None
    """Why a strategy's rules cannot reach old business, if they cannot."""

    def __init__(self, scenario: Scenario, year: int) -> None:
        super().__init__(scenario)
        self.year = year
        """That of the decision or the valuation."""
        share = self.company.taxable_share
        self.taxable_share = 1.0 if share is None else share
        limit = self.company.strain_limit
        self.most_strain = np.inf if limit is None else limit + NO_STRAIN

    @property
    def has_yardstick(self) -> bool:
        return self.yardstick is not None

    @property
    def caveat(self) -> str:
        """A sentence for a finding to open with, where the law was not in force in that year."""
        return ""

    @abstractmethod
    def timing(self, strategy: Strategy) -> Timing:
        """The reserve that the strategy deducts, and from when."""

    @abstractmethod
    def change_of_basis(self, old: TaxReserves, new: TaxReserves, year: int) -> TaxReserves:
        """The reserves of business that moves from one basis to another at this year's end."""

    @abstractmethod
    def savings(self, baseline: TaxReserves) -> dict[str, Saving]:
        """How each year's tax follows from the reserves, in each situation to be shown."""

    @abstractmethod
    def tax_on(self, lines: Lines, reserves: TaxReserves, share: Floats | float = 1) -> Lines:
        """From the lines of the gain: the `bridge`, `taxable_income`, `tax_rate` and `tax`.

        `share` is this business's part of what the company brings forward from earlier years.
        """

    def profit_faults(self) -> Iterator[Notice]:
        """The keys that are missing or at odds, for the whole tax on a gain."""
        yield from (lacking := list(missing_rates(self.scenario)))
        keys = {each.cure.key for each in lacking if each.cure}
        yield from (each for each in self.faults() if not (each.cure and each.cure.key in keys))

    def profit_defaults(self) -> list[Default]:
        return self.defaults()

    def profit_notices(self) -> Iterator[Notice]:
        return iter(())

    def faults(self) -> Iterator[Notice]:
        """The keys that are missing or at odds."""
        if self.company.discount_rate is None:
            reason = "the answer is a present value"
            yield missing_key("company.discount_rate", reason, "Give a rate", "0.04")
        if not self.first_year <= self.decision_year <= self.last_year:
            yield key_fault(
                "company.decision_year",
                f"{self.decision_year} is outside the projection. "
                f"Choose a year from {self.first_year} to {self.last_year}.",
            )

    def bars_election(self, election: Election) -> str:
        return f"there is no election under {self.name}. Remove the key."

    def defaults(self) -> list[Default]:
        """The keys left out whose defaults bear on the answer."""
        values = {
            "law": self.key,
            "decision_year": str(self.decision_year),
            "tax_rate": self.usual_rate,
        }
        return self._left_out(values)

    def _left_out(self, values: Mapping[str, str]) -> list[Default]:
        settled = (*self.company.model_fields_set, *self.unused_keys)
        return [Default(f"company.{key}", v) for key, v in values.items() if key not in settled]

    def notices(self) -> Iterator[Notice]:
        stated = self.company.model_dump(exclude_defaults=True)
        given = [key for key in self.unused_keys if key in stated]
        if given:
            keys = ", ".join(f"company.{key}" for key in given)
            yield for_the_record("unused_keys", f"Not used {self.unused_when}: {keys}.")

    def notices_on_reinsurance(self) -> Iterator[Notice]:
        """For `value` and `project`."""
        if self.has_election and self.scenario.settings.treaties:
            fact = (
                "Both revaluations are shown before reinsurance. Strategies are ranked net of it."
            )
            yield changes_the_answer("before_reinsurance", fact)

    def doubts(self, strategy: Strategy) -> str:
        """Why a strategy that is worked out could not in fact have been followed, if so."""
        return ""

    def notices_on(self, business: Business) -> Iterator[Notice]:
        """For any projection, whether or not it works out the tax."""
        return iter(())
