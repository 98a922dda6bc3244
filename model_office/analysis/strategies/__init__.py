"""Which strategy should a company follow, what does it do to tax, and what to surplus?"""

from model_office.analysis.strategies import checks
from model_office.analysis.strategies.balances import (
    CENT,
    balances_of,
    modified_method,
    whole_office,
)
from model_office.analysis.strategies.candidates import candidates
from model_office.analysis.strategies.projections import Projector, StrategyProjection
from model_office.analysis.strategies.ranking import ranked
from model_office.analysis.strategies.result import Strategies
from model_office.analysis.strategies.search import Found, Search
from model_office.scenario.scenario import ScenarioOrName, as_scenario
from model_office.tax import regime_of
from model_office.tax.lawful import refuse_unlawful
from model_office.tax.regime import BASELINE
from model_office.tax.savings import Saving

__all__ = ["Strategies", "strategies"]


def strategies(scenario: ScenarioOrName) -> Strategies:
    """Rank the scenario's strategies, or else the lawful ones, and search for the best."""
    scenario = as_scenario(scenario)
    regime, own = regime_of(scenario), scenario.settings.strategies
    refuse_unlawful(own, regime)
    methods = ("net_level", modified_method(regime), *regime.company.methods)
    tried = () if regime.has_yardstick else methods
    projector = Projector(regime, balances_of(regime, own, tried, whole_office))
    notices = list(regime.notices())
    notices += checks.check_position(regime, projector.balances)
    projections = candidates(projector, own)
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
        defaults=regime.defaults(),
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
