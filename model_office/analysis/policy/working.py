"""One row's figures, step by step. The amounts are the valuation's own, and never worked again."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from model_office.analysis.value.by_basis import name_of
from model_office.arrays import Floats
from model_office.contracts.rules import Rules
from model_office.inputs.families import family_names, is_for_annuities
from model_office.inputs.in_force.codes import PlanCodes
from model_office.inputs.in_force.columns import ANNUITY_AMOUNTS
from model_office.inputs.in_force.holding import WHY, Held
from model_office.methods.annuity_methods import owners_choices
from model_office.methods.premiums import candidates
from model_office.model_points import CELL, NO_TREATY, NOT_GIVEN
from model_office.office.at_date import SeriatimValuation
from model_office.scenario.references import STATUTORY
from model_office.valuation import quantities as of
from model_office.valuation.quantities import Quantity
from model_office.valuation.reinsurance import coinsured, statement_ceded, statement_net, unit_cost
from model_office.valuation.reserve import mean_reserve, reserve_from, terminal_reserve
from model_office.valuation.valuation import Valuation
from model_office.wording import label, sentence


class WorkingStep(NamedTuple):
    name: str
    label: str
    amount: float | None
    working: str
    """Its formula in words and numbers; or, where it has no amount, what was chosen and why."""


def cents(amount: float) -> str:
    return f"{amount:z,.2f}"


def share_of(share: float) -> str:
    return f"{share * 100:.6g}%"


class RowWorking:
    """One row of a valuation that holds a policy and all its riders."""

    def __init__(self, valuation: SeriatimValuation, place: int) -> None:
        self.valuation, self.place, self.rate_book = valuation, place, valuation.rate_book
        self.row = valuation.cells[place : place + 1]
        self.is_reported = bool(self.row.is_reported[0])
        kind = "" if self.is_reported else self.rate_book.plans[self.row.plan[0]].kind
        self._annuity_column = ANNUITY_AMOUNTS.get(kind)

    @property
    def is_ceded(self) -> bool:
        cession, credit = self.valuation.cession, self.row.ceded_reserve[0]
        has_share = cession.share[self.place] > 0 or credit > 0
        return bool(cession.treaty[self.place] != NO_TREATY and has_share)

    def __getitem__(self, quantity: Quantity) -> float:
        return float(self.valuation[quantity][self.place])

    def step(self, quantity: Quantity, working: str, label: str = "") -> WorkingStep:
        return WorkingStep(quantity.name, label or quantity.label, self[quantity], working)

    def plan(self, codes: PlanCodes) -> WorkingStep:
        code, place = codes.codes[self.row.code[0]], self.row.plan[0]
        name, is_plan = codes.plan_names[place], place < len(self.rate_book.plans)
        words = f'{label(name)}, from the file\'s code "{code}".'
        words = (
            words if is_plan else f'The code "{code}" is no plan, and is taxed as life insurance.'
        )
        if self.is_reported:
            words += f" It is held {WHY[Held(self.row.held[0])]}."
        else:
            words += f" Issued at age {self.row.issue_age[0]} in {self.row.issue_year[0]}, and"
            words += f" in policy year {self.row.policy_year[0]}."
        return WorkingStep("plan", "Plan", None, words)

    def size(self) -> WorkingStep:
        if name := self._annuity_column:
            return WorkingStep(name, label(name), float(self.row.column(name)[0]), self._own(name))
        return self.step(of.in_force, "The year's death benefit.", "Face amount in force")

    def statutory(self) -> Iterator[WorkingStep]:
        held, deferred = self[of.formula_reserve], self[of.deferred_premium]
        if self.is_reported:
            yield self.step(of.formula_reserve, "The file's own.", "Reported reserve")
            yield self.step(of.deferred_premium, self._own("deferred_premium"))
        else:
            yield from self._basis()
            yield from self._annuity_reserve() if self._annuity_column else self._mean_reserve()
            share = share_of(deferred / self[of.net_premium] if deferred else 0)
            working = f"The net premium times the share not yet due: {cents(self[of.net_premium])}"
            yield self.step(of.deferred_premium, f"{working} × {share}")
        is_own = self.is_reported or not np.isnan(self.row.cash_value[0])
        by_plan = "The mean of the plan's values at the start and the end of the policy year."
        if self._annuity_column:
            by_plan = "Any account value, less the policy year's surrender charge."
        yield self.step(of.cash_value, self._own("cash_value") if is_own else by_plan)
        working, cash = "The reserve above.", self[of.cash_value]
        if cash > 0 and self.valuation.of_basis("cash_value_floor")[self.place]:
            floor = f"The cash value plus the deferred premium: {cents(cash)} + {cents(deferred)}"
            yield WorkingStep("cash_value_floor", "Floor: the cash value", cash + deferred, floor)
            working = f"The greater of {cents(held)} and {cents(cash + deferred)}"
        yield self.step(of.statement, working)
        short = "The value of later net premiums in excess of the gross, where that is known."
        yield self.step(
            of.deficiency, self._own("deficiency_reserve") if self.is_reported else short
        )

    def reinsurance(self) -> Iterator[WorkingStep]:
        treaties, cession, held = (
            self.rate_book.treaties,
            self.valuation.cession,
            self[of.statement],
        )
        if not self.is_ceded:
            outside = treaties.share_outside(self.row)[0]
            words = f"{share_of(outside)} is ceded under no treaty, and so is not taken off."
            yield WorkingStep("treaty", "Reinsurance", None, words if outside else "None is ceded.")
            return
        share, name = (
            share_of(cession.share[self.place]),
            treaties.names[cession.treaty[self.place]],
        )
        if not np.isnan(self.row.ceded_reserve[0]):
            working = "the file's own credit."
        elif cession.is_coinsurance[self.place]:
            share = share_of(self[coinsured])
            working = f"the share coinsured times the reserve: {share} × {cents(held)}"
        else:
            at_risk = cents(max(self[of.in_force] - held, 0))
            working = (
                "half the year's cost of insuring the share ceded of the amount at risk, up to "
                f"that share of the reserve: {self[unit_cost]:.8f} × {share} × {at_risk} / 2, up "
                f"to {share} × {cents(max(held, 0))}"
            )
        yield self.step(statement_ceded, f"Under the treaty {name}, {working}")
        yield self.step(statement_net, f"{cents(held)} - {cents(self[statement_ceded])}")

    def revaluations(self) -> Iterator[WorkingStep]:
        held, face = cents(self[of.statement]), cents(self[of.in_force])
        yield self.step(of.exact, "Net level on the same table and interest, while modified.")
        numbers = f"{held} + {self[of.addition_rate]:g} × ({face} - {held})"
        yield self.step(of.approximate, f"The reserve plus R times the amount at risk: {numbers}")

    def _own(self, column: str) -> str:
        is_given = column in self.row and not np.isnan(self.row.column(column)[0])
        return "The file's own." if is_given else "The file gives none, so it counts as 0."

    def _basis(self) -> Iterator[WorkingStep]:
        row, settings = self.row, self.rate_book.settings
        basis, name = self.rate_book.bases[row.basis[0]], name_of(self.rate_book, row.basis[0])
        rules = settings.valuation.rules
        (applying,) = Rules(rules, settings.plans).applying(row)
        timing = ", with claims paid at once" if basis.immediate_claims else ""
        for key, heading, chosen, own in (
            ("mortality", "Table", name.table, row.own_table[0]),
            ("interest", "Interest", name.interest, row.own_interest[0]),
            ("method", "Method", basis.traits.name + timing, NOT_GIVEN),
        ):
            setting = [place for place in applying if key in rules[place].changes()]
            given = getattr(rules[setting[-1]] if setting else settings.valuation, key)
            why = f"valuation rule {setting[-1] + 1}" if setting else "the scenario"
            if key == "mortality" and self._annuity_column and own != NOT_GIVEN:
                own = own if is_for_annuities(family_names()[own]) else NOT_GIVEN
            if own != NOT_GIVEN:
                why = "the row's own cell"
            elif key == "method" and self._annuity_column:
                why = "the kind of plan"
            elif key == "method" and row.paid_up[0]:
                why = "its status, since no more premiums are due"
            elif getattr(given, "family", given) == STATUTORY:
                why = f"the law for such issues of {row.issue_year[0]}, as {why} asks"
            yield WorkingStep(key, heading, None, f"{sentence(chosen)}, set by {why}.")

    def _annuity_reserve(self) -> Iterator[WorkingStep]:
        row, year = self.row, int(self.row.policy_year[0])
        contract = Valuation(self.rate_book, row.only(CELL)).contract
        if contract.fund:
            what, size = "the account value", float(row.account_value[0])
            staying, best = owners_choices(contract)
            parts = {
                "opening_value": ("Staying for the year", staying[year - 1, 0]),
                "closing_value": ("The best choice at its end", best[year, 0]),
            }
            least = size * (1 - contract.fund.charge[year - 1, 0])
            rest = f", but at least the plan's cash value of {cents(least)}"
        else:
            assert contract.income is not None
            what, size, income = "the income", float(row.annual_income[0]), contract.income
            one = income.yearly[year - 1, 0] / income.payments[0]
            parts = {
                "opening_value": ("Payments from the year's start", contract.benefits[year - 1, 0]),
                "closing_value": ("Payments from its end", contract.benefits[year, 0]),
                "one_payment": ("One payment", -one if income.in_advance[0] else one),
            }
            rest = ""
        for name, (heading, factor) in parts.items():
            working = f"Its value per dollar times {what}: {factor:z.8f} × {cents(size)}"
            yield WorkingStep(name, heading, float(factor * size), working)
        numbers = " + ".join(cents(size * f) for _, f in parts.values()).replace("+ -", "- ")
        yield self.step(
            of.formula_reserve, f"Half their sum: ({numbers}) / 2{rest}", "Mean reserve"
        )

    def _mean_reserve(self) -> Iterator[WorkingStep]:
        """On the net premiums that set this year's reserve, where the method tries several."""
        row, year, face = self.row, int(self.row.policy_year[0]), float(self.row.amount[0])
        cell = Valuation(self.rate_book, row.only(CELL))
        basis, now = cell.basis, (year - 1, 0)
        tried = candidates(basis.traits.premiums(cell.contract))
        means = [float(reserve_from(each, basis).formula_mean[now]) for each in tried]
        premiums = tried[int(np.abs(np.array(means) - cell.reserve.formula_mean[now]).argmin())]
        contract, terminal = premiums.contract, terminal_reserve(premiums)

        def scaled(name: str, label: str, per_unit: Floats, words: str) -> WorkingStep:
            factor = float(per_unit[now])
            working = f"{words}: {1000 * factor:z,.5f} per 1,000 × {face / 1000:,.10g}"
            return WorkingStep(name, label, factor * face, working)

        words = "The value of later benefits less that of later net premiums"
        due = "The year's valuation premium"
        parts = [
            scaled(
                "opening_terminal",
                f"Terminal reserve, year {year - 1}",
                contract.once_paid(terminal),
                words,
            ),
            scaled("net_premium", "Net premium", premiums.net, due),
            scaled("closing_terminal", f"Terminal reserve, year {year}", terminal[1:], words),
        ]
        yield from parts
        numbers = " + ".join(cents(each.amount or 0) for each in parts).replace("+ -", "- ")
        mean = face * float(cell.reserve.formula_mean[now])
        working = f"Half of the two terminal reserves and the net premium: ({numbers}) / 2"
        if basis.traits.by_segment and len(tried) == 2:
            both = f"segmented {cents(face * means[0])} and unitary {cents(face * means[1])}"
            working += f". The method compares {both}."
        yield WorkingStep("mean", "Mean reserve", mean, working)
        if premiums.holds_terminals and (
            basis.no_negative_terminals or basis.floor == "zero_terminal"
        ):
            least = np.concatenate([np.zeros_like(premiums.net[:1]), contract.endowment])
            raised = mean_reserve(contract, np.maximum(terminal, least), premiums.net)
            words = "The mean, with any negative terminal reserve as 0"
            yield scaled("zero_terminal", "Floor: no negative terminal", raised, words)
        floors = {
            "half_cost": (contract.tabular_cost / 2, "Half the year's tabular cost of insurance"),
            "half_net_premium": (premiums.net / 2, "Half the net premium; less, if deficient"),
            "additional": (cell.reserve.mean, "With enough to cover any later negative reserve"),
        }
        if premiums.holds_terminals and basis.floor in floors:
            yield scaled(
                basis.floor, f"Floor: {basis.floor.replace('_', ' ')}", *floors[basis.floor]
            )
        words = "The greatest of the mean and its floors"
        yield (basic := scaled("basic", "Basic reserve", of.formula_reserve(cell), words))
        if more := row.paid_up_additions[0]:
            added = cents(self[of.formula_reserve] - (basic.amount or 0))
            working = (
                f"Plus the reserve on {cents(more)} of them: {cents(basic.amount or 0)} + {added}"
            )
            yield self.step(of.formula_reserve, working, "With paid-up additions")
