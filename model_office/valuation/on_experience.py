"""Values cells again on other deaths, lapses or expenses, with the reserves that they had."""

from collections.abc import Callable, Hashable
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NoReturn

from model_office.arrays import Floats
from model_office.methods.contract import Contract
from model_office.valuation.valuation import Valuation


class _NeedsExperienceError(Exception):
    pass


class _Withheld:
    def __getattr__(self, name: str) -> NoReturn:
        raise _NeedsExperienceError


@dataclass(frozen=True, eq=False)
class OnExperience(Valuation):
    """Each formula is tried first with the experience and the expenses withheld.

    What can be had without them is the same on any others, and so is `kept`, for all its years.
    """

    kept: dict[Hashable, Any] = field(default_factory=dict)

    @cached_property
    def _bare(self) -> Valuation:
        rate_book = copy(self.rate_book)
        vars(rate_book).update(expected=_Withheld(), expenses=_Withheld())
        known = {key: found for key, found in self.kept.items() if found is not None}
        bare = Valuation(rate_book, self.cells, None, known)
        if "contract" in known:
            vars(bare)["contract"] = replace(known["contract"])
        if "cash" in known:
            vars(bare)["terminal_cash_value"] = known["cash"]
        return bare

    def found(self, key: Hashable, find: Callable[[Valuation], Any]) -> Any:
        """None for what needs the experience."""
        if key not in self.kept:
            try:
                self.kept[key] = find(self._bare)
            except _NeedsExperienceError:
                self.kept[key] = None
            if "terminal_cash_value" in vars(self._bare):  # slow to find, and flows will need it
                self.kept["cash"] = self._bare.terminal_cash_value
        return self.kept[key]

    def evaluate(self, quantity: Any) -> Floats:
        figures = self.found(quantity, quantity)
        return super().evaluate(quantity) if figures is None else self.padded_to_horizon(figures)

    @cached_property
    def contract(self) -> Contract:
        # A copy leaves behind its present values, which would take most of the memory.
        contract = self.found("contract", lambda bare: replace(bare.contract))
        return super().contract if contract is None else self._bare.contract

    @cached_property
    def terminal_cash_value(self) -> Floats:
        values: Floats | None = self.found("cash", lambda bare: bare.terminal_cash_value)
        years = len(self.policy_year)
        return self._cash_values(years) if values is None else values[: years + 1]
