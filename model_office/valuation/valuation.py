"""Every figure per unit for a group of like cells, each worked out when it is first asked for."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from model_office.arrays import Floats
from model_office.contracts.basis import Basis
from model_office.contracts.book import Book
from model_office.contracts.building import build_contract
from model_office.contracts.cells import Cells
from model_office.contracts.contract import Contract
from model_office.valuation.cash_values import adjusted_premiums, formula_cash_value
from model_office.valuation.methods import ReserveMethod, reserve_method
from model_office.valuation.reserve import Reserve, reserve_by
from model_office.valuation.two_lives import held

FIRST_YEAR_OF_1980_LAW = 1989


@dataclass(frozen=True, eq=False)
class Valuation:
    """The cells share a method and a floor; their plans, ages, tables and interest may all differ.

    Figures run by policy year and cell, and reserves are mean reserves.
    """

    book: Book
    cells: Cells

    @cached_property
    def basis(self) -> Basis:
        return self.book.basis_of(self.cells)

    @cached_property
    def method(self) -> ReserveMethod:
        return reserve_method(self.basis.method, self.basis)

    @cached_property
    def contract(self) -> Contract:
        return build_contract(self.book, self.cells)

    @cached_property
    def reserve(self) -> Reserve:
        return self.reserve_on(self.method, self.contract)

    @cached_property
    def net_level_reserve(self) -> Reserve:
        """The same method with no allowance."""
        unmodified = replace(self.method, premiums=self.method.without_allowance)
        return self.reserve_on(unmodified, self.contract)

    @cached_property
    def in_force(self) -> Floats:
        benefit = self.contract.death_benefit
        halved = (self.book.plan_key("amount_in_force") == "half_initial")[self.cells.plan]
        if not halved.any():
            return benefit
        return np.where(halved, benefit[0] / 2 * self.contract.covered, benefit)

    @cached_property
    def statement(self) -> Floats:
        return self._rounded(self.reserve.mean)

    @cached_property
    def exact(self) -> Floats:
        """Section 818(c)(1): the net level reserve on the same mortality and interest."""
        years = self.reserve.modified_years * self.book.basis_key("revalue")[self.cells.basis]
        if not years.any():
            return self.statement
        net_level = self._rounded(self.net_level_reserve.mean)
        return np.where(self.contract.policy_year <= years, net_level, self.statement)

    @cached_property
    def approximate(self) -> Floats:
        """Section 818(c)(2): the statement reserve, and R times the amount at risk."""
        at_risk = self.in_force - self.statement
        return self.statement + self.revaluation_rate * at_risk * self.reserve.is_modified

    @cached_property
    def revaluation_rate(self) -> Floats:
        """R, by cell."""
        book, plan, basis = self.book, self.cells.plan, self.cells.basis
        stated_years = book.plan_key("revaluation_years")[plan]
        years = np.where(stated_years > 0, stated_years, self.contract.cover_years)
        is_long = years > book.basis_key("long_term_over_years")[basis]
        for_term = book.basis_key("long_term")[basis] * is_long
        is_term = (book.plan_key("kind") == "term")[plan]
        rate: Floats = np.where(is_term, for_term, book.basis_key("permanent")[basis])
        return rate * book.basis_key("revalue")[basis].astype(np.float64)

    @cached_property
    def deficiency(self) -> Floats:
        standard = self.basis.minimum_standard
        if standard is None or self.contract.gross_premium is None:
            return self.reserve.deficiency
        contract = build_contract(self.book, self.cells, standard.mortality, standard.interest)
        least = self.reserve_on(reserve_method(standard.method, self.basis), contract)
        required = self.fitted(least.mean + least.deficiency)
        return np.clip(required - self.statement, 0, self.reserve.deficiency)

    @cached_property
    def interest(self) -> Floats:
        return self.contract.interest[: len(self.contract.death_benefit)]

    @cached_property
    def crvm(self) -> Floats:
        """The Commissioners reserve, whatever the statement holds. It knows no lapses."""
        contract = replace(self.contract, lapses=None)
        # On a rising scale, today's Commissioners method is the segmented reserve.
        name = "segmented" if self.basis.method == "segmented" else "crvm"
        return self._rounded(self.reserve_on(reserve_method(name, self.basis), contract).mean)

    @cached_property
    def nonforfeiture_contract(self) -> Contract:
        given = self.book.settings.nonforfeiture
        has_values = self.book.plan_key("has_cash_values")[self.cells.plan].all()
        table = given.mortality if has_values else None
        return replace(build_contract(self.book, self.cells, table, given.interest), lapses=None)

    @cached_property
    def adjusted_premium(self) -> Floats:
        return adjusted_premiums(self.nonforfeiture_contract, nonforfeiture_law(self.book))

    @cached_property
    def terminal_cash_value(self) -> Floats:
        """By formula, and by duration."""
        contract = self.nonforfeiture_contract
        value = held(contract, lambda life: formula_cash_value(life, self.adjusted_premium))
        duration = np.arange(len(self.contract.benefits))[:, None]
        # A life plan that outlasts the nonforfeiture table has matured on it.
        value = np.where(duration > contract.cover_years, contract.maturity, self.fitted(value, 1))
        return np.where(self.book.plan_key("has_cash_values")[self.cells.plan], value, 0)

    @cached_property
    def cash_value(self) -> Floats:
        """The mean of the values payable at the year's start and end."""
        payable: Floats = np.maximum(self.terminal_cash_value, 0)
        return (payable[:-1] + payable[1:]) / 2 * self.contract.covered

    def reserve_on(self, method: ReserveMethod, contract: Contract) -> Reserve:
        return reserve_by(
            method.premiums, contract, self.basis, counts_deficiency=method.counts_deficiency
        )

    def _rounded(self, mean: Floats) -> Floats:
        """As a printed book of factors would give it."""
        decimals = self.basis.factor_decimals
        return mean if decimals is None else np.round(mean * 1000, decimals) / 1000

    def fitted(self, figures: Floats, extra_rows: int = 0) -> Floats:
        """Figures from another table, cut or padded to the length of this contract's."""
        rows = len(self.contract.death_benefit) + extra_rows
        return np.pad(figures[:rows], ((0, max(rows - len(figures), 0)), (0, 0)))


def nonforfeiture_law(book: Book) -> int:
    by_date = 1980 if book.settings.first_year >= FIRST_YEAR_OF_1980_LAW else 1941
    return book.settings.nonforfeiture.law or by_date
