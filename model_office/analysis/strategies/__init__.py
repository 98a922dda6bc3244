"""Which strategy should a company follow, what does it do to tax, and what to surplus?"""

from dataclasses import replace

from model_office.analysis.strategies import checks
from model_office.analysis.strategies.balances import (
    CENT,
    balances_of,
    business_today,
    modified_method,
)
from model_office.analysis.strategies.candidates import candidates, unlike
from model_office.analysis.strategies.choices import choices
from model_office.analysis.strategies.projections import Projector, StrategyProjection
from model_office.analysis.strategies.ranking import ranked
from model_office.analysis.strategies.result import Strategies
from model_office.analysis.strategies.search import Found, Search
from model_office.errors import refuse
from model_office.office.business import Business
from model_office.office.gain import has_premiums, notices_on_flows, terms_lacking
from model_office.scenario.scenario import ScenarioOrName, as_scenario
from model_office.tax import regime_of
from model_office.tax.lawful import refuse_unlawful
from model_office.tax.regime import BASELINE, Regime
from model_office.tax.savings import Saving

__all__ = ["Strategies", "strategies"]


def strategies(scenario: ScenarioOrName) -> Strategies:
    """Rank the scenario's strategies, or else the lawful ones, and search for the best."""
    regime = regime_of(as_scenario(scenario))
    refuse(regime.faults())
    refuse_unlawful(regime.scenario.settings.strategies, regime)
    business = business_today(regime)
    if regime.has_election or not has_premiums(business):
        return weighed(regime, business)
    if lacking := [*regime.profit_faults(), *terms_lacking(business)]:
        result = weighed(regime, business)
        notice = f"With profit, today's choices of basis could be ranked too. But: {lacking[0]}"
        return replace(result, notices=(*result.notices, notice))
    return weighed(regime, business, with_profit=True)


def weighed(regime: Regime, business: Business, *, with_profit: bool = False) -> Strategies:
    """The keys and the strategies must have been checked."""
    scenario, own = regime.scenario, regime.scenario.settings.strategies
    methods = ("net_level", modified_method(regime), *regime.company.methods)
    tried = () if regime.has_yardstick else methods
    by_profit = with_profit and regime.has_yardstick
    drawn, notices = choices(business) if by_profit and business.new and not own else ({}, [])
    balances = balances_of(regime, business, own or drawn, tried, with_flows=with_profit)
    projector = Projector(regime, balances)
    notices += [*regime.notices(), *checks.check_position(regime, balances)]
    projections = candidates(projector, own or unlike(balances, drawn))
    if with_profit:
        notices += [*notices_on_flows(business.rate_book), *regime.profit_notices()]
    if by_profit:
        notices += checks.notices_on_cash_values(balances, projections)
    notices += checks.check_elections(projector, {name: projections[name] for name in own})
    notices += checks.notices_on_rules(projector.balances, own)
    notices += checks.notices_on_deficiency(projector, projections)
    by_situation = regime.savings(projector.tax_reserves(projections[BASELINE]))
    notices += [notice for saving in by_situation.values() for notice in saving.notices()]

    search = None if regime.has_yardstick else Search(projector)
    found = {
        situation: search.best(saving, regime.most_strain)
        for situation, saving in by_situation.items()
        if search
    }
    if not own:
        projections |= _improvements(projector, projections, found, by_situation)
    if not all(one.is_exact for one in found.values()):
        notices.append(
            "There are too many choices of basis to try them all, so a better one than the "
            "search found may exist."
        )
    best = {situation: one.projection for situation, one in found.items()}
    drawn = {name: projection.strategy for name, projection in projections.items()}
    notices += checks.notices_on_the_law(regime, drawn)
    return Strategies(
        scenario=scenario,
        regime=regime,
        plans=projector.balances.plans,
        strategies=drawn,
        outlooks={
            situation: ranked(
                projector, saving, projections, best.get(situation), None if own else search
            )
            for situation, saving in by_situation.items()
        },
        defaults=regime.profit_defaults() if with_profit else regime.defaults(),
        projector=projector,
        projections=projections,
        notices=tuple(dict.fromkeys([*projector.balances.notices, *notices])),
    )


def _improvements(
    projector: Projector,
    projections: dict[str, StrategyProjection],
    found: dict[str, Found],
    by_situation: dict[str, Saving],
) -> dict[str, StrategyProjection]:
    """What the search found, where it beats each strategy drawn up, or ties for less strain."""
    limit = projector.regime.most_strain
    rivals = [
        projection
        for projection in projections.values()
        if projector.strain(projection).max() <= limit
    ]
    better: dict[str, StrategyProjection] = {}
    for situation, one in found.items():
        (worth, peak), *others = (
            (projector.net_value(each, by_situation[situation]), projector.strain(each).max())
            for each in (one.projection, *rivals, *better.values())
        )
        if all(worth > other + (-CENT if peak < needs - CENT else CENT) for other, needs in others):
            better[f"best_in_{situation}"] = one.projection
    return {"best": next(iter(better.values()))} if len(better) == 1 else better
