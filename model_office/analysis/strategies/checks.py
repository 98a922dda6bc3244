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
from model_office.errors import Faults, InputError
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


def notices_on_rules(balances: Balances, own: Mapping[str, Strategy]) -> Iterator[str]:
    for name, strategy in own.items():
        changed = {key for rule in strategy.rules for key in rule.changes()}
        if by_law := sorted(changed & set(Revaluation.model_fields)):
            yield (
                f"strategies.{name}.rules set {', '.join(by_law)}, which the law fixes. Read this "
                "strategy as a what-if, and not as a choice that is open to the company."
            )
        if strategy.restate_in:
            yield from _notices_on_restating(name, balances)
        elif strategy.rules and not differs(balances.own[name], balances.new_on(HELD)).any():
            yield f"strategies.{name}.rules change no reserve. Check their plans, years and basis."


def _notices_on_restating(name: str, balances: Balances) -> Iterator[str]:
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


def notices_on_the_law(regime: Regime, strategies: Mapping[str, Strategy]) -> Iterator[str]:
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


def check_elections(projector: Projector, own: Mapping[str, StrategyProjection]) -> list[str]:
    """An election needs preliminary term reserves to restate."""
    regime, faults, notices = projector.regime, Faults(), []
    for name, projection in own.items():
        if projection.strategy.election not in regime.open_elections:
            continue
        if is_modified(projector.balances.old) or is_modified(projection.new):
            continue
        message = (
            f"strategies.{name}.election: only preliminary term reserves can be revalued, and "
            "this strategy holds none. Move new issues to them, by "
            'rules = [{ method = "crvm" }].'
        )
        if regime.position == "net_level":
            faults.add(message)
        else:
            notices.append(message)
    faults.raise_any()
    return notices
