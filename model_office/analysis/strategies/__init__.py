"""Which strategy should a company follow, what does it do to tax, and what to surplus?"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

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
from model_office.notices import assumed
from model_office.office.business import Business, on_tax_or_profit
from model_office.progress import OnProgress, part, unwatched
from model_office.scenario.checking import expect
from model_office.scenario.scenario import ScenarioOrName, as_scenario
from model_office.tax import regime_of
from model_office.tax.lawful import refuse_unlawful
from model_office.tax.regime import BASELINE, NO_STRAIN, Regime
from model_office.tax.savings import Saving

__all__ = ["Strategies", "strategies"]

UNSURE = assumed(
    "search_inexact",
    "There are too many choices of basis to try them all, so a better one than the search found "
    "may exist.",
)


def strategies(scenario: ScenarioOrName, *, progress: OnProgress = unwatched) -> Strategies:
    """Rank the scenario's strategies, or else the lawful ones, and search for the best."""
    regime = regime_of(as_scenario(scenario))
    expect(Callable, "a function", progress=progress)
    refuse(regime.faults())
    refuse_unlawful(regime.scenario.settings.strategies, regime)
    business, progress = business_today(regime, progress)
    is_priced = not regime.has_election and business.has_premiums
    lacking = [*regime.profit_faults(), *business.terms_lacking()] if is_priced else []
    result = weighed(regime, business, progress, with_profit=is_priced and not lacking)
    fact = "Profit would rank today's choices of basis too, but an input for it is missing."
    unranked = [assumed("not_by_profit", fact, detail=one) for one in lacking[:1]]
    return replace(result, notices=(*result.notices, *unranked))


def weighed(
    regime: Regime, business: Business, progress: OnProgress, *, with_profit: bool
) -> Strategies:
    """The keys and the strategies must have been checked."""
    scenario, own = regime.scenario, regime.scenario.settings.strategies
    methods = ("net_level", modified_method(regime), *regime.company.methods)
    tried = () if regime.has_yardstick else methods
    has_choices = with_profit and regime.has_yardstick and business.new and not own
    drawn, left_out = choices(business) if has_choices else ({}, [])
    # A bar has one part for the reserves, one for the search, and one for the best without strain.
    stages = 1 if regime.has_yardstick else 2 if own else 3
    reserving, searching, freeing = (part(progress, stage, stages) for stage in range(3))
    balances = balances_of(
        regime, business, own or drawn, tried, with_flows=with_profit, progress=reserving
    )
    projector = Projector(regime, balances)
    notices = on_tax_or_profit(balances.notices, business)
    notices += [*regime.notices(), *checks.check_position(regime, balances)]
    if with_profit:
        notices += [*business.notices_on_flows(), *regime.profit_notices()]
    projections = candidates(projector, own or unlike(balances, drawn))
    checks.check_elections(projector, {name: projections[name] for name in own})
    savings = regime.savings(projector.tax_reserves(projections[BASELINE]))
    notices += [notice for saving in savings.values() for notice in saving.notices()]

    search = None if regime.has_yardstick else Search(projector)
    found = {
        situation: search.best(saving, regime.most_strain, part(searching, place, len(savings)))
        for place, (situation, saving) in enumerate(savings.items())
        if search
    }
    if not own:
        projections |= _improvements(projector, projections, found, savings)
    outlooks = {}
    for place, (situation, saving) in enumerate(savings.items()):
        best = found[situation].projection if search else None
        shown = part(freeing, place, len(savings))
        free = partial(search.best, saving, NO_STRAIN, shown) if search and not own else None
        outlooks[situation] = ranked(projector, saving, projections, best, free)
    on_ranking = [
        *left_out,
        *checks.notices_on_strategies(projector, projections),
        *checks.notices_on_deficiency(projector, projections),
        *([] if all(one.is_exact for one in found.values()) else [UNSURE]),
    ]
    return Strategies(
        scenario=scenario,
        regime=regime,
        plans=balances.plans,
        strategies={name: projection.strategy for name, projection in projections.items()},
        outlooks=outlooks,
        defaults=regime.profit_defaults() if with_profit else regime.defaults(),
        notices=tuple(dict.fromkeys([*notices, *on_ranking])),
        notices_on_company=tuple(dict.fromkeys(notices)),
        projector=projector,
        projections=projections,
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
