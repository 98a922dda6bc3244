"""The office's reserves on each statement basis, split into old business and new issues."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import xarray as xr

from model_office.analysis.strategies.terms import Terms
from model_office.arrays import Floats
from model_office.office.run_off import run_off
from model_office.scenario.basis import Method, Rule
from model_office.scenario.scenario import Scenario
from model_office.tax.reserves import TaxReserves

CENT = 0.01
HELD = "held"
NOT_MODIFIED = ("net_level", "changing_premium", "half_gross_premium", "one_year_term")
TAX_BASES = ("statement", "exact", "approximate")


@dataclass(frozen=True, eq=False)
class Business:
    """Year-end balances by quantity. The last axis is the year, from the opening balance on."""

    balances: Mapping[str, Floats]

    def __getitem__(self, index: Any) -> Self:
        return type(self)({name: figures[index] for name, figures in self.balances.items()})

    @classmethod
    def stacked(cls, several: Sequence[Self]) -> Self:
        names = several[0].balances
        return cls({name: np.stack([one.balances[name] for one in several]) for name in names})

    def total(self) -> Self:
        """Summed over the first axis."""
        return type(self)({name: figures.sum(axis=0) for name, figures in self.balances.items()})

    def closing(self, quantity: str) -> Floats:
        return self.balances[quantity][..., 1:]

    @cached_property
    def liability(self) -> Floats:
        """All that the statement holds against surplus."""
        return self.closing("statement") + self.closing("deficiency")

    @cached_property
    def tax_reserves(self) -> dict[str, TaxReserves]:
        """By the quantity that the return takes. Today's rule has no required interest."""
        return {
            basis: TaxReserves.of(figures, self.balances.get(f"{basis}_interest", 0 * figures))
            for basis, figures in self.balances.items()
            if basis in (*TAX_BASES, "tax_807d")
        }

    @property
    def is_modified(self) -> bool:
        """Whether an election would restate any of it."""
        statement = self.balances["statement"]
        return any(np.abs(self.balances[basis] - statement).max() > CENT for basis in TAX_BASES)

    def is_like(self, other: Self) -> bool:
        gaps = (figures - other.balances[name] for name, figures in self.balances.items())
        return all(np.abs(gap).max() < CENT for gap in gaps)


@dataclass(frozen=True, eq=False)
class Books:
    plans: list[str]
    old: Business
    old_at_net_level: Business
    new: dict[str, Business]
    """By plan, on the basis `held` today and on each method that would differ from it."""
    own: dict[str, Business]
    """By plan, for each of the user's strategies that has rules."""
    modified_method: Method
    notices: list[str]

    @property
    def length(self) -> int:
        """Tax years, until the last of the business and of any ten-year spread."""
        return int(self.old.liability.shape[-1])


def on_method(method: str, **matching: object) -> Rule:
    return Rule.model_validate({"method": method, **matching})


def open_books(scenario: Scenario, terms: Terms) -> Books:
    valuation = scenario.settings.valuation
    modified = "crvm" if valuation.method in NOT_MODIFIED else valuation.method
    by_rule = {rule.changes().get("method", valuation.method) for rule in valuation.rules}
    in_use = {valuation.method, *by_rule}
    held: tuple[Rule, ...] = ()
    notices = []
    if terms.position == "net_level" and not in_use.issubset(NOT_MODIFIED):
        held, in_use = (on_method("net_level"),), {"net_level"}
        notices.append(
            "company.position is net_level, so the baseline holds net level reserves, and "
            f"{modified} is the method that new issues may move to."
        )

    def run(*rules: Rule) -> xr.Dataset:
        return _run(scenario, terms, (*held, *rules))

    def of_new_issues(rule: Rule) -> Rule:
        return rule.model_copy(update={"issued_from": rule.issued_from or terms.decision_year})

    runs = {HELD: run()}
    methods: list[Method] = ["net_level", modified, *terms.company.methods]
    for method in dict.fromkeys(methods):
        if terms.way != "807d" and in_use != {method}:
            rule = on_method(method)
            runs[method] = run(rule if method == "net_level" else of_new_issues(rule))
    own = {
        name: run(*map(of_new_issues, strategy.rules))
        for name, strategy in scenario.settings.strategies.items()
        if strategy.rules
    }
    return _books(runs, own, terms, modified, notices)


def _run(scenario: Scenario, terms: Terms, rules: Sequence[Rule]) -> xr.Dataset:
    if terms.way == "807d":
        share = float(terms.law.at("crvm_share", terms.decision_year))
        quantities = ["statement", "deficiency", "cash_value", "tax_807d"]
        return run_off(scenario, rules=rules, quantities=quantities, crvm_share=share)
    quantities = ["deficiency", *TAX_BASES, *(f"{basis}_interest" for basis in TAX_BASES)]
    return run_off(scenario, rules=rules, quantities=quantities)


def _books(
    runs: dict[str, xr.Dataset],
    own: dict[str, xr.Dataset],
    terms: Terms,
    modified: Method,
    notices: list[str],
) -> Books:
    every_run = [*runs.values(), *own.values()]
    spread_ends = terms.horizon + terms.law.whole("spread_years", terms.last_year)
    # One year more than the longest run, so that the last reserve is seen to be released.
    size = max(spread_ends, *(run.sizes["year"] for run in every_run)) + 1

    def part(run: xr.Dataset, *, old: bool) -> Business:
        issues = (run["issue_year"].to_numpy() < terms.decision_year) == old
        padding = ((0, 0), (0, size - run.sizes["year"]))
        cubes = {str(name): cube.to_numpy() for name, cube in run.items()}
        return Business(
            {name: np.pad(cube[:, issues].sum(axis=1), padding) for name, cube in cubes.items()}
        )

    new = {basis: part(run, old=False) for basis, run in runs.items()}
    for run in (runs[HELD], *own.values()):
        notices += run.attrs.get("notices", ())
    return Books(
        plans=runs[HELD]["plan"].to_numpy().tolist(),
        old=part(runs[HELD], old=True).total(),
        old_at_net_level=part(runs.get("net_level", runs[HELD]), old=True).total(),
        new={key: one for key, one in new.items() if key == HELD or not one.is_like(new[HELD])},
        own={name: part(run, old=False) for name, run in own.items()},
        modified_method=modified,
        notices=notices,
    )
