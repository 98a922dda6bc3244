"""Frasier's Method I, under which a value depends on who is still alive."""

from collections.abc import Callable
from typing import NamedTuple

from model_office.arrays import Floats
from model_office.methods.contract import Contract

Value = Callable[[Contract], Floats]
"""Any value by duration that is linear in survival, such as that of the benefits."""


class ByState(NamedTuple):
    both_alive: Floats
    first_only: Floats
    second_only: Floats


def by_state(contract: Contract, value: Value) -> ByState:
    lives = contract.two_lives
    assert lives is not None
    first, second, joint = (value(contract.on(q)) for q in (lives.first, lives.second, lives.joint))
    return ByState(first + second - joint, first, second)


def while_all_live(contract: Contract, value: Value) -> Floats:
    return value(contract) if contract.two_lives is None else by_state(contract, value).both_alive


def held(contract: Contract, value: Value) -> Floats:
    """The value for a policy known only to be in force: each state's, by its probability."""
    if contract.two_lives is None:
        return value(contract)
    both, first, second = by_state(contract, value)
    in_both, in_first, in_second = (chance[: len(both)] for chance in contract.two_lives.states())
    return in_both * both + in_first * first + in_second * second
