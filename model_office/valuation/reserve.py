"""The reserve that a set of net premiums gives, with its floor and its deficiency reserve."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace

import numpy as np

from model_office.arrays import Flags, Floats, Integers
from model_office.contracts.basis import Basis
from model_office.methods import ReserveMethod
from model_office.methods.contract import Contract
from model_office.methods.premiums import NEGLIGIBLE, Premiums
from model_office.methods.two_lives import held


@dataclass(frozen=True, eq=False)
class Reserve:
    """Per unit, by policy year and cell. Terminal figures are at the year's end."""

    net_premium: Floats
    terminal: Floats
    """By formula."""
    terminal_deficiency: Floats
    formula_mean: Floats
    mean: Floats
    """Held: the formula mean, or its floor."""
    deficiency: Floats
    allowance: Floats
    """By cell."""
    modified_years: Integers
    """By cell."""
    rival_wins: Flags | bool = False
    """Where the mean is not that of a method's first candidate."""
    rival_wins_terminal: Flags | bool = False


def reserve_by(method: ReserveMethod, contract: Contract, basis: Basis) -> Reserve:
    return reserve_held(method, method.premiums(contract), basis)


def reserve_held(
    method: ReserveMethod, premiums: Premiums | Iterable[Premiums], basis: Basis
) -> Reserve:
    if isinstance(premiums, Premiums):
        return reserve_from(premiums, basis)
    return _greatest(premiums, basis, method.counts_deficiency)


def reserve_from(premiums: Premiums, basis: Basis) -> Reserve:
    contract, net = premiums.contract, premiums.net
    terminal = terminal_reserve(premiums)
    formula_mean = mean_reserve(contract, terminal, net) if premiums.mean is None else premiums.mean
    terminal_deficiency, deficiency = deficiency_reserve(premiums)
    return Reserve(
        net_premium=net,
        terminal=terminal[1:],
        terminal_deficiency=terminal_deficiency[1:],
        formula_mean=formula_mean,
        mean=_floored(premiums, basis, terminal, formula_mean, deficiency),
        deficiency=deficiency,
        allowance=premiums.allowance,
        modified_years=premiums.modified_years,
    )


def terminal_reserve(premiums: Premiums) -> Floats:
    """V, by duration: the value of later benefits less that of later net premiums."""
    if premiums.terminal is not None:
        return premiums.terminal
    if not premiums.holds_terminals:
        return np.zeros_like(premiums.contract.benefits)
    terminal = held(premiums.contract, lambda life: life.benefits - life.value(premiums.net))
    terminal[0] = premiums.at_issue
    return terminal


def mean_reserve(contract: Contract, terminal: Floats, net_premium: Floats) -> Floats:
    mean = terminal[:-1] + net_premium
    mean[1:] -= contract.endowment[:-1]
    mean += terminal[1:]
    mean /= 2
    if (contract.cover_years < len(mean)).any():
        mean[~contract.covered] = 0
    return mean


def shortfall(premiums: Premiums) -> Floats:
    """How far each net premium exceeds the gross; 0 where that is not known."""
    gross = premiums.contract.gross_premium
    assert gross is not None
    short = premiums.net - gross
    return np.where(short > NEGLIGIBLE, short, 0)


def deficiency_reserve(premiums: Premiums) -> tuple[Floats, Floats]:
    """By duration, and as a mean. A year's surplus never offsets another's shortfall."""
    contract = premiums.contract
    if contract.gross_premium is None:
        none = np.broadcast_to(0.0, contract.benefits.shape)
        return none, none[1:]
    short = shortfall(premiums)
    terminal = held(contract, lambda life: life.value(short))
    return terminal, (terminal[:-1] - short + terminal[1:]) / 2


def additional_reserve(
    contract: Contract, net: Floats, terminal: Floats, margin_offset: bool
) -> Floats:
    """By duration: the largest present value of any later negative terminal reserve."""
    margin = np.zeros_like(net)
    if margin_offset and contract.gross_premium is not None:
        margin = np.maximum(contract.gross_premium - net, 0)
    additional = np.maximum(-contract.once_paid(terminal), 0)
    for year in range(len(margin), 0, -1):
        later = contract.discounted_survival[year - 1] * additional[year] - margin[year - 1]
        additional[year - 1] = np.maximum(additional[year - 1], later)
    return additional


def _floored(
    premiums: Premiums, basis: Basis, terminal: Floats, formula_mean: Floats, deficiency: Floats
) -> Floats:
    contract, net = premiums.contract, premiums.net
    floor, mean = basis.floor if premiums.holds_terminals else "none", formula_mean
    if floor == "zero_terminal" or basis.no_negative_terminals:
        at_least_zero = np.concatenate([np.zeros_like(net[:1]), contract.endowment])
        mean = mean_reserve(contract, np.maximum(terminal, at_least_zero), net)
    match floor:
        case "half_cost":
            return np.maximum(mean, contract.tabular_cost / 2)
        case "half_net_premium" if contract.gross_premium is None:
            return np.maximum(mean, net / 2)
        case "half_net_premium" if contract.gross_premium is not None:
            least = np.where(
                shortfall(premiums) > 0, contract.gross_premium / 2 - deficiency, net / 2
            )
            return np.maximum(mean, least)
        case "additional":
            additional = additional_reserve(contract, net, terminal, basis.margin_offset)
            return mean_reserve(contract, terminal + additional, net)
        case _:
            return mean


def _greatest(candidates: Iterable[Premiums], basis: Basis, counts_deficiency: bool) -> Reserve:
    """Year by year, the greatest reserve. The first candidate wins a tie.

    It counts as modified for as long as any candidate that ever wins.
    """
    rivals = iter(candidates)
    best = reserve_from(next(rivals), basis)
    for premiums in rivals:
        rival = replace(reserve_from(premiums, basis), rival_wins=True, rival_wins_terminal=True)
        # Raised to 0, a far negative unitary reserve would win on its high net premium alone.
        by_formula = basis.no_negative_terminals
        lead = rival.formula_mean - best.formula_mean if by_formula else rival.mean - best.mean
        lead += counts_deficiency * (rival.deficiency - best.deficiency)
        terminal_lead = rival.terminal - best.terminal
        terminal_lead += counts_deficiency * (rival.terminal_deficiency - best.terminal_deficiency)
        wins, wins_terminal = (
            (ahead > NEGLIGIBLE) & premiums.contract.covered for ahead in (lead, terminal_lead)
        )
        by_field = {
            "terminal": wins_terminal,
            "terminal_deficiency": wins_terminal,
            "rival_wins_terminal": wins_terminal,
            "allowance": wins[:2].any(axis=0),
            "modified_years": wins.any(axis=0) & (rival.modified_years > best.modified_years),
        }
        best = Reserve(
            *(
                np.where(by_field.get(name, wins), getattr(rival, name), getattr(best, name))
                for name in (field.name for field in fields(Reserve))
            )
        )
    return best
