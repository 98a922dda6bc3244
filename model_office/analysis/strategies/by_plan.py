"""One named strategy's reserves, plan by plan."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from model_office.analysis.strategies import strategies
from model_office.analysis.strategies.balances import (
    balances_of,
    of_new_issues,
    rules_today,
    whole_office,
)
from model_office.analysis.strategies.candidates import candidates
from model_office.analysis.strategies.projections import Projector
from model_office.errors import InputError, suggestion
from model_office.office.business import View
from model_office.scenario.basis import Rule
from model_office.scenario.company import Strategy
from model_office.tax.lawful import refuse_unlawful
from model_office.tax.regime import BASELINE, Regime


@dataclass(frozen=True, eq=False)
class StrategyReserves:
    strategy: Strategy
    rules: tuple[Rule, ...]
    """For `Business.of`: they put each policy on the basis on which it is issued."""
    by_plan: xr.Dataset
    """By `plan` and `year` from 1, until all business and spreading has ended.

    `statement`, `deficiency` and `tax_reserve` stand at the year's close, and `reserve_increase`
    is the growth of the first two. The return deducts `tax_reserve_growth`, which has both ends
    of the year on one basis, and the `adjustment` for a change of basis. Phase 1 also needs
    `mean_tax_reserve` and `required_interest`.
    """
    notices: tuple[str, ...]


def strategy_reserves(
    regime: Regime, name: str | None = None, view: View = whole_office
) -> StrategyReserves:
    """Any strategy that `strategies` ranks, by default today's, for the business in `view`."""
    name = name or regime.today
    strategy = _named(regime, name)
    methods = ["net_level"] if strategy.strengthen_in else []
    balances = balances_of(regime, {name: strategy}, methods, view)
    projector = Projector(regime, balances)
    projection = candidates(projector, {name: strategy})[name]
    held = {key: projector.held_by_plan(key, projection) for key in ("statement", "deficiency")}
    opening = sum(balances.old[key].to_numpy()[:, :1] for key in held)
    deducted = projector.deducted_by_plan(projection)
    figures = held | {
        "reserve_increase": np.diff(sum(held.values()), prepend=opening),
        "tax_reserve": deducted.closing,
        "tax_reserve_growth": deducted.increase - deducted.adjustment,
        "adjustment": deducted.adjustment,
        "mean_tax_reserve": deducted.mean,
        "required_interest": deducted.required_interest,
    }
    by_plan = xr.Dataset(
        {key: (("plan", "year"), cube, {"units": "dollars"}) for key, cube in figures.items()},
        {"plan": balances.plans, "year": np.arange(1, balances.length + 1)},
    )
    rules = (*rules_today(regime), *of_new_issues(strategy.rules, regime))
    return StrategyReserves(strategy, rules, by_plan, tuple(dict.fromkeys(balances.notices)))


def _named(regime: Regime, name: str) -> Strategy:
    """Only a strategy that is drawn up or searched for takes a whole run of `strategies`."""
    own = regime.scenario.settings.strategies
    refuse_unlawful(own, regime)
    known = {BASELINE: Strategy(), regime.today: Strategy(), **own}
    if name not in known and not own:
        known = strategies(regime.scenario).strategies
    if name not in known:
        raise InputError(f'no strategy is called "{name}". {suggestion(name, known)}')
    return known[name]
