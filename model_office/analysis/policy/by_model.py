"""How the model reaches one row's reserve: its basis, its mean reserve and its floors."""

from collections.abc import Iterator

import numpy as np

from model_office.analysis.policy.working import RowWorking, WorkingStep, cents, share_of
from model_office.analysis.value.by_basis import name_of
from model_office.arrays import Floats
from model_office.contracts.rules import Rules
from model_office.inputs.families import family_names, is_for_annuities
from model_office.methods.annuities import Fund, Income
from model_office.methods.annuity_methods import owners_choices
from model_office.methods.premiums import candidates
from model_office.model_points import CELL, NOT_GIVEN
from model_office.scenario.references import STATUTORY
from model_office.valuation import quantities as of
from model_office.valuation.reserve import mean_reserve, reserve_from, terminal_reserve
from model_office.valuation.valuation import Valuation
from model_office.wording import sentence


class ModelWorking:
    """Where the method tries several sets of net premiums, it follows the one that wins."""

    def __init__(self, own: RowWorking) -> None:
        self._own, self._row, self._year = own, own.row, int(own.row.policy_year[0])
        self._cell = cell = Valuation(own.rate_book, own.row.only(CELL))
        tried = candidates(cell.basis.traits.premiums(cell.contract))
        self._means = [self._dollars(reserve_from(one, cell.basis).formula_mean) for one in tried]
        self._mean = self._dollars(cell.reserve.formula_mean)
        self._premiums = tried[int(np.abs(np.array(self._means) - self._mean).argmin())]
        self._terminal = terminal_reserve(self._premiums)

    def steps(self) -> Iterator[WorkingStep]:
        yield from self._basis()
        if income := self._cell.contract.income:
            yield from self._payout(income)
        elif fund := self._cell.contract.fund:
            yield from self._deferred(fund)
        else:
            yield from self._insurance()
            yield from self._floors()

    def _dollars(self, per_unit: Floats) -> float:
        return float(per_unit[self._year - 1, 0] * self._row.units[0])

    def _scaled(self, name: str, label: str, per_unit: Floats, words: str) -> WorkingStep:
        factor, thousands = 1000 * per_unit[self._year - 1, 0], self._row.units[0] / 1000
        working = f"{words}: {factor:z,.5f} per 1,000 × {thousands:,.10g}"
        return WorkingStep(name, label, self._dollars(per_unit), working)

    def _basis(self) -> Iterator[WorkingStep]:
        row, rate_book, basis = self._row, self._own.rate_book, self._cell.basis
        name, keys = name_of(rate_book, row.basis[0]), rate_book.settings.valuation
        (applying,) = Rules(keys.rules, rate_book.settings.plans).applying(row)
        is_annuity, has_table = basis.traits.for_annuities, row.own_table[0] != NOT_GIVEN
        if has_table and is_annuity:
            has_table = is_for_annuities(family_names()[row.own_table[0]])
        timing = ", with claims paid at once" if basis.immediate_claims else ""
        for key, heading, chosen, is_own in (
            ("mortality", "Table", name.table, has_table),
            ("interest", "Interest", name.interest, row.own_interest[0] != NOT_GIVEN),
            ("method", "Method", basis.traits.name + timing, False),
        ):
            setting = [place for place in applying if key in keys.rules[place].changes()]
            given = getattr(keys.rules[setting[-1]] if setting else keys, key)
            why = f"valuation rule {setting[-1] + 1}" if setting else "the scenario"
            if is_own:
                why = "the row's own cell"
            elif key == "method" and (is_annuity or row.paid_up[0]):
                why = "the kind of plan" if is_annuity else "its status, which is paid up"
            elif getattr(given, "family", given) == STATUTORY:
                why = f"the law for such issues of {row.issue_year[0]}, as {why} asks"
            yield WorkingStep(key, heading, None, f"{sentence(chosen)}, set by {why}.")

    def _mean_of(self, words: str, between: WorkingStep, opening: Floats) -> Iterator[WorkingStep]:
        year, closing = self._year, self._terminal[1:]
        parts = [
            self._scaled("opening_terminal", f"Terminal reserve, year {year - 1}", opening, words),
            between,
            self._scaled("closing_terminal", f"Terminal reserve, year {year}", closing, words),
        ]
        yield from parts
        numbers = " + ".join(cents(each.amount or 0) for each in parts).replace("+ -", "- ")
        working = f"Half the sum of those three: ({numbers}) / 2"
        if self._cell.basis.traits.by_segment and len(self._means) == 2:
            segmented, unitary = map(cents, self._means)
            working += f". The method compares segmented {segmented} and unitary {unitary}."
        yield WorkingStep("mean", "Mean reserve", self._mean, working)

    def _insurance(self) -> Iterator[WorkingStep]:
        premiums = self._premiums
        yield self._own.step(of.in_force, "The year's death benefit.", "Face amount in force")
        net = self._scaled("net_premium", "Net premium", premiums.net, "The year's, by the method")
        words = "The value of later benefits less that of later net premiums"
        yield from self._mean_of(words, net, premiums.contract.once_paid(self._terminal))

    def _floors(self) -> Iterator[WorkingStep]:
        own, cell, premiums = self._own, self._cell, self._premiums
        contract, net = premiums.contract, premiums.net
        least = np.concatenate([np.zeros_like(net[:1]), contract.endowment])
        raised = mean_reserve(contract, np.maximum(self._terminal, least), net)
        floors = {
            "zero_terminal": (raised, "The mean, with any negative terminal reserve as 0"),
            "half_cost": (contract.tabular_cost / 2, "Half the year's tabular cost of insurance"),
            "half_net_premium": (net / 2, "Half the net premium, before any deficiency"),
            "additional": (cell.reserve.mean, "With enough to cover any later negative reserve"),
        }
        held = (cell.basis.floor, "zero_terminal" if cell.basis.no_negative_terminals else "")
        for name in (name for name in floors if name in held and premiums.holds_terminals):
            yield self._scaled(name, f"Floor: {name.replace('_', ' ')}", *floors[name])
        words, basic = "The greatest of the mean and its floors", of.formula_reserve(cell)
        yield self._scaled("basic", "Basic reserve", basic, words)
        if more := self._row.paid_up_additions[0]:
            base = self._dollars(basic)
            numbers = f"{cents(base)} + {cents(own[of.formula_reserve] - base)}"
            working = f"Plus the reserve on {cents(more)} of paid-up insurance: {numbers}"
            yield own.step(of.formula_reserve, working, "With paid-up additions")
        premium, share = own[of.net_premium], own.deferred_share
        working = f"The net premium times the share not yet due: {cents(premium)} × "
        yield own.step(of.deferred_premium, working + share_of(share))

    def _payout(self, income: Income) -> Iterator[WorkingStep]:
        first = float(self._row.annual_income[0])
        yield WorkingStep("annual_income", "The first year's income", first, "The file's own.")
        one = income.yearly * (2 * income.mean_time - 1)
        words = "One payment, which is taken off if it is made in advance"
        payment = self._scaled("payment", "Payment accrued", one, words)
        opening = self._cell.contract.benefits
        yield from self._mean_of("The value of the payments to come", payment, opening)

    def _deferred(self, fund: Fund) -> Iterator[WorkingStep]:
        account, charge = self._dollars(fund.mean), share_of(fund.charge[self._year - 1, 0])
        yield WorkingStep("account_value", "Account value", account, "The file's own.")
        working = f"The account value less this year's charge: {cents(account)} × (1 - {charge})"
        yield self._own.step(of.plan_cash_value, working, "Value on surrender")
        staying, best = owners_choices(self._cell.contract)
        values = []
        for name, heading, factor in (
            ("opening_value", "Staying for the year", staying[self._year - 1, 0]),
            ("closing_value", "The best choice at its end", best[self._year, 0]),
        ):
            values.append(cents(factor * account))
            working = f"Its value per dollar times the account: {factor:z.8f} × {cents(account)}"
            yield WorkingStep(name, heading, float(factor * account), working)
        numbers = f"max({cents(self._own[of.plan_cash_value])}, ({' + '.join(values)}) / 2)"
        working = f"The mean of those two, and at least the value on surrender: {numbers}"
        yield self._own.step(of.formula_reserve, working, "CARVM reserve")
