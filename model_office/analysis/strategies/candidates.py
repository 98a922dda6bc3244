"""The strategies to be ranked: the user's own, or else the lawful ones for the position."""

from collections.abc import Mapping
from dataclasses import replace

from model_office.analysis.strategies.balances import (
    CENT,
    HELD,
    Balances,
    is_modified,
    modified_method,
    on_method,
)
from model_office.analysis.strategies.projections import Projector, StrategyProjection
from model_office.scenario.company import Strategy
from model_office.tax.regime import BASELINE, Regime, Timing


def candidates(projector: Projector, own: Mapping[str, Strategy]) -> dict[str, StrategyProjection]:
    regime, today = projector.regime, projector.today
    drawn = {BASELINE: today}
    if regime.yardstick:
        drawn = {BASELINE: replace(today, timing=Timing(regime.yardstick)), regime.today: today}
    elif not own:
        return drawn | _drawn_up(projector)
    for name, strategy in own.items():
        drawn.setdefault(name, followed(projector, name, strategy))
    return drawn


def followed(projector: Projector, name: str, strategy: Strategy) -> StrategyProjection:
    """One of those for which the balances were worked out."""
    balances = projector.balances
    new = balances.own[name] if strategy.rules else balances.new_on(HELD)
    return projector.projection(strategy, new, balances.restated.get(name))


def unlike(balances: Balances, drawn: Mapping[str, Strategy]) -> dict[str, Strategy]:
    """Of those that give the same reserves, only the first; and none that gives today's."""
    kept = {HELD: balances.new_on(HELD).to_dataarray().values}
    for name in drawn:
        own = balances.own[name].to_dataarray().values
        if all(abs(own - other).max() >= CENT for other in kept.values()):
            kept[name] = own
    return {name: strategy for name, strategy in drawn.items() if name in kept}


def worth_strengthening(regime: Regime, balances: Balances) -> bool:
    """Under exact revaluation it would cost surplus and move no tax."""
    return (
        not regime.bars_strengthening
        and regime.election_today != "exact"
        and is_modified(balances.old)
    )


def _drawn_up(projector: Projector) -> dict[str, StrategyProjection]:
    regime, balances = projector.regime, projector.balances

    def projection(basis: str, **keys: object) -> StrategyProjection:
        rules = (on_method(basis),) if basis in balances.bases[1:] else ()
        return projector.projection(
            Strategy.model_validate({**keys, "rules": rules}), balances.new_on(basis)
        )

    modified = HELD if is_modified(balances.new_on(HELD)) else modified_method(regime)
    projections: dict[str, StrategyProjection] = {
        election: projection(modified, election=election) for election in regime.open_elections
    }
    if "net_level" in balances.bases:
        projections["net_level"] = projection("net_level")
    if modified != HELD and modified in balances.bases:
        projections["preliminary_term"] = projection(modified)
    if worth_strengthening(regime, balances):
        projections["strengthen"] = projection("net_level", strengthen_in=regime.decision_year)
    return projections
