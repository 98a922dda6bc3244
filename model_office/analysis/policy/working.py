"""One row's figures, step by step. The amounts are the valuation's own, and never worked again."""

from collections.abc import Iterator
from typing import NamedTuple, cast

import numpy as np

from model_office.inputs.in_force.codes import PlanCodes
from model_office.inputs.in_force.holding import WHY, Held
from model_office.model_points import NO_TREATY
from model_office.office.at_date import SeriatimValuation
from model_office.valuation import quantities as of
from model_office.valuation.quantities import Quantity
from model_office.valuation.reinsurance import coinsured, statement_ceded, statement_net, unit_cost
from model_office.valuation.valuation import Valuation
from model_office.wording import label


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

    @property
    def is_ceded(self) -> bool:
        cession, credit = self.valuation.cession, self.row.ceded_reserve[0]
        has_share = cession.share[self.place] > 0 or credit > 0
        return bool(cession.treaty[self.place] != NO_TREATY and has_share)

    @property
    def deferred_share(self) -> float:
        return float(of.deferred_share(cast("Valuation", self.valuation))[self.place])

    def __getitem__(self, quantity: Quantity) -> float:
        return float(self.valuation[quantity][self.place])

    def step(self, quantity: Quantity, working: str, label: str = "") -> WorkingStep:
        return WorkingStep(quantity.name, label or quantity.label, self[quantity], working)

    def plan(self, codes: PlanCodes) -> WorkingStep:
        code, place = codes.codes[self.row.code[0]], self.row.plan[0]
        name, is_plan = codes.plan_names[place], place < len(self.rate_book.plans)
        words = f'{label(name)}, from the file\'s code "{code}".'
        if not is_plan:
            words = f'The code "{code}" is not mapped to a plan, so it is taxed as life insurance.'
        if self.is_reported:
            words += f" It is held {WHY[Held(self.row.held[0])]}."
        else:
            words += f" Issued at age {self.row.issue_age[0]} in {self.row.issue_year[0]}, and"
            words += f" in policy year {self.row.policy_year[0]}."
        return WorkingStep("plan", "Plan", None, words)

    def reported(self) -> Iterator[WorkingStep]:
        yield self.step(of.formula_reserve, "The file's own.", "Reported reserve")
        yield self.step(of.deferred_premium, self._own("deferred_premium"))

    def statutory(self) -> Iterator[WorkingStep]:
        held, deferred = self[of.formula_reserve], self[of.deferred_premium]
        is_own = self.is_reported or not np.isnan(self.row.cash_value[0])
        by_plan = "The plan's, at the middle of the policy year."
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
        treaties, cession = self.rate_book.treaties, self.valuation.cession
        if not self.is_ceded:
            outside = treaties.share_outside(self.row)[0]
            words = f"{share_of(outside)} is ceded under no treaty, and so is not taken off."
            yield WorkingStep("treaty", "Reinsurance", None, words if outside else "None is ceded.")
            return
        share, held = share_of(cession.share[self.place]), self[of.statement]
        name = treaties.names[cession.treaty[self.place]]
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
