"""What can only be checked once the reserves are known."""

from collections.abc import Iterator, Mapping

import numpy as np

from model_office.analysis.strategies.balances import (
    CENT,
    HELD,
    Balances,
    differs,
    is_modified,
    liability,
)
from model_office.analysis.strategies.projections import Projector, StrategyProjection
from model_office.errors import InputError, refuse
from model_office.scenario.basis import Revaluation
from model_office.scenario.company import Strategy
from model_office.tax.regime import Regime


def check_position(regime: Regime, balances: Balances) -> list[str]:
    """Refuse a position that the office contradicts, and give notice of one it leaves idle."""
    has_old_business = liability(balances.old).max() > CENT
    if regime.position == "new" and has_old_business:
        raise InputError(
            f"company.position is new, but the office has business from before "
            f"{regime.decision_year}. Choose another position, such as not_elected; or remove "
            "company.decision_year and [in_force]."
        )
    if regime.position not in (None, "new") and not has_old_business:
        return [
            f"company.position is {regime.position}, but the office has no business from before "
            f"{regime.decision_year}. To give it some, set a later company.decision_year or name "
            "an [in_force] file."
        ]
    if regime.position not in (None, "new", "net_level") and not is_modified(balances.old):
        return [
            f"company.position is {regime.position}, but none of the business from before "
            f"{regime.decision_year} is on preliminary term. Check valuation.method."
        ]
    return []


def notices_on_strategies(
    projector: Projector, projections: Mapping[str, StrategyProjection]
) -> Iterator[str]:
    regime, balances = projector.regime, projector.balances
    own = {n: one for n, one in projections.items() if n in regime.scenario.settings.strategies}
    for name in filter(balances.own.__contains__, projections):
        yield from balances.own[name].attrs["notices"]
    yield from _idle_elections(projector, own)
    yield from _on_rules(balances, {name: one.strategy for name, one in own.items()})
    yield from _on_the_law(regime, {name: one.strategy for name, one in projections.items()})
    if projector.ranks_by_profit:
        yield from _on_cash_values(balances, projections)


def _on_rules(balances: Balances, own: Mapping[str, Strategy]) -> Iterator[str]:
    for name, strategy in own.items():
        changed = {key for rule in strategy.rules for key in rule.changes()}
        if by_law := sorted(changed & set(Revaluation.model_fields)):
            yield (
                f"strategies.{name}.rules set {', '.join(by_law)}, which the law fixes. Read this "
                "strategy as a what-if, and not as a choice that is open to the company."
            )
        if strategy.restate_in:
            yield from _on_restating(name, balances)
        elif strategy.rules and not differs(balances.own[name], balances.new_on(HELD)).any():
            yield f"strategies.{name}.rules change no reserve. Check their plans, years and basis."


def _on_restating(name: str, balances: Balances) -> Iterator[str]:
    before, after = balances.old, balances.restated[name]
    if not differs(before, after).any():
        yield (
            f"strategies.{name}.restate_in changes no reserve on old business. Check the rules, "
            "and that there is some: by a later company.decision_year, or an [in_force] file."
        )
    if differs(before[["cash_value"]], after[["cash_value"]]).any():
        yield (
            f"strategies.{name}.restate_in moves the cash values of policies already issued, "
            "which follow the valuation basis by default. A contract fixes them: give "
            "nonforfeiture.mortality and nonforfeiture.interest."
        )


def _on_cash_values(
    balances: Balances, projections: Mapping[str, StrategyProjection]
) -> Iterator[str]:
    today = balances.new_on(HELD)[["cash_value"]]
    if any(differs(one.new[["cash_value"]], today).any() for one in projections.values()):
        yield (
            "Cash values follow the valuation basis by default, so some strategies pay other "
            "surrender values. To hold them still, give nonforfeiture.mortality and its interest."
        )


def _on_the_law(regime: Regime, strategies: Mapping[str, Strategy]) -> Iterator[str]:
    doubted: dict[str, list[str]] = {}
    for name, strategy in strategies.items():
        if doubt := regime.doubts(strategy):
            doubted.setdefault(doubt, []).append(f'"{name}"')
    for doubt, names in doubted.items():
        yield f"{'Strategies' if names[1:] else 'Strategy'} {', '.join(names)}: {doubt}"


def notices_on_deficiency(
    projector: Projector, projections: Mapping[str, StrategyProjection]
) -> Iterator[str]:
    held = [projector.held("deficiency", projection) for projection in projections.values()]
    if np.ptp(held, axis=0).max() > CENT:
        yield (
            "Deficiency reserves differ between the strategies. They count in surplus strain, "
            "but are not in the column of statement reserves, and are never themselves deducted."
        )


def check_elections(projector: Projector, own: Mapping[str, StrategyProjection]) -> None:
    if projector.regime.position == "net_level":
        refuse(_idle_elections(projector, own))


def _idle_elections(projector: Projector, own: Mapping[str, StrategyProjection]) -> Iterator[str]:
    """An election needs preliminary term reserves to restate."""
    for name, projection in own.items():
        elects = projection.strategy.election in projector.regime.open_elections
        if elects and not (is_modified(projector.balances.old) or is_modified(projection.new)):
            yield (
                f"strategies.{name}.election: only preliminary term reserves can be revalued, and "
                "this strategy holds none. Move new issues to them, by "
                'rules = [{ method = "crvm" }].'
            )
