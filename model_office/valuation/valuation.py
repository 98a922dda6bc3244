"""Groups of like cells, with the contracts and reserves from which every quantity is made."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model_office.arrays import Floats, Integers, padded
from model_office.contracts.basis import Basis
from model_office.contracts.building import build_contract
from model_office.contracts.rate_book import RateBook
from model_office.contracts.schedules import cash_value_scale
from model_office.contracts.segments import by_segment
from model_office.contracts.treaties import Cession
from model_office.methods.contract import Contract
from model_office.methods.lives import second_to_die
from model_office.methods.premiums import Premiums
from model_office.methods.two_lives import held
from model_office.model_points import ModelPoints
from model_office.valuation.cash_values import adjusted_premiums, formula_cash_value
from model_office.valuation.reserve import Reserve, reserve_by, reserve_held

_FIGURES_AT_ONCE = 65_536
"""Enough to spread the cost of a loop over years, and few enough to stay in the cache."""


def valuations(
    rate_book: RateBook, cells: ModelPoints, years: int | None = None
) -> Iterator[tuple[Integers, "Valuation"]]:
    """Groups that one pass of the formulas can value, each with its places among `cells`."""
    if not len(cells):
        return
    recipes: dict[Hashable, int] = {}
    of_basis = np.array([recipes.setdefault(b.recipe, len(recipes)) for b in rate_book.bases])
    recipe = of_basis[cells.basis] * 2 + rate_book.has_two_lives(cells)
    # Short plans go together, so that their arrays are short too.
    longest_cover = np.zeros(len(rate_book.plans), np.int64)
    np.maximum.at(longest_cover, cells.plan, rate_book.cover_years(cells))
    length = longest_cover[cells.plan]
    order = np.lexsort((length, recipe))
    group = np.cumsum(length[order]) // _FIGURES_AT_ONCE
    is_last = (np.diff(recipe[order]) != 0) | (np.diff(group) != 0)
    for places in np.split(order, np.flatnonzero(is_last) + 1):
        yield places, Valuation(rate_book, cells[places], years)


@dataclass(frozen=True, eq=False)
class Valuation:
    """The cells share a method and a floor; their plans, ages, tables and interest may all differ.

    Figures are per unit, by policy year and cell, and each is worked out when first asked for.
    """

    rate_book: RateBook
    cells: ModelPoints
    years_wanted: int | None = None
    quantities: dict[Hashable, Floats] = field(default_factory=dict)

    @cached_property
    def basis(self) -> Basis:
        return self.rate_book.basis_of(self.cells)

    @cached_property
    def contract(self) -> Contract:
        contract = build_contract(self.rate_book, self.cells)
        if self.basis.traits.by_segment:
            return by_segment(self.rate_book, self.cells, contract)
        if self.basis.traits.principle_based and self.of_plan("has_cash_values").any():
            return replace(contract, cash_value=self._cash_values(len(contract.endowment))[1:])
        return contract

    @cached_property
    def policy_year(self) -> Integers:
        """The years that quantities run over, as a column."""
        return self.contract.policy_year[: self.years_wanted]

    @cached_property
    def premiums(self) -> Premiums | Iterable[Premiums]:
        """Those of a method that is not linear may be gone through only once."""
        return self.basis.traits.premiums(self.contract)

    @cached_property
    def reserve(self) -> Reserve:
        return reserve_held(self.basis.traits, self.premiums, self.basis)

    @cached_property
    def net_level_reserve(self) -> Reserve:
        """The same method with no allowance."""
        unmodified = replace(self.basis.traits, premiums=self.basis.traits.without_allowance)
        return reserve_by(unmodified, self.contract, self.basis)

    @cached_property
    def commissioners_reserve(self) -> Reserve:
        """By the NAIC's method for the contract, whatever reserve is held."""
        if self.basis.for_tax is None:
            return self.reserve
        return Valuation(self.rate_book, self.rate_book.on("for_tax", self.cells)).reserve

    @cached_property
    def revaluation_rate(self) -> Floats:
        """R, by cell."""
        stated_years = self.of_plan("revaluation_years")
        years = np.where(stated_years > 0, stated_years, self.contract.cover_years)
        for_term = self.of_basis("long_term") * (years > self.of_basis("long_term_over_years"))
        rate = np.where(self.of_plan("kind") == "term", for_term, self.of_basis("permanent"))
        return np.asarray(rate * self.of_basis("revalue"), np.float64)

    @cached_property
    def nonforfeiture_contract(self) -> Contract:
        cells = self.rate_book.for_cash_values(self.cells)
        contract = build_contract(self.rate_book, cells, varied_from=self.cells)
        if (level_years := self.rate_book.renews_after(self.cells)).any():
            contract = contract.cut_off(np.where(level_years, level_years, contract.cover_years))
        return replace(contract, lapses=None, immediate_claims=False)

    @cached_property
    def adjusted_premium(self) -> Floats:
        return adjusted_premiums(self.nonforfeiture_contract, self.basis.nonforfeiture_law)

    @cached_property
    def terminal_cash_value(self) -> Floats:
        return self._cash_values(len(self.policy_year))

    @cached_property
    def endowment(self) -> Floats:
        return self.padded_to_horizon(self.contract.endowment)

    def _cash_values(self, years: int) -> Floats:
        """By duration, with any endowment then due: on the plan's scale, or else by formula."""
        if self.basis.traits.for_annuities and (fund := self.contract.fund):
            return padded(fund.terminal_cash_value, years + 1)
        if not self.of_plan("has_cash_values").any():
            return np.zeros((years + 1, len(self.cells)))
        contract = self.nonforfeiture_contract
        value = held(contract, lambda life: formula_cash_value(life, self.adjusted_premium))
        # A life plan that outlasts the nonforfeiture table has matured on it.
        is_life = (self.rate_book.plan_key("kind") == "life")[self.cells.plan]
        has_matured = is_life & (np.arange(years + 1)[:, None] > contract.cover_years)
        maturity = contract.endowment[contract.cover_years - 1, np.arange(len(self.cells))]
        value = np.where(has_matured, maturity, padded(value, years + 1))
        if (is_given := self.rate_book.has("cash_value_scale", self.cells)).any():
            value[1:, is_given] = cash_value_scale(self.rate_book, self.cells[is_given], years)
        return np.where(self.of_plan("has_cash_values"), value, 0)

    @cached_property
    def death_rate(self) -> Floats:
        """The rate at which policies become claims."""
        expected, years = self.rate_book.expected, len(self.policy_year)
        rates = expected.mortality(self.cells, years)
        if self.rate_book.has_two_lives(self.cells).any():
            second = self.rate_book.second_insured(self.cells)
            rates = second_to_die(rates, expected.mortality(second, years, second=True))
        if self.contract.income:  # an annuity certain goes on to the heirs
            rates = rates * self.of_plan("life")
        return self._still_to_come(rates)

    @cached_property
    def withdrawal_rate(self) -> Floats:
        """Of those who live to the end of the year."""
        rates = self.rate_book.expected.withdrawal(self.cells, len(self.policy_year))
        return self._still_to_come(0 * rates if self.contract.income else rates)

    @cached_property
    def persistency(self) -> Floats:
        """The share of each year's policies that start the next."""
        return (1 - self.death_rate) * (1 - self.withdrawal_rate)

    def _still_to_come(self, rates: Floats) -> Floats:
        """Nothing leaves before the year in which the business is known to be in force."""
        if "policy_year" not in self.cells:
            return rates
        return rates * (self.policy_year >= self.cells.policy_year)

    @property
    def has_cash_value_floor(self) -> bool:
        return self.basis.cash_value_floor

    @cached_property
    def cession(self) -> Cession:
        return self.rate_book.treaties.cession(self.cells)

    @property
    def contracts(self) -> tuple[Integers, Integers] | None:
        """The rows that share a contract with another, and the contract of each. No cells do."""
        return None

    def evaluate(self, quantity: Any) -> Floats:
        """A `Quantity`, whose module is built on this one."""
        return self.padded_to_horizon(quantity.formula(self))

    def of_plan(self, key: str) -> NDArray[Any]:
        return self.rate_book.plan_key(key).take(self.cells.plan)

    def of_basis(self, key: str) -> NDArray[Any]:
        return self.rate_book.basis_key(key).take(self.cells.basis)

    def as_printed(self, mean: Floats) -> Floats:
        """As a book of factors would give it."""
        mean, decimals = self.padded_to_horizon(mean), self.basis.factor_decimals
        return mean if decimals is None else np.round(mean * 1000, decimals) / 1000

    def padded_to_horizon(self, figures: Floats) -> Floats:
        """Cut or padded to the years of `policy_year`."""
        return padded(figures, len(self.policy_year))
