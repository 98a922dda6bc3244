"""The deficiency reserve held, where a minimum standard or X factors call for less."""

from typing import NamedTuple

import numpy as np

from model_office.arrays import Floats
from model_office.contracts.building import build_contract
from model_office.contracts.segments import by_segment, with_x_factors
from model_office.methods import METHODS
from model_office.methods.contract import Contract
from model_office.methods.period_methods import segments
from model_office.methods.premiums import Premiums, candidates
from model_office.valuation.reserve import reserve_from, shortfall
from model_office.valuation.valuation import Valuation

_NONE_REQUIRED = -1000.0
"""Per unit: a total below any basic reserve."""


class MeanAndTerminal(NamedTuple):
    mean: Floats
    terminal: Floats


def deficiency_held(valuation: Valuation) -> MeanAndTerminal:
    reserve, basis, to_horizon = valuation.reserve, valuation.basis, valuation.padded_to_horizon
    mean, terminal = to_horizon(reserve.deficiency), to_horizon(reserve.terminal_deficiency)
    for is_given, limit_by in ((basis.minimum_method, _minimum_limit), (basis.x_factors, x_limit)):
        if is_given and terminal.any() | mean.any():
            limit = limit_by(valuation)
            mean, terminal = np.clip(limit.mean, 0, mean), np.clip(limit.terminal, 0, terminal)
    return MeanAndTerminal(mean, terminal)


def _minimum_limit(valuation: Valuation) -> MeanAndTerminal:
    basis = valuation.basis
    assert basis.minimum_method is not None

    def with_deficiency(premiums: Premiums) -> MeanAndTerminal:
        least = reserve_from(premiums, basis)
        return MeanAndTerminal(
            least.mean + least.deficiency, least.terminal + least.terminal_deficiency
        )

    method = basis.traits if basis.traits.by_segment else METHODS[basis.minimum_method]
    found = method.premiums(_contract_on(valuation, "minimum_standard"))
    return _less_basic(valuation, [with_deficiency(each) for each in candidates(found)])


def x_limit(valuation: Valuation) -> MeanAndTerminal:
    """Quantity A less the basic reserve. A is on the lesser of the net and the gross premium."""

    def quantity_a(premiums: Premiums) -> MeanAndTerminal:
        least, is_short = reserve_from(premiums, valuation.basis), shortfall(premiums).any(axis=0)
        return MeanAndTerminal(
            np.where(is_short, least.formula_mean + least.deficiency, _NONE_REQUIRED),
            np.where(is_short, least.terminal + least.terminal_deficiency, _NONE_REQUIRED),
        )

    return _less_basic(valuation, [quantity_a(each) for each in x_premiums(valuation)])


def x_premiums(valuation: Valuation) -> list[Premiums]:
    if not (x_factors := valuation.basis.x_factors):
        return []
    contract = with_x_factors(_contract_on(valuation, "x_standard"), x_factors)
    return candidates(valuation.basis.traits.premiums(contract))


def _contract_on(valuation: Valuation, standard: str) -> Contract:
    rate_book = valuation.rate_book
    cells = rate_book.on(standard, valuation.cells)
    contract = build_contract(rate_book, cells, varied_from=valuation.cells)
    if not valuation.basis.traits.by_segment:
        return contract
    return by_segment(rate_book, cells, contract, segments(valuation.contract))


def _less_basic(valuation: Valuation, totals: list[MeanAndTerminal]) -> MeanAndTerminal:
    """Segmented or unitary, as the basic reserve is in each year: Regulation XXX, paragraph 22."""
    reserve, to_horizon = valuation.reserve, valuation.padded_to_horizon
    mean, terminal = map(to_horizon, totals[0])
    for unitary in totals[1:]:
        wins, wins_terminal = np.array([reserve.rival_wins, reserve.rival_wins_terminal])
        mean = np.where(to_horizon(wins), to_horizon(unitary.mean), mean)
        terminal = np.where(to_horizon(wins_terminal), to_horizon(unitary.terminal), terminal)
    return MeanAndTerminal(
        mean - valuation.as_printed(reserve.mean), terminal - to_horizon(reserve.terminal)
    )
