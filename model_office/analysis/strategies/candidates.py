"""The strategies to be ranked: the user's own, or else the lawful ones for the position."""

from collections.abc import Mapping
from dataclasses import replace

from model_office.analysis.strategies.balances import (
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
    regime, balances, today = projector.regime, projector.balances, projector.today
    drawn = {BASELINE: today}
    if regime.yardstick:
        drawn = {BASELINE: replace(today, timing=Timing(regime.yardstick)), regime.today: today}
    elif not own:
        return drawn | _drawn_up(projector)
    for name, strategy in own.items():
        new = balances.own[name] if strategy.rules else balances.new_on(HELD)
        drawn.setdefault(name, projector.projection(strategy, new, balances.restated.get(name)))
    return drawn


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
