"""What a reserve method gives: net premiums, from which the reserves follow."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.methods.contract import Contract

NEGLIGIBLE = 1e-12
"""Per unit: a difference this small is the arithmetic's own rounding."""


@dataclass(frozen=True, eq=False)
class Premiums:
    contract: Contract
    """What the premiums pay for. A "greater of" method may have cut it short."""
    net: Floats
    allowance: Floats
    """E, by cell: how far the first premium falls below the renewal scale."""
    modified_years: Integers
    """s, by cell: the last year of the last period with an allowance; 0 where there is none."""
    holds_terminals: bool = True
    """False for an office practice that holds the unearned premium alone."""
    at_issue: Floats | float = 0
    """V[0]."""
    terminal: Floats | None = None
    mean: Floats | None = None
    """Those two are given only by a method that has a rule of its own for them."""


def candidates(found: Premiums | Iterable[Premiums]) -> list[Premiums]:
    return [found] if isinstance(found, Premiums) else list(found)


def unmodified(contract: Contract, net: Floats, *, holds_terminals: bool = True) -> Premiums:
    none = np.zeros(len(contract.cover_years))
    return Premiums(contract, net, none, none.astype(np.int64), holds_terminals)
