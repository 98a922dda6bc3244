"""The tax that a company's best strategy saves, on its own business or on any other."""

from functools import cache, partial

import numpy as np
import xarray as xr

from model_office.analysis.measures.calculator import (
    LATEST_YEAR,
    BestStrategy,
    MeasureCalculator,
    RollUpRequest,
)
from model_office.analysis.strategies import Strategies, strategies
from model_office.analysis.strategies.balances import Balances, rules_today
from model_office.analysis.strategies.projections import Projector
from model_office.arrays import Floats
from model_office.office.business import Business
from model_office.scenario.basis import Rule
from model_office.scenario.company import Strategy
from model_office.tax.net import net_of
from model_office.tax.regime import Regime
from model_office.tax.reserves import TaxReserves
from model_office.tax.savings import Saving
from model_office.valuation.quantities import deficiency, statement

_NET_LEVEL = (Rule(method="net_level"),)


def tax_saved(business: Business) -> MeasureCalculator:
    """The strategy is chosen on this business, and is then held fixed, as are any accounts."""
    result = strategies(business.rate_book.scenario)
    (ranking,) = result.outlooks.values()
    return _following(result, ranking.recommended, business)


def _rivals(result: Strategies, business: Business) -> dict[str, MeasureCalculator]:
    _, *others = result.ranking.query("within_limit")["strategy"]
    return {name: _following(result, name, business) for name in others}


def _following(result: Strategies, name: str, business: Business) -> MeasureCalculator:
    regime, strategy = result.regime, result.strategies[name]
    requests = _requests(regime, strategy)

    @cache
    def saving(length: int) -> Saving:
        own = [each.rolled_up(business, range(length)) for each in requests[:2]]
        (found,) = regime.savings(_deducted(regime, Strategy(), *own)).values()
        return found

    def to_date(old: xr.Dataset, new: xr.Dataset, *changed: xr.Dataset) -> Floats:
        own = saving(old.sizes["year"])
        extra = _deducted(regime, strategy, old, *changed) - _deducted(regime, Strategy(), old, new)
        return np.cumsum(own.saved(own.baseline + extra) * own.discount, axis=-1)

    years = range(result.to_end.sizes["year"] + 1)
    return MeasureCalculator(
        requests,
        to_date,
        years,
        BestStrategy(strategy, result, partial(_rivals, result)),
        result.notices,
    )


def _requests(regime: Regime, strategy: Strategy) -> list[RollUpRequest]:
    """Old and new business as held today; new on the strategy's basis; and old strengthened."""
    quantities, decided = (
        (net_of(statement), net_of(deficiency), *regime.quantities),
        regime.decision_year,
    )
    old, new = range(decided), range(decided, LATEST_YEAR)
    held = rules_today(regime)
    return [
        RollUpRequest(quantities, held, old),
        RollUpRequest(quantities, held, new),
        RollUpRequest(quantities, (*held, *strategy.rules), new),
        *([RollUpRequest(quantities, _NET_LEVEL, old)] if strategy.strengthen_in else []),
    ]


def _deducted(
    regime: Regime,
    strategy: Strategy,
    old: xr.Dataset,
    new: xr.Dataset,
    strengthened: xr.Dataset | None = None,
) -> TaxReserves:
    """The axes before `year` are kept, whether they are plans, draws or crossed offices."""
    projector = Projector(regime, Balances(old, strengthened or old, new, {}, {}, []))
    return projector.deducted_by_plan(projector.projection(strategy, new))
